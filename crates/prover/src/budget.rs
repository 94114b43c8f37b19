//! Work is bounded by a count and never by the clock, so that a program gets the same verdicts on every machine.

use std::cell::Cell;

use base::limits;
use semantics::ir::Program;

pub(crate) struct Budget(Cell<usize>);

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
        if nodes > limits::PROOF_NODES {
            return Self::new(0);
        }
        let wanted = nodes.saturating_mul(limits::PROOF_WORK_PER_NODE);
        Self::new(wanted.clamp(*limits::PROOF_WORK.start(), *limits::PROOF_WORK.end()))
    }

    pub fn spend(&self, units: usize) {
        const BETWEEN_CHECKPOINTS: usize = 1 << 14;
        let before = self.0.replace(self.0.get().saturating_sub(units));
        // A keystroke waits until this work has stopped.
        if before / BETWEEN_CHECKPOINTS != self.0.get() / BETWEEN_CHECKPOINTS {
            base::cancel::checkpoint();
        }
    }

    pub fn is_spent(&self) -> bool {
        self.0.get() == 0
    }
}
