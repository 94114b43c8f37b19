//! Procedures and calls.

use super::Parser;
use crate::syntax::Kind::*;
use crate::syntax::error::Wanted;
use crate::syntax::kind::{ATOMS, SIGNS};
use crate::syntax::token::{bracketed_length, parenthesized_length};

impl Parser<'_> {
    /// `proc`, `f(a) {`
    pub fn starts_procedure(&self, token: usize) -> bool {
        if self.tokens[token].kind != Name {
            return self.tokens[token].kind == Proc;
        }
        let Some(length) = parenthesized_length(&self.tokens[token + 1..]) else {
            return false;
        };
        self.tokens[token + 1 + length].kind == OpenBrace && (length == 2 || self.can_name_procedure(token))
    }

    /// `proc f(val a, res r) is S end`, `f(a) { S }`
    pub(super) fn procedure(&mut self) {
        let mark = self.mark();
        self.eat(Proc);
        let name = self.at;
        if self.at(Name) {
            self.bump_as(ProcedureName);
        } else {
            self.expected(Wanted::ProcedureName);
        }
        if self.at(OpenParen) {
            self.parameters();
        }
        if self.at(Colon) && self.token(1).kind == Type {
            self.function(name, self.range_from(mark.token));
            self.bump_many(2);
        }
        self.skip_to_procedure_body(mark);
        let outer = self.procedure.replace(name);
        self.in_body(true, |parser| parser.procedure_body(mark.token));
        self.procedure = outer;
        self.tag();
        self.finish(mark, Procedure);
    }

    /// `{ S }`, `; begin S end`, `is^1 S end`
    fn procedure_body(&mut self, keyword: usize) {
        if self.token(1).kind == Begin {
            self.eat(Semicolon);
        }
        if matches!(self.kind(), OpenBrace | Begin) {
            let body = self.mark();
            self.group();
            return self.finish(body, Body);
        }
        if self.eat_word(Is) {
            self.tag();
        } else {
            self.expected(Wanted::ProcedureBody);
            self.lose_structure();
        }
        let body = self.body(self.owner(keyword, &[End]));
        self.close(body);
    }

    /// `(a, b)`, `(val a, int b, res r)`, `(a, b : int; r)`
    fn parameters(&mut self) {
        let mark = self.mark();
        self.bump();
        let mut after_name = false;
        loop {
            let next = self.token(1);
            let is_name = match self.word() {
                Val | Res | Type if next.is_word => false,
                Val if next.kind == Semicolon => false,
                Semicolon => false,
                Comma if after_name => false,
                _ if self.token(0).is_word && !after_name => true,
                _ => break,
            };
            if is_name {
                self.bump_as(Name);
                self.type_annotation();
            } else {
                self.bump_as(self.word());
            }
            after_name = is_name;
        }
        if self.previous().kind == Comma {
            self.expected(Wanted::Parameter);
        }
        self.close_bracket(mark.token, CloseParen);
        self.finish(mark, Parameters);
    }

    /// `f(a)`, `call f(a, r)`, `call f`
    pub(super) fn call(&mut self) {
        self.eat(Call);
        if !self.at(Name) {
            return self.expected(Wanted::Callee);
        }
        self.bump_as(ProcedureName);
        if self.continues_with(OpenParen) {
            self.arguments();
        } else if self.continues_with(Name) || self.continues_with(Number) {
            self.missing_parenthesis();
        }
    }

    /// `(a, b)`, `(val a, res r)`, `(a; r)`
    fn arguments(&mut self) {
        let opener = self.at;
        self.bump();
        if self.at_results() {
            self.bump();
        }
        while !self.at(CloseParen) || self.previous().kind == Comma {
            if self.at_mark(opener) {
                self.bump_as(self.word());
            }
            self.expression();
            if !self.at(Comma) && !self.at_results() {
                break;
            }
            self.bump();
        }
        self.close_bracket(opener, CloseParen);
    }

    /// `; r)`. Without its `)`, a `;` more likely ends the statement than starts the results.
    fn at_results(&self) -> bool {
        let after_names = || {
            self.rest()
                .iter()
                .skip(1)
                .find(|token| !matches!(token.kind, Name | Comma))
        };
        self.at(Semicolon) && after_names().is_some_and(|token| token.kind == CloseParen)
    }

    /// Whether the `val` or `res` of an argument is here. A variable can have either name too.
    fn at_mark(&self, opener: usize) -> bool {
        let is_plain_mark = |token: usize| {
            matches!(self.tokens[token].word, Val | Res)
                && ATOMS
                    .with(&[Not, Read, OpenParen])
                    .contains(self.tokens[token + 1].kind)
        };
        if !matches!(self.word(), Val | Res) {
            return false;
        }
        // In `f(val -1, res y)` the other mark shows that this is no subtraction.
        let mut arguments = opener..opener + bracketed_length(&self.tokens[opener..]).unwrap_or(0);
        let sign = self.token(1);
        let has_sign = SIGNS.contains(sign.kind) && sign.touches(self.token(2)) && !self.token(0).touches(sign);
        is_plain_mark(self.at) || (has_sign && arguments.any(is_plain_mark))
    }
}
