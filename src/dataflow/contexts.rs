//! Analyzes each procedure once for each calling context, on demand.
//!
//! In the functional approach a context is a first state that really occurs, and the table from first states to last
//! states is the procedure's summary. With call strings a context is the last few calls.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::solver::Solver;
use super::{Analysis, Context, ContextName, Lattice, Results};
use crate::ir::{Call, NodeId, Point, ProcId, Program, Site};
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sensitivity {
    FirstStates,
    CallStrings(usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key<S> {
    Start,
    FirstState(S),
    CallString(Vec<Point>),
    /// The calls that come after the limit on contexts.
    Overflow,
    /// One piece of a split state. It serves the summary only, and stands for no real call.
    Piece(S),
}

struct Instance<S> {
    procedure: ProcId,
    key: Key<S>,
    /// Taken out while it runs.
    solver: Option<Solver<S>>,
    last: S,
    /// It is running, or waits on the stack for a callee.
    is_active: bool,
    /// The calls to revisit when `last` grows.
    dependents: Vec<(usize, NodeId)>,
    /// The context that each of its calls enters now.
    callees: BTreeMap<NodeId, usize>,
    returned: FxHashMap<NodeId, S>,
}

struct Engine<'a, A: Analysis> {
    analysis: &'a A,
    program: &'a Program,
    sensitivity: Sensitivity,
    instances: Vec<Instance<A::State>>,
    by_key: FxHashMap<(ProcId, Key<A::State>), usize>,
    counts: FxHashMap<ProcId, usize>,
    links: FxHashSet<(usize, NodeId, usize)>,
    /// Calls do not nest on the native stack, so a chain of calls can be as long as it likes.
    stack: Vec<usize>,
    /// Instances that have new work. They wait until the stack is empty or a caller needs them.
    woken: Vec<usize>,
    /// What was found for the running instance itself, whose solver is out of reach.
    raised_while_running: Vec<A::State>,
    inexact: FxHashSet<usize>,
    history: Vec<(ProcId, A::State, A::State)>,
}

pub(crate) fn solve<A: Analysis>(analysis: &A, program: &Program, sensitivity: Sensitivity) -> Results<A::State> {
    let mut engine = Engine::new(analysis, program, sensitivity);
    let mut roots = Vec::new();
    for procedure in program.procedures.iter().filter(|procedure| program.is_entry(procedure.id())) {
        let key = if let Sensitivity::CallStrings(0) = sensitivity { Key::CallString(Vec::new()) } else { Key::Start };
        roots.push(engine.enter(procedure.id(), key, &analysis.boundary(program, procedure)));
        engine.run();
    }
    engine.into_results(roots)
}

/// One entry of a procedure's summary.
pub(crate) fn last_state<A: Analysis>(
    analysis: &A,
    program: &Program,
    procedure: ProcId,
    first: &A::State,
) -> A::State {
    let mut engine = Engine::new(analysis, program, Sensitivity::FirstStates);
    let root = engine.enter(procedure, Key::Start, first);
    engine.run();
    engine.instances.swap_remove(root).last
}

impl<'a, A: Analysis> Engine<'a, A> {
    fn new(analysis: &'a A, program: &'a Program, sensitivity: Sensitivity) -> Self {
        let (instances, by_key, counts, links, stack, woken, raised_while_running, inexact, history) =
            Default::default();
        Self {
            analysis,
            program,
            sensitivity,
            instances,
            by_key,
            counts,
            links,
            stack,
            woken,
            raised_while_running,
            inexact,
            history,
        }
    }

    fn run(&mut self) {
        let (analysis, program) = (self.analysis, self.program);
        while let Some(current) = self.stack.pop().or_else(|| self.woken.pop()) {
            crate::cancel::checkpoint();
            let procedure = &program[self.instances[current].procedure];
            let Some(mut solver) = self.instances[current].solver.take() else { continue };
            self.instances[current].is_active = true;
            let mut awaited = None;
            solver.run(analysis, procedure, |site, call, first| {
                self.call(current, site, call, first).map_err(|callee| awaited = Some(callee)).ok()
            });
            self.raised_while_running.drain(..).for_each(|first| solver.raise_first(procedure, &first));
            let last = solver.last().clone();
            self.instances[current].solver = Some(solver);
            match awaited {
                Some(callee) => self.stack.extend([current, callee]),
                None => self.finish(current, last),
            }
        }
    }

    fn finish(&mut self, current: usize, last: A::State) {
        let instance = &mut self.instances[current];
        instance.is_active = false;
        if instance.last != last {
            instance.last = last.clone();
            let is_called =
                !matches!(instance.key, Key::Start | Key::Piece(_)) && instance.procedure != ProcId::TOP_LEVEL;
            self.history.extend(
                instance.solver.as_ref().filter(|_| is_called).map(|it| (instance.procedure, it.first().clone(), last)),
            );
            for (caller, node) in instance.dependents.clone() {
                let Instance { procedure, solver, .. } = &mut self.instances[caller];
                let procedure = &self.program[*procedure];
                solver.iter_mut().for_each(|solver| solver.revisit(procedure, procedure.cfg.containing(node)));
                self.woken.push(caller);
            }
        }
    }

    /// The callee's last state as far as it is known, or the instance that has to run first.
    fn call(&mut self, caller: usize, site: Site, call: &Call, first: A::State) -> Result<A::State, usize> {
        let mut sources = Vec::new();
        let mut needs_pieces = matches!(self.instances[caller].key, Key::Piece(_));
        if !needs_pieces {
            let key = self.key(caller, site, call, &first);
            needs_pieces = key == Key::Overflow && self.sensitivity == Sensitivity::FirstStates;
            sources.push(self.enter(call.callee, key, &first));
            self.instances[caller].callees.insert(site.id, sources[0]);
        }
        match needs_pieces.then(|| self.analysis.split(&self.program[call.callee], &first)).flatten() {
            Some(pieces) => {
                sources = pieces.iter().map(|it| self.enter(call.callee, Key::Piece(it.clone()), it)).collect();
            }
            None => self.inexact.extend(sources.iter().filter(|&&it| self.instances[it].key == Key::Overflow)),
        }

        let mut last = self.analysis.bottom(&self.program[call.callee]);
        for source in sources {
            let instance = &mut self.instances[source];
            if !instance.is_active && instance.solver.as_ref().is_some_and(Solver::has_work) {
                return Err(source);
            }
            if self.links.insert((caller, site.id, source)) {
                instance.dependents.push((caller, site.id));
            }
            last = last.join(&instance.last);
        }
        self.instances[caller].returned.insert(site.id, last.clone());
        Ok(last)
    }

    fn key(&self, caller: usize, site: Site, call: &Call, first: &A::State) -> Key<A::State> {
        let (key, limit) = match self.sensitivity {
            Sensitivity::FirstStates => (Key::FirstState(first.clone()), limits::ENTRY_STATES),
            Sensitivity::CallStrings(depth) => {
                let mut calls = match &self.instances[caller].key {
                    Key::CallString(calls) => calls.clone(),
                    Key::Overflow => return Key::Overflow,
                    _ => Vec::new(),
                };
                calls.extend((!call.is_implicit).then(|| site.point()));
                calls.drain(..calls.len().saturating_sub(depth));
                (Key::CallString(calls), limits::CALL_STRINGS)
            }
        };
        let has_room = self.counts.get(&call.callee).is_none_or(|&count| count < limit);
        if has_room || self.by_key.contains_key(&(call.callee, key.clone())) { key } else { Key::Overflow }
    }

    /// Finds or creates an instance, and joins `first` into its first state.
    fn enter(&mut self, id: ProcId, key: Key<A::State>, first: &A::State) -> usize {
        let procedure = &self.program[id];
        let index = *self.by_key.entry((id, key.clone())).or_insert_with(|| {
            *self.counts.entry(id).or_default() += usize::from(matches!(key, Key::FirstState(_) | Key::CallString(_)));
            self.instances.push(Instance {
                procedure: id,
                key,
                solver: Some(Solver::new(self.analysis, procedure)),
                last: self.analysis.bottom(procedure),
                is_active: false,
                dependents: Vec::new(),
                callees: BTreeMap::new(),
                returned: FxHashMap::default(),
            });
            self.instances.len() - 1
        });
        match &mut self.instances[index].solver {
            Some(solver) => solver.raise_first(procedure, first),
            None => self.raised_while_running.push(first.clone()),
        }
        self.woken.push(index);
        index
    }

    /// Keeps the contexts that the final solution uses. The others belong to states that the solver passed through.
    fn into_results(mut self, roots: Vec<usize>) -> Results<A::State> {
        let mut callers: FxHashMap<usize, Vec<Point>> = roots.iter().map(|&root| (root, Vec::new())).collect();
        let mut used = roots;
        let mut visited = 0;
        while let Some(instance) = used.get(visited).map(|&index| &self.instances[index]) {
            visited += 1;
            for (&node, &callee) in &instance.callees {
                let known = callers.entry(callee).or_insert_with(|| {
                    used.push(callee);
                    Vec::new()
                });
                known.push(Point { procedure: instance.procedure, node });
            }
        }
        let mut results = Results { contexts: FxHashMap::default(), overflowed: Vec::new(), history: self.history };
        for index in used {
            let instance = &mut self.instances[index];
            let name = match &instance.key {
                Key::Start => ContextName::Start,
                Key::FirstState(_) => ContextName::Callers(callers.remove(&index).unwrap_or_default()),
                Key::CallString(calls) => ContextName::CallString(calls.clone()),
                Key::Overflow | Key::Piece(_) => ContextName::Merged,
            };
            let context = instance.solver.take().map(|solver| Context {
                name,
                solution: Arc::new(solver.into_solution()),
                returned: std::mem::take(&mut instance.returned),
            });
            results.contexts.entry(instance.procedure).or_default().extend(context);
            results.overflowed.extend(self.inexact.contains(&index).then_some(instance.procedure));
        }
        results
    }
}
