//! Keeps the values that `old(…)` and a postcondition need from the entry of a call.

use std::rc::Rc;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::{Machine, Undefined, Value};
use crate::ir::Var;

pub(super) struct OldValues {
    /// That of the call's frame.
    pub depth: usize,
    variables: FxHashMap<Var, Value>,
    cells: FxHashMap<(Var, BigInt), Value>,
}

/// What keeping a value costs, in the units of work on formulas. This bounds their memory too.
const WORK_PER_VALUE: u64 = 10;

impl Machine<'_> {
    /// It keeps nothing once the work on formulas is used up.
    pub(super) fn keep_old_values(&mut self) {
        let Some(specifications) = &self.store.top().body.specifications else {
            return;
        };
        if specifications.old_variables.is_empty() || self.has_no_work_left() {
            return;
        }
        let mut old = OldValues {
            depth: self.store.depth(),
            variables: FxHashMap::default(),
            cells: FxHashMap::default(),
        };
        for variable in specifications.old_variables.iter() {
            if let Some(array) = specifications.arrays.get(&variable) {
                let cells = self.store.cells_in(self.depth_of(variable), array);
                let copies = cells.map(|(index, value)| ((variable, index.clone()), value.clone()));
                old.cells.extend(copies);
            } else if let Some(value) = self.value_if_any(variable) {
                old.variables.insert(variable, value.clone());
            }
        }
        self.store.formula_work += WORK_PER_VALUE * (1 + old.variables.len() + old.cells.len()) as u64;
        self.store.old_values.push(Rc::new(old));
    }

    pub(super) fn old_value(&mut self, variable: Var) -> Result<Value, Undefined> {
        let value = self.old_values()?.variables.get(&variable).cloned();
        self.or_zero(variable, value)
    }

    pub(super) fn old_cell(&mut self, array: Var, index: BigInt) -> Result<Value, Undefined> {
        let value = self.old_values()?.cells.get(&(array, index)).cloned();
        self.or_zero(array, value)
    }

    fn old_values(&self) -> Result<&OldValues, Undefined> {
        match self.store.old_values.last() {
            Some(old) if old.depth == self.store.depth() => Ok(old),
            _ => Err(Undefined::TooLarge),
        }
    }
}
