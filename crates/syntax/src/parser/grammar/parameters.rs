//! Parses the parameters of a procedure.
//!
//! ```text
//! (a, b)        (val a, res r)        (a; r)        (int a, int &b)        (var a, b: int; n: int)
//! ```
//!
//! The parameters after a `;` are results. But in a list that has a reference parameter, such as `var a`, a `;` only
//! separates parameters, as in Pascal.

use super::Parser;
use crate::AmbiguityKind;
use crate::Kind::{self, *};
use crate::error::{Construct, Problem, Wanted};
use crate::token::parenthesized_length;

impl Parser<'_> {
    /// A typed header can have `(void)`.
    pub(super) fn parameters(&mut self, kind: Kind, is_typed: bool) {
        let mark = self.mark();
        let has_reference =
            (self.at..self.at + parenthesized_length(self.rest()).unwrap_or(0)).any(|it| self.marks_reference(it));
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
            self.bump_as(if taken == Semicolon && has_reference {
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
