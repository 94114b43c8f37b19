//! Work is bounded by a count and never by the clock, so that a program gets the same verdicts on every machine.

use std::cell::Cell;

use crate::ir::Program;
use crate::limits;

pub(super) struct Budget(Cell<usize>);

impl Budget {
    /// A unit is about one multiplication.
    pub fn new(units: usize) -> Self {
        Self(Cell::new(units))
    }

    pub fn for_program(program: &Program) -> Self {
        let nodes: usize = program
            .procedures
            .iter()
            .map(|procedure| procedure.body.nodes.len())
            .sum();
        let wanted = nodes.saturating_mul(limits::PROOF_WORK_PER_NODE);
        Self::new(wanted.clamp(*limits::PROOF_WORK.start(), *limits::PROOF_WORK.end()))
    }

    pub fn spend(&self, units: usize) {
        self.0.set(self.0.get().saturating_sub(units));
    }

    pub fn is_spent(&self) -> bool {
        self.0.get() == 0
    }
}
