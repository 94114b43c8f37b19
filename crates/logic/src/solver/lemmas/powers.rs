//! The laws of powers, for exponents that are not negative.
//!
//! ```text
//! b^e = b * b^(e - 1)      b^e = b^f * b^(e - f)      (b*b)^e = b^(2*e)      b^e * c^e = (b*c)^e
//! ```
//!
//! Frohn and Giesl, *Satisfiability Modulo Exponential Integer Arithmetic*.

use itertools::iproduct;

use super::{Expansion, Lemmas, Offer};
use crate::formula::Operation;
use crate::polynomial::{Polynomial, Variable};
use crate::solver::terms::{Head, Meaning};

struct Power {
    value: Polynomial,
    base: Polynomial,
    exponent: Polynomial,
}

impl Lemmas<'_> {
    fn as_power(&self, variable: Variable) -> Option<Power> {
        match &self.graph[variable].meaning {
            Meaning::Application(power) if power.head == Head::Operation(Operation::Power) => Some(Power {
                value: Polynomial::of(variable),
                base: power.integers()[0].clone(),
                exponent: power.integers()[1].clone(),
            }),
            _ => None,
        }
    }

    pub(super) fn unfold_power(&mut self, variable: Variable) {
        if let Some(Power { value, base, exponent }) = self.as_power(variable) {
            let smaller = self.graph.power(&base, &exponent.plus(-1));
            let product = self.graph.product(&base, &smaller);
            let (premise, conclusion) = (self.graph.at_least(&exponent, 1), self.graph.equal(&value, &product));
            self.graph.add_rule(variable, &[premise], conclusion);
        }
    }

    /// Only of powers that the formula itself has, since each law brings another.
    pub(super) fn pairs_of_powers(&self) -> Vec<Offer> {
        let is_written = |&it: &Variable| self.graph[it].generation == 0 && self.as_power(it).is_some();
        let powers: Vec<Variable> = self.relevant.variables.iter().copied().filter(is_written).collect();
        let pairs = iproduct!(&powers, &powers).filter(|(first, second)| first != second);
        let offers = pairs.map(|(&first, &second)| Offer {
            expansion: Expansion::PowerLaws(first, second),
            generation: self.generation_of_laws(first, second),
        });
        offers.collect()
    }

    /// Laws whose premises may hold only by chance come late.
    fn generation_of_laws(&self, first: Variable, second: Variable) -> usize {
        match (self.as_power(first), self.as_power(second)) {
            (Some(a), Some(b)) if b.base.times(&b.base).as_ref() == Some(&a.base) => 1,
            (Some(a), Some(b)) if a.base == b.base || a.exponent == b.exponent => 2,
            _ => 3,
        }
    }

    pub(super) fn relate_powers(&mut self, first: Variable, second: Variable) {
        let (Some(a), Some(b)) = (self.as_power(first), self.as_power(second)) else {
            return;
        };
        let graph = &mut *self.graph;
        let is_defined = graph.at_least(&a.exponent, 0);
        if a.base == b.base {
            let difference = &b.exponent - &a.exponent;
            let rest = graph.power(&a.base, &difference);
            let product = graph.product(&a.value, &rest);
            let (is_smaller, law) = (graph.at_least(&difference, 0), graph.equal(&b.value, &product));
            graph.add_rule(first, &[is_defined, is_smaller], law);
        } else {
            let (square, same) = (
                graph.product(&b.base, &b.base),
                graph.power(&b.base, &(&a.exponent + &a.exponent)),
            );
            let (is_square, law) = (graph.equal(&a.base, &square), graph.equal(&a.value, &same));
            graph.add_rule(first, &[is_defined, is_square], law);
        }
        if a.exponent == b.exponent && first < second {
            let (bases, values) = (graph.product(&a.base, &b.base), graph.product(&a.value, &b.value));
            let whole = graph.power(&bases, &a.exponent);
            let law = graph.equal(&whole, &values);
            graph.add_rule(first, &[is_defined], law);
        }
    }
}
