//! Why the sets of a defined analysis cannot be trusted on one program.

use super::Fact;

use semantics::ir::Block;

pub enum Trouble {
    /// Its rules take too much work or memory.
    Limit,
    NotMonotone(Box<Reversal>),
}

/// The rule for a block makes of a smaller set something that it does not make of a larger one.
pub struct Reversal {
    pub block: Block,
    pub smaller: Vec<Fact>,
    pub from_smaller: Vec<Fact>,
    pub larger: Vec<Fact>,
    pub from_larger: Vec<Fact>,
}
