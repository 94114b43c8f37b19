//! Improves a syntax error whose cause is a construct of another language, such as a record or a real number.
//!
//! ```text
//! x := 1.5        "real numbers are not supported", and not "`.` is not expected here"
//! ```
//!
//! Before an error is reported, each token on its line is matched against a list of short patterns. The match that is
//! nearest to the error replaces it.

use super::Parser;
use crate::Kind::{self, *};
use crate::error::{Construct, Problem, SyntaxError};
use crate::formulas::{self, Reading};
use crate::kind::{CLEAR_ASSIGNMENTS, STATEMENT_KEYWORDS};
use crate::operands::end_in_binders;
use crate::spellings;
use crate::token::{Token, is_assigned, items_in_brackets};

/// How many tokens are searched on each side of the mistake.
const REACH: usize = 40;

/// Words that show a construct when an operand follows them, as in `new x`.
const WORDS: [(Construct, &[&str]); 4] = [
    (
        Construct::Heap,
        &["new", "alloc", "malloc", "allocate", "free", "dispose", "delete"],
    ),
    (Construct::Records, &["record", "struct"]),
    (Construct::Reals, &["real", "float", "double"]),
    (Construct::FunctionValues, &["lambda", "λ"]),
];

impl Parser<'_> {
    /// The error for the unsupported construct that is nearest to the current token, if its line has one.
    pub fn foreign_construct(&self) -> Option<SyntaxError> {
        let here = if self.on_new_line() && self.after_incomplete_line() {
            self.at - 1
        } else {
            self.at
        };
        let near = here.saturating_sub(REACH)..(here + REACH).min(self.tokens.len() - 1);
        let on_line = near.filter(|&token| self.tokens[token].line == self.tokens[here].line);
        let found = on_line.filter_map(|token| Some((token, self.construct_at(token)?)));
        let (token, construct) = found.min_by_key(|(token, _)| token.abs_diff(here))?;
        Some(SyntaxError::new(
            Problem::Unsupported(construct),
            self.tokens[token].range,
            self.text,
        ))
    }

    /// Whether the error belongs to the line above, which has stopped in the middle of a statement.
    fn after_incomplete_line(&self) -> bool {
        self.at > 0
            && (self.at(EndOfFile)
                || !self.previous().kind.is_closer() && self.previous().kind != Semicolon && self.at_clear_statement())
    }

    fn construct_at(&self, index: usize) -> Option<Construct> {
        let (token, next) = (self.tokens[index], self.tokens[index + 1]);
        let previous = self.tokens[index.saturating_sub(1)];
        let after_next = self.tokens[(index + 2).min(self.tokens.len() - 1)];
        let is_value = previous.kind.is_assignment_operator() || matches!(previous.kind, Return | Print | Comma);
        let is_tight = previous.touches(token) && token.touches(next);
        let has_operand = next.line == token.line && (next.is_word || matches!(next.kind, Number | OpenBrace));
        let spells = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(self.spelling(index)));
        let ends_bound = matches!(next.kind, Comma | Semicolon | CloseBracket);
        let items = || items_in_brackets(&self.tokens[index..]);
        let is_in_formula = self.expression.is_in_formula(index);
        Some(match token.kind {
            If if previous.kind.is_binary_operator() || previous.kind == Becomes => return self.branch_as_value(index),
            Dot if is_tight && previous.kind == Number && next.kind == Number => Construct::Reals,
            Dot if is_tight
                && next.is_word
                && !matches!(previous.kind, Number | Dot)
                && !end_in_binders(&self.tokens[..index]) =>
            {
                Construct::Records
            }
            Minus
                if next.kind == Greater && token.touches(next) && !self.may_be_result_type(index) && !is_in_formula =>
            {
                let is_field = previous.kind == Name && is_tight && next.touches(after_next) && after_next.kind == Name;
                if is_field {
                    Construct::Records
                } else {
                    Construct::GuardedCommands
                }
            }
            _ if spells(&["oo", "inf", "infinity", "∞"]) && matches!(previous.kind, Plus | Minus) && ends_bound => {
                Construct::InfiniteBounds
            }
            OpenBracket if previous.kind == CloseBracket && previous.touches(token) => Construct::Matrices,
            OpenBracket if previous.kind == Name && previous.touches(token) && items() > Some(1) => Construct::Matrices,
            For if next.kind == Name
                && after_next.word == In
                && !self.rest_of_line(index).any(|it| matches!(it.word, Dot | To)) =>
            {
                Construct::Iteration
            }
            OpenBrace if self.opens_text(index) => Construct::BracedText,
            Implies | Unknown if spells(&["→", "□", "▯"]) && !is_in_formula => Construct::GuardedCommands,
            OpenBracket if next.kind == CloseBracket && previous.word == Type => Construct::ArrayValues,
            OpenBracket if next.kind == CloseBracket && !previous.touches(token) && !is_value => {
                Construct::GuardedCommands
            }
            OpenBracket if is_value && items().is_some_and(|count| count > 2 || next.kind == CloseBracket) => {
                Construct::ArrayValues
            }
            OpenParen if is_value && items() > Some(1) && previous.kind != Print => Construct::Tuples,
            OpenParen if previous.kind == CloseParen && previous.touches(token) && index == self.at => {
                Construct::FunctionValues
            }
            OpenBrace if is_value && after_next.kind == Colon => Construct::Records,
            OpenBrace if is_value && next.kind == Number => Construct::ArrayValues,
            CloseBrace if next.kind == Name && after_next.kind == Semicolon && self.is_field_declaration(index) => {
                Construct::Records
            }
            _ if token.word == Proc && is_value && (has_operand || next.kind == OpenParen) => Construct::FunctionValues,
            _ if has_operand || previous.kind == Colon => WORDS.iter().find(|(_, words)| spells(words))?.0,
            _ => return None,
        })
    }

    /// Whether the `if` at this token has a value after its `then`, as in `if n = 0 then 1 else n`.
    fn branch_as_value(&self, keyword: usize) -> Option<Construct> {
        let then = keyword + 1 + self.rest_of_line(keyword).position(|token| token.kind == Then)?;
        let rest = &self.tokens[then + 1..];
        let is_value = formulas::reading(rest) == Reading::Formula || (rest[0].kind == Name && rest[1].kind == Else);
        is_value.then_some(Construct::BranchAsValue)
    }

    fn rest_of_line(&self, index: usize) -> impl Iterator<Item = &Token> {
        let line = self.tokens[index].line;
        self.tokens[index + 1..]
            .iter()
            .take(REACH)
            .take_while(move |it| it.line == line)
    }

    /// Whether a whole line is like `{ some words }`, which is neither statements nor an assertion.
    fn opens_text(&self, brace: usize) -> bool {
        let line: Vec<Kind> = self.rest_of_line(brace).map(|it| it.kind).collect();
        let is_sign_of_code = |kind: &Kind| *kind == Semicolon || CLEAR_ASSIGNMENTS.contains(*kind);
        let inside = &self.tokens[brace + 1..];
        let starts_statement = is_assigned(inside) || STATEMENT_KEYWORDS.contains(inside[0].kind);
        self.starts_line(brace)
            && !starts_statement
            && !self.is_assertion(brace)
            && line.last() == Some(&CloseBrace)
            && !line.iter().any(is_sign_of_code)
    }

    /// Whether this arrow is that of `f(a) -> int`, perhaps half typed.
    fn may_be_result_type(&self, arrow: usize) -> bool {
        let after = self.tokens[arrow + 2];
        after.word == Type
            || spellings::keyword(self.spelling(arrow + 2)) == Some(Type)
            || matches!(after.kind, OpenBrace | EndOfFile)
    }

    /// Whether the brace ends a text like `{ int fst; int snd }`.
    fn is_field_declaration(&self, brace: usize) -> bool {
        self.tokens[..brace]
            .iter()
            .rev()
            .take(3)
            .any(|token| token.kind == Type)
    }
}
