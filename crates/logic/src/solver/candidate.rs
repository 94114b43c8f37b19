//! Reads a model off a solution.
//!
//! The solution has only the cells that are relevant. A cell between two of them gets the value of the one to its left,
//! so that a sorted array stays sorted (Bradley, Manna and Sipma, *What's Decidable About Arrays?*):
//!
//! ```text
//! A[0] = 4, A[3] = 7   gives   A[0..3] = 4, 4, 4, 7, and 7 everywhere else
//! ```

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Signed;

use super::graph::Graph;
use super::relevance::Relevant;
use super::terms::{Application, Head, Meaning};
use crate::arithmetic::Solution;
use crate::formula::{Formulas, Sort, SymbolId};
use crate::model::{ArrayValue, Model, Value};
use crate::polynomial::Variable;

/// A longer gap between two cells is left open.
const LONGEST_GAP: u32 = 100;

pub(super) fn model(formulas: &Formulas, graph: &Graph, relevant: &Relevant, solution: &Solution) -> Model {
    let symbol_of = |variable: Variable| match graph[variable].meaning {
        Meaning::Symbol(symbol) => Some(symbol),
        _ => None,
    };
    let mut model = Model::default();
    let mut arrays: BTreeMap<SymbolId, ArrayValue> = BTreeMap::new();
    for &variable in &relevant.variables {
        let value = solution.value_of(variable);
        match &graph[variable].meaning {
            &Meaning::Symbol(symbol) if formulas[symbol].sort == Sort::Truth => {
                model.set(symbol, Value::Truth(value.is_positive()));
            }
            &Meaning::Symbol(symbol) => model.set(symbol, Value::Integer(value)),
            Meaning::Application(
                read @ Application {
                    head: Head::Cell(array),
                    ..
                },
            ) => {
                if let Some(symbol) = symbol_of(*array) {
                    let index = solution.numerator(read.integers()[0]);
                    arrays.entry(symbol).or_default().cells.insert(index, value);
                }
            }
            _ => {}
        }
    }
    for (symbol, mut array) in arrays {
        fill_gaps(&mut array.cells);
        array.default = array.cells.values().next_back().cloned().unwrap_or_default();
        model.set(symbol, Value::Array(array));
    }
    model
}

fn fill_gaps(cells: &mut BTreeMap<BigInt, BigInt>) {
    for ((left, value), (right, _)) in cells.clone().iter().tuple_windows() {
        if let Ok(gap @ ..=LONGEST_GAP) = u32::try_from(right - left) {
            cells.extend((1..gap).map(|offset| (left + offset, value.clone())));
        }
    }
}
