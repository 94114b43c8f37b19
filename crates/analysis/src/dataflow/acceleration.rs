//! The layer that the worklist solver adds for an analysis that widens. It goes through the stages of a procedure
//! (`loops.rs`). In each, states first ascend with widening, and then descend with narrowing.
//!
//! ```text
//! x := 0; while x < 9 do x := x + 1 od      at the test, ascending: [0,0], [0,+inf]      descending: [0,9]
//! ```
//!
//! Because states also shrink, a basic block cannot just join all that has ever arrived. So each edge keeps its latest
//! state, and the state before a block is computed afresh from those.

use base::collections::Id;
use base::limits;
use semantics::ir::{BasicBlock, Cfg, Direction, NodeId, Procedure};
use smallvec::SmallVec;

use super::Analysis;
use super::loops::Loops;
use super::widening::{Loss, Widener, Widening};
use super::worklist::Priority;

#[derive(Clone, Copy, PartialEq, Eq)]
enum WideningPhase {
    /// Nothing has been visited yet.
    Waiting,
    Ascending,
    Descending,
    Finished,
}

/// What the solver does when its worklist is empty.
pub(super) enum NextWork {
    Visit(Vec<BasicBlock>),
    StartOver,
    Stop,
}

/// The first or the last state of a procedure. Recursion can make it grow for ever, so it is widened too.
struct WidenedState<S> {
    state: S,
    widener: Widener,
}

/// The latest state along an edge.
struct EdgeState<S> {
    from: BasicBlock,
    state: S,
}

pub(super) struct Acceleration<S> {
    how: Widening,
    loops: Loops,
    first: WidenedState<S>,
    last: WidenedState<S>,
    wideners: Vec<Option<Widener>>,
    arrivals: Vec<SmallVec<[EdgeState<S>; 2]>>,
    stage: usize,
    phase: WideningPhase,
    /// The first state, or a callee's last state, has grown. A narrowed solution cannot be updated, so the solver
    /// starts over.
    is_stale: bool,
    /// After this many more visits, widening drops its thresholds. In deeply nested loops, they would take too long.
    visits_left: usize,
}

impl<S: Clone + Eq> Acceleration<S> {
    pub fn new<A: Analysis<State = S>>(analysis: &A, procedure: &Procedure, how: &Widening) -> Self {
        let widener = Widener::new(how.thresholds(procedure.sites()), how.call_delay);
        let end = || WidenedState {
            state: analysis.bottom(procedure),
            widener: widener.clone(),
        };
        let mut acceleration = Self {
            how: how.clone(),
            loops: Loops::new(procedure, how),
            first: end(),
            last: end(),
            wideners: Vec::new(),
            arrivals: Vec::new(),
            stage: 0,
            phase: WideningPhase::Waiting,
            is_stale: false,
            visits_left: 0,
        };
        acceleration.start_over(procedure);
        acceleration
    }

    fn start_over(&mut self, procedure: &Procedure) {
        let blocks = || procedure.cfg.blocks();
        self.wideners = blocks()
            .map(|block| self.loops.widener(procedure, block, &self.how))
            .collect();
        self.arrivals = blocks().map(|_| SmallVec::new()).collect();
        (self.stage, self.phase, self.is_stale) = (0, WideningPhase::Waiting, false);
        self.visits_left = limits::VISITS_PER_BASIC_BLOCK * self.wideners.len().max(limits::VISITS_PER_BASIC_BLOCK);
    }

    pub fn first(&self) -> &S {
        &self.first.state
    }

    pub fn last(&self) -> &S {
        &self.last.state
    }

    pub fn raise_first<A: Analysis<State = S>>(&mut self, analysis: &A, state: &S) {
        let raised = self.first.widener.raise(analysis, &self.how, &self.first.state, state);
        if raised != self.first.state {
            self.first.state = raised;
            self.mark_stale();
        }
    }

    pub fn mark_stale(&mut self) {
        self.is_stale = self.phase != WideningPhase::Waiting;
    }

    pub fn has_work(&self) -> bool {
        self.is_stale || self.phase != WideningPhase::Finished
    }

    /// The position in the reverse postorder at which the current stage ends.
    pub fn horizon(&self) -> usize {
        self.loops.stages[self.stage].end
    }

    /// The head of a loop waits until the last edge back to it has been taken.
    pub fn priority(&self, cfg: &Cfg, from: BasicBlock, to: BasicBlock) -> Priority {
        match self.loops.end_of(to) {
            Some(end) if cfg.leads_back(from, to) => Priority::after(end),
            _ => Priority::at(cfg.position(to) as u32),
        }
    }

    /// Records the state along an edge, and tells whether it has changed.
    pub fn arrive(&mut self, from: BasicBlock, to: BasicBlock, state: Option<S>) -> bool {
        let arrivals = &mut self.arrivals[to.index()];
        let known = arrivals.iter().position(|arrival| arrival.from == from);
        match (known, state) {
            (None, None) => return false,
            (Some(known), Some(state)) if arrivals[known].state == state => return false,
            (Some(known), Some(state)) => arrivals[known].state = state,
            (Some(known), None) => _ = arrivals.remove(known),
            (None, Some(state)) => arrivals.push(EdgeState { from, state }),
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
        if self.phase == WideningPhase::Waiting {
            self.phase = WideningPhase::Ascending;
        }
        if block == procedure.cfg.containing(NodeId::ENTRY) {
            return self.first.state.clone();
        }
        self.visits_left = self.visits_left.saturating_sub(1);
        if let Some(widener) = self.wideners[block.index()].as_mut().filter(|_| self.visits_left == 0) {
            widener.skips_thresholds = true;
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
        match &mut self.wideners[block.index()] {
            None => joined(&|_| true),
            Some(widener) if self.phase == WideningPhase::Descending => {
                widener.lower(analysis, &self.how, old, &joined(&|_| true))
            }
            Some(widener) => widener.pass(
                analysis,
                &self.how,
                old,
                &joined(&|from| !is_back(from)),
                &joined(&is_back),
            ),
        }
    }

    /// Moves on from a phase in which nothing changes any more. `at_exit` is the state after the procedure's exit.
    pub fn next<A: Analysis<State = S>>(&mut self, analysis: &A, procedure: &Procedure, at_exit: &S) -> NextWork {
        if self.phase == WideningPhase::Ascending {
            self.phase = WideningPhase::Descending;
            let stage = &procedure.cfg.order(Direction::Forward).blocks[self.loops.stages[self.stage].clone()];
            let widening_points = stage.iter().filter(|block| self.wideners[block.index()].is_some());
            return NextWork::Visit(widening_points.copied().collect());
        }
        if self.stage + 1 < self.loops.stages.len() {
            (self.stage, self.phase) = (self.stage + 1, WideningPhase::Ascending);
            return NextWork::Visit(Vec::new());
        }
        if self.is_stale {
            self.start_over(procedure);
            return NextWork::StartOver;
        }
        if self.phase != WideningPhase::Finished {
            self.last.state = self.last.widener.raise(analysis, &self.how, &self.last.state, at_exit);
            self.phase = WideningPhase::Finished;
        }
        NextWork::Stop
    }

    pub fn losses(&self, procedure: &Procedure) -> Vec<Loss> {
        let loss = |block: BasicBlock| {
            Some(Loss {
                kind: self.wideners[block.index()].as_ref()?.loss?,
                point: procedure.site(procedure.cfg.first(block)).point(),
            })
        };
        procedure.cfg.blocks().filter_map(loss).collect()
    }
}
