//! Moves the calls out of a block's expressions, into nodes that come first.
//!
//! ```text
//! x := g + f(a) * 2      ⇒      t0 := g;  t1 := f(a);  x := t0 + t1 * 2
//! ```
//!
//! Operands are evaluated from left to right, and `f` may assign `g`. So what stands before a call waits in a temporary.

use base::text::TextRange;
use smallvec::SmallVec;
use syntax::ast::{self, Expression};
use syntax::{Element, Kind};

use super::{Hole, Lowering};
use crate::ir::scopes::Predefined;
use crate::ir::{Action, Expr, Operator, Place, Role, Var};

impl<'a> Lowering<'a> {
    /// Afterwards `expression` finds a temporary in the place of each call.
    #[inline]
    pub(super) fn make_calls(&mut self, operands: impl IntoIterator<Item = Element<'a>>, block: TextRange) {
        if self.context.signatures.is_empty() {
            return;
        }
        let operands: SmallVec<[Element; 4]> = operands.into_iter().collect();
        let Some(last) = operands.iter().rposition(|&operand| self.has_call(operand)) else {
            return;
        };
        for &operand in &operands[..last] {
            self.evaluate_early(operand, block);
        }
        self.make_calls_in(operands[last], block);
    }

    /// Whether the expression calls a procedure of the file, in a call that has not been made yet.
    pub(super) fn has_call(&self, element: Element) -> bool {
        if element.green().is_none() || self.evaluated.contains_key(&element.range()) {
            return false;
        }
        self.is_own_call(element) || element.children().any(|child| self.has_call(child))
    }

    fn is_own_call(&self, element: Element) -> bool {
        let is_defined = |name: Element| self.context.signatures.contains_key(name.text());
        element.kind() == Kind::CallExpression && element.children().next().is_some_and(is_defined)
    }

    pub(super) fn evaluate_early(&mut self, operand: Element<'a>, block: TextRange) {
        self.make_calls([operand], block);
        if !self.evaluated.contains_key(&operand.range()) && !self.is_literal(operand) {
            let temporary = self.temporary(block);
            self.evaluate_into(temporary, operand, block);
        }
    }

    /// Afterwards `expression` finds the temporary in the place of the operand.
    pub(super) fn evaluate_into(&mut self, temporary: Var, operand: Element<'a>, block: TextRange) {
        self.make_calls([operand], block);
        let value = self.expression(operand);
        self.push_as(Role::Leading, Action::Assign(Place::Variable(temporary), value), block);
        self.evaluated.insert(operand.range(), temporary);
    }

    /// Whether the expression calls, takes input or draws, so that it can differ when it is evaluated again.
    pub(super) fn may_vary(&mut self, operand: Element<'a>) -> bool {
        match operand.kind() {
            Kind::CallExpression | Kind::ReadExpression | Kind::Range | Kind::Choice => true,
            Kind::Name => matches!(
                self.predefined(operand),
                Some(Predefined::Input | Predefined::AnyNumber | Predefined::AnyTruth)
            ),
            _ => operand.children().any(|child| self.may_vary(child)),
        }
    }

    fn is_literal(&mut self, operand: Element<'a>) -> bool {
        match operand.kind() {
            Kind::Name => matches!(self.predefined(operand), Some(Predefined::Null | Predefined::Truth(_))),
            kind => matches!(kind, Kind::Number | Kind::True | Kind::False),
        }
    }

    fn make_calls_in(&mut self, element: Element<'a>, block: TextRange) {
        self.ticker.tick();
        let temporary = match Expression::cast(element) {
            Some(Expression::Call { name }) if self.is_own_call(element) => self.call_for_value(element, name, block),
            Some(Expression::Binary(left, operator @ (Operator::And | Operator::Or), right))
                if self.has_call(right) =>
            {
                self.short_circuit(left, operator, right, block)
            }
            _ => return self.make_calls(ast::expressions(element), block),
        };
        self.evaluated.insert(element.range(), temporary);
    }

    /// `a and f()` is `t := a; if t then t := f()`.
    fn short_circuit(&mut self, left: Element<'a>, operator: Operator, right: Element<'a>, block: TextRange) -> Var {
        let result = self.temporary(block);
        self.assign_truth(result, left, block);
        let decided = self.implied(Expr::Variable(result), block);
        let test = self.push_as(Role::Leading, Action::Test(decided), block);
        self.make_branch(test);
        self.holes.push(Hole::on(test, operator == Operator::And));
        self.assign_truth(result, right, block);
        self.holes.push(Hole::on(test, operator != Operator::And));
        result
    }

    /// Assigns 1 or 0.
    fn assign_truth(&mut self, target: Var, condition: Element<'a>, block: TextRange) {
        self.make_calls([condition], block);
        let mut value = self.expression(condition);
        if !self.body[value].is_condition() {
            let negated = self.implied(Expr::Not(value), block);
            value = self.implied(Expr::Not(negated), block);
        }
        self.push_as(Role::Leading, Action::Assign(Place::Variable(target), value), block);
    }
}
