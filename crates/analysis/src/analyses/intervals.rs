//! Interval analysis: `x:[0,9]` holds at a point if `x` is between 0 and 9 whenever a run gets there.
//!
//! Each variable has an interval, ordered by ⊆. The chain `[0,0] ⊂ [0,1] ⊂ …` never ends, so the solver widens.
//! The operators are in `support/interval.rs`.

use num_bigint::BigInt;

use super::support::{AbstractValue, Domain, Interval, Intervals, ValueLattice, Values};
use crate::dataflow::Method;

pub type IntervalAnalysis = Values<Intervals>;

impl Domain for Intervals {
    const HAS_INFINITE_HEIGHT: bool = true;

    fn join(&self, left: &Interval, right: &Interval) -> Option<Interval> {
        left.join(right).unless_any()
    }

    fn widen(&self, old: &Interval, new: &Interval, thresholds: &[BigInt]) -> Option<Interval> {
        old.widen(new, thresholds).unless_any()
    }

    fn narrow(&self, old: &Interval, new: &Interval, method: Method) -> Interval {
        old.narrow(new, method)
    }

    fn can_be(&self, value: &Interval, truth: bool) -> bool {
        value.can_be(truth)
    }

    fn range(&self, value: &Interval) -> Interval {
        value.clone()
    }

    fn within(&self, value: Option<&Interval>, range: &Interval) -> Option<Interval> {
        value
            .unwrap_or(&Interval::ANY)
            .meet(&range.clone().limited())
            .unless_any()
    }

    fn in_fact(&self, value: &Interval) -> AbstractValue {
        AbstractValue::Range(value.clone().into())
    }

    fn lattice(&self) -> ValueLattice {
        ValueLattice::Intervals
    }
}

#[cfg(test)]
mod tests {
    use crate::tests::table;

    #[test]
    fn a_counter_is_bounded_by_its_test() {
        assert_eq!(
            table("int", "x := 0; while x < 9 do x := x + 1 od; skip"),
            [
                "1: {} {x:[0,0]}",
                "2: {x:[0,9]} {x:[0,9]}",
                "3: {x:[0,8]} {x:[1,9]}",
                "4: {x:[9,9]} {x:[9,9]}"
            ]
        );
    }
}
