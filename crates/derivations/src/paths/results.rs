//! What symbolic execution is asked, and what it answers.

use logic::{FormulaId, Formulas, SymbolId};
use num_bigint::BigInt;
use prover::Witness;
use semantics::ir::Program;

use super::state::{Row, Source};

pub struct Question<'a> {
    pub program: &'a Program,
    /// The globals, cells and parameters of `main` that have a number, and no symbol.
    pub variables: &'a [(String, BigInt)],
    /// Gives the first numbers of the input. When it has no more, the others are symbols.
    pub input: &'a mut dyn FnMut() -> Option<BigInt>,
    /// How many rounds of a loop, and how many recursive calls, are followed.
    pub unroll: usize,
    pub most_paths: usize,
}

pub struct Paths {
    pub formulas: Formulas,
    /// In the order in which they are first needed.
    pub inputs: Vec<(SymbolId, Source)>,
    /// The true edge of each test comes first.
    pub paths: Vec<Path>,
    /// There are more than `most_paths`, or they take too much work.
    pub is_incomplete: bool,
}

pub struct Path {
    pub rows: Vec<Row>,
    pub conditions: Vec<FormulaId>,
    pub status: Status,
}

pub enum Status {
    Ends(Witness),
    Fails(Witness, &'static str),
    Infeasible,
    /// It has not been followed further, because of this.
    Cut(&'static str),
    /// No witness was found, and no proof that there is none.
    Unknown,
}
