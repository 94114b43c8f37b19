//! A solution of linear constraints. A product such as `x*y` counts as an unknown of its own, so its value need not be
//! that of `x` times that of `y`.

use num_bigint::BigInt;
use num_traits::{One, Signed};
use rustc_hash::FxHashMap;

use crate::polynomial::{Monomial, Polynomial, Variable};

pub(crate) struct Solution {
    pub(super) numerators: FxHashMap<Monomial, BigInt>,
    /// All values have this one, which is positive.
    pub(super) denominator: BigInt,
}

impl Solution {
    pub fn is_integral(&self) -> bool {
        self.denominator.is_one()
    }

    /// The value times the denominator. A monomial that no constraint has counts as 0.
    pub fn numerator(&self, polynomial: &Polynomial) -> BigInt {
        let mut sum = &polynomial.constant * &self.denominator;
        for term in polynomial.terms() {
            if let Some(numerator) = self.numerators.get(&term.monomial) {
                sum += numerator * &term.coefficient;
            }
        }
        sum
    }

    /// Whether `polynomial >= 0`. `None` for a value between -1 and 0, where `polynomial <= -1` does not hold either.
    pub fn satisfies(&self, polynomial: &Polynomial) -> Option<bool> {
        let numerator = self.numerator(polynomial);
        if !numerator.is_negative() {
            return Some(true);
        }
        (numerator.magnitude() >= self.denominator.magnitude()).then_some(false)
    }

    /// In an integral solution.
    pub fn value_of(&self, variable: Variable) -> BigInt {
        self.of_monomial(&Monomial::of(variable))
    }

    /// Whether an integral solution gives the monomial the product of the values of its factors.
    pub fn is_right_about(&self, monomial: &Monomial) -> bool {
        let factors = monomial.factors().iter().map(|&factor| self.value_of(factor));
        self.of_monomial(monomial) == factors.product()
    }

    fn of_monomial(&self, monomial: &Monomial) -> BigInt {
        self.numerators.get(monomial).cloned().unwrap_or_default()
    }
}
