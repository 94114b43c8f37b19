//! The work that the proofs by polyhedra may do on a program: a fixed amount for each node, within a lower and an upper
//! bound. A program that has too many nodes gets none.

use base::budget::Budget;
use base::limits;
use semantics::ir::Program;

/// The budget grows with the program, within bounds. A program that is too large gets none.
pub(crate) fn for_program(program: &Program) -> Budget {
    let nodes: usize = program
        .procedures
        .iter()
        .map(|procedure| procedure.body.nodes.len())
        .sum();
    if nodes > limits::PROOF_NODES {
        return Budget::new(0);
    }
    let wanted = nodes.saturating_mul(limits::PROOF_WORK_PER_NODE);
    Budget::new(wanted.clamp(*limits::PROOF_WORK.start(), *limits::PROOF_WORK.end()))
}
