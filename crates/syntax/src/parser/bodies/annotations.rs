//! Puts each *annotation*, an assertion in braces or a specification in a comment, into the body that it belongs to.
//! The statements alone decide where a body ends, as if the annotations were not there.
//!
//! ```text
//! while b do { I }          the body's first statement is still to come
//!   x := 1;
//! { P }                     inside, since the next statement is
//!   y := 2
//!   { Q }                   inside, since it is indented
//! { R }                     outside
//! ```

use super::{BodyOwner, Parser};
use crate::Kind::*;

impl Parser<'_> {
    /// The token after the annotation that starts at this one, if one does.
    #[inline]
    fn after_annotation(&self, token: usize) -> Option<usize> {
        match self.tokens[token].kind {
            OpenBrace if self.is_assertion(token) => {
                let after = token + self.braces_at(token)?.length;
                Some(after + usize::from(matches!(self.tokens[after].kind, Implies | Consequence)))
            }
            Marker if self.starts_comment(token) && !self.starts_procedure(token) => Some(self.next_line(token)),
            _ => None,
        }
    }

    /// The token after the annotations that come next, as far as they are `wanted`.
    fn after_annotations(&self, wanted: impl Fn(usize) -> bool) -> usize {
        let mut end = self.at;
        loop {
            let start = self.skip_semicolons(end);
            match self.after_annotation(start) {
                Some(after) if wanted(start) => end = after,
                _ => return end,
            }
        }
    }

    /// The next token that is neither a `;` nor a part of an annotation.
    pub(super) fn next_statement(&self) -> usize {
        self.skip_semicolons(self.after_annotations(|_| true))
    }

    pub fn at_annotation(&self) -> bool {
        self.after_annotation(self.at).is_some()
    }

    /// Takes the annotations that come next, as far as they are `wanted`. Tells whether there was any.
    pub(super) fn annotations(&mut self, wanted: impl Fn(&Self, usize) -> bool) -> bool {
        let (start, end) = (self.at, self.after_annotations(|token| wanted(self, token)));
        while self.after_semicolons() < end && !self.ends_sequence(self.after_semicolons()) {
            self.take_semicolons();
            self.resume();
            self.statement();
        }
        self.at > start
    }

    /// Takes the annotations at the start of a body. Tells whether there was any.
    pub(super) fn leading_annotations(&mut self) -> bool {
        self.at_annotation() && self.annotations(|_, _| true)
    }

    /// Takes the `{ Q }` of `if b then S { Q } else S`, which would otherwise part the `else` from its `if`.
    #[inline(never)]
    pub(super) fn annotations_before_else(&mut self, owner: BodyOwner) {
        let is_then_body = self
            .reachable_branches()
            .last()
            .is_some_and(|it| it.keyword == owner.keyword);
        if !is_then_body {
            return;
        }
        let next = self.next_statement();
        let is_for_outer_branch = self.reachable_branches().len() > 1
            && self.starts_line(next)
            && self.indent(next) < self.line(owner.line).start;
        if matches!(self.tokens[next].kind, Else | ElseIf) && !is_for_outer_branch {
            self.annotations(|_, _| true);
        }
    }
}
