//! The operations that give no polynomial. Each gets a variable, and lemmas that say what it is.
//!
//! ```text
//! x / 2   is   q   with   x = 2*q + r,  -2 < r < 2,  x >= 0 => r >= 0,  x <= 0 => r <= 0
//! ```
//!
//! Kroening and Strichman, *Decision Procedures*, call this purification.

use num_traits::Zero;

use super::graph::{Graph, Subject};
use super::literal::Literal;
use super::terms::{Application, Array, Head, Meaning, Operand, Start};
use crate::formula::Operation;
use crate::polynomial::{Polynomial, Variable};

impl Graph {
    pub fn arithmetic(&mut self, left: &Polynomial, operation: Operation, right: &Polynomial) -> Polynomial {
        match operation {
            Operation::Add => left + right,
            Operation::Subtract => left - right,
            Operation::Multiply => self.product(left, right),
            Operation::Divide => self.division(left, right).0,
            Operation::Remainder => self.division(left, right).1,
            Operation::Power => self.power(left, right),
            Operation::Minimum | Operation::Maximum => {
                let takes_left = self.less(left, right).is(operation == Operation::Minimum);
                self.conditional(takes_left, left.clone(), right.clone())
            }
        }
    }

    pub fn conditional(&mut self, condition: Literal, first: Polynomial, second: Polynomial) -> Polynomial {
        if condition == Literal::TRUE || first == second {
            return first;
        } else if condition == Literal::FALSE {
            return second;
        }
        let (variable, is_new) = self.variable(Meaning::Conditional(condition, first.clone(), second.clone()));
        let value = Polynomial::of(variable);
        if is_new {
            for (case, chosen) in [(condition, first), (!condition, second)] {
                let is_chosen = self.equal(&value, &chosen);
                self.add_rule(variable, &[case], is_chosen);
            }
        }
        value
    }

    /// A read sees the latest write to its index (McCarthy, *Towards a Mathematical Science of Computation*).
    pub fn cell(&mut self, array: &Array, index: &Polynomial) -> Polynomial {
        let mut value = match &array.start {
            Start::Unknown(array) => self.apply(Head::Cell(*array), vec![Operand::Integer(index.clone())]),
            Start::Constant(number) => Polynomial::number(number.clone()),
        };
        for write in &array.writes {
            let is_same = self.equal(index, &write.index);
            value = self.conditional(is_same, write.value.clone(), value);
        }
        value
    }

    pub fn apply(&mut self, head: Head, arguments: Vec<Operand>) -> Polynomial {
        Polynomial::of(self.variable(Meaning::Application(Application { head, arguments })).0)
    }

    pub fn product(&mut self, left: &Polynomial, right: &Polynomial) -> Polynomial {
        let product = left.times(right);
        product.unwrap_or_else(|| Polynomial::of(self.operation(left, Operation::Multiply, right).0))
    }

    /// The quotient and the remainder.
    pub fn division(&mut self, dividend: &Polynomial, divisor: &Polynomial) -> (Polynomial, Polynomial) {
        if let Some(divisor) = divisor.as_number().filter(|it| !it.is_zero()) {
            if let Some(dividend) = dividend.as_number() {
                return (
                    Polynomial::number(dividend / divisor),
                    Polynomial::number(dividend % divisor),
                );
            } else if let Some(quotient) = dividend.exactly_divided(divisor) {
                return (quotient, Polynomial::default());
            }
        }
        let (q, is_new) = self.operation(dividend, Operation::Divide, divisor);
        let (r, _) = self.operation(dividend, Operation::Remainder, divisor);
        let (quotient, remainder) = (Polynomial::of(q), Polynomial::of(r));
        if is_new {
            let (is_positive, is_negative) = (self.at_least(divisor, 1), self.at_most(divisor, -1));
            let is_defined = self.any(&[is_positive, is_negative]);
            let multiple = self.product(&quotient, divisor);
            let rules = [
                (vec![is_defined], self.equal(dividend, &(&multiple + &remainder))),
                (
                    vec![is_defined, self.at_least(dividend, 0)],
                    self.at_least(&remainder, 0),
                ),
                (vec![is_defined, self.at_most(dividend, 0)], self.at_most(&remainder, 0)),
                (vec![is_positive], self.is_within(&remainder, divisor)),
                (vec![is_negative], self.is_within(&remainder, &-divisor)),
            ];
            for (premises, conclusion) in rules {
                self.add_rule(q, &premises, conclusion);
                self.add_rule(r, &premises, conclusion);
            }
        }
        (quotient, remainder)
    }

    /// `-bound < value < bound`
    fn is_within(&mut self, value: &Polynomial, bound: &Polynomial) -> Literal {
        let halves = [self.less(&-bound, value), self.less(value, bound)];
        self.all(&halves)
    }

    pub fn power(&mut self, base: &Polynomial, exponent: &Polynomial) -> Polynomial {
        if let Some(power) = exponent.as_number().and_then(|exponent| base.power(exponent)) {
            return power;
        }
        let (variable, is_new) = self.operation(base, Operation::Power, exponent);
        let power = Polynomial::of(variable);
        if is_new {
            let is_defined = self.at_least(exponent, 0);
            let rules = [
                (self.at_most(exponent, 0), self.exactly(&power, 1)),
                (self.at_least(base, 0), self.at_least(&power, 0)),
                (self.at_least(base, 1), self.at_least(&power, 1)),
                (self.exactly(base, 1), self.exactly(&power, 1)),
                (self.at_least(base, 2), self.less(exponent, &power)),
                (!self.exactly(base, 0), !self.exactly(&power, 0)),
            ];
            for (premise, conclusion) in rules {
                self.add_rule(variable, &[is_defined, premise], conclusion);
            }
        }
        power
    }

    /// Adds the lemma that the premises imply the conclusion.
    pub fn add_rule(&mut self, subject: Variable, premises: &[Literal], conclusion: Literal) {
        let lemma = self.implies(premises, conclusion);
        self.add_lemma(Subject::Variable(subject), lemma);
    }

    fn operation(&mut self, left: &Polynomial, operation: Operation, right: &Polynomial) -> (Variable, bool) {
        self.variable(Meaning::Application(Application {
            head: Head::Operation(operation),
            arguments: vec![Operand::Integer(left.clone()), Operand::Integer(right.clone())],
        }))
    }
}
