//! A verdict for each claim. Proofs and the search for witnesses take turns, so that neither runs long in vain.

use std::sync::Arc;

use base::limits;
use num_bigint::BigInt;
use semantics::interpreter::OutOfBounds;
use semantics::ir::{ExprId, Program, Size};

use crate::budget::Budget;
use crate::cases::EFFORTS;
use crate::claims::{Claim, ClaimKind, claims};
use crate::evidence::Evidence;
use crate::proofs;
use crate::search::Search;
use crate::survey::Survey;
use crate::trial::{Goal, Witness};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Judged {
    pub claim: Claim,
    pub verdict: Verdict,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Proved(Evidence),
    /// The interpreter has run into it.
    Fails {
        witness: Witness,
        /// For an index.
        out_of_bounds: Option<OutOfBounds>,
        /// For an assertion: the values of its variables.
        values: Vec<(ExprId, BigInt)>,
    },
    Unknown(Doubt),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// Neither a proof nor a witness was found.
    Open,
    /// The prover ran out of its budget.
    TooLarge,
    /// The condition holds whenever it has a value, but it has a division that may fail.
    OwnDivision,
    /// The size of the array is an expression, or a variable that changes.
    UnknownSize,
    /// No run calls the procedure, so there can be no witness.
    NeverCalled,
}

fn goal(claim: &Claim) -> Goal {
    match claim.kind {
        ClaimKind::Assertion => Goal::Assertion(claim.point),
        ClaimKind::Division { .. } => Goal::Divisor(claim.point, claim.expr),
        ClaimKind::Index { .. } => Goal::Index(claim.point, claim.expr),
    }
}

struct Court<'a> {
    program: &'a Program,
    claims: &'a [Claim],
    evidence: Vec<Option<Evidence>>,
    search: Search<'a>,
}

/// `inputs` are the globals that the program may read before it assigns them.
pub fn judge(program: &Arc<Program>, inputs: Vec<String>) -> Vec<Judged> {
    let claims = claims(program);
    if claims.is_empty() {
        return Vec::new();
    }
    let is_plain = |claim: &Claim| {
        let divisor = program[claim.point.procedure].body.literal(claim.expr);
        matches!(claim.kind, ClaimKind::Division { .. }) && divisor.is_some_and(|it| it != 0.into())
    };
    let mut court = Court {
        program,
        claims: &claims,
        evidence: claims
            .iter()
            .map(|it| is_plain(it).then(|| Evidence::Ranges(Vec::new())))
            .collect(),
        search: Search::new(program, inputs),
    };
    court.try_proof(|open| Some(proofs::by_intervals(program, open)));
    court.search(limits::FIRST_SEARCH_STEPS);
    let (survey, budget) = (
        std::cell::LazyCell::new(|| Survey::new(program)),
        Budget::for_program(program),
    );
    let mut is_too_large = false;
    for effort in EFFORTS {
        // The last attempt often gets as far as the budget goes. That only counts if it could not even start.
        is_too_large = budget.is_spent();
        if !budget.is_spent() {
            court.try_proof(|open| proofs::by_polyhedra(&survey, effort, &budget, open));
        }
    }
    court.search(limits::SEARCH_STEPS);
    let mut judged: Vec<_> = (0..claims.len())
        .map(|index| court.verdict(index, is_too_large))
        .collect();
    doubt_assertions_that_may_divide_by_zero(&mut judged);
    judged
}

impl<'a> Court<'a> {
    fn open(&self) -> Vec<usize> {
        let is_open =
            |&index: &usize| self.evidence[index].is_none() && !self.search.has_found(goal(&self.claims[index]));
        (0..self.claims.len()).filter(is_open).collect()
    }

    fn try_proof(&mut self, prove: impl FnOnce(&[&'a Claim]) -> Option<Vec<Option<Evidence>>>) {
        let open = self.open();
        if !open.is_empty() {
            let found = prove(&open.iter().map(|&index| &self.claims[index]).collect::<Vec<_>>());
            for (index, evidence) in open.into_iter().zip(found.unwrap_or_default()) {
                self.evidence[index] = evidence;
            }
        }
    }

    fn can_be_tried(&self, claim: &Claim) -> bool {
        self.program.calls.is_reached(claim.point.procedure) && claim.kind != ClaimKind::Index { size: Size::Unknown }
    }

    fn search(&mut self, steps: u64) {
        let open = self.open().into_iter().map(|index| &self.claims[index]);
        let goals: Vec<_> = open.filter(|claim| self.can_be_tried(claim)).map(goal).collect();
        self.search.pursue(goals, steps);
    }

    fn verdict(&mut self, index: usize, is_too_large: bool) -> Judged {
        let claim = self.claims[index].clone();
        let steps = limits::SEARCH_STEPS / 4 / self.claims.len() as u64;
        let verdict = if let Some(evidence) = self.evidence[index].take() {
            Verdict::Proved(evidence)
        } else if let Some(trial) = self.search.simplest(goal(&claim), steps) {
            let is_this = |it: &&OutOfBounds| Goal::Index(it.point, it.expr) == goal(&claim);
            Verdict::Fails {
                witness: trial.witness.clone(),
                out_of_bounds: trial.out_of_bounds.iter().find(is_this).cloned(),
                values: trial.values.clone(),
            }
        } else if claim.kind == (ClaimKind::Index { size: Size::Unknown }) {
            Verdict::Unknown(Doubt::UnknownSize)
        } else if !self.can_be_tried(&claim) {
            Verdict::Unknown(Doubt::NeverCalled)
        } else if self.search.is_exhausted() {
            Verdict::Proved(Evidence::OnlyRun)
        } else {
            Verdict::Unknown(if is_too_large { Doubt::TooLarge } else { Doubt::Open })
        };
        Judged { claim, verdict }
    }
}

/// A run that stops at a division inside an assertion has not got past that assertion.
fn doubt_assertions_that_may_divide_by_zero(judged: &mut [Judged]) {
    for together in judged.chunk_by_mut(|left, right| left.claim.point == right.claim.point) {
        let may_fail = |it: &Judged| {
            matches!(it.claim.kind, ClaimKind::Division { .. }) && !matches!(it.verdict, Verdict::Proved(_))
        };
        if let [earlier @ .., last] = together
            && last.claim.kind == ClaimKind::Assertion
            && matches!(last.verdict, Verdict::Proved(_))
            && earlier.iter().any(may_fail)
        {
            last.verdict = Verdict::Unknown(Doubt::OwnDivision);
        }
    }
}
