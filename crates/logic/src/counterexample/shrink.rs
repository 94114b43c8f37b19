//! Makes a counterexample easier to read: small numbers, no minus signs, few cells.
//!
//! ```text
//! i != 5 and i < n => i + 2 != 5      i = 3, n = 7719   becomes   i = 3, n = 4
//! ```
//!
//! It takes any small change that keeps the goal false, until there is none (Claessen and Hughes, *QuickCheck: A
//! Lightweight Tool for Random Testing of Haskell Programs*).

use base::budget::Budget;
use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::Goal;
use crate::formula::SymbolId;
use crate::model::{Model, Value};

/// Less is better, and the earlier fields count first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Complexity {
    uses_undefined: bool,
    /// The sum of the numbers, in which a negative one and a listed cell count for more.
    weight: BigUint,
}

/// Where a model has a number.
#[derive(Clone)]
enum Place {
    Integer(SymbolId),
    Cell(SymbolId, BigInt),
    OtherCells(SymbolId),
}

impl Goal<'_> {
    pub fn shrink(&self, mut model: Model, budget: &Budget) -> Model {
        loop {
            let before = model.complexity();
            for (place, _) in model.numbers() {
                self.improve(&mut model, &[place], budget);
            }
            // Numbers that have to be equal, or a fixed distance apart, can only move together.
            let places = model.numbers().into_iter().map(|(place, _)| place);
            let integers = places.filter(|it| matches!(it, Place::Integer(_))).collect_vec();
            for pair in integers
                .into_iter()
                .array_combinations::<2>()
                .take_while(|_| !budget.is_spent())
            {
                self.improve(&mut model, &pair, budget);
            }
            if model.complexity() == before {
                return model;
            }
        }
    }

    /// Moves the number at the first place toward zero, and the others by as much.
    fn improve(&self, model: &mut Model, places: &[Place], budget: &Budget) {
        let (number, complexity) = (model.number(&places[0]), model.complexity());
        let halvings = (1..=number.bits()).map(|bits| &number - number.signum() * (number.abs() >> (bits - 1)));
        let targets = (0..4).map(BigInt::from).chain([-&number]).chain(halvings);
        for target in targets.take_while(|_| !budget.is_spent()) {
            budget.spend(4 * model.numbers().len());
            let mut changed = model.clone();
            for place in places {
                changed.set_number(place, model.number(place) + &target - &number);
            }
            if changed.complexity() < complexity
                && let Some(smaller) = self.counterexample(&changed, budget)
                && smaller.complexity() < complexity
            {
                *model = smaller;
                return;
            }
        }
    }
}

impl Model {
    pub(crate) fn complexity(&self) -> Complexity {
        let mut weight = BigUint::ZERO;
        for (place, number) in self.numbers() {
            let extra = if number.is_negative() { 10u8 } else { 0 } + u8::from(matches!(place, Place::Cell(..)));
            weight += number.magnitude() + extra;
        }
        Complexity {
            uses_undefined: self.uses_undefined,
            weight,
        }
    }

    fn numbers(&self) -> Vec<(Place, BigInt)> {
        let mut numbers = Vec::new();
        for (symbol, value) in self.iter() {
            match value {
                Value::Integer(number) => numbers.push((Place::Integer(symbol), number.clone())),
                Value::Truth(_) => {}
                Value::Array(array) => {
                    numbers.push((Place::OtherCells(symbol), array.default.clone()));
                    for (index, number) in &array.cells {
                        numbers.push((Place::Cell(symbol, index.clone()), number.clone()));
                    }
                }
            }
        }
        numbers
    }

    fn number(&self, place: &Place) -> BigInt {
        match (place, self.get(place.symbol())) {
            (_, Some(Value::Integer(number))) => number.clone(),
            (Place::Cell(_, index), Some(Value::Array(array))) => array.get(index).clone(),
            (_, Some(Value::Array(array))) => array.default.clone(),
            _ => BigInt::ZERO,
        }
    }

    fn set_number(&mut self, place: &Place, number: BigInt) {
        let Some(Value::Array(mut array)) = self.get(place.symbol()).cloned() else {
            return self.set(place.symbol(), Value::Integer(number));
        };
        match place {
            Place::Cell(_, index) if number == array.default => _ = array.cells.remove(index),
            Place::Cell(_, index) => _ = array.cells.insert(index.clone(), number),
            _ => array.default = number,
        }
        self.set(place.symbol(), Value::Array(array));
    }
}

impl Place {
    fn symbol(&self) -> SymbolId {
        let (Self::Integer(symbol) | Self::Cell(symbol, _) | Self::OtherCells(symbol)) = *self;
        symbol
    }
}
