//! Solves a whole program, with each procedure once for each of its calling contexts.
//!
//! In the functional approach, a context is a state in which the procedure is entered. With call strings, it is the
//! last few calls that led there.
//!
//! ```text
//! function f(a) { return a + 1 }      two contexts: {a=1} gives 2, and {a=5} gives 6
//! x := f(1); y := f(5)                with one context for both calls, neither x nor y would be constant
//! ```
//!
//! Contexts are made on demand. When a solver meets a call with a new context, it pauses until the callee is solved.
//! When a callee's last state grows, as in a recursion, its calls are visited again. Past a limit, all further calls of
//! a procedure share one *overflow* context. In the functional approach a distributive analysis stays exact even then,
//! because what such a call returns is computed from parts of its state ([`Analysis::split`]).
//!
//! See Sharir and Pnueli, "Two approaches to interprocedural data flow analysis" (1981).

use std::collections::BTreeMap;
use std::sync::Arc;

use base::collections::{Id, id};
use base::limits;
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::ir::{Call, NodeId, Point, ProcId, Program, Site};

use super::solver::{Callee, Solver};
use super::{Analysis, Context, ContextName, Growth, Results};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sensitivity {
    FirstStates,
    CallStrings(usize),
}

/// What tells one context of a procedure from another.
#[derive(Clone, PartialEq, Eq, Hash)]
enum ContextKey<S> {
    Start,
    FirstState(S),
    CallString(Vec<Point>),
    /// All calls that come after the limit on contexts is reached.
    Overflow,
    /// A piece from [`Analysis::split`]. It serves to compute what calls return, and is not a part of the results.
    Piece(S),
}

id!(InstanceId);

/// A procedure in one context.
struct Instance<S> {
    procedure: ProcId,
    key: ContextKey<S>,
    /// The engine takes the solver out while it runs.
    solver: Option<Solver<S>>,
    last: S,
    /// The instance is running, or waits on the stack for a callee.
    is_active: bool,
    /// The calls to revisit when `last` grows.
    dependents: Vec<CallIn>,
    /// The instance that each of its calls enters now.
    callees: BTreeMap<NodeId, InstanceId>,
    /// The callee's last state at each of its calls.
    returned: FxHashMap<NodeId, S>,
    /// This is an overflow context whose calls could not be split into pieces. They all get the same last state, which
    /// loses precision.
    is_inexact: bool,
}

/// A call, as one instance makes it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct CallIn {
    caller: InstanceId,
    node: NodeId,
}

struct ProgramSolver<'a, A: Analysis> {
    analysis: &'a A,
    program: &'a Program,
    sensitivity: Sensitivity,
    most_first_states: usize,
    instances: Vec<Instance<A::State>>,
    by_key: FxHashMap<(ProcId, ContextKey<A::State>), InstanceId>,
    /// How many contexts of each procedure count toward the limit.
    counts: FxHashMap<ProcId, usize>,
    /// The calls that are among the `dependents` of each instance.
    links: FxHashSet<(CallIn, InstanceId)>,
    /// The instances that wait for a callee, with that callee on top. Recursion in Rust would overflow on a long chain
    /// of calls.
    stack: Vec<InstanceId>,
    /// Instances that have new work. They wait until the stack is empty or a caller needs them.
    woken: Vec<InstanceId>,
    /// First states that recursive calls have given the running instance. They are joined in once its solver has
    /// paused.
    raised_while_running: Vec<A::State>,
    /// The overflow contexts whose last state has grown. Each further call can make it grow again, so their callers are
    /// woken only when there is no other work.
    grown_overflows: Vec<InstanceId>,
    history: Vec<Growth<A::State>>,
}

pub fn solve<A: Analysis>(analysis: &A, program: &Program, sensitivity: Sensitivity) -> Results<A::State> {
    solve_with(ProgramSolver::new(analysis, program, sensitivity))
}

/// For tests: solves with a limit of one context for each procedure.
#[cfg(test)]
pub(crate) fn solve_past_the_limit<A: Analysis>(analysis: &A, program: &Program) -> Results<A::State> {
    solve_with(ProgramSolver {
        most_first_states: 1,
        ..ProgramSolver::new(analysis, program, Sensitivity::FirstStates)
    })
}

fn solve_with<A: Analysis>(mut engine: ProgramSolver<A>) -> Results<A::State> {
    let ProgramSolver {
        analysis,
        program,
        sensitivity,
        ..
    } = engine;
    let mut roots = Vec::new();
    for procedure in program
        .procedures
        .iter()
        .filter(|procedure| program.is_entry(procedure.id()))
    {
        let key = if let Sensitivity::CallStrings(0) = sensitivity {
            ContextKey::CallString(Vec::new())
        } else {
            ContextKey::Start
        };
        roots.push(engine.enter(procedure.id(), key, &analysis.boundary(program, procedure)));
        engine.run();
    }
    engine.into_results(roots)
}

/// The last state of a procedure that is entered in the state `first`.
pub(crate) fn last_state<A: Analysis>(analysis: &A, program: &Program, callee: ProcId, first: &A::State) -> A::State {
    let mut engine = ProgramSolver::new(analysis, program, Sensitivity::FirstStates);
    let root = engine.enter(callee, ContextKey::Start, first);
    engine.run();
    engine.instances.swap_remove(root.index()).last
}

impl<'a, A: Analysis> ProgramSolver<'a, A> {
    fn new(analysis: &'a A, program: &'a Program, sensitivity: Sensitivity) -> Self {
        Self {
            analysis,
            program,
            sensitivity,
            most_first_states: limits::ENTRY_STATES,
            instances: Vec::new(),
            by_key: FxHashMap::default(),
            counts: FxHashMap::default(),
            links: FxHashSet::default(),
            stack: Vec::new(),
            woken: Vec::new(),
            raised_while_running: Vec::new(),
            grown_overflows: Vec::new(),
            history: Vec::new(),
        }
    }

    fn instance(&mut self, id: InstanceId) -> &mut Instance<A::State> {
        &mut self.instances[id.index()]
    }

    fn next_instance(&mut self) -> Option<InstanceId> {
        if self.stack.is_empty() && self.woken.is_empty() {
            for callee in std::mem::take(&mut self.grown_overflows) {
                self.wake_callers(callee);
            }
        }
        self.stack.pop().or_else(|| self.woken.pop())
    }

    fn run(&mut self) {
        let (analysis, program) = (self.analysis, self.program);
        while let Some(current) = self.next_instance() {
            base::cancel::checkpoint();
            let procedure = &program[self.instance(current).procedure];
            let Some(mut solver) = self.instance(current).solver.take() else {
                continue;
            };
            self.instance(current).is_active = true;
            let awaited = solver.run(analysis, procedure, |site, call, first| {
                self.call(current, site, call, first)
            });
            for first in self.raised_while_running.drain(..) {
                solver.raise_first(analysis, procedure, &first);
            }
            let last = solver.last().clone();
            self.instance(current).solver = Some(solver);
            match awaited {
                Some(callee) => self.stack.extend([current, callee]),
                None => self.finish(current, last),
            }
        }
    }

    fn finish(&mut self, current: InstanceId, last: A::State) {
        let instance = &mut self.instances[current.index()];
        instance.is_active = false;
        if instance.last == last {
            return;
        }
        instance.last = last.clone();
        let is_called = !matches!(instance.key, ContextKey::Start | ContextKey::Piece(_))
            && instance.procedure != ProcId::TOP_LEVEL;
        if is_called && let Some(solver) = &instance.solver {
            self.history.push(Growth {
                procedure: instance.procedure,
                first: solver.first().clone(),
                last,
            });
        }
        if instance.key != ContextKey::Overflow {
            self.wake_callers(current);
        } else if !self.grown_overflows.contains(&current) {
            self.grown_overflows.push(current);
        }
    }

    fn wake_callers(&mut self, callee: InstanceId) {
        for CallIn { caller, node } in self.instance(callee).dependents.clone() {
            let Instance { procedure, solver, .. } = &mut self.instances[caller.index()];
            if let Some(solver) = solver {
                solver.revisit(&self.program[*procedure], node);
            }
            self.woken.push(caller);
        }
    }

    fn call(&mut self, caller: InstanceId, site: Site, call: &Call, first: A::State) -> Callee<A::State, InstanceId> {
        let (mut last_states, mut is_split) = (Vec::new(), true);
        for source in self.enter_callee(caller, site, call, &first) {
            let instance = &mut self.instances[source.index()];
            if !instance.is_active && instance.solver.as_ref().is_some_and(Solver::has_work) {
                return Callee::MustRunFirst(source);
            }
            let dependent = CallIn { caller, node: site.id };
            if self.links.insert((dependent, source)) {
                instance.dependents.push(dependent);
            }
            is_split = matches!(instance.key, ContextKey::Piece(_));
            last_states.push(instance.last.clone());
        }
        let last = if is_split {
            self.analysis.assemble(&self.program[call.callee], &first, &last_states)
        } else {
            last_states.swap_remove(0)
        };
        self.instance(caller).returned.insert(site.id, last.clone());
        Callee::Returns(last)
    }

    /// The instance that the call enters, or one for each piece of its first state.
    fn enter_callee(&mut self, caller: InstanceId, site: Site, call: &Call, first: &A::State) -> Vec<InstanceId> {
        if matches!(self.instance(caller).key, ContextKey::Piece(_)) {
            return self.enter_in_pieces(call.callee, first).unwrap_or_default();
        }
        let key = self.key(caller, site, call, first);
        let overflows = key == ContextKey::Overflow;
        let callee = self.enter(call.callee, key, first);
        self.instance(caller).callees.insert(site.id, callee);
        if overflows
            && self.sensitivity == Sensitivity::FirstStates
            && let Some(pieces) = self.enter_in_pieces(call.callee, first)
        {
            return pieces;
        }
        self.instance(callee).is_inexact |= overflows;
        vec![callee]
    }

    fn enter_in_pieces(&mut self, callee: ProcId, first: &A::State) -> Option<Vec<InstanceId>> {
        let pieces = self.analysis.split(&self.program[callee], first)?;
        Some(
            pieces
                .iter()
                .map(|piece| self.enter(callee, ContextKey::Piece(piece.clone()), piece))
                .collect(),
        )
    }

    fn key(&self, caller: InstanceId, site: Site, call: &Call, first: &A::State) -> ContextKey<A::State> {
        let (key, limit) = match self.sensitivity {
            Sensitivity::FirstStates => {
                let how = self
                    .analysis
                    .widening()
                    .filter(|_| self.program.calls.is_recursive(call.callee));
                (
                    ContextKey::FirstState(first.clone()),
                    how.map_or(self.most_first_states, |how| how.recursive_contexts),
                )
            }
            Sensitivity::CallStrings(depth) => {
                let mut calls = match &self.instances[caller.index()].key {
                    ContextKey::CallString(calls) => calls.clone(),
                    ContextKey::Overflow => return ContextKey::Overflow,
                    _ => Vec::new(),
                };
                if !call.is_implicit {
                    calls.push(site.point());
                }
                calls.drain(..calls.len().saturating_sub(depth));
                (ContextKey::CallString(calls), limits::CALL_STRINGS)
            }
        };
        let has_room = self.counts.get(&call.callee).is_none_or(|&count| count < limit);
        if has_room || self.by_key.contains_key(&(call.callee, key.clone())) {
            key
        } else {
            ContextKey::Overflow
        }
    }

    /// Finds or creates an instance, and joins `first` into its first state.
    fn enter(&mut self, callee: ProcId, key: ContextKey<A::State>, first: &A::State) -> InstanceId {
        let procedure = &self.program[callee];
        let id = *self.by_key.entry((callee, key.clone())).or_insert_with(|| {
            if matches!(key, ContextKey::FirstState(_) | ContextKey::CallString(_)) {
                *self.counts.entry(callee).or_default() += 1;
            }
            self.instances.push(Instance {
                procedure: callee,
                key,
                solver: Some(Solver::new(self.analysis, procedure)),
                last: self.analysis.bottom(procedure),
                is_active: false,
                dependents: Vec::new(),
                callees: BTreeMap::new(),
                returned: FxHashMap::default(),
                is_inexact: false,
            });
            InstanceId::from_index(self.instances.len() - 1)
        });
        match &mut self.instances[id.index()].solver {
            Some(solver) => solver.raise_first(self.analysis, procedure, first),
            None => self.raised_while_running.push(first.clone()),
        }
        self.woken.push(id);
        id
    }

    /// Keeps the contexts that the final solution calls. The others were made for states that have grown since.
    fn into_results(mut self, roots: Vec<InstanceId>) -> Results<A::State> {
        let mut callers: FxHashMap<InstanceId, Vec<Point>> = roots.iter().map(|&root| (root, Vec::new())).collect();
        let mut used = roots;
        let mut visited = 0;
        while let Some(instance) = used.get(visited).map(|id| &self.instances[id.index()]) {
            visited += 1;
            let procedure = &self.program[instance.procedure];
            // Narrowing can cut off a call that was once reached.
            let is_made = |node| {
                instance
                    .solver
                    .as_ref()
                    .is_some_and(|it| it.reaches(self.analysis, procedure, node))
            };
            for (&node, &callee) in instance.callees.iter().filter(|&(&node, _)| is_made(node)) {
                if !callers.contains_key(&callee) {
                    used.push(callee);
                }
                callers.entry(callee).or_default().push(Point {
                    procedure: instance.procedure,
                    node,
                });
            }
        }
        let mut results = Results {
            contexts: FxHashMap::default(),
            overflowed: Vec::new(),
            history: self.history,
        };
        for id in used {
            let instance = &mut self.instances[id.index()];
            let Some(solver) = instance.solver.take() else { continue };
            let name = match &instance.key {
                ContextKey::Start => ContextName::Start,
                ContextKey::FirstState(_) => ContextName::Callers(callers.remove(&id).unwrap_or_default()),
                ContextKey::CallString(calls) => ContextName::CallString(calls.clone()),
                ContextKey::Overflow | ContextKey::Piece(_) => ContextName::Merged,
            };
            let returned = std::mem::take(&mut instance.returned);
            let context = Context {
                name,
                solution: Arc::new(solver.into_solution(&self.program[instance.procedure])),
                returned,
            };
            results.contexts.entry(instance.procedure).or_default().push(context);
            if instance.is_inexact {
                results.overflowed.push(instance.procedure);
            }
        }
        results
    }
}
