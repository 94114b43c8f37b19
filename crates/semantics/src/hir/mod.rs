//! The abstract syntax that a textbook starts from: for each procedure a tree of statements, with every name resolved.
//!
//! ```text
//! syntax tree ──build──▶ Unresolved ──resolve──▶ Tree ──ir::lower──▶ flow graph
//! ```
//!
//! `build` looks at nothing but the statement at hand, so after an edit it can copy the others. Whatever depends on
//! the rest of the file is decided by `resolve`, which always starts afresh. The parts of a [`Tree`] are numbered,
//! and the [`SourceMap`] beside it has their places in the text. The name *hir*, for high-level intermediate
//! representation, is rustc's.

mod build;
mod errors;
mod lone_term;
mod names;
mod occurrences;
mod print;
mod resolve;
mod signatures;
mod source_map;
mod statement;
mod term;
mod tree;
mod units;

pub use build::{Unresolved, build};
pub use errors::{NameError, NameErrorKind};
pub use lone_term::{LoneTerm, TermError};
pub use names::{ByScope, GlobalsFirst, Name, Names, Namespace, ProcId, Var};
pub use occurrences::{OccurrenceId, ResolvedName, Role, Symbol};
pub use resolve::{
    ArrayLengths, FileScope, Locals, Resolved, TopLevelScopes, VariableUses, array_lengths, evident_globals,
    have_results_after_semicolon, resolve, words_taken_by_settings, words_taken_in,
};
pub use signatures::{Parameter, Signature, Signatures};
pub use source_map::{LoopHeader, SourceMap};
pub use statement::{
    Check, CheckKind, Counting, LabelRef, Loop, LoopForm, LoopId, Placement, Printed, Statement, StatementId, Test,
};
pub use term::{Argument, Call, CallId, Quantifier, Term, TermId, Terms};
pub use tree::{Contract, InnerVariable, Tree};
pub use units::{Unit, units};

pub use syntax::ast::Passing;
pub use syntax::{Operator, Precedence};
