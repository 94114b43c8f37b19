//! Expressions and the places that are assigned.

use super::Lowering;
use crate::ir::scopes::Predefined;
use crate::ir::{Expr, ExprId, Operator, Place};
use crate::syntax::Element;
use crate::syntax::ast::Expression;
use crate::text::TextRange;

impl<'a> Lowering<'a> {
    pub(super) fn expression(&mut self, element: Element<'a>) -> ExprId {
        let expr = match Expression::cast(element) {
            Some(Expression::Variable(_)) => match self.predefined(element) {
                Some(Predefined::Input) => Expr::Read,
                Some(Predefined::Truth(value)) => Expr::Boolean(value),
                None => Expr::Variable(self.variable(element)),
            },
            Some(Expression::Number(digits)) => Expr::Number(self.body.add_number(digits.parse().unwrap_or_default())),
            Some(Expression::Boolean(value)) => Expr::Boolean(value),
            Some(Expression::Binary(left, operator, right)) => {
                Expr::Binary(self.expression(left), operator, self.expression(right))
            }
            Some(Expression::Negation(operand)) => Expr::Negation(self.expression(operand)),
            Some(Expression::Not(operand)) => Expr::Not(self.expression(operand)),
            Some(Expression::Address(name)) => Expr::Address(self.variable(name)),
            Some(Expression::Dereference(pointer)) => Expr::Load(self.expression(pointer)),
            Some(Expression::Cell { array, index }) => Expr::Cell(self.array(array), self.expression(index)),
            Some(Expression::Enclosed(inner)) => return self.expression(inner),
            Some(Expression::Read) => Expr::Read,
            // An incomplete expression is always inside an unreadable statement, which is not lowered.
            Some(Expression::Choice) | None => Expr::Choice,
        };
        self.push_expr(expr, element.range())
    }

    /// The value that `target += value` assigns.
    pub(super) fn update(&mut self, target: Element<'a>, operator: Operator, value: Element<'a>) -> ExprId {
        let expr = Expr::Binary(self.expression(target), operator, self.expression(value));
        self.push_expr(expr, target.range().cover(value.range()))
    }

    #[inline]
    pub(super) fn push_expr(&mut self, expr: Expr, range: TextRange) -> ExprId {
        self.map.exprs.push(range);
        self.body.add_expr(expr)
    }

    pub(super) fn place(&mut self, target: Element<'a>) -> Place {
        match Expression::cast(target) {
            Some(Expression::Cell { array, index }) => Place::Cell(self.array(array), self.expression(index)),
            Some(Expression::Dereference(pointer)) => Place::Pointee(self.expression(pointer)),
            Some(Expression::Enclosed(inner)) => self.place(inner),
            _ => Place::Variable(self.variable(target)),
        }
    }
}
