//! Parses labels. One can stand before a statement, as in `again: S` or `3. S`, or after a statement or a test in
//! brackets, as in the textbook's `[x := 1]^3`. The `^3` is a *tag*, and can also be written `^{3}`, `³`, `3` or `[3]`.

use super::Parser;
use crate::Kind::*;
use crate::error::{Problem, Wanted};
use crate::formulas::{self, Reading};
use crate::kind::SPECIFICATION_WORDS;
use crate::token::{is_label, parenthesized_length};
use crate::{AmbiguityKind, Label};

impl Parser<'_> {
    /// `name: S`, `3. S`, `name:`
    #[inline(never)]
    pub(super) fn labelled(&mut self) {
        let mark = self.mark();
        self.note_contract_as_label();
        self.label_name();
        self.bump();
        let is_empty =
            self.at(Semicolon) || self.ends_sequence(self.at) || self.starts_procedure(self.at) || self.at_annotation();
        if !is_empty && !self.label_ends_body() {
            self.statement();
        }
        self.finish(mark, Labelled);
    }

    /// Notes a `post:` that nothing jumps to, before a statement that could be a condition.
    fn note_contract_as_label(&mut self) {
        if !SPECIFICATION_WORDS.contains(self.word()) {
            return;
        }
        let rest = &self.rest()[2..];
        let may_be_formula = match formulas::reading(rest) {
            Reading::Equation => self.word() != Variant,
            Reading::Call(name) => parenthesized_length(&rest[name + 1..]) > Some(2),
            Reading::Statement | Reading::Formula => false,
        };
        if may_be_formula && !self.is_repeated(self.spelling(self.at)) {
            self.note(AmbiguityKind::ContractAsLabel, self.token(1).range);
        }
    }

    /// `[S]^3`
    pub(super) fn bracketed(&mut self) {
        let mark = self.mark();
        self.bump();
        if matches!(self.kind(), CloseBracket | EndOfFile) || self.starts_procedure(self.at) {
            self.expected(Wanted::Statement);
        } else {
            self.awaiting(&[CloseBracket], Self::statement);
        }
        if self.token(1).kind == CloseBracket {
            self.eat(Semicolon);
        }
        self.close_bracket(mark.token, CloseBracket);
        self.tag();
        self.finish(mark, Bracketed);
    }

    /// What follows the `]`, if anything does: `^3`, `^{3}`, `³`, `3` or `[3]`, and a call's second label.
    pub fn tag(&mut self) {
        let mark = self.mark();
        if self.continues_with(Number) && !is_label(self.rest()) && self.previous().kind == CloseBracket {
            self.label_name();
        } else if self.continues_with(OpenBracket) && self.token(1).kind == Number && self.token(2).kind == CloseBracket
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

    /// The `3` or `{3}` after `^`
    fn script(&mut self) {
        let opener = self.at;
        let is_braced = self.eat_on_line(OpenBrace);
        self.label_on_line();
        if is_braced {
            self.close_bracket(opener, CloseBrace);
        }
    }

    pub(super) fn label_on_line(&mut self) {
        if self.continues_with(Number) || self.continues_with(Name) {
            self.label_name();
        } else {
            self.expected(Wanted::Label);
        }
    }

    /// `name`, `3`, `³`
    pub(super) fn label_name(&mut self) {
        if self.kind() != Name && matches!(Label::new(self.spelling(self.at)), Label::Name(_)) {
            self.error(Problem::LargeLabel, self.token(0).range);
        }
        self.bump_as(LabelName);
    }
}
