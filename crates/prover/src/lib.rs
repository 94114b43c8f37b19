//! Proves that an assertion, a precondition, a division, a power or an index fails in no run, or finds a run in which
//! it does. Each such thing to prove is a *claim*.
//!
//! A proof is the solution of a dataflow analysis whose states rule the failure out. A *witness* is an input on which
//! the interpreter runs into the failure. No edit of the program rests on either. `docs/proving.md` has the user's
//! view.
//!
//! | Start at | For |
//! |---|---|
//! | `verdicts`, `claims` | what there is to prove, and the order of the attempts |
//! | `proofs`, `evidence` | checking a claim against a solution, and the facts that the user is shown |
//! | `cases`, `case` | the prover's own analysis, whose state is a disjunction of polyhedra |
//! | `polyhedra`, `congruence` | its abstract domains |
//! | `reliance` | which proofs rest on a claim that is not proved |
//! | `search`, `test_run` | the search for witnesses |
//! | `reads` | proofs and witnesses for reads of variables that may have no value |
//!
//! This crate is a part of while-lsp, and promises no API.

mod budget;
mod case;
mod cases;
mod claims;
mod congruence;
mod dimensions;
mod evidence;
mod polyhedra;
mod preanalysis;
mod proofs;
mod reads;
mod reliance;
mod search;
mod test_run;
#[cfg(test)]
mod tests;
mod verdicts;

pub use claims::{Claim, ClaimKind};
pub use evidence::{Atom, AtomRelation, Evidence, LoopInvariant};
pub use reads::{Barrier, Read, harmless_reads, witnesses_of_reads};
pub use test_run::Witness;
pub use verdicts::{Judged, Verdict, WhyUnknown, judge};
