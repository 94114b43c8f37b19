//! The attempts at a proof, from the cheapest on.

use std::sync::Arc;

use super::budget::Budget;
use super::case::Case;
use super::cases::{Cases, Effort};
use super::claims::Claim;
use super::evidence::{self, Evidence};
use super::survey::Survey;
use crate::analyses::intervals::Intervals;
use crate::analyses::support::{Refine, Subject, Values};
use crate::collections::Set;
use crate::dataflow::contexts::{self, Sensitivity};
use crate::dataflow::{Analysis, Reader, Results};
use crate::ir::{Point, Program};
use crate::settings::Settings;

/// How deep the search goes for an integer in a polyhedron that has only fractions as its vertices.
const BRANCHINGS: usize = 6;

/// The states before each of some nodes, one for each context. The nodes of a procedure come together, in order.
pub(super) fn states_before<A: Analysis>(
    analysis: &A,
    program: &Program,
    results: &Results<A::State>,
    points: &[Point],
) -> Vec<Vec<A::State>> {
    let mut states = Vec::new();
    for together in points.chunk_by(|left, right| left.procedure == right.procedure) {
        let procedure = &program[together[0].procedure];
        let contexts = results.contexts(procedure.id()).chunks(1);
        let mut readers: Vec<_> = contexts
            .map(|context| Reader::new(analysis, procedure, context))
            .collect();
        for point in together {
            states.push(
                readers
                    .iter_mut()
                    .map(|reader| reader.node(point.node).entry.clone())
                    .collect(),
            );
        }
    }
    states
}

/// For each claim that the analysis proves, the states in which its expression is evaluated.
fn attempt<A: Refine>(
    analysis: &A,
    program: &Program,
    claims: &[&Claim],
    is_empty: impl Fn(&A::State) -> bool,
) -> Vec<Option<Vec<A::State>>> {
    let results = contexts::solve(analysis, program, Sensitivity::FirstStates);
    let points: Vec<Point> = claims.iter().map(|claim| claim.point).collect();
    let check = |(claim, states): (&&Claim, Vec<A::State>)| {
        let site = program.site(claim.point);
        let states: Vec<_> = states
            .iter()
            .map(|state| analysis.evaluating(site, claim.expr, state))
            .collect();
        let holds = |state| claim.violations(analysis, site, state).iter().all(&is_empty);
        states.iter().all(holds).then_some(states)
    };
    claims
        .iter()
        .zip(states_before(analysis, program, &results, &points))
        .map(check)
        .collect()
}

/// Whatever the settings of the tables are.
pub(super) fn by_intervals(program: &Arc<Program>, claims: &[&Claim]) -> Vec<Option<Evidence>> {
    let analysis = Values::new(
        Intervals,
        &Subject::new(program.clone(), Settings::default(), Set::default()),
    );
    let proved = attempt(&analysis, program, claims, Option::is_none);
    let evidence = |(claim, states): (&&Claim, Option<Vec<_>>)| {
        Some(
            match states?.iter().fold(None, |all, state| analysis.join(&all, state)) {
                Some(known) => evidence::from_intervals(program.site(claim.point), claim, &known),
                None => Evidence::Unreachable,
            },
        )
    };
    claims.iter().zip(proved).map(evidence).collect()
}

pub(super) fn is_possible(case: &Case, budget: &Budget) -> bool {
    case.polyhedron.may_have_integer_point(BRANCHINGS, budget)
}

/// `None` if the budget is too small.
pub(super) fn by_polyhedra(
    survey: &Survey,
    effort: Effort,
    budget: &Budget,
    claims: &[&Claim],
) -> Option<Vec<Option<Evidence>>> {
    const FOR_EVIDENCE: usize = 200_000;
    let analysis = Cases::new(survey, budget, effort, None);
    let proved = attempt(&analysis, survey.program, claims, |state| {
        !state.iter().any(|case| is_possible(case, budget))
    });
    if budget.is_spent() {
        return None;
    }
    let evidence = |(claim, states): (&&Claim, Option<Vec<Vec<Case>>>)| {
        let (site, budget) = (survey.program.site(claim.point), &Budget::new(FOR_EVIDENCE));
        let (analysis, mut state) = (Cases::new(survey, budget, effort, None), states?.concat());
        state.retain(|case| is_possible(case, budget));
        if state.is_empty() {
            return Some(Evidence::Unreachable);
        }
        let shows_claim = |state| {
            !claim
                .violations(&analysis, site, &state)
                .concat()
                .iter()
                .any(|case| is_possible(case, budget))
        };
        let evidence = evidence::from_cases(&analysis, site, claim, state, shows_claim);
        Some(if budget.is_spent() {
            Evidence::Cases(Vec::new())
        } else {
            evidence
        })
    };
    Some(claims.iter().zip(proved).map(evidence).collect())
}
