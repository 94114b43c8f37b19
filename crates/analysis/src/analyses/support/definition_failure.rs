//! Why the sets of a defined analysis cannot be trusted on one program.

use super::Fact;

use semantics::ir::Block;

pub enum DefinitionFailure {
    /// Its rules take too much work or memory.
    Limit,
    NotMonotone(Box<MonotonicityViolation>),
    /// It reads the analysis of this name, which has failed.
    InOther(smol_str::SmolStr),
}

/// A counterexample to monotonicity: `smaller ⊆ larger`, but not `from_smaller ⊆ from_larger`.
pub struct MonotonicityViolation {
    pub block: Block,
    pub smaller: Vec<Fact>,
    pub from_smaller: Vec<Fact>,
    pub larger: Vec<Fact>,
    pub from_larger: Vec<Fact>,
}
