//! Procedures, calls, and the `program` wrapper.

use super::bodies::Ending;
use super::{Parser, Place};
use crate::syntax::Kind::*;
use crate::syntax::token::Token;
use crate::syntax::token::bracketed_length;

impl Parser<'_> {
    pub(super) fn at_procedure(&self) -> bool {
        let has_header = || {
            let length = bracketed_length(&self.rest()[1..]).filter(|&n| self.token(1 + n).kind == OpenBrace);
            length.is_some_and(|length| length == 2 || self.can_name_procedure())
        };
        self.at(Proc) || (self.at(Name) && self.token(1).kind == OpenParen && has_header())
    }

    pub(super) fn procedure(&mut self) {
        let mark = self.mark();
        self.eat(Proc);
        let name = self.at;
        self.out.looked_far |= self.unsupported_keyword().is_some();
        if self.at(Name) {
            self.bump_as(ProcedureName);
        } else {
            self.expected("the procedure's name");
        }
        if self.at(OpenParen) {
            self.parameters();
        }
        if self.at(Colon) && self.token(1).kind == Type {
            self.function(name, self.range_from(mark.token));
            self.bump();
            self.bump();
        }
        if self.failed_since(mark) {
            self.out.structure_in_doubt = true;
            while !self.on_new_line() && !self.at_word(&["is"]) && !matches!(self.kind(), OpenBrace | Begin) {
                self.bump();
            }
        }
        let open_branches = std::mem::take(&mut self.open_branches);
        let place = Place { in_body: true, procedure: Some(name), ..self.place };
        self.in_place(place, |parser| parser.procedure_body(mark.token));
        self.open_branches = open_branches;
        self.finish(mark, Procedure);
    }

    fn procedure_body(&mut self, keyword: usize) {
        if self.at(Semicolon) && self.token(1).kind == Begin {
            self.bump();
        }
        if matches!(self.kind(), OpenBrace | Begin) {
            let body = self.mark();
            self.group();
            self.finish(body, Body);
            return self.tag();
        }
        if self.at_word(&["is"]) {
            self.bump_as(Is);
            self.tag();
        } else {
            self.expected("`is` or `{`");
            self.lose_structure();
        }
        let header = self.header_at(keyword, &[End]);
        let body = self.mark();
        if self.body(header) == Ending::NeedsCloser {
            self.close(header, body);
        }
        self.tag();
    }

    /// `(a, b)`, `(val a, b, res r)` or `(a, b; r)`.
    fn parameters(&mut self) {
        let mark = self.mark();
        self.bump();
        let mut is_separated = true;
        loop {
            let next = self.token(1);
            let is_before_name = next.is_word || (matches!(next.kind, Semicolon) && self.at_word(&["val"]));
            if self.at_word(&["val", "res"]) && is_before_name {
                self.bump_as(if self.at_word(&["val"]) { Val } else { Res });
            } else if self.at(Type) && next.is_word {
                self.bump();
            } else if self.token(0).is_word && is_separated {
                self.bump_as(Name);
                self.type_annotation();
                is_separated = false;
                continue;
            } else if self.at(Semicolon) || (self.at(Comma) && !is_separated) {
                self.bump();
            } else {
                break;
            }
            is_separated = true;
        }
        if self.previous().kind == Comma {
            self.expected("a parameter");
        }
        self.close_bracket(mark.token, CloseParen);
        self.finish(mark, Parameters);
    }

    /// `f(a)`, `call f(a, r)` or `f(a; r)`.
    pub(super) fn call(&mut self) {
        let mark = self.mark();
        self.eat(Call);
        if self.at(Name) {
            self.bump_as(ProcedureName);
            if self.continues_with(OpenParen) {
                self.arguments();
            } else if self.continues_with(Name) || self.continues_with(Number) {
                self.expected("`(`");
                self.skip_statement();
                if self.continues_with(CloseParen) {
                    self.bump();
                }
            }
        } else {
            self.expected("a procedure's name");
        }
        self.finish_statement(mark, CallStatement);
    }

    fn arguments(&mut self) {
        let opener = self.at;
        // Without its `)`, a `;` more likely ends the statement than starts the results.
        let has_results = |parser: &Self| {
            let ahead = parser.rest().iter().skip(1).find(|token| !matches!(token.kind, Name | Comma));
            parser.at(Semicolon) && ahead.is_some_and(|token| token.kind == CloseParen)
        };
        self.bump();
        if has_results(self) {
            self.bump();
        }
        while !self.at(CloseParen) || self.previous().kind == Comma {
            if self.at_mark(opener) {
                self.bump_as(if self.at_word(&["val"]) { Val } else { Res });
            }
            self.expression();
            if !self.at(Comma) && !has_results(self) {
                break;
            }
            self.bump();
        }
        self.close_bracket(opener, CloseParen);
    }

    /// Whether the `val` or `res` of an argument is here. A variable can have either name too.
    fn at_mark(&self, opener: usize) -> bool {
        let is_plain_mark = |pair: &[Token]| {
            let is_operand = matches!(pair[1].kind, Name | Number | True | False | Not | Read | OpenParen);
            is_operand && ["val", "res"].iter().any(|mark| mark.eq_ignore_ascii_case(&self.text[pair[0].range]))
        };
        if !self.at_word(&["val", "res"]) {
            return false;
        }
        // In `f(val -1, res y)` the other mark shows that this is no subtraction.
        let arguments = &self.tokens[opener..][..bracketed_length(&self.tokens[opener..]).unwrap_or(0)];
        let has_sign = matches!(self.token(1).kind, Minus | Star | Ampersand)
            && self.token(1).range.end() == self.token(2).range.start()
            && self.token(0).range.end() < self.token(1).range.start();
        is_plain_mark(self.rest()) || (has_sign && arguments.windows(2).any(is_plain_mark))
    }

    /// `program [name] … end`, or `program name … begin … end` with one `end`.
    pub(super) fn wrapper(&mut self) {
        let mark = self.mark();
        self.bump();
        let is_alone = self.token(1).line != self.token(0).line || matches!(self.token(1).kind, Begin | Var | Type);
        if self.at(Name) && ((!self.on_new_line() && !self.at_clear_statement()) || is_alone) {
            self.bump_as(ProgramName);
            if self.at_word(&["is"]) {
                self.bump_as(Is);
            }
        }
        let header = self.header_at(mark.token, &[End]);
        let body = self.enclosed(header);
        let last_statement = self.out.shapes[body.shapes..].iter().rev().nth(1);
        if self.at(End) || last_statement.is_none_or(|shape| shape.kind != Group) {
            self.close(header, body);
            if self.continues_with(Program) {
                self.bump_as(End);
            }
        }
        self.eat_final_dot();
        self.finish(mark, Wrapper);
    }
}
