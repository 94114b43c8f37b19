//! The work that the prover may still do. It is a count and not a time, so that a program gets the same verdicts on
//! every machine.
//!
//! Each operation subtracts an estimate of its cost. At zero, the operations give up and the attempt is thrown away.

use std::cell::Cell;

use base::limits;
use semantics::ir::Program;

pub(crate) struct Budget(Cell<usize>);

impl Budget {
    /// A unit is about one multiplication.
    pub fn new(units: usize) -> Self {
        Self(Cell::new(units))
    }

    /// The budget grows with the program, within bounds. A program that is too large gets none.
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
        // An edit has to wait for this work, so it must be able to cancel it.
        if before / BETWEEN_CHECKPOINTS != self.0.get() / BETWEEN_CHECKPOINTS {
            base::cancel::checkpoint();
        }
    }

    pub fn is_spent(&self) -> bool {
        self.0.get() == 0
    }
}
