//! Parses the statements that have no body: assignments, `x++`, jumps, `read` and `print`.
//!
//! Each method takes the tokens of one statement. Its caller, `simple`, makes the node and recovers from any error.

use super::Parser;
use crate::AmbiguityKind;
use crate::Kind::*;
use crate::error::Wanted;
use crate::kind::INFIXES;
use crate::token::{is_assignment_operator, is_stepped, step_length};

impl Parser<'_> {
    /// `x := e`
    pub(super) fn assignment(&mut self) {
        self.target();
        if !is_assignment_operator(self.rest()) {
            return self.expected(Wanted::Token(Becomes));
        }
        let looks_chained = [0, 1, 2].map(|ahead| self.token(ahead).kind) == [Equals, Name, Equals];
        let second_sign = self.token(2).range;
        let notes = self.out.ambiguities.len();
        self.assignment_operator();
        self.expression();
        if looks_chained && second_sign.end() < self.end() {
            // In `a = b = c = 0` this one note says it all.
            self.out.ambiguities.truncate(notes);
            self.note(AmbiguityKind::Assignments, second_sign);
        }
    }

    /// `:=`, or the two tokens of `<-`
    pub(super) fn assignment_operator(&mut self) {
        self.out.assigns_with_arrow |= self.at(Less) || self.at(Arrow);
        if self.at(Less) {
            self.bump_pair_as(Arrow);
        } else {
            self.bump();
        }
    }

    /// `x++`, `--x`, `(*p)++`
    pub fn at_step(&self) -> bool {
        let rest = self.rest();
        let is_pointee = [0, 1, 2, 3].map(|ahead| self.token(ahead).kind) == [OpenParen, Star, Name, CloseParen];
        let is_prefix = step_length(rest).is_some_and(|length| matches!(rest[length].kind, Name | Star));
        is_prefix || (self.at(Name) && is_stepped(rest)) || (is_pointee && step_length(&rest[4..]).is_some())
    }

    /// `x++`, `--x`
    pub(super) fn step(&mut self) {
        let is_prefix = step_length(self.rest()).is_some();
        if !is_prefix {
            self.target();
        }
        if !self.eat(Increment) {
            if self.at_pair(Minus, Minus) {
                self.bump_pair_as(Decrement);
            } else {
                self.unexpected();
            }
        }
        if is_prefix {
            self.target();
        }
    }

    /// `halt`, `error`, `error "text", e`
    pub(super) fn stop(&mut self) {
        let keyword = self.word();
        self.bump_as(keyword);
        if keyword == Fail && !self.at_statement_end() {
            self.printed_items();
        }
    }

    /// `goto 3`, `break`, `continue`, `return`, `return e`
    pub(super) fn jump(&mut self) {
        let keyword = self.kind();
        self.bump();
        if keyword == Goto {
            self.label_on_line();
        } else if keyword == Return && !self.at_statement_end() {
            self.expression();
        }
    }

    /// `read x, A[i]`, `read(x)`
    pub(super) fn input(&mut self) {
        self.bump();
        let opener = self.at;
        let is_parenthesized = self.eat(OpenParen);
        self.comma_separated(|parser| {
            if parser.at(OpenParen) || parser.at_statement_below() {
                parser.expected(Wanted::Variable);
            } else {
                parser.target();
            }
        });
        if is_parenthesized {
            self.close_bracket(opener, CloseParen);
        }
    }

    /// `print "text", e`, `print_state`, and a bare `print`, which is the same as that
    pub(super) fn output(&mut self) {
        let (keyword, is_word) = (self.at, self.at(Name));
        let prints_state = self.word() == PrintState;
        self.bump_as(self.word());
        let is_alone = self.at(Semicolon)
            || self.ends_sequence(self.at)
            || self.at_annotation()
            || (self.at_statement_below() && self.is_flush(self.at, keyword))
            || (self.on_new_line() && self.starts_procedure(self.at));
        let needs_items = is_word && !crate::spellings::prints_by_rule(self.spelling(keyword));
        if !prints_state && (needs_items || !is_alone) {
            self.printed_items();
        }
    }

    /// `"text", e`, `(e)`, `()`
    fn printed_items(&mut self) {
        // In `print (a + b) * 2` the parentheses belong to the expression.
        let has_own_parentheses = self.at(OpenParen)
            && self.attempt(|parser| {
                let opener = parser.at;
                parser.bump();
                if !parser.at(CloseParen) {
                    parser.comma_separated(Self::printed);
                }
                parser.close_bracket(opener, CloseParen);
                parser.on_new_line() || !parser.at_any(INFIXES)
            });
        if !has_own_parentheses {
            self.comma_separated(Self::printed);
        }
    }

    /// Whether a call or a range is here. On a new line, either looks like a statement but can be a value.
    fn at_operand(&self) -> bool {
        self.at_range() || (self.at(Name) && self.followed_by(OpenParen))
    }

    /// `"text"`, `e`
    fn printed(&mut self) {
        if self.at_statement_below() && !self.at_operand() && !matches!(self.previous().kind, Comma | OpenParen) {
            self.expected(Wanted::Expression);
        } else if !self.eat(Text) {
            self.expression();
        }
    }

    pub(super) fn comma_separated(&mut self, mut rule: impl FnMut(&mut Self)) {
        rule(self);
        while self.eat(Comma) {
            rule(self);
        }
    }

    pub(super) fn at_statement_below(&self) -> bool {
        self.on_new_line() && self.at_clear_statement()
    }
}
