//! Decides whether a keyword, such as `end` or `output`, is a name at one place.
//!
//! It is a name after `goto`, `call` or `proc`, as a label, and where an operand is due and the next token can follow
//! one, as in `x := end + 1`. A word such as `then` or `do` can be an operand only if the file also assigns to it
//! somewhere. So `if x > then` is still reported as a missing operand.

use super::procedures::is_function_header;
use super::{AFTER_OPERAND, AFTER_VALUE, wants_operand};
use crate::Kind::*;
use crate::formulas;
use crate::kind::{INFIXES, KindSet, SEQUENCE_ENDS, SIGNS};
use crate::operands::{end_in_binders, end_in_result_type, may_start_formula};
use crate::token::{LOOKAHEAD, Token, is_label, is_stepped};

/// The keywords that give a program its structure. They are names only in a file that assigns to them.
const STRUCTURAL: KindSet = KindSet::of(&[If, Then, Else, While, Do, Goto, EndIf, And, Or]);

/// In `return end`, only the rest of the file tells whether the word is a value.
pub(super) fn is_closer_after_return(tokens: &[Token], index: usize) -> bool {
    let word = tokens[index];
    let is_return = |previous: &Token| previous.kind == Return && previous.line == word.line;
    SEQUENCE_ENDS.contains(word.kind) && tokens[..index].last().is_some_and(is_return)
}

pub(super) fn is_name(tokens: &[Token], index: usize, is_assigned_somewhere: bool) -> bool {
    let word = tokens[index];
    let next = tokens[index + 1];
    let previous = index
        .checked_sub(1)
        .map(|index| tokens[index])
        .filter(|previous| previous.line == word.line);
    let next_kind = if next.line == word.line { next.kind } else { Semicolon };
    if previous
        .is_some_and(|previous| matches!(previous.kind, Goto | Call | Proc) || is_function_header(previous, next))
    {
        return is_assigned_somewhere || word.kind == EndIf || !STRUCTURAL.contains(word.kind);
    }
    if end_in_result_type(&tokens[..=index]) {
        return false;
    }
    if is_closer_after_return(tokens, index) {
        return is_assigned_somewhere
            && !tokens
                .iter()
                .take(10_000)
                .any(|token| matches!(token.kind, Then | Do | Begin) || token.word == Is);
    }
    if !wants_operand(tokens, index) {
        let after_operand = previous.is_some_and(|p| {
            matches!(
                p.kind,
                Name | Number | True | False | Question | CloseParen | CloseBracket
            )
        });
        let is_called = matches!(word.kind, Divide | Remainder | Call | Program | Proc) && next_kind == OpenParen;
        // In `{ output - 1 > 0 }` the word is a variable, and in `{ output -1 }` it prints.
        let as_operand = Token {
            kind: if is_assigned_somewhere { Name } else { word.kind },
            ..word
        };
        let is_left_operand = formulas::is_left_operand(as_operand, &tokens[index + 1..])
            && !matches!(word.kind, True | False | Read | Return);
        return is_label(&tokens[index..])
            || (is_left_operand
                && !STRUCTURAL.contains(word.kind)
                && word.kind != Not
                && may_start_formula(&tokens[..index]))
            || (is_assigned_somewhere && word.touches(next) && is_stepped(&tokens[index..]) && word.kind != Print)
            || (is_called && !after_operand);
    }
    if word.kind == Type && matches!(next_kind, Star | Ampersand) && end_in_parameters(&tokens[..index]) {
        return false;
    }
    if word.kind == Type && end_in_binders(&tokens[..index]) {
        return false;
    }
    // With a missing operand, as in `if x > then`, the keyword must stay one.
    let could_be_keyword = STRUCTURAL.contains(word.kind) || matches!(word.kind, True | False | Not | Read);
    let is_indexed = next_kind == OpenBracket && word.touches(next);
    let is_called = matches!(word.kind, Divide | Remainder | Input) && next_kind == OpenParen;
    let fits = match previous {
        Some(_) => {
            next_kind.is_binary_operator()
                || (INFIXES.contains(next_kind) && (is_assigned_somewhere || word.kind != End))
                || AFTER_OPERAND.contains(next_kind)
                || is_indexed
                || is_called
                || (AFTER_VALUE.contains(next.word) && (is_assigned_somewhere || !matches!(word.kind, Type | Var)))
        }
        None => next_kind.is_binary_operator() && !SIGNS.contains(next_kind),
    };
    fits && (is_assigned_somewhere || !could_be_keyword)
}

/// Whether these tokens end inside the parentheses of `void f(int a,` or `proc f(`.
fn end_in_parameters(tokens: &[Token]) -> bool {
    let is_in_list = |token: &&Token| token.is_word || matches!(token.kind, Comma | Star | Ampersand);
    let listed = tokens.iter().rev().take(LOOKAHEAD).take_while(is_in_list).count();
    match tokens[..tokens.len() - listed] {
        [.., keyword, name, opener] => {
            matches!(keyword.word, Proc | Type) && name.is_word && opener.kind == OpenParen && keyword.line == name.line
        }
        _ => false,
    }
}
