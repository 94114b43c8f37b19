//! Tries small values at random, in the hope of a counterexample. Most wrong claims have a small one (Jackson,
//! *Software Abstractions*), and this finds it where products or recursion hide it from the solver.

use base::budget::Budget;
use fastrand::Rng;
use num_bigint::BigInt;

use super::Goal;
use crate::formula::Sort;
use crate::model::{ArrayValue, Model, Value};

const GUESSES: i32 = 1_000;
const CELLS: i32 = 6;

impl Goal<'_> {
    /// The seed is fixed, so the answer is always the same. One that uses nothing undefined is preferred.
    pub fn guess(&self, budget: &Budget) -> Option<Model> {
        let (mut rng, mut found) = (Rng::with_seed(0), None);
        for round in (0..GUESSES).take_while(|_| !budget.is_spent()) {
            let greatest = 2 + round % 7;
            let least = if round % 3 == 2 { -greatest } else { 0 };
            let mut number = || BigInt::from(rng.i32(least..=greatest));
            let mut model = Model::default();
            for &symbol in &self.symbols {
                let value = match self.formulas[symbol].sort {
                    Sort::Integer => Value::Integer(number()),
                    Sort::Truth => Value::Truth(number().bit(0)),
                    Sort::Array => Value::Array(ArrayValue {
                        default: BigInt::ZERO,
                        cells: (0..CELLS).map(|index| (index.into(), number())).collect(),
                    }),
                };
                model.set(symbol, value);
            }
            match self.counterexample(&model, budget) {
                Some(model) if model.uses_undefined => found = found.or(Some(model)),
                Some(model) => return Some(model),
                None => {}
            }
        }
        found
    }
}
