//! Which cases are kept apart, and which are made one.

use super::Cases;
use crate::case::Case;
use crate::polyhedra::Form;

impl Cases<'_> {
    pub(super) fn covers(&self, state: &[Case], case: &Case) -> bool {
        self.budget.is_spent() || state.iter().any(|known| known.covers(case, self.budget))
    }

    pub(super) fn joined(&self, left: &[Case], right: &[Case]) -> Vec<Case> {
        if left.is_empty() {
            return right.to_vec();
        }
        let added: Vec<Case> = right.iter().filter(|case| !self.covers(left, case)).cloned().collect();
        if added.is_empty() {
            return left.to_vec();
        }
        let kept = left.iter().filter(|case| !self.covers(&added, case));
        self.at_most(kept.chain(&added).cloned().collect())
    }

    /// While there are too many cases with the same turns, or too many in all, it joins those that parted longest ago.
    pub(super) fn at_most(&self, mut state: Vec<Case>) -> Vec<Case> {
        while let Some([first, second]) = self.next_to_join(&state) {
            let other = state.remove(second);
            state[first] = state[first].join(&other, self.budget);
        }
        state
    }

    fn next_to_join(&self, state: &[Case]) -> Option<[usize; 2]> {
        self.budget.spend(4 * state.len() * state.len());
        let (mut best, mut most_shared) = (None, 0);
        for (second, case) in state.iter().enumerate() {
            let is_alike = |other: &&Case| other.is_unassigned == case.is_unassigned;
            let is_crowded = state.iter().filter(is_alike).count() > self.effort.cases;
            let has_many_twins = state
                .iter()
                .filter(is_alike)
                .filter(|it| it.turns == case.turns)
                .count()
                > self.effort.twins;
            for (first, other) in state[..second].iter().enumerate().filter(|(_, other)| is_alike(other)) {
                if other.turns == case.turns && (has_many_twins || is_crowded) {
                    return Some([first, second]);
                }
                if is_crowded && (best.is_none() || other.shared_turns(case) > most_shared) {
                    (best, most_shared) = (Some([first, second]), other.shared_turns(case));
                }
            }
        }
        best
    }

    /// A new case gets a place of its own while there is room. No place is ever given up, and each is widened, so
    /// this ends.
    pub(super) fn widened(&self, old: &[Case], new: &[Case], guesses: Option<&[Form]>) -> Vec<Case> {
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
            let twins = alike().filter(|(_, it)| it.turns == case.turns).count();
            let has_room = alike().count() < 2 * self.effort.cases - 1 && twins < self.effort.twins;
            let nearest = alike().max_by_key(|(_, it)| (it.turns == case.turns, it.shared_turns(case)));
            match nearest.filter(|_| !has_room) {
                Some((index, known)) => state[index] = known.widen(case, guesses, self.budget),
                None => state.push(case.clone()),
            }
        }
        state
    }
}
