//! Parses the body of a procedure that does not start with `is`, `begin` or a bracket.
//!
//! ```text
//! def f(a):               proc f(a)
//!   print a               print a
//! f(1)                    end
//! ```
//!
//! An indented body needs no `end`, and stops where its indentation does. For any other, the parser tries to read up to
//! an `end` or a `.`, and backtracks if there is none.

use super::Parser;
use crate::Kind::*;
use crate::error::Wanted;

impl Parser<'_> {
    /// `has_sign` tells whether the header ends with `=`, `:=`, `:` or `do`.
    pub fn unopened_body(&mut self, keyword: usize, has_sign: bool) {
        let is_indented = self.on_new_line() && !self.is_flush(self.at, keyword);
        if !is_indented && self.attempt(|parser| parser.body_up_to_terminator(keyword)) {
            return;
        }
        if !is_indented && !has_sign {
            self.expected(Wanted::ProcedureBody);
            self.assume_lost_opener();
            let body = self.body(self.owner(keyword, &[End]));
            return self.close(body);
        }
        self.awaiting(&[Dot], |parser| parser.body(parser.owner(keyword, &[])));
        let next = self.after_semicolons();
        if self.is_terminator(next, keyword) {
            self.take_semicolons();
            // An indented `end` more likely closes something inside the procedure.
            self.out.misaligned += usize::from(self.at(End) && self.on_new_line() && !self.is_flush(self.at, keyword));
            self.closer();
        }
    }

    /// Whether the body that starts here runs to an `end` or a `.`, over lines that are not indented.
    pub fn has_terminator(&mut self, keyword: usize) -> bool {
        let mut is_closed = false;
        self.attempt(|parser| {
            is_closed = !parser.on_new_line() && parser.body_up_to_terminator(keyword);
            false
        });
        is_closed
    }

    fn body_up_to_terminator(&mut self, keyword: usize) -> bool {
        // The terminator can be any number of lines away.
        self.whole_file.note_use();
        let mark = self.mark();
        self.enclosed(self.owner(keyword, &[End, Dot]));
        let is_closed = self.at(Dot) || (!self.failed_since(mark) && self.is_terminator(self.at, keyword));
        if is_closed {
            self.closer();
        }
        is_closed
    }

    /// An `end` further to the left belongs to what encloses the procedure.
    fn is_terminator(&self, token: usize, keyword: usize) -> bool {
        let is_outdented = self.starts_line(token) && self.indent(token) < self.indent(keyword);
        match self.tokens[token].kind {
            Dot => true,
            End => !self.awaits(End) || (!is_outdented && self.tokens[token + 1].kind != EndOfFile),
            _ => false,
        }
    }
}
