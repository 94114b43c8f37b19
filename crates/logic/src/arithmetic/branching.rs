//! Chooses a case split that excludes a solution with fractions, and no solution in the integers.
//!
//! Splitting on a variable can go on for ever, as it does for `2x - 2y + z = 1` with `z = 0`. So the variables are
//! first changed, by Euclid's algorithm, into ones that the equations determine one by one. Here one of them is
//! `x - y`:
//!
//! ```text
//! x - y = 1/2   gives the cases   x - y <= 0   and   x - y >= 1
//! ```
//!
//! Dillig, Dillig and Aiken, *Cuts from Proofs: A Complete and Practical Technique for Solving Linear Inequalities over
//! Integers*.

use base::budget::Budget;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::simplex::Simplex;
use super::solution::Solution;
use crate::polynomial::Polynomial;

/// One of the new variables.
struct Column {
    meaning: Polynomial,
    /// One for each equation.
    coefficients: Vec<BigInt>,
}

/// The case `polynomial >= 0`, which is the one nearer to zero. `None` if the solution is integral.
///
/// A sum with two bounds counts as an equation. With `at_vertex`, so does one that lies on its only bound. That cuts
/// deeper, but leads to ever larger coefficients if it is done every time.
pub(crate) fn branch<Reason: Copy>(
    simplex: &Simplex<Reason>,
    solution: &Solution,
    at_vertex: bool,
    budget: &Budget,
) -> Option<Polynomial> {
    if solution.is_integral() {
        return None;
    }
    let equations: Vec<_> = simplex.bounded().chain(simplex.tight().filter(|_| at_vertex)).collect();
    let column = |monomial: &Polynomial| Column {
        meaning: monomial.clone(),
        coefficients: equations.iter().map(|it| coefficient_of(monomial, it)).collect(),
    };
    let mut columns: Vec<Column> = simplex.monomials().map(column).collect();
    budget.spend(columns.len() * equations.len());
    for equation in 0..equations.len() {
        if let Some(determined) = isolate(&mut columns, equation, budget)
            && let Some(case) = case_for(&determined, solution)
        {
            return Some(case);
        }
    }
    columns.iter().find_map(|column| case_for(&column.meaning, solution))
}

fn coefficient_of(monomial: &Polynomial, sum: &Polynomial) -> BigInt {
    let term = sum
        .terms()
        .iter()
        .find(|it| Some(&it.monomial) == monomial.as_monomial());
    term.map_or(BigInt::ZERO, |term| term.coefficient.clone())
}

/// Changes the variables until only one occurs in the equation, and takes that out.
fn isolate(columns: &mut Vec<Column>, equation: usize, budget: &Budget) -> Option<Polynomial> {
    let occurs = |column: &Column| !column.coefficients[equation].is_zero();
    while !budget.is_spent() {
        let occurring = (0..columns.len()).filter(|&index| occurs(&columns[index]));
        let mut least = columns.remove(occurring.min_by_key(|&it| columns[it].coefficients[equation].magnitude())?);
        // `a*x + b*y` is `a*(x + q*y) + (b - q*a)*y`.
        for other in columns.iter_mut().filter(|it| occurs(it)) {
            let quotient = &other.coefficients[equation] / &least.coefficients[equation];
            least.meaning = &least.meaning + &other.meaning.scaled(&quotient);
            for (theirs, mine) in other.coefficients.iter_mut().zip(&least.coefficients) {
                *theirs -= mine * &quotient;
            }
            budget.spend((8 + least.coefficients.len()) * (1 + quotient.bits() as usize / 32));
        }
        if !columns.iter().any(occurs) {
            return Some(least.meaning);
        }
        columns.push(least);
    }
    None
}

fn case_for(sum: &Polynomial, solution: &Solution) -> Option<Polynomial> {
    let (whole, fraction) = solution.numerator(sum).div_rem(&solution.denominator);
    if fraction.is_zero() {
        None
    } else if fraction.is_positive() {
        Some((-sum).plus(whole))
    } else {
        Some(sum.plus(-whole))
    }
}
