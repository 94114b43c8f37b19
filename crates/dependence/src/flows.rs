//! Information flow, as Denning and Denning certify it. A variable flows *explicitly* to whatever is computed from it,
//! and *implicitly* to whatever is assigned or printed where a test of it decides whether that happens.
//!
//! ```text
//! l := h                       explicit
//! if h > 0 then l := 1 fi      implicit
//! ```
//!
//! The tests around an assignment are found by control dependence. Only single steps are listed: `a := h; b := a` has
//! no flow from `h` to `b`. A temporary is no step of its own, and passes on all that flows into it. A test that guards
//! a `halt` flows to what comes after it, but whether a loop ends is not counted as a flow.

use std::collections::{BTreeMap, VecDeque};

use base::collections::{Id, Set};
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::ir::{Action, Direction, Expr, ExprId, NodeId, Point, ProcId, Procedure, Program, Site, Var};

use crate::control::{controllers, may_stop};
use crate::effects::Effects;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sink {
    Variable(Var),
    Output,
    /// Which numbers later `read`s or random choices get.
    LaterInput,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flow {
    pub from: Var,
    pub to: Sink,
    pub at: Point,
    /// For an implicit flow, a node that a test of `from` controls. It is `at`, unless a callee's result carries the flow.
    pub controlled: Option<Point>,
}

/// The variables that flow into a value, each with what [`Flow::controlled`] says.
type Sources = BTreeMap<Var, Option<Point>>;

/// An explicit flow is the plainer one, so it wins. Tells whether anything has changed.
fn merge(sources: &mut Sources, more: &Sources) -> bool {
    let mut has_changed = false;
    for (&variable, &controlled) in more {
        if sources
            .get(&variable)
            .is_none_or(|known| known.is_some() && controlled.is_none())
        {
            sources.insert(variable, controlled);
            has_changed = true;
        }
    }
    has_changed
}

/// One value that a node puts somewhere.
struct Transfer {
    sources: Sources,
    to: Sink,
}

pub struct Flows<'a> {
    program: &'a Program,
    effects: Effects<'a>,
    /// The variables whose flows are wanted. `None` is all.
    secrets: Option<&'a Set<Var>>,
    /// For each procedure and node.
    controllers: FxHashMap<ProcId, Vec<Vec<usize>>>,
    /// For each procedure and node, the variables that decide whether the node runs. This is the `pc` of type systems.
    contexts: FxHashMap<ProcId, Vec<Set<Var>>>,
    temporaries: FxHashMap<Var, Sources>,
    /// For each procedure, the variables that decide whether a call of it ends the program.
    decides_stop: FxHashMap<ProcId, Set<Var>>,
    printing: Set<ProcId>,
}

impl<'a> Flows<'a> {
    /// With `secrets`, only the flows from those to anything else are found.
    pub fn new(program: &'a Program, secrets: Option<&'a Set<Var>>) -> Self {
        let mut flows = Self {
            program,
            effects: Effects::new(program),
            secrets,
            controllers: program
                .procedures
                .iter()
                .map(|it| (it.id(), controllers(program, it, &[])))
                .collect(),
            contexts: FxHashMap::default(),
            temporaries: FxHashMap::default(),
            decides_stop: FxHashMap::default(),
            printing: Set::default(),
        };
        program.calls.settle_upwards(|id| {
            let mut has_changed = false;
            while flows.update(&program[id]) {
                has_changed = true;
            }
            has_changed
        });
        flows
    }

    /// Brings what is known of a procedure one step nearer to the fixed point, and tells whether it has changed.
    fn update(&mut self, procedure: &Procedure) -> bool {
        base::cancel::checkpoint();
        let (id, mut has_changed) = (procedure.id(), false);
        self.contexts.insert(id, self.find_contexts(procedure));
        for site in procedure.sites() {
            for Transfer { sources, to } in self.transfers(site) {
                match to {
                    Sink::Variable(it) if procedure.body.is_temporary(it) => {
                        has_changed |= merge(self.temporaries.entry(it).or_default(), &sources);
                    }
                    Sink::Output if !self.printing.contains(id) => {
                        self.printing.insert(id);
                        has_changed = true;
                    }
                    _ => {}
                }
            }
            if may_stop(self.program, site) {
                let deciding = self.contexts[&id][site.id.index()].union(&self.deciding(site));
                let known = self.decides_stop.entry(id).or_default();
                has_changed |= !deciding.difference(known).is_empty();
                *known = known.union(&deciding);
            }
        }
        has_changed
    }

    /// The variables that decide where a run goes from this node.
    fn deciding(&self, site: Site) -> Set<Var> {
        match site.action() {
            Action::Call(call) => self.decides_stop.get(&call.callee).cloned().unwrap_or_default(),
            Action::Test(_) => self.sources(&self.effects.reads(site)).into_keys().collect(),
            _ => Set::default(),
        }
    }

    fn find_contexts(&self, procedure: &Procedure) -> Vec<Set<Var>> {
        let controllers = &self.controllers[&procedure.id()];
        let deciding: Vec<_> = procedure.sites().map(|site| self.deciding(site)).collect();
        let (mut contexts, mut has_changed) = (vec![Set::default(); deciding.len()], true);
        while std::mem::take(&mut has_changed) {
            for (node, tests) in controllers.iter().enumerate() {
                for &test in tests {
                    let new = contexts[node].union(&contexts[test]).union(&deciding[test]);
                    has_changed |= new != contexts[node];
                    contexts[node] = new;
                }
            }
        }
        contexts
    }

    /// What flows into a value that is computed from these variables.
    fn sources(&self, read: &Set<Var>) -> Sources {
        let mut sources = Sources::new();
        for variable in read.iter().filter(|&it| !self.effects.is_stream(it)) {
            let (program, owner) = (self.program, self.program.names.owner(variable));
            let is_temporary =
                program.names.is_returned(variable) || owner.is_some_and(|it| program[it].body.is_temporary(variable));
            if let Some(carried) = self.temporaries.get(&variable) {
                merge(&mut sources, carried);
            } else if !is_temporary && self.secrets.is_none_or(|it| it.contains(variable)) {
                sources.insert(variable, None);
            }
        }
        sources
    }

    fn reads_in(&self, site: Site, value: ExprId) -> Set<Var> {
        let body = site.body();
        body.parts(value).fold(Set::default(), |all, it| {
            all.union(&self.effects.reads_of(site, body[it]))
        })
    }

    fn transfers(&self, site: Site) -> Vec<Transfer> {
        let context = &self.contexts[&site.body().id][site.id.index()];
        let implicit: Sources = context.iter().map(|it| (it, Some(site.point()))).collect();
        let computed_from = |read: &Set<Var>| {
            let mut sources = self.sources(read);
            merge(&mut sources, &implicit);
            sources
        };
        let sink = |variable| {
            if self.effects.is_stream(variable) {
                Sink::LaterInput
            } else {
                Sink::Variable(variable)
            }
        };
        let (mut transfers, streams) = (Vec::new(), self.effects.streams(site));
        let mut add = |sources, to| transfers.push(Transfer { sources, to });
        if !streams.is_empty() {
            // The operands decide how much is taken, as in `h > 0 and read > 0`.
            let is_conditional =
                |expr| site.guards_of(expr).next().is_some() || matches!(site.body()[expr], Expr::Between(..));
            let deciding = if site.node.exprs().any(is_conditional) {
                self.effects.reads(site)
            } else {
                Set::default()
            };
            add(computed_from(&deciding), Sink::LaterInput);
        }
        match site.action() {
            Action::Call(call) => {
                // The callee's locals end with the call, so the tests around it matter only for what else it changes.
                for argument in &call.arguments {
                    add(
                        self.sources(&self.reads_in(site, argument.value)),
                        Sink::Variable(argument.parameter),
                    );
                }
                for result in &call.results {
                    add(computed_from(&Set::of(result.parameter)), Sink::Variable(result.target));
                }
                for changed in self
                    .effects
                    .changed_by(call.callee)
                    .iter()
                    .filter(|_| !implicit.is_empty())
                {
                    add(implicit.clone(), sink(changed));
                }
                if self.printing.contains(call.callee) {
                    add(implicit.clone(), Sink::Output);
                }
            }
            Action::Output(_) | Action::Fail(_) => add(computed_from(&self.effects.reads(site)), Sink::Output),
            Action::PrintState => add(computed_from(&self.program.variables(site.body().id)), Sink::Output),
            _ => {
                for written in self.effects.writes(site).difference(&streams).iter() {
                    add(computed_from(&self.effects.reads(site)), Sink::Variable(written));
                }
            }
        }
        transfers
    }

    fn is_secret(&self, variable: Var) -> bool {
        self.secrets.is_some_and(|it| it.contains(variable))
    }

    /// Visits the flows in text order within each procedure.
    pub fn for_each(&self, mut visit: impl FnMut(Flow)) {
        for procedure in &self.program.procedures {
            let before_public_input = std::cell::LazyCell::new(|| self.before_public_input(procedure));
            for site in procedure.sites() {
                for Transfer { sources, to } in self.transfers(site) {
                    let counts = match to {
                        _ if sources.is_empty() => false,
                        Sink::Variable(it) => !self.is_secret(it) && !procedure.body.is_temporary(it),
                        Sink::Output => true,
                        Sink::LaterInput => before_public_input.contains(&site.id),
                    };
                    for (from, controlled) in sources.into_iter().filter(|_| counts) {
                        visit(Flow {
                            from,
                            to,
                            at: site.point(),
                            controlled,
                        });
                    }
                }
            }
        }
    }

    /// The nodes after which a run may take a number that goes anywhere but into a secret.
    fn before_public_input(&self, procedure: &Procedure) -> FxHashSet<NodeId> {
        let is_public = |site: Site| {
            let streams = self.effects.streams(site);
            let written = self.effects.writes(site).difference(&streams);
            let is_secret =
                !written.is_empty() && site.action().call().is_none() && written.iter().all(|it| self.is_secret(it));
            !streams.is_empty() && !is_secret
        };
        let in_procedures = self.program.procedures[1..]
            .iter()
            .flat_map(Procedure::sites)
            .any(is_public);
        if procedure.id() != ProcId::TOP_LEVEL && self.program.sites().any(is_public) {
            return procedure.body.node_ids().collect();
        }
        let (mut found, mut waiting) = (FxHashSet::default(), Vec::new());
        for site in procedure
            .sites()
            .filter(|&it| is_public(it) || (in_procedures && it.action().call().is_some()))
        {
            waiting.extend(procedure.cfg.onward_nodes(site.id, Direction::Backward));
            // One node can take several numbers.
            if site.node.exprs().nth(1).is_some() || site.action().call().is_some() {
                waiting.push(site.id);
            }
        }
        while let Some(node) = waiting.pop() {
            if found.insert(node) {
                waiting.extend(procedure.cfg.onward_nodes(node, Direction::Backward));
            }
        }
        found
    }

    /// For an implicit flow, the nearest test of its variable, or the call that may stop because of it.
    pub fn test_of(&self, flow: &Flow) -> Option<Point> {
        let Point { procedure, node } = flow.controlled?;
        let controllers = &self.controllers[&procedure];
        let (mut seen, mut waiting) = (FxHashSet::default(), VecDeque::from(controllers[node.index()].clone()));
        while let Some(test) = waiting.pop_front() {
            let site = self.program[procedure].site(NodeId::from_index(test));
            if self.deciding(site).contains(flow.from) {
                return Some(site.point());
            } else if seen.insert(test) {
                waiting.extend(&controllers[test]);
            }
        }
        None
    }
}
