//! The statements that have no body.

use super::Parser;
use crate::syntax::AmbiguityKind;
use crate::syntax::Kind::*;
use crate::syntax::error::Wanted;
use crate::syntax::token::{bracketed_length, is_assignment_operator};

impl Parser<'_> {
    /// `x := e`
    pub(super) fn assignment(&mut self) {
        self.target();
        if !is_assignment_operator(self.rest()) {
            return self.expected(Wanted::Token(Becomes));
        }
        let looks_chained = [0, 1, 2].map(|ahead| self.token(ahead).kind) == [Equals, Name, Equals];
        let second_sign = self.token(2).range;
        let notes = self.out.ambiguities.len();
        self.assignment_operator();
        self.expression();
        if looks_chained && second_sign.end() < self.end() {
            // In `a = b = c = 0` this one note says it all.
            self.out.ambiguities.truncate(notes);
            self.note(AmbiguityKind::Assignments, second_sign);
        }
    }

    /// `:=`, or the two tokens of `<-`
    fn assignment_operator(&mut self) {
        self.out.assigns_with_arrow |= self.at(Less) || self.at(Arrow);
        if self.at(Less) {
            self.bump_as(Arrow);
            self.bump_as(Glued);
        } else {
            self.bump();
        }
    }

    /// `goto 3`, `break`, `continue`, `return`
    pub(super) fn jump(&mut self) {
        let keyword = self.kind();
        self.bump();
        if keyword == Goto {
            self.label_on_line();
        } else if keyword == Return && !self.at_statement_end() {
            self.returned_value();
        }
    }

    /// `assert b`, `assume b`
    pub(super) fn check(&mut self) {
        self.bump();
        self.expression();
    }

    /// `read x, A[i]`, `read(x)`
    pub(super) fn input(&mut self) {
        self.bump();
        let opener = self.at;
        let is_parenthesized = self.eat(OpenParen);
        self.comma_separated(|parser| {
            if parser.at(OpenParen) || parser.at_statement_below() {
                parser.expected(Wanted::Variable);
            } else {
                parser.target();
            }
        });
        if is_parenthesized {
            self.close_bracket(opener, CloseParen);
        }
    }

    /// `print "text", e`, `print(e)`, `print()`
    pub(super) fn output(&mut self) {
        self.bump();
        // In `print (a + b) * 2` the parentheses belong to the expression.
        let has_own_parentheses = self.at(OpenParen)
            && self.attempt(|parser| {
                let opener = parser.at;
                parser.bump();
                if !parser.at(CloseParen) {
                    parser.comma_separated(Self::printed);
                }
                parser.close_bracket(opener, CloseParen);
                parser.on_new_line() || !parser.kind().is_binary_operator()
            });
        if !has_own_parentheses {
            self.comma_separated(Self::printed);
        }
    }

    /// `"text"`, `e`
    fn printed(&mut self) {
        if self.at_statement_below() && !matches!(self.previous().kind, Comma | OpenParen) {
            self.expected(Wanted::Expression);
        } else if !self.eat(Text) {
            self.expression();
        }
    }

    /// `var x, y`, `int x = 1`, `var int x`
    pub(super) fn declaration(&mut self) {
        self.eat(Var);
        self.eat(Type);
        self.comma_separated(Self::declarator);
    }

    /// `x : int := e`, `A[10]`, `A[]`
    fn declarator(&mut self) {
        let mark = self.mark();
        if !self.at(Name) || (self.at_statement_below() && self.previous().kind != Comma) {
            return self.expected(Wanted::Name);
        }
        let is_array = self.followed_by(OpenBracket);
        if is_array && bracketed_length(&self.rest()[1..]) == Some(2) {
            self.bump_as(ArrayName);
            self.bump_many(2);
        } else {
            self.target();
        }
        self.type_annotation();
        if !is_array && !self.on_new_line() && is_assignment_operator(self.rest()) {
            self.assignment_operator();
            self.expression();
        }
        self.finish(mark, Declarator);
    }

    /// `: int`, or nothing
    pub(super) fn type_annotation(&mut self) {
        if self.eat(Colon) && !self.eat(Type) {
            self.expected(Wanted::Type);
        }
    }

    fn comma_separated(&mut self, rule: impl Fn(&mut Self)) {
        rule(self);
        while self.eat(Comma) {
            rule(self);
        }
    }

    fn at_statement_below(&self) -> bool {
        self.on_new_line() && self.at_clear_statement()
    }
}
