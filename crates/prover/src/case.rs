//! What is known of the runs that have taken the same turns lately.

use analysis::analyses::support::{Bound, Interval};
use base::collections::Map;
use semantics::ir::{ExprId, ProcId, Var};
use smallvec::SmallVec;

use crate::budget::Budget;
use crate::congruence::Congruence;
use crate::polyhedra::{Constraint, Dim, Form, Polyhedron};

const REMEMBERED_TURNS: usize = 8;

/// How a comparison came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Turn {
    pub procedure: ProcId,
    pub operand: ExprId,
    pub way: Way,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Way {
    Below,
    Equal,
    Above,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Case {
    /// The last few turns, each once, the latest last. They only decide what is joined with what.
    pub turns: SmallVec<[Turn; REMEMBERED_TURNS]>,
    /// The watched variable has no value yet.
    pub is_unassigned: bool,
    pub polyhedron: Polyhedron,
    pub congruences: Map<Dim, Congruence>,
    /// The pointers that have one target.
    pub targets: Map<Var, Var>,
}

impl Case {
    pub fn take_turn(&mut self, turn: Turn) {
        self.turns.retain(|it| *it != turn);
        if self.turns.len() == REMEMBERED_TURNS {
            self.turns.remove(0);
        }
        self.turns.push(turn);
    }

    /// How many of their latest turns two cases have in common.
    pub fn shared_turns(&self, other: &Self) -> usize {
        let pairs = self.turns.iter().rev().zip(other.turns.iter().rev());
        pairs.take_while(|(mine, theirs)| mine == theirs).count()
    }

    pub fn range(&self, form: &Form, budget: &Budget) -> Interval {
        Interval::new(
            self.polyhedron
                .lower_bound(form, budget)
                .map_or(Bound::MinusInfinity, Bound::of),
            self.polyhedron
                .upper_bound(form, budget)
                .map_or(Bound::PlusInfinity, Bound::of),
        )
    }

    fn congruence_of(&self, dim: Dim) -> Congruence {
        self.congruences.get(dim).copied().unwrap_or(Congruence::ANY)
    }

    fn congruence(&self, form: &Form) -> Congruence {
        let start = Congruence::exactly(form.constant);
        form.terms
            .iter()
            .fold(start, |sum, term| sum.plus(term.factor, self.congruence_of(term.dim)))
    }

    /// Where `x = 2 * c + y`, the form `x - y` is also `2 * c`, and so it is even.
    fn finest_congruence(&self, form: &Form) -> Congruence {
        let mut finest = self.congruence(form);
        for equality in self.polyhedron.constraints().filter(|it| it.is_equality) {
            for term in equality.form.terms.iter().filter(|term| term.factor.abs() == 1) {
                let times = -term.factor * form.factor_of(term.dim);
                if let Some(same) = (times != 0).then(|| form.combined(1, &equality.form, times)).flatten() {
                    finest = finest.or_finer(self.congruence(&same));
                }
            }
        }
        finest
    }

    fn set_congruence(&mut self, dim: Dim, congruence: Congruence) {
        self.congruences
            .set(dim, Some(congruence).filter(|&it| it != Congruence::ANY));
    }

    pub fn learn_congruence(&mut self, dim: Dim, congruence: Congruence) {
        self.set_congruence(dim, self.congruence_of(dim).or_finer(congruence));
    }

    /// The runs in which the constraints hold. For an even `x`, `x ≥ 1` is made `x ≥ 2`.
    pub fn requiring(mut self, constraints: impl IntoIterator<Item = Constraint>, budget: &Budget) -> Option<Self> {
        let mut tightened = Vec::new();
        for mut constraint in constraints {
            let congruence = self.finest_congruence(&constraint.form);
            if constraint.is_equality {
                self.learn_from_zero(&constraint.form, congruence)?;
            } else if congruence.modulus > 1 {
                constraint.form = constraint.form.shifted(-congruence.rest).unwrap_or(constraint.form);
            }
            tightened.push(Constraint {
                form: constraint.form.reduced(),
                ..constraint
            });
        }
        self.polyhedron = self.polyhedron.meet(tightened, budget)?;
        Some(self)
    }

    /// `None` if the form, which has that congruence, cannot be zero.
    fn learn_from_zero(&mut self, form: &Form, congruence: Congruence) -> Option<()> {
        for term in form.terms.iter().filter(|term| term.factor.abs() == 1) {
            if let Some(value) = Form::of(term.dim).combined(1, form, -term.factor) {
                self.learn_congruence(term.dim, self.congruence(&value));
            }
        }
        congruence.covers(Congruence::exactly(0)).then_some(())
    }

    pub fn assigning(mut self, dim: Dim, value: &Form, budget: &Budget) -> Option<Self> {
        self.set_congruence(dim, self.congruence(value));
        self.polyhedron = self.polyhedron.assign(dim, value, budget)?;
        Some(self)
    }

    pub fn forget(&mut self, is_unwanted: impl Fn(Dim) -> bool, budget: &Budget) {
        self.polyhedron.forget(&is_unwanted, budget);
        for (dim, _) in self.congruences.clone().iter().filter(|&(dim, _)| is_unwanted(dim)) {
            self.congruences.set(dim, None);
        }
    }

    pub fn covers(&self, other: &Self, budget: &Budget) -> bool {
        budget.spend(20);
        self.is_unassigned == other.is_unassigned
            && self
                .congruences
                .iter()
                .all(|(dim, it)| it.covers(other.congruence_of(dim)))
            && self
                .targets
                .iter()
                .all(|(pointer, target)| other.targets.get(pointer) == Some(target))
            && self.polyhedron.covers(&other.polyhedron, budget)
    }

    pub fn join(&self, other: &Self, budget: &Budget) -> Self {
        let mut joined = self.merged(other, self.polyhedron.join(&other.polyhedron, budget));
        joined.turns.drain(..self.turns.len() - self.shared_turns(other));
        joined
    }

    pub fn widen(&self, new: &Self, guesses: Option<&[Form]>, budget: &Budget) -> Self {
        self.merged(new, self.polyhedron.widen(&new.polyhedron, guesses, budget))
    }

    /// All but the polyhedron can only grow a few times, so joining it is enough.
    fn merged(&self, other: &Self, polyhedron: Polyhedron) -> Self {
        let join =
            |mine: &Congruence, theirs: &Congruence| Some(mine.join(*theirs)).filter(|&it| it != Congruence::ANY);
        Self {
            turns: self.turns.clone(),
            is_unassigned: self.is_unassigned,
            polyhedron,
            congruences: self.congruences.intersection(&other.congruences, join),
            targets: self
                .targets
                .intersection(&other.targets, |mine, theirs| (mine == theirs).then_some(*mine)),
        }
    }
}
