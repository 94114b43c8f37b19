//! Parses the body of a function that is defined by an expression.
//!
//! ```text
//! fun fact(n) = n <= 0 ? 1 : n * fact(n - 1)        function twice(n: int): int { 2 * n }
//! ```
//!
//! A statement can follow that `=` too, and `fun f(n) = g(n)` or `fun f(n) = x = n` could be either. Such a body is an
//! expression only if nothing else is in it, and the file shows that the function has a value.

use super::Parser;
use crate::Kind::*;
use crate::formulas::{self, Reading};
use crate::token::parenthesized_length;

impl Parser<'_> {
    /// Whether an expression is here, after the `=` of the procedure that starts at `keyword`.
    pub(super) fn at_definition(&mut self, keyword: usize) -> bool {
        let rest = self.rest();
        let reading = formulas::reading(rest);
        if reading == Reading::Statement || self.is_flush(self.at, keyword) {
            return false;
        } else if reading == Reading::Formula {
            return true;
        }
        let length = formulas::formula_length(rest);
        let (formula, next) = (&rest[..length], self.skip_semicolons(self.at + length));
        let is_all = self.is_flush(next, keyword) && self.tokens[next].kind != End && rest[length - 1].kind != Dot;
        if !self.is_function(keyword) || !(is_all || self.tokens[next].word == Variant) {
            return false;
        }
        let header = &self.tokens[keyword + 2..];
        let parameters = &header[..parenthesized_length(header).unwrap_or(0)];
        let compares_parameter = formulas::compares_parameter(self.text, parameters, formula);
        let is_used = self.is_used_as_value(self.spelling(keyword + 1));
        let has_value = match reading {
            Reading::Equation => {
                compares_parameter || formulas::has_logic(formula) || (is_used && self.has_clear_assignment())
            }
            _ => is_used,
        };
        has_value && !self.has_terminator(keyword)
    }

    /// Whether the procedure starts with a word like `fun` or `int`, and does not name its results.
    fn is_function(&self, keyword: usize) -> bool {
        let word = self.tokens[keyword];
        let is_typed = word.word == Type && !self.spelling(keyword).eq_ignore_ascii_case("void");
        let names_results = self.tokens[keyword..self.at]
            .windows(2)
            .any(|it| it[0].word == Returns && it[1].kind == OpenParen);
        (is_typed || (word.kind, word.word) == (Name, Proc)) && !names_results
    }

    /// Whether the braces here hold the expression of `function f(n) { e }`.
    pub(super) fn at_braced_definition(&self, keyword: usize) -> bool {
        let is_formula = |it: formulas::Braces| {
            it.reading == Reading::Formula && it.depth == 1 && self.token(it.length - 1).kind == CloseBrace
        };
        self.tokens[keyword].word == Proc
            && self.is_function(keyword)
            && self.braces_at(self.at).is_some_and(is_formula)
            && !self.at_assertion_in_body(keyword)
    }

    /// `e`, `{ e }`, and any contracts after it
    pub(super) fn definition(&mut self, keyword: usize) {
        let mark = self.mark();
        if self.at(OpenBrace) {
            self.braced_formula();
        } else {
            self.formula(None);
            if !self.at_statement_end() && !self.at(Dot) && !self.at_contract() {
                self.unexpected();
                self.skip_statement();
            }
        }
        self.finish(
            mark,
            if self.failed_since(mark) {
                Unreadable
            } else {
                Definition
            },
        );
        self.finish(mark, Body);
        while self.at_contract() && !self.is_flush(self.at, keyword) {
            self.part_of_header(Check, Self::check);
        }
        self.eat_on_line(Dot);
    }
}
