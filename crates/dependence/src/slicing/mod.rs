//! A *backward slice* is the blocks that can affect some variables at a block, and a *forward slice* those that a block
//! can affect.
//!
//! | Module | Job |
//! |---|---|
//! | `structure` | which nodes stand or fall together in the text, and control dependence |
//! | `backward`, `forward` | the two searches |

mod backward;
mod forward;
mod structure;

use base::collections::Set;
use semantics::hir::Tree;
use semantics::ir::{Block, Program, SourceMap, Var};

pub use backward::backward;
pub use forward::forward;

/// The trees and the maps are those of the program's procedures, in the same order.
pub struct Subject<'a> {
    pub program: &'a Program,
    pub trees: Vec<&'a Tree>,
    pub maps: Vec<&'a SourceMap>,
}

pub struct Criterion {
    pub block: Block,
    /// Their values before the block. Without them, the slice starts from the block itself.
    pub variables: Option<Set<Var>>,
}
