//! Solves a whole program for a gen/kill analysis, with a summary for each procedure.
//!
//! What a procedure does to the facts about globals is again of the form `(X \ kill) ∪ gen`. So two solutions of it
//! tell its summary: one that starts with no facts, and one that starts with all that it might kill.
//!
//! ```text
//! proc f() { x := y }      live variables: {} gives {y}, and {x} gives {y}, so gen = {y} and kill = {x}
//! ```
//!
//! Summaries are computed from callees to callers. Then first states are computed from callers to callees, and each
//! procedure is solved for the join of its first states. This is the functional approach of Sharir and Pnueli, "Two
//! approaches to interprocedural data flow analysis" (1981).

use std::cell::RefCell;
use std::sync::Arc;

use base::collections::{Id, Set};
use base::limits;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use semantics::ir::{ProcId, Procedure, Program};

use super::{Analysis, Context, ContextName, GenKill, Results, Solution, solver};

/// An effect of the form `(X \ kill) ∪ gen`. That of a procedure speaks of globals only.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Summary<S> {
    pub generated: S,
    /// `None` kills everything: no path leads through the procedure.
    pub killed: Option<S>,
}

impl<E: Id> Summary<Set<E>> {
    pub fn apply(&self, set: &Set<E>) -> Set<E> {
        let kept = self
            .killed
            .as_ref()
            .map(|killed| set.difference(killed))
            .unwrap_or_default();
        kept.union(&self.generated)
    }
}

/// The summary of each procedure that something calls.
pub type Summaries<S> = FxHashMap<ProcId, Summary<S>>;

/// The summaries that change in one round, in text order.
pub type Round<S> = Vec<(ProcId, Summary<S>)>;

/// All that the solution for one procedure depends on, besides the procedure itself.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Task<S> {
    pub first: S,
    /// Sorted by procedure.
    callees: Vec<(ProcId, Summary<S>)>,
}

impl<E: Id> Task<Set<E>> {
    pub fn new(program: &Program, procedure: ProcId, first: Set<E>, summaries: &Summaries<Set<E>>) -> Self {
        let callees = program.calls.callees(procedure).iter().sorted();
        Self {
            first,
            callees: callees.map(|callee| (*callee, summaries[callee].clone())).collect(),
        }
    }

    pub fn summary(&self, callee: ProcId) -> Option<&Summary<Set<E>>> {
        self.callees
            .binary_search_by_key(&callee, |&(id, _)| id)
            .ok()
            .map(|index| &self.callees[index].1)
    }

    pub fn solve<A: Analysis<State = Set<E>>>(&self, analysis: &A, procedure: &Procedure) -> Solution<Set<E>> {
        solver::solve(analysis, procedure, &self.first, |call, first| {
            self.summary(call.callee)
                .map(|summary| summary.apply(&first))
                .unwrap_or_default()
        })
    }
}

/// Solves a task. The database passes one that remembers its answers from edit to edit.
pub type Solve<'a, S> = &'a dyn Fn(&Procedure, Task<S>) -> Arc<Solution<S>>;

pub struct Functional<S> {
    pub results: Results<S>,
    pub summaries: Summaries<S>,
}

type SetOf<A> = Set<<A as GenKill>::Element>;

pub fn solve<A: GenKill>(analysis: &A, program: &Program, solve: Solve<SetOf<A>>) -> Functional<SetOf<A>> {
    let mut summaries = least_summaries(analysis, program);
    program.calls.settle_upwards(|id| {
        if !summaries.contains_key(&id) {
            return false;
        }
        let summary = summarize(analysis, program, &program[id], &summaries, solve);
        summaries.insert(id, summary.clone()) != Some(summary)
    });

    let start = |procedure: &Procedure| match program.is_entry(procedure.id()) {
        true => analysis.boundary(program, procedure),
        false => analysis.bottom(procedure),
    };
    let mut firsts: Vec<_> = program.procedures.iter().map(start).collect();
    let mut contexts = FxHashMap::default();
    program.calls.settle_downwards(|id| {
        let procedure = &program[id];
        let solution = solve(
            procedure,
            Task::new(program, id, firsts[program.calls.position(id)].clone(), &summaries),
        );
        let mut changed = false;
        for (node, call) in procedure.body.calls() {
            let before = solution.before(procedure.cfg.containing(node));
            let first = &mut firsts[program.calls.position(call.callee)];
            let joined = analysis.join(first, &analysis.enter(procedure.site(node), call, before));
            changed |= joined != *first;
            *first = joined;
        }
        contexts.insert(
            id,
            vec![Context {
                name: ContextName::Merged,
                solution,
                returned: FxHashMap::default(),
            }],
        );
        changed
    });
    Functional {
        results: Results {
            contexts,
            overflowed: Vec::new(),
            history: Vec::new(),
        },
        summaries,
    }
}

/// Remembers answers for this one run: a procedure's real first state is often one that its summary was made from.
pub fn solve_afresh<A: GenKill>(analysis: &A, program: &Program) -> Functional<SetOf<A>> {
    let known = RefCell::new(FxHashMap::default());
    solve(analysis, program, &|procedure, task| {
        let mut known = known.borrow_mut();
        let entry = known.entry((procedure.id(), task));
        Arc::clone(entry.or_insert_with_key(|(_, task)| Arc::new(task.solve(analysis, procedure))))
    })
}

/// The textbook's way to the same summaries: each round recomputes all of them from the round before.
/// The first round has the least summaries. `None` if that takes too much work, as a long chain of calls does.
pub fn rounds<A: GenKill>(analysis: &A, program: &Program) -> Option<Vec<Round<SetOf<A>>>> {
    let solve = |procedure: &Procedure, task: Task<SetOf<A>>| Arc::new(task.solve(analysis, procedure));
    let mut summaries = least_summaries(analysis, program);
    let mut affected = program
        .calls
        .procedures
        .iter()
        .copied()
        .filter(|id| summaries.contains_key(id))
        .collect_vec();
    let mut rounds = vec![affected.iter().map(|id| (*id, summaries[id].clone())).collect_vec()];
    let mut work_left = limits::SUMMARY_WORK;
    while !affected.is_empty() {
        let mut round = Vec::new();
        for id in affected {
            let summary = summarize(analysis, program, &program[id], &summaries, &solve);
            let facts = summary.generated.len() + summary.killed.as_ref().map_or(0, Set::len);
            work_left = work_left.checked_sub(program[id].body.nodes.len() + facts)?;
            if summary != summaries[&id] {
                round.push((id, summary));
            }
        }
        summaries.extend(round.iter().cloned());
        let callers = round
            .iter()
            .flat_map(|&(changed, _)| program.calls.callers(changed).iter().copied());
        let callers = callers.filter(|id| summaries.contains_key(id));
        affected = callers
            .sorted_by_key(|&id| program.calls.position(id))
            .dedup()
            .collect();
        rounds.push(round);
    }
    rounds.retain(|round| !round.is_empty());
    Some(rounds)
}

/// Where the summaries of recursive procedures start from: as if no call ever returned.
fn least_summaries<A: GenKill>(analysis: &A, program: &Program) -> Summaries<SetOf<A>> {
    let called = program
        .procedures
        .iter()
        .filter(|procedure| !program.calls.callers(procedure.id()).is_empty());
    let least = |procedure| Summary {
        generated: analysis.global_part(&analysis.bottom(procedure)),
        killed: None,
    };
    called.map(|procedure| (procedure.id(), least(procedure))).collect()
}

/// The summary of one procedure, given those of its callees.
fn summarize<A: GenKill>(
    analysis: &A,
    program: &Program,
    procedure: &Procedure,
    summaries: &Summaries<SetOf<A>>,
    solve: Solve<SetOf<A>>,
) -> Summary<SetOf<A>> {
    let last = |first| {
        let solution = solve(procedure, Task::new(program, procedure.id(), first, summaries));
        analysis.global_part(solution.last(analysis.direction()))
    };
    let footprint = program.footprint(procedure.id());
    let mut at_risk = analysis.killable_by(&footprint.assigns);
    // On a path that ends the program, nothing holds that has to hold on all paths.
    if footprint.may_stop {
        at_risk = at_risk.union(&analysis.bottom(procedure));
    }
    let at_risk = analysis.global_part(&at_risk);
    let killed = || {
        if at_risk.is_empty() {
            Set::default()
        } else {
            at_risk.difference(&last(at_risk.clone()))
        }
    };
    let generated = if analysis.may_generate_globals(footprint) {
        last(Set::default())
    } else {
        Set::default()
    };
    Summary {
        generated,
        killed: footprint.returns.then(killed),
    }
}
