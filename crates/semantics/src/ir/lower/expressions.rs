//! Expressions and the places that are assigned.

use super::Lowering;
use crate::ir::scopes::Predefined;
use crate::ir::{Expr, ExprId, Place};

use base::text::TextRange;
use syntax::ast::Expression;
use syntax::{Element, Kind};

impl<'a> Lowering<'a> {
    pub(super) fn expression(&mut self, element: Element<'a>) -> ExprId {
        if !self.evaluated.is_empty()
            && let Some(&temporary) = self.evaluated.get(&element.range())
        {
            return self.push_expr(Expr::Variable(temporary), element.range());
        }
        let expr = match Expression::cast(element) {
            Some(Expression::Variable(_)) => match self.predefined(element) {
                Some(meaning) => self.predefined_value(meaning, element.range()),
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
            Some(Expression::Range(low, high)) => Expr::Between(self.expression(low), self.expression(high)),
            Some(Expression::Call { name }) => self.built_in_function(element, name),
            Some(Expression::Choice) if element.child(Kind::Question).is_some() => Expr::Any,
            // An incomplete expression is always inside an unreadable statement, which is not lowered.
            Some(Expression::Choice) | None => Expr::Choice,
        };
        self.push_expr(expr, element.range())
    }

    pub(super) fn predefined_value(&mut self, meaning: Predefined, word: TextRange) -> Expr {
        match meaning {
            Predefined::Input => Expr::Read,
            Predefined::Truth(value) => Expr::Boolean(value),
            Predefined::AnyNumber => Expr::Any,
            Predefined::AnyTruth => Expr::Between(self.implied_number(0, word), self.implied_number(1, word)),
            Predefined::Null => Expr::Number(self.body.add_number(0.into())),
        }
    }

    /// An expression that no one wrote, which belongs to the text in this range.
    pub(super) fn implied(&mut self, expr: Expr, near: TextRange) -> ExprId {
        self.push_expr(expr, TextRange::empty(near.end()))
    }

    pub(super) fn implied_number(&mut self, value: i32, near: TextRange) -> ExprId {
        let number = self.body.add_number(value.into());
        self.implied(Expr::Number(number), near)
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

/// The index or the pointer of a target.
pub(super) fn operand_of(target: Element<'_>) -> Option<Element<'_>> {
    match Expression::cast(target)? {
        Expression::Cell { index: operand, .. } | Expression::Dereference(operand) => Some(operand),
        Expression::Enclosed(inner) => operand_of(inner),
        _ => None,
    }
}
