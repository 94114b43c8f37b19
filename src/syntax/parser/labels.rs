//! Labels before a statement, and around a statement or a test.

use super::Parser;
use crate::syntax::Kind::*;
use crate::syntax::token::is_label;
use crate::syntax::{Label, SyntaxError};

impl Parser<'_> {
    /// `name: S` or `3. S`. The statement may be empty.
    pub(super) fn labelled(&mut self) {
        let mark = self.mark();
        self.label_name();
        self.bump();
        let (own, next) = (self.line(self.previous().line), self.line(self.token(0).line));
        let ends_open_body = self.place.open_depth.is_some_and(|depth| next.column <= depth && depth < own.start);
        if !self.at(Semicolon) && !self.at_list_end() && !self.at_procedure() && !ends_open_body {
            self.statement();
        }
        self.finish(mark, Labelled);
    }

    /// `[S]^3`.
    pub(super) fn bracketed(&mut self) {
        let mark = self.mark();
        self.bump();
        if matches!(self.kind(), CloseBracket | EndOfFile) || self.at_procedure() {
            self.expected("a statement");
        } else {
            self.awaiting(&[CloseBracket], Self::statement);
        }
        if self.at(Semicolon) && self.token(1).kind == CloseBracket {
            self.bump();
        }
        self.close_bracket(mark.token, CloseBracket);
        self.tag();
        self.finish(mark, Bracketed);
    }

    /// What follows the `]`, if anything does: `^3`, `^{3}`, `³`, `3` or `[3]`, and a call's second label.
    pub(super) fn tag(&mut self) {
        let mark = self.mark();
        if self.continues_with(Number) && !is_label(self.rest()) && self.previous().kind == CloseBracket {
            self.label_name();
        } else if self.continues_with(OpenBracket) && (self.token(1).kind, self.token(2).kind) == (Number, CloseBracket)
        {
            self.bump();
            self.label_name();
            self.bump();
        }
        while !self.on_new_line() {
            let text = self.spelling(self.at);
            let is_lowered = self.at(Name) && text.starts_with('_') && text[1..].bytes().all(|b| b.is_ascii_digit());
            if self.at(Caret) || (is_lowered && text == "_") {
                self.bump_as(Caret);
                self.script();
            } else if self.at(Script) || is_lowered {
                self.label_name();
            } else {
                break;
            }
        }
        if self.at > mark.token {
            self.finish(mark, Tag);
        }
    }

    fn script(&mut self) {
        let opener = self.at;
        let braced = self.continues_with(OpenBrace) && self.eat(OpenBrace);
        if self.continues_with(Number) || self.continues_with(Name) {
            self.label_name();
        } else {
            self.expected("a label");
        }
        if braced {
            self.close_bracket(opener, CloseBrace);
        }
    }

    pub(super) fn label_name(&mut self) {
        if self.kind() != Name && matches!(Label::new(self.spelling(self.at)), Label::Name(_)) {
            self.error(SyntaxError::at(self.token(0).range, "this number is too large for a label"));
        }
        self.bump_as(LabelName);
    }
}
