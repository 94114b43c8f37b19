//! Symbolic execution: runs the flow graph with symbols for its inputs, and follows both ways out of each test.
//!
//! ```text
//! if x > 0 then y := 1 else y := x + 1        α > 0:  y = 1                not α > 0:  y = α + 1
//! ```
//!
//! Numbers that satisfy the condition of a path are its *witness*, but only once the interpreter has taken exactly
//! that path with them. See King, "Symbolic execution and program testing".

mod explorer;
mod expressions;
mod loops;
mod results;
mod state;
mod witness;

pub use results::{Path, Paths, Question, Status};
pub use state::{Row, Source, Symbolic};

pub fn paths(question: Question) -> Paths {
    explorer::Explorer::new(question).explore()
}
