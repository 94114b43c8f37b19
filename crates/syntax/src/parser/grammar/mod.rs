//! The grammar of `docs/language.md`, by recursive descent. Each rule is a method, whose comment shows what it parses.
//!
//! This file chooses the rule for a statement from its first few tokens: `x :=` starts an assignment, `x:` a label,
//! `f(` a call and `while` a loop. It also enforces the limits on the number and the nesting of statements.

mod calls;
mod comment_signs;
mod control;
mod declarations;
mod definitions;
mod expressions;
mod labels;
mod lists;
mod logic;
mod loops;
mod parameters;
mod procedures;
mod specifications;
mod statements;
mod tuples;

pub(super) use expressions::CurrentExpression;

use base::limits;

use super::Parser;
use crate::AmbiguityKind;
use crate::Kind::*;
use crate::error::Limit;
use crate::kind::{SEQUENCE_ENDS, STATEMENT_WORDS};
use crate::token::{is_assigned, is_assignment_operator, is_label};

impl Parser<'_> {
    /// `x := 1; print x`
    pub fn file(&mut self) {
        let mark = self.mark();
        self.sequence(false, |_| false);
        self.end_of_file();
        for &comment in &self.lexed.broken_specifications {
            self.note(AmbiguityKind::ContractAsComment, comment);
        }
        self.finish(mark, File);
    }

    /// Takes at least one token, unless the sequence has ended.
    pub fn statement(&mut self) {
        let start = self.at;
        self.nested(|parser| {
            parser.resume_on_new_line();
            parser.as_sibling(Self::choose_statement);
        });
        debug_assert!(
            self.at > start || self.at_any(SEQUENCE_ENDS),
            "a sequence would try this statement for ever"
        );
    }

    /// Runs the rule for a statement, unless that is one too many or too deep.
    fn nested(&mut self, rule: impl FnOnce(&mut Self)) {
        self.ticker.tick();
        self.out.statements += 1;
        if self.out.statements > limits::STATEMENTS {
            return self.give_up(Limit::Statements);
        } else if self.depth >= limits::NESTING {
            return self.give_up(Limit::Nesting);
        }
        self.depth += 1;
        rule(self);
        self.depth -= 1;
    }

    fn choose_statement(&mut self) {
        match self.kind() {
            _ if is_label(self.rest()) => self.labelled(),
            Name if self.at_list_assignment() => self.simple(Assignment, Self::list_assignment),
            Name if is_assignment_operator(&self.rest()[1..]) => self.simple(Assignment, Self::assignment),
            _ if self.starts_procedure(self.at) && self.at_prototype() => self.prototype(),
            _ if self.starts_procedure(self.at) => self.procedure(),
            Name | Increment | Minus | OpenParen if self.at_step() => self.simple(Step, Self::step),
            Name | Star | OpenParen if let Some(kind) = self.several_targets() => match kind {
                Unpacking => self.simple(kind, Self::unpacking),
                _ => self.simple(kind, Self::simultaneous),
            },
            Name if self.at_level() => self.declaration_or_scope(),
            Name if self.at_unsupported_statement() => self.unsupported_statement(),
            Name if self.at_contextual_statement() => self.contextual_statement(),
            Name if self.token(1).kind == OpenBracket => self.simple(Assignment, Self::assignment),
            Name if self.followed_by(OpenParen) => self.simple(CallStatement, Self::call),
            Call => self.simple(CallStatement, Self::call),
            Star => self.simple(Assignment, Self::assignment),
            Skip => self.simple(SkipStatement, Self::bump),
            Goto | Break | Continue | Return => self.simple(Jump, Self::jump),
            Read | Input => self.simple(InputStatement, Self::input),
            Print => self.simple(OutputStatement, Self::output),
            Assert | Assume | Marker | Requires | Ensures | Invariant | Variant => self.simple(Check, Self::check),
            Var | Type => self.declaration_or_scope(),
            If | Then => self.branch(),
            Do if self.at_do_while() => self.loop_with_test_last(),
            While | Do => self.while_loop(),
            For => self.for_loop(),
            Repeat if !self.has_count(self.at) => self.loop_with_test_last(),
            Repeat | LoopWord => self.fixed_loop(),
            OpenBrace if self.at_assertion() => self.assertion(),
            OpenBrace | Begin => self.group(),
            Program => self.wrapper(),
            OpenParen if self.at_parenthesized_target() => self.simple(Assignment, Self::assignment),
            kind => match self.missing_keyword() {
                Some(While) => self.while_loop(),
                Some(_) => self.branch(),
                None if kind == OpenParen => self.group(),
                None if kind == OpenBracket => self.bracketed(),
                None => self.simple(Unreadable, Self::not_a_statement),
            },
        }
    }

    /// Whether the name here is the keyword of a statement. `error(1)` is a call, since the file may define `error`.
    pub fn at_contextual_statement(&self) -> bool {
        let is_before_word = self.token(1).is_word && self.token(1).line == self.token(0).line;
        match self.word() {
            _ if !self.at(Name) || is_assigned(self.rest()) => false,
            Var | Program => is_before_word,
            Type => is_before_word || self.followed_by(OpenBracket),
            word => STATEMENT_WORDS.contains(word) && !self.at_plain_call(),
        }
    }

    fn contextual_statement(&mut self) {
        match self.word() {
            Var | Type => self.declaration_or_scope(),
            Program => self.wrapper(),
            Halt | Fail => self.simple(Stop, Self::stop),
            Print | PrintState => self.simple(OutputStatement, Self::output),
            _ => self.simple(Check, Self::check),
        }
    }

    /// Whether a group starts here. Other statements can start with a `(` too.
    pub fn at_group(&self) -> bool {
        let is_simple = || self.at_step() || self.several_targets().is_some() || self.at_parenthesized_target();
        (matches!(self.kind(), OpenBrace | Begin) && !self.at_assertion()) || (self.at(OpenParen) && !is_simple())
    }

    /// `(*p) := 1`
    fn at_parenthesized_target(&self) -> bool {
        [1, 2, 3].map(|ahead| self.token(ahead).kind) == [Star, Name, CloseParen]
            && is_assignment_operator(&self.rest()[4..])
    }
}
