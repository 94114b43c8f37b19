//! Parses what a program says about itself: `assert` and `assume`, contracts, invariants, variants and assertions.
//!
//! ```text
//! requires n >= 0        pre: n >= 0        @pre n >= 0        #pre n >= 0        a `Check`
//! { n >= 0 }             {{ n >= 0 }} ->>                                         an `Assertion`
//! ```
//!
//! Each is a statement, or a part of the header of a loop, a procedure or a program.

use super::Parser;
use crate::Kind::{self, *};
use crate::error::Problem;
use crate::kind::{CONTRACT_WORDS, LOOP_SPECIFICATION_WORDS};
use crate::token::{is_assigned, is_label, is_stepped, parenthesized_length};

/// How many tokens of contracts can stand above a procedure.
const LONGEST_CONTRACTS: usize = 2_000;

impl Parser<'_> {
    /// `assert b`, `requires { b }`, `post: b`, `@inv b`, `//@ decreases e`
    pub(super) fn check(&mut self) {
        let last_line = self.starts_comment(self.at).then_some(self.token(0).line);
        if self.eat(Marker) {
            // Lines far below can decide which body or procedure this belongs to.
            self.whole_file.note_use();
        }
        let may_have_colon = !self.at(Name) && !self.at(Assert) && !self.at(Assume);
        self.bump_as(self.word());
        if may_have_colon {
            self.eat_on_line(Colon);
        }
        if self.at(OpenBrace) {
            self.braced_formula();
        } else {
            self.formula(last_line);
        }
    }

    /// `{ P }` as an operand
    pub(super) fn braced_formula(&mut self) {
        let mark = self.mark();
        self.formula_in_braces(1);
        self.finish(mark, Parenthesized);
    }

    /// `{ P }`, `{{ P }}`, and a `->>` if another assertion follows
    pub(super) fn assertion(&mut self) {
        self.whole_file.note_use();
        self.resume();
        let mark = self.mark();
        let Some(braces) = self.braces_at(self.at) else { return };
        self.formula_in_braces(braces.depth);
        if self.failed_since(mark) {
            while self.at < mark.token + braces.length && !self.at_statement_below() {
                self.bump();
            }
        }
        if matches!(self.kind(), Implies | Consequence) {
            self.bump_as(Consequence);
            if self.braces_at(self.at).is_none() {
                self.error(Problem::NoConsequence, self.previous().range);
            }
        }
        self.join_lines_from(mark.token);
        self.finish(mark, if self.failed_since(mark) { Unreadable } else { Assertion });
    }

    fn formula_in_braces(&mut self, depth: usize) {
        let opener = self.at;
        self.bump_many(depth);
        self.enclosed_formula();
        for _ in 0..depth {
            self.close_bracket(opener, CloseBrace);
        }
    }

    /// Whether this token is the `#` or `//@` of a specification.
    pub fn starts_comment(&self, token: usize) -> bool {
        self.tokens[token].kind == Marker && !self.spelling(token).starts_with('@')
    }

    /// The keyword that is here, perhaps after a marker such as `@`.
    pub(super) fn marked_word(&self) -> Kind {
        self.token(usize::from(self.at(Marker))).word
    }

    /// The token after the lines like `#pre P` or `@post Q` that start at this one.
    pub(super) fn after_marked_contracts(&self, start: usize) -> usize {
        let mut token = start;
        while self.tokens[token].kind == Marker
            && CONTRACT_WORDS.contains(self.tokens[token + 1].word)
            && self.starts_line(token)
            && token < start + LONGEST_CONTRACTS
        {
            token = self.next_line(token);
        }
        token
    }

    /// Whether `requires`, `ensures` or `decreases` is here, and is no variable.
    pub(super) fn at_contract(&self) -> bool {
        CONTRACT_WORDS.contains(self.marked_word()) && !is_assigned(self.rest())
    }

    /// Whether an invariant or a variant follows the header. If the header needs no `do`, as `while (b)` does not,
    /// `inv(x);` is a call and the loop's body.
    pub(super) fn at_invariant(&self, needs_opener: bool) -> bool {
        let rest = self.rest();
        if !LOOP_SPECIFICATION_WORDS.contains(self.marked_word()) {
            return false;
        } else if !self.at(Name) {
            return true;
        } else if is_assigned(rest) || is_stepped(rest) || is_label(rest) || rest[1].kind == Comma {
            return false;
        }
        let Some(length) = parenthesized_length(&rest[1..]).filter(|_| !needs_opener && self.at_plain_call()) else {
            return true;
        };
        let next = rest[1 + length].word;
        matches!(next, Do | OpenBrace)
            || (LOOP_SPECIFICATION_WORDS.contains(next) && !self.calls_own_procedure(self.at))
    }

    /// Whether a loop's header goes on with an invariant, a variant or an assertion.
    pub(super) fn at_loop_specification(&self, needs_opener: bool) -> bool {
        self.at_invariant(needs_opener) || self.at_assertion_of_loop()
    }

    /// `inv a; decreases e`, `{ P }`
    pub(super) fn loop_specifications(&mut self) {
        while self.at_loop_specification(true) {
            if self.at(OpenBrace) {
                self.assertion();
            } else {
                self.invariant();
            }
            let next = self.token(1).word;
            if matches!(next, Do | OpenBrace | Marker)
                || LOOP_SPECIFICATION_WORDS.contains(next)
                || self.is_in_comment()
            {
                self.eat(Semicolon);
            }
        }
        if let Some(distance @ 1..) = self.distance_to_do_below() {
            let mark = self.mark();
            self.unexpected();
            self.bump_many(distance);
            self.finish(mark, Unreadable);
        }
    }

    /// Whether the current token is on the line of a specification in a comment.
    fn is_in_comment(&self) -> bool {
        let line = self.token(0).line;
        self.starts_comment(self.tokens.partition_point(|token| token.line < line))
    }

    /// `inv b`, `@inv { b }`, `decreases e`
    pub(super) fn invariant(&mut self) {
        let mark = self.mark();
        self.check();
        self.finish(mark, if self.failed_since(mark) { Unreadable } else { Check });
    }
}
