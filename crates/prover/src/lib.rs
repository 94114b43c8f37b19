//! Proves that something goes wrong in no run, or finds a run in which it does.
//!
//! A proof is a solution of an analysis: first of intervals, then of polyhedra in more and more `cases`. A witness is
//! a run of the interpreter, which the `search` has found. No edit of the program rests on either.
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
mod proofs;
mod reads;
mod search;
mod survey;
#[cfg(test)]
mod tests;
mod trial;
mod verdicts;

pub use claims::{Claim, ClaimKind};
pub use evidence::{Atom, Evidence, Relation};
pub use reads::{Barrier, Read, harmless_reads, witnesses_of_reads};
pub use trial::Witness;
pub use verdicts::{Doubt, Judged, Verdict, judge};
