//! The worklist solver for one procedure.
//!
//! ```text
//! while the worklist has a basic block B:
//!     after[B] := transfer(B, before[B])
//!     for each successor C:   before[C] := before[C] ⊔ after[B], and C is queued if that has grown
//! ```
//!
//! It stores states only at the ends of basic blocks. `Solution::replay` computes those in between again. For an
//! analysis that widens, `acceleration.rs` takes the place of the join. See Kildall, "A unified approach to global
//! program optimization" (1973).

use std::borrow::Cow;
use std::convert::Infallible;

use super::acceleration::{Acceleration, NextWork};
use super::worklist::{Priority, Worklist, priority};
use super::{Analysis, Loss, flow, stops};

use base::cancel::Ticker;
use base::collections::Id;
use semantics::ir::{BasicBlock, Call, Direction, NodeId, Procedure, Site};

/// The solution for one procedure and one first state. Without widening, it is the least.
#[derive(Debug, PartialEq, Eq)]
pub struct Solution<S> {
    before: Vec<S>,
    after: Vec<S>,
    pub losses: Vec<Loss>,
}

impl<S: Clone> Solution<S> {
    pub fn before(&self, block: BasicBlock) -> &S {
        &self.before[block.index()]
    }

    /// The state where the analysis ends.
    pub fn last(&self, direction: Direction) -> &S {
        &self.after[last_block(self.after.len(), direction)]
    }

    /// Shows `visit` each node of a basic block with the state before it, and returns the state after the last.
    #[inline]
    pub fn replay<A: Analysis<State = S>>(
        &self,
        analysis: &A,
        procedure: &Procedure,
        block: BasicBlock,
        mut visit: impl FnMut(Site, &S),
    ) -> &S {
        let mut state = self.before(block).clone();
        let mut sites = procedure
            .cfg
            .nodes(block, analysis.direction())
            .map(|node| procedure.site(node))
            .peekable();
        while let Some(site) = sites.next() {
            visit(site, &state);
            if sites.peek().is_some() {
                analysis.transfer(site, &mut state);
            }
        }
        &self.after[block.index()]
    }
}

fn last_block(blocks: usize, direction: Direction) -> usize {
    if direction == Direction::Forward { blocks - 1 } else { 0 }
}

/// Solves one procedure. `callee` gives a callee's last state for its first.
pub(super) fn solve<A: Analysis>(
    analysis: &A,
    procedure: &Procedure,
    first: &A::State,
    callee: impl Fn(&Call, A::State) -> A::State,
) -> Solution<A::State> {
    let mut solver = Solver::new(analysis, procedure);
    solver.raise_first(analysis, procedure, first);
    solver.run(analysis, procedure, |_, call, state| {
        Callee::<_, Infallible>::Returns(callee(call, state))
    });
    solver.into_solution(procedure)
}

/// What is known of a callee when the solver gets to its call.
pub(super) enum Callee<S, W> {
    Returns(S),
    /// The solver has to pause until this other work is done.
    MustRunFirst(W),
}

/// A solver that can pause at a call until the callee is solved.
pub(super) struct Solver<S> {
    direction: Direction,
    bottom: S,
    /// `None` stands for the bottom, which saves joining with it.
    before: Vec<Option<S>>,
    after: Vec<S>,
    worklist: Worklist,
    acceleration: Option<Box<Acceleration<S>>>,
    /// The call that an accelerated solver has paused at.
    paused_at: Option<BasicBlock>,
}

impl<S: Clone + Eq> Solver<S> {
    pub fn new<A: Analysis<State = S>>(analysis: &A, procedure: &Procedure) -> Self {
        let (bottom, count) = (analysis.bottom(procedure), procedure.cfg.blocks().len());
        let worklist = Worklist::full(count);
        let mut before = vec![None; count];
        for &stop in stops(analysis, procedure) {
            before[procedure.cfg.containing(stop).index()] = Some(analysis.at_stop(procedure));
        }
        Self {
            direction: analysis.direction(),
            before,
            after: vec![bottom.clone(); count],
            bottom,
            worklist,
            acceleration: analysis
                .widening()
                .map(|how| Acceleration::new(analysis, procedure, how).into()),
            paused_at: None,
        }
    }

    /// Joins a state into the one at which the analysis starts.
    pub fn raise_first<A: Analysis<State = S>>(&mut self, analysis: &A, procedure: &Procedure, state: &S) {
        if let Some(acceleration) = &mut self.acceleration {
            return acceleration.raise_first(analysis, state);
        }
        let first = self.direction.start(&procedure.body);
        if self.raise(analysis, procedure.cfg.containing(first), state) {
            self.revisit(procedure, first);
        }
    }

    pub fn revisit(&mut self, procedure: &Procedure, node: NodeId) {
        if let Some(acceleration) = &mut self.acceleration {
            return acceleration.mark_stale();
        }
        let block = procedure.cfg.containing(node);
        self.worklist.push(
            block,
            Priority::at(procedure.cfg.order(self.direction).position[block.index()]),
        );
    }

    /// Joins a state into the one before a basic block, and tells whether that has grown.
    #[inline]
    fn raise<A: Analysis<State = S>>(&mut self, analysis: &A, block: BasicBlock, state: &S) -> bool {
        let known = &mut self.before[block.index()];
        if known.as_ref() == Some(state) {
            return false;
        }
        let joined = known
            .as_ref()
            .map_or_else(|| state.clone(), |known| analysis.join(known, state));
        let grew = known.as_ref() != Some(&joined);
        if grew {
            *known = Some(joined);
        }
        grew
    }

    /// Whether any state gets to the basic block of this node.
    pub fn reaches<A: Analysis<State = S>>(&self, analysis: &A, procedure: &Procedure, node: NodeId) -> bool {
        let before = &self.before[procedure.cfg.containing(node).index()];
        !analysis.is_unreachable(before.as_ref().unwrap_or(&self.bottom))
    }

    pub fn has_work(&self) -> bool {
        !self.worklist.is_empty() || self.acceleration.as_ref().is_some_and(|it| it.has_work())
    }

    pub fn first(&self) -> &S {
        if let Some(acceleration) = &self.acceleration {
            return acceleration.first();
        }
        self.before[last_block(self.after.len(), self.direction.reversed())]
            .as_ref()
            .unwrap_or(&self.bottom)
    }

    pub fn last(&self) -> &S {
        if let Some(acceleration) = &self.acceleration {
            return acceleration.last();
        }
        &self.after[last_block(self.after.len(), self.direction)]
    }

    /// Runs until nothing changes, or until a callee must run first. Then it gives that callee.
    pub fn run<A: Analysis<State = S>, W>(
        &mut self,
        analysis: &A,
        procedure: &Procedure,
        mut callee: impl FnMut(Site, &Call, S) -> Callee<S, W>,
    ) -> Option<W> {
        let (cfg, direction) = (&*procedure.cfg, analysis.direction());
        let mut ticker = Ticker::default();
        while let Some(block) = self.next_block(analysis, procedure) {
            let mut state = self.before[block.index()].as_ref().unwrap_or(&self.bottom).clone();
            let mut last = cfg.first(block);
            for site in cfg.nodes(block, direction).map(|node| procedure.site(node)) {
                ticker.tick();
                last = site.id;
                if analysis.is_unreachable(&state) {
                    continue;
                }
                let Some(call) = site.action().call() else {
                    analysis.transfer(site, &mut state);
                    continue;
                };
                let returned = match callee(site, call, analysis.enter(site, call, &state)) {
                    Callee::Returns(returned) => returned,
                    Callee::MustRunFirst(awaited) => {
                        match self.acceleration {
                            Some(_) => self.paused_at = Some(block),
                            None => self.revisit(procedure, site.id),
                        }
                        return Some(awaited);
                    }
                };
                state = analysis.combine(site, call, &state, &returned);
                // With a larger state, a call can move to another context of its callee, which may return less so far.
                // The join with its previous result keeps the state from shrinking. That result is `after`, since a
                // call is alone in its basic block.
                if self.acceleration.is_none() {
                    state = analysis.join(&state, &self.after[block.index()]);
                }
            }
            self.pass_on(analysis, procedure.site(last), &state);
            self.after[block.index()] = state;
        }
        None
    }

    /// Sends the state after the last node of a basic block along each edge.
    #[inline]
    fn pass_on<A: Analysis<State = S>>(&mut self, analysis: &A, last: Site, state: &S) {
        let (cfg, direction) = (&*last.procedure.cfg, analysis.direction());
        let block = cfg.containing(last.id);
        for &next in cfg.onward(block, direction) {
            let target = if direction == Direction::Forward {
                cfg.first(next)
            } else {
                cfg.last(next)
            };
            let arriving = flow(analysis, last, target, state);
            if let Some(acceleration) = &mut self.acceleration {
                if acceleration.arrive(block, next, arriving.map(Cow::into_owned)) {
                    self.worklist.push(next, acceleration.priority(cfg, block, next));
                }
            } else if arriving.is_some_and(|arriving| self.raise(analysis, next, &arriving)) {
                self.worklist.push(next, priority(cfg, direction, block, next));
            }
        }
    }

    /// The next basic block to visit. With widening, that is one whose state has just changed.
    #[inline]
    fn next_block<A: Analysis<State = S>>(&mut self, analysis: &A, procedure: &Procedure) -> Option<BasicBlock> {
        let order = &procedure.cfg.order(self.direction).blocks;
        let Some(acceleration) = &mut self.acceleration else {
            return self.worklist.pop(order);
        };
        if self.paused_at.is_some() {
            return self.paused_at.take();
        }
        loop {
            if let Some(block) = self.worklist.pop(&order[..acceleration.horizon()]) {
                let old = self.before[block.index()].as_ref().unwrap_or(&self.bottom);
                let new = acceleration.before(analysis, procedure, block, old);
                if new != *old {
                    self.before[block.index()] = Some(new);
                    return Some(block);
                }
                continue;
            }
            match acceleration.next(analysis, procedure, &self.after[order.len() - 1]) {
                NextWork::Visit(blocks) => {
                    for block in blocks {
                        self.worklist
                            .push(block, Priority::at(procedure.cfg.position(block) as u32));
                    }
                }
                NextWork::StartOver => {
                    self.before.fill(None);
                    self.after.fill(self.bottom.clone());
                    self.worklist = Worklist::full(order.len());
                }
                NextWork::Stop => return None,
            }
        }
    }

    pub fn into_solution(self, procedure: &Procedure) -> Solution<S> {
        let before = self
            .before
            .into_iter()
            .map(|state| state.unwrap_or_else(|| self.bottom.clone()))
            .collect();
        Solution {
            before,
            after: self.after,
            losses: self.acceleration.map_or_else(Vec::new, |it| it.losses(procedure)),
        }
    }
}
