//! Where expressions start and end, as far as the tokens alone can tell. The lexer needs that for `%` and `#`,
//! which are operators after an operand and start a comment elsewhere.

use super::Kind::{self, *};
use super::Precedence;
use super::lexer::Token;
use super::words::LOOKAHEAD;

/// Whether the tokens end in a complete operand. `goto 3`, `read x`, `]^1` and the statement `f(a)` do not.
pub(super) fn end_in_operand(text: &str, tokens: &[Token]) -> bool {
    let Some(last) = tokens.last() else { return false };
    let start = match last.kind {
        CloseParen | CloseBracket => match start_of_brackets(tokens) {
            Some(start) => start,
            None => return true,
        },
        _ if can_be_operand(*last) => tokens.len() - 1,
        _ => return false,
    };
    is_operand_due(text, &tokens[..start])
}

fn can_be_operand(token: Token) -> bool {
    token.kind == Number
        || token.is_word && !matches!(token.kind, If | Then | Else | While | Do | Skip | And | Or | Not)
}

/// Where the `(…)`, `f(…)` or `A[…]` at the end of the tokens starts, if that is near.
fn start_of_brackets(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate().rev().take(LOOKAHEAD) {
        match token.kind {
            CloseParen | CloseBracket => depth += 1,
            OpenParen | OpenBracket => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            let is_name =
                |it: &Token| it.line == token.line && (matches!(it.kind, Name | Read) || is_indexed(it, token));
            return Some(index - usize::from(tokens[..index].last().is_some_and(is_name)));
        }
    }
    None
}

/// Even a keyword names an array if its `[` touches it.
fn is_indexed(word: &Token, bracket: &Token) -> bool {
    bracket.kind == OpenBracket && can_be_operand(*word) && word.range.end() == bracket.range.start()
}

fn is_operand_due(text: &str, before: &[Token]) -> bool {
    match before {
        [] => false,
        [.., opener, mark] if text[mark.range].eq_ignore_ascii_case("val") => matches!(opener.kind, OpenParen | Comma),
        [.., last] if last.kind == Comma => !is_in_list_of_names(before),
        [.., last] => {
            last.kind.is_binary_operator()
                || last.kind.is_assignment_operator()
                || matches!(last.kind, Not | OpenParen | OpenBracket | If | While | Print | Assert | Assume)
        }
    }
}

/// Whether the tokens end like `read x, y,` or `var x,`.
fn is_in_list_of_names(tokens: &[Token]) -> bool {
    let first = tokens.iter().rev().take(LOOKAHEAD).find(|token| !matches!(token.kind, Name | Comma));
    let starts_list = |token: &Token| matches!(token.kind, Read | Input | Var | Type);
    first.is_some_and(starts_list) && tokens[..tokens.len() - 1].last().is_some_and(|name| name.kind == Name)
}

/// Whether the tokens end inside the test of an `if` or a `while`, at a place where a comparison is still missing.
pub(super) fn end_before_comparison(tokens: &[Token]) -> bool {
    let (mut closed_brackets, mut is_in_last_condition) = (0, true);
    for token in tokens.iter().rev().take(LOOKAHEAD) {
        match token.kind {
            If | While => return true,
            And | Or | Ampersand if closed_brackets == 0 => is_in_last_condition = false,
            kind if is_comparison(kind) && is_in_last_condition => return false,
            CloseParen | CloseBracket => closed_brackets += 1,
            OpenParen | OpenBracket if closed_brackets > 0 => closed_brackets -= 1,
            OpenParen | OpenBracket | Not => {}
            kind if kind.is_binary_operator() || can_be_operand(*token) => {}
            _ => return false,
        }
    }
    false
}

pub(super) fn is_comparison(kind: Kind) -> bool {
    Precedence::of(kind) == Some(Precedence::Comparison)
}

/// How many tokens go on with an expression after one of its operators. `None` if they leave an operand missing.
pub(super) fn rest_of_expression(tokens: &[Token]) -> Option<usize> {
    let mut is_operand_due = true;
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Minus | Star | Ampersand | Not | OpenParen if is_operand_due => {}
            _ if is_operand_due && can_be_operand(*token) => is_operand_due = false,
            _ if is_operand_due => return None,
            CloseParen | CloseBracket => {}
            kind if kind.is_binary_operator() || kind == OpenBracket => is_operand_due = true,
            // The label of a test, as in `[b]^2`.
            Caret | Script if tokens[index - 1].kind == CloseBracket => is_operand_due = token.kind == Caret,
            _ => return Some(index),
        }
    }
    Some(tokens.len())
}
