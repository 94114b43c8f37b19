//! Parses calls, such as `f(a)` and `call p(val a, res r)`: the name, and then the arguments, each of
//! which is an expression and may be marked `val` or `res`.

use super::Parser;
use crate::Kind::*;
use crate::error::Wanted;
use crate::kind::{ATOMS, SEQUENCE_ENDS, SIGNS};
use crate::token::{bracketed_length, parenthesized_length};

impl Parser<'_> {
    /// Whether `word(…)` is a whole statement here, with arguments that a procedure could have.
    pub(super) fn at_plain_call(&self) -> bool {
        let rest = self.rest();
        let Some(length) = parenthesized_length(&rest[1..]).filter(|_| self.followed_by(OpenParen)) else {
            return false;
        };
        let (close, next) = (rest[length], rest[1 + length]);
        let ends_there = next.line != close.line
            || matches!(next.kind, Semicolon | Dot | While)
            || SEQUENCE_ENDS.contains(next.kind)
            || self.is_assertion(self.at + 1 + length);
        ends_there && rest[1..length].iter().all(|token| token.kind != Text)
    }

    /// `f(a)`, `call f(a, r)`, `call f`
    pub(super) fn call(&mut self) {
        self.eat(Call);
        if !self.at(Name) {
            return self.expected(Wanted::Callee);
        }
        self.bump_as(ProcedureName);
        if self.continues_with(OpenParen) {
            self.arguments(Self::expression);
        } else if self.continues_with(Name) || self.continues_with(Number) {
            self.missing_parenthesis();
        }
    }

    /// `(a, b)`, `(val a, res r)`, `(a; r)`
    pub(super) fn arguments(&mut self, argument: fn(&mut Self)) {
        let opener = self.at;
        let takes_text = self.lexed.spellings.is_external(self.spelling(opener - 1));
        self.bump();
        if self.at_results() {
            self.bump();
        }
        while !self.at(CloseParen) || self.previous().kind == Comma {
            if self.at_parameter_mode(opener) {
                self.bump_as(self.word());
            }
            if !(takes_text && self.eat(Text)) {
                argument(self);
            }
            if !self.at(Comma) && !self.at_results() {
                break;
            }
            self.bump();
        }
        self.close_bracket(opener, CloseParen);
    }

    /// `; r)`. Without its `)`, a `;` more likely ends the statement than starts the results.
    fn at_results(&self) -> bool {
        let after_names = || {
            self.rest()
                .iter()
                .skip(1)
                .find(|token| !matches!(token.kind, Name | Comma))
        };
        self.at(Semicolon) && after_names().is_some_and(|token| token.kind == CloseParen)
    }

    /// Whether the `val` or `res` here marks an argument. A variable can have either name too.
    fn at_parameter_mode(&self, opener: usize) -> bool {
        let is_plain_mode = |token: usize| {
            matches!(self.tokens[token].word, Val | Res)
                && ATOMS
                    .with(&[Not, Read, OpenParen])
                    .contains(self.tokens[token + 1].kind)
        };
        if !matches!(self.word(), Val | Res) {
            return false;
        }
        // In `f(val -1, res y)` the other mark shows that this is no subtraction.
        let mut arguments = opener..opener + bracketed_length(&self.tokens[opener..]).unwrap_or(0);
        let sign = self.token(1);
        let has_sign = SIGNS.contains(sign.kind) && sign.touches(self.token(2)) && !self.token(0).touches(sign);
        is_plain_mode(self.at) || (has_sign && arguments.any(is_plain_mode))
    }
}
