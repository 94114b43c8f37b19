//! What follows from dominance in a flow graph: loops, control dependence, static single assignment, and slices.
//!
//! `docs/dependence.md` has the user's view. This crate is a part of while-lsp, and promises no API.

mod blocks;
mod dominators;
mod graph;
mod loops;
pub mod slicing;
pub mod ssa;

pub use blocks::BlockGraph;
pub use dominators::Dominators;
pub use graph::{ENTRY, FlowGraph};
pub use loops::{BackEdge, back_edges, is_reducible};
