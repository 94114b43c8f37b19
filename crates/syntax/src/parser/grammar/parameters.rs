//! Parses the parameters of a procedure.
//!
//! ```text
//! (a, b)        (val a, res r)        (a; r)        (int a, int &b)        (var a, b: int; n: int)
//! ```
//!
//! The parameters after a `;` are results. But in a list that can only be Pascal's, such as one with `var a`, a `;`
//! only separates parameters.

use super::Parser;
use crate::AmbiguityKind;
use crate::Kind::{self, *};
use crate::error::{Construct, Problem, Wanted};
use crate::token::parenthesized_length;

impl Parser<'_> {
    /// A typed header can have `(void)`.
    pub(super) fn parameters(&mut self, kind: Kind, is_typed: bool) {
        let mark = self.mark();
        let is_like_pascal = self.at_parameters_like_pascal();
        self.bump();
        let (mut after_name, mut shares_mark) = (false, false);
        loop {
            let next = self.token(1);
            let taken = match self.word() {
                _ if !after_name && self.marks_reference(self.at) => Reference,
                word @ (Val | Res | Type) if next.is_word => word,
                Type if matches!(next.kind, Star | Ampersand) => Type,
                Type if is_typed && self.previous().kind == OpenParen && next.kind == CloseParen => Type,
                Star if !after_name => Star,
                Val if next.kind == Semicolon => Val,
                Semicolon => Semicolon,
                Comma if after_name => Comma,
                _ if self.token(0).is_word && !after_name => Name,
                _ => break,
            };
            if taken == Name && shares_mark && self.previous().kind == Comma && !self.has_type_after_names() {
                self.note(AmbiguityKind::SharedReference, self.token(0).range);
            }
            match taken {
                Reference => shares_mark = self.at(Var),
                Val | Res | Type | Semicolon => shares_mark = false,
                _ => {}
            }
            self.bump_as(if taken == Semicolon && is_like_pascal {
                Comma
            } else {
                taken
            });
            if taken == Name && self.at(Colon) {
                shares_mark = false;
            }
            if taken == Name && (self.type_annotation() || self.at(OpenBracket)) {
                self.error(Problem::Unsupported(Construct::ArrayValues), self.previous().range);
            }
            after_name = taken == Name;
        }
        if self.previous().kind == Comma {
            self.expected(Wanted::Parameter);
        }
        self.close_bracket(mark.token, CloseParen);
        self.finish(mark, kind);
    }

    /// `(var a; b)`, `(a: int; b: int): int` with its result type, or `(a: int; b: int; c: int)` with several `;`
    fn at_parameters_like_pascal(&self) -> bool {
        let list = self.at..self.at + parenthesized_length(self.rest()).unwrap_or(0);
        let count = |kind| self.tokens[list.clone()].iter().filter(|it| it.kind == kind).count();
        let has_result_type = matches!(self.tokens[list.end..], [colon, name, ..] if colon.kind == Colon && name.word == Type && name.line == colon.line);
        list.clone().any(|it| self.marks_reference(it))
            || (count(Colon) > 0 && (has_result_type || count(Semicolon) > 1))
    }

    fn marks_reference(&self, token: usize) -> bool {
        let is_word = ["ref", "inout"]
            .iter()
            .any(|it| it.eq_ignore_ascii_case(self.spelling(token)));
        (is_word || matches!(self.tokens[token].kind, Var | Ampersand)) && self.tokens[token + 1].is_word
    }

    /// `b, c: int`
    fn has_type_after_names(&self) -> bool {
        self.rest()
            .iter()
            .find(|it| !it.is_word && it.kind != Comma)
            .is_some_and(|it| it.kind == Colon)
    }
}
