//! Chooses the kind of each statement, and parses the simple ones.

use super::{Parser, Place};
use crate::limits;
use crate::syntax::Kind::*;
use crate::syntax::token::is_label;
use crate::syntax::token::{bracketed_length, is_assignment_operator};
use crate::syntax::{AmbiguityKind, SyntaxError};
use crate::text::{Edit, abbreviate};

impl Parser<'_> {
    /// Takes at least one token, unless the sequence has ended.
    pub(super) fn statement(&mut self) {
        self.ticker.tick();
        self.out.statements += 1;
        if self.out.statements > limits::STATEMENTS {
            return self.give_up(format!("a file can have at most {} statements", limits::STATEMENTS));
        }
        if self.place.depth >= limits::NESTING {
            return self.give_up(format!("statements can be nested at most {} deep", limits::NESTING));
        }
        if self.on_new_line() && !matches!(self.kind(), Then | Do | OpenBrace) {
            self.recovery.quiet = false;
        }
        let (start, line) = (self.at, self.line(self.token(0).line));
        if self.on_new_line() && !line.has_prefix() {
            self.place.sibling_column = Some(line.column);
        }
        self.in_place(Place { depth: self.place.depth + 1, ..self.place }, Self::choose_statement);
        debug_assert!(self.at > start || self.at_list_end(), "a sequence would try this statement for ever");
    }

    fn choose_statement(&mut self) {
        match self.kind() {
            _ if is_label(self.rest()) => self.labelled(),
            Name if is_assignment_operator(&self.rest()[1..]) => self.assignment(),
            _ if self.at_procedure() => self.procedure(),
            _ if self.unsupported_statement() => {}
            Name if self.token(1).kind == OpenBracket => self.assignment(),
            Name if self.token(1).kind == OpenParen && self.token(1).line == self.token(0).line => self.call(),
            Call => self.call(),
            Star => self.assignment(),
            OpenParen if self.at_parenthesized_target() => self.assignment(),
            OpenParen | OpenBracket if self.headless() => {}
            OpenParen | OpenBrace | Begin => self.group(),
            OpenBracket => self.bracketed(),
            If | Then => self.branch(),
            While | Do => self.repetition(),
            Program => self.wrapper(),
            Skip => {
                let mark = self.mark();
                self.bump();
                self.finish_statement(mark, SkipStatement);
            }
            Goto | Break | Continue | Return => self.jump(),
            Read | Input => self.input(),
            Print => self.output(),
            Assert | Assume => {
                let mark = self.mark();
                self.bump();
                self.expression();
                self.finish_statement(mark, Check);
            }
            Var | Type => self.declaration(),
            _ => self.not_a_statement(),
        }
    }

    /// `(*p) := …`
    fn at_parenthesized_target(&self) -> bool {
        [1, 2, 3].map(|ahead| self.token(ahead).kind) == [Star, Name, CloseParen]
            && is_assignment_operator(&self.rest()[4..])
    }

    fn assignment(&mut self) {
        let mark = self.mark();
        self.target();
        if self.eat_assignment_operator() {
            let (operator, target, next) = (self.previous(), self.token(0), self.token(1));
            let notes = self.out.ambiguities.len();
            self.expression();
            if (operator.kind, target.kind, next.kind) == (Equals, Name, Equals) && next.range.end() < self.end() {
                // In `a = b = c = 0` this one note says it all.
                self.out.ambiguities.truncate(notes);
                self.note(AmbiguityKind::Assignments, next.range);
            }
        } else {
            self.expected("`:=`");
        }
        self.finish_statement(mark, Assignment);
    }

    fn jump(&mut self) {
        let (mark, keyword) = (self.mark(), self.kind());
        self.bump();
        if keyword == Goto {
            if self.continues_with(Name) || self.continues_with(Number) {
                self.label_name();
            } else {
                self.expected("a label");
            }
        } else if keyword == Return && !self.at_statement_end() {
            self.returned_value(mark.token);
        }
        self.finish_statement(mark, Jump);
    }

    fn input(&mut self) {
        let mark = self.mark();
        self.bump();
        let opener = self.at;
        let parenthesized = self.eat(OpenParen);
        loop {
            if self.at(OpenParen) || (self.on_new_line() && self.at_clear_statement()) {
                self.expected("a variable");
            } else {
                self.target();
            }
            if !self.eat(Comma) {
                break;
            }
        }
        if parenthesized {
            self.close_bracket(opener, CloseParen);
        }
        self.finish_statement(mark, InputStatement);
    }

    fn output(&mut self) {
        let mark = self.mark();
        self.bump();
        // In `print (a + b) * 2` the parentheses belong to the expression.
        let has_own_parentheses = self.at(OpenParen)
            && self.attempt(|parser| {
                let opener = parser.at;
                parser.bump();
                if !parser.at(CloseParen) {
                    parser.output_items();
                }
                parser.close_bracket(opener, CloseParen);
                parser.on_new_line() || !parser.kind().is_binary_operator()
            });
        if !has_own_parentheses {
            self.output_items();
        }
        self.finish_statement(mark, OutputStatement);
    }

    fn output_items(&mut self) {
        loop {
            if self.on_new_line() && self.at_clear_statement() && !matches!(self.previous().kind, Comma | OpenParen) {
                return self.expected("an expression");
            }
            if !self.eat(Text) {
                self.expression();
            }
            if !self.eat(Comma) {
                break;
            }
        }
    }

    fn declaration(&mut self) {
        let mark = self.mark();
        if self.eat(Var) {
            self.eat(Type);
        } else {
            self.bump();
        }
        loop {
            self.declarator();
            if !self.eat(Comma) {
                break;
            }
        }
        // Without its declaration a local would pass for a global, which changes every set.
        self.out.structure_in_doubt |= self.failed_since(mark) && self.place.procedure.is_some();
        self.finish_statement(mark, Declaration);
    }

    fn declarator(&mut self) {
        let mark = self.mark();
        let is_next_statement = self.on_new_line() && self.previous().kind != Comma && self.at_clear_statement();
        if !self.at(Name) || is_next_statement {
            return self.expected("a name");
        }
        let is_array = self.token(1).kind == OpenBracket && self.token(1).line == self.token(0).line;
        if is_array && bracketed_length(&self.rest()[1..]) == Some(2) {
            self.bump_as(ArrayName);
            self.bump();
            self.bump();
        } else {
            self.target();
        }
        self.type_annotation();
        if !is_array && !self.on_new_line() && self.eat_assignment_operator() {
            self.expression();
        }
        self.finish(mark, Declarator);
    }

    pub(super) fn type_annotation(&mut self) {
        if self.eat(Colon) && !self.eat(Type) {
            self.expected("`int` or `bool`");
        }
    }

    /// Parses a branch or a loop whose `if` or `while` is missing, if one starts here.
    fn headless(&mut self) -> bool {
        let Some(distance) = self.distance_to_opener(self.token(0).line) else { return false };
        match self.token(distance).kind {
            Do => self.repetition(),
            Then => self.branch(),
            _ if self.at(OpenParen) && bracketed_length(self.rest()) == Some(distance) => self.branch(),
            _ => return false,
        }
        true
    }

    fn not_a_statement(&mut self) {
        let (mark, token) = (self.mark(), self.token(0));
        if self.headless() {
            return;
        }
        let text = abbreviate(self.spelling(self.at), 20);
        let next = self.token(1);
        match token.kind {
            Name if next.kind == Equal => {
                let error = SyntaxError::at(next.range, "`==` compares; an assignment is written `:=` or `=`");
                self.error(error.with_repair("Replace `==` with `=`", Edit::replace(next.range, "=")));
            }
            Name if next.kind == Unknown && next.line == token.line => {
                self.bump();
                self.unexpected();
            }
            Name => {
                let is_operand = matches!(next.kind, Name | Number | Text) && next.line == token.line;
                let typo = ["print", "write", "read", "goto"]
                    .into_iter()
                    .filter(|_| is_operand)
                    .find_map(|keyword| self.misspelling_of(keyword));
                self.error(
                    typo.unwrap_or_else(|| SyntaxError::at(token.range, format!("expected `:=` after `{text}`"))),
                );
            }
            Unknown | Text => self.unexpected(),
            kind if kind.is_assignment_operator() => {
                let error = SyntaxError::at(token.range, format!("expected a variable before `{text}`"));
                self.error(self.mistyped_operator().unwrap_or(error));
            }
            _ => self.error(SyntaxError::at(token.range, format!("a statement cannot start with `{text}`"))),
        }
        if !self.at_list_end() {
            self.bump();
            self.skip_statement();
        }
        self.finish_statement(mark, Unreadable);
    }
}
