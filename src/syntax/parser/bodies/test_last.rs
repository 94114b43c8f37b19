//! Tells the `while` that ends `do S while b` from one that starts a loop inside `S`.

use super::Parser;
use crate::syntax::Kind::*;
use crate::syntax::kind::{BODY_CLOSERS, KindSet};
use crate::syntax::token::{LOOKAHEAD, parenthesized_length};

const AFTER_TEST: KindSet = BODY_CLOSERS.with(&[Semicolon, Else, ElseIf, Until, EndOfFile]);

impl Parser<'_> {
    pub(super) fn is_test_of_do(&self, keyword: usize, do_keyword: usize) -> bool {
        let is_after_only_group = self.out.shapes.last().is_some_and(|last| {
            last.kind == Group && last.first_token as usize == do_keyword + 1 && last.end_token as usize == keyword
        });
        // A comment before the `while` does not indent it.
        let [own_line, do_line] = [keyword, do_keyword].map(|token| self.line(self.tokens[token].line));
        let is_indented =
            self.starts_line(keyword) && !self.is_flush(keyword, do_keyword) && own_line.start > do_line.column;
        (is_after_only_group && self.tokens[keyword - 1].kind == CloseBrace)
            || (!is_indented && !self.has_body(keyword))
    }

    /// Whether the `do` here starts a loop of its own. Otherwise the header before it has a mistake.
    pub fn at_do_while(&self) -> bool {
        self.is_do_while(self.at)
    }

    pub fn is_do_while(&self, keyword: usize) -> bool {
        if self.tokens[keyword + 1].kind == OpenBrace && !self.out.reading.loops.any() {
            return true;
        }
        // An `until` goes with this `do` only if no other loop waits for it.
        let mut repeats = self.bodies.awaited.iter().filter(|&&kind| kind == Until).count();
        for token in (keyword..self.all_tokens().len()).take(10_000) {
            match self.tokens[token].kind {
                While if !self.has_body(token) => return true,
                Until if repeats == 0 => return true,
                Until => repeats -= 1,
                Repeat if !self.has_count(token) => repeats += 1,
                _ => {}
            }
        }
        false
    }

    /// Whether something that can only be a body follows the test after this `while`.
    fn has_body(&self, keyword: usize) -> bool {
        let test = &self.tokens[keyword + 1..];
        if let Some(length) = parenthesized_length(test) {
            let (next, is_on_line) = (test[length], test[length].line == test[length - 1].line);
            if is_on_line
                && (next.kind == Name
                    || (next.is_word && !AFTER_TEST.contains(next.kind) && !next.kind.is_binary_operator()))
            {
                return true;
            }
        }
        for (index, token) in test.iter().enumerate().take(LOOKAHEAD) {
            let is_last = self.starts_line(keyword + 1 + index)
                && index > 0
                && !test[index - 1].kind.is_binary_operator()
                && !token.kind.is_binary_operator();
            if token.kind == OpenBrace || (matches!(token.kind, Do | Colon) && !is_last) {
                return true;
            }
            if is_last || AFTER_TEST.contains(token.kind) {
                break;
            }
        }
        false
    }
}
