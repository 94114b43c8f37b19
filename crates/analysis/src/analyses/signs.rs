//! Detection of signs: `x:{-,0}` holds at a point if `x` is negative or zero whenever a run gets there.
//!
//! Each variable has a set of signs, ordered by ⊆. An operator gives every sign that it can give for operands of
//! those signs. A division by zero gives none.

use std::sync::LazyLock;

use itertools::iproduct;
use num_bigint::{BigInt, Sign};
use rustc_hash::FxHashMap;
use semantics::ir::{Operator, arithmetic};

use super::support::{AbstractValue, Arithmetic, Cover, Domain, Interval, ValueLattice};

/// A set of signs, with a bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signs(u8);

pub struct DetectionOfSigns;

const ALL: [Sign; 3] = [Sign::Minus, Sign::NoSign, Sign::Plus];

fn numbers_of(sign: Sign) -> Interval {
    match sign {
        Sign::Minus => Interval::at_most(-1),
        Sign::NoSign => Interval::exactly(0),
        Sign::Plus => Interval::at_least(1),
    }
}

fn bit(sign: Sign) -> u8 {
    match sign {
        Sign::Minus => 0b001,
        Sign::NoSign => 0b010,
        Sign::Plus => 0b100,
    }
}

impl Signs {
    const ANY: Self = Self(0b111);

    fn every_set() -> impl Iterator<Item = Self> + Clone {
        (0..=Self::ANY.0).map(Self)
    }

    fn of(numbers: impl IntoIterator<Item = BigInt>) -> Self {
        Self(numbers.into_iter().fold(0, |bits, number| bits | bit(number.sign())))
    }

    pub fn has(self, sign: Sign) -> bool {
        self.0 & bit(sign) != 0
    }

    /// Two numbers of each sign are enough to show all that an operator can do: `1 - 2`, `1 - 1` and `2 - 1`.
    fn examples(self) -> impl Iterator<Item = BigInt> + Clone {
        (-2..=2).map(BigInt::from).filter(move |number| self.has(number.sign()))
    }

    /// One entry of the textbook's tables, worked out from the operator itself.
    fn work_out(self, operator: Operator, right: Self) -> Self {
        let decided = self
            .examples()
            .filter_map(|left| arithmetic::short_circuit(left != BigInt::ZERO, operator));
        let pairs = iproduct!(self.examples(), right.examples());
        let results = pairs.filter_map(|(left, right)| arithmetic::apply(&left, operator, &right));
        Self::of(decided.map(arithmetic::truth).chain(results))
    }

    /// The signs of the numbers from one with these signs to one with those.
    fn up_to(self, high: Self) -> Self {
        let is_between =
            |number: &BigInt| self.examples().any(|low| low <= *number) && high.examples().any(|high| *number <= high);
        Self::of(Self::ANY.examples().filter(is_between))
    }

    fn apply(self, operator: Operator, right: Self) -> Self {
        static TABLES: LazyLock<FxHashMap<(Signs, Operator, Signs), Signs>> = LazyLock::new(|| {
            let entries = iproduct!(Signs::every_set(), Operator::ALL, Signs::every_set());
            entries
                .map(|(left, operator, right)| ((left, operator, right), left.work_out(operator, right)))
                .collect()
        });
        TABLES[&(self, operator, right)]
    }
}

impl Arithmetic for DetectionOfSigns {
    type Value = Signs;

    fn number(&self, number: &BigInt) -> Option<Signs> {
        Some(Signs(bit(number.sign())))
    }

    fn apply(&self, left: Option<Signs>, operator: Operator, right: impl FnOnce() -> Option<Signs>) -> Option<Signs> {
        Some(
            left.unwrap_or(Signs::ANY)
                .apply(operator, right().unwrap_or(Signs::ANY)),
        )
    }

    fn between(&self, low: Option<Signs>, high: Option<Signs>) -> Option<Signs> {
        Some(low.unwrap_or(Signs::ANY).up_to(high.unwrap_or(Signs::ANY)))
    }

    fn normalize(&self, signs: Signs) -> Option<Signs> {
        (signs != Signs::ANY).then_some(signs)
    }
}

impl Domain for DetectionOfSigns {
    fn join(&self, left: &Signs, right: &Signs) -> Option<Signs> {
        self.normalize(Signs(left.0 | right.0))
    }

    fn can_be(&self, signs: &Signs, truth: bool) -> bool {
        if truth {
            signs.has(Sign::Minus) || signs.has(Sign::Plus)
        } else {
            signs.has(Sign::NoSign)
        }
    }

    fn range(&self, signs: &Signs) -> Interval {
        let parts = ALL.into_iter().filter(|&sign| signs.has(sign));
        parts.fold(Interval::EMPTY, |all, sign| all.join(&numbers_of(sign)))
    }

    fn within(&self, signs: Option<&Signs>, range: &Interval) -> Option<Signs> {
        let met = ALL.into_iter().filter(|&sign| !numbers_of(sign).meet(range).is_empty());
        let bits = met.fold(0, |bits, sign| bits | bit(sign));
        self.normalize(Signs(bits & signs.unwrap_or(&Signs::ANY).0))
    }

    fn in_fact(&self, signs: &Signs) -> AbstractValue {
        AbstractValue::Signs(ALL.into_iter().filter(|&sign| signs.has(sign)).collect())
    }

    /// A set is just below those that have one more sign.
    fn lattice(&self) -> ValueLattice {
        let pairs = iproduct!(Signs::every_set(), Signs::every_set());
        let covers = pairs.filter(|(low, high)| low.0 < high.0 && (low.0 ^ high.0).is_power_of_two());
        ValueLattice::Finite {
            values: Signs::every_set().map(|signs| self.in_fact(&signs)).collect(),
            covers: covers
                .map(|(low, high)| Cover {
                    lower: low.0.into(),
                    upper: high.0.into(),
                })
                .collect(),
            height: 3,
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::tests::table;

    #[test]
    fn a_difference_of_positive_numbers_can_have_any_sign() {
        assert_eq!(
            table("sign", "x := 2; y := -x * x; x := x - x"),
            [
                "1: {} {x:{+}}",
                "2: {x:{+}} {x:{+}, y:{-}}",
                "3: {x:{+}, y:{-}} {y:{-}}"
            ]
        );
    }

    #[test]
    fn a_square_and_an_absolute_value_are_not_negative() {
        assert_eq!(
            table("sign", "x, y, z := a ^ 2, abs(a), max(a, 1)"),
            ["1: {} {x:{0,+}, y:{0,+}, z:{+}}"]
        );
    }
}
