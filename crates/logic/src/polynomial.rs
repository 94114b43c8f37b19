//! Polynomials with integer coefficients, in a normal form: two are equal as functions exactly if they are equal here.
//!
//! ```text
//! (x + 1) * (x - 1) + 1   is   x*x
//! ```
//!
//! The terms are sorted in the graded lexicographic order (Cox, Little and O'Shea, *Ideals, Varieties, and
//! Algorithms*).

use std::cmp::Ordering;
use std::ops::{Add, Neg, Sub};

use base::collections::id;
use base::limits;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use smallvec::{SmallVec, smallvec};

id!(Variable);

/// A product of variables, from the greatest down. The empty product is 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Monomial(SmallVec<[Variable; 4]>);

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Term {
    pub monomial: Monomial,
    pub coefficient: BigInt,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Polynomial {
    /// From the greatest monomial down. No coefficient is zero, and no monomial is 1.
    terms: Vec<Term>,
    pub constant: BigInt,
}

impl Monomial {
    pub fn of(variable: Variable) -> Self {
        Self(smallvec![variable])
    }

    pub fn factors(&self) -> &[Variable] {
        &self.0
    }

    pub fn degree(&self) -> usize {
        self.0.len()
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut factors = self.0.clone();
        factors.extend_from_slice(&other.0);
        factors.sort_unstable_by(|a, b| b.cmp(a));
        Self(factors)
    }

    /// The quotient, if there is no remainder.
    pub fn divided_by(&self, divisor: &Self) -> Option<Self> {
        let mut factors = self.0.clone();
        for factor in &divisor.0 {
            factors.remove(factors.iter().position(|it| it == factor)?);
        }
        Some(Self(factors))
    }
}

impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.degree(), &self.0).cmp(&(other.degree(), &other.0))
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Polynomial {
    pub fn number(constant: impl Into<BigInt>) -> Self {
        Self {
            terms: Vec::new(),
            constant: constant.into(),
        }
    }

    pub fn of(variable: Variable) -> Self {
        Monomial::of(variable).into()
    }

    fn sum(mut terms: Vec<Term>, mut constant: BigInt) -> Self {
        terms.sort_unstable_by(|a, b| b.monomial.cmp(&a.monomial));
        terms.dedup_by(|next, kept| {
            let is_like = next.monomial == kept.monomial;
            if is_like {
                kept.coefficient += &next.coefficient;
            }
            is_like
        });
        if let Some(last) = terms.pop_if(|last| last.monomial.degree() == 0) {
            constant += last.coefficient;
        }
        terms.retain(|term| !term.coefficient.is_zero());
        Self { terms, constant }
    }

    /// Without the constant.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    pub fn as_number(&self) -> Option<&BigInt> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn as_monomial(&self) -> Option<&Monomial> {
        match &self.terms[..] {
            [only] if only.coefficient.is_one() && self.constant.is_zero() => Some(&only.monomial),
            _ => None,
        }
    }

    /// The monomials with more than one factor.
    pub fn products(&self) -> impl Iterator<Item = &Monomial> {
        self.terms
            .iter()
            .map(|term| &term.monomial)
            .take_while(|it| it.degree() > 1)
    }

    pub fn degree(&self) -> usize {
        self.terms.first().map_or(0, |term| term.monomial.degree())
    }

    /// Each as often as it occurs.
    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.terms.iter().flat_map(|term| term.monomial.factors()).copied()
    }

    /// The `c` for which this is `c * variable + rest`, where the variable does not occur in the rest.
    pub fn linear_coefficient(&self, variable: Variable) -> Option<&BigInt> {
        let mut terms = self.terms.iter().filter(|it| it.monomial.factors().contains(&variable));
        let first = terms.next()?;
        (first.monomial.degree() == 1).then_some(&first.coefficient)
    }

    /// The greatest common divisor of the coefficients, apart from the constant.
    pub fn content(&self) -> BigInt {
        common_divisor(self.terms.iter().map(|term| &term.coefficient))
    }

    pub fn without_constant(mut self) -> Self {
        self.constant = BigInt::ZERO;
        self
    }

    /// The polynomials `a` and `b` for which this is `a * divisor + b`, where the divisor divides no term of `b`.
    pub fn divided_by(&self, divisor: &Monomial) -> (Self, Self) {
        let (mut quotient, mut rest) = (Vec::new(), Vec::new());
        for term in &self.terms {
            match term.monomial.divided_by(divisor) {
                Some(monomial) => quotient.push(Term {
                    monomial,
                    ..term.clone()
                }),
                None => rest.push(term.clone()),
            }
        }
        (
            Self::sum(quotient, BigInt::ZERO),
            Self::sum(rest, self.constant.clone()),
        )
    }

    pub fn plus(&self, number: impl Into<BigInt>) -> Self {
        let mut sum = self.clone();
        sum.constant += number.into();
        sum
    }

    pub fn scaled(&self, factor: &BigInt) -> Self {
        self.map(|number| number * factor)
    }

    /// Divided by its content, with the constant rounded down. Over the integers, `2x - 1 >= 0` is `x - 1 >= 0`.
    pub fn tightened(self) -> Self {
        let content = self.content();
        if content.is_zero() || content.is_one() {
            return self;
        }
        self.map(|number| number.div_floor(&content))
    }

    /// The quotient, if the divisor divides every number in it.
    pub fn exactly_divided(&self, divisor: &BigInt) -> Option<Self> {
        let is_exact = self.content().is_multiple_of(divisor) && self.constant.is_multiple_of(divisor);
        is_exact.then(|| self.map(|number| number / divisor))
    }

    fn map(&self, new: impl Fn(&BigInt) -> BigInt) -> Self {
        let terms = self.terms.iter().map(|term| Term {
            monomial: term.monomial.clone(),
            coefficient: new(&term.coefficient),
        });
        Self {
            terms: terms.filter(|term| !term.coefficient.is_zero()).collect(),
            constant: new(&self.constant),
        }
    }

    /// `None` if the product is too large to multiply out.
    pub fn times(&self, other: &Self) -> Option<Self> {
        if self.terms.len() * other.terms.len() > limits::POLYNOMIAL_TERMS
            || self.degree() + other.degree() > limits::POLYNOMIAL_DEGREE
            || self.bits() + other.bits() > limits::CONSTANT_BITS
        {
            return None;
        }
        let mut terms = self.scaled(&other.constant).terms;
        terms.extend(other.scaled(&self.constant).terms);
        for mine in &self.terms {
            terms.extend(other.terms.iter().map(|theirs| Term {
                monomial: mine.monomial.times(&theirs.monomial),
                coefficient: &mine.coefficient * &theirs.coefficient,
            }));
        }
        Some(Self::sum(terms, &self.constant * &other.constant))
    }

    pub fn power(&self, exponent: &BigInt) -> Option<Self> {
        let exponent = u64::try_from(exponent).ok()?;
        let mut power = Self::number(1);
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = power.times(&power)?;
            if exponent >> bit & 1 == 1 {
                power = power.times(self)?;
            }
        }
        Some(power)
    }

    /// The size of the largest number in it.
    fn bits(&self) -> u64 {
        let coefficients = self.terms.iter().map(|term| term.coefficient.bits());
        coefficients.fold(self.constant.bits(), u64::max)
    }
}

impl From<Monomial> for Polynomial {
    fn from(monomial: Monomial) -> Self {
        let coefficient = BigInt::one();
        Self::sum(vec![Term { monomial, coefficient }], BigInt::ZERO)
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        let terms = self.terms.iter().chain(&other.terms).cloned().collect();
        Polynomial::sum(terms, &self.constant + &other.constant)
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        self.map(|number| -number)
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        self + &-other
    }
}

/// The greatest one. It is 0 if there are no numbers.
pub(crate) fn common_divisor<'a>(numbers: impl Iterator<Item = &'a BigInt>) -> BigInt {
    let mut divisor = BigInt::ZERO;
    for number in numbers {
        // Machine words are many times faster.
        divisor = match (u64::try_from(divisor.magnitude()), u64::try_from(number.magnitude())) {
            (Ok(a), Ok(b)) => a.gcd(&b).into(),
            _ => divisor.gcd(number),
        };
        if divisor.is_one() {
            break;
        }
    }
    divisor
}
