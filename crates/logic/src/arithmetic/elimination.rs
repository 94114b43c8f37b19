//! Finds the equations among polynomial constraints, and rewrites the other constraints with them.
//!
//! ```text
//! i <= n, i >= n, s = i*i, s > n*n   becomes   0 > 0
//! ```
//!
//! An equation is solved for a variable if it can be, and otherwise for its greatest monomial. This is the reduction
//! step of Buchberger's algorithm (Cox, Little and O'Shea, *Ideals, Varieties, and Algorithms*, chapter 2).

use base::budget::Budget;
use itertools::Itertools;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::simplex::Simplex;
use crate::polynomial::{Polynomial, Term};

/// `polynomial >= 0`, or `polynomial = 0` where it is called an equation.
#[derive(Clone)]
pub(super) struct Constraint {
    pub polynomial: Polynomial,
    /// The positions of the given constraints from which it follows.
    pub premises: Vec<usize>,
}

/// The positions of given constraints that contradict each other.
pub(super) type Conflict = Vec<usize>;

pub(super) fn premises_of<'a>(constraints: impl IntoIterator<Item = &'a Constraint>) -> Vec<usize> {
    let premises = constraints.into_iter().flat_map(|it| &it.premises);
    premises.copied().sorted_unstable().dedup().collect()
}

/// Adds the constraints from this position on, and solves all of them.
pub(super) fn solve(simplex: &mut Simplex<usize>, constraints: &[Constraint], from: usize) -> Result<(), Conflict> {
    (from..constraints.len())
        .try_for_each(|index| simplex.assert(&constraints[index].polynomial, index))
        .and_then(|()| simplex.check())
        .map_err(|indices| premises_of(indices.iter().map(|&index| &constraints[index])))
}

/// Constraints that follow from the given ones, and have fewer variables.
pub(super) fn eliminate(constraints: Vec<Constraint>, budget: &Budget) -> Result<Vec<Constraint>, Conflict> {
    let (mut equations, mut inequalities) = find_equations(constraints, budget)?;
    // Solving a linear equation raises no degree, so those come first.
    while let Some(next) = equations.iter().position_min_by_key(|it| it.polynomial.degree()) {
        let equation = equations.remove(next);
        let halves = [equation.polynomial.clone(), -&equation.polynomial].map(|half| Constraint {
            polynomial: half.tightened(),
            premises: equation.premises.clone(),
        });
        if let Some(solved) = term_to_solve_for(&equation.polynomial) {
            for other in equations.iter_mut().chain(&mut inequalities) {
                rewrite(other, &equation, solved, budget);
            }
            if solved.monomial.degree() == 1
                && equation
                    .polynomial
                    .constant
                    .is_multiple_of(&equation.polynomial.content())
            {
                continue;
            }
        }
        inequalities.extend(halves);
    }
    for inequality in &mut inequalities {
        inequality.polynomial = std::mem::take(&mut inequality.polynomial).tightened();
    }
    Ok(without_weaker(inequalities))
}

/// The equations, and the rest. `p >= 0` is an equation if the others leave no room for `p >= 1`.
fn find_equations(
    constraints: Vec<Constraint>,
    budget: &Budget,
) -> Result<(Vec<Constraint>, Vec<Constraint>), Conflict> {
    let mut simplex = Simplex::new(budget);
    solve(&mut simplex, &constraints, 0)?;
    let solution = simplex.solution();
    let (mut equations, mut inequalities) = (Vec::new(), Vec::new());
    for (index, constraint) in constraints.iter().enumerate() {
        let (mark, stricter) = (simplex.mark(), constraint.polynomial.plus(-1));
        let room = match solution.satisfies(&stricter) {
            Some(true) => Ok(()),
            _ => simplex.assert(&stricter, index).and_then(|()| simplex.check()),
        };
        simplex.backtrack(mark);
        match room {
            Ok(()) => inequalities.push(constraint.clone()),
            Err(indices) => equations.push(Constraint {
                polynomial: constraint.polynomial.clone(),
                premises: premises_of(indices.iter().map(|&it| &constraints[it]).chain([constraint])),
            }),
        }
    }
    Ok((equations, inequalities))
}

/// A variable that occurs in no product, with the least coefficient. Or else the greatest term.
fn term_to_solve_for(equation: &Polynomial) -> Option<&Term> {
    let is_alone = |term: &&Term| matches!(*term.monomial.factors(), [it] if equation.linear_coefficient(it).is_some());
    let alone = equation.terms().iter().filter(is_alone);
    let least = alone.min_by_key(|term| term.coefficient.magnitude());
    least.or(equation.terms().first())
}

/// Subtracts multiples of the equation until the solved monomial divides no term. It scales only by a positive number.
fn rewrite(constraint: &mut Constraint, equation: &Constraint, solved: &Term, budget: &Budget) {
    while !budget.is_spent() {
        budget.spend(2 + constraint.polynomial.terms().len());
        let (quotient, _) = constraint.polynomial.divided_by(&solved.monomial);
        if quotient.as_number().is_some_and(Zero::is_zero) {
            return;
        }
        let Some(multiple) = quotient
            .scaled(&solved.coefficient.signum())
            .times(&equation.polynomial)
        else {
            return;
        };
        budget.spend(8 * multiple.terms().len());
        constraint.polynomial = &constraint.polynomial.scaled(&solved.coefficient.abs()) - &multiple;
        constraint.premises = premises_of([&*constraint, equation]);
    }
}

/// Of `x >= 1` and `x >= 0` it keeps the first, and it drops `3 >= 0`.
pub(super) fn without_weaker(mut constraints: Vec<Constraint>) -> Vec<Constraint> {
    constraints.retain(|it| it.polynomial.as_number().is_none_or(Signed::is_negative));
    constraints.sort_by(|a, b| a.polynomial.cmp(&b.polynomial));
    constraints.dedup_by(|a, b| a.polynomial.terms() == b.polynomial.terms());
    constraints
}
