//! The join and the widening of polyhedra.
//!
//! The join is the convex hull, whose generators are those of both sides together. Widening keeps only those
//! constraints of the old polyhedron that the new one satisfies too, so that a loop's state stops growing.
//!
//! ```text
//! (i = 0, j = 0) ⊔ (i = 1, j = 2)      is   0 ≤ i ≤ 1,  j = 2i
//! that ∇ (0 ≤ i ≤ 2,  j = 2i)          is   0 ≤ i,  j = 2i
//! ```
//!
//! Widening also tries *thresholds*: constraints such as a loop's test, which it keeps if they hold. A *factor*, a
//! group of constraints whose variables occur in no other, is left alone if both sides have it. See Cousot and
//! Halbwachs, "Automatic discovery of linear restraints among variables of a program" (1978).

use base::budget::Budget;
use itertools::Itertools;

use super::factor::{Factor, dims_of, generators_of};
use super::{Constraint, Dim, LinearForm, Polyhedron};

/// Among more dimensions, widening looks for no stable sums and differences.
const MOST_PAIRED: usize = 10;

/// `x` and `-x` for each dimension.
fn signed(dims: &[Dim]) -> Vec<LinearForm> {
    dims.iter()
        .flat_map(|&dim| [LinearForm::of(dim), LinearForm::of(dim).negated()])
        .collect()
}

impl Polyhedron {
    /// The factors that `other` has too, and the rest.
    fn split_by(&self, other: &Self) -> [Self; 2] {
        let (shared, own) = self
            .factors
            .iter()
            .cloned()
            .partition(|factor| other.has_factor(factor));
        [Self { factors: shared }, Self { factors: own }]
    }

    fn dims(&self) -> Vec<Dim> {
        self.factors
            .iter()
            .flat_map(|factor| factor.dims.iter().copied())
            .sorted()
            .collect()
    }

    fn equalities(&self) -> usize {
        self.constraints().filter(|constraint| constraint.is_equality).count()
    }

    pub fn join(&self, other: &Self, budget: &Budget) -> Self {
        budget.spend(50 * self.factors.len());
        let ([mut joined, mut mine], [_, mut theirs]) = (self.split_by(other), other.split_by(self));
        // A dimension that is unconstrained on one side is so in the hull.
        mine.forget(|dim| !other.has(dim), budget);
        theirs.forget(|dim| !self.has(dim), budget);
        if let Some(hull) = mine.hull(&theirs, budget) {
            joined.put(hull);
            return joined;
        }
        // The hull is too complex. Instead, each constraint of either side is relaxed until it holds for both.
        let moved = |form: LinearForm| {
            let bound = mine.lower_bound(&form, budget)?.min(theirs.lower_bound(&form, budget)?);
            form.shifted(-bound).map(Constraint::not_negative)
        };
        let bounds = signed(&mine.dims()).into_iter().filter_map(moved).collect();
        let others = mine
            .constraints()
            .chain(theirs.constraints())
            .flat_map(Constraint::halves);
        joined
            .with(bounds, budget)
            .with(others.filter_map(moved).collect(), budget)
    }

    fn hull(&self, other: &Self, budget: &Budget) -> Option<Vec<Factor>> {
        let [mine, theirs] = [self, other].map(|it| it.constraints().cloned().collect_vec());
        let dims = dims_of(&[&mine[..], &theirs].concat());
        let mut generators = generators_of(&mine, &dims, budget).ok()?;
        let more = generators_of(&theirs, &dims, budget).ok()?;
        generators.lines.extend(more.lines);
        generators.rays.extend(more.rays);
        Factor::from_generators(dims, generators, false, budget).ok()
    }

    /// The meet with constraints that are known to leave it a point.
    fn with(self, constraints: Vec<Constraint>, budget: &Budget) -> Self {
        self.clone().meet(constraints, budget).unwrap_or(self)
    }

    /// `self ∇ new` keeps the constraints that still hold. If there are `thresholds`, it also keeps those of them that
    /// hold, and each bound on `x` or `x ± y` that has not moved.
    pub fn widen(&self, new: &Self, thresholds: Option<&[LinearForm]>, budget: &Budget) -> Self {
        let hull = self.join(new, budget);
        // Each lost equality adds a dimension, which cannot go on for ever. So such a step needs no widening.
        if hull.equalities() < self.equalities() {
            return hull;
        }
        let ([shared, old], [_, grown]) = (self.split_by(&hull), hull.split_by(self));
        let stable = old
            .constraints()
            .filter(|it| hull.implies(it, budget))
            .cloned()
            .collect();
        let widened = shared.with(stable, budget);
        let Some(thresholds) = thresholds else { return widened };

        let dims = grown.dims();
        let signed = signed(&dims);
        let pairs = signed.iter().array_combinations().filter(|_| dims.len() <= MOST_PAIRED);
        let sums = pairs
            .filter_map(|[a, b]| a.combined(1, b, 1))
            .filter(|sum| !sum.terms.is_empty());
        let unmoved = |form: LinearForm| {
            let bound = hull.lower_bound(&form, budget)?;
            form.shifted(-bound)
                .filter(|_| old.lower_bound(&form, budget) == Some(bound))
        };
        let mut kept = signed
            .iter()
            .cloned()
            .chain(sums)
            .filter_map(unmoved)
            .map(Constraint::not_negative)
            .collect_vec();
        budget.spend(4 * thresholds.len());
        let relevant = thresholds
            .iter()
            .filter(|threshold| threshold.dims().any(|dim| grown.has(dim)));
        kept.extend(
            relevant
                .cloned()
                .map(Constraint::not_negative)
                .filter(|threshold| hull.implies(threshold, budget)),
        );
        widened.with(kept, budget)
    }
}
