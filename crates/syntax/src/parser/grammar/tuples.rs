//! Parses the assignments that have several targets.
//!
//! ```text
//! (x, y) = f(a)                an `Unpacking` of the results of one call
//! x, A[i] := A[i], x           a `Simultaneous` assignment, with a value for each target
//! ```

use super::Parser;
use crate::Kind::{self, *};
use crate::error::{Construct, Problem, Wanted};
use crate::formulas::formula_length;
use crate::kind::{CLOSING_BRACKETS, OPENING_BRACKETS};
use crate::token::{LOOKAHEAD, Token, bracketed_length, is_assignment_operator, items_in_brackets};

impl Parser<'_> {
    /// The kind of the statement, if one starts here like `(x, y) =` or `A[i], x :=`.
    pub fn several_targets(&self) -> Option<Kind> {
        let is_parenthesized = self.at(OpenParen);
        let rest = self.rest();
        let mut end = usize::from(is_parenthesized);
        let (mut has_comma, mut has_only_names) = (false, true);
        while end < LOOKAHEAD && (is_parenthesized || rest[end].line == rest[0].line || has_comma) {
            match rest[end].kind {
                Name => {}
                Comma => has_comma = true,
                Star => has_only_names = false,
                OpenBracket if end > 0 => {
                    has_only_names = false;
                    end += bracketed_length(&rest[end..])? - 1;
                }
                _ => break,
            }
            // In `print x, y := 1, 2` the first word is no target.
            if rest[end].kind == Name && rest[end + 1].kind == Name {
                return None;
            }
            end += 1;
        }
        let is_list = has_comma || (is_parenthesized && has_only_names);
        if !is_list || (is_parenthesized && rest[end].kind != CloseParen) {
            return None;
        }
        let operator = &rest[end + usize::from(is_parenthesized)..];
        if !is_assignment_operator(operator) {
            return None;
        }
        let value = &operator[1 + usize::from(operator[0].kind == Less)..];
        let starts_with_call = value[0].kind == Name && value[1].kind == OpenParen;
        let is_one_call = starts_with_call && !has_second_value(value);
        Some(if !has_comma || (is_one_call && has_only_names) {
            Unpacking
        } else {
            Simultaneous
        })
    }

    /// `(x, y) = f(a)`
    pub(super) fn unpacking(&mut self) {
        let start = self.mark();
        self.targets_and_operator();
        self.expression();
        if !self.failed_since(start) && !self.just_finished(CallExpression) || self.at(Comma) {
            self.error(Problem::Unsupported(Construct::Tuples), self.range_from(start.token));
        }
    }

    /// `x, y := y, x`, `(x, y) := (y, x)`
    pub(super) fn simultaneous(&mut self) {
        let start = self.mark();
        let targets = self.targets_and_operator();
        let opener = self.at;
        let is_parenthesized = self.at(OpenParen) && items_in_brackets(self.rest()) > Some(1) && self.eat(OpenParen);
        let mut values = 0;
        self.comma_separated(|parser| {
            parser.expression();
            values += 1;
        });
        if is_parenthesized {
            self.close_bracket(opener, CloseParen);
        }
        if targets != values && !self.failed_since(start) {
            self.error(
                Problem::UnevenAssignment { targets, values },
                self.range_from(start.token),
            );
        }
    }

    /// `x, y :=`, `(x, y) =`. Returns the number of targets.
    fn targets_and_operator(&mut self) -> usize {
        let opener = self.at;
        let is_parenthesized = self.eat(OpenParen);
        let mut targets = 0;
        if !self.at(CloseParen) {
            self.comma_separated(|parser| {
                parser.target();
                targets += 1;
            });
        }
        if is_parenthesized {
            self.close_bracket(opener, CloseParen);
        }
        if matches!(self.kind(), Becomes | Equals | Arrow | Less) {
            self.assignment_operator();
        } else {
            self.expected(Wanted::Token(Becomes));
        }
        targets
    }
}

/// Whether the expression at the start has a comma after it.
fn has_second_value(tokens: &[Token]) -> bool {
    let mut depth = 0;
    tokens[..formula_length(tokens)].iter().any(|token| {
        depth += i32::from(OPENING_BRACKETS.contains(token.kind)) - i32::from(CLOSING_BRACKETS.contains(token.kind));
        depth == 0 && token.kind == Comma
    })
}
