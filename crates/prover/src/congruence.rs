//! The abstract domain of congruences: a value is known up to a multiple of some modulus.
//!
//! ```text
//! x := 1; while * do x := x + 4 od      1 ⊔ 5 is "1 modulo 4", and adding 4 leaves that as it is
//! ```
//!
//! The sum of "a modulo m" and "b modulo n" is "a + b modulo gcd(m, n)". Their join is "a modulo gcd(m, n, a - b)". See
//! Granger, "Static analysis of arithmetical congruences" (1989).

use num_integer::Integer;

use crate::polyhedra::small;

/// The numbers `rest + k * modulus`. A modulus of 0 leaves one number, and a modulus of 1 all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Congruence {
    pub modulus: i64,
    pub rest: i64,
}

impl Congruence {
    pub const ANY: Self = Self { modulus: 1, rest: 0 };

    pub fn exactly(rest: i64) -> Self {
        Self { modulus: 0, rest }
    }

    fn new(modulus: i128, rest: i128) -> Self {
        let rest = if modulus == 0 { rest } else { rest.rem_euclid(modulus) };
        small(modulus)
            .zip(small(rest))
            .map_or(Self::ANY, |(modulus, rest)| Self { modulus, rest })
    }

    /// `self + factor * other`
    pub fn plus(self, factor: i64, other: Self) -> Self {
        let times = |number: i64| i128::from(factor) * i128::from(number);
        Self::new(
            i128::from(self.modulus).gcd(&times(other.modulus)),
            i128::from(self.rest) + times(other.rest),
        )
    }

    pub fn join(self, other: Self) -> Self {
        let modulus = self.modulus.gcd(&other.modulus).gcd(&(self.rest - other.rest));
        Self::new(modulus.into(), self.rest.into())
    }

    pub fn covers(self, other: Self) -> bool {
        self.join(other) == self
    }

    /// Stands in for the meet of two congruences that both hold: `other` if it implies `self`, and otherwise `self`.
    pub fn or_finer(self, other: Self) -> Self {
        if self.covers(other) { other } else { self }
    }
}
