//! Parses the body of a loop, a branch or a procedure, and decides where it ends. There are three ways:
//!
//! ```text
//! while b do S1; S2 od        closed: it runs to its closer, if the file's convention has closers
//! while b do (S1; S2)         one group: it ends with the group
//! while b do                  open: it holds the lines that are indented under the header
//!   S1; S2
//! ```
//!
//! The parser keeps a stack of the closers that the enclosing constructs wait for. A sequence of statements stops at
//! any of those, and any other closer is an error. This file handles the first two ways, and `open` the third.

mod annotations;
mod branches;
mod do_while;
mod margin;
mod open;
mod procedures;

use super::Parser;
use super::whole_file::Distant;
use crate::Kind::{self, *};
use crate::convention::LeadingGroup;
use crate::kind::SEQUENCE_ENDS;
use crate::layout::Line;

#[derive(Default)]
pub(super) struct BodyState {
    /// The closers that the enclosing constructs wait for. Any other closer is stray.
    awaited: Vec<Kind>,
    /// The branches that have no `else` yet, the nearest last.
    open_branches: Vec<BodyOwner>,
    enclosing: Enclosing,
    /// The lines of the last simple statement or test. If it is wrapped, its last line counts as indented like its
    /// first.
    wrapped: std::ops::Range<u32>,
    /// The line on which the last open body of a loop or a `let` has started.
    last_open_line: Option<u32>,
    /// The last `do` that follows a header but starts a loop of its own, as in `if (a) do S while (b)`.
    do_as_body: Option<usize>,
    /// The first token of the last body that has started, and its owner.
    last_start: Option<(usize, BodyOwner)>,
}

/// What the current statement is inside of.
#[derive(Clone, Copy, Default)]
struct Enclosing {
    /// In a branch, a loop or a procedure, where no procedure can be defined.
    is_in_body: bool,
    /// In an open body, perhaps with closed ones between.
    is_in_open_body: bool,
    /// How many of the `open_branches` an `else` here cannot belong to, because a closer has to come first.
    unreachable_branches: usize,
    /// In an open body, the column that its lines stand to the right of.
    open_depth: Option<u32>,
    /// The column of the last statement of this sequence that starts a line, with no label or comment before it.
    sibling_column: Distant<Option<u32>>,
    /// The first token of the nearest group, or body that has a closer.
    first_in_closed: Option<usize>,
    /// The `do` that a `while` here could go with.
    open_do: Option<usize>,
}

/// The construct that a body belongs to.
#[derive(Clone, Copy)]
pub(super) struct BodyOwner {
    /// The token that errors point to, such as the `while`.
    pub keyword: usize,
    /// The line that the body's indentation is measured against.
    line: u32,
    /// The header has no `do` or `then`, as in C.
    pub is_bare: bool,
    /// What may close the body. With none, the body is open.
    pub closers: &'static [Kind],
}

/// A body that has been parsed up to its closer.
#[derive(Clone, Copy)]
pub(super) struct ParsedBody {
    pub owner: BodyOwner,
    pub first_token: usize,
    /// The body is neither open nor one group.
    pub needs_closer: bool,
}

impl Parser<'_> {
    pub fn owner(&self, keyword: usize, closers: &'static [Kind]) -> BodyOwner {
        BodyOwner {
            keyword,
            line: self.line_number(keyword),
            is_bare: false,
            closers,
        }
    }

    /// The owner of the body that starts at this token, if that is the last one that has started.
    pub fn owner_of_body_at(&self, token: usize) -> Option<BodyOwner> {
        let (start, owner) = self.bodies.last_start?;
        (start == token).then_some(owner)
    }

    fn line(&self, number: u32) -> Line {
        self.lexed.lines.get(number as usize).copied().unwrap_or_default()
    }

    /// The indentation of the line that a token is on.
    pub fn indent(&self, token: usize) -> u32 {
        self.line(self.tokens[token].line).column
    }

    /// Whether the token starts a line that is not indented further than the keyword's line.
    pub fn is_flush(&self, token: usize, keyword: usize) -> bool {
        self.starts_line(token) && self.indent(token) <= self.indent(keyword)
    }

    /// The line that a token counts as being on: its own, or the first of a wrapped statement that ends there.
    fn line_number(&self, token: usize) -> u32 {
        let line = self.tokens[token].line;
        if line == self.bodies.wrapped.end {
            self.bodies.wrapped.start
        } else {
            line
        }
    }

    /// Makes the lines from this token up to here count as one.
    pub fn join_lines_from(&mut self, token: usize) {
        self.bodies.wrapped = self.line_number(token)..self.previous().line;
    }

    /// Runs `parse` inside a construct that one of `closers` will end.
    pub fn awaiting<T>(&mut self, closers: &[Kind], parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.bodies.awaited.len();
        self.bodies.awaited.extend(closers);
        let result = parse(self);
        self.bodies.awaited.truncate(outer);
        result
    }

    pub fn at_awaited(&self) -> bool {
        self.awaits(self.kind())
    }

    pub fn awaits(&self, closer: Kind) -> bool {
        self.bodies.awaited.contains(&closer)
    }

    /// Whether no statement can start at this token.
    #[inline]
    pub fn ends_sequence(&self, token: usize) -> bool {
        match self.tokens[token].kind {
            Dot => self.awaits(Dot),
            While => self
                .bodies
                .enclosing
                .open_do
                .is_some_and(|keyword| self.is_test_of_do(token, keyword)),
            kind => SEQUENCE_ENDS.contains(kind),
        }
    }

    fn within<T>(&mut self, enclosing: Enclosing, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.bodies.enclosing, enclosing);
        let result = parse(self);
        self.bodies.enclosing = outer;
        result
    }

    /// Runs the rule for one statement, and records its column for the later statements of its sequence.
    pub fn as_sibling(&mut self, rule: impl FnOnce(&mut Self)) {
        let line = self.line(self.token(0).line);
        if self.on_new_line() && !line.has_prefix() && !self.at_annotation() {
            self.bodies.enclosing.sibling_column = Distant::new(Some(line.column));
        }
        self.within(self.bodies.enclosing, rule);
    }

    /// Runs `parse` on the statements of a new body.
    fn in_sequence<T>(&mut self, open_depth: Option<u32>, parse: impl FnOnce(&mut Self) -> T) -> T {
        self.within(
            Enclosing {
                open_depth,
                is_in_open_body: open_depth.is_some() || self.bodies.enclosing.is_in_open_body,
                first_in_closed: match open_depth {
                    Some(_) => self.bodies.enclosing.first_in_closed,
                    None => Some(self.at),
                },
                sibling_column: Distant::default(),
                ..self.bodies.enclosing
            },
            parse,
        )
    }

    /// Runs `parse` inside a branch, a loop or a procedure. An `else` in a closed body cannot belong to an `if` outside
    /// it.
    pub fn in_body<T>(&mut self, is_closed: bool, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.bodies.enclosing;
        let unreachable_branches = if is_closed {
            self.bodies.open_branches.len()
        } else {
            outer.unreachable_branches
        };
        let open_do = outer.open_do.filter(|_| !is_closed);
        self.within(
            Enclosing {
                is_in_body: true,
                unreachable_branches,
                open_do,
                ..outer
            },
            parse,
        )
    }

    /// Parses statements up to a closer that an enclosing construct waits for, or until `stop` holds.
    pub fn sequence(&mut self, mut after_statement: bool, stop: impl Fn(&mut Self) -> bool) {
        loop {
            while self.eat(Semicolon) {
                after_statement = false;
                self.resume();
            }
            if self.at(EndOfFile) || stop(self) {
                return;
            }
            if self.ends_sequence(self.at) {
                if self.at_awaited() {
                    return;
                }
                self.stray();
            } else if self.bodies.enclosing.is_in_body && self.starts_procedure(self.at) {
                return;
            } else {
                if after_statement {
                    self.require_separator();
                }
                self.statement();
            }
            after_statement = true;
        }
    }

    pub fn body(&mut self, owner: BodyOwner) -> ParsedBody {
        let mark = self.mark();
        let mut needs_closer = false;
        self.bodies.last_start = Some((self.at, owner));
        if owner.closers.is_empty() {
            self.open_body(owner);
        } else {
            needs_closer = self.awaiting(owner.closers, |parser| {
                parser.in_sequence(None, |it| it.closed_body(owner))
            });
        }
        self.annotations_before_else(owner);
        if matches!(self.tokens[self.after_semicolons()].kind, Else | ElseIf)
            && self.bodies.awaited.last() == Some(&Else)
        {
            self.take_semicolons();
        }
        self.finish(mark, Body);
        ParsedBody {
            owner,
            first_token: mark.token,
            needs_closer,
        }
    }

    /// The body of a loop or a `let`.
    pub fn loop_body(&mut self, owner: BodyOwner) -> ParsedBody {
        if owner.closers.is_empty() {
            self.bodies.last_open_line = Some(self.token(0).line);
        }
        self.in_body(!owner.closers.is_empty(), |parser| parser.body(owner))
    }

    /// The statements of a group or a program. No `else` inside belongs to an `if` outside.
    pub fn enclosed(&mut self, owner: BodyOwner) -> ParsedBody {
        let mark = self.mark();
        if owner.closers.contains(&Until) {
            self.bodies.last_start = Some((self.at, owner));
        }
        let inside = Enclosing {
            is_in_body: self.bodies.enclosing.is_in_body,
            unreachable_branches: self.bodies.open_branches.len(),
            first_in_closed: Some(self.at),
            open_do: owner.closers.contains(&While).then_some(owner.keyword),
            ..Enclosing::default()
        };
        self.awaiting(owner.closers, |parser| {
            parser.within(inside, |parser| parser.up_to_closer(owner, false))
        });
        self.finish(mark, Body);
        ParsedBody {
            owner,
            first_token: mark.token,
            needs_closer: true,
        }
    }

    pub fn after_semicolons(&self) -> usize {
        self.skip_semicolons(self.at)
    }

    /// The first token from this one on that is no `;`.
    pub fn skip_semicolons(&self, token: usize) -> usize {
        token
            + self.tokens[token..]
                .iter()
                .take_while(|it| it.kind == Semicolon)
                .count()
    }

    pub fn take_semicolons(&mut self) {
        while self.eat(Semicolon) {}
    }

    /// Parses a body that may have a closer. Tells whether it needs one, which a single group does not.
    fn closed_body(&mut self, owner: BodyOwner) -> bool {
        self.leading_annotations();
        let starts_with_bracket = matches!(self.kind(), OpenParen | OpenBrace | Begin);
        if starts_with_bracket {
            self.statement();
            if self.just_finished(Group) && self.group_ends_body(owner) {
                return false;
            }
        }
        self.up_to_closer(owner, starts_with_bracket);
        true
    }

    /// Whether the group that has just been parsed is the whole body, and not only its first statement.
    #[inline(never)]
    fn group_ends_body(&mut self, owner: BodyOwner) -> bool {
        let next = self.next_statement();
        let kind = self.tokens[next].kind;
        self.out.met_leading_group = true;
        self.note_choice_of_end(owner, kind);
        if owner.closers.contains(&kind) {
            // The closer can also be that of an enclosing construct.
            let enclosing = &self.bodies.awaited[..self.bodies.awaited.len() - owner.closers.len()];
            let is_outdented = self.starts_line(next) && self.indent(next) < self.indent(owner.keyword);
            return is_outdented && enclosing.contains(&kind);
        }
        self.note_choice_point();
        match self.out.convention.leading_group {
            LeadingGroup::EndsBody => true,
            LeadingGroup::EndsBodyUnlessIndented => matches!(kind, Else | ElseIf) || self.is_flush(next, owner.keyword),
            LeadingGroup::IsFirstStatement => matches!(kind, Else | ElseIf),
        }
    }

    /// Conventions differ on whether `end` can stand for `od` or `fi`.
    fn note_choice_of_end(&mut self, owner: BodyOwner, next: Kind) {
        if next == End && matches!(owner.closers.first(), Some(EndWhile | EndIf)) {
            self.note_choice_point();
        }
    }

    /// Parses statements up to the closer. If the convention trusts indentation, a line that is not indented ends them
    /// too.
    fn up_to_closer(&mut self, owner: BodyOwner, after_statement: bool) {
        // Under an indented header, a line that is no deeper means that the body has not been typed yet.
        let is_indented = after_statement || !self.is_flush(self.at, owner.keyword) || self.indent(owner.keyword) > 0;
        self.sequence(after_statement, |parser| {
            let has_left_body = is_indented && parser.is_flush(parser.at, owner.keyword);
            if has_left_body && !parser.at_awaited() {
                parser.note_choice_point();
            }
            has_left_body && parser.out.convention.trusts_indentation
        });
    }

    /// Takes the closer that comes after the body, if the body needs one.
    pub fn close(&mut self, body: ParsedBody) {
        self.note_choice_of_end(body.owner, self.kind());
        if !body.needs_closer {
            return;
        }
        let depth = self.indent(body.owner.keyword);
        let is_outdented = self.on_new_line() && self.indent(self.at) < depth;
        if is_outdented {
            self.note_choice_point();
        }
        if !body.owner.closers.contains(&self.kind()) || (self.out.convention.trusts_indentation && is_outdented) {
            return self.unclosed(body);
        }
        // Under `again: while`, the closer can line up with the label too.
        let columns = [depth, self.line(self.tokens[body.owner.keyword].line).start];
        self.out.misaligned += usize::from(self.on_new_line() && !columns.contains(&self.indent(self.at)));
        let is_inline_loop_end = self.at(End) && !self.on_new_line() && self.is_loop_or_let(body.owner);
        self.closer();
        // A deeper line after the `end` is meant to be in the body, so the `end` closes something else.
        let next = self.after_semicolons();
        let goes_on = self.starts_line(next) && !self.ends_sequence(next) && self.indent(next) > depth;
        self.out.misaligned += usize::from(is_inline_loop_end && goes_on && self.out.convention.else_if_shares_closer);
    }

    fn is_loop_or_let(&self, owner: BodyOwner) -> bool {
        matches!(
            self.tokens[owner.keyword].word,
            While | For | LoopWord | Repeat | Var | Type
        )
    }
}
