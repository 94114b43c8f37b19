//! Constant propagation: `x=5` holds at a point if `x` is 5 whenever a run gets there.
//!
//! Each variable has a value in the flat lattice of the integers. Loads and input are unknown.

use base::limits;
use num_bigint::BigInt;
use num_traits::Zero;
use semantics::ir::{Body, ExprId, Operator, arithmetic};

use super::support::{AbstractValue, Arithmetic, Domain, Interval, Knowledge, ValueLattice, Values};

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
}

fn fold(left: &BigInt, operator: Operator, right: &BigInt) -> Option<BigInt> {
    if arithmetic::is_too_large(left, operator, right, limits::CONSTANT_BITS) {
        return None;
    }
    arithmetic::apply(left, operator, right)
}

impl Arithmetic for Constants {
    type Value = BigInt;

    fn number(&self, number: &BigInt) -> Option<BigInt> {
        Some(number.clone())
    }

    fn apply(
        &self,
        left: Option<BigInt>,
        operator: Operator,
        right: impl FnOnce() -> Option<BigInt>,
    ) -> Option<BigInt> {
        if let Some(decided) = left
            .as_ref()
            .and_then(|left| arithmetic::short_circuit(!left.is_zero(), operator))
        {
            return Some(arithmetic::truth(decided));
        }
        if !self.knows_absorption {
            return fold(&left?, operator, &right()?);
        }
        match (left, right()) {
            (Some(left), Some(right)) => fold(&left, operator, &right),
            (Some(one), None) | (None, Some(one)) if operator == Operator::Multiply => one.is_zero().then_some(one),
            (None, Some(right)) if operator == Operator::Implies => (!right.is_zero()).then(|| arithmetic::truth(true)),
            (None, Some(right)) => arithmetic::short_circuit(!right.is_zero(), operator).map(arithmetic::truth),
            _ => None,
        }
    }

    fn normalize(&self, value: BigInt) -> Option<BigInt> {
        (value.bits() <= limits::CONSTANT_BITS).then_some(value)
    }
}

impl Domain for Constants {
    fn join(&self, left: &BigInt, right: &BigInt) -> Option<BigInt> {
        (left == right).then(|| left.clone())
    }

    fn can_be(&self, value: &BigInt, truth: bool) -> bool {
        value.is_zero() != truth
    }

    fn range(&self, value: &BigInt) -> Interval {
        Interval::exactly(value.clone())
    }

    fn within(&self, value: Option<&BigInt>, range: &Interval) -> Option<BigInt> {
        self.normalize(value.or(range.only())?.clone())
    }

    fn in_fact(&self, value: &BigInt) -> AbstractValue {
        AbstractValue::Constant(value.clone())
    }

    fn lattice(&self) -> ValueLattice {
        ValueLattice::Integers
    }
}

#[cfg(test)]
mod tests {
    use crate::tests::table;

    #[test]
    fn a_constant_test_makes_a_branch_unreachable() {
        assert_eq!(
            table("const", "x := -2 * 3; if not (x < 0) then x := 1 else skip fi"),
            [
                "1: {} {x=-6}",
                "2: {x=-6} {x=-6}",
                "3: unreachable unreachable",
                "4: {x=-6} {x=-6}"
            ]
        );
    }

    #[test]
    fn a_conditional_folds_if_its_condition_does_or_its_sides_agree() {
        assert_eq!(
            table(
                "const",
                "x, y, z := 1 < 2 ? min(2 ^ 3, 9) : a, a > 0 ? 4 : abs(-4), 2 ^ 10 ^ 9"
            ),
            ["1: {} {x=8, y=4}"]
        );
    }
}
