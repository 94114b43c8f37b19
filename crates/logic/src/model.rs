//! The values of formulas and of their symbols.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use crate::formula::{Sort, SymbolId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Integer(BigInt),
    Truth(bool),
    Array(ArrayValue),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ArrayValue {
    /// What all the cells hold that are not listed.
    pub default: BigInt,
    pub cells: BTreeMap<BigInt, BigInt>,
}

/// A value for each free symbol. One that has none counts as 0, or as an array of zeros.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model {
    values: BTreeMap<SymbolId, Value>,
    /// It is a counterexample only if a division by zero, or a negative power, is taken to be 0.
    pub uses_undefined: bool,
}

impl Value {
    pub fn zero(sort: Sort) -> Self {
        match sort {
            Sort::Integer => Self::Integer(BigInt::ZERO),
            Sort::Truth => Self::Truth(false),
            Sort::Array => Self::Array(ArrayValue::default()),
        }
    }
}

impl ArrayValue {
    pub fn get(&self, index: &BigInt) -> &BigInt {
        self.cells.get(index).unwrap_or(&self.default)
    }

    /// Whether all cells are equal, listed or not.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let mut listed = self.cells.keys().chain(other.cells.keys());
        self.default == other.default && listed.all(|index| self.get(index) == other.get(index))
    }
}

impl Model {
    pub fn get(&self, symbol: SymbolId) -> Option<&Value> {
        self.values.get(&symbol)
    }

    pub fn set(&mut self, symbol: SymbolId, value: Value) {
        self.values.insert(symbol, value);
    }

    pub fn iter(&self) -> impl Iterator<Item = (SymbolId, &Value)> {
        self.values.iter().map(|(&symbol, value)| (symbol, value))
    }
}
