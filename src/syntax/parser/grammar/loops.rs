//! Every kind of loop, and invariants.

use super::Parser;
use crate::syntax::Kind::{self, *};
use crate::syntax::Precedence;
use crate::syntax::error::{Problem, Wanted};
use crate::syntax::kind::{COMPARISONS, STATEMENT_KEYWORDS};
use crate::syntax::parser::Mark;
use crate::syntax::token::{LOOKAHEAD, bracketed_length, is_assigned, is_label, is_stepped, parenthesized_length};

impl Parser<'_> {
    /// `while b do S od`
    pub(super) fn repetition(&mut self) {
        let mark = self.mark();
        let owner = self.header(While, Do, self.out.reading.loops.kinds(&[EndWhile, End]));
        let body = self.loop_body(owner);
        self.close(body);
        self.finish(mark, Loop);
    }

    /// `for i := a to b do S`, `for (S; b; S) S`, `for e do S`
    pub(super) fn for_loop(&mut self) {
        let start = &self.rest()[1 + usize::from(self.token(1).kind == OpenParen)..];
        let has_start = match start {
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
        self.clause(is_parenthesized);
        if matches!(self.word(), To | DownTo) {
            self.bound_and_stride(header);
        } else {
            self.test_and_step(is_parenthesized);
        }
        if is_parenthesized {
            self.close_bracket(header.token, CloseParen);
        }
        self.rest_of_loop(mark, header, !is_parenthesized);
    }

    /// `to b`, `downto b by k`
    fn bound_and_stride(&mut self, start: Mark) {
        if !self.has_one_counter(start) {
            self.error(Problem::NoCounter, self.token(0).range);
        }
        for (node, words) in [(Bound, [To, DownTo]), (Stride, [By, By])] {
            let mark = self.mark();
            if words.contains(&self.word()) && !is_assigned(self.rest()) {
                self.bump_as(self.word());
                self.expression();
                self.finish(mark, node);
            }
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
            && self.out.shapes[start.shapes..]
                .iter()
                .filter(|shape| is_part(shape.kind))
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
            self.test_expression(Precedence::Or);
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
        let mut index = 0;
        while let Some(token) = tokens.get(index) {
            if COMPARISONS.contains(token.kind) {
                return true;
            }
            let is_whole = index == 0 && parenthesized_length(tokens) == Some(tokens.len());
            index += if is_whole {
                1
            } else {
                bracketed_length(&tokens[index..]).unwrap_or(tokens.len())
            };
        }
        false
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
                || token.kind.is_assignment_operator()
                || matches!(token.kind, Until | OpenBrace)
            {
                break;
            }
        }
        false
    }

    /// What follows the header of a `for` or of a loop with a count.
    fn rest_of_loop(&mut self, mark: Mark, header: Mark, needs_opener: bool) {
        let has_invariant = self.at_invariant(needs_opener);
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
            self.invariants();
        }
        let mut owner = self.owner(mark.token, self.out.reading.loops.kinds(&[EndWhile, End]));
        self.join_lines_from(mark.token);
        let has_times = !is_assigned(self.rest()) && self.eat_word(Times);
        let has_do = (self.at(Do) && !(has_times && self.on_new_line())) || (self.at(Colon) && self.at_opener());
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
            // An invariant after a `;` or a line break is a statement.
            while !self.on_new_line() && self.at_invariant(true) {
                self.invariant();
            }
            self.join_lines_from(test_line);
        } else {
            self.unclosed(body);
            self.finish(self.mark(), Unreadable);
        }
        self.finish(mark, Loop);
    }

    /// Whether an invariant follows the header. After `while (b)`, the statement `inv(x);` is the body.
    pub(super) fn at_invariant(&self, needs_opener: bool) -> bool {
        let rest = self.rest();
        if self.spelling(self.at) == "@" {
            return self.token(1).word == Invariant && self.token(0).touches(self.token(1));
        }
        if self.word() != Invariant || is_assigned(rest) || is_stepped(rest) || is_label(rest) {
            return false;
        }
        let after_call = parenthesized_length(&rest[1..])
            .filter(|_| self.at_plain_call())
            .map(|length| rest[1 + length]);
        needs_opener || after_call.is_none_or(|next| matches!(next.word, Do | OpenBrace | Invariant))
    }

    /// `inv a; invariant b`
    pub(super) fn invariants(&mut self) {
        while self.at_invariant(true) {
            self.invariant();
            if matches!(self.token(1).word, Invariant | Do | OpenBrace) {
                self.eat(Semicolon);
            }
        }
    }

    /// `inv b`, `@inv { b }`
    fn invariant(&mut self) {
        let mark = self.mark();
        if self.word() == Invariant {
            self.bump_as(Invariant);
        } else {
            self.bump_pair_as(Invariant);
        }
        self.specified_condition();
        self.finish(mark, if self.failed_since(mark) { Unreadable } else { Check });
    }
}
