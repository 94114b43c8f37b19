//! Constant propagation: `x=5` holds at a point if `x` is 5 whenever a run gets there.
//!
//! Each variable has a value in the flat lattice of the integers. Loads and input are unknown.

use base::limits;
use num_bigint::BigInt;
use num_traits::Zero;
use semantics::ir::{Body, Expr, ExprId, Operator, arithmetic};

use super::support::{AbstractValue, Domain, Interval, Knowledge, ValueLattice, Values};

pub type ConstantPropagation = Values<Constants>;

#[derive(Clone, Copy)]
pub struct Constants {
    /// `a and false`, `a or true` and `a * 0` are constant whatever `a` is.
    knows_absorption: bool,
}

impl Constants {
    /// As textbooks and the tables have it.
    pub const PLAIN: Self = Self {
        knows_absorption: false,
    };
    pub const ABSORBING: Self = Self { knows_absorption: true };

    /// Whether the expression holds, if it is constant.
    pub fn truth(self, body: &Body, expr: ExprId, known: &Knowledge<BigInt>) -> Option<bool> {
        self.evaluate(body, expr, known).map(|value| !value.is_zero())
    }

    fn apply(self, left: Option<BigInt>, operator: Operator, right: impl Fn() -> Option<BigInt>) -> Option<BigInt> {
        if let Some(decided) = left
            .as_ref()
            .and_then(|left| arithmetic::short_circuit(!left.is_zero(), operator))
        {
            return Some(arithmetic::truth(decided));
        }
        if !self.knows_absorption {
            return arithmetic::apply(&left?, operator, &right()?);
        }
        match (left, right()) {
            (Some(left), Some(right)) => arithmetic::apply(&left, operator, &right),
            (Some(one), None) | (None, Some(one)) if operator == Operator::Multiply => one.is_zero().then_some(one),
            (None, Some(right)) => arithmetic::short_circuit(!right.is_zero(), operator).map(arithmetic::truth),
            _ => None,
        }
    }
}

impl Domain for Constants {
    type Value = BigInt;

    fn join(&self, left: &BigInt, right: &BigInt) -> Option<BigInt> {
        (left == right).then(|| left.clone())
    }

    fn evaluate(&self, body: &Body, expr: ExprId, known: &Knowledge<BigInt>) -> Option<BigInt> {
        let value_of = |operand| self.evaluate(body, operand, known);
        let value = match body[expr] {
            Expr::Variable(variable) => return known.get(variable).cloned(),
            Expr::Number(number) => body[number].clone(),
            Expr::Boolean(value) => arithmetic::truth(value),
            Expr::Negation(operand) => -value_of(operand)?,
            Expr::Not(operand) => arithmetic::truth(value_of(operand)?.is_zero()),
            Expr::Binary(left, operator, right) => self.apply(value_of(left), operator, || value_of(right))?,
            Expr::Address(_)
            | Expr::Load(_)
            | Expr::Cell(..)
            | Expr::Read
            | Expr::Choice
            | Expr::Any
            | Expr::Between(..) => return None,
        };
        (value.bits() <= limits::CONSTANT_BITS).then_some(value)
    }

    fn can_be(&self, value: &BigInt, truth: bool) -> bool {
        value.is_zero() != truth
    }

    fn range(&self, value: &BigInt) -> Interval {
        Interval::exactly(value.clone())
    }

    fn within(&self, value: Option<&BigInt>, range: &Interval) -> Option<BigInt> {
        value
            .or(range.only())
            .filter(|it| it.bits() <= limits::CONSTANT_BITS)
            .cloned()
    }

    fn in_fact(&self, value: &BigInt) -> AbstractValue {
        AbstractValue::Constant(value.clone())
    }

    fn lattice(&self) -> ValueLattice {
        ValueLattice::Integers
    }
}
