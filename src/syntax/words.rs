//! Decides which keywords are really names: a word is a variable wherever it cannot be a keyword.

use rustc_hash::FxHashSet;

use super::Kind::{self, *};
use super::lexer::{Token, is_label};

/// How far the lookahead of this layer follows brackets, which keeps it linear.
pub(super) const LOOKAHEAD: usize = 200;

/// Turns the keywords that are used as names into `Name` tokens, and tells whether one of them is assigned to.
pub(super) fn resolve_names(text: &str, tokens: &mut [Token]) -> bool {
    let is_keyword = |token: &Token| token.is_word && token.kind != Name;
    let keywords = (0..tokens.len()).filter(|&index| is_keyword(&tokens[index])).collect::<Vec<_>>();
    let mut assigned = FxHashSet::default();
    for &index in &keywords {
        let is_type = tokens[index].kind == Type && index > 0 && tokens[index - 1].kind == Colon;
        let is_compared = matches!(tokens[index].kind, True | False | Read) && wants_operand(text, tokens, index);
        if is_assigned(&tokens[index..]) && !is_type && !is_compared {
            tokens[index].kind = Name;
            assigned.insert(&text[tokens[index].range]);
        }
    }
    for &index in &keywords {
        if is_name(text, tokens, index, assigned.contains(&text[tokens[index].range])) {
            tokens[index].kind = Name;
        }
    }
    !assigned.is_empty()
}

/// The number of tokens in the assignment operator that the tokens start with.
pub(super) fn assignment_operator(tokens: &[Token]) -> Option<usize> {
    match tokens {
        [first, ..] if first.kind.is_assignment_operator() => Some(1),
        [less, minus, ..] if (less.kind, minus.kind) == (Less, Minus) && less.range.end() == minus.range.start() => {
            Some(2)
        }
        _ => None,
    }
}

/// Whether the tokens start with `x :=` or `A[i] :=`.
pub(super) fn is_assigned(tokens: &[Token]) -> bool {
    let [word, next, ..] = tokens else { return false };
    let length = if next.kind == OpenBracket { bracketed_length(&tokens[1..]).map(|n| n + 1) } else { Some(1) };
    word.is_word && word.line == next.line && length.is_some_and(|n| assignment_operator(&tokens[n..]).is_some())
}

/// The number of tokens from an opening bracket to its partner.
pub(super) fn bracketed_length(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    let last = tokens.iter().take(LOOKAHEAD).position(|token| {
        depth += i32::from(matches!(token.kind, OpenParen | OpenBracket));
        depth -= i32::from(matches!(token.kind, CloseParen | CloseBracket));
        depth == 0
    });
    last.map(|last| last + 1)
}

fn is_name(text: &str, tokens: &[Token], index: usize, is_assigned_somewhere: bool) -> bool {
    let (word, next) = (tokens[index], tokens[index + 1]);
    let previous = index.checked_sub(1).map(|index| tokens[index]).filter(|previous| previous.line == word.line);
    let next_kind = if next.line == word.line { next.kind } else { Semicolon };
    if previous.is_some_and(|previous| matches!(previous.kind, Goto | Call | Proc)) {
        return is_assigned_somewhere || word.kind == EndIf || !gives_structure(word.kind);
    }
    if !wants_operand(text, tokens, index) {
        let after_operand = previous.is_some_and(|p| matches!(p.kind, Name | Number | CloseParen | CloseBracket));
        let is_called = matches!(word.kind, Divide | Remainder | Call | Program | Proc) && next_kind == OpenParen;
        return is_label(&tokens[index..]) || (is_called && !after_operand);
    }
    // With a missing operand, as in `if x > then`, the keyword must stay one.
    let could_be_keyword = gives_structure(word.kind) || matches!(word.kind, True | False | Not | Read);
    let fits = match previous {
        Some(_) => {
            can_follow_operand(next_kind) || (next_kind == OpenBracket && word.range.end() == next.range.start())
        }
        None => next_kind.is_binary_operator() && !matches!(next_kind, Star | Minus | Ampersand),
    };
    fits && (is_assigned_somewhere || !could_be_keyword)
}

fn gives_structure(kind: Kind) -> bool {
    matches!(kind, If | Then | Else | While | Do | Goto | EndIf | And | Or)
}

fn can_follow_operand(kind: Kind) -> bool {
    kind.is_binary_operator()
        || kind.is_closer()
        || matches!(kind, Semicolon | Comma | Colon | Then | Do | Else | Goto | OpenBrace)
}

/// Whether an operand or a name must come at `index`.
fn wants_operand(text: &str, tokens: &[Token], index: usize) -> bool {
    // A bracket holds an expression if one is wanted where it stands, or if it follows a name.
    let is_bracket = |token: &&Token| matches!(token.kind, OpenParen | OpenBracket);
    let brackets = tokens[..index].iter().rev().take(LOOKAHEAD).take_while(is_bracket).count();
    let Some(previous) = tokens[..index - brackets].last() else { return false };
    match previous.kind {
        Name if text[previous.range].eq_ignore_ascii_case("is") => false,
        Name => brackets > 0 && previous.line == tokens[index - brackets].line,
        Not | Comma | If | While | Print | Read | Input | Assert | Assume | Var | Type => {
            !matches!(previous.kind, Read | Type) || !ends_statement(tokens, index - brackets - 1)
        }
        kind => kind.is_binary_operator() || kind.is_assignment_operator(),
    }
}

/// Whether this is the `read` of `x := read` or the type of `x : int`, which nothing needs to follow.
fn ends_statement(tokens: &[Token], index: usize) -> bool {
    let Some(before) = tokens[..index].last() else { return false };
    before.kind.is_assignment_operator()
        || before.kind.is_binary_operator()
        || (before.kind, tokens[index].kind) == (Colon, Type)
}
