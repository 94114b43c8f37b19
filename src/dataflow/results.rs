//! The solution for a whole program: for each procedure, one solution in each context.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Analysis, Direction, Lattice, Solution};
use crate::cancel::Ticker;
use crate::collections::Id;
use crate::ir::{BasicBlock, NodeId, Point, ProcId, Procedure, Site};

/// IN is before a node and OUT after it in program order, for backward analyses too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    In,
    Out,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Sides<T> {
    pub entry: T,
    pub exit: T,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::In, Self::Out];

    /// The side that the analysis gets to first, which is the unknown of each equation.
    pub fn first(direction: Direction) -> Self {
        if direction == Direction::Forward { Self::In } else { Self::Out }
    }

    pub fn other(self) -> Self {
        if self == Self::In { Self::Out } else { Self::In }
    }

    pub fn from_name(name: &str) -> Result<Self, String> {
        let side = Self::BOTH.into_iter().find(|side| side.name().eq_ignore_ascii_case(name));
        side.ok_or_else(|| format!("a side is `in` or `out`, not `{name}`"))
    }

    pub fn name(self) -> &'static str {
        if self == Self::In { "IN" } else { "OUT" }
    }
}

impl<T> Sides<T> {
    /// From the states before and after a node, in the analysis's direction.
    pub fn in_flow_order(direction: Direction, before: T, after: T) -> Self {
        match direction {
            Direction::Forward => Self { entry: before, exit: after },
            Direction::Backward => Self { entry: after, exit: before },
        }
    }

    pub fn get(&self, side: Side) -> &T {
        if side == Side::In { &self.entry } else { &self.exit }
    }

    pub fn map<U>(&self, convert: impl Fn(&T) -> U) -> Sides<U> {
        Sides { entry: convert(&self.entry), exit: convert(&self.exit) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ContextName {
    /// The top level, or a procedure as an entry of its own.
    Start,
    /// The calls that enter with one and the same state.
    Callers(Vec<Point>),
    /// The last few calls, the innermost last.
    CallString(Vec<Point>),
    /// Whatever calls no other context covers.
    Merged,
}

#[derive(Debug)]
pub(crate) struct Context<S> {
    pub name: ContextName,
    pub solution: Arc<Solution<S>>,
    /// The callee's last state at each call. Empty where summaries tell that.
    pub returned: FxHashMap<NodeId, S>,
}

#[derive(Debug)]
pub(crate) struct Results<S> {
    pub(super) contexts: FxHashMap<ProcId, Vec<Context<S>>>,
    /// The procedures with so many contexts that some were merged, at a cost in precision.
    pub overflowed: Vec<ProcId>,
    /// Each time that a callee's last state grew: the callee, its first state and that last one.
    pub history: Vec<(ProcId, S, S)>,
}

impl<S: Lattice> Results<S> {
    pub fn contexts(&self, procedure: ProcId) -> &[Context<S>] {
        self.contexts.get(&procedure).map_or(&[], Vec::as_slice)
    }

    /// The states at the nodes of a basic block in text order, joined over all contexts.
    pub fn block<A: Analysis<State = S>>(
        &self,
        analysis: &A,
        procedure: &Procedure,
        block: BasicBlock,
    ) -> Vec<Sides<S>> {
        let each = self.contexts(procedure.id()).iter().map(|context| context.block(analysis, procedure, block));
        let join = |(left, right): (&Sides<S>, &Sides<S>)| Sides {
            entry: left.entry.join(&right.entry),
            exit: left.exit.join(&right.exit),
        };
        each.reduce(|left, right| left.iter().zip(&right).map(join).collect()).unwrap_or_else(|| {
            let bottom = analysis.bottom(procedure);
            let sides = Sides { entry: bottom.clone(), exit: bottom };
            procedure.cfg.nodes(block, Direction::Forward).map(|_| sides.clone()).collect()
        })
    }

    pub fn at<A: Analysis<State = S>>(&self, analysis: &A, site: Site) -> Sides<S> {
        pick(site, |block| self.block(analysis, site.procedure, block))
    }

    /// Visits every node of a procedure in text order, with its states joined over all contexts.
    pub fn for_each<A: Analysis<State = S>>(
        &self,
        analysis: &A,
        procedure: &Procedure,
        mut visit: impl FnMut(Site, &Sides<S>),
    ) {
        for block in procedure.cfg.blocks() {
            crate::cancel::checkpoint();
            let nodes = procedure.cfg.nodes(block, Direction::Forward);
            nodes.zip(self.block(analysis, procedure, block)).for_each(|(node, it)| visit(procedure.site(node), &it));
        }
    }

    /// A faster `for_each` that gives only the state before each node. A backward analysis may give them in any order.
    pub fn for_each_before<A: Analysis<State = S>>(
        &self,
        analysis: &A,
        procedure: &Procedure,
        mut visit: impl FnMut(Site, &S),
    ) {
        let [only] = self.contexts(procedure.id()) else {
            return self.for_each(analysis, procedure, |site, sides| visit(site, sides.get(Side::first(A::DIRECTION))));
        };
        let mut ticker = Ticker::default();
        for block in procedure.cfg.blocks() {
            ticker.tick();
            only.solution.replay(analysis, procedure, block, &mut visit);
        }
    }
}

impl<S: Lattice> Context<S> {
    pub fn at<A: Analysis<State = S>>(&self, analysis: &A, site: Site) -> Sides<S> {
        pick(site, |block| self.block(analysis, site.procedure, block))
    }

    pub fn block<A: Analysis<State = S>>(
        &self,
        analysis: &A,
        procedure: &Procedure,
        block: BasicBlock,
    ) -> Vec<Sides<S>> {
        let mut states = Vec::new();
        let last = self.solution.replay(analysis, procedure, block, |_, state| states.push(state.clone()));
        states.push(last.clone());
        let sides = states.windows(2).map(|pair| Sides::in_flow_order(A::DIRECTION, pair[0].clone(), pair[1].clone()));
        if A::DIRECTION == Direction::Forward { sides.collect() } else { sides.rev().collect() }
    }
}

fn pick<S>(site: Site, states_of: impl FnOnce(BasicBlock) -> Vec<S>) -> S {
    let block = site.procedure.cfg.containing(site.id);
    states_of(block).swap_remove(site.id.index() - site.procedure.cfg.first(block).index())
}
