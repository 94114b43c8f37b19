//! Constant propagation: `x=5` holds at a point if `x` is 5 whenever a run gets there.
//!
//! Each variable has a value in the flat lattice of the integers. Loads and input are unknown.

use num_bigint::BigInt;
use num_traits::Zero;

use super::{About, Domain, ValueLattice};
use crate::dataflow::{Evaluation, Flat, Knowledge, Values};
use crate::ir::{Body, Expr, ExprId, arithmetic};
use crate::limits;

pub(crate) type ConstantPropagation = Values<Constants>;

pub(crate) struct Constants;

impl Evaluation for Constants {
    type Value = Flat<BigInt>;

    fn evaluate(body: &Body, expr: ExprId, known: &Knowledge<Self::Value>) -> Option<Self::Value> {
        let value_of = |operand| Self::evaluate(body, operand, known).map(|Flat(value)| value);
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

    fn can_be(Flat(value): &Self::Value, truth: bool) -> bool {
        value.is_zero() != truth
    }
}

impl Constants {
    /// Whether the expression holds, if it is constant.
    pub fn truth(body: &Body, expr: ExprId, known: &Knowledge<Flat<BigInt>>) -> Option<bool> {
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
