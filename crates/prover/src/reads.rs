//! Decides whether a run can really read a variable that has no value. Reaching definitions warn of such a read if
//! there is a path to it, but it may be that no run takes that path:
//!
//! ```text
//! if n > 0 then x := 1 fi;  if n > 0 then print x fi      the runs without x have n ≤ 0, so they skip the print
//! ```
//!
//! First, a short search looks for a *witness* of each read: an input on which it does happen. For each variable that
//! still has reads without one, the analysis in `cases` is solved. It keeps the runs that have not assigned the
//! variable apart from the others. If none of them gets to a read, that read is harmless, and a backward search finds
//! what stops them, such as a test.

use std::collections::VecDeque;

use analysis::analyses::support::Refine;
use analysis::dataflow::contexts::{self, Sensitivity};
use analysis::dataflow::{Direction, Results};
use base::limits;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::ir::{Action, Expr, Guard, Point, Program, Site, Var};

use crate::budget;
use crate::case::Case;
use crate::cases::{ATTEMPTS, CaseAnalysis};
use crate::preanalysis::Preanalysis;
use crate::proofs::{is_possible, states_before};
use crate::search::WitnessSearch;
use crate::test_run::{TestGoal, Witness};

/// A read that `(x,?)` reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Read {
    pub point: Point,
    pub variable: Var,
}

/// What stops the runs that have not assigned the variable before they get to the read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Barrier {
    /// They never take this edge.
    Test { point: Point, outcome: bool },
    /// An `and` or an `or` skips the read.
    Guard(Guard),
    /// They do not get past this node, or it assigns the variable in a way that reaching definitions are not sure of.
    Node(Point),
    /// None of them calls the procedure.
    Calls,
}

fn goal(read: &Read) -> TestGoal {
    TestGoal::Read(read.point, read.variable)
}

/// The reads that no run performs without a value. `reads` are in text order, and `inputs` are the globals that have
/// a value from the start.
pub fn harmless_reads(program: &Program, reads: &[Read], inputs: Vec<String>) -> FxHashMap<Read, Barrier> {
    // Most such reads do happen, and a few runs show that faster than a proof can fail.
    let mut search = WitnessSearch::new(program, inputs);
    search.look_for(reads.iter().map(goal), limits::FIRST_SEARCH_STEPS / 4);
    let mut open = reads
        .iter()
        .filter(|read| !search.has_found(goal(read)))
        .copied()
        .collect_vec();
    open.retain(|read| can_be_tracked(program, reads, read.variable));

    let (preanalysis, budget) = (
        std::cell::LazyCell::new(|| Preanalysis::new(program)),
        &budget::for_program(program),
    );
    let mut barriers = FxHashMap::default();
    for partitioning in &ATTEMPTS[..2] {
        let variables = open.iter().map(|read| read.variable).unique().collect_vec();
        for variable in variables.into_iter().take_while(|_| !budget.is_spent()) {
            let analysis = CaseAnalysis::new(&preanalysis, budget, *partitioning, Some(variable));
            let results = contexts::solve(&analysis, program, Sensitivity::FirstStates);
            let solution = TrackedSolution {
                analysis: &analysis,
                results: &results,
                variable,
            };
            for read in open.iter().filter(|read| read.variable == variable) {
                if let Some(barrier) = solution
                    .barrier(program.site(read.point))
                    .filter(|_| !budget.is_spent())
                {
                    barriers.insert(*read, barrier);
                }
            }
        }
        open.retain(|read| !barriers.contains_key(read));
    }
    barriers
}

/// A run for each of the reads for which one is found.
pub fn witnesses_of_reads(program: &Program, reads: &[Read], inputs: Vec<String>) -> FxHashMap<Read, Witness> {
    let mut search = WitnessSearch::new(program, inputs);
    let reached = reads
        .iter()
        .filter(|read| program.calls.is_reached(read.point.procedure));
    search.look_for(reached.map(goal), limits::SEARCH_STEPS / 2);
    let steps = limits::SEARCH_STEPS / 4 / reads.len().max(1) as u64;
    let witness = |read: &Read| Some((*read, search.shrink(goal(read), steps)?.witness.clone()));
    reads.iter().filter_map(witness).collect()
}

/// The analysis assumes that a variable keeps a value once it has one. That is false if a callee can return no value
/// into it, or if a pointer may lead to the same local of another recursive call.
fn can_be_tracked(program: &Program, reads: &[Read], variable: Var) -> bool {
    let is_in_recursion = program
        .names
        .owner(variable)
        .is_some_and(|owner| program.calls.is_recursive(owner));
    let mut calls = program.procedures.iter().flat_map(|procedure| procedure.body.calls());
    let may_be_cleared = calls.any(|(_, call)| {
        let callee = &program[call.callee].body;
        let point = Point {
            procedure: call.callee,
            node: callee.exit(),
        };
        let mut own = call.results.iter().filter(|result| result.target == variable);
        own.any(|it| {
            reads.contains(&Read {
                point,
                variable: it.parameter,
            })
        })
    });
    let may_be_another = is_in_recursion && program.address_taken.contains(variable);
    !may_be_cleared && !may_be_another
}

/// The solution of the analysis that tracks one variable.
struct TrackedSolution<'a> {
    analysis: &'a CaseAnalysis<'a>,
    results: &'a Results<Vec<Case>>,
    variable: Var,
}

impl TrackedSolution<'_> {
    /// The cases in which the variable has no value before a node.
    fn unassigned_before(&self, site: Site) -> Vec<Case> {
        let mut cases = states_before(
            self.analysis,
            self.analysis.preanalysis.program,
            self.results,
            &[site.point()],
        )
        .concat()
        .concat();
        cases.retain(|case| case.is_unassigned && is_possible(case, self.analysis.budget));
        cases
    }

    /// `None` if a run without a value may get to the read.
    fn barrier(&self, site: Site) -> Option<Barrier> {
        let cases = self.unassigned_before(site);
        if cases.is_empty() {
            return Some(self.nearest_barrier(site));
        }
        let is_read = |expr: &_| {
            matches!(site.body()[*expr], Expr::Load(_)) || site.body()[*expr] == Expr::Variable(self.variable)
        };
        let mut barrier = None;
        for expr in site.node.exprs().filter(is_read) {
            let reading = self.analysis.evaluating(site, expr, &cases);
            if reading.iter().any(|case| is_possible(case, self.analysis.budget)) {
                return None;
            }
            barrier = barrier.or(site.guards_of(expr).last().map(Barrier::Guard));
        }
        barrier
    }

    /// Searches backward, breadth-first, for the nearest test or other node that runs without a value still reach.
    fn nearest_barrier(&self, read: Site) -> Barrier {
        let (mut pending, mut seen) = (VecDeque::from([read.id]), FxHashSet::default());
        while let Some(node) = pending.pop_front() {
            for source in read.procedure.cfg.onward_nodes(node, Direction::Backward) {
                let site = read.procedure.site(source);
                if site.assigns().contains(self.variable) {
                    continue;
                }
                let is_plain =
                    matches!(site.action(), Action::Assign(..) | Action::Output(_)) && site.access().is_none();
                if !is_plain && !self.unassigned_before(site).is_empty() {
                    let outcome = site.node.next.leads_if_true(node);
                    return match site.action() {
                        Action::Test(_) => Barrier::Test {
                            point: site.point(),
                            outcome,
                        },
                        _ => Barrier::Node(site.point()),
                    };
                }
                if seen.insert(source) {
                    pending.push_back(source);
                }
            }
        }
        Barrier::Calls
    }
}
