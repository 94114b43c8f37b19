//! Lowers a term to an `Expr`, operands first, and the target of an assignment to a `Place`. A term that an earlier
//! node has evaluated, such as a call, becomes the temporary that holds its value.

use base::collections::Id;
use base::text::TextRange;

use super::Lowering;
use crate::hir::{Operator, Term, TermId, Var};
use crate::ir::{Expr, ExprId, Place};

impl Lowering<'_> {
    /// Any calls in the term must have been made, by `make_calls`.
    #[inline]
    pub(super) fn expression(&mut self, term: TermId) -> ExprId {
        // More than half of all terms are variables, so it pays to lower those without a further call.
        match self.tree[term] {
            Term::Variable(variable) if self.block.held(term).is_none() && !self.is_old(term) => {
                self.push_expr(Expr::Variable(variable), self.resolved.map.term(term))
            }
            _ => self.other_expression(term),
        }
    }

    fn other_expression(&mut self, term: TermId) -> ExprId {
        if let Some(held) = self.block.held(term) {
            return self.push_expr(Expr::Variable(held.temporary), held.range);
        }
        if self.is_formula(term) {
            return self.formula(term);
        }
        let range = self.resolved.map.term(term);
        let expr = match self.tree[term] {
            // `expression` has taken every other variable.
            Term::Variable(variable) => Expr::Old(variable),
            Term::Number(number) => Expr::Number(self.body.add_number(self.tree.terms[number].clone())),
            Term::Boolean(value) => Expr::Boolean(value),
            Term::Null => Expr::Number(self.body.add_number(0.into())),
            Term::Binary(left, Operator::And, right) => self.conjunction(left, right),
            Term::Binary(left, operator, right) => {
                let (left, right) = (self.expression(left), self.expression(right));
                return self.push_expr(Expr::Binary(left, operator, right), range);
            }
            Term::Negation(operand) => Expr::Negation(self.expression(operand)),
            Term::Not(operand) => Expr::Not(self.expression(operand)),
            Term::Address(variable) => Expr::Address(variable),
            Term::Load(pointer) => Expr::Load(self.expression(pointer)),
            Term::Cell(array, index) => Expr::Cell(self.array(array), self.expression(index)),
            Term::Read | Term::ReadCall => Expr::Read,
            Term::Choice => Expr::Choice,
            Term::Any => Expr::Any,
            Term::AnyTruth => Expr::Between(self.implied_number(0, range), self.implied_number(1, range)),
            Term::Between(low, high) => Expr::Between(self.expression(low), self.expression(high)),
            Term::Conditional(condition, then, otherwise) => {
                let [condition, then, _] = [condition, then, otherwise].map(|it| self.expression(it));
                Expr::Conditional(condition, then)
            }
            Term::Absolute(operand) => Expr::Absolute(self.expression(operand)),
            Term::Minimum(left, right) => Expr::Minimum(self.expression(left), self.expression(right)),
            Term::Maximum(left, right) => Expr::Maximum(self.expression(left), self.expression(right)),
            Term::Old(operand) => return self.expression(operand),
            Term::Result => Expr::Variable(self.returned()),
            Term::Call(_) | Term::Quantified(..) | Term::Invalid => {
                self.report_invalid(term);
                Expr::Any
            }
        };
        self.push_expr(expr, range)
    }

    /// In the chain `0 <= i < n`, neither comparison has a text of its own that an edit could replace.
    fn conjunction(&mut self, left: TermId, right: TermId) -> Expr {
        let operands = [left, right].map(|it| self.expression(it));
        if self.resolved.map.term(left).end() > self.resolved.map.term(right).start() {
            for operand in operands {
                let range = &mut self.map.exprs[operand.index()];
                *range = TextRange::empty(range.end());
            }
        }
        Expr::Binary(operands[0], Operator::And, operands[1])
    }

    /// Makes the current block unreadable, and reports the cause if the parser has not.
    pub(super) fn report_invalid(&mut self, term: TermId) {
        self.map.errors.extend(self.resolved.bad_calls.get(&term).cloned());
        self.block.has_mistake = true;
    }

    /// An expression that no one wrote, which belongs to the text in this range.
    pub(super) fn implied(&mut self, expr: Expr, near: TextRange) -> ExprId {
        self.push_expr(expr, TextRange::empty(near.end()))
    }

    pub(super) fn implied_number(&mut self, value: i32, near: TextRange) -> ExprId {
        let number = self.body.add_number(value.into());
        self.implied(Expr::Number(number), near)
    }

    #[inline(always)]
    pub(super) fn push_expr(&mut self, expr: Expr, range: TextRange) -> ExprId {
        self.map.exprs.push(range);
        self.body.add_expr(expr)
    }

    #[inline]
    pub(super) fn place(&mut self, target: TermId) -> Place {
        match self.tree[target] {
            Term::Variable(variable) => Place::Variable(variable),
            Term::Cell(array, index) => Place::Cell(self.array(array), self.expression(index)),
            Term::Load(pointer) => Place::Pointee(self.expression(pointer)),
            _ => Place::Variable(self.assigned_variable(target)),
        }
    }

    /// For a target that can only be a variable.
    pub(super) fn assigned_variable(&mut self, target: TermId) -> Var {
        let Term::Variable(variable) = self.tree[target] else {
            self.report_invalid(target);
            return self.temporary();
        };
        variable
    }

    /// The index or the pointer of a target.
    pub(super) fn operand_of(&self, target: TermId) -> Option<TermId> {
        match self.tree[target] {
            Term::Cell(_, operand) | Term::Load(operand) => Some(operand),
            _ => None,
        }
    }
}
