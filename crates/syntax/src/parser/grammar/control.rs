//! Parses branches, groups such as `begin S end`, and `program p … end`, by recursive descent.
//!
//! It also parses the header that `if` and `while` share: a keyword, a test, and perhaps `then` or `do`. Without that
//! word the end of the test is unclear, as in `if (c) *p = q`. So `condition` tries the longest expression first, and
//! backtracks to the part in parentheses if no opener follows.

use super::Parser;
use crate::Kind::{self, *};
use crate::Precedence;
use crate::error::Problem;
use crate::kind::{BODY_OPENERS, CONTRACT_WORDS, INFIXES, SEQUENCE_ENDS};
use crate::parser::ParsedNode;
use crate::parser::bodies::{BodyOwner, ParsedBody};
use crate::token::parenthesized_length;

impl Parser<'_> {
    /// `if b then S else S fi`
    #[inline(never)]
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
        let needs_opener = self.condition(opener == Do);
        let has_invariant = opener == Do && self.at_loop_specification(needs_opener);
        if needs_opener && !has_invariant && !self.at_opener() {
            self.missing_opener(keyword, opener);
        }
        if self.failed_since(mark) {
            self.finish(mark, Unreadable);
        }
        if has_invariant {
            self.loop_specifications();
        }
    }

    /// `then`, `do`, `{`, `goto`, or the `:` of `while b:`
    pub(super) fn at_opener(&self) -> bool {
        self.at_any(BODY_OPENERS) || (self.continues_with(Colon) && self.token(1).kind != Equals)
    }

    /// `(a + 1) * 2 < b` before `do`, but only the `(c)` of `if (c) *p = q`. Tells whether an opener has to follow.
    fn condition(&mut self, is_of_loop: bool) -> bool {
        let is_enclosed = matches!(self.kind(), OpenParen | OpenBracket);
        let is_longest = self.attempt(|parser| {
            parser.test_expression(Precedence::Conditional);
            !is_enclosed || parser.at_opener() || (is_of_loop && parser.at_invariant(false))
        });
        if is_longest {
            return true;
        }
        let is_alone = self.attempt(|parser| {
            parser.test_expression(Precedence::Atom);
            parser.at(Star) || parser.at_step() || !parser.at_any(INFIXES)
        });
        if !is_alone {
            self.test_expression(Precedence::Conditional);
            return true;
        }
        !self.at_clear_statement() && self.distance_to_opener(self.previous().line).is_some()
    }

    /// `od`, `end`, `end while`, and `end p` in the procedure or the program `p`
    pub fn closer(&mut self) {
        let is_end = self.at(End);
        self.bump();
        let next = self.token(1);
        let ends_there = matches!(next.kind, Semicolon | Dot)
            || SEQUENCE_ENDS.contains(next.kind)
            || next.line != self.token(0).line;
        if !is_end || !ends_there || self.on_new_line() {
            return;
        }
        if matches!(self.word(), While | Do | If | For | LoopWord | Repeat | Proc) {
            self.bump_as(End);
        } else if self
            .procedure
            .is_some_and(|name| self.at(Name) && self.spelling(name) == self.spelling(self.at))
        {
            self.bump_as(ProcedureName);
        } else if self.at(Name) && self.tokens[0].word == Program && self.spelling(1) == self.spelling(self.at) {
            self.bump_as(ProgramName);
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
        self.note_braces();
        self.bump();
        let body = self.enclosed(self.owner(mark.token, closer));
        self.close(body);
        self.final_dot();
        self.finish(mark, Group);
    }

    /// `program p S end`, `module m { S }`, or `program p var x; begin S end` with one `end`
    pub(super) fn wrapper(&mut self) {
        let mark = self.mark();
        self.bump_as(Program);
        let is_alone = self.token(1).line != self.token(0).line || matches!(self.token(1).kind, Begin | Var | Type);
        let has_inputs = self.at(Name) && self.are_inputs(self.at + 1);
        if self.at(Name) && ((!self.on_new_line() && !self.at_clear_statement()) || is_alone || has_inputs) {
            self.bump_as(ProgramName);
            if has_inputs {
                self.program_inputs();
            }
            self.contracts_before_is();
            if self.at_pair(Colon, Colon) {
                self.bump_pair_as(Is);
            } else {
                self.eat_word(Is);
            }
        }
        // A header that ends like a statement opens nothing.
        let needs_no_end = self.at(Semicolon) || (has_inputs && self.previous().kind == CloseParen);
        let body = self.enclosed(self.owner(mark.token, &[End]));
        let is_code = |node: &ParsedNode| node.kind != Assertion && !self.starts_comment(node.first_token as usize);
        let last_statement = self.out.children_of_last().find(is_code);
        if self.at(End)
            || (!(needs_no_end && self.at(EndOfFile)) && last_statement.is_none_or(|node| node.kind != Group))
        {
            self.close(body);
            if self.word() == Program && !self.on_new_line() {
                self.bump_as(End);
            }
        }
        self.final_dot();
        self.finish(mark, Wrapper);
    }

    /// Whether the `(p q)` or `(p, q: int)` of a program's header starts at this token. In a program without a
    /// name, `f(p)` is the first statement.
    fn are_inputs(&self, token: usize) -> bool {
        let rest = &self.tokens[token..];
        let Some(length) =
            parenthesized_length(rest).filter(|_| !self.starts_line(token - 1) && !self.starts_line(token))
        else {
            return false;
        };
        let (inside, next) = (&rest[1..length - 1], rest[length]);
        let is_list = inside.iter().all(|it| matches!(it.kind, Name | Comma | Colon | Type));
        let is_header = matches!(next.word, Is | Marker | Begin | Var) || CONTRACT_WORDS.contains(next.word);
        is_list && !inside.is_empty() && (is_header || !self.calls_own_procedure(token - 1))
    }

    /// `(p q)`, `(p, q: int)`
    fn program_inputs(&mut self) {
        let mark = self.mark();
        while !self.at(CloseParen) && !self.at(EndOfFile) {
            let is_type = self.previous().kind == Colon;
            self.bump_as(if is_type { Type } else { self.kind() });
        }
        self.bump();
        self.finish(mark, Parameters);
    }

    /// The dot of Pascal's `end.`
    fn final_dot(&mut self) {
        if matches!(self.out.kinds.last(), Some(End | ProgramName)) && self.token(1).kind == EndOfFile {
            self.eat(Dot);
        }
    }
}
