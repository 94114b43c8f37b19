//! Finds the proofs that rest on an assertion which is not proved, by trying them again without it.
//!
//! ```text
//! read x; assert x > 5; assert x > 0        the second holds only because the first stops the other runs
//! ```

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;
use semantics::ir::{Action, Direction, NodeId, Point, ProcId, Program, Site};

use crate::budget;
use crate::cases::ATTEMPTS;
use crate::claims::Claim;
use crate::preanalysis::Preanalysis;
use crate::proofs;

/// With more, each claim would have a long list.
const MOST_ASSERTIONS: usize = 20;

/// The positions of the claims that have no proof once some assertions are `left_out`. Each comes with those of the
/// unproved `assertions` that may come before it.
pub(crate) fn proofs_that_need(
    assertions: &[Point],
    left_out: &[Point],
    program: &Program,
    claims: &[&Claim],
) -> Vec<(usize, Vec<Point>)> {
    let named = &assertions[..assertions.len().min(MOST_ASSERTIONS)];
    let followers: Vec<_> = named.iter().map(|&it| nodes_after(program, it)).collect();
    let called_once: FxHashSet<ProcId> = named
        .iter()
        .map(|it| it.procedure)
        .unique()
        .filter(|&it| runs_once(program, it))
        .collect();
    let mut open = Vec::new();
    for (index, claim) in claims.iter().enumerate() {
        let may_follow = |(assertion, followers): &(&Point, &FxHashSet<NodeId>)| {
            let is_in_same_call =
                assertion.procedure == claim.point.procedure && called_once.contains(&assertion.procedure);
            !is_in_same_call || followers.contains(&claim.point.node)
        };
        let earlier: Vec<_> = named
            .iter()
            .zip(&followers)
            .filter(may_follow)
            .map(|(&it, _)| it)
            .collect();
        if !earlier.is_empty() {
            open.push((index, earlier));
        }
    }
    if open.is_empty() {
        return open;
    }
    let program = Arc::new(without(left_out, program));
    let (preanalysis, budget) = (
        std::cell::LazyCell::new(|| Preanalysis::new(&program)),
        budget::for_program(&program),
    );
    for partitioning in [None].into_iter().chain(ATTEMPTS.map(Some)) {
        let wanted: Vec<_> = open.iter().map(|&(index, _)| claims[index]).collect();
        let found = match partitioning {
            _ if wanted.is_empty() || (partitioning.is_some() && budget.is_spent()) => break,
            None => Some(proofs::by_intervals(&program, &wanted)),
            Some(limits) => proofs::by_polyhedra(&preanalysis, limits, &budget, &wanted),
        };
        let mut found = found.into_iter().flatten();
        open.retain(|_| found.next().flatten().is_none());
    }
    open
}

/// Whether it has at most one call, and that stands in the top level and in no loop.
fn runs_once(program: &Program, procedure: ProcId) -> bool {
    let calls = program
        .sites()
        .filter(|site| site.action().call().is_some_and(|call| call.callee == procedure));
    match calls.map(Site::point).at_most_one() {
        Ok(None) => true,
        Ok(Some(call)) => call.procedure == ProcId::TOP_LEVEL && !nodes_after(program, call).contains(&call.node),
        Err(_) => false,
    }
}

/// Those of its own procedure that a run can get to from this point.
fn nodes_after(program: &Program, point: Point) -> FxHashSet<NodeId> {
    let (cfg, mut reached, mut waiting) = (&program[point.procedure].cfg, FxHashSet::default(), vec![point.node]);
    while let Some(node) = waiting.pop() {
        let next = cfg.onward_nodes(node, Direction::Forward);
        waiting.extend(next.iter().filter(|&&it| reached.insert(it)));
    }
    reached
}

fn without(assertions: &[Point], program: &Program) -> Program {
    let mut procedures = program.procedures.to_vec();
    for point in assertions {
        let body = Arc::make_mut(&mut procedures[program.calls.position(point.procedure)].body);
        body.nodes[base::collections::Id::index(point.node)].action = Action::Skip;
    }
    Program::new(program.names.clone(), program.calls.clone(), procedures)
}
