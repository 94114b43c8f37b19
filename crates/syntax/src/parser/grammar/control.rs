//! Parses branches, groups such as `begin S end`, and `program p … end`, by recursive descent.
//!
//! It also parses the header that `if` and `while` share: a keyword, a test, and perhaps `then` or `do`. Without that
//! word the end of the test is unclear, as in `if (c) *p = q`. So `condition` tries the longest expression first, and
//! backtracks to the part in parentheses if no opener follows.

use super::Parser;
use crate::Kind::{self, *};
use crate::error::Problem;
use crate::kind::BODY_OPENERS;
use crate::parser::bodies::{BodyOwner, ParsedBody};
use crate::{AmbiguityKind, Precedence};

impl Parser<'_> {
    /// `if b then S else S fi`
    pub(super) fn branch(&mut self) {
        let mark = self.mark();
        let owner = self.header(If, Then, self.out.convention.branches.kinds(&[EndIf, End]));
        let then = self.then_body(owner);
        let last = self.else_body(then);
        self.close(last);
        self.finish(mark, Branch);
    }

    /// `elif b then S else S`. It becomes a branch that is the whole `else` body of the one before it, and shares its
    /// closer.
    pub fn chained_branch(&mut self, closers: &'static [Kind]) -> ParsedBody {
        let mark = self.mark();
        let mut last = ParsedBody {
            owner: self.owner(mark.token, closers),
            first_token: mark.token,
            needs_closer: false,
        };
        self.nested(|parser| {
            let owner = parser.header(parser.kind(), Then, closers);
            let then = parser.then_body(owner);
            last = parser.else_body(then);
            parser.finish(mark, Branch);
        });
        self.finish(mark, Body);
        last
    }

    /// `if b then`, `while b do`, `while (b)`
    pub(super) fn header(&mut self, keyword: Kind, opener: Kind, closers: &'static [Kind]) -> BodyOwner {
        let mut owner = self.owner(self.at, closers);
        if self.eat(keyword) {
            self.test(owner.keyword, opener);
        } else {
            self.test_without_keyword(keyword);
        }
        self.join_lines_from(owner.keyword);
        if self.at(Colon) && self.at_opener() {
            self.bump_as(opener);
            return owner;
        }
        owner.is_bare = !self.at(Then) && (!self.at(Do) || self.leave_do_to_body(owner.keyword));
        if !owner.is_bare && !self.eat(opener) {
            let keyword = self.spelling(owner.keyword).into();
            self.error(Problem::WrongOpener { keyword, opener }, self.token(0).range);
            self.bump_as(opener);
        }
        owner
    }

    /// `x > 0`, `[x > 0]^2`, `*`
    fn test(&mut self, keyword: usize, opener: Kind) {
        let mark = self.mark();
        let needs_opener = self.condition();
        let has_invariant = opener == Do && self.at_invariant(needs_opener);
        if needs_opener && !has_invariant && !self.at_opener() {
            self.missing_opener(keyword, opener);
        }
        if self.failed_since(mark) {
            self.finish(mark, Unreadable);
        }
        if has_invariant {
            self.invariants();
        }
    }

    /// `then`, `do`, `{`, `goto`, or the `:` of `while b:`
    pub(super) fn at_opener(&self) -> bool {
        self.at_any(BODY_OPENERS) || (self.continues_with(Colon) && self.token(1).kind != Equals)
    }

    /// `(a + 1) * 2 < b` before `do`, but only the `(c)` of `if (c) *p = q`. Tells whether an opener has to follow.
    fn condition(&mut self) -> bool {
        let is_enclosed = matches!(self.kind(), OpenParen | OpenBracket);
        let is_longest = self.attempt(|parser| {
            parser.test_expression(Precedence::Or);
            !is_enclosed || parser.at_opener() || parser.at_invariant(false)
        });
        if is_longest {
            return true;
        }
        let is_alone = self.attempt(|parser| {
            parser.test_expression(Precedence::Unary);
            parser.at(Star) || parser.at_step() || !parser.kind().is_binary_operator()
        });
        if !is_alone {
            self.test_expression(Precedence::Or);
            return true;
        }
        !self.at_clear_statement() && self.distance_to_opener(self.previous().line).is_some()
    }

    /// `od`, `end`, `end while`
    pub fn closer(&mut self) {
        let is_end = self.at(End);
        self.bump();
        let ends_there = self.token(1).kind == Semicolon || self.token(1).line != self.token(0).line;
        let names_construct = matches!(self.word(), While | If | For | LoopWord | Repeat | Proc) && !self.on_new_line();
        if is_end && names_construct && ends_there {
            self.bump_as(End);
        }
    }

    /// `( S )`, `{ S }`, `begin S end`
    pub(super) fn group(&mut self) {
        let mark = self.mark();
        let closer = match self.kind() {
            OpenParen => &[CloseParen],
            OpenBrace => &[CloseBrace],
            _ => &[End],
        };
        self.bump();
        let body = self.enclosed(self.owner(mark.token, closer));
        self.close(body);
        self.note_braces(mark.token);
        self.final_dot();
        self.finish(mark, Group);
    }

    /// Notes a lone `{ x = 0 }` in a file that assigns with `:=`, where it may be meant as a condition of Hoare logic.
    fn note_braces(&mut self, opener: usize) {
        let [open, name, sign, rest @ .., close] = &self.tokens[opener..self.at] else {
            return;
        };
        if [open.kind, name.kind, sign.kind, close.kind] != [OpenBrace, Name, Equals, CloseBrace] {
            return;
        }
        let is_alone = self.starts_line(opener) || matches!(self.tokens[opener - 1].kind, OpenBrace | Semicolon);
        let is_condition = open.line == close.line && rest.iter().all(|token| token.kind != Semicolon);
        if is_alone && is_condition && self.has_clear_assignment() {
            self.note(AmbiguityKind::Braces, sign.range);
        }
    }

    /// `program p S end`, `module m { S }`, or `program p var x; begin S end` with one `end`
    pub(super) fn wrapper(&mut self) {
        let mark = self.mark();
        self.bump_as(Program);
        let is_alone = self.token(1).line != self.token(0).line || matches!(self.token(1).kind, Begin | Var | Type);
        if self.at(Name) && ((!self.on_new_line() && !self.at_clear_statement()) || is_alone) {
            self.bump_as(ProgramName);
            self.contracts_before_is();
            if self.at_pair(Colon, Colon) {
                self.bump_pair_as(Is);
            } else {
                self.eat_word(Is);
            }
        }
        let body = self.enclosed(self.owner(mark.token, &[End]));
        let last_statement = self.out.nodes[mark.nodes..].iter().rev().nth(1);
        if self.at(End) || last_statement.is_none_or(|node| node.kind != Group) {
            self.close(body);
            if self.word() == Program && !self.on_new_line() {
                self.bump_as(End);
            }
        }
        self.final_dot();
        self.finish(mark, Wrapper);
    }

    /// The dot of Pascal's `end.`
    fn final_dot(&mut self) {
        if self.previous().kind == End && self.token(1).kind == EndOfFile {
            self.eat(Dot);
        }
    }
}
