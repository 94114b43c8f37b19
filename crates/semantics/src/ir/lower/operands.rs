//! Moves the calls out of a block's expressions, into nodes that come first.
//!
//! ```text
//! x := g + f(a) * 2      ⇒      t0 := g;  t1 := f(a);  x := t0 + t1 * 2
//! ```
//!
//! Operands are evaluated left to right, and `f` may assign `g`. So what stands before a call waits in a temporary.

use base::text::TextRange;
use rustc_hash::FxHashMap;

use super::{Hole, Lowering};
use crate::hir::{Operator, Term, TermId, Var};
use crate::ir::{Action, Expr, Place, Role};

/// What is known about the block whose nodes are being added.
#[derive(Default)]
pub(super) struct CurrentBlock {
    /// The terms that have been evaluated. `expression` finds a temporary in the place of each.
    evaluated: FxHashMap<TermId, Held>,
    pub has_mistake: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Held {
    pub temporary: Var,
    /// The text that the temporary stands for.
    pub range: TextRange,
}

impl CurrentBlock {
    #[inline]
    pub fn held(&self, term: TermId) -> Option<Held> {
        if self.evaluated.is_empty() {
            return None;
        }
        self.evaluated.get(&term).copied()
    }

    /// Starts the next block, and tells whether this one had a mistake.
    #[inline]
    pub fn finish(&mut self) -> bool {
        self.evaluated.clear();
        std::mem::take(&mut self.has_mistake)
    }
}

impl Lowering<'_> {
    #[inline]
    pub(super) fn make_calls(&mut self, operands: &[TermId], block: TextRange) {
        let Some(last) = operands.iter().rposition(|&operand| self.has_call(operand)) else {
            return;
        };
        for &operand in &operands[..last] {
            self.evaluate_early(operand, block);
        }
        self.make_calls_in(operands[last], block);
    }

    /// Whether the term has a call that has not been made yet.
    #[inline]
    pub(super) fn has_call(&self, term: TermId) -> bool {
        self.tree.terms.has_calls() && self.contains_new_call(term)
    }

    fn contains_new_call(&self, term: TermId) -> bool {
        if self.block.held(term).is_some() || self.is_formula(term) {
            return false;
        }
        match self.tree[term] {
            Term::Call(_) => true,
            Term::Variable(_) | Term::Number(_) => false,
            _ => self
                .tree
                .terms
                .operands(term)
                .iter()
                .any(|&it| self.contains_new_call(it)),
        }
    }

    pub(super) fn evaluate_early(&mut self, operand: TermId, block: TextRange) {
        self.make_calls(&[operand], block);
        let is_literal = matches!(self.tree[operand], Term::Number(_) | Term::Boolean(_) | Term::Null);
        if self.block.held(operand).is_none() && !is_literal {
            let temporary = self.temporary();
            self.evaluate_into(temporary, operand, block);
        }
    }

    pub(super) fn evaluate_into(&mut self, temporary: Var, operand: TermId, block: TextRange) {
        self.make_calls(&[operand], block);
        let value = self.expression(operand);
        self.push_as(Role::Leading, Action::Assign(Place::Variable(temporary), value), block);
        self.hold(operand, temporary);
    }

    /// Notes that a temporary has the value of the operand.
    pub(super) fn hold(&mut self, operand: TermId, temporary: Var) {
        let range = self.resolved.map.term_with_parentheses(operand);
        self.block.evaluated.insert(operand, Held { temporary, range });
    }

    /// Whether the term calls, takes input or draws, so that it can differ when it is evaluated again.
    pub(super) fn may_vary(&self, operand: TermId) -> bool {
        let varies = |it: Term| matches!(it, Term::Call(_) | Term::Invalid) || it.reads_or_draws();
        self.tree.terms.contains(operand, &varies)
    }

    fn make_calls_in(&mut self, term: TermId, block: TextRange) {
        self.ticker.tick();
        let temporary = match self.tree[term] {
            Term::Call(call) => self.call_for_value(&self.tree.terms[call], block),
            Term::Binary(left, operator @ (Operator::And | Operator::Or | Operator::Implies), right)
                if self.has_call(right) =>
            {
                self.short_circuit(left, operator, right, block)
            }
            Term::Conditional(condition, then, otherwise) if self.has_call(then) || self.has_call(otherwise) => {
                self.conditional(condition, then, otherwise, block)
            }
            _ => return self.make_calls(&self.tree.terms.operands(term), block),
        };
        let range = self.resolved.map.term(term);
        self.block.evaluated.insert(term, Held { temporary, range });
    }

    /// `a and f()` is `t := a; if t then t := f()`, and `a => f()` is `not a or f()`.
    fn short_circuit(&mut self, left: TermId, operator: Operator, right: TermId, block: TextRange) -> Var {
        let result = self.temporary();
        self.assign_truth(result, left, block);
        if operator == Operator::Implies {
            let premise = self.implied(Expr::Variable(result), block);
            let negated = self.implied(Expr::Not(premise), block);
            self.push_as(Role::Leading, Action::Assign(Place::Variable(result), negated), block);
        }
        let decided = self.implied(Expr::Variable(result), block);
        let test = self.push_as(Role::Leading, Action::Test(decided), block);
        self.make_branch(test);
        self.holes.push(Hole::on(test, operator == Operator::And));
        self.assign_truth(result, right, block);
        self.holes.push(Hole::on(test, operator != Operator::And));
        result
    }

    /// `b ? f() : y` is `if b then t := f() else t := y`.
    fn conditional(&mut self, condition: TermId, then: TermId, otherwise: TermId, block: TextRange) -> Var {
        let result = self.temporary();
        self.make_calls(&[condition], block);
        let condition = self.expression(condition);
        let test = self.push_as(Role::Leading, Action::Test(condition), block);
        self.make_branch(test);
        self.holes.push(Hole::IfTrue(test));
        self.evaluate_into(result, then, block);
        let after_then = std::mem::replace(&mut self.holes, vec![Hole::IfFalse(test)]);
        self.evaluate_into(result, otherwise, block);
        self.holes.extend(after_then);
        result
    }

    /// Assigns 1 or 0.
    fn assign_truth(&mut self, target: Var, condition: TermId, block: TextRange) {
        self.make_calls(&[condition], block);
        let mut value = self.expression(condition);
        if !self.body[value].is_condition() {
            let negated = self.implied(Expr::Not(value), block);
            value = self.implied(Expr::Not(negated), block);
        }
        self.push_as(Role::Leading, Action::Assign(Place::Variable(target), value), block);
    }
}
