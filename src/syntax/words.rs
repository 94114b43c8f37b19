//! Decides which keywords are really names: a word is a variable wherever it cannot be a keyword.

use rustc_hash::FxHashSet;

use super::Kind::*;
use super::kind::{CLOSERS, KindSet, SIGNS};
use super::operands::{Due, due_after};
use super::token::{Token, is_assigned, is_label};

/// The keywords that give a program its structure. They are names only in a file that assigns to them.
const STRUCTURAL: KindSet = KindSet::of(&[If, Then, Else, While, Do, Goto, EndIf, And, Or]);
/// What can follow an operand, apart from an operator.
const AFTER_OPERAND: KindSet = CLOSERS.with(&[Semicolon, Comma, Colon, Then, Do, Else, Goto, OpenBrace]);

/// Turns the keywords that are used as names into `Name` tokens, and tells whether one of them is assigned to.
pub(super) fn resolve_names(text: &str, tokens: &mut [Token]) -> bool {
    let is_keyword = |token: &Token| token.is_word && token.kind != Name;
    let keywords = (0..tokens.len())
        .filter(|&index| is_keyword(&tokens[index]))
        .collect::<Vec<_>>();
    let mut assigned = FxHashSet::default();
    for &index in &keywords {
        let is_type = tokens[index].kind == Type && index > 0 && tokens[index - 1].kind == Colon;
        let is_compared = matches!(tokens[index].kind, True | False | Read) && wants_operand(tokens, index);
        if is_assigned(&tokens[index..]) && !is_type && !is_compared {
            (tokens[index].kind, tokens[index].word) = (Name, Name);
            assigned.insert(&text[tokens[index].range]);
        }
    }
    for &index in &keywords {
        if is_name(tokens, index, assigned.contains(&text[tokens[index].range])) {
            (tokens[index].kind, tokens[index].word) = (Name, Name);
        }
    }
    !assigned.is_empty()
}

fn is_name(tokens: &[Token], index: usize, is_assigned_somewhere: bool) -> bool {
    let word = tokens[index];
    let next = tokens[index + 1];
    let previous = index
        .checked_sub(1)
        .map(|index| tokens[index])
        .filter(|previous| previous.line == word.line);
    let next_kind = if next.line == word.line { next.kind } else { Semicolon };
    if previous.is_some_and(|previous| matches!(previous.kind, Goto | Call | Proc)) {
        return is_assigned_somewhere || word.kind == EndIf || !STRUCTURAL.contains(word.kind);
    }
    if !wants_operand(tokens, index) {
        let after_operand = previous.is_some_and(|p| matches!(p.kind, Name | Number | CloseParen | CloseBracket));
        let is_called = matches!(word.kind, Divide | Remainder | Call | Program | Proc) && next_kind == OpenParen;
        return is_label(&tokens[index..]) || (is_called && !after_operand);
    }
    // With a missing operand, as in `if x > then`, the keyword must stay one.
    let could_be_keyword = STRUCTURAL.contains(word.kind) || matches!(word.kind, True | False | Not | Read);
    let is_indexed = next_kind == OpenBracket && word.touches(next);
    let fits = match previous {
        Some(_) => next_kind.is_binary_operator() || AFTER_OPERAND.contains(next_kind) || is_indexed,
        None => next_kind.is_binary_operator() && !SIGNS.contains(next_kind),
    };
    fits && (is_assigned_somewhere || !could_be_keyword)
}

/// Whether an operand or a name must come at `index`.
fn wants_operand(tokens: &[Token], index: usize) -> bool {
    matches!(due_after(&tokens[..index]), Due::Operand | Due::Variable)
}
