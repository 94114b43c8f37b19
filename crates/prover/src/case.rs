//! A *case* describes a set of runs at one point: by a polyhedron, a congruence for each variable, and the targets of
//! pointers.
//!
//! ```text
//! x := 1; while x < 10 do x := x + 2 od      in the body:   1 ≤ x ≤ 9,   x ≡ 1 (mod 2)
//! ```
//!
//! Polyhedron and congruences sharpen each other, as in a reduced product: for an even `x`, the constraint `x ≥ 1`
//! becomes `x ≥ 2`. A case also records how its last comparisons came out, by which `cases/partitioning.rs` decides
//! what to join.

use std::cmp::Ordering;

use analysis::analyses::support::{Bound, Interval};
use base::budget::Budget;
use base::collections::Map;
use semantics::ir::{ExprId, ProcId, Var};
use smallvec::SmallVec;

use crate::congruence::Congruence;
use crate::polyhedra::{Constraint, Dim, LinearForm, Polyhedron};

const TRACE_LENGTH: usize = 8;

/// How one comparison of the program came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ComparisonOutcome {
    pub procedure: ProcId,
    /// Its left operand, which identifies the comparison.
    pub operand: ExprId,
    pub ordering: Ordering,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Case {
    /// The last few outcomes, without repeats, the latest last. They say nothing about values.
    pub trace: SmallVec<[ComparisonOutcome; TRACE_LENGTH]>,
    /// These runs have not assigned the variable that the analysis tracks. See `reads.rs`.
    pub is_unassigned: bool,
    pub polyhedron: Polyhedron,
    pub congruences: Map<Dim, Congruence>,
    /// The target of each pointer that is known to have just one.
    pub targets: Map<Var, Var>,
}

impl Case {
    pub fn record(&mut self, outcome: ComparisonOutcome) {
        self.trace.retain(|it| *it != outcome);
        if self.trace.len() == TRACE_LENGTH {
            self.trace.remove(0);
        }
        self.trace.push(outcome);
    }

    /// The length of the longest common suffix of the two traces.
    pub fn common_suffix(&self, other: &Self) -> usize {
        let pairs = self.trace.iter().rev().zip(other.trace.iter().rev());
        pairs.take_while(|(mine, theirs)| mine == theirs).count()
    }

    pub fn range(&self, form: &LinearForm, budget: &Budget) -> Interval {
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

    fn congruence(&self, form: &LinearForm) -> Congruence {
        let start = Congruence::exactly(form.constant);
        form.terms.iter().fold(start, |sum, term| {
            sum.plus(term.coefficient, self.congruence_of(term.dim))
        })
    }

    /// The best congruence that an equality of the polyhedron gives: if `x = 2 * c + y`, then `x - y` is even.
    fn finest_congruence(&self, form: &LinearForm) -> Congruence {
        let mut finest = self.congruence(form);
        for equality in self.polyhedron.constraints().filter(|it| it.is_equality) {
            for term in equality.form.terms.iter().filter(|term| term.coefficient.abs() == 1) {
                let times = -term.coefficient * form.coefficient_of(term.dim);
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

    /// The part of the case in which the constraints hold. `None` if that is empty.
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

    /// Derives congruences from `form = 0`. `None` if `congruence`, which is that of the form, excludes zero.
    fn learn_from_zero(&mut self, form: &LinearForm, congruence: Congruence) -> Option<()> {
        for term in form.terms.iter().filter(|term| term.coefficient.abs() == 1) {
            if let Some(value) = LinearForm::of(term.dim).combined(1, form, -term.coefficient) {
                self.learn_congruence(term.dim, self.congruence(&value));
            }
        }
        congruence.covers(Congruence::exactly(0)).then_some(())
    }

    /// The case after `dim := value`.
    pub fn assigning(mut self, dim: Dim, value: &LinearForm, budget: &Budget) -> Option<Self> {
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

    /// The order of the lattice: whether every run of `other` is also one of `self`.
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
        joined.trace.drain(..self.trace.len() - self.common_suffix(other));
        joined
    }

    pub fn widen(&self, new: &Self, thresholds: Option<&[LinearForm]>, budget: &Budget) -> Self {
        self.merged(new, self.polyhedron.widen(&new.polyhedron, thresholds, budget))
    }

    /// Joins everything but the polyhedron, which is given. The other parts have no infinite chains, so they need no
    /// widening.
    fn merged(&self, other: &Self, polyhedron: Polyhedron) -> Self {
        let join =
            |mine: &Congruence, theirs: &Congruence| Some(mine.join(*theirs)).filter(|&it| it != Congruence::ANY);
        Self {
            trace: self.trace.clone(),
            is_unassigned: self.is_unassigned,
            polyhedron,
            congruences: self.congruences.intersection(&other.congruences, join),
            targets: self
                .targets
                .intersection(&other.targets, |mine, theirs| (mine == theirs).then_some(*mine)),
        }
    }
}
