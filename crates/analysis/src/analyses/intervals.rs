//! Interval analysis: `x:[0,9]` holds at a point if `x` is between 0 and 9 whenever a run gets there.
//!
//! Each variable has an interval, ordered by ⊆. The chain `[0,0] ⊂ [0,1] ⊂ …` never ends, so the solver widens.
//! The operators are in `support/interval.rs`.

use num_bigint::BigInt;
use semantics::ir::{Body, ExprId};

use super::support::{AbstractValue, Domain, Interval, Knowledge, ValueLattice, Values, linear};
use crate::dataflow::Method;

pub type IntervalAnalysis = Values<Intervals>;

pub struct Intervals;

fn unless_any(interval: Interval) -> Option<Interval> {
    (interval != Interval::ANY).then_some(interval)
}

impl Domain for Intervals {
    type Value = Interval;

    const HAS_INFINITE_HEIGHT: bool = true;

    fn join(&self, left: &Interval, right: &Interval) -> Option<Interval> {
        unless_any(left.join(right))
    }

    fn widen(&self, old: &Interval, new: &Interval, thresholds: &[BigInt]) -> Option<Interval> {
        unless_any(old.widen(new, thresholds))
    }

    fn narrow(&self, old: &Interval, new: &Interval, method: Method) -> Interval {
        old.narrow(new, method)
    }

    fn evaluate(&self, body: &Body, expr: ExprId, known: &Knowledge<Interval>) -> Option<Interval> {
        let range_of = |variable| known.get(variable).cloned().unwrap_or(Interval::ANY);
        unless_any(linear::evaluate(body, expr, &range_of).limited())
    }

    fn can_be(&self, value: &Interval, truth: bool) -> bool {
        value.can_be(truth)
    }

    fn range(&self, value: &Interval) -> Interval {
        value.clone()
    }

    fn within(&self, value: Option<&Interval>, range: &Interval) -> Option<Interval> {
        unless_any(value.unwrap_or(&Interval::ANY).meet(&range.clone().limited()))
    }

    fn in_fact(&self, value: &Interval) -> AbstractValue {
        AbstractValue::Range(value.clone().into())
    }

    fn lattice(&self) -> ValueLattice {
        ValueLattice::Intervals
    }
}
