//! What depends on what in a flow graph: dominators, loops, static single assignment, slices, information flow, and
//! lazy code motion.
//!
//! `docs/dependence.md` has the user's view. This crate is a part of while-lsp, and promises no API.

mod blocks;
mod control;
pub mod data;
mod dominators;
mod effects;
mod equations;
pub mod flows;
mod graph;
mod loops;
pub mod motion;
pub mod slicing;
pub mod ssa;

pub use blocks::BlockGraph;
pub use dominators::Dominators;
pub use graph::{ENTRY, FlowGraph};
pub use loops::{BackEdge, back_edges, is_reducible};
