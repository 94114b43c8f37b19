//! The solution for a whole program: for each procedure, one solution in each context. The state at a node is found by
//! running the transfer functions over its basic block again, and joining over the contexts.

use std::sync::Arc;

use base::cancel::Ticker;
use base::collections::Id;
use rustc_hash::FxHashMap;
use semantics::ir::{BasicBlock, Block, NodeId, Point, ProcId, Procedure, Site};

use super::{Analysis, Direction, Solution};

/// IN is before a node and OUT after it in program order, for backward analyses too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    In,
    Out,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sides<T> {
    pub entry: T,
    pub exit: T,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::In, Self::Out];

    /// The side that the analysis gets to first, which is the unknown of each equation.
    pub fn first(direction: Direction) -> Self {
        if direction == Direction::Forward {
            Self::In
        } else {
            Self::Out
        }
    }

    /// The side at which the analysis leaves a block.
    pub fn last(direction: Direction) -> Self {
        Self::first(direction).other()
    }

    /// The node of a block that lies on this side.
    pub fn node(self, procedure: &Procedure, block: Block) -> NodeId {
        procedure.first_node(
            block,
            if self == Self::In {
                Direction::Forward
            } else {
                Direction::Backward
            },
        )
    }

    pub fn other(self) -> Self {
        if self == Self::In { Self::Out } else { Self::In }
    }

    pub fn from_name(name: &str) -> Result<Self, String> {
        let side = Self::BOTH
            .into_iter()
            .find(|side| side.name().eq_ignore_ascii_case(name));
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
            Direction::Forward => Self {
                entry: before,
                exit: after,
            },
            Direction::Backward => Self {
                entry: after,
                exit: before,
            },
        }
    }

    pub fn get(&self, side: Side) -> &T {
        if side == Side::In { &self.entry } else { &self.exit }
    }

    pub fn map<U>(&self, convert: impl Fn(&T) -> U) -> Sides<U> {
        Sides {
            entry: convert(&self.entry),
            exit: convert(&self.exit),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ContextName {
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
pub struct Context<S> {
    pub name: ContextName,
    pub solution: Arc<Solution<S>>,
    /// The callee's last state at each call. It is empty in a solution that was made from summaries.
    pub returned: FxHashMap<NodeId, S>,
}

#[derive(Debug)]
pub struct Results<S> {
    pub(super) contexts: FxHashMap<ProcId, Vec<Context<S>>>,
    /// The procedures with so many contexts that some were merged, at a cost in precision.
    pub overflowed: Vec<ProcId>,
    pub history: Vec<Growth<S>>,
}

/// One step in the history of a solution: the last state of a callee has grown.
#[derive(Debug)]
pub struct Growth<S> {
    pub procedure: ProcId,
    pub first: S,
    pub last: S,
}

impl<S: Clone> Results<S> {
    pub fn contexts(&self, procedure: ProcId) -> &[Context<S>] {
        self.contexts.get(&procedure).map_or(&[], Vec::as_slice)
    }

    /// Reads the states of a procedure, joined over all its contexts.
    pub fn reader<'a, A: Analysis<State = S>>(
        &'a self,
        analysis: &'a A,
        procedure: &'a Procedure,
    ) -> StateReader<'a, A> {
        StateReader::new(analysis, procedure, self.contexts(procedure.id()))
    }

    pub fn at<A: Analysis<State = S>>(&self, analysis: &A, site: Site) -> Sides<S> {
        self.reader(analysis, site.procedure).node(site.id).clone()
    }

    /// Visits every node with the state before it, faster than a reader. A backward analysis may go in any order.
    pub fn for_each_before<A: Analysis<State = S>>(
        &self,
        analysis: &A,
        procedure: &Procedure,
        mut visit: impl FnMut(Site, &S),
    ) {
        let first = Side::first(analysis.direction());
        self.for_each_side(analysis, procedure, |site, side, state| {
            if side == first {
                visit(site, state);
            }
        });
    }

    /// The same for both sides of every node.
    pub fn for_each_side<A: Analysis<State = S>>(
        &self,
        analysis: &A,
        procedure: &Procedure,
        mut visit: impl FnMut(Site, Side, &S),
    ) {
        let first = Side::first(analysis.direction());
        let [only] = self.contexts(procedure.id()) else {
            let mut states = self.reader(analysis, procedure);
            for site in procedure.sites() {
                for side in Side::BOTH {
                    visit(site, side, states.node(site.id).get(side));
                }
            }
            return;
        };
        let mut ticker = Ticker::default();
        for block in procedure.cfg.blocks() {
            ticker.tick();
            let mut previous = None;
            let last = only.solution.replay(analysis, procedure, block, |site, state| {
                if let Some(previous) = previous.replace(site.id) {
                    visit(procedure.site(previous), first.other(), state);
                }
                visit(site, first, state);
            });
            if let Some(previous) = previous {
                visit(procedure.site(previous), first.other(), last);
            }
        }
    }
}

/// Gives the states at nodes and blocks, joined over some contexts. If it is asked in text order, it replays each basic
/// block only once.
pub struct StateReader<'a, A: Analysis> {
    analysis: &'a A,
    procedure: &'a Procedure,
    contexts: &'a [Context<A::State>],
    replayed: Option<BasicBlock>,
    /// The states at the nodes of that basic block, in text order.
    states: Vec<Sides<A::State>>,
}

impl<'a, A: Analysis> StateReader<'a, A> {
    pub fn new(analysis: &'a A, procedure: &'a Procedure, contexts: &'a [Context<A::State>]) -> Self {
        Self {
            analysis,
            procedure,
            contexts,
            replayed: None,
            states: Vec::new(),
        }
    }

    pub fn block(&mut self, block: Block) -> Sides<A::State> {
        let entry = self.node(Side::In.node(self.procedure, block)).entry.clone();
        Sides {
            entry,
            exit: self.node(Side::Out.node(self.procedure, block)).exit.clone(),
        }
    }

    pub fn node(&mut self, node: NodeId) -> &Sides<A::State> {
        let block = self.procedure.cfg.containing(node);
        if self.replayed.replace(block) != Some(block) {
            base::cancel::checkpoint();
            let states = self.joined_states(block);
            let direction = self.analysis.direction();
            let sides = states
                .windows(2)
                .map(|pair| Sides::in_flow_order(direction, pair[0].clone(), pair[1].clone()));
            self.states = if direction == Direction::Forward {
                sides.collect()
            } else {
                sides.rev().collect()
            };
        }
        &self.states[node.index() - self.procedure.cfg.first(block).index()]
    }

    /// The state before each node in the analysis's direction, and the one after the last.
    fn joined_states(&self, block: BasicBlock) -> Vec<A::State> {
        let (analysis, procedure) = (self.analysis, self.procedure);
        let in_each_context = self.contexts.iter().map(|context| {
            let mut states = Vec::new();
            let last = context
                .solution
                .replay(analysis, procedure, block, |_, state| states.push(state.clone()));
            states.push(last.clone());
            states
        });
        let joined =
            in_each_context.reduce(|all, more| all.iter().zip(&more).map(|(a, b)| analysis.join(a, b)).collect());
        let length = procedure.cfg.nodes(block, Direction::Forward).count() + 1;
        joined.unwrap_or_else(|| vec![analysis.bottom(procedure); length])
    }
}
