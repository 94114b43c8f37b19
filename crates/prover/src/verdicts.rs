//! Gives each claim, such as an assertion or that a divisor is not zero, a verdict: proved, fails or unknown. Proofs
//! and searches for a failing run alternate, the cheap ones first, and each step gets only the claims that are still
//! open.
//!
//! 1. A proof by intervals.
//! 2. A short search for a failing run.
//! 3. Proofs by polyhedra, with more and more cases kept apart.
//! 4. A longer search. If the program has only one run and that does not fail, this is a proof too.
//! 5. A proof by induction, which the caller supplies, since it works on the tree of statements.
//!
//! ```text
//! read x; assert x * 0 = 0; assert x != 7      step 1 proves the first, and step 2 finds the input 7 for the second
//! ```

use std::sync::Arc;

use base::limits;
use num_bigint::BigInt;
use semantics::interpreter::OutOfBounds;
use semantics::ir::{ExprId, Point, Program, Size};

use crate::budget;
use crate::cases::ATTEMPTS;
use crate::claims::{Claim, ClaimKind, claims};
use crate::evidence::Evidence;
use crate::preanalysis::Preanalysis;
use crate::proofs;
use crate::reliance::proofs_that_need;
use crate::search::WitnessSearch;
use crate::test_run::{TestGoal, Witness};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Judged {
    pub claim: Claim,
    pub verdict: Verdict,
    /// The proof needs at least one of these assertions, and none of them is proved.
    pub rests_on: Vec<Point>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Proved(Evidence),
    /// The interpreter has run into the failure.
    Fails {
        witness: Witness,
        /// For an index.
        out_of_bounds: Option<OutOfBounds>,
        /// For an assertion: the values of its variables.
        values: Vec<(ExprId, BigInt)>,
    },
    Unknown(WhyUnknown),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhyUnknown {
    /// Neither a proof nor a witness was found.
    Open,
    /// The prover ran out of its budget.
    TooLarge,
    /// The condition holds whenever it has a value, but it has a division or a power that may fail.
    OwnDivision,
    /// The size of the array is an expression, or a variable that changes.
    UnknownSize,
    /// No run calls the procedure, so there can be no witness.
    NeverCalled,
}

fn goal(claim: &Claim) -> TestGoal {
    match claim.kind {
        ClaimKind::Assertion => TestGoal::Assertion(claim.point),
        ClaimKind::Precondition { requires } => TestGoal::Precondition(claim.point, requires),
        ClaimKind::Division { .. } | ClaimKind::Power { .. } => TestGoal::Operand(claim.point, claim.expr),
        ClaimKind::Index { .. } => TestGoal::Index(claim.point, claim.expr),
    }
}

/// What the attempts so far have found. `evidence` has an entry for each claim.
struct Attempts<'a> {
    program: &'a Program,
    claims: &'a [Claim],
    evidence: Vec<Option<Evidence>>,
    search: WitnessSearch<'a>,
}

/// `inputs` are the globals that the program may read before it assigns them. `by_induction` may prove further claims.
pub fn judge(program: &Arc<Program>, inputs: Vec<String>, by_induction: impl FnOnce(&mut [Judged])) -> Vec<Judged> {
    let claims = claims(program);
    if claims.is_empty() {
        return Vec::new();
    }
    let has_nonzero_literal_divisor = |claim: &Claim| {
        let body = &program[claim.point.procedure].body;
        matches!(claim.kind, ClaimKind::Division { whole } if body.critical_operand(whole).is_none())
    };
    let mut attempts = Attempts {
        program,
        claims: &claims,
        evidence: claims
            .iter()
            .map(|it| has_nonzero_literal_divisor(it).then(|| Evidence::Ranges(Vec::new())))
            .collect(),
        search: WitnessSearch::new(program, inputs),
    };
    let annotated = program.annotated().map_or_else(|| program.clone(), Arc::new);
    attempts.try_proof(|open| Some(proofs::by_intervals(&annotated, open)));
    attempts.search(limits::FIRST_SEARCH_STEPS);
    let (preanalysis, budget) = (
        std::cell::LazyCell::new(|| Preanalysis::new(&annotated)),
        budget::for_program(program),
    );
    let mut is_too_large = false;
    for partitioning in ATTEMPTS {
        // The last attempt often uses up the budget. The program counts as too large only if that attempt cannot start.
        is_too_large = budget.is_spent();
        if !budget.is_spent() {
            attempts.try_proof(|open| proofs::by_polyhedra(&preanalysis, partitioning, &budget, open));
        }
    }
    attempts.search(limits::SEARCH_STEPS);
    let mut judged: Vec<_> = (0..claims.len())
        .map(|index| attempts.verdict(index, is_too_large))
        .collect();
    note_what_proofs_rest_on(&annotated, &mut judged);
    let before = judged.clone();
    by_induction(&mut judged);
    withdraw_proofs_that_may_divide_by_zero(&mut judged);
    if judged != before {
        note_what_proofs_rest_on(&annotated, &mut judged);
    }
    judged
}

/// The analyses assume each assertion after it, since a run that breaks it stops there.
fn note_what_proofs_rest_on(annotated: &Program, judged: &mut [Judged]) {
    /// Of proofs that rest on one another.
    const LONGEST_CHAIN: usize = 8;
    let is_unproved = |it: &&Judged| it.claim.kind == ClaimKind::Assertion && !matches!(it.verdict, Verdict::Proved(_));
    let unproved: Vec<Point> = judged.iter().filter(is_unproved).map(|it| it.claim.point).collect();
    let is_by_analysis = |it: &Judged| match &it.verdict {
        Verdict::Proved(Evidence::Ranges(_) | Evidence::Cases(_)) => true,
        other => *other == Verdict::Proved(Evidence::Unreachable { stopper: None }),
    };
    judged.iter_mut().for_each(|it| it.rests_on.clear());
    let mut left_out = unproved.clone();
    for _ in 0..LONGEST_CHAIN {
        let mut proofs: Vec<_> = judged
            .iter_mut()
            .filter(|it| is_by_analysis(it) && it.rests_on.is_empty())
            .collect();
        let (claims, count): (Vec<_>, _) = (proofs.iter().map(|it| &it.claim).collect(), left_out.len());
        for (index, assertions) in proofs_that_need(&unproved, &left_out, annotated, &claims) {
            proofs[index].rests_on = assertions;
            let claim = &proofs[index].claim;
            left_out.extend((claim.kind == ClaimKind::Assertion).then_some(claim.point));
        }
        if left_out.len() == count {
            return;
        }
    }
}

impl<'a> Attempts<'a> {
    /// The indices of the claims that have neither a proof nor a witness.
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
        self.search.look_for(goals, steps);
    }

    fn verdict(&mut self, index: usize, is_too_large: bool) -> Judged {
        let claim = self.claims[index].clone();
        let steps = limits::SEARCH_STEPS / 4 / self.claims.len() as u64;
        let verdict = if let Some(evidence) = self.evidence[index].take() {
            Verdict::Proved(evidence)
        } else if let Some(run) = self.search.shrink(goal(&claim), steps) {
            let is_this = |it: &&OutOfBounds| TestGoal::Index(it.point, it.expr) == goal(&claim);
            Verdict::Fails {
                witness: run.witness.clone(),
                out_of_bounds: run.out_of_bounds.iter().find(is_this).cloned(),
                values: run.values.clone(),
            }
        } else if claim.kind == (ClaimKind::Index { size: Size::Unknown }) {
            Verdict::Unknown(WhyUnknown::UnknownSize)
        } else if !self.can_be_tried(&claim) {
            Verdict::Unknown(WhyUnknown::NeverCalled)
        } else if self.search.is_exhausted() {
            Verdict::Proved(Evidence::OnlyRun)
        } else {
            Verdict::Unknown(if is_too_large {
                WhyUnknown::TooLarge
            } else {
                WhyUnknown::Open
            })
        };
        Judged {
            claim,
            verdict,
            rests_on: Vec::new(),
        }
    }
}

/// `assert x / y = x / y` does not count as proved while its division may fail.
fn withdraw_proofs_that_may_divide_by_zero(judged: &mut [Judged]) {
    for together in judged.chunk_by_mut(|left, right| left.claim.point == right.claim.point) {
        let may_fail = |it: &Judged| {
            matches!(it.claim.kind, ClaimKind::Division { .. } | ClaimKind::Power { .. })
                && !matches!(it.verdict, Verdict::Proved(_))
        };
        if let [earlier @ .., last] = together
            && last.claim.kind == ClaimKind::Assertion
            && matches!(last.verdict, Verdict::Proved(_))
            && earlier.iter().any(may_fail)
        {
            last.verdict = Verdict::Unknown(WhyUnknown::OwnDivision);
        }
    }
}
