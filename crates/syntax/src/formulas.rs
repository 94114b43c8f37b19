//! Tells from the tokens alone whether a formula or a statement starts at some place. Both can stand in braces, after
//! `post:` and after `fun f(n) =`.
//!
//! ```text
//! x > 0        a formula           x = 0        an equation, or an assignment
//! x := 0       a statement         f(x)         a call, for its value or for its effect
//! ```
//!
//! The first few tokens decide, so a half-typed formula is still one. The callers settle the two cases on the right.

use rustc_hash::FxHashSet;

use crate::Kind::*;
use crate::kind::{
    CLOSING_BRACKETS, INFIXES, KindSet, OPENING_BRACKETS, QUANTIFIERS, SEQUENCE_ENDS, SIGNS, STATEMENT_KEYWORDS,
    STATEMENT_WORDS,
};
use crate::token::{
    LOOKAHEAD, Token, bracketed_length, is_assignment_operator, is_label, is_quantifier, is_stepped, items_in_brackets,
    parenthesized_length, step_length,
};

const OPERAND_ENDS: KindSet = KindSet::of(&[Name, Number, True, False, CloseParen, CloseBracket]);
const OPERAND_STARTS: KindSet = QUANTIFIERS.with(&[Name, Number, True, False, Not]);
const OTHER_PARTS: KindSet = KindSet::of(&[OpenParen, OpenBracket, Comma, Colon, Dot, Read, Script, Unknown]);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    Statement,
    Formula,
    /// `x = e` or `x /= e`
    Equation,
    /// `f(a)`, with the index of `f`.
    Call(usize),
}

/// How the start of the tokens can be read. They end with `EndOfFile`.
pub(crate) fn reading(tokens: &[Token]) -> Reading {
    // `(x > 0)` and `(x := 0)` differ only inside, unless an operator follows.
    let mut start = 0;
    while tokens[start].kind == OpenParen && start < LOOKAHEAD {
        let length = parenthesized_length(&tokens[start..]);
        if length.is_some_and(|length| goes_on(tokens, start + length)) && !is_parenthesized_target(&tokens[start..]) {
            return Reading::Formula;
        }
        start += 1;
    }
    let rest = &tokens[start..];
    match rest[0].kind {
        _ if is_quantifier(rest) => Reading::Formula,
        _ if is_label(rest) || step_length(rest).is_some() => Reading::Statement,
        Number | True | False | Not | Minus
            if !is_assignment_operator(&rest[1..]) || matches!(rest[1].kind, Equals | DivideBecomes) =>
        {
            Reading::Formula
        }
        Question if goes_on(rest, 1) || rest[1].kind == CloseBrace => Reading::Formula,
        OpenBracket if is_range_with_operator(rest) => Reading::Formula,
        Star => match rest.iter().take(LOOKAHEAD).position(|token| token.kind != Star) {
            Some(stars) if rest[stars].kind == Name && start == 0 => after_target(rest, stars + 1),
            _ => Reading::Statement,
        },
        _ if rest[0].is_word => after_word(tokens, start),
        _ => Reading::Statement,
    }
}

/// `[0, 9] < x`, but not the block `[x, y := y, x]^1`
fn is_range_with_operator(tokens: &[Token]) -> bool {
    let is_operator = |length: usize| tokens[length].kind != Caret && goes_on(tokens, length);
    items_in_brackets(tokens) == Some(2) && bracketed_length(tokens).is_some_and(is_operator)
}

/// `(x) = f(a)`, `(x, y) =`, `(A[i], x) =`, `(*p) =`, `(*p)--`
fn is_parenthesized_target(tokens: &[Token]) -> bool {
    let length = parenthesized_length(tokens).unwrap_or(1);
    let (inside, after) = (&tokens[1..length], &tokens[length..]);
    let is_place = match inside {
        [_] | [Token { kind: Star, .. }, _, _] => true,
        [_, _] => after.get(2).is_some_and(|it| it.kind == OpenParen) || after[0].kind != Equals,
        _ => false,
    };
    let is_list = items_in_brackets(tokens) > Some(1);
    (is_place || is_list) && (is_assignment_operator(after) || step_length(after).is_some())
}

fn after_word(tokens: &[Token], index: usize) -> Reading {
    let (rest, word, next) = (&tokens[index..], tokens[index], tokens[index + 1]);
    let is_on_line = next.line == word.line;
    match next.kind {
        _ if is_stepped(rest) || (may_be_keyword(word) && !is_left_operand(word, &rest[1..])) => Reading::Statement,
        OpenParen if is_on_line => match bracketed_length(&rest[1..]) {
            Some(length) if goes_on(rest, 1 + length) => Reading::Formula,
            _ => Reading::Call(index),
        },
        OpenBracket => bracketed_length(&rest[1..]).map_or(Reading::Statement, |it| after_target(rest, 1 + it)),
        _ => after_target(rest, 1),
    }
}

/// Whether a word can start a statement without being a variable or a procedure, or can end a body.
pub(crate) fn may_be_keyword(word: Token) -> bool {
    word.kind != Name
        || STATEMENT_KEYWORDS.contains(word.word)
        || STATEMENT_WORDS.contains(word.word)
        || SEQUENCE_ENDS.contains(word.word)
}

/// Whether the tokens after a word show that it is a variable, as in `inv * a`, and not as in `inv *p`.
pub(crate) fn is_left_operand(word: Token, after: &[Token]) -> bool {
    let [operator, next, ..] = after else {
        return false;
    };
    match operator.kind {
        _ if operator.line != word.line => false,
        Star if next.kind == Star => word.kind == Name && !(operator.touches(*next) && next.touches(after[2])),
        kind if SIGNS.contains(kind) => word.kind == Name && !operator.touches(*next),
        Question => {
            let starts_operand = OPERAND_STARTS.contains(next.kind) || matches!(next.kind, OpenParen | Print | Input);
            starts_operand && next.line == word.line && next.word != Times
        }
        Caret => !matches!(word.word, End | Is),
        kind => kind.is_binary_operator(),
    }
}

/// Decides by the token at `index`, which follows an `x`, an `A[i]` or a `*p`.
fn after_target(tokens: &[Token], index: usize) -> Reading {
    let next = tokens[index];
    let is_last = next.line != tokens[index - 1].line || matches!(next.kind, CloseBrace | CloseParen | Semicolon | Dot);
    match next.kind {
        Equals | DivideBecomes => Reading::Equation,
        _ if is_assignment_operator(&tokens[index..]) || step_length(&tokens[index..]).is_some() => Reading::Statement,
        _ if is_last || INFIXES.contains(next.kind) => Reading::Formula,
        _ if matches!(next.word, Do | OpenBrace | Is) || STATEMENT_WORDS.contains(next.word) => Reading::Formula,
        _ => Reading::Statement,
    }
}

/// Whether the token at `index` is an operator for the operand before it. A line can also start with `*p` or `--x`.
fn goes_on(tokens: &[Token], index: usize) -> bool {
    let token = tokens[index];
    let starts_statement =
        || SIGNS.contains(token.kind) && token.line != tokens[index - 1].line && token.touches(tokens[index + 1]);
    INFIXES.contains(token.kind) && !starts_statement()
}

/// How many of the tokens can be parts of one formula.
pub(crate) fn formula_length(tokens: &[Token]) -> usize {
    let mut open_brackets = 0;
    let mut is_in_binders = false;
    for (index, token) in tokens.iter().enumerate() {
        let previous = tokens[..index].last();
        let follows_operand = previous.is_some_and(|it| OPERAND_ENDS.contains(it.kind)) && !is_in_binders;
        let fits = match token.kind {
            kind if CLOSING_BRACKETS.contains(kind) => open_brackets > 0,
            kind if INFIXES.contains(kind) => !follows_operand || open_brackets > 0 || goes_on(tokens, index),
            kind if OPERAND_STARTS.contains(kind) => !follows_operand,
            OpenParen | OpenBracket if follows_operand => previous.is_some_and(|it| it.line == token.line),
            // `f(a; r)`
            Semicolon => open_brackets > 0 && is_in_call(tokens, index),
            Type => previous.is_some_and(|it| it.kind == Colon),
            kind => OTHER_PARTS.contains(kind),
        };
        if !fits {
            return index;
        }
        open_brackets +=
            i32::from(OPENING_BRACKETS.contains(token.kind)) - i32::from(CLOSING_BRACKETS.contains(token.kind));
        is_in_binders = is_quantifier(&tokens[index..]) || (is_in_binders && token.kind == Name);
    }
    tokens.len()
}

/// Whether the innermost open bracket before `index` follows a name.
fn is_in_call(tokens: &[Token], index: usize) -> bool {
    let is_around = |&opener: &usize| parenthesized_length(&tokens[opener..]).is_some_and(|it| opener + it > index);
    let opener = (index.saturating_sub(LOOKAHEAD).max(1)..index).rfind(is_around);
    opener.is_some_and(|it| tokens[it - 1].kind == Name)
}

/// A pair of braces that may hold an assertion.
#[derive(Clone, Copy)]
pub(crate) struct Braces {
    /// Never `Statement`. The index of a call counts from the first brace.
    pub reading: Reading,
    /// 2 for `{{ P }}`, and otherwise 1.
    pub depth: usize,
    /// The number of tokens, with the braces.
    pub length: usize,
}

/// The braces that the tokens start with, unless they can only be a group.
pub(crate) fn braces(tokens: &[Token]) -> Option<Braces> {
    if tokens[0].kind != OpenBrace {
        return None;
    }
    let depth = 1 + usize::from(tokens[1].kind == OpenBrace && tokens[0].touches(tokens[1]));
    let inside = &tokens[depth..];
    let mut reading = match reading(inside) {
        Reading::Statement => return None,
        Reading::Call(name) => Reading::Call(depth + name),
        other => other,
    };
    let (formula, after) = inside.split_at(formula_length(inside));
    if has_logic(formula) {
        reading = Reading::Formula;
    }
    let closers = after.iter().take(depth).take_while(|it| it.kind == CloseBrace).count();
    // The closing brace of `{ x > 0` has not been typed yet.
    let is_unfinished = reading == Reading::Formula && inside[0].line == tokens[0].line && {
        let next = after[closers];
        next.line != tokens[0].line
    };
    (closers == depth || is_unfinished).then_some(Braces {
        reading,
        depth,
        length: depth + formula.len() + closers,
    })
}

/// Whether there is a quantifier, an implication or an equivalence, which makes `x = 0 => P` no assignment.
pub(crate) fn has_logic(tokens: &[Token]) -> bool {
    (0..tokens.len()).any(|index| matches!(tokens[index].kind, Implies | Equivalent) || is_quantifier(&tokens[index..]))
}

/// The names of the functions that are defined like `fun f(n) = n + 1`. Nobody calls one for its effect.
pub(crate) fn defined_functions<'a>(text: &'a str, tokens: &[Token]) -> FxHashSet<&'a str> {
    let mut names = FxHashSet::default();
    for (index, pair) in tokens.windows(2).enumerate() {
        if !matches!(pair[0].word, Proc | Type) || pair[1].kind != Name {
            continue;
        }
        let Some(length) = parenthesized_length(&tokens[index + 2..]) else {
            continue;
        };
        let (parameters, rest) = tokens[index + 2..].split_at(length);
        let rest = match rest {
            [colon, result, rest @ ..] if colon.kind == Colon && result.word == Type => rest,
            [minus, _, result, rest @ ..] if minus.kind == Minus && result.word == Type => rest,
            _ => rest,
        };
        let is_defined = match rest[0].kind {
            Equals | Becomes => match reading(&rest[1..]) {
                Reading::Formula => true,
                Reading::Equation => compares_parameter(text, parameters, &rest[1..]),
                Reading::Statement | Reading::Call(_) => false,
            },
            _ => braces(rest).is_some_and(|it| it.reading == Reading::Formula && rest[it.length].word != Is),
        };
        if is_defined {
            names.insert(&text[pair[1].range]);
        }
    }
    names
}

/// Whether an equation starts with a value parameter. To assign one and do nothing else would be of no use.
pub(crate) fn compares_parameter(text: &str, parameters: &[Token], equation: &[Token]) -> bool {
    let mut values = parameters.iter().take_while(|it| !matches!(it.word, Res | Semicolon));
    equation[0].kind == Name && values.any(|it| text[it.range] == text[equation[0].range])
}
