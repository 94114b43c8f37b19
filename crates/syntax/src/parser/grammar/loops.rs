//! Parses every kind of loop, with its invariants, into a `Loop` node.
//!
//! ```text
//! while b do S                                 while_loop
//! for i := a to b do S, for (S; b; S) S        for_loop
//! loop n do S, repeat n times S                fixed_loop
//! repeat S until b, do S while b               loop_with_test_last
//! ```
//!
//! Where two kinds start with the same word, it looks ahead on the line: for an assignment after `for`, and for a count
//! after `repeat`. Where the body ends is left to `bodies`.

use super::Parser;
use crate::Kind::{self, *};
use crate::Precedence;
use crate::error::{Problem, Wanted};
use crate::kind::{COMPARISONS, STATEMENT_KEYWORDS};
use crate::parser::Mark;
use crate::token::{LOOKAHEAD, bracketed_length, is_assigned, is_label, parenthesized_length};

impl Parser<'_> {
    /// `while b do S od`
    pub(super) fn while_loop(&mut self) {
        let mark = self.mark();
        if self.at(While) && self.clearly_has_no_body(self.at) {
            // A `do` that is typed far above would make this the end of its loop.
            self.reparse_after_every_edit();
        }
        let owner = self.header(While, Do, self.out.convention.loops.kinds(&[EndWhile, End]));
        let body = self.loop_body(owner);
        self.close(body);
        self.finish(mark, Loop);
    }

    /// `for i := a to b do S`, `for (S; b; S) S`, `for e do S`
    #[inline(never)]
    pub(super) fn for_loop(&mut self) {
        let first = self.at + 1 + usize::from(self.token(1).kind == OpenParen);
        let (start, is_over_range) = (&self.tokens[first..], self.starts_range_of_counter(first));
        let has_start = match start {
            _ if is_over_range => true,
            _ if is_assigned(start) => true,
            // A word such as `local` can also be the variable that holds a count.
            [first, next, ..] if first.kind == Name => matches!(first.word, Var | Type) && next.kind == Name,
            [first, next, ..] => matches!(first.kind, Var | Type | Semicolon | Skip) && next.kind != Do,
            _ => false,
        };
        if !has_start {
            return self.fixed_loop();
        }
        let mark = self.mark();
        self.bump();
        let header = self.mark();
        let is_parenthesized = self.eat(OpenParen);
        if is_over_range {
            self.start_of_range();
        } else {
            self.clause(is_parenthesized);
        }
        if self.at_pair(Dot, Dot) || matches!(self.word(), To | DownTo) {
            if !is_over_range && !self.has_one_counter(header) {
                self.error(Problem::NoCounter, self.token(0).range);
            }
            self.bound_and_stride();
        } else if is_over_range {
            self.expected(Wanted::Token(To));
        } else {
            self.test_and_step(is_parenthesized);
        }
        if is_parenthesized {
            self.close_bracket(header.token, CloseParen);
        }
        self.rest_of_loop(mark, header, !is_parenthesized);
    }

    /// `i in`, `i from`
    fn starts_range_of_counter(&self, token: usize) -> bool {
        self.tokens[token].kind == Name
            && (self.tokens[token + 1].word == In || self.spelling(token + 1).eq_ignore_ascii_case("from"))
    }

    /// The `i in a` of `for i in a .. b`, which is the same as `i := a`
    fn start_of_range(&mut self) {
        let mark = self.mark();
        self.bump();
        self.bump_as(In);
        self.expression();
        self.finish(mark, Assignment);
        self.finish(mark, Clause);
    }

    /// `to b`, `.. b`, `downto b by k`
    fn bound_and_stride(&mut self) {
        for (node, words) in [(Bound, [To, DownTo]), (Stride, [By, By])] {
            let mark = self.mark();
            if node == Bound && self.at_pair(Dot, Dot) {
                self.bump_pair_as(To);
            } else if words.contains(&self.word()) && !is_assigned(self.rest()) {
                self.bump_as(self.word());
            } else {
                continue;
            }
            self.expression();
            self.finish(mark, node);
        }
    }

    /// Whether the clause since the mark gives one plain variable its first value.
    fn has_one_counter(&self, start: Mark) -> bool {
        let mut kinds = self.out.kinds[start.token..]
            .iter()
            .skip_while(|kind| matches!(kind, OpenParen | Var | Type));
        let is_plain = kinds.next() == Some(&Name)
            && matches!(
                kinds.find(|kind| !matches!(kind, Colon | Type)),
                Some(Becomes | Equals | Arrow)
            );
        let is_part = |kind| matches!(kind, Assignment | Declarator | Step | CallStatement | SkipStatement);
        is_plain
            && self.out.nodes[start.nodes..]
                .iter()
                .filter(|node| is_part(node.kind))
                .count()
                == 1
    }

    /// `; b; S`
    fn test_and_step(&mut self, is_parenthesized: bool) {
        let separator = if self.at(Comma) { Comma } else { Semicolon };
        if !self.eat(separator) {
            return self.expected(Wanted::Token(if is_parenthesized { Semicolon } else { To }));
        }
        if !self.at(separator) {
            self.test_expression(Precedence::Conditional);
        }
        if self.eat(separator) {
            self.clause(is_parenthesized);
        } else {
            self.expected(Wanted::Token(separator));
        }
    }

    /// `i := 0`, `int i = 0`, `i++, j--`, or nothing
    fn clause(&mut self, may_have_several: bool) {
        let clause = self.mark();
        while !matches!(self.kind(), Semicolon | CloseParen | Do | OpenBrace) {
            let mark = self.mark();
            let (kind, rule): (_, fn(&mut Self)) = match self.word() {
                Skip => (SkipStatement, Self::bump),
                _ if self.at_step() => (Step, Self::step),
                _ if self.followed_by(OpenParen) => (CallStatement, Self::call),
                Var | Type if !is_assigned(self.rest()) => (Declaration, Self::declaration),
                _ => (Assignment, Self::assignment),
            };
            rule(self);
            self.finish(mark, kind);
            if !may_have_several || !self.eat(Comma) {
                break;
            }
        }
        self.finish(clause, Clause);
    }

    /// `loop e do S`, `for e do S`, `repeat e times S`
    pub(super) fn fixed_loop(&mut self) {
        let mark = self.mark();
        self.bump();
        let header = self.mark();
        let is_enclosed = self.at(OpenParen);
        self.expression();
        if !self.failed_since(header) && self.is_condition(header) {
            self.error(Problem::ConditionAsCount, self.tokens[mark.token].range);
        }
        self.rest_of_loop(mark, header, !is_enclosed || self.previous().kind != CloseParen);
    }

    /// Whether the expression since the mark is a comparison, perhaps in parentheses. In Go, `for b` is `while b`.
    fn is_condition(&self, start: Mark) -> bool {
        let tokens = &self.tokens[start.token..self.at];
        let (mut index, mut compares) = (0, false);
        while let Some(token) = tokens.get(index) {
            compares |= COMPARISONS.contains(token.kind);
            // `a < b ? a : b` is a number.
            if token.kind == Colon {
                return false;
            }
            let is_whole = index == 0 && parenthesized_length(tokens) == Some(tokens.len());
            index += if is_whole {
                1
            } else {
                bracketed_length(&tokens[index..]).unwrap_or(tokens.len())
            };
        }
        compares
    }

    /// Whether this `repeat` has a count, and no `until`.
    pub fn has_count(&self, keyword: usize) -> bool {
        let rest = &self.tokens[keyword..];
        let on_line = rest
            .iter()
            .skip(1)
            .take(LOOKAHEAD)
            .take_while(|token| token.line == rest[0].line);
        let mut brackets = 0;
        for (index, token) in on_line.enumerate() {
            brackets += i32::from(token.kind == OpenParen) - i32::from(token.kind == CloseParen);
            let is_after_operand =
                index > 0 && matches!(rest[index].kind, Name | Number | Question | CloseParen | CloseBracket);
            if is_after_operand && (token.word == Times || matches!(token.kind, Do | OpenBrace)) {
                return true;
            }
            let is_statement = STATEMENT_KEYWORDS.contains(token.kind) && token.kind != Read;
            // In `f(a; r)` the `;` ends no statement.
            let is_separator = token.kind == Semicolon && brackets == 0;
            if is_statement
                || is_separator
                || (token.kind.is_assignment_operator()
                    && (brackets == 0 || !matches!(token.kind, Equals | DivideBecomes)))
                || matches!(token.kind, Until | OpenBrace)
            {
                break;
            }
        }
        false
    }

    /// What follows the header of a `for` or of a loop with a count.
    fn rest_of_loop(&mut self, mark: Mark, header: Mark, needs_opener: bool) {
        let has_invariant = self.at_loop_specification(needs_opener);
        if needs_opener && !has_invariant && !self.at_opener() && self.word() != Times {
            self.missing_opener(
                mark.token,
                if self.tokens[mark.token].kind == Repeat {
                    Times
                } else {
                    Do
                },
            );
        }
        if self.failed_since(header) {
            self.skip_loop_header(header);
            self.finish(header, Unreadable);
        }
        if has_invariant {
            self.loop_specifications();
        }
        let mut owner = self.owner(mark.token, self.out.convention.loops.kinds(&[EndWhile, End]));
        self.join_lines_from(mark.token);
        let has_times = !is_assigned(self.rest()) && self.eat_word(Times);
        let starts_inner_loop = if has_times {
            self.at(Do) && (self.on_new_line() || self.has_own_last_test())
        } else {
            self.leave_do_to_body(mark.token)
        };
        let has_do = (self.at(Do) && !starts_inner_loop) || (self.at(Colon) && self.at_opener());
        if has_do {
            self.bump_as(Do);
        }
        owner.is_bare = !has_times && !has_do;
        let body = self.loop_body(owner);
        self.close(body);
        self.finish(mark, Loop);
    }

    /// `repeat S until b`, `do S while b`, `do S until b`
    pub(super) fn loop_with_test_last(&mut self) {
        let mark = self.mark();
        let closers: &[Kind] = if self.at(Do) { &[While, Until] } else { &[Until] };
        self.bump();
        let body = self.in_body(true, |parser| parser.enclosed(parser.owner(mark.token, closers)));
        let test_line = self.at;
        if closers.contains(&self.kind()) {
            self.resume_on_new_line();
            self.bump();
            let test = self.mark();
            self.last_test();
            self.note_comment_signs(test.token);
            if self.failed_since(test) {
                self.skip_statement();
                self.finish(test, Unreadable);
            }
            while !self.on_new_line() && self.at_invariant(true) {
                self.invariant();
            }
            self.join_lines_from(test_line);
            if self.starts_line(mark.token) || self.starts_line(test_line) {
                self.attempt(|parser| parser.invariants_below(test_line));
            }
            if self.out.convention.until_has_closer
                && self.tokens[test_line].kind == Until
                && matches!(self.kind(), EndWhile | End)
            {
                self.closer();
            }
        } else {
            self.unclosed(body);
            self.finish(self.mark(), Unreadable);
        }
        self.finish(mark, Loop);
    }

    /// The invariants on the lines under `until b`. Tells whether they are this loop's, and not those of a loop after them.
    fn invariants_below(&mut self, test_line: usize) -> bool {
        let start = self.at;
        while self.attempt(|parser| {
            parser.eat(Semicolon);
            let is_below = parser.on_new_line() && parser.indent(parser.at) >= parser.indent(test_line);
            let is_call = || parser.at_plain_call() && parser.calls_own_procedure(parser.at);
            is_below && parser.at_invariant(true) && !is_call()
        }) {
            self.resume();
            self.invariant();
        }
        self.at > start && !self.is_before_loop(test_line)
    }

    /// Whether the next statement is a loop that stands no further left than this token's line.
    fn is_before_loop(&self, token: usize) -> bool {
        let mut next = self.after_semicolons();
        while is_label(&self.tokens[next..]) {
            next += 2;
        }
        matches!(self.tokens[next].kind, While | For | Repeat | LoopWord | Do)
            && !self.ends_sequence(next)
            && self.indent(next) >= self.indent(token)
    }
}
