//! The simplex method: solves linear constraints over the rationals, or names some that contradict each other.
//! Constraints can be added and taken back between checks.
//!
//! Each sum gets an unknown of its own, so that a constraint is only a bound. The *tableau* expresses the *basic*
//! unknowns by the others, which always lie within their bounds. A basic one that does not changes places with one that
//! has room:
//!
//! ```text
//! s = x + y   s >= 3, x <= 1   x = y = 0     becomes     y = s - x   s = 3, x = 0, y = 3
//! ```
//!
//! Dutertre and de Moura, *A Fast Linear-Arithmetic Solver for DPLL(T)*. Bounds are integers here, so only a basic
//! unknown can be a fraction.

use base::budget::Budget;
use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};
use rustc_hash::FxHashMap;

use super::row::{Entry, Row};
use super::solution::Solution;
use crate::polynomial::Polynomial;

const LOWER: usize = 0;
const UPPER: usize = 1;

/// A `Reason` is the caller's name for a constraint.
pub(crate) struct Simplex<'a, Reason> {
    budget: &'a Budget,
    unknowns: Vec<Unknown<Reason>>,
    by_meaning: FxHashMap<Polynomial, usize>,
    rows: Vec<Row>,
    /// The bounds that were replaced, the latest last.
    history: Vec<Replaced<Reason>>,
}

struct Unknown<Reason> {
    /// A monomial, or a sum of monomials.
    meaning: Polynomial,
    bounds: [Option<Bound<Reason>>; 2],
    /// Only a basic unknown has one.
    row: Option<usize>,
    /// While it is not basic.
    value: BigInt,
}

struct Bound<Reason> {
    value: BigInt,
    reason: Reason,
}

struct Replaced<Reason> {
    unknown: usize,
    side: usize,
    bound: Option<Bound<Reason>>,
}

impl<'a, Reason: Copy> Simplex<'a, Reason> {
    pub fn new(budget: &'a Budget) -> Self {
        Self {
            budget,
            unknowns: Vec::new(),
            by_meaning: FxHashMap::default(),
            rows: Vec::new(),
            history: Vec::new(),
        }
    }

    /// Adds `polynomial >= 0`. It may notice a contradiction that `check` would otherwise find.
    pub fn assert(&mut self, polynomial: &Polynomial, reason: Reason) -> Result<(), Vec<Reason>> {
        self.budget.spend(4 + 2 * polynomial.terms().len());
        let (side, sum, value) = match polynomial.terms().first() {
            None if polynomial.constant.is_negative() => return Err(vec![reason]),
            None => return Ok(()),
            Some(first) if first.coefficient.is_positive() => (LOWER, polynomial.clone(), -&polynomial.constant),
            Some(_) => (UPPER, -polynomial, polynomial.constant.clone()),
        };
        let index = self.unknown_for(sum.without_constant());
        let unknown = &mut self.unknowns[index];
        let is_inside = |other: &BigInt| {
            if side == LOWER {
                *other >= value
            } else {
                *other <= value
            }
        };
        if unknown.bounds[side].as_ref().is_some_and(|old| is_inside(&old.value)) {
            return Ok(());
        }
        if let Some(opposite) = &unknown.bounds[1 - side]
            && !is_inside(&opposite.value)
        {
            return Err(vec![reason, opposite.reason]);
        }
        if unknown.row.is_none() && !is_inside(&unknown.value) {
            let step = &value - std::mem::replace(&mut unknown.value, value.clone());
            self.budget.spend(self.rows.len() / 2);
            for row in &mut self.rows {
                if let Some(position) = row.position_of(index) {
                    row.numerator += &row.entries[position].coefficient * &step;
                }
            }
        }
        self.history.push(Replaced {
            unknown: index,
            side,
            bound: unknown.bounds[side].replace(Bound { value, reason }),
        });
        Ok(())
    }

    /// What `backtrack` needs to remove the constraints that are added from now on.
    pub fn mark(&self) -> usize {
        self.history.len()
    }

    pub fn backtrack(&mut self, mark: usize) {
        for replaced in self.history.drain(mark..).rev() {
            self.unknowns[replaced.unknown].bounds[replaced.side] = replaced.bound;
        }
    }

    /// Finds a solution, unless the budget ends first. Taking the least unknown each time rules out cycles (Bland's rule).
    pub fn check(&mut self) -> Result<(), Vec<Reason>> {
        while !self.budget.is_spent() {
            self.budget.spend(self.rows.len() / 2 + 1);
            let Some((index, side, bound)) = self.unknowns.iter().find_map(|it| self.broken_bound(it)) else {
                break;
            };
            let mut reasons = vec![bound.reason];
            let mut with_room = None;
            for (position, entry) in self.rows[index].entries.iter().enumerate() {
                let unknown = &self.unknowns[entry.unknown];
                let must_grow = entry.coefficient.is_positive() == (side == LOWER);
                match &unknown.bounds[if must_grow { UPPER } else { LOWER }] {
                    Some(limit) if limit.value == unknown.value => reasons.push(limit.reason),
                    _ => with_room = with_room.or(Some(position)),
                }
            }
            self.pivot(index, with_room.ok_or(reasons)?, bound.value.clone());
        }
        Ok(())
    }

    /// The unknown's row, the side on which it lies outside its bounds, and that bound.
    fn broken_bound<'u>(&self, unknown: &'u Unknown<Reason>) -> Option<(usize, usize, &'u Bound<Reason>)> {
        let index = unknown.row?;
        let row = &self.rows[index];
        match &unknown.bounds {
            [Some(lower), _] if row.numerator < &lower.value * &row.denominator => Some((index, LOWER, lower)),
            [_, Some(upper)] if row.numerator > &upper.value * &row.denominator => Some((index, UPPER, upper)),
            _ => None,
        }
    }

    /// Gives the basic unknown of the row this value, and makes the unknown of one of its entries basic instead.
    fn pivot(&mut self, index: usize, position: usize, value: BigInt) {
        let mut solved = self.rows[index].clone();
        let leaving = &mut self.unknowns[solved.basic];
        (leaving.row, leaving.value) = (None, value);
        solved.solve_for(position);
        self.unknowns[solved.basic].row = Some(index);
        for (other, row) in self.rows.iter_mut().enumerate() {
            if other == index {
                *row = solved.clone();
            } else if !row.substitute(&solved) {
                continue;
            }
            let words = 1 + row.denominator.bits() as usize / 32;
            self.budget.spend(2 * (row.entries.len() + 2) * words * words);
            row.update(|unknown| &self.unknowns[unknown].value);
        }
    }

    fn unknown_for(&mut self, meaning: Polynomial) -> usize {
        if let Some(&known) = self.by_meaning.get(&meaning) {
            return known;
        }
        let mut entries = Vec::new();
        if meaning.as_monomial().is_none() {
            for term in meaning.terms() {
                entries.push(Entry {
                    unknown: self.unknown_for(term.monomial.clone().into()),
                    coefficient: term.coefficient.clone(),
                });
            }
        }
        let index = self.unknowns.len();
        self.by_meaning.insert(meaning.clone(), index);
        self.unknowns.push(Unknown {
            meaning,
            bounds: [None, None],
            row: (!entries.is_empty()).then_some(self.rows.len()),
            value: BigInt::ZERO,
        });
        if !entries.is_empty() {
            self.add_row(index, entries);
        }
        index
    }

    fn add_row(&mut self, basic: usize, mut entries: Vec<Entry>) {
        entries.sort_unstable_by_key(|entry| entry.unknown);
        let mut row = Row {
            basic,
            denominator: BigInt::one(),
            entries: entries.clone(),
            numerator: BigInt::ZERO,
        };
        for index in entries.iter().filter_map(|entry| self.unknowns[entry.unknown].row) {
            row.substitute(&self.rows[index]);
            self.budget.spend(2 * row.entries.len());
        }
        row.update(|unknown| &self.unknowns[unknown].value);
        self.rows.push(row);
    }

    /// After `check` has succeeded.
    pub fn solution(&self) -> Solution {
        self.budget.spend(self.unknowns.len());
        let monomials = || {
            self.unknowns
                .iter()
                .filter_map(|it| Some((it.meaning.as_monomial()?, it)))
        };
        let mut denominator = BigInt::one();
        for row in monomials().filter_map(|(_, unknown)| Some(&self.rows[unknown.row?])) {
            if !row.numerator.is_multiple_of(&row.denominator) {
                denominator = denominator.lcm(&row.denominator);
            }
        }
        let numerator = |unknown: &Unknown<Reason>| match unknown.row {
            Some(index) => &self.rows[index].numerator * &denominator / &self.rows[index].denominator,
            None => &unknown.value * &denominator,
        };
        let numerators = monomials().map(|(monomial, unknown)| (monomial.clone(), numerator(unknown)));
        Solution {
            numerators: numerators.collect(),
            denominator,
        }
    }

    /// The sums and monomials that have two bounds, from the narrowest up.
    pub(super) fn bounded(&self) -> impl Iterator<Item = &Polynomial> {
        let with_width = self.unknowns.iter().filter_map(|unknown| match &unknown.bounds {
            [Some(lower), Some(upper)] => Some((&upper.value - &lower.value, &unknown.meaning)),
            _ => None,
        });
        with_width.sorted_by(|a, b| a.0.cmp(&b.0)).map(|(_, meaning)| meaning)
    }

    /// Those that are not basic and lie on a bound, the sums first. They define the vertex at which the solution is.
    pub(super) fn tight(&self) -> impl Iterator<Item = &Polynomial> {
        let is_tight =
            |it: &&Unknown<Reason>| it.row.is_none() && it.bounds.iter().flatten().any(|b| b.value == it.value);
        let meanings = self.unknowns.iter().filter(is_tight).map(|it| &it.meaning);
        meanings.sorted_by_key(|it| it.as_monomial().is_some())
    }

    pub(super) fn monomials(&self) -> impl Iterator<Item = &Polynomial> {
        let meanings = self.unknowns.iter().map(|it| &it.meaning);
        meanings.filter(|meaning| meaning.as_monomial().is_some())
    }
}
