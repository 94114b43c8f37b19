//! Trace partitioning: a state is a disjunction of *cases*, each a polyhedron with congruences. This file decides which
//! cases are kept apart, and which are joined or widened.
//!
//! A join of two cases is their convex hull, which loses precision. So cases stay apart if their *traces* differ, that
//! is, if their last few comparisons came out differently.
//!
//! ```text
//! if x < 0 then s := -1 else s := 1 fi      two cases:   x < 0, s = -1   or   x ≥ 0, s = 1
//! y := x / s                                their hull would allow s = 0
//! ```
//!
//! When there are more cases than the `PartitionLimits` allow, two with equal traces are joined first, and then the two
//! whose traces have the longest common suffix.
//!
//! See Mauborgne and Rival, "Trace partitioning in abstract interpretation based static analyzers" (2005).

use super::CaseAnalysis;
use crate::case::Case;
use crate::polyhedra::LinearForm;

impl CaseAnalysis<'_> {
    /// Whether one case of the state covers this one. Once the budget is spent it says yes, so that the solver stops.
    pub(super) fn covers(&self, state: &[Case], case: &Case) -> bool {
        self.budget.is_spent() || state.iter().any(|known| known.covers(case, self.budget))
    }

    /// The cases of both sides, without those that the other side covers, and within the limits.
    pub(super) fn joined(&self, left: &[Case], right: &[Case]) -> Vec<Case> {
        if left.is_empty() {
            return right.to_vec();
        }
        let added: Vec<Case> = right.iter().filter(|case| !self.covers(left, case)).cloned().collect();
        if added.is_empty() {
            return left.to_vec();
        }
        let kept = left.iter().filter(|case| !self.covers(&added, case));
        self.within_limits(kept.chain(&added).cloned().collect())
    }

    /// Joins pairs of cases until the state is within the limits.
    pub(super) fn within_limits(&self, mut state: Vec<Case>) -> Vec<Case> {
        while let Some([first, second]) = self.next_to_join(&state) {
            let other = state.remove(second);
            state[first] = state[first].join(&other, self.budget);
        }
        state
    }

    /// The indices of the two cases to join next. `None` if the state is within the limits.
    fn next_to_join(&self, state: &[Case]) -> Option<[usize; 2]> {
        self.budget.spend(4 * state.len() * state.len());
        let (mut best, mut most_shared) = (None, 0);
        for (second, case) in state.iter().enumerate() {
            let is_alike = |other: &&Case| other.is_unassigned == case.is_unassigned;
            let is_crowded = state.iter().filter(is_alike).count() > self.limits.cases;
            let is_trace_crowded = state
                .iter()
                .filter(is_alike)
                .filter(|it| it.trace == case.trace)
                .count()
                > self.limits.cases_per_trace;
            for (first, other) in state[..second].iter().enumerate().filter(|(_, other)| is_alike(other)) {
                if other.trace == case.trace && (is_trace_crowded || is_crowded) {
                    return Some([first, second]);
                }
                if is_crowded && (best.is_none() || other.common_suffix(case) > most_shared) {
                    (best, most_shared) = (Some([first, second]), other.common_suffix(case));
                }
            }
        }
        best
    }

    /// `old ∇ new`. A new case is added while there is room, and otherwise widened into the case with the most similar
    /// trace. This ends, because the number of cases is bounded and each is only ever widened.
    pub(super) fn widened(&self, old: &[Case], new: &[Case], thresholds: Option<&[LinearForm]>) -> Vec<Case> {
        let mut state = old.to_vec();
        for case in new {
            if self.covers(&state, case) {
                continue;
            }
            let alike = || {
                state
                    .iter()
                    .enumerate()
                    .filter(|(_, it)| it.is_unassigned == case.is_unassigned)
            };
            let with_same_trace = alike().filter(|(_, it)| it.trace == case.trace).count();
            let has_room = alike().count() < 2 * self.limits.cases - 1 && with_same_trace < self.limits.cases_per_trace;
            let nearest = alike().max_by_key(|(_, it)| (it.trace == case.trace, it.common_suffix(case)));
            match nearest.filter(|_| !has_room) {
                Some((index, known)) => state[index] = known.widen(case, thresholds, self.budget),
                None => state.push(case.clone()),
            }
        }
        state
    }
}
