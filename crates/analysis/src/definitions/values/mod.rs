//! Definitions that give each variable one of a few named values, such as `even` and `odd`. Their lattice and their
//! table of operators make an abstract domain, which is solved as constants and signs are.

mod condition;
mod lattice;
mod operations;
mod refute;

use std::sync::Arc;

use num_bigint::BigInt;
use semantics::ir::Operator;

use super::Mistake;
use super::items::Item;
use crate::analyses::support::{AbstractValue, Arithmetic, Domain, Interval, ValueLattice};
use lattice::{BOTTOM, Lattice, TOP, Value};
use operations::Operations;

#[derive(Clone)]
pub(super) struct DefinedDomain {
    lattice: Arc<Lattice>,
    operations: Arc<Operations>,
}

impl DefinedDomain {
    pub fn new(items: &[Item], mistakes: &mut Vec<Mistake>) -> Option<Self> {
        let is_all_read = mistakes.is_empty();
        let mut own = Vec::new();
        let table = Lattice::new(items, &mut own).map(|lattice| Self {
            operations: Operations::new(items, &lattice, &mut own).into(),
            lattice: lattice.into(),
        });
        // A name that seems to be undefined may be declared in the line that could not be read.
        mistakes.extend(
            own.into_iter()
                .filter(|it| is_all_read || it.kind != super::MistakeKind::UndefinedName),
        );
        table
    }

    pub fn refute(&self) -> Vec<Mistake> {
        refute::mistakes(&self.lattice, &self.operations)
    }

    pub fn examples_of(&self, name: &str) -> Vec<BigInt> {
        let value = self
            .lattice
            .all()
            .find(|&value| self.lattice.name(value) == name)
            .unwrap_or(BOTTOM);
        let mut samples = refute::samples(&self.lattice);
        samples.retain(|number| refute::has(&self.lattice, value, number));
        samples
    }
}

impl Arithmetic for DefinedDomain {
    type Value = Value;

    fn number(&self, number: &BigInt) -> Option<Value> {
        let least = self.lattice.minimal(|value| refute::has(&self.lattice, value, number));
        least.first().copied()
    }

    fn apply(&self, left: Option<Value>, operator: Operator, right: impl FnOnce() -> Option<Value>) -> Option<Value> {
        Some(
            self.operations
                .apply(left.unwrap_or(TOP), operator, right().unwrap_or(TOP)),
        )
    }

    fn normalize(&self, value: Value) -> Option<Value> {
        (value != TOP).then_some(value)
    }
}

impl Domain for DefinedDomain {
    fn join(&self, left: &Value, right: &Value) -> Option<Value> {
        self.normalize(self.lattice.join(*left, *right))
    }

    /// A definition says nothing of tests, so no branch is left out.
    fn can_be(&self, _: &Value, _: bool) -> bool {
        true
    }

    fn range(&self, _: &Value) -> Interval {
        Interval::ANY
    }

    fn within(&self, value: Option<&Value>, _: &Interval) -> Option<Value> {
        value.copied()
    }

    fn in_fact(&self, value: &Value) -> AbstractValue {
        AbstractValue::Named(self.lattice.name(*value).clone())
    }

    fn lattice(&self) -> ValueLattice {
        ValueLattice::Finite {
            values: self.lattice.all().map(|value| self.in_fact(&value)).collect(),
            covers: self.lattice.covers(),
            height: self.lattice.height(),
        }
    }
}
