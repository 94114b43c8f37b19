//! The monotone framework. It knows lattices, flow and calls, and no particular analysis.

pub(crate) mod contexts;
mod gen_kill;
mod lattice;
pub(crate) mod origins;
pub(crate) mod paths;
mod results;
mod solver;
pub(crate) mod summaries;
pub(crate) mod teaching;
mod values;

pub(crate) use gen_kill::{GenKill, Sets};
pub(crate) use lattice::{BelowTop, Flat, Knowledge, Lattice, Lifted, May, Must, Powerset, Relation};
pub(crate) use results::{Context, ContextName, Results, Side, Sides};
pub(crate) use solver::Solution;
pub(crate) use values::{Evaluation, Values};

pub(crate) use crate::ir::Direction;
use crate::ir::{Call, Edge, Procedure, Program, Site};

/// An instance of the framework.
///
/// "Before" and "after" follow the analysis: for a backward one, the state before a node is its OUT,
/// and a call enters the callee at its exit.
pub(crate) trait Analysis {
    type State: Lattice;

    const DIRECTION: Direction;

    /// The least state, from which the solver climbs.
    fn bottom(&self, procedure: &Procedure) -> Self::State;

    /// The state where the analysis starts: at the top level, or in a procedure that is an entry of its own.
    fn boundary(&self, program: &Program, procedure: &Procedure) -> Self::State;

    /// The effect of a node that is not a call. It must be monotone.
    fn transfer(&self, site: Site, state: &mut Self::State);

    /// Whether a state can pass along an edge.
    fn passes(&self, _procedure: &Procedure, _edge: Edge, _state: &Self::State) -> bool {
        true
    }

    /// The callee's first state, given the state before the call.
    fn enter(&self, site: Site, call: &Call, before: &Self::State) -> Self::State;

    /// The state after the call, given the state before it and the callee's last state.
    fn combine(&self, site: Site, call: &Call, before: &Self::State, callee: &Self::State) -> Self::State;

    /// A distributive analysis gives states, from a small family, whose join is the callee's first state.
    /// Its results then stay exact however many different states enter a procedure.
    fn split(&self, _callee: &Procedure, _state: &Self::State) -> Option<Vec<Self::State>> {
        None
    }
}
