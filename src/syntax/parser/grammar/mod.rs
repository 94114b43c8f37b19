//! The grammar of `docs/language.md`, with one method for each rule. This file chooses the rule for a statement.

mod comment_signs;
mod control;
mod expressions;
mod labels;
mod procedures;
mod statements;

pub(super) use expressions::CurrentExpression;

use super::Parser;
use crate::limits;
use crate::syntax::Kind::*;
use crate::syntax::error::Limit;
use crate::syntax::kind::SEQUENCE_ENDS;
use crate::syntax::token::{is_assignment_operator, is_label};

impl Parser<'_> {
    /// `x := 1; print x`
    pub fn file(&mut self) {
        let mark = self.mark();
        self.sequence(false, |_| false);
        self.end_of_file();
        self.finish(mark, File);
    }

    /// Takes at least one token, unless the sequence has ended.
    pub fn statement(&mut self) {
        self.ticker.tick();
        self.out.statements += 1;
        if self.out.statements > limits::STATEMENTS {
            return self.give_up(Limit::Statements);
        } else if self.depth >= limits::NESTING {
            return self.give_up(Limit::Nesting);
        }
        let start = self.at;
        self.resume_on_new_line();
        self.depth += 1;
        self.as_sibling(Self::choose_statement);
        self.depth -= 1;
        debug_assert!(
            self.at > start || self.at_any(SEQUENCE_ENDS),
            "a sequence would try this statement for ever"
        );
    }

    fn choose_statement(&mut self) {
        match self.kind() {
            _ if is_label(self.rest()) => self.labelled(),
            Name if is_assignment_operator(&self.rest()[1..]) => self.simple(Assignment, Self::assignment),
            _ if self.starts_procedure(self.at) => self.procedure(),
            Name | Type if let Some(construct) = self.unsupported_construct() => self.unsupported_statement(construct),
            Name if self.token(1).kind == OpenBracket => self.simple(Assignment, Self::assignment),
            Name if self.followed_by(OpenParen) => self.simple(CallStatement, Self::call),
            Call => self.simple(CallStatement, Self::call),
            Star => self.simple(Assignment, Self::assignment),
            Skip => self.simple(SkipStatement, Self::bump),
            Goto | Break | Continue | Return => self.simple(Jump, Self::jump),
            Read | Input => self.simple(InputStatement, Self::input),
            Print => self.simple(OutputStatement, Self::output),
            Assert | Assume => self.simple(Check, Self::check),
            Var | Type => self.simple(Declaration, Self::declaration),
            If | Then => self.branch(),
            While | Do => self.repetition(),
            OpenBrace | Begin => self.group(),
            Program => self.wrapper(),
            OpenParen if self.at_parenthesized_target() => self.simple(Assignment, Self::assignment),
            kind => match self.missing_keyword() {
                Some(While) => self.repetition(),
                Some(_) => self.branch(),
                None if kind == OpenParen => self.group(),
                None if kind == OpenBracket => self.bracketed(),
                None => self.simple(Unreadable, Self::not_a_statement),
            },
        }
    }

    /// `(*p) := 1`
    fn at_parenthesized_target(&self) -> bool {
        [1, 2, 3].map(|ahead| self.token(ahead).kind) == [Star, Name, CloseParen]
            && is_assignment_operator(&self.rest()[4..])
    }
}
