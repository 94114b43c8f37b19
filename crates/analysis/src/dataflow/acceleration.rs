//! What the solver adds for an analysis that widens.
//!
//! States also shrink here, so the one before a basic block cannot collect all that has ever arrived. Each edge keeps
//! its latest state, and these are joined afresh.

use base::collections::Id;
use base::limits;
use semantics::ir::{BasicBlock, Cfg, Direction, NodeId, Procedure};
use smallvec::SmallVec;

use super::Analysis;
use super::loops::Loops;
use super::widening::{Gate, Loss, Widening};
use super::worklist::Turn;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// Nothing has been visited yet.
    Waiting,
    Ascending,
    Descending,
    Finished,
}

/// What the solver does when its worklist is empty.
pub(super) enum Next {
    Visit(Vec<BasicBlock>),
    StartOver,
    Stop,
}

/// The first or the last state of a procedure. Recursion can make them grow for ever.
struct End<S> {
    state: S,
    gate: Gate,
}

/// The latest state along an edge.
struct Arrival<S> {
    from: BasicBlock,
    state: S,
}

pub(super) struct Acceleration<S> {
    how: Widening,
    loops: Loops,
    first: End<S>,
    last: End<S>,
    gates: Vec<Option<Gate>>,
    arrivals: Vec<SmallVec<[Arrival<S>; 2]>>,
    stage: usize,
    phase: Phase,
    /// The first state or a callee's last one has grown. What has been narrowed cannot be patched, so all starts over.
    is_stale: bool,
    /// Past this many more visits, bounds go straight to infinity. In a deep nest, the steps of each loop add up.
    patience: usize,
}

impl<S: Clone + Eq> Acceleration<S> {
    pub fn new<A: Analysis<State = S>>(analysis: &A, procedure: &Procedure, how: &Widening) -> Self {
        let gate = Gate::new(how.thresholds(procedure.sites()), how.call_delay);
        let end = || End {
            state: analysis.bottom(procedure),
            gate: gate.clone(),
        };
        let mut acceleration = Self {
            how: how.clone(),
            loops: Loops::new(procedure, how),
            first: end(),
            last: end(),
            gates: Vec::new(),
            arrivals: Vec::new(),
            stage: 0,
            phase: Phase::Waiting,
            is_stale: false,
            patience: 0,
        };
        acceleration.start_over(procedure);
        acceleration
    }

    fn start_over(&mut self, procedure: &Procedure) {
        let blocks = || procedure.cfg.blocks();
        self.gates = blocks()
            .map(|block| self.loops.gate(procedure, block, &self.how))
            .collect();
        self.arrivals = blocks().map(|_| SmallVec::new()).collect();
        (self.stage, self.phase, self.is_stale) = (0, Phase::Waiting, false);
        self.patience = limits::VISITS_PER_BASIC_BLOCK * self.gates.len().max(limits::VISITS_PER_BASIC_BLOCK);
    }

    pub fn first(&self) -> &S {
        &self.first.state
    }

    pub fn last(&self) -> &S {
        &self.last.state
    }

    pub fn raise_first<A: Analysis<State = S>>(&mut self, analysis: &A, state: &S) {
        let raised = self.first.gate.raise(analysis, &self.how, &self.first.state, state);
        if raised != self.first.state {
            self.first.state = raised;
            self.mark_stale();
        }
    }

    pub fn mark_stale(&mut self) {
        self.is_stale = self.phase != Phase::Waiting;
    }

    pub fn has_work(&self) -> bool {
        self.is_stale || self.phase != Phase::Finished
    }

    /// The solver does not go past this position of the reverse postorder for now.
    pub fn horizon(&self) -> usize {
        self.loops.stages[self.stage].end
    }

    /// The head of a loop waits until the last edge back to it has been taken.
    pub fn turn(&self, cfg: &Cfg, from: BasicBlock, to: BasicBlock) -> Turn {
        match self.loops.end_of(to) {
            Some(end) if cfg.leads_back(from, to) => Turn::after(end),
            _ => Turn::at(cfg.position(to) as u32),
        }
    }

    /// Notes what an edge brings now, and tells whether that is new.
    pub fn arrive(&mut self, from: BasicBlock, to: BasicBlock, state: Option<S>) -> bool {
        let arrivals = &mut self.arrivals[to.index()];
        let known = arrivals.iter().position(|arrival| arrival.from == from);
        match (known, state) {
            (None, None) => return false,
            (Some(known), Some(state)) if arrivals[known].state == state => return false,
            (Some(known), Some(state)) => arrivals[known].state = state,
            (Some(known), None) => _ = arrivals.remove(known),
            (None, Some(state)) => arrivals.push(Arrival { from, state }),
        }
        true
    }

    /// The next state before a basic block.
    pub fn before<A: Analysis<State = S>>(
        &mut self,
        analysis: &A,
        procedure: &Procedure,
        block: BasicBlock,
        old: &S,
    ) -> S {
        if self.phase == Phase::Waiting {
            self.phase = Phase::Ascending;
        }
        if block == procedure.cfg.containing(NodeId::ENTRY) {
            return self.first.state.clone();
        }
        self.patience = self.patience.saturating_sub(1);
        if let Some(gate) = self.gates[block.index()].as_mut().filter(|_| self.patience == 0) {
            gate.is_hurried = true;
        }
        let joined = |is_wanted: &dyn Fn(BasicBlock) -> bool| {
            let wanted = self.arrivals[block.index()]
                .iter()
                .filter(|arrival| is_wanted(arrival.from));
            wanted.fold(analysis.bottom(procedure), |all, arrival| {
                analysis.join(&all, &arrival.state)
            })
        };
        let is_back = |from| procedure.cfg.leads_back(from, block);
        match &mut self.gates[block.index()] {
            None => joined(&|_| true),
            Some(gate) if self.phase == Phase::Descending => gate.lower(analysis, &self.how, old, &joined(&|_| true)),
            Some(gate) => gate.pass(
                analysis,
                &self.how,
                old,
                &joined(&|from| !is_back(from)),
                &joined(&is_back),
            ),
        }
    }

    /// Moves on from a phase in which nothing changes any more. `at_exit` is the state after the procedure's exit.
    pub fn next<A: Analysis<State = S>>(&mut self, analysis: &A, procedure: &Procedure, at_exit: &S) -> Next {
        if self.phase == Phase::Ascending {
            self.phase = Phase::Descending;
            let stage = &procedure.cfg.order(Direction::Forward).blocks[self.loops.stages[self.stage].clone()];
            let gated = stage.iter().filter(|block| self.gates[block.index()].is_some());
            return Next::Visit(gated.copied().collect());
        }
        if self.stage + 1 < self.loops.stages.len() {
            (self.stage, self.phase) = (self.stage + 1, Phase::Ascending);
            return Next::Visit(Vec::new());
        }
        if self.is_stale {
            self.start_over(procedure);
            return Next::StartOver;
        }
        if self.phase != Phase::Finished {
            self.last.state = self.last.gate.raise(analysis, &self.how, &self.last.state, at_exit);
            self.phase = Phase::Finished;
        }
        Next::Stop
    }

    pub fn losses(&self, procedure: &Procedure) -> Vec<Loss> {
        let loss = |block: BasicBlock| {
            Some(Loss {
                kind: self.gates[block.index()].as_ref()?.loss?,
                point: procedure.site(procedure.cfg.first(block)).point(),
            })
        };
        procedure.cfg.blocks().filter_map(loss).collect()
    }
}
