//! The polynomials that are 0 at all of some points, found by linear algebra.
//!
//! Each monomial has a value at each point. If its values are a linear combination of those of smaller monomials,
//! that is an equality, and its multiples need not be tried:
//!
//! ```text
//! (i, s) = (0,0) (1,1) (2,3) (3,6) (4,10)        i*i = 0 1 4 9 16 = 2 * s - i
//! ```
//!
//! This is the algorithm of Buchberger and Möller, which Nguyen, Kapur, Weimer and Forrest's DIG applies to runs. It
//! computes modulo a prime, so that numbers stay small, and Wang's rational reconstruction gives the coefficients back.

use base::budget::Budget;
use itertools::Itertools;
use logic::{FormulaId, Formulas, Operation, Relation, collect_terms};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

const PRIME: u64 = (1 << 61) - 1;
const MOST_MONOMIALS: usize = 180;
/// With fewer points than monomials there is always an equality. So a nonlinear one needs this many more.
const SPARE_POINTS: usize = 3;

/// The positions of its factors among the variables, in descending order.
type Monomial = Vec<usize>;

#[derive(Clone)]
pub(super) struct Term {
    pub coefficient: BigInt,
    pub monomial: Monomial,
}

/// The sum of the terms is 0. The last has the greatest monomial.
#[derive(Clone)]
pub(super) struct Equality(pub Vec<Term>);

/// A combination of monomials, and its value at each point. It is 1 at its `pivot`, and 0 at those of earlier rows.
struct Row {
    coefficients: Vec<u64>,
    values: Vec<u64>,
    pivot: usize,
}

pub(super) fn residues(point: &[BigInt]) -> Vec<u64> {
    let residue = |number: &BigInt| match number.to_i64() {
        Some(small) => small.rem_euclid(PRIME as i64) as u64,
        None => number.mod_floor(&PRIME.into()).to_u64().unwrap_or_default(),
    };
    point.iter().map(residue).collect()
}

/// The equalities among some of the variables. The points are given by their `residues`.
pub(super) fn equalities(points: &[Vec<u64>], variables: &[usize], degree: usize, budget: &Budget) -> Vec<Equality> {
    let (mut independent, mut rows, mut found) = (Vec::<Monomial>::new(), Vec::<Row>::new(), Vec::new());
    let mut candidates = vec![Monomial::new()];
    for _ in 0..=degree {
        let first_of_degree = independent.len();
        for monomial in candidates {
            let is_enough = monomial.len() <= 1 || rows.len() + SPARE_POINTS <= points.len();
            if !is_enough || rows.len() >= MOST_MONOMIALS || budget.is_spent() {
                return found;
            }
            budget.spend(points.len() * (4 + rows.len()) / 12);
            let (coefficients, values) = reduce(&monomial, points, &rows);
            if let Some(pivot) = values.iter().position(|&it| it != 0) {
                let factor = inverse(values[pivot]);
                let [coefficients, values] =
                    [coefficients, values].map(|all| all.iter().map(|&it| times(it, factor)).collect());
                rows.push(Row {
                    coefficients,
                    values,
                    pivot,
                });
                independent.push(monomial);
            } else {
                found.extend(with_whole_coefficients(
                    independent.iter().chain([&monomial]),
                    &coefficients,
                ));
            }
        }
        candidates = next_degree(&independent[first_of_degree..], variables);
    }
    found
}

/// The monomials with one more factor, all of whose divisors are independent.
fn next_degree(independent: &[Monomial], variables: &[usize]) -> Vec<Monomial> {
    let mut next = Vec::new();
    for smaller in independent {
        for &variable in variables
            .iter()
            .filter(|&it| smaller.last().is_none_or(|last| it <= last))
        {
            let monomial = [&smaller[..], &[variable]].concat();
            let without = |index: usize| [&monomial[..index], &monomial[index + 1..]].concat();
            if (0..smaller.len()).all(|index| independent.contains(&without(index))) {
                next.push(monomial);
            }
        }
    }
    next.sort();
    next
}

/// One step of Gaussian elimination: the monomial, minus multiples of the rows. Gives its coefficients and its values.
fn reduce(monomial: &Monomial, points: &[Vec<u64>], rows: &[Row]) -> (Vec<u64>, Vec<u64>) {
    let value_at = |point: &Vec<u64>| monomial.iter().fold(1, |product, &it| times(product, point[it]));
    let (mut coefficients, mut values) = (vec![0; rows.len()], points.iter().map(value_at).collect_vec());
    coefficients.push(1);
    for row in rows {
        if values[row.pivot] != 0 {
            let factor = PRIME - values[row.pivot];
            add_multiple(&mut values, factor, &row.values);
            add_multiple(&mut coefficients, factor, &row.coefficients);
        }
    }
    (coefficients, values)
}

fn add_multiple(sums: &mut [u64], factor: u64, numbers: &[u64]) {
    for (sum, &number) in sums.iter_mut().zip(numbers) {
        *sum = below_prime(*sum + times(factor, number));
    }
}

fn below_prime(number: u64) -> u64 {
    if number >= PRIME { number - PRIME } else { number }
}

/// 2⁶¹ is 1 modulo the prime, so the high bits of a product can be added to the low ones.
fn times(left: u64, right: u64) -> u64 {
    let product = u128::from(left) * u128::from(right);
    below_prime((product >> 61) as u64 + (product as u64 & PRIME))
}

fn inverse(number: u64) -> u64 {
    let prime = PRIME as i64;
    (number as i64).extended_gcd(&prime).x.rem_euclid(prime) as u64
}

/// `None` if the numbers are so large that the equality is likely to be an accident.
fn with_whole_coefficients<'a>(monomials: impl Iterator<Item = &'a Monomial>, residues: &[u64]) -> Option<Equality> {
    const LARGEST_DENOMINATOR: i64 = 1 << 16;
    let mut common = 1_i64;
    for &residue in residues {
        common = common.checked_mul(denominator(times(residue, common as u64)))?;
        if common > LARGEST_DENOMINATOR {
            return None;
        }
    }
    let mut terms = Vec::new();
    for (monomial, &residue) in monomials.zip(residues).filter(|(_, it)| **it != 0) {
        let whole = times(residue, common as u64) as i64;
        let coefficient = if whole > PRIME as i64 / 2 {
            whole - PRIME as i64
        } else {
            whole
        };
        terms.push(Term {
            coefficient: coefficient.into(),
            monomial: monomial.clone(),
        });
    }
    Some(Equality(terms))
}

/// That of the fraction with a small numerator which has this residue. Euclid's algorithm finds it.
fn denominator(residue: u64) -> i64 {
    const LARGEST_NUMERATOR: i64 = 1 << 40;
    let (mut remainders, mut factors) = ([PRIME as i64, residue as i64], [0_i64, 1]);
    while remainders[1] > LARGEST_NUMERATOR {
        let quotient = remainders[0] / remainders[1];
        remainders = [remainders[1], remainders[0] - quotient * remainders[1]];
        factors = [factors[1], factors[0] - quotient * factors[1]];
    }
    factors[1].abs()
}

impl Equality {
    pub fn degree(&self) -> usize {
        self.0.last().map_or(0, |it| it.monomial.len())
    }

    pub fn holds_at(&self, point: &[BigInt]) -> bool {
        let value = |term: &Term| {
            term.monomial
                .iter()
                .fold(term.coefficient.clone(), |product, &it| product * &point[it])
        };
        self.0.iter().map(value).sum::<BigInt>().is_zero()
    }

    /// Whether a variable occurs in one term only, and alone.
    pub fn is_solved(&self) -> bool {
        let occurrences = |variable| self.0.iter().filter(|it| it.monomial.contains(&variable)).count();
        self.0
            .iter()
            .any(|term| matches!(term.monomial[..], [only] if occurrences(only) == 1))
    }

    /// The shorter side is on the left, unless it is a number.
    pub fn formula(&self, variables: &[FormulaId], formulas: &mut Formulas) -> FormulaId {
        let (positive, negative): (Vec<_>, Vec<_>) = self.0.iter().partition(|it| it.coefficient.is_positive());
        let length = |side: &[&Term]| {
            let is_number = side.iter().all(|it| it.monomial.is_empty());
            (is_number, side.iter().map(|it| 1 + it.monomial.len()).sum::<usize>())
        };
        let mut sides = [positive, negative];
        if length(&sides[1]) < length(&sides[0]) {
            sides.reverse();
        }
        let [left, right] = sides.map(|side| {
            let mut sum = formulas.number(0);
            for term in side {
                let mut product = formulas.number(term.coefficient.abs());
                for &factor in term.monomial.iter().rev() {
                    product = formulas.arithmetic(product, Operation::Multiply, variables[factor]);
                }
                sum = formulas.arithmetic(sum, Operation::Add, product);
            }
            sum
        });
        collect_terms(formulas, left, Relation::Equal, right)
    }
}
