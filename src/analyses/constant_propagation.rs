//! Constant propagation: `x=5` holds at a point if `x` is 5 whenever a run gets there.
//!
//! Each variable has a value in the flat lattice of the integers. Loads and input are unknown.

use num_bigint::BigInt;
use num_traits::Zero;

use super::{About, Domain, ValueLattice};
use crate::dataflow::{Evaluation, Flat, Knowledge, Values};
use crate::ir::{Body, Expr, ExprId, Operator, arithmetic};
use crate::limits;

pub(crate) type ConstantPropagation = Values<Constants>;

pub(crate) struct Constants;

/// Also knows that `a and false`, `a or true` and `a * 0` are constant whatever `a` is. The tables do not use this.
pub(crate) struct KeenConstants;

type Known = Knowledge<Flat<BigInt>>;

impl Evaluation for Constants {
    type Value = Flat<BigInt>;

    fn evaluate(body: &Body, expr: ExprId, known: &Known) -> Option<Self::Value> {
        fold(body, expr, known, |operand| Self::evaluate(body, operand, known))
    }

    fn can_be(Flat(value): &Self::Value, truth: bool) -> bool {
        value.is_zero() != truth
    }
}

/// The value of an expression, given a way to evaluate its operands.
fn fold(
    body: &Body,
    expr: ExprId,
    known: &Known,
    evaluate: impl Fn(ExprId) -> Option<Flat<BigInt>>,
) -> Option<Flat<BigInt>> {
    let value_of = |operand| evaluate(operand).map(|Flat(value)| value);
    let value = match body[expr] {
        Expr::Variable(variable) => return known.get(variable).cloned(),
        Expr::Number(number) => body[number].clone(),
        Expr::Boolean(value) => arithmetic::truth(value),
        Expr::Negation(operand) => -value_of(operand)?,
        Expr::Not(operand) => arithmetic::truth(value_of(operand)?.is_zero()),
        Expr::Binary(left, operator, right) => {
            let left = value_of(left)?;
            match arithmetic::short_circuit(!left.is_zero(), operator) {
                Some(decided) => arithmetic::truth(decided),
                None => arithmetic::apply(&left, operator, &value_of(right)?)?,
            }
        }
        Expr::Address(_) | Expr::Load(_) | Expr::Cell(..) | Expr::Read | Expr::Choice => return None,
    };
    (value.bits() <= limits::CONSTANT_BITS).then_some(Flat(value))
}

impl Constants {
    /// Whether the expression holds, if it is constant.
    pub fn truth(body: &Body, expr: ExprId, known: &Known) -> Option<bool> {
        Self::evaluate(body, expr, known).map(|Flat(value)| !value.is_zero())
    }
}

impl Evaluation for KeenConstants {
    type Value = Flat<BigInt>;

    fn evaluate(body: &Body, expr: ExprId, known: &Known) -> Option<Self::Value> {
        let Expr::Binary(left, operator, right) = body[expr] else {
            return fold(body, expr, known, |operand| Self::evaluate(body, operand, known));
        };
        let values = [left, right].map(|operand| Self::evaluate(body, operand, known));
        let has = |truth| values.iter().flatten().any(|value| Self::can_be(value, truth));
        match operator {
            Operator::And | Operator::Multiply if has(false) => Some(Flat(BigInt::ZERO)),
            Operator::Or if has(true) => Some(Flat(arithmetic::truth(true))),
            _ => fold(body, expr, known, |operand| values[usize::from(operand == right)].clone()),
        }
    }

    fn can_be(value: &Self::Value, truth: bool) -> bool {
        Constants::can_be(value, truth)
    }
}

impl KeenConstants {
    pub fn truth(body: &Body, expr: ExprId, known: &Known) -> Option<bool> {
        Self::evaluate(body, expr, known).map(|Flat(value)| !value.is_zero())
    }
}

impl Domain for Constants {
    const ABOUT: About =
        About { name: "constant-propagation", short: "const", title: "Constant propagation", heading: "constants" };

    fn lattice() -> ValueLattice {
        let covers = ["…", "-2", "-1", "0", "1", "2", "… "].map(|value| (value.to_owned(), "⊤".to_owned())).into();
        ValueLattice {
            description: "ℤ ∪ {⊤}, with every integer below ⊤ and no two in order",
            height: 1,
            size: None,
            covers,
        }
    }

    fn show(Flat(value): &Self::Value) -> String {
        format!("={value}")
    }
}
