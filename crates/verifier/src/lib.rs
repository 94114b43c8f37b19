//! Hoare logic: whether the annotations of a program make a proof, and the weakest precondition of each statement.
//!
//! ```text
//! tree of statements ──translation──▶ guarded commands ──execution──▶ conditions ──verdicts──▶ valid, invalid, unknown
//!                                            └──preconditions──▶ a formula before each statement
//!                                            └──inference──▶ invariants that the author has not written
//! ```
//!
//! Each procedure is verified on its own, and knows the others only by their contracts and the variables that they may
//! change. A function that only computes a value can also be known by its definition. `docs/hoare.md` has the user's
//! view.
//!
//! This crate is a part of while-lsp, and promises no API.

mod calculus;
mod claims;
mod commands;
mod counterexamples;
mod execution;
mod formulas;
mod functions;
mod inference;
mod oracle;
mod paths;
mod preconditions;
mod remarks;
mod subject;
mod subsets;
mod symbols;
mod termination;
mod translation;
mod verdicts;

pub use calculus::NoPrecondition;
pub use claims::{Claim, ClaimKind, Obstacle, Origin, Place, Source};
pub use commands::Mark;
pub use counterexamples::{Counterexample, NamedValue};
pub use formulas::{as_condition, as_number, binary, conditional};
pub use inference::{FoundInvariant, Inferred, Question, infer};
pub use oracle::{Memory, Oracle, Solver, SolverFailure, SolverReply};
pub use preconditions::{Precondition, Preconditions};
pub use remarks::Remark;
pub use subject::Subject;
pub use translation::{Assertions, SideVerdict};
pub use verdicts::{Condition, Options, Verdict, Verification, WhyUnknown, verify};

/// The conditions as formulas, each with its whole frame, for comparing the decision procedure with a solver.
pub fn conditions(subject: &Subject) -> (logic::Formulas, Vec<logic::FormulaId>) {
    let (mut translated, mut goals) = (translation::translate(subject), Vec::new());
    for procedure in &translated.procedures {
        for obligation in execution::obligations(procedure, &mut translated.symbols) {
            let (formulas, frame) = (&mut translated.symbols.formulas, &obligation.start.frame);
            goals.extend(
                obligation
                    .formula
                    .map(|it| execution::with_premises(formulas, frame, it)),
            );
        }
    }
    (translated.symbols.formulas, goals)
}
