//! Expressions and the places that are assigned.

use num_bigint::BigInt;

use super::Lowering;
use crate::collections::Id;
use crate::ir::body::NumberId;
use crate::ir::scopes::Predefined;
use crate::ir::{Expr, ExprId, Operator, Place, Var};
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
            Some(Expression::Number(digits)) => self.number(digits.parse().unwrap_or_default()),
            Some(Expression::Boolean(value)) => Expr::Boolean(value),
            Some(Expression::Binary(left, operator, right)) => {
                Expr::Binary(self.expression(left), operator, self.expression(right))
            }
            Some(Expression::Negation(operand)) => Expr::Negation(self.expression(operand)),
            Some(Expression::Not(operand)) => Expr::Not(self.expression(operand)),
            Some(Expression::Address(name)) => {
                let variable = self.variable(name);
                self.address(variable)
            }
            Some(Expression::Dereference(pointer)) => Expr::Load(self.pointer(pointer)),
            Some(Expression::Cell { array, index }) => {
                Expr::Cell(self.array(self.full_name(array)), self.expression(index))
            }
            Some(Expression::Enclosed(inner)) => return self.expression(inner),
            Some(Expression::Read) => Expr::Read,
            // An incomplete expression is always inside an unreadable statement, which is not lowered.
            Some(Expression::Choice) | None => Expr::Choice,
        };
        self.push_expr(expr, element.range())
    }

    fn pointer(&mut self, element: Element<'a>) -> ExprId {
        let pointer = self.expression(element);
        self.follow(pointer)
    }

    pub(super) fn follow(&mut self, pointer: ExprId) -> ExprId {
        self.body.follows_pointers = true;
        pointer
    }

    pub(super) fn address(&mut self, variable: Var) -> Expr {
        self.body.address_taken.insert(variable);
        Expr::Address(self.mention(variable))
    }

    pub(super) fn number(&mut self, value: BigInt) -> Expr {
        self.body.numbers.push(value);
        Expr::Number(NumberId::from_index(self.body.numbers.len() - 1))
    }

    /// The value that `target += value` assigns.
    pub(super) fn update(&mut self, target: Element<'a>, operator: Operator, value: Element<'a>) -> ExprId {
        let expr = Expr::Binary(self.expression(target), operator, self.expression(value));
        self.push_expr(expr, target.range().cover(value.range()))
    }

    #[inline]
    fn push_expr(&mut self, expr: Expr, range: TextRange) -> ExprId {
        self.body.exprs.push(expr);
        self.map.exprs.push(range);
        ExprId::from_index(self.body.exprs.len() - 1)
    }

    pub(super) fn place(&mut self, target: Element<'a>) -> Place {
        match Expression::cast(target) {
            Some(Expression::Cell { array, index }) => {
                Place::Cell(self.array(self.full_name(array)), self.expression(index))
            }
            Some(Expression::Dereference(pointer)) => Place::Pointee(self.pointer(pointer)),
            Some(Expression::Enclosed(inner)) => self.place(inner),
            _ => Place::Variable(self.variable(target)),
        }
    }
}
