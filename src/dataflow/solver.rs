//! The worklist solver for one procedure. It keeps states at the edges of basic blocks and replays what lies between.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::convert::Infallible;

use super::{Analysis, flow, stops};
use crate::cancel::Ticker;
use crate::collections::Id;
use crate::ir::{BasicBlock, Call, Cfg, Direction, NodeId, Procedure, Site};

/// The least solution for one procedure and one first state.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Solution<S> {
    before: Vec<S>,
    after: Vec<S>,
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
    solver.into_solution()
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
        }
    }

    /// Joins a state into the one at which the analysis starts.
    pub fn raise_first<A: Analysis<State = S>>(&mut self, analysis: &A, procedure: &Procedure, state: &S) {
        let first = self.direction.start(&procedure.body);
        if self.raise(analysis, procedure.cfg.containing(first), state) {
            self.revisit(procedure, first);
        }
    }

    pub fn revisit(&mut self, procedure: &Procedure, node: NodeId) {
        let block = procedure.cfg.containing(node);
        self.worklist.push(
            block,
            Turn::at(procedure.cfg.order(self.direction).position[block.index()]),
        );
    }

    /// Joins a state into the one before a basic block, and tells whether that has grown.
    #[inline]
    fn raise<A: Analysis<State = S>>(&mut self, analysis: &A, block: BasicBlock, state: &S) -> bool {
        let known = &mut self.before[block.index()];
        let joined = known
            .as_ref()
            .map_or_else(|| state.clone(), |known| analysis.join(known, state));
        let grew = known.as_ref() != Some(&joined);
        if grew {
            *known = Some(joined);
        }
        grew
    }

    pub fn has_work(&self) -> bool {
        !self.worklist.is_empty()
    }

    pub fn first(&self) -> &S {
        self.before[last_block(self.after.len(), self.direction.reversed())]
            .as_ref()
            .unwrap_or(&self.bottom)
    }

    pub fn last(&self) -> &S {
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
        while let Some(block) = self.worklist.pop(&cfg.order(direction).blocks) {
            let mut state = self.before[block.index()].as_ref().unwrap_or(&self.bottom).clone();
            if analysis.is_unreachable(&state) {
                continue;
            }
            let mut last = cfg.first(block);
            for site in cfg.nodes(block, direction).map(|node| procedure.site(node)) {
                ticker.tick();
                last = site.id;
                let Some(call) = site.action().call() else {
                    analysis.transfer(site, &mut state);
                    continue;
                };
                let returned = match callee(site, call, analysis.enter(site, call, &state)) {
                    Callee::Returns(returned) => returned,
                    Callee::MustRunFirst(awaited) => {
                        self.revisit(procedure, site.id);
                        return Some(awaited);
                    }
                };
                // A call is alone in its basic block, so `after` is its own last result. Joining with that keeps the
                // solver climbing when the call moves on to another context of its callee.
                state = analysis.join(
                    &analysis.combine(site, call, &state, &returned),
                    &self.after[block.index()],
                );
            }
            for &next in cfg.onward(block, direction) {
                let target = if direction == Direction::Forward {
                    cfg.first(next)
                } else {
                    cfg.last(next)
                };
                if let Some(arriving) = flow(analysis, procedure.site(last), target, &state)
                    && self.raise(analysis, next, &arriving)
                {
                    self.worklist.push(next, turn(cfg, direction, block, next));
                }
            }
            self.after[block.index()] = state;
        }
        None
    }

    pub fn into_solution(self) -> Solution<S> {
        let before = self
            .before
            .into_iter()
            .map(|state| state.unwrap_or_else(|| self.bottom.clone()))
            .collect();
        Solution {
            before,
            after: self.after,
        }
    }
}

/// When a block is visited again: at a position of the reverse postorder, or just after it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    position: u32,
    is_after: bool,
}

impl Turn {
    fn at(position: u32) -> Self {
        Self {
            position,
            is_after: false,
        }
    }
}

/// The head of a loop waits until the last edge back to it has been taken.
#[inline]
fn turn(cfg: &Cfg, direction: Direction, from: BasicBlock, to: BasicBlock) -> Turn {
    let position = |block: &BasicBlock| cfg.order(direction).position[block.index()];
    if position(&from) < position(&to) {
        return Turn::at(position(&to));
    }
    let last_source = cfg.onward(to, direction.reversed()).iter().map(position).max();
    Turn {
        position: last_source.unwrap_or(0),
        is_after: true,
    }
}

/// A priority queue without duplicates that starts with every block.
struct Worklist {
    /// The blocks from this position on have yet to be visited for the first time.
    unvisited: usize,
    again: BinaryHeap<Reverse<(Turn, BasicBlock)>>,
    is_queued: Vec<bool>,
}

impl Worklist {
    fn full(blocks: usize) -> Self {
        Self {
            unvisited: 0,
            again: BinaryHeap::new(),
            is_queued: vec![true; blocks],
        }
    }

    fn is_empty(&self) -> bool {
        self.again.is_empty() && self.unvisited == self.is_queued.len()
    }

    #[inline]
    fn push(&mut self, block: BasicBlock, turn: Turn) {
        if !std::mem::replace(&mut self.is_queued[block.index()], true) {
            self.again.push(Reverse((turn, block)));
        }
    }

    #[inline]
    fn pop(&mut self, order: &[BasicBlock]) -> Option<BasicBlock> {
        let is_due = |&Reverse((turn, _)): &Reverse<(Turn, BasicBlock)>| (turn.position as usize) < self.unvisited;
        let block = if self.again.peek().is_some_and(is_due) {
            self.again.pop()?.0.1
        } else {
            let block = *order.get(self.unvisited)?;
            self.unvisited += 1;
            block
        };
        self.is_queued[block.index()] = false;
        Some(block)
    }
}
