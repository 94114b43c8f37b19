//! Tells from the last few tokens, before any parsing, whether an operand has just ended or has to come next.
//!
//! ```text
//! x := a        an operand has ended, so a `%` here is the remainder and starts no comment
//! x := a +      an operand is due, so an `end` here can be a variable
//! ```
//!
//! The lexer and `words` ask this. Each function matches a short pattern at the end of the tokens so far, and looks
//! back over at most `LOOKAHEAD` of them.

use crate::Kind::*;
use crate::kind::{
    CLOSING_BRACKETS, COMPARISONS, INFIXES, KindSet, OPENING_BRACKETS, QUANTIFIERS, SPECIFICATION_WORDS,
    STATEMENT_KEYWORDS,
};
use crate::token::{LOOKAHEAD, Token, is_assigned, items_in_brackets, parenthesized_length, step_length};

/// The words that may or may not have an operand on their line.
const WORDS_WITH_OPERAND: KindSet = KindSet::of(&[
    Return, ElseIf, Until, For, LoopWord, Repeat, To, DownTo, By, Fail, Print, Invariant, Requires, Ensures, Variant,
]);
const BEFORE_OPERAND: KindSet = INFIXES.with(&[OpenParen, OpenBracket, Comma, Not, If, While, Assert, Assume]);
/// The word after one of these names something that is no variable.
pub(crate) const NAMING_WORDS: KindSet = KindSet::of(&[Goto, Call, Proc, Program, Caret]);

/// What has to come next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Due {
    /// After `x +`, `if` or `f(`.
    Operand,
    /// After a `(` that may open a group, or a `val` that may be a variable.
    PerhapsOperand,
    /// After `read` or `var x,`.
    Variable,
    Nothing,
}

/// What has to follow these tokens.
pub(crate) fn due_after(tokens: &[Token]) -> Due {
    let [before @ .., last] = tokens else {
        return Due::Nothing;
    };
    let previous = before.last().map_or(Semicolon, |token| token.kind);
    let is_operator = |kind: crate::Kind| kind.is_binary_operator() || kind.is_assignment_operator();
    match last.kind {
        OpenParen | OpenBracket if opens_expression(tokens) => Due::Operand,
        OpenParen | OpenBracket => Due::PerhapsOperand,
        Name if matches!(previous, OpenParen | Comma) && last.word == Val => Due::PerhapsOperand,
        Comma if previous == Name && is_in_list_of_names(tokens) => Due::Variable,
        // `x := read` and `x : int` are complete.
        Read | Type
            if (is_operator(previous) && due_after(before) == Due::Operand)
                || (previous == Colon && last.kind == Type && before[before.len() - 1].line == last.line) =>
        {
            Due::Nothing
        }
        Type if end_in_result_type(tokens) => Due::Nothing,
        Read | Input | Var | Type => Due::Variable,
        // `x--` is complete.
        Minus
            if previous == Minus
                && before[before.len() - 1].touches(*last)
                && end_in_stepped_target(&before[..before.len() - 1]) =>
        {
            Due::Nothing
        }
        Equals | Becomes if end_in_function_header(before) => Due::Nothing,
        Caret if end_in_base(before) => Due::Operand,
        Question if end_in_condition(before) => Due::Operand,
        Dot | Colon if end_in_binders(before) => Due::Operand,
        Colon if SPECIFICATION_WORDS.contains(previous) || has_open_conditional(before) => Due::Operand,
        Forall | Exists => Due::Variable,
        Requires | Ensures | Invariant | Variant => Due::Operand,
        Comma | Not | If | ElseIf | While | Until | Print | Assert | Assume => Due::Operand,
        kind if is_operator(kind) => Due::Operand,
        _ => Due::Nothing,
    }
}

/// Whether a `^` after these tokens is a power. After `[S]`, `is` or `end` it starts a label.
fn end_in_base(tokens: &[Token]) -> bool {
    match tokens {
        [.., close, lowered] if close.kind == CloseBracket && close.touches(*lowered) => false,
        [.., last] if last.kind == CloseBracket => {
            let is_cell_or_range =
                |start: usize| tokens[start].kind != OpenBracket || items_in_brackets(&tokens[start..]) == Some(2);
            start_of_brackets(tokens).is_some_and(is_cell_or_range)
        }
        [.., last] => last.kind == CloseParen || (can_be_operand(*last) && !matches!(last.word, Is | End)),
        [] => false,
    }
}

/// Whether a `?` after these tokens is that of `b ? x : y`. Elsewhere it is any number.
fn end_in_condition(tokens: &[Token]) -> bool {
    let [before @ .., last] = tokens else { return false };
    // `step ?` and `? ?` start a conditional only where an operand was due.
    let may_be_due = || match before {
        [.., operand, sign] if sign.kind == Question => {
            CLOSING_BRACKETS.contains(operand.kind)
                || (can_be_operand(*operand) && !matches!(last.word, To | DownTo | By))
                || is_plain(operand)
        }
        [.., sign] if matches!(sign.kind, Colon | Dot | OpenBrace) => !matches!(last.word, Return | Until),
        [.., word] if WORDS_WITH_OPERAND.contains(word.word) => word.word != Repeat && word.line == last.line,
        [.., sign] => BEFORE_OPERAND.contains(sign.kind) || sign.kind.is_assignment_operator(),
        [] => false,
    };
    CLOSING_BRACKETS.contains(last.kind) || is_plain(last) || (can_be_operand(*last) && may_be_due())
}

/// Whether a token is an operand, and nothing that another operand could follow.
fn is_plain(token: &Token) -> bool {
    matches!(token.kind, Name | Number | True | False) && !WORDS_WITH_OPERAND.contains(token.word)
}

/// Whether the expression at the end of the tokens has a `b ? x` that lacks its `:`.
fn has_open_conditional(tokens: &[Token]) -> bool {
    let mut colons = 0;
    for (index, token) in tokens.iter().enumerate().rev().take(LOOKAHEAD) {
        let next = tokens.get(index + 1);
        match token.kind {
            Question if end_in_condition(&tokens[..index]) && colons == 0 => return true,
            Question if end_in_condition(&tokens[..index]) => colons -= 1,
            Colon if !end_in_binders(&tokens[..index]) => colons += 1,
            Semicolon | Becomes | Arrow | OpenBrace | CloseBrace | If | Then | Else | While | Do => return false,
            // Two names in a row on different lines belong to two statements.
            Name | Number if next.is_some_and(|it| it.kind == Name && it.line != token.line) => return false,
            _ => {}
        }
    }
    false
}

/// Whether the tokens end like `forall i`, `forall i, j: int` or the first half of `forall i ::`.
pub(crate) fn end_in_binders(tokens: &[Token]) -> bool {
    let Some(last) = tokens.last() else { return false };
    for (index, token) in tokens.iter().enumerate().rev().take(LOOKAHEAD) {
        let next = tokens.get(index + 1);
        match token.kind {
            _ if token.line != last.line => return false,
            _ if QUANTIFIERS.contains(token.word) && next.is_some_and(|it| it.kind == Name) => return true,
            Name | Comma | Type => {}
            Colon if next.is_none_or(|it| it.word == Type) => {}
            _ => return false,
        }
    }
    false
}

/// Whether a formula can start after these tokens where a statement can too: after `{`, `post:` or `fun f(n) =`.
pub(crate) fn may_start_formula(tokens: &[Token]) -> bool {
    let parentheses = tokens
        .iter()
        .rev()
        .take(LOOKAHEAD)
        .take_while(|it| it.kind == OpenParen);
    match &tokens[..tokens.len() - parentheses.count()] {
        [.., last] if last.kind == OpenBrace => true,
        [.., word, last] if last.kind == Colon => SPECIFICATION_WORDS.contains(word.word),
        [before @ .., last] => matches!(last.kind, Equals | Becomes) && end_in_function_header(before),
        [] => false,
    }
}

/// The operand that the tokens end in, if a formula may start with it.
pub(crate) fn first_operand_of_formula(tokens: &[Token]) -> Option<&[Token]> {
    let (before, operand) = tokens.split_at(start_of_operand(tokens)?);
    may_start_formula(before).then_some(operand)
}

/// Where the `x`, `3`, `(…)`, `f(…)` or `A[…]` at the end of the tokens starts.
fn start_of_operand(tokens: &[Token]) -> Option<usize> {
    match tokens.last()? {
        last if CLOSING_BRACKETS.contains(last.kind) => start_of_brackets(tokens),
        last => can_be_operand(*last).then_some(tokens.len() - 1),
    }
}

/// Whether the brackets at the end of the tokens follow a name, or stand where an expression is due.
fn opens_expression(tokens: &[Token]) -> bool {
    let brackets = tokens
        .iter()
        .rev()
        .take(LOOKAHEAD)
        .take_while(|it| OPENING_BRACKETS.contains(it.kind))
        .count();
    let (before, brackets) = tokens.split_at(tokens.len() - brackets);
    let Some(last) = before.last().filter(|last| !OPENING_BRACKETS.contains(last.kind)) else {
        return false;
    };
    match last.kind {
        // A body follows the keywords `is`, `in` and `times`, but an array or a procedure can have those names too.
        Name if matches!(last.word, Is | In | Times) => {
            let previous = before[..before.len() - 1].last().filter(|it| it.line == last.line);
            let is_keyword = match previous {
                Some(it) => {
                    (can_be_operand(*it) && !STATEMENT_KEYWORDS.contains(it.kind)) || CLOSING_BRACKETS.contains(it.kind)
                }
                None => last.word == Is || (brackets[0].kind == OpenParen && !last.touches(brackets[0])),
            };
            let is_called = last.word == Times && last.touches(brackets[0]);
            is_called || is_indexed(last, &brackets[0]) || (last.line == brackets[0].line && !is_keyword)
        }
        Name if before[..before.len() - 1].last().is_some_and(|it| it.word == Program)
            && !last.touches(brackets[0]) =>
        {
            false
        }
        Name => last.line == brackets[0].line,
        LoopWord | For => true,
        Return => last.line == brackets[0].line,
        _ => due_after(before) != Due::Nothing,
    }
}

/// Whether the tokens end like `f(a) -> int` or `f(a) returns int`.
pub(crate) fn end_in_result_type(tokens: &[Token]) -> bool {
    match tokens {
        [.., close, sign, name] if sign.word == Returns => close.kind == CloseParen && name.word == Type,
        [.., close, minus, sign, name] => {
            [close.kind, minus.kind, sign.kind, name.word] == [CloseParen, Minus, Greater, Type]
        }
        _ => false,
    }
}

/// Whether the tokens end like `fun f(a)`, `int f(a)`, a result type after that, or `… returns (r)`.
fn end_in_function_header(tokens: &[Token]) -> bool {
    if end_in_result_type(tokens) {
        return true;
    }
    let tokens = match tokens {
        [before @ .., colon, name] if colon.kind == Colon && name.word == Type => before,
        _ => tokens,
    };
    let name = tokens
        .last()
        .filter(|last| last.kind == CloseParen)
        .and_then(|_| start_of_brackets(tokens));
    name.is_some_and(|name| {
        let follows_header = tokens[..name]
            .last()
            .is_some_and(|it| matches!(it.kind, CloseParen | Name));
        (tokens[name].word == Returns && follows_header)
            || (tokens[name].kind == Name
                && tokens[..name]
                    .last()
                    .is_some_and(|keyword| matches!(keyword.word, Proc | Type)))
    })
}

/// Whether the tokens end like `read x, y,` or `var x,`.
fn is_in_list_of_names(tokens: &[Token]) -> bool {
    let mut pairs = tokens.windows(2).rev().take(LOOKAHEAD);
    let start = pairs.find(|pair| !matches!(pair[0].kind, Name | Comma));
    start.is_some_and(|pair| matches!(pair[0].kind, Read | Input | Var | Type) && pair[1].kind != Comma)
}

/// Whether the tokens end in a complete operand. `goto 3`, `read x`, `]^1` and the statement `f(a)` do not.
pub(crate) fn end_in_operand(tokens: &[Token]) -> bool {
    let Some(start) = start_of_operand(tokens) else {
        // Only an expression has brackets that are too long for the search.
        return tokens.last().is_some_and(|last| CLOSING_BRACKETS.contains(last.kind));
    };
    matches!(due_after(&tokens[..start]), Due::Operand | Due::PerhapsOperand)
        || follows_word_with_operand(tokens, start)
        || is_word_with_brackets(&tokens[start..])
        || end_before_test_of_for(&tokens[..start])
}

/// Whether the token at `index` comes right after a word such as `return` or `to`.
pub(crate) fn follows_word_with_operand(tokens: &[Token], index: usize) -> bool {
    tokens[..index]
        .last()
        .is_some_and(|word| word.line == tokens[index].line && WORDS_WITH_OPERAND.contains(word.word))
}

/// `until (a + b)` or `to [0, 9]`, which only look like a call and a cell
fn is_word_with_brackets(tokens: &[Token]) -> bool {
    let [word, open, ..] = tokens else { return false };
    match word.word {
        _ if open.kind == OpenBracket => {
            WORDS_WITH_OPERAND.contains(word.word) && items_in_brackets(&tokens[1..]) == Some(2)
        }
        _ if open.kind != OpenParen => false,
        Until | ElseIf | To | DownTo => true,
        Print | Invariant | Requires | Ensures | Variant => {
            !word.touches(*open) || SPECIFICATION_WORDS.contains(word.kind)
        }
        _ => false,
    }
}

/// Whether the tokens end like `repeat (a + b)`, which is a call or the start of a count.
pub(crate) fn end_in_word_with_arguments(tokens: &[Token]) -> bool {
    tokens.last().is_some_and(|last| last.kind == CloseParen)
        && start_of_brackets(tokens).is_some_and(|start| WORDS_WITH_OPERAND.contains(tokens[start].word))
}

/// Whether the tokens end like `error (a + b)`, with the space.
pub(crate) fn end_in_spaced_error(tokens: &[Token]) -> bool {
    start_of_brackets(tokens)
        .is_some_and(|start| tokens[start].word == Fail && !tokens[start].touches(tokens[start + 1]))
}

/// Whether the tokens end like `for (i = 0;`.
pub(crate) fn end_before_test_of_for(tokens: &[Token]) -> bool {
    let [before @ .., last] = tokens else { return false };
    if last.kind != Semicolon {
        return false;
    }
    let mut closed_parentheses = 0;
    for (index, token) in before.iter().enumerate().rev().take(LOOKAHEAD) {
        match token.kind {
            CloseParen => closed_parentheses += 1,
            OpenParen => closed_parentheses -= 1,
            // The `;` of `f(a; r)`
            Semicolon if closed_parentheses > 0 => continue,
            _ => {}
        }
        let is_opener =
            token.kind == Colon && tokens[index + 1].word != Type && !has_open_conditional(&tokens[..index]);
        if is_opener || matches!(token.kind, Semicolon | Do | OpenBrace) || token.line != last.line {
            return false;
        }
        if token.word == For && starts_clauses(&tokens[index + 1..]) {
            return true;
        }
    }
    false
}

/// Whether these tokens after a `for` start its header. A variable or a procedure can have that name too.
fn starts_clauses(tokens: &[Token]) -> bool {
    match tokens {
        [open, ..] if open.kind == OpenParen => parenthesized_length(tokens).is_none(),
        [first, ..] => is_assigned(tokens) || matches!(first.word, Var | Type),
        [] => false,
    }
}

/// Whether the tokens end in an `x` or an `A[i]` that starts a statement.
pub(crate) fn end_in_target(tokens: &[Token]) -> bool {
    let start = match tokens.last().map(|last| last.kind) {
        Some(CloseBracket) => start_of_brackets(tokens),
        _ => tokens.len().checked_sub(1),
    };
    let Some(start) = start.filter(|&start| tokens[start].kind == Name) else {
        return false;
    };
    // Looking at `previous` alone keeps a long `a--b--c` from being searched again and again.
    let previous = tokens[..start].last().map_or(Semicolon, |token| token.kind);
    let is_below_step = match tokens[..start] {
        [.., first, second] => step_length(&[first, second]) == Some(2) && second.line != tokens[start].line,
        _ => false,
    };
    if is_below_step {
        return true;
    }
    (!previous.is_binary_operator() || previous == Equals)
        && !NAMING_WORDS.contains(previous)
        && (!follows_word_with_operand(tokens, start) || tokens[start - 1].word == Repeat)
        && matches!(due_after(&tokens[..start]), Due::Nothing | Due::PerhapsOperand)
}

/// Whether the tokens end in the `x`, `A[i]` or `(*p)` of a statement such as `x--`.
pub(crate) fn end_in_stepped_target(tokens: &[Token]) -> bool {
    match tokens {
        [before @ .., open, star, name, close]
            if [open.kind, star.kind, name.kind, close.kind] == [OpenParen, Star, Name, CloseParen] =>
        {
            let is_call = before.last().is_some_and(|it| it.kind == Name && it.line == open.line);
            let is_after_operator = before.last().is_some_and(|it| it.kind.is_binary_operator());
            !is_call && !is_after_operator && due_after(before) != Due::Operand
        }
        _ => end_in_target(tokens),
    }
}

fn can_be_operand(token: Token) -> bool {
    matches!(token.kind, Number | Question)
        || token.is_word && !matches!(token.kind, If | Then | Else | While | Do | Skip | And | Or | Not)
}

/// Where the `(…)`, `f(…)` or `A[…]` at the end of the tokens starts, if that is near.
fn start_of_brackets(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate().rev().take(LOOKAHEAD) {
        depth += i32::from(CLOSING_BRACKETS.contains(token.kind)) - i32::from(OPENING_BRACKETS.contains(token.kind));
        if depth == 0 {
            let is_name =
                |it: &Token| it.line == token.line && (matches!(it.kind, Name | Read | Input) || is_indexed(it, token));
            return Some(index - usize::from(tokens[..index].last().is_some_and(is_name)));
        }
    }
    None
}

/// Even a keyword names an array if its `[` touches it.
fn is_indexed(word: &Token, bracket: &Token) -> bool {
    bracket.kind == OpenBracket && can_be_operand(*word) && word.touches(*bracket)
}

/// Whether the tokens end inside the test of an `if` or a `while`, at a place where a comparison is still missing.
pub(crate) fn end_before_comparison(tokens: &[Token]) -> bool {
    let mut closed_brackets = 0;
    let mut is_in_last_condition = true;
    for token in tokens.iter().rev().take(LOOKAHEAD) {
        match token.kind {
            If | While => return true,
            Name if token.word == ElseIf => return true,
            And | Or | Ampersand if closed_brackets == 0 => is_in_last_condition = false,
            kind if COMPARISONS.contains(kind) && is_in_last_condition => return false,
            CloseParen | CloseBracket => closed_brackets += 1,
            OpenParen | OpenBracket if closed_brackets > 0 => closed_brackets -= 1,
            OpenParen | OpenBracket | Not => {}
            kind if kind.is_binary_operator() || can_be_operand(*token) => {}
            _ => return false,
        }
    }
    false
}

/// How many tokens go on with an expression after one of its operators. `None` if they leave an operand missing.
pub(crate) fn rest_of_expression(tokens: &[Token]) -> Option<usize> {
    let (mut is_operand_due, mut open_brackets) = (true, 0);
    for (index, token) in tokens.iter().enumerate() {
        open_brackets +=
            i32::from(OPENING_BRACKETS.contains(token.kind)) - i32::from(CLOSING_BRACKETS.contains(token.kind));
        match token.kind {
            Minus | Star | Ampersand | Not | OpenParen | OpenBracket if is_operand_due => {}
            Comma if open_brackets > 0 && !is_operand_due => is_operand_due = true,
            _ if is_operand_due && can_be_operand(*token) => is_operand_due = false,
            _ if is_operand_due => return None,
            CloseParen | CloseBracket => {}
            // An arrow is common in the prose of comments.
            Implies | Equivalent => return None,
            kind if kind.is_binary_operator() || kind == OpenBracket => is_operand_due = true,
            OpenParen if tokens[index - 1].touches(*token) && tokens[index - 1].kind == Name => is_operand_due = true,
            // The label of a test, as in `[b]^2`.
            Caret | Script if tokens[index - 1].kind == CloseBracket => is_operand_due = token.kind == Caret,
            _ => return Some(index),
        }
    }
    Some(tokens.len())
}
