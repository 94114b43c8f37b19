//! Refutes polynomial constraints by multiplying them with each other.
//!
//! ```text
//! q >= 1, y > r, q*y <= r   is refuted by   (q - 1) * y >= 0
//! ```
//!
//! A square is not negative, and neither is a product of two things that are not. With enough of these, linear
//! arithmetic finds the contradiction (Handelman, *Representing Polynomials by Positive Linear Functions on Compact
//! Convex Polyhedra*). A product is added only if it excludes the present solution.

use base::budget::Budget;
use itertools::{Itertools, iproduct};
use num_traits::Signed;
use rustc_hash::FxHashSet;

use super::elimination::{Conflict, Constraint, eliminate, premises_of, solve, without_weaker};
use super::simplex::Simplex;
use crate::polynomial::{Monomial, Polynomial};

/// Rewriting can show new equations.
const ELIMINATIONS: usize = 2;
/// How often products are multiplied again.
const MULTIPLICATIONS: usize = 3;

pub(crate) enum Refutation {
    /// The constraints at these positions have no solution.
    Found(Vec<usize>),
    /// It may help to know the signs of these factors.
    Missing(Vec<Polynomial>),
}

/// Each polynomial stands for `polynomial >= 0`.
pub(crate) fn refute(polynomials: Vec<Polynomial>, budget: &Budget) -> Refutation {
    let given = polynomials
        .into_iter()
        .enumerate()
        .map(|(index, polynomial)| Constraint {
            polynomial,
            premises: vec![index],
        });
    match eliminate_and_multiply(without_weaker(given.collect()), budget) {
        Ok(factors) => Refutation::Missing(factors),
        Err(conflict) => Refutation::Found(conflict),
    }
}

fn eliminate_and_multiply(mut constraints: Vec<Constraint>, budget: &Budget) -> Result<Vec<Polynomial>, Conflict> {
    for _ in 0..ELIMINATIONS {
        constraints.extend(squares(&constraints));
        constraints = eliminate(constraints, budget)?;
    }
    let factors = linear_factors(&constraints);
    constraints.extend(squares(&constraints));
    multiply(without_weaker(constraints), budget)?;
    Ok(factors)
}

fn multiply(mut constraints: Vec<Constraint>, budget: &Budget) -> Result<(), Conflict> {
    let mut simplex = Simplex::new(budget);
    solve(&mut simplex, &constraints, 0)?;
    let known: FxHashSet<Monomial> = constraints
        .iter()
        .flat_map(|it| it.polynomial.products())
        .cloned()
        .collect();
    // A product is of use only if it is about a monomial that occurs, or about a part of one.
    let is_part = |part: &Monomial| known.iter().any(|whole| whole.divided_by(part).is_some());
    let degree = known.iter().map(Monomial::degree).max().unwrap_or(0);
    let is_factor = |it: &&Constraint| it.polynomial.terms().iter().any(|term| is_part(&term.monomial));
    let (mut products, mut multiplied) = (Vec::new(), 0);
    for _ in 0..MULTIPLICATIONS {
        let factors: Vec<_> = constraints.iter().filter(is_factor).collect();
        for (second, first) in iproduct!(multiplied..factors.len(), 0..factors.len()) {
            let (a, b) = (&factors[first].polynomial, &factors[second].polynomial);
            if first > second || a.degree() + b.degree() > degree || budget.is_spent() {
                continue;
            }
            budget.spend(8 + (4 + known.len() / 4) * a.terms().len() * b.terms().len());
            if let Some(product) = a.times(b).filter(|it| it.products().any(is_part)) {
                products.push(Constraint {
                    polynomial: product,
                    premises: premises_of([factors[first], factors[second]]),
                });
            }
        }
        multiplied = factors.len();
        // Short products keep the tableau sparse.
        products.sort_by_key(|it| it.polynomial.terms().len());
        while !budget.is_spent() {
            budget.spend(4 * products.len());
            let (solution, from) = (simplex.solution(), constraints.len());
            let is_broken = |it: &mut Constraint| solution.numerator(&it.polynomial).is_negative();
            constraints.extend(products.extract_if(.., is_broken).take(4));
            if constraints.len() == from {
                break;
            }
            solve(&mut simplex, &constraints, from)?;
        }
    }
    Ok(())
}

/// Facts about the squares that the constraints have.
fn squares(constraints: &[Constraint]) -> Vec<Constraint> {
    let mut facts = Vec::new();
    let products = constraints.iter().flat_map(|it| it.polynomial.products());
    let pairs = products.flat_map(|product| product.factors().iter().tuple_windows());
    for (&variable, _) in pairs.filter(|(a, b)| a == b).sorted().dedup() {
        // No integer lies between 0 and 1, or between -1 and 0.
        let x = Polynomial::of(variable);
        facts.extend([x.times(&x.plus(1)), x.times(&x.plus(-1))].into_iter().flatten());
    }
    for constraint in constraints {
        let mut rest = constraint.polynomial.clone();
        while let Some((square, smaller)) = complete_square(&rest) {
            facts.push(square.tightened());
            rest = smaller;
        }
    }
    let fact = |polynomial| Constraint {
        polynomial,
        premises: Vec::new(),
    };
    facts.into_iter().map(fact).collect()
}

/// For `-a*x*x + b*x + c` with `a > 0`, the square `(2*a*x - b)^2` and what the two imply without `x`.
fn complete_square(quadratic: &Polynomial) -> Option<(Polynomial, Polynomial)> {
    if quadratic.degree() != 2 {
        return None;
    }
    let (x, a) = quadratic
        .terms()
        .iter()
        .find_map(|term| match *term.monomial.factors() {
            [x, y] if x == y && term.coefficient.is_negative() => Some((x, -&term.coefficient)),
            _ => None,
        })?;
    let (times_x, _) = quadratic.divided_by(&Monomial::of(x));
    let root = &Polynomial::of(x).scaled(&a) - &times_x;
    let square = root.times(&root)?;
    let rest = &quadratic.scaled(&(a * 4)) + &square;
    Some((square, rest))
}

/// The sums by which a variable is multiplied, such as `q - d` and `y` in `q*y - d*y + r`.
fn linear_factors(constraints: &[Constraint]) -> Vec<Polynomial> {
    let mut factors = Vec::new();
    for Constraint { polynomial, .. } in constraints {
        for &variable in polynomial.products().flat_map(Monomial::factors) {
            let (factor, _) = polynomial.divided_by(&Monomial::of(variable));
            if factor.degree() == 1 {
                factors.push(factor.tightened());
            }
        }
    }
    factors.into_iter().sorted().dedup().collect()
}
