//! Definitions that give each variable one of a few named values.

mod condition;
mod lattice;
mod operations;
mod refute;

use std::sync::Arc;

use num_bigint::BigInt;
use semantics::ir::{Body, Expr, ExprId, Operator, arithmetic};

use super::Mistake;
use super::items::Item;
use crate::analyses::support::{AbstractValue, Domain, Interval, Knowledge, ValueLattice};
use lattice::{BOTTOM, Lattice, TOP, Value};
use operations::Operations;

#[derive(Clone)]
pub(super) struct Table {
    lattice: Arc<Lattice>,
    operations: Arc<Operations>,
}

impl Table {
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

    fn value_of(&self, number: &BigInt) -> Value {
        let least = self.lattice.minimal(|value| refute::has(&self.lattice, value, number));
        least.first().copied().unwrap_or(TOP)
    }

    fn value_at(&self, body: &Body, expr: ExprId, known: &Knowledge<Value>) -> Value {
        let of = |operand| self.value_at(body, operand, known);
        let with_zero = |operator, operand| {
            self.operations
                .apply(self.value_of(&BigInt::ZERO), operator, of(operand))
        };
        match body[expr] {
            Expr::Variable(variable) => known.get(variable).copied().unwrap_or(TOP),
            Expr::Number(_) | Expr::Negation(_) if let Some(number) = body.literal(expr) => self.value_of(&number),
            Expr::Boolean(truth) => self.value_of(&arithmetic::truth(truth)),
            Expr::Negation(operand) => with_zero(Operator::Subtract, operand),
            Expr::Not(operand) => with_zero(Operator::Equal, operand),
            Expr::Binary(left, operator, right) => self.operations.apply(of(left), operator, of(right)),
            _ => TOP,
        }
    }
}

impl Domain for Table {
    type Value = Value;

    fn join(&self, left: &Value, right: &Value) -> Option<Value> {
        Some(self.lattice.join(*left, *right)).filter(|&value| value != TOP)
    }

    fn evaluate(&self, body: &Body, expr: ExprId, known: &Knowledge<Value>) -> Option<Value> {
        Some(self.value_at(body, expr, known)).filter(|&value| value != TOP)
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
