//! First-order formulas about integers and arrays, and a procedure that decides whether one is valid.
//!
//! This crate is a part of while-lsp, and promises no API.

mod formula;
mod print;
mod substitution;

pub use formula::{
    Formula, FormulaId, Formulas, Function, FunctionId, Operation, Quantifier, Relation, Sort, Symbol, SymbolId,
};
pub use print::Naming;
pub use substitution::Substitution;
