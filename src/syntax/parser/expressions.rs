//! Expressions, by precedence climbing.

use super::{Mark, Parser};
use crate::limits;
use crate::syntax::Kind::{self, *};
use crate::syntax::token::{is_assigned, is_assignment_operator};
use crate::syntax::{AmbiguityKind, Precedence, SyntaxError};

#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    /// A test may be labelled, and may be a free choice.
    in_test: bool,
    /// How many brackets are open. Inside one, a line break never ends the expression.
    brackets: usize,
    operators: usize,
    noted_and_or: bool,
    noted_comparisons: bool,
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) {
        self.expression = Context::default();
        self.binary(Precedence::Or);
    }

    /// The expression of a test, with the operators that bind at least as tightly as `weakest`.
    pub(super) fn test_expression(&mut self, weakest: Precedence) {
        self.expression = Context { in_test: true, ..Context::default() };
        self.binary(weakest);
    }

    /// What can be assigned or read into: `x`, `A[i]` or `*p`.
    pub(super) fn target(&mut self) {
        self.expression = Context::default();
        match self.kind() {
            Name => self.name_or_cell(),
            Star => self.unary(Precedence::Unary),
            OpenParen => self.operand(Precedence::Unary),
            _ => self.expected("a variable"),
        }
    }

    /// Returns the operator that was applied last.
    fn binary(&mut self, weakest: Precedence) -> Option<Precedence> {
        let mark = self.mark();
        let mut applied = None;
        self.operand(weakest);
        while let Some(precedence) = Precedence::of(self.kind()).filter(|&found| found >= weakest) {
            if (self.at(Star) && self.at_next_statement()) || !self.count_operator() {
                break;
            }
            self.note_and_or(precedence, applied, mark);
            if precedence == Precedence::Comparison && applied == Some(precedence) {
                self.note_comparisons();
            }
            self.bump();
            let right_mark = self.mark();
            let right = self.binary(precedence.tighter());
            self.note_and_or(precedence, right, right_mark);
            self.finish(mark, Binary);
            applied = Some(precedence);
        }
        applied
    }

    #[inline]
    fn note_and_or(&mut self, outer: Precedence, inner: Option<Precedence>, operand: Mark) {
        if (outer, inner) == (Precedence::Or, Some(Precedence::And)) && !self.expression.noted_and_or {
            self.expression.noted_and_or = true;
            self.note(AmbiguityKind::AndOr, self.range_from(operand.token));
        }
    }

    fn note_comparisons(&mut self) {
        if !std::mem::replace(&mut self.expression.noted_comparisons, true) {
            self.note(AmbiguityKind::Comparisons, self.token(0).range);
        }
    }

    /// Notes the signs that mean something else in other languages. The current token is a unary operator.
    fn note_sign(&mut self) {
        let (previous, sign, next) = (self.previous(), self.token(0), self.token(1));
        if self.spelling(self.at) == "~" && next.kind == Number {
            self.note(AmbiguityKind::Tilde, sign.range);
        }
        let dashes = previous.range.cover(sign.range);
        if &self.text[dashes] != "--" || self.at < 2 {
            return;
        }
        let before = self.tokens[self.at - 2];
        let subtracts = matches!(before.kind, Name | Number | True | False | Read | CloseParen | CloseBracket);
        let is_arrow = self.out.kinds.last() == Some(&Glued);
        if subtracts && before.range.end() < dashes.start() {
            self.note(AmbiguityKind::Dashes, dashes);
        } else if !subtracts && !is_arrow && next.kind == Name {
            self.note(AmbiguityKind::Decrement, dashes);
        }
    }

    #[inline]
    fn count_operator(&mut self) -> bool {
        self.expression.operators += 1;
        if self.expression.operators > limits::OPERATORS {
            self.give_up(format!("an expression can have at most {} operators and brackets", limits::OPERATORS));
        }
        self.expression.operators <= limits::OPERATORS
    }

    /// Whether an assignment starts here that cannot be a part of the current expression.
    #[inline]
    fn at_next_statement(&self) -> bool {
        if !self.on_new_line() {
            return false;
        }
        let stars = self.rest().iter().take(8).take_while(|token| token.kind == Star).count();
        let target = &self.rest()[stars..];
        let could_compare = self.expression.in_test || self.expression.brackets > 0 || self.after_connective();
        is_assigned(target) && (!could_compare || matches!(target[1].kind, Becomes | Arrow))
    }

    fn after_connective(&self) -> bool {
        matches!(self.previous().kind, And | Or | Not | Ampersand)
    }

    fn operand(&mut self, weakest: Precedence) {
        let mark = self.mark();
        match self.kind() {
            Name | Star if self.previous_wants_operand() && self.at_next_statement() => self.expected("an expression"),
            Name if self.token(1).kind == OpenParen && self.token(1).line == self.token(0).line => self.function_call(),
            Name => self.name_or_cell(),
            Number if self.on_new_line() && matches!(self.token(1).kind, Dot | Colon) => self.expected("an expression"),
            Number if self.spelling(self.at).len() > limits::NUMBER_DIGITS => {
                self.give_up(format!("a number can have at most {} digits", limits::NUMBER_DIGITS));
            }
            Number | True | False => self.bump(),
            Read if !(self.token(1).kind == Name && self.token(1).line == self.token(0).line) => {
                self.bump();
                if self.continues_with(OpenParen) && self.token(1).kind == CloseParen {
                    self.bump();
                    self.bump();
                }
                self.finish(mark, ReadExpression);
            }
            Star if self.at_free_choice() => {
                self.bump();
                self.finish(mark, Choice);
            }
            Minus | Star | Ampersand | Not => self.unary(weakest),
            OpenParen => {
                self.in_brackets(CloseParen);
                self.finish(mark, Parenthesized);
            }
            OpenBracket if self.expression.in_test && !self.at_labelled_statement() => {
                self.in_brackets(CloseBracket);
                self.tag();
                self.finish(mark, Bracketed);
            }
            Text => self.unexpected(),
            _ => self.expected("an expression"),
        }
    }

    fn previous_wants_operand(&self) -> bool {
        let kind = self.previous().kind;
        self.at > 0 && (kind.is_binary_operator() || kind.is_assignment_operator() || matches!(kind, If | While | Not))
    }

    fn at_labelled_statement(&self) -> bool {
        self.token(1).kind == Skip || matches!(self.token(2).kind, Becomes | Arrow)
    }

    fn at_free_choice(&self) -> bool {
        let is_before_body = (2..4).any(|ahead| matches!(self.token(ahead).kind, Becomes | Arrow));
        self.expression.in_test
            && matches!(self.previous().kind, If | While | OpenParen | OpenBracket)
            && (matches!(self.token(1).kind, Then | Do | OpenBrace | Goto | CloseParen | CloseBracket)
                || is_before_body)
    }

    fn unary(&mut self, weakest: Precedence) {
        let (mark, operator) = (self.mark(), self.token(0));
        if !self.count_operator() {
            return;
        }
        self.note_sign();
        self.bump();
        if operator.kind == Ampersand && !(self.at(Name) && self.token(1).kind != OpenBracket) {
            self.error(SyntaxError::at(operator.range, "`&` takes the address of a plain variable, as in `&x`"));
        } else if operator.kind == Not {
            self.binary(weakest.max(Precedence::Comparison));
        } else {
            self.operand(Precedence::Unary);
        }
        self.finish(mark, Unary);
    }

    #[inline]
    fn name_or_cell(&mut self) {
        let (mark, next) = (self.mark(), self.token(1));
        if next.kind != OpenBracket || next.line != self.token(0).line {
            return self.bump();
        }
        self.bump_as(ArrayName);
        self.in_brackets(CloseBracket);
        self.finish(mark, Indexed);
    }

    fn in_brackets(&mut self, closer: Kind) {
        let opener = self.at;
        if !self.count_operator() {
            return;
        }
        self.bump();
        self.expression.brackets += 1;
        self.binary(Precedence::Or);
        self.expression.brackets -= 1;
        self.close_bracket(opener, closer);
    }

    /// Takes `:=` in any of its spellings.
    pub(super) fn eat_assignment_operator(&mut self) -> bool {
        if !is_assignment_operator(self.rest()) {
            return false;
        }
        self.out.assigns_with_arrow |= self.at(Less) || self.at(Arrow);
        if self.at(Less) {
            self.bump_as(Arrow);
            self.bump_as(Glued);
        } else {
            self.bump();
        }
        true
    }
}
