//! The functional approach for gen/kill analyses (Sharir and Pnueli).
//!
//! What a procedure does to the global facts is again of the form `(X \ kill) ∪ gen`, so two solutions tell it:
//! one from no facts, and one from all that it might kill. Summaries settle from callees to callers.
//! Then first states settle from callers to callees, and each procedure is solved once for their join.

use std::cell::RefCell;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Analysis, Context, ContextName, GenKill, Lattice, Powerset, Results, Solution, solver};
use crate::collections::{Id, Set};
use crate::ir::{ProcId, Procedure, Program};

/// A procedure's effect on the facts about globals.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Summary<F: Id> {
    pub generated: Set<F>,
    /// `None` for all facts: no path leads through the procedure.
    pub killed: Option<Set<F>>,
}

impl<F: Id> Summary<F> {
    pub fn apply(&self, facts: &Set<F>) -> Set<F> {
        let kept = self.killed.as_ref().map(|killed| facts.difference(killed)).unwrap_or_default();
        kept.union(&self.generated)
    }
}

pub(crate) type Summaries<L> = FxHashMap<ProcId, Summary<<L as Powerset>::Fact>>;

/// All that the solution for one procedure depends on, besides the procedure itself.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Task<L: Powerset> {
    pub first: L,
    /// Sorted by procedure.
    pub callees: Vec<(ProcId, Summary<L::Fact>)>,
}

impl<L: Powerset> Task<L> {
    pub fn new(program: &Program, procedure: ProcId, first: L, summaries: &Summaries<L>) -> Self {
        let mut callees: Vec<_> =
            program.calls.callees(procedure).iter().map(|it| (*it, summaries[it].clone())).collect();
        callees.sort_by_key(|&(callee, _)| callee);
        Self { first, callees }
    }

    pub fn summary(&self, callee: ProcId) -> Option<&Summary<L::Fact>> {
        self.callees.binary_search_by_key(&callee, |&(id, _)| id).ok().map(|index| &self.callees[index].1)
    }

    pub fn solve<A: GenKill<Lattice = L>>(&self, analysis: &A, procedure: &Procedure) -> Solution<L> {
        solver::solve(analysis, procedure, &self.first, |call, first| {
            L::new(self.summary(call.callee).map(|summary| summary.apply(first.facts())).unwrap_or_default())
        })
    }
}

/// Solves a task. The database passes one that remembers its answers from edit to edit.
pub(crate) type Solve<'a, L> = &'a dyn Fn(&Procedure, Task<L>) -> Arc<Solution<L>>;

pub(crate) struct Functional<L: Powerset> {
    pub results: Results<L>,
    /// For each procedure that something calls.
    pub summaries: Summaries<L>,
}

pub(crate) fn solve<A: GenKill>(analysis: &A, program: &Program, solve: Solve<A::Lattice>) -> Functional<A::Lattice> {
    let mut summaries = least_summaries(analysis, program);
    program.calls.settle_upwards(|id| {
        summaries.contains_key(&id) && {
            let summary = summarize(analysis, program, &program[id], &summaries, solve);
            summaries.insert(id, summary.clone()) != Some(summary)
        }
    });

    let start = |procedure: &Procedure| match program.is_entry(procedure.id()) {
        true => Analysis::boundary(analysis, program, procedure),
        false => Analysis::bottom(analysis, procedure),
    };
    let mut firsts: Vec<_> = program.procedures.iter().map(start).collect();
    let mut contexts = FxHashMap::default();
    program.calls.settle_downwards(|id| {
        let procedure = &program[id];
        let solution = solve(procedure, Task::new(program, id, firsts[program.calls.position(id)].clone(), &summaries));
        let mut changed = false;
        for (node, call) in procedure.body.calls() {
            let before = solution.before(procedure.cfg.containing(node));
            let first = &mut firsts[program.calls.position(call.callee)];
            let joined = first.join(&Analysis::enter(analysis, procedure.site(node), call, before));
            changed |= std::mem::replace(first, joined) != *first;
        }
        contexts.insert(id, vec![Context { name: ContextName::Merged, solution, returned: FxHashMap::default() }]);
        changed
    });
    Functional { results: Results { contexts, overflowed: Vec::new(), history: Vec::new() }, summaries }
}

/// Remembers answers for this one run: a procedure's real first state is often one that its summary was made from.
pub(crate) fn solve_afresh<A: GenKill>(analysis: &A, program: &Program) -> Functional<A::Lattice> {
    let known = RefCell::new(FxHashMap::default());
    solve(analysis, program, &|procedure, task| {
        let mut known = known.borrow_mut();
        let entry = known.entry((procedure.id(), task));
        Arc::clone(entry.or_insert_with_key(|(_, task)| Arc::new(task.solve(analysis, procedure))))
    })
}

type Round<L> = Vec<(ProcId, Summary<<L as Powerset>::Fact>)>;

/// The textbook's way to the same summaries: each round recomputes all of them from the round before.
/// Gives those that change in each round, starting with the least ones.
pub(crate) fn rounds<A: GenKill>(analysis: &A, program: &Program) -> Vec<Round<A::Lattice>> {
    let mut summaries = least_summaries(analysis, program);
    let mut round =
        program.calls.procedures.iter().filter_map(|&id| Some((id, summaries.get(&id)?.clone()))).collect_vec();
    let mut rounds = Vec::new();
    while !round.is_empty() {
        summaries.extend(round.iter().cloned());
        let callers = round.iter().flat_map(|&(changed, _)| program.calls.callers(changed).iter().copied());
        let affected =
            if rounds.is_empty() { round.iter().map(|&(id, _)| id).collect_vec() } else { callers.collect() };
        let affected = affected
            .into_iter()
            .filter(|id| summaries.contains_key(id))
            .sorted_by_key(|&id| program.calls.position(id))
            .dedup();
        let solve = |procedure: &Procedure, task: Task<A::Lattice>| Arc::new(task.solve(analysis, procedure));
        let next = affected.map(|id| (id, summarize(analysis, program, &program[id], &summaries, &solve)));
        let next = next.filter(|(id, summary)| summaries[id] != *summary).collect();
        rounds.push(std::mem::replace(&mut round, next));
    }
    rounds
}

/// Where the summaries of recursive procedures start from: as if no call ever returned.
fn least_summaries<A: GenKill>(analysis: &A, program: &Program) -> Summaries<A::Lattice> {
    let called = program.procedures.iter().filter(|procedure| !program.calls.callers(procedure.id()).is_empty());
    let least =
        |procedure| Summary { generated: analysis.global_part(&GenKill::bottom(analysis, procedure)), killed: None };
    called.map(|procedure| (procedure.id(), least(procedure))).collect()
}

/// The summary of one procedure, given those of its callees.
fn summarize<A: GenKill>(
    analysis: &A,
    program: &Program,
    procedure: &Procedure,
    summaries: &Summaries<A::Lattice>,
    solve: Solve<A::Lattice>,
) -> Summary<<A::Lattice as Powerset>::Fact> {
    let last = |first: Set<_>| {
        let solution = solve(procedure, Task::new(program, procedure.id(), Powerset::new(first), summaries));
        analysis.global_part(solution.last(<A as GenKill>::DIRECTION).facts())
    };
    let footprint = program.footprint(procedure.id());
    let at_risk = analysis.global_part(&analysis.about(&footprint.assigns));
    let killed = || if at_risk.is_empty() { Set::default() } else { at_risk.difference(&last(at_risk.clone())) };
    let generated = if analysis.may_generate_globals(footprint) { last(Set::default()) } else { Set::default() };
    Summary { generated, killed: footprint.returns.then(killed) }
}
