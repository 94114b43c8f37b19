//! The monotone framework: the trait [`Analysis`], and the solvers that work for any analysis.
//!
//! | File | Solves |
//! |---|---|
//! | `solver`, `worklist` | one procedure, with a worklist |
//! | `widening`, `loops`, `acceleration` | the same where the lattice has infinite height |
//! | `contexts` | a whole program, with each procedure once for each calling context |
//! | `gen_kill`, `summaries` | a whole program for a gen/kill analysis, with a summary for each procedure |
//! | `teaching`, `paths` | as textbooks do: step by step, or as the join over all paths |
//! | `results` | nothing: it holds a solution, and reads the state at any node from it |
//! | `origins` | nothing: it finds where a fact of a solution comes from |
//!
//! A procedure's *first* state is the one at which the analysis enters it, and its *last* the one at which it leaves.
//! For a backward analysis, the first is at the exit. See Nielson, Nielson and Hankin, "Principles of Program
//! Analysis", chapter 2.

mod acceleration;
pub mod contexts;
mod gen_kill;
mod loops;
pub mod origins;
pub mod paths;
mod results;
mod solver;
pub mod summaries;
pub mod teaching;
mod widening;
mod worklist;

use std::borrow::Cow;
use std::fmt::Debug;
use std::hash::Hash;

use base::collections::Set;
use num_bigint::BigInt;
use semantics::ir::{Block, Call, Edge, EdgeKind, NodeId, Procedure, Program, Site, Var};

pub(crate) use gen_kill::Framework;
pub use gen_kill::{GenKill, Join};
pub(crate) use loops::WideningPoint;
pub use loops::widening_points;
pub(crate) use results::Growth;
pub use results::{Context, ContextName, Results, Side, Sides, StateReader};
pub use solver::Solution;
pub use widening::{Loss, LossKind, Method, Widening};

pub use semantics::ir::Direction;

/// An instance of the framework: a lattice, in which going up means knowing less, and monotone functions on it.
/// A lattice of infinite height also needs a `widening`.
///
/// "Before" and "after" follow the analysis: for a backward one, the state before a node is its OUT,
/// and a call enters the callee at its exit.
pub trait Analysis {
    type State: Clone + Debug + Eq + Hash + Send + Sync + 'static;

    fn direction(&self) -> Direction;

    /// The least state, from which the solver climbs.
    fn bottom(&self, procedure: &Procedure) -> Self::State;

    fn join(&self, left: &Self::State, right: &Self::State) -> Self::State;

    /// Whether this state says that no run gets here.
    fn is_unreachable(&self, _state: &Self::State) -> bool {
        false
    }

    /// The state where the analysis starts: at the top level, or in a procedure that is an entry of its own.
    fn boundary(&self, program: &Program, procedure: &Procedure) -> Self::State;

    /// For a backward analysis, the state after a `halt` or an `error`. The program ends there too.
    fn at_stop(&self, procedure: &Procedure) -> Self::State {
        self.bottom(procedure)
    }

    /// The effect of a node that is not a call.
    fn transfer(&self, site: Site, state: &mut Self::State);

    /// Whether `along` does anything on the edges of this test.
    fn refines(&self, _test: Site) -> bool {
        false
    }

    /// The effect of the true or the false edge of a test.
    fn along(&self, _test: Site, _edge: Edge, _state: &mut Self::State) {}

    /// The callee's first state, given the state before the call.
    fn enter(&self, site: Site, call: &Call, before: &Self::State) -> Self::State;

    /// The state after the call, given the state before it and the callee's last state.
    fn combine(&self, site: Site, call: &Call, before: &Self::State, callee: &Self::State) -> Self::State;

    /// Drops what the state says of these temporaries, which no later block reads. Then a trace shows no step in which
    /// only they change.
    fn drop_temporaries(&self, _temporaries: &Set<Var>, _state: &mut Self::State) {}

    /// How the solver widens. `None` if the lattice has no infinite ascending chains.
    fn widening(&self) -> Option<&Widening> {
        None
    }

    /// `old ∇ new`, which is above both. Done again and again, it must stop growing.
    fn widen(&self, old: &Self::State, new: &Self::State, _thresholds: &[BigInt]) -> Self::State {
        self.join(old, new)
    }

    /// `old Δ new`, which allows every run that both allow.
    fn narrow(&self, _old: &Self::State, new: &Self::State, _method: Method) -> Self::State {
        new.clone()
    }

    /// For a distributive analysis: splits a first state into *pieces*, which all come from one small family. The
    /// callee is then analyzed for each piece, so the results stay exact however many different states enter it.
    fn split(&self, _callee: &Procedure, _state: &Self::State) -> Option<Vec<Self::State>> {
        None
    }

    /// The callee's last state, given its last state for each piece from `split`. If the first state is the join of its
    /// pieces, this is a join too.
    fn assemble(&self, callee: &Procedure, _first: &Self::State, last_states: &[Self::State]) -> Self::State {
        let mut last = self.bottom(callee);
        for state in last_states {
            last = self.join(&last, state);
        }
        last
    }
}

/// The order of the lattice: `low ⊑ high` if `low ⊔ high = high`.
pub fn is_below<A: Analysis>(analysis: &A, low: &A::State, high: &A::State) -> bool {
    analysis.join(high, low) == *high
}

/// What gets from one node to its neighbour, given the state after the first. `None` if no run gets there that way.
#[inline]
pub fn flow<'s, A: Analysis>(
    analysis: &A,
    source: Site,
    target: NodeId,
    state: &'s A::State,
) -> Option<Cow<'s, A::State>> {
    let (from, to) = match analysis.direction() {
        Direction::Forward => (source, target),
        Direction::Backward => (source.procedure.site(target), source.id),
    };
    let mut arriving = Cow::Borrowed(state);
    if analysis.refines(from) && !analysis.is_unreachable(state) {
        // Both edges of a test lead to the same node if its bodies are empty.
        let mut joined = analysis.bottom(source.procedure);
        for edge in from.node.next.edges().filter(|edge| edge.to == to) {
            let mut refined = state.clone();
            if edge.kind != EdgeKind::Always {
                analysis.along(from, edge, &mut refined);
            }
            joined = analysis.join(&joined, &refined);
        }
        arriving = Cow::Owned(joined);
    }
    (!analysis.is_unreachable(&arriving)).then_some(arriving)
}

/// The `halt` and `error` nodes, at which a backward analysis starts as it does at the exit.
fn stops<'p, A: Analysis>(analysis: &A, procedure: &'p Procedure) -> &'p [NodeId] {
    if analysis.direction() == Direction::Backward {
        &procedure.body.stops
    } else {
        &[]
    }
}

/// The state after a block. `callee` gives a callee's last state for its first.
pub(crate) fn through_block<A: Analysis>(
    analysis: &A,
    procedure: &Procedure,
    block: Block,
    before: &A::State,
    callee: impl Fn(Site, &Call, A::State) -> A::State,
) -> A::State {
    let sites = procedure.sites_in_flow_order(block, analysis.direction());
    // The state before each node. Inside a block, edges only lead ahead.
    let mut states: Vec<Option<A::State>> = vec![None; sites.len()];
    states[0] = Some(before.clone());
    let mut after = before.clone();
    for (index, &site) in sites.iter().enumerate() {
        after = match states[index].take().filter(|state| !analysis.is_unreachable(state)) {
            Some(state) => step(analysis, site, &state, |call, first| callee(site, call, first)),
            None => analysis.bottom(procedure),
        };
        for target in procedure.cfg.onward_nodes(site.id, analysis.direction()) {
            let later = sites[index + 1..].iter().position(|later| later.id == target);
            if let Some((distance, arriving)) = later.zip(flow(analysis, site, target, &after)) {
                let known = &mut states[index + 1 + distance];
                *known = Some(
                    known
                        .as_ref()
                        .map_or_else(|| arriving.as_ref().clone(), |known| analysis.join(known, &arriving)),
                );
            }
        }
    }
    after
}

/// The state after any node. `callee` gives a callee's last state for its first.
pub fn step<A: Analysis>(
    analysis: &A,
    site: Site,
    before: &A::State,
    callee: impl FnOnce(&Call, A::State) -> A::State,
) -> A::State {
    if let Some(call) = site.action().call() {
        return analysis.combine(site, call, before, &callee(call, analysis.enter(site, call, before)));
    }
    let mut state = before.clone();
    analysis.transfer(site, &mut state);
    state
}
