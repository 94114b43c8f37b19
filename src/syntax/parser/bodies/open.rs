//! An open body has no closer. It holds its first statement, and the lines that are indented deeper than its header.

use super::{BodyOwner, Parser};
use crate::syntax::Kind::*;
use crate::syntax::error::Wanted;
use crate::syntax::kind::{JUMPS, SEQUENCE_ENDS};
use crate::syntax::layout::{Line, OpenBody, Verdict};
use crate::syntax::{Ambiguity, AmbiguityKind, Doubt};

impl Parser<'_> {
    pub(super) fn open_body(&mut self, owner: BodyOwner) {
        if self.at(EndOfFile) || self.starts_procedure(self.at) {
            self.expected(Wanted::Statement);
            return self.finish(self.mark(), Gap);
        }
        let header = self.line(owner.line);
        let layout = OpenBody {
            header,
            opener: self.line(self.previous().line),
            below: self.line(self.previous().line + 1),
            starts_below: self.on_new_line(),
            sibling_column: self.sibling_column(header),
        };
        self.in_sequence(Some(layout.depth()), |parser| parser.open_statements(owner, &layout));
    }

    /// Only a header with a prefix needs a sibling to show how deep it is.
    fn sibling_column(&self, header: Line) -> Option<u32> {
        if header.has_prefix() { self.whole_file.recall(self.bodies.enclosing.sibling_column) } else { None }
    }

    fn open_statements(&mut self, owner: BodyOwner, layout: &OpenBody) {
        let opener = self.at - 1;
        let first = self.kind();
        let is_empty = first == Semicolon || SEQUENCE_ENDS.contains(first);
        if !is_empty {
            self.statement();
            if self.just_finished(Group) || (first == Goto && !layout.starts_below) {
                return;
            }
        }
        // What follows a jump cannot be meant for the same body, and `else if` is one word to most readers.
        let may_go_on = !is_empty && !JUMPS.contains(first) && !(self.tokens[opener].kind == Else && first == If);
        let lacks_indentation = may_go_on && layout.starts_below && !layout.holds(layout.below).is_inside;
        let mut is_second = true;
        let mut has_note = false;
        loop {
            let next = self.after_semicolons();
            if SEQUENCE_ENDS.contains(self.tokens[next].kind) || self.starts_procedure(next) {
                return;
            }
            let is_separated = next > self.at;
            let is_on_header_line = self.tokens[next].line == self.tokens[opener].line;
            let number = self.line_number(next);
            let line = self.line(if number == owner.line { self.tokens[next].line } else { number });
            let Verdict { is_inside, mut doubt } =
                if is_on_header_line { Verdict::OUTSIDE } else { layout.holds(line) };
            // Courses differ on whether a body holds a second statement at all.
            if is_second {
                if !layout.starts_below && !is_empty && (is_inside || (is_on_header_line && is_separated)) {
                    doubt = Some(Doubt::StartsOnHeaderLine);
                } else if owner.is_bare && is_inside {
                    doubt = Some(Doubt::NoBraces);
                } else if lacks_indentation && layout.is_level_with(line) {
                    doubt = Some(Doubt::NotIndented);
                }
            }
            if !has_note && let Some(doubt) = doubt {
                self.note_body(AmbiguityKind::Body { is_inside, doubt }, next, opener);
                has_note = true;
            }
            if !is_inside {
                return;
            }
            if is_separated {
                self.take_semicolons();
                self.resume();
            } else {
                self.require_separator();
            }
            self.statement();
            is_second = false;
        }
    }

    /// Whether the label before the current token is the last thing in an open body.
    pub fn label_ends_body(&self) -> bool {
        let label_start = self.line(self.previous().line).start;
        self.bodies.enclosing.open_depth.is_some_and(|depth| self.indent(self.at) <= depth && depth < label_start)
    }

    pub(super) fn note_body(&mut self, kind: AmbiguityKind, token: usize, cause: usize) {
        if !self.recovery.is_muted() {
            let cause = self.tokens[cause].range;
            self.out.ambiguities.push(Ambiguity { kind, range: self.tokens[token].range, cause });
        }
    }
}
