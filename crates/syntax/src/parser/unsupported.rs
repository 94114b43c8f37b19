//! Skips `try S catch S` and `S par S`, which some courses have and while-lsp does not support.
//!
//! The keyword gets one error. The bodies are parsed with their errors muted, only to find where they end, and the
//! construct becomes one `Unreadable` node. In `S par S` that node starts at `par`, since the left side has been
//! parsed already.

use super::Parser;
use crate::Kind::*;
use crate::error::{Construct, Problem};
use crate::token::{is_assigned, parenthesized_length};

impl Parser<'_> {
    /// Whether a word such as `par` or `catch`, which stands between two statements, is here.
    pub fn at_unsupported_infix(&self) -> bool {
        self.word() == Par || (self.recovery.is_muted() && matches!(self.word(), Catch | Finally | With))
    }

    pub fn at_unsupported_statement(&self) -> bool {
        matches!(self.word(), Try | Par) && !is_assigned(self.rest()) && !self.at_call()
    }

    /// Whether a word such as `try` is the name of a procedure here.
    fn at_call(&self) -> bool {
        let Some(length) = parenthesized_length(&self.rest()[1..]) else {
            return false;
        };
        length == 2 || self.calls_own_procedure(self.at)
    }

    pub fn unsupported_statement(&mut self) {
        let (mark, is_try) = (self.mark(), self.word() == Try);
        let construct = if is_try { Construct::Try } else { Construct::Parallel };
        self.independent_error(Problem::Unsupported(construct), self.token(0).range);
        self.bump_as(Foreign);
        self.muted(|parser| {
            if is_try {
                parser.try_and_catch(mark.token)
            } else {
                parser.parallel(mark.token)
            }
        });
        self.finish(mark, Unreadable);
    }

    /// Parses a body, and takes its closer if it has one. A missing closer is not worth a second error.
    fn foreign_body(&mut self, keyword: usize) {
        let loops = self.out.convention.loops;
        let runs_to_closer = loops.own && !self.on_new_line() && !self.at(OpenBrace);
        let closers = if runs_to_closer || self.is_flush(self.at, keyword) {
            loops.kinds(&[EndWhile, End])
        } else {
            &[]
        };
        let body = self.body(self.owner(keyword, closers));
        if runs_to_closer && !body.needs_closer {
            return;
        }
        self.attempt(|parser| {
            parser.take_semicolons();
            let is_own = !parser.at_awaited() || parser.indent(parser.at) == parser.indent(keyword);
            let closes = matches!(parser.word(), End | EndWhile | EndTry);
            parser.closer();
            if parser.word() == Try && !parser.on_new_line() {
                parser.bump();
            }
            closes && is_own
        });
    }

    /// `try S catch S`
    fn try_and_catch(&mut self, keyword: usize) {
        if !self.all_tokens()[self.at..]
            .iter()
            .take(10_000)
            .any(|token| token.word == Catch)
        {
            return self.foreign_body(keyword);
        }
        self.sequence(false, |parser| parser.word() == Catch);
        if self.word() != Catch {
            return;
        }
        let anchor = self.at;
        self.bump_as(Foreign);
        if self.token(2).kind == CloseParen {
            self.bump_many(parenthesized_length(self.rest()).unwrap_or(0));
        }
        self.foreign_body(anchor);
    }

    /// `S par S`, whose left side has been read already, and `par { S } { S }`
    fn parallel(&mut self, keyword: usize) {
        self.put_structure_in_doubt();
        self.foreign_body(keyword);
        while self.continues_with(OpenBrace) || matches!(self.word(), With | Par | And | Or) {
            if !self.at(OpenBrace) {
                self.bump_as(Foreign);
            }
            self.foreign_body(keyword);
        }
    }
}
