//! Assignments and tests on an octagon, for expressions that are given as linear forms (`support/linear.rs`).
//!
//! An octagon bounds only `±x` and `±x ± y`. So an assignment `x := a` computes the bounds of `a` and of `a ± y` in the
//! old state, and a test is solved for each of its variables and for each pair of them:
//!
//! ```text
//! 0 ≤ z ≤ 5      x := y + z      gives   0 ≤ x - y ≤ 5
//! 0 ≤ z ≤ 5      x + z ≤ y       gives   x - y ≤ 0
//! ```

use base::collections::Set;
use num_bigint::BigInt;
use num_traits::Signed as _;
use semantics::ir::Var;

use super::octagon::{Octagon, Signed};
use super::packs::Packs;
use crate::analyses::support::linear::ScaledVariable;
use crate::analyses::support::{Bound, Interval, Linear};

fn signed(term: &ScaledVariable) -> Signed {
    Signed::new(term.variable, term.factor.is_negative())
}

/// `form` or `-form`
fn with_sign_of(sign: Signed, form: &Linear) -> Linear {
    if sign.is_negative() {
        form.clone().negated()
    } else {
        form.clone()
    }
}

/// A variable, and the value that it gets.
pub(super) struct LinearAssignment {
    pub target: Var,
    pub value: Linear,
}

impl Octagon {
    /// An upper bound of the form. It tries each pair of variables for its joint bound, and takes single bounds for the
    /// rest.
    fn upper(&self, form: &Linear) -> Bound {
        match &form.terms[..] {
            [only] if only.is_unit() => return &self.single(signed(only)) + &form.rest.high,
            [left, right] if left.is_unit() && right.is_unit() => {
                return &self.sum(signed(left), signed(right)) + &form.rest.high;
            }
            _ => {}
        }
        let plainly = |form: &Linear| form.range(&|variable| self.range(variable)).high;
        let mut best = plainly(form);
        for (index, left) in form.terms.iter().enumerate() {
            for right in &form.terms[..index] {
                let Bound::Finite(sum) = self.sum(signed(left), signed(right)) else {
                    continue;
                };
                let times: BigInt = left.factor.abs().min(right.factor.abs());
                let pair = with_sign_of(signed(left), &Linear::variable(left.variable))
                    .plus(&with_sign_of(signed(right), &Linear::variable(right.variable)));
                let rest = plainly(&form.clone().plus(&pair.scaled(&-&times)));
                best = best.min(&Bound::Finite(sum * times) + &rest);
            }
        }
        best
    }

    pub(super) fn range_of(&self, form: &Linear) -> Interval {
        if form.rest.is_empty() {
            return Interval::EMPTY;
        }
        Interval::new(-&self.upper(&form.clone().negated()), self.upper(form))
    }

    /// Assigns each target the value that its form has in `source`. `self` must say nothing of the targets yet.
    /// `is_shared` tells which other variables have the same value in both octagons.
    pub(super) fn bind(
        mut self,
        bindings: &[LinearAssignment],
        source: &Self,
        is_shared: impl Fn(Var) -> bool,
        packs: &Packs,
    ) -> Option<Self> {
        for (index, LinearAssignment { target, value }) in bindings.iter().enumerate() {
            if value.rest.is_empty() {
                return None;
            }
            let operands: Set<Var> = value.terms.iter().map(|term| term.variable).collect();
            let near = operands
                .iter()
                .fold(operands.clone(), |near, it| near.union(&source.neighbours(it)));
            let shared = near.iter().filter(|&it| is_shared(it) && packs.relates(it, *target));
            let partners: Vec<_> = shared
                .map(|it| LinearAssignment {
                    target: it,
                    value: Linear::variable(it),
                })
                .collect();
            for a in Signed::both(*target) {
                let value = with_sign_of(a, value);
                self.limit_single(a, &source.upper(&value));
                for partner in partners.iter().chain(&bindings[..index]) {
                    for b in Signed::both(partner.target) {
                        let sum = with_sign_of(b, &partner.value).plus(&value);
                        self.limit_sum(a, b, &source.upper(&sum), packs);
                    }
                }
            }
        }
        // `x := ±y + c` only copies the bounds of `y`, which are as tight as can be.
        if let [LinearAssignment { value, .. }] = bindings
            && value.terms.len() <= 1
            && value.terms.iter().all(ScaledVariable::is_unit)
        {
            return Some(self);
        }
        self.closed_through(&bindings.iter().map(|binding| binding.target).collect(), packs)
    }

    /// The part in which the form has one of the allowed values. It is solved for each variable and each pair.
    pub(super) fn constrain(&self, form: &Linear, allowed: &Interval, packs: &Packs) -> Option<Self> {
        if self.range_of(form).meet(allowed).is_empty() {
            return None;
        }
        let mut refined = self.clone();
        let solved_for = |variables: &[Var], factor: &BigInt| {
            let range = allowed
                .minus(&self.range_of(&form.without(variables)))
                .before_times(&factor.abs());
            (!range.is_empty()).then_some(range)
        };
        for (index, left) in form.terms.iter().enumerate() {
            let (a, range) = (signed(left), solved_for(&[left.variable], &left.factor)?);
            refined.limit_single(a, &range.high);
            refined.limit_single(a.negated(), &-&range.low);
            for right in form.terms[..index]
                .iter()
                .filter(|right| right.factor.abs() == left.factor.abs())
            {
                let (b, range) = (
                    signed(right),
                    solved_for(&[left.variable, right.variable], &left.factor)?,
                );
                refined.limit_sum(a, b, &range.high, packs);
                refined.limit_sum(a.negated(), b.negated(), &-&range.low, packs);
            }
        }
        if refined == *self {
            return Some(refined);
        }
        refined.closed_through(&form.terms.iter().map(|term| term.variable).collect(), packs)
    }
}
