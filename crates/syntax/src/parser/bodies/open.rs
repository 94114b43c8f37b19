//! Parses an *open* body, one that has no closing word such as `od`. It holds its first statement, and the following
//! lines that are indented deeper than its header. This is the off-side rule (Landin, "The Next 700 Programming
//! Languages").
//!
//! ```text
//! while x > 0 do
//!   y := y * x;        inside
//!   x := x - 1         inside
//! print y              outside
//! ```
//!
//! For each statement after the first, `BodyLayout::holds` compares the columns of its line with the header's. Most of
//! the rest deals with a *prefix*, a label or a comment before a statement, which hides how deep that is (see
//! `layout`). Where another course would end the body elsewhere, as in `while b do S1; S2`, an [`Ambiguity`] is
//! recorded.

use super::{BodyOwner, Parser};
use crate::Kind::*;
use crate::error::Wanted;
use crate::kind::JUMPS;
use crate::layout::Line;
use crate::token::{LOOKAHEAD, is_label};
use crate::{Ambiguity, AmbiguityKind, BodyAmbiguity};

impl Parser<'_> {
    #[inline(never)]
    pub(super) fn open_body(&mut self, owner: BodyOwner) {
        if self.at(EndOfFile) || self.starts_procedure(self.at) {
            self.expected(Wanted::Statement);
            return self.finish(self.mark(), Gap);
        }
        let header = self.line(owner.line);
        let opener = self.at - 1;
        if self.is_only_assertions(owner) {
            self.annotations(|parser, token| !parser.is_flush(token, owner.keyword));
            return;
        } else if self.leading_annotations() {
            self.take_semicolons();
        }
        let starts_below = self.token(0).line != self.tokens[opener].line;
        let layout = BodyLayout {
            header,
            opener: self.line(self.tokens[opener].line),
            below: self.line(self.token(0).line + u32::from(!starts_below)),
            starts_below,
            sibling_column: self.sibling_column(header),
        };
        self.in_sequence(Some(layout.depth()), |parser| {
            parser.open_statements(owner, &layout, opener)
        });
    }

    /// Whether assertions are indented under the header, and the next statement is not.
    fn is_only_assertions(&self, owner: BodyOwner) -> bool {
        if !self.on_new_line() || self.is_flush(self.at, owner.keyword) || !self.at_assertion() {
            return false;
        }
        let next = self.next_statement();
        let is_group = matches!(self.tokens[next].kind, Begin | OpenParen | OpenBrace);
        !is_group && self.indent(next) <= self.indent(owner.keyword)
    }

    /// A prefix hides how deep the header is. An earlier statement of the same sequence then shows it.
    fn sibling_column(&self, header: Line) -> Option<u32> {
        if header.has_prefix() {
            self.whole_file.recall(self.bodies.enclosing.sibling_column)
        } else {
            None
        }
    }

    fn open_statements(&mut self, owner: BodyOwner, layout: &BodyLayout, opener: usize) {
        let first = self.kind();
        let is_empty = first == Semicolon || self.ends_sequence(self.at);
        let returns_value = first == Return && self.token(1).kind != Semicolon;
        if !is_empty {
            self.statement();
            if self.just_finished(Group) {
                return self.note_line_under_group(owner, layout, opener);
            } else if first == Goto && !layout.starts_below && !self.at_numbered_else(owner, layout) {
                return;
            }
        }
        // No note is needed after a jump, since the rest would be dead code, or after `else if`, which reads as one
        // word.
        let is_else_if = self.tokens[opener].kind == Else && first == If;
        let may_go_on = !is_empty && !JUMPS.contains(first) && !is_else_if;
        let lacks_indentation = may_go_on && layout.starts_below && !layout.holds(layout.below).is_inside;
        let mut is_second = true;
        let mut has_note = false;
        loop {
            let next = self.next_statement();
            if self.ends_sequence(next) || self.starts_procedure(next) {
                return self.indented_annotations(layout, opener);
            }
            if self.at_numbered_else(owner, layout) {
                self.take_semicolons();
                return self.statement();
            }
            let is_separated = next > self.at;
            let is_on_header_line = self.tokens[next].line == self.tokens[opener].line;
            let number = self.line_number(next);
            let line = self.line(if number == owner.line {
                self.tokens[next].line
            } else {
                number
            });
            let mut membership = if is_on_header_line {
                Membership::OUTSIDE
            } else {
                layout.holds(line)
            };
            if membership.is_inside {
                membership = self
                    .membership_by_header_line(owner, layout, line)
                    .unwrap_or(membership);
            } else {
                membership = self.membership_by_neighbours(owner, layout, next).unwrap_or(membership);
            }
            let Membership { is_inside, mut reason } = membership;
            // Courses differ on whether a body holds a second statement at all.
            if is_second {
                if !layout.starts_below
                    && !is_empty
                    && (is_inside || (is_on_header_line && is_separated && !returns_value))
                {
                    reason = Some(BodyAmbiguity::StartsOnHeaderLine);
                } else if owner.is_bare && is_inside {
                    reason = Some(BodyAmbiguity::NoBraces);
                } else if lacks_indentation && layout.is_level_with(line) {
                    reason = Some(BodyAmbiguity::NotIndented);
                }
            }
            if !has_note && let Some(reason) = reason {
                self.note_body(AmbiguityKind::Body { is_inside, reason }, next, opener);
                has_note = true;
            }
            if !is_inside {
                return self.indented_annotations(layout, opener);
            }
            self.annotations(|_, _| true);
            if self.at(Semicolon) {
                self.take_semicolons();
                self.resume();
            } else {
                self.require_separator();
            }
            self.statement();
            is_second = false;
        }
    }

    /// Takes the annotations after a body's last statement that stand on lines of the body.
    fn indented_annotations(&mut self, layout: &BodyLayout, opener: usize) {
        self.annotations(|parser, token| {
            let line = parser.line_number(token);
            line > parser.tokens[opener].line && parser.line(line).start > layout.depth()
        });
    }

    /// A header in the middle of a line is deeper than that line's indentation. So a line can be indented, and still
    /// be outside the body:
    ///
    /// ```text
    /// { if a then x := 1 else x := 2;        while b do if a then x := 1;
    ///   i := i + 1 }                                    i := i + 1
    /// ```
    fn membership_by_header_line(&self, owner: BodyOwner, layout: &BodyLayout, line: Line) -> Option<Membership> {
        let is_on_header_line = |token: &usize| self.tokens[*token].line == owner.line;
        let is_level_with_body = layout.starts_below && line.column >= layout.below.column;
        // Under `again: while b do`, the body can be indented against the label.
        let is_under_prefix = line.column <= layout.header.column;
        if is_level_with_body
            || is_under_prefix
            || self.starts_line(owner.keyword)
            || !is_on_header_line(&owner.keyword)
        {
            return None;
        }
        if let Some(first) = self.bodies.enclosing.first_in_closed.filter(is_on_header_line)
            && line.column <= self.column(first)
        {
            let is_ambiguous = line.column < self.column(first) && !layout.starts_below;
            return Some(Membership::OUTSIDE.ambiguous_if(is_ambiguous, BodyAmbiguity::StartsOnHeaderLine));
        }
        let mut earlier = (1..=owner.keyword).rev().take(LOOKAHEAD).take_while(is_on_header_line);
        let is_under_keyword = earlier.any(|token| {
            matches!(self.tokens[token].kind, If | While | For)
                && self.tokens[token - 1].kind != Else
                && self.column(token) == line.column
        });
        is_under_keyword
            .then_some(Membership::OUTSIDE.ambiguous_if(!layout.starts_below, BodyAmbiguity::StartsOnHeaderLine))
    }

    /// A group is the whole body. This adds a note if the next line is indented as if it belonged to the body too.
    fn note_line_under_group(&mut self, owner: BodyOwner, layout: &BodyLayout, opener: usize) {
        let next = self.next_statement();
        let closer = self.at - 1;
        if layout.starts_below {
            self.indented_annotations(layout, opener);
        }
        if !self.starts_line(next) || self.ends_sequence(next) || self.starts_procedure(next) {
            return;
        }
        let is_indented = |token: usize| layout.holds(self.line(self.tokens[token].line)).is_inside;
        // A closer under the header shows where the author ends the body.
        if !is_indented(next) || (self.starts_line(closer) && !is_indented(closer)) {
            return;
        }
        if layout.starts_below || self.column(owner.keyword) == layout.header.column {
            self.note_body(
                AmbiguityKind::Body {
                    is_inside: false,
                    reason: BodyAmbiguity::AfterGroup,
                },
                next,
                opener,
            );
        }
    }

    /// Whether `3: else` comes next, lined up with this body's `if`. The label is then the last thing in the body.
    fn at_numbered_else(&self, owner: BodyOwner, layout: &BodyLayout) -> bool {
        let next = self.after_semicolons();
        let [label, _, word, ..] = self.tokens[next..] else {
            return false;
        };
        if word.kind != Else || word.line != label.line || !is_label(&self.tokens[next..]) || !self.starts_line(next) {
            return false;
        }
        let (line, header) = (self.line(word.line), layout.header);
        let is_lined_up = line.column == header.column || (line.start, line.gap) == (header.start, header.gap);
        is_lined_up
            && self
                .reachable_branches()
                .last()
                .is_some_and(|branch| branch.keyword == owner.keyword)
    }

    /// Whether the label before the current token is the last thing in an open body.
    pub fn label_ends_body(&self) -> bool {
        let label_start = self.line(self.previous().line).start;
        self.bodies
            .enclosing
            .open_depth
            .is_some_and(|depth| self.indent(self.at) <= depth && depth < label_start)
    }

    /// Records an ambiguity about where a body ends.
    pub(super) fn note_body(&mut self, kind: AmbiguityKind, token: usize, cause: usize) {
        if !self.recovery.is_muted() {
            let cause = self.tokens[cause].range;
            self.out.ambiguities.push(Ambiguity {
                kind,
                range: self.tokens[token].range,
                cause,
            });
        }
    }
}

/// Whether a line belongs to an open body, and why that is ambiguous, if it is.
#[derive(Clone, Copy)]
pub(super) struct Membership {
    is_inside: bool,
    reason: Option<BodyAmbiguity>,
}

impl Membership {
    pub(super) const INSIDE: Self = Self {
        is_inside: true,
        reason: None,
    };
    const OUTSIDE: Self = Self {
        is_inside: false,
        reason: None,
    };

    pub(super) fn ambiguous_if(self, is_ambiguous: bool, reason: BodyAmbiguity) -> Self {
        Self {
            reason: self.reason.or(is_ambiguous.then_some(reason)),
            ..self
        }
    }
}

/// The lines around the start of a body that has no closer.
#[derive(Clone, Copy)]
pub(super) struct BodyLayout {
    /// The first line of the header.
    header: Line,
    /// The line of its `do`, `then` or `else`.
    opener: Line,
    /// The line after that.
    below: Line,
    /// The body's first statement starts the line below.
    starts_below: bool,
    /// The column of an earlier statement of the header's own sequence, if one starts a line with no prefix.
    sibling_column: Option<u32>,
}

impl BodyLayout {
    /// The lines of the body stand to the right of this column.
    pub(super) fn depth(&self) -> u32 {
        if self.is_indented_from_prefix() {
            self.header.column.min(self.below.start - 1)
        } else {
            self.header.column
        }
    }

    /// Whether the body's indentation counts from the start of the header's prefix, as under `again: while b do`.
    fn is_indented_from_prefix(&self) -> bool {
        let Self { header, below, .. } = *self;
        let is_right_aligned = below.gap > header.gap && below.column - below.gap == header.column - header.gap;
        match self.sibling_column {
            _ if below.start <= header.start => false,
            Some(sibling) => sibling < below.start,
            None => self.starts_below && !is_right_aligned,
        }
    }

    /// Whether the line is as deep as the header, so that only a missing indentation keeps it out of the body.
    fn is_level_with(&self, line: Line) -> bool {
        line.column >= self.header.column || line.start >= self.header.start && self.header.has_prefix()
    }

    /// Whether the line is in the body, by its columns alone.
    fn holds(&self, line: Line) -> Membership {
        let header = self.header;
        let depth = self.depth();
        let membership = if line.column <= depth {
            Membership::OUTSIDE
        } else if line.start > depth {
            Membership::INSIDE
        } else {
            return self.holds_despite_prefix(line);
        };
        let has_no_prefix = !header.has_prefix() && !line.has_prefix();
        let depends_on_tabs = has_no_prefix && membership.is_inside != (line.narrow_column > header.narrow_column);
        let has_moved_left = self.starts_below && line.column < self.below.column && line.column <= self.opener.column;
        let is_level_with_header = header.has_prefix() && self.below.column == header.column;
        membership
            .ambiguous_if(depends_on_tabs, BodyAmbiguity::Tabs)
            .ambiguous_if(
                membership.is_inside && has_no_prefix && has_moved_left,
                BodyAmbiguity::WrappedHeader,
            )
            .ambiguous_if(
                membership.is_inside && is_level_with_header && self.sibling_column.is_none(),
                BodyAmbiguity::Prefix,
            )
    }

    /// Where the statements of the body stand, if the line below the header shows that.
    pub(super) fn body_column(&self) -> Option<u32> {
        if self.below.start > self.depth() {
            Some(self.below.start)
        } else {
            Some(self.below.column).filter(|&column| self.starts_below && column > self.depth())
        }
    }

    /// Whether the line's prefix starts left of the body and reaches into it. Line numbers on every line do not count.
    pub(super) fn is_straddled_by(&self, line: Line) -> bool {
        let is_numbered = self.header.has_prefix() && self.below.has_prefix();
        !is_numbered && (line.start..line.column).contains(&self.depth())
    }

    /// Decides a line whose prefix starts left of the body, and whose statement stands within it. The line is inside
    /// only if extra spaces show that the author has lined it up.
    fn holds_despite_prefix(&self, line: Line) -> Membership {
        let header = self.header;
        let has_more_space = line.start + line.gap > header.start + header.gap;
        let is_in_margin = line.start < self.depth();
        if header.has_prefix() && is_in_margin && has_more_space && line.column > header.column {
            return Membership::INSIDE;
        }
        let body_column = if self.below.start > self.depth() {
            self.below.start
        } else {
            self.below.column
        };
        let is_as_deep_as_body = if self.starts_below {
            line.column >= body_column
        } else {
            is_in_margin && !header.has_prefix() && line.column > header.column + 1
        };
        if line.is_padded() && is_as_deep_as_body {
            return Membership::INSIDE.ambiguous_if(!is_in_margin, BodyAmbiguity::Prefix);
        }
        let lines_up = self.starts_below && line.column == body_column;
        let is_placed_on_purpose = line.is_padded() && is_in_margin && !header.has_prefix();
        Membership::OUTSIDE.ambiguous_if(lines_up || is_placed_on_purpose, BodyAmbiguity::Prefix)
    }
}
