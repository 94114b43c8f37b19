//! Linear forms such as `2x - y + 3`, and the constraints `form = 0` and `form ≥ 0`.
//!
//! A form is a constant and a list of coefficients, sorted by dimension, so equal forms compare equal. The numbers are
//! machine words, for speed. An operation that would overflow gives `None`, and its caller then does without that fact.

use base::collections::id;
use num_bigint::BigInt;
use num_integer::Integer;
use smallvec::{SmallVec, smallvec};

id! {
    /// A dimension of a polyhedron.
    Dim
}

/// Up to this size, negating a number or adding two never overflows an `i64`.
const LARGEST: i64 = 1 << 61;

pub(crate) fn small(number: i128) -> Option<i64> {
    i64::try_from(number)
        .ok()
        .filter(|number| (-LARGEST..=LARGEST).contains(number))
}

pub(crate) fn small_number(number: &BigInt) -> Option<i64> {
    small(i128::try_from(number).ok()?)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Summand {
    pub dim: Dim,
    pub coefficient: i64,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct LinearForm {
    /// By ascending dimension. No coefficient is zero.
    pub terms: SmallVec<[Summand; 4]>,
    pub constant: i64,
}

/// `form = 0` or `form ≥ 0`
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Constraint {
    pub form: LinearForm,
    pub is_equality: bool,
}

impl LinearForm {
    pub fn number(constant: i64) -> Self {
        Self {
            terms: SmallVec::new(),
            constant,
        }
    }

    pub fn of(dim: Dim) -> Self {
        Self {
            terms: smallvec![Summand { dim, coefficient: 1 }],
            constant: 0,
        }
    }

    pub fn dims(&self) -> impl Iterator<Item = Dim> {
        self.terms.iter().map(|term| term.dim)
    }

    pub fn coefficient_of(&self, dim: Dim) -> i64 {
        self.terms
            .iter()
            .find(|term| term.dim == dim)
            .map_or(0, |term| term.coefficient)
    }

    /// `a * self + b * other`
    pub fn combined(&self, a: i64, other: &Self, b: i64) -> Option<Self> {
        let mix = |mine: i64, theirs: i64| small(i128::from(a) * i128::from(mine) + i128::from(b) * i128::from(theirs));
        let mut dims: SmallVec<[Dim; 8]> = self.dims().chain(other.dims()).collect();
        dims.sort_unstable();
        dims.dedup();
        let mut sum = Self::number(mix(self.constant, other.constant)?);
        for dim in dims {
            let coefficient = mix(self.coefficient_of(dim), other.coefficient_of(dim))?;
            if coefficient != 0 {
                sum.terms.push(Summand { dim, coefficient });
            }
        }
        Some(sum)
    }

    pub fn minus(&self, other: &Self) -> Option<Self> {
        self.combined(1, other, -1)
    }

    pub fn times(&self, coefficient: i64) -> Option<Self> {
        self.combined(coefficient, &Self::default(), 0)
    }

    pub fn shifted(&self, distance: i64) -> Option<Self> {
        let constant = small(i128::from(self.constant) + i128::from(distance))?;
        Some(Self {
            terms: self.terms.clone(),
            constant,
        })
    }

    pub fn negated(&self) -> Self {
        self.divided(-1)
    }

    /// Divided by the greatest common divisor of all its numbers.
    pub fn reduced(&self) -> Self {
        self.divided(
            self.terms
                .iter()
                .fold(self.constant.abs(), |divisor, term| divisor.gcd(&term.coefficient))
                .max(1),
        )
    }

    fn divided(&self, divisor: i64) -> Self {
        let terms = self.terms.iter().map(|term| Summand {
            coefficient: term.coefficient / divisor,
            ..*term
        });
        Self {
            terms: terms.collect(),
            constant: self.constant / divisor,
        }
    }

    /// `rename` must not give two dimensions the same name.
    pub fn renamed(&self, rename: impl Fn(Dim) -> Dim) -> Self {
        let mut renamed = self.clone();
        for term in &mut renamed.terms {
            term.dim = rename(term.dim);
        }
        renamed.terms.sort_unstable();
        renamed
    }
}

impl Constraint {
    pub fn zero(form: LinearForm) -> Self {
        Self {
            form,
            is_equality: true,
        }
    }

    pub fn not_negative(form: LinearForm) -> Self {
        Self {
            form,
            is_equality: false,
        }
    }

    /// The constraint as inequalities `form ≥ 0`: one form, or two for an equality.
    pub fn halves(&self) -> impl Iterator<Item = LinearForm> {
        std::iter::once(self.form.clone()).chain(self.is_equality.then(|| self.form.negated()))
    }
}
