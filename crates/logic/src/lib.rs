//! First-order formulas about integers and arrays, and a procedure that decides whether one is valid.
//!
//! This crate is a part of while-lsp, and promises no API.

mod arithmetic;
mod counterexample;
mod decide;
mod decision;
mod evaluate;
mod formula;
mod model;
mod polynomial;
mod print;
mod simplify;
pub mod smtlib;
mod solver;
mod substitution;

pub use base::budget::Budget;
pub use decide::{decide, decide_roughly, decide_within, is_valid};
pub use decision::{Decision, GaveUp};
pub use evaluate::{evaluate, evaluate_within};
pub use formula::{
    Formula, FormulaId, Formulas, Function, FunctionId, Operation, Quantifier, Relation, Sort, Symbol, SymbolId,
};
pub use model::{ArrayValue, Model, Value};
pub use print::Naming;
pub use simplify::{collect_terms, simplify};
pub use substitution::Substitution;
