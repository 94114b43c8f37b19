//! First-order formulas about integers and arrays, and a procedure that tries to decide whether one is valid. It finds
//! a proof or a counterexample, or gives up. The crate also evaluates, simplifies and prints formulas, and writes them
//! in SMT-LIB.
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
