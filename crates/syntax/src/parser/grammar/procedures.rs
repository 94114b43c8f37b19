//! Parses the definition of a procedure or a function, in the style of any course:
//!
//! ```text
//! proc f(val a, res r) is S end        int f(int a) { S }        fun f(a: int): int = S.
//! ```
//!
//! `starts_procedure` recognizes one by looking a few tokens ahead. One rule then serves all styles, with most parts
//! optional: a keyword or a type, the name, parameters, results, contracts and declarations, and the body.

use super::Parser;
use crate::Kind::{self, *};
use crate::error::Wanted;
use crate::formulas::Reading;
use crate::kind::{CONTRACT_WORDS, SEQUENCE_ENDS};
use crate::token::{is_assigned, parenthesized_length};

impl Parser<'_> {
    /// `proc`, `fun f`, `int f(`, `f(a) {`
    #[inline]
    pub fn starts_procedure(&self, token: usize) -> bool {
        let [first, rest @ ..] = &self.tokens[token..] else {
            return false;
        };
        let name = rest.iter().position(|token| token.kind != Star).unwrap_or(0);
        let has_name = || {
            rest.get(name)
                .is_some_and(|it| it.kind == Name && it.line == first.line)
        };
        match first.word {
            _ if first.kind == Proc => true,
            Marker => {
                let header = self.after_marked_contracts(token);
                self.tokens[header].kind != Marker && self.starts_procedure(header)
            }
            Proc if name == 0 && has_name() => true,
            Type if has_name() && rest[name + 1].kind == OpenParen && rest[name + 1].line == first.line => true,
            _ if first.kind != Name => false,
            _ => parenthesized_length(rest).is_some_and(|length| match rest[length..] {
                [colon, name, brace, ..] if colon.kind == Colon => name.word == Type && brace.kind == OpenBrace,
                _ => rest[length].kind == OpenBrace && !self.is_assertion_after_call(token, token + 1 + length),
            }),
        }
    }

    /// Whether `f(x) { x = 1 }` is a call and an assertion, and not the definition of `f`.
    fn is_assertion_after_call(&self, name: usize, brace: usize) -> bool {
        self.braces_at(brace).is_some_and(|braces| {
            braces.reading == Reading::Formula
                || (self.holds_condition(brace, braces) && self.is_defined_elsewhere(name))
        })
    }

    /// `proc f(val a, res r) is S end`, `int f(int a) { S }`, `f(a) { S }`
    #[inline(never)]
    pub(super) fn procedure(&mut self) {
        let mark = self.mark();
        let header = self.after_marked_contracts(self.at);
        while self.at < header && self.at_contract() {
            self.part_of_header(Check, Self::check);
            self.take_semicolons();
        }
        let (keyword, header) = (self.at, self.mark());
        let has_keyword = self.at(Proc) || self.token(1).kind != OpenParen;
        let is_typed = has_keyword && self.word() == Type;
        if has_keyword {
            self.bump_as(self.word());
        }
        while is_typed && self.eat(Star) {}
        let name = self.at;
        if self.at(Name) {
            self.bump_as(ProcedureName);
        } else {
            self.expected(Wanted::ProcedureName);
        }
        if self.at(OpenParen) {
            self.parameters(Parameters, is_typed);
        }
        self.results();
        self.skip_to_procedure_body(header);
        let outer = self.procedure.replace(name);
        let has_assertion = self.in_body(true, |parser| {
            let specifications = parser.out.nodes.len();
            parser.before_body(keyword);
            let has_assertion = parser.out.nodes[specifications..]
                .iter()
                .any(|node| node.kind == Assertion);
            parser.procedure_body(keyword);
            has_assertion
        });
        self.procedure = outer;
        if name < self.at && self.assigns_own_name(keyword, name) {
            self.finish(self.mark(), Results);
        }
        self.tag();
        // Any other assertion after a procedure is the precondition of the top level.
        if has_assertion && self.at_assertion() && !self.follows_empty_line() {
            self.assertion();
        }
        self.finish(mark, Procedure);
    }

    fn follows_empty_line(&self) -> bool {
        let gap = &self.text[self.end().into()..self.token(0).range.start().into()];
        gap.matches('\n').count().max(gap.matches('\r').count()) > 1
    }

    /// `: int`, `-> int`, `returns (q, r)`, or nothing
    fn results(&mut self) {
        if self.at(Colon) && self.token(1).word == Type && self.followed_by(self.token(1).kind) {
            self.bump();
        } else if self.at_pair(Minus, Greater) {
            self.bump_pair_as(Colon);
        } else if is_assigned(self.rest()) || !self.eat_word(Returns) {
            return;
        } else if self.at(OpenParen) {
            return self.parameters(Results, true);
        }
        if !self.eat_word(Type) {
            self.expected(Wanted::Type);
        }
    }

    /// `requires b`, `ensures b`, `decreases e`, `{ P }`, and the `var` lists before `begin`
    fn before_body(&mut self, keyword: usize) {
        let mark = self.mark();
        let is_beside_header = !self.on_new_line() && CONTRACT_WORDS.contains(self.marked_word());
        let is_below = |parser: &Self| parser.on_new_line() && !parser.is_flush(parser.at, keyword);
        self.attempt(|parser| {
            loop {
                parser.eat(Semicolon);
                match parser.word() {
                    _ if is_assigned(parser.rest()) => return is_beside_header && is_below(parser),
                    _ if parser.starts_procedure(parser.at) && !CONTRACT_WORDS.contains(parser.word()) => {
                        return false;
                    }
                    _ if parser.at_contract() => parser.part_of_header(Check, Self::check),
                    OpenBrace if parser.at_assertion_of_procedure() => parser.assertion(),
                    Var | Type => parser.part_of_header(Declaration, Self::declaration),
                    Do | Colon | Becomes if is_beside_header && !parser.on_new_line() => return true,
                    _ if is_beside_header && is_below(parser) => return true,
                    // A list that has a mistake may still get its `begin`.
                    next => return matches!(next, Begin | OpenBrace | Is) || parser.failed_since(mark),
                }
            }
        });
    }

    /// The `pre a post b` of `program p pre a post b is`
    pub(super) fn contracts_before_is(&mut self) {
        self.attempt(|parser| {
            while parser.at_contract() {
                parser.part_of_header(Check, Self::check);
                parser.eat(Semicolon);
            }
            parser.word() == Is && !is_assigned(parser.rest())
        });
    }

    pub(super) fn part_of_header(&mut self, kind: Kind, rule: fn(&mut Self)) {
        let mark = self.mark();
        rule(self);
        if self.failed_since(mark) {
            self.put_structure_in_doubt();
            self.skip_statement();
        }
        self.finish(mark, if self.failed_since(mark) { Unreadable } else { kind });
    }

    /// `{ S }`, `begin S end`, `is^1 S end`, `= S.`, `= e`
    fn procedure_body(&mut self, keyword: usize) {
        let has_sign = matches!(self.kind(), Equals | Becomes | Colon | Do) && !self.on_new_line();
        let may_define = has_sign && matches!(self.kind(), Equals | Becomes);
        if has_sign {
            self.bump_as(Is);
        }
        if (may_define && self.at_definition(keyword)) || (!has_sign && self.at_braced_definition(keyword)) {
            self.definition(keyword);
        } else if self.at_assertion_in_body(keyword) {
            self.unopened_body(keyword, has_sign);
        } else if matches!(self.kind(), OpenBrace | Begin) || self.continues_with(OpenParen) {
            let body = self.mark();
            self.procedure_body = Some(self.at);
            self.group();
            self.finish(body, Body);
            self.eat_on_line(Dot);
        } else if !has_sign && self.eat_word(Is) {
            self.tag();
            let closers: &[Kind] = if self.out.convention.procedures_are_open {
                &[]
            } else {
                &[End]
            };
            let body = self.body(self.owner(keyword, closers));
            self.close(body);
        } else {
            self.unopened_body(keyword, has_sign);
        }
    }

    /// Whether a header without a body is here, such as `int f(int);`. Pascal has a `;` before each body, so after `proc`
    /// that needs the word `forward` or a later definition.
    pub(super) fn at_prototype(&self) -> bool {
        let Some(end) = self.end_of_header().filter(|&it| self.tokens[it].kind == Semicolon) else {
            return false;
        };
        let next = self.tokens[end + 1];
        let is_defined_later = || {
            let mut later = self
                .occurrences(self.spelling(self.at + 1))
                .iter()
                .filter(|&&it| it > end);
            later.any(|&it| self.tokens[it - 1].word == Proc)
        };
        match self.word() {
            _ if self.is_forward(end + 1) => true,
            Type => !matches!(next.word, OpenBrace | Begin | Is | Var) && !CONTRACT_WORDS.contains(next.word),
            _ => is_defined_later(),
        }
    }

    fn is_forward(&self, token: usize) -> bool {
        self.spelling(token).eq_ignore_ascii_case("forward") && self.tokens[token + 1].kind == Semicolon
    }

    /// The token after `int f(…)` or `proc f(…): int`.
    fn end_of_header(&self) -> Option<usize> {
        let rest = self.rest().get(1..).filter(|_| matches!(self.word(), Proc | Type))?;
        let name = rest
            .iter()
            .position(|it| it.kind != Star)
            .filter(|&it| rest[it].kind == Name)?;
        let end = self.at + 2 + name + parenthesized_length(&rest[name + 1..]).unwrap_or(0);
        let has_type = self.tokens[end].kind == Colon && self.tokens[end + 1].word == Type;
        Some(if has_type { end + 2 } else { end })
    }

    pub(super) fn prototype(&mut self) {
        let (mark, end) = (self.mark(), self.end_of_header().unwrap_or(self.at));
        self.bump_as(self.word());
        while self.eat(Star) {}
        self.bump_as(ProcedureName);
        self.bump_many(end.saturating_sub(self.at));
        if self.is_forward(self.at + 1) {
            self.bump();
            self.bump_as(Is);
        }
        self.finish(mark, Prototype);
    }

    /// Whether the function that has just been parsed gives its result by `f := e`, as in Pascal.
    fn assigns_own_name(&self, keyword: usize, name: usize) -> bool {
        let (own, mut inside) = (self.spelling(name), name + 1..self.at);
        let is_own = |token: usize| self.out.kinds[token] == Name && self.spelling(token) == own;
        let Some(first) = inside.find(|&it| is_own(it)) else {
            return false;
        };
        let is_declared = matches!(self.out.kinds[first - 1], Var | Type | Comma | OpenParen);
        let has_other_result = (name..self.at).any(|it| match self.out.kinds[it] {
            Return => {
                self.tokens[it + 1].line == self.tokens[it].line
                    && !SEQUENCE_ENDS.with(&[Semicolon]).contains(self.tokens[it + 1].kind)
            }
            kind => kind == Returns && self.tokens[it + 1].kind == OpenParen,
        });
        keyword != name
            && is_assigned(&self.tokens[first..])
            && !is_declared
            && !has_other_result
            && self.is_used_as_value(own)
    }
}
