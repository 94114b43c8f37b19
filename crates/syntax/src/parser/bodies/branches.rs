//! Parses the two bodies of a branch, and solves the dangling `else`: which `if` does it belong to?
//!
//! ```text
//! if a then
//!   if b then x := 1
//! else x := 2             lines up with `if a`, so it belongs to that one
//! ```
//!
//! The parser keeps a stack of the `if`s that have no `else` yet. An `else` that starts a line goes to the one that it
//! lines up with, and any other to the nearest, as in C.
//!
//! If an `if` still waits for its closer, such as `fi`, the next `else` is its own, however that is indented. The
//! exception is a convention with `trusts_indentation`, which serves to locate a missing closer. There an `else` that
//! lines up with an outer `if` goes to that one, and the inner closer counts as missing.

use super::{BodyOwner, ParsedBody, Parser};
use crate::AmbiguityKind;
use crate::Kind::*;

use base::text::{line_start, width};

impl Parser<'_> {
    pub fn then_body(&mut self, mut owner: BodyOwner) -> ParsedBody {
        if self.at_bare_jump(owner) {
            owner.closers = &[];
        }
        let body = self.in_body(!owner.closers.is_empty(), |parser| {
            parser.bodies.open_branches.push(owner);
            let body = parser.awaiting(&[ElseIf, Else], |parser| parser.body(owner));
            parser.bodies.open_branches.pop();
            body
        });
        if self.at_second_group(body) {
            self.note_body(AmbiguityKind::SecondGroup, self.at, self.at);
        }
        body
    }

    /// Whether the body is one group, and another comes right after it, as in `if (b) { S } { S }`.
    fn at_second_group(&self, body: ParsedBody) -> bool {
        let [.., group, _body] = self.out.nodes[..] else {
            return false;
        };
        let is_one_group = group.kind == Group
            && (group.first_token as usize..group.end_token as usize) == (body.first_token..self.at);
        is_one_group && self.at(self.tokens[body.first_token].kind) && self.at_group()
    }

    /// `if b goto 3` needs no closer, even in a file whose other branches have one.
    fn at_bare_jump(&self, owner: BodyOwner) -> bool {
        let after = self.token(2);
        let is_closed = owner.closers.contains(&after.kind) && after.line == self.token(0).line;
        self.at(Goto) && self.previous().kind != Then && (!is_closed || self.bodies.awaited.contains(&after.kind))
    }

    /// Takes the `else` that belongs to this branch, and its body. Returns the branch's last body.
    pub fn else_body(&mut self, then: ParsedBody) -> ParsedBody {
        let mut owner = then.owner;
        if !self.at(Else) && !self.at(ElseIf) {
            return then;
        }
        let is_aligned = self.is_aligned_else(then);
        if !is_aligned && then.needs_closer {
            self.note_choice_point();
        }
        // Where a closer has to follow, the `else` cannot be another branch's, unless a closer is missing.
        if !is_aligned && (!then.needs_closer || self.out.convention.trusts_indentation) {
            if owner.is_bare && owner.closers.is_empty() && self.at(Else) {
                self.note_body(AmbiguityKind::Else, self.at, owner.keyword);
            }
            return then;
        }
        // An `else` under a labelled `if` stands in the same margin.
        let if_line = self.line(owner.line);
        if !if_line.has_prefix() || self.line(self.line_number(self.at)).start != if_line.column {
            owner.line = self.line_number(self.at);
        }
        // In `if a { … } else if b { … }` the groups have shown that this branch has no closer.
        if !then.needs_closer && self.previous().kind == CloseBrace && self.followed_by(If) {
            owner.closers = &[];
        }
        self.resume_on_new_line();
        let has_else = self.eat(Else);
        if has_else && self.continues_with(Colon) {
            self.bump_as(Then);
        }
        let is_else_if = has_else && self.continues_with(If) && !owner.closers.is_empty();
        self.out.met_else_if |= is_else_if;
        if is_else_if {
            self.note_choice_point();
        }
        let body = if !has_else || (is_else_if && self.out.convention.else_if_shares_closer) {
            ParsedBody {
                owner,
                ..self.chained_branch(owner.closers)
            }
        } else {
            let body = self.in_body(!then.owner.closers.is_empty(), |parser| parser.body(owner));
            self.out.misaligned +=
                usize::from(is_else_if && (self.has_unindented_statement(then) || self.may_be_at_end_of_loop()));
            body
        };
        ParsedBody {
            needs_closer: then.needs_closer || body.needs_closer,
            ..body
        }
    }

    /// Whether the `else` body that has just been parsed has a statement that is not indented, although the `then` body
    /// is. That suggests that the closer of its `else if` was meant to end the whole branch.
    fn has_unindented_statement(&self, then: ParsedBody) -> bool {
        let keyword = then.owner.keyword;
        let mut statements = self.out.children_of_last();
        !self.is_flush(then.first_token, keyword)
            && statements.any(|it| self.is_flush(it.first_token as usize, keyword))
    }

    /// Whether this `end` in the middle of a line could close a loop or a `let`, and not the branch. The last one of
    /// `while b do if c then S else if d then S end; S end` does, unless the file shows that its loops have no closers.
    fn may_be_at_end_of_loop(&self) -> bool {
        let is_in_open_body = self.bodies.enclosing.is_in_open_body;
        self.at(End)
            && !self.on_new_line()
            && (is_in_open_body || self.bodies.last_open_line == Some(self.token(0).line))
    }

    /// The branches that an `else` here could belong to, the nearest last.
    pub fn reachable_branches(&self) -> &[BodyOwner] {
        &self.bodies.open_branches[self.bodies.enclosing.unreachable_branches..]
    }

    /// Whether the `else` here is this branch's. At the start of a line it belongs to the open `if` that it lines up
    /// with, and otherwise to the nearest.
    fn is_aligned_else(&self, then: ParsedBody) -> bool {
        if !self.on_new_line() {
            return true;
        }
        let own = self.line(self.token(0).line);
        let candidates = || self.reachable_branches().iter().chain([&then.owner]).rev();
        let with_start = || candidates().find(|it| self.line(it.line).start == own.start);
        let is_above = |it: &&BodyOwner| {
            let is_chained = self.tokens[..it.keyword].last().is_some_and(|word| word.kind == Else);
            let first_word = it.keyword - usize::from(is_chained && !self.starts_line(it.keyword));
            let is_under = |token| self.column(token) == own.column;
            self.line(it.line).column <= own.column && (is_under(it.keyword) || is_under(first_word))
        };
        let aligned = if own.has_prefix() { with_start() } else { None };
        // Under `a: if`, the label of an inner `b: if` can stand in the column of the outer keyword.
        let inner_label = with_start().filter(|it| self.line(it.line).has_prefix());
        let is_outer_labelled = |it: &BodyOwner| {
            self.line(it.line).has_prefix() && inner_label.is_some_and(|inner| inner.keyword > it.keyword)
        };
        let aligned = aligned
            .or_else(|| inner_label.filter(|_| candidates().find(is_above).is_some_and(is_outer_labelled)))
            .or_else(|| candidates().find(is_above))
            .or_else(|| candidates().find(|it| self.line(it.line).column == own.column))
            .or_else(with_start);
        aligned.is_none_or(|it| it.keyword == then.owner.keyword)
    }

    pub(super) fn column(&self, token: usize) -> u32 {
        let start = self.tokens[token].range.start().into();
        width(&self.text[line_start(self.text, start)..start])
    }
}
