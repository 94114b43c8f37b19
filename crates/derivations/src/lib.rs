//! What the semantics weeks of a course ask for: derivations by the rules of natural, structural and axiomatic
//! semantics, and the paths of symbolic execution.
//!
//! | Start at | For |
//! |---|---|
//! | `statements` | the few kinds of statement that the rules are about |
//! | `rules` | each rule's name and its schema, as the manual prints it |
//! | `natural`, `structural`, `axiomatic` | which rule applies to what |
//! | `run`, `effects`, `calls`, `store` | what natural and structural semantics share |
//! | `paths` | symbolic execution, on the flow graph |
//!
//! The names follow Nielson and Nielson, *Semantics with Applications*. `docs/semantics.md` has the user's view.
//!
//! This crate is a part of while-lsp, and promises no API.

pub mod axiomatic;
mod calls;
mod effects;
mod natural;
pub mod paths;
pub mod rules;
mod run;
mod statements;
mod store;
mod structural;

pub use natural::natural;
pub use run::{Derivation, End, Node, NodeId, Outcome, Phrase, Start, Stop};
pub use statements::{At, Loop, Statement, StatementId, Statements, Test};
pub use store::{Key, State, StateId, Value};
pub use structural::{Configuration, Sequence, Unfolding, structural};
