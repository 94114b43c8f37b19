//! Collects like terms, and writes the result with few operators.
//!
//! ```text
//! i + 1 - 1   is   i            2 * b + 1 - 3 < 0   is   b <= 0            i + 1 <= n   is   i < n
//! ```

use std::cmp::Reverse;

use base::collections::Id;
use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::formula::{Formula, FormulaId, Formulas, Operation, Relation};
use crate::polynomial::{Polynomial, Term, Variable};

/// A longer term is not worth the try.
const LONGEST_TERM: usize = 200;

/// Each method gives `None` for what is too large.
pub(super) struct Sums<'a> {
    formulas: &'a mut Formulas,
    /// The parts that are no polynomials, in the order in which they are written. Each is a variable.
    atoms: Vec<FormulaId>,
}

impl<'a> Sums<'a> {
    pub fn new(formulas: &'a mut Formulas) -> Self {
        let atoms = Vec::new();
        Self { formulas, atoms }
    }

    pub fn term(&mut self, term: FormulaId) -> Option<FormulaId> {
        let polynomial = self.read(term)?;
        Some(self.write(polynomial.terms(), &polynomial.constant))
    }

    pub fn comparison(&mut self, left: FormulaId, relation: Relation, right: FormulaId) -> Option<FormulaId> {
        let difference = &self.read(left)? - &self.read(right)?;
        if let Some(number) = difference.as_number() {
            return Some(self.formulas.truth(relation.holds(number, &BigInt::ZERO)));
        }
        let Some((mut difference, mut relation)) = reduce(&difference, relation) else {
            return Some(self.formulas.truth(relation == Relation::NotEqual));
        };
        // A number stands alone on the left only where it did so before, as in `0 <= i`.
        let starts_with_number = matches!(self.formulas[left], Formula::Number(_));
        if !starts_with_number && difference.terms().iter().all(|it| it.coefficient.is_negative()) {
            (difference, relation) = (-&difference, relation.mirrored());
        }
        let positive = |sum: &Polynomial| {
            sum.terms()
                .iter()
                .filter(|it| it.coefficient.is_positive())
                .cloned()
                .collect_vec()
        };
        let (left, right, constant) = (positive(&difference), positive(&-&difference), difference.constant);
        let (left, right) = if left.is_empty() || (constant.is_positive() && !right.is_empty()) {
            (self.write(&left, &constant), self.write(&right, &BigInt::ZERO))
        } else {
            (self.write(&left, &BigInt::ZERO), self.write(&right, &-constant))
        };
        Some(self.formulas.compare(left, relation, right))
    }

    /// The value of the unknown that makes the two sides equal, and its two neighbours.
    pub fn around_root(&mut self, left: FormulaId, right: FormulaId, unknown: FormulaId) -> Option<[FormulaId; 3]> {
        let (variable, difference) = (self.variable(unknown), &self.read(left)? - &self.read(right)?);
        let root = &Polynomial::of(variable) - &difference.exactly_divided(difference.linear_coefficient(variable)?)?;
        Some([0, 1, -1].map(|offset| self.write(root.terms(), &(&root.constant + offset))))
    }

    fn read(&mut self, term: FormulaId) -> Option<Polynomial> {
        if self.formulas.size(term) > LONGEST_TERM {
            return None;
        }
        let polynomial = match self.formulas[term] {
            Formula::Number(ref number) => Some(Polynomial::number(number.clone())),
            Formula::Negation(operand) => Some(-&self.read(operand)?),
            Formula::Arithmetic(left, operation, right) => operate(&self.read(left)?, operation, &self.read(right)?),
            _ => None,
        };
        Some(polynomial.unwrap_or_else(|| Polynomial::of(self.variable(term))))
    }

    fn variable(&mut self, atom: FormulaId) -> Variable {
        if !self.atoms.contains(&atom) {
            self.atoms.push(atom);
        }
        Variable::from_index(self.atoms.iter().take_while(|&&it| it != atom).count())
    }

    /// What is added comes before what is subtracted, and otherwise the order stays that of the text.
    fn write(&mut self, terms: &[Term], constant: &BigInt) -> FormulaId {
        let order = |it: &&Term| {
            let factors = it.monomial.factors();
            (
                it.coefficient.is_negative(),
                factors.last().copied(),
                Reverse(factors.len()),
            )
        };
        let constant_is_first = constant.is_positive() && terms.iter().all(|it| it.coefficient.is_negative());
        let mut sum = constant_is_first.then(|| self.formulas.number(constant.clone()));
        for term in terms.iter().sorted_by_key(order) {
            sum = Some(match sum {
                None => self.product(&term.coefficient, term.monomial.factors()),
                Some(sum) => self.add(sum, &term.coefficient, term.monomial.factors()),
            });
        }
        match sum {
            None => self.formulas.number(constant.clone()),
            Some(sum) if constant_is_first || constant.is_zero() => sum,
            Some(sum) => self.add(sum, constant, &[]),
        }
    }

    fn add(&mut self, sum: FormulaId, coefficient: &BigInt, factors: &[Variable]) -> FormulaId {
        let operation = if coefficient.is_negative() {
            Operation::Subtract
        } else {
            Operation::Add
        };
        let product = self.product(&coefficient.abs(), factors);
        self.formulas.arithmetic(sum, operation, product)
    }

    fn product(&mut self, coefficient: &BigInt, factors: &[Variable]) -> FormulaId {
        let mut parts = Vec::new();
        for (count, factor) in factors.iter().rev().dedup_with_count() {
            let atom = self.atoms[factor.index()];
            if count > 2 {
                let exponent = self.formulas.number(count);
                parts.push(self.formulas.arithmetic(atom, Operation::Power, exponent));
            } else {
                parts.extend(std::iter::repeat_n(atom, count));
            }
        }
        if parts.is_empty() || !coefficient.magnitude().is_one() {
            parts.insert(0, self.formulas.number(coefficient.clone()));
        } else if coefficient.is_negative() {
            parts[0] = self.formulas.add(Formula::Negation(parts[0]));
        }
        let multiply = |product, &part| self.formulas.arithmetic(product, Operation::Multiply, part);
        parts[1..].iter().fold(parts[0], multiply)
    }
}

/// `None` if the result is no polynomial.
fn operate(left: &Polynomial, operation: Operation, right: &Polynomial) -> Option<Polynomial> {
    let divisor = || right.as_number().filter(|it| !it.is_zero());
    match (operation, left.as_number()) {
        (Operation::Add, _) => Some(left + right),
        (Operation::Subtract, _) => Some(left - right),
        (Operation::Multiply, _) => left.times(right),
        (Operation::Divide, Some(dividend)) => Some(Polynomial::number(dividend / divisor()?)),
        (Operation::Divide, None) => left.exactly_divided(divisor()?),
        (Operation::Remainder, Some(dividend)) => Some(Polynomial::number(dividend % divisor()?)),
        (Operation::Remainder, None) => left.exactly_divided(divisor()?).map(|_| Polynomial::default()),
        (Operation::Power, _) => left.power(right.as_number()?),
        (Operation::Minimum | Operation::Maximum, _) => None,
    }
}

/// `difference relation 0` with the least numbers, and without a constant if `<` for `<=` can save it. `None` if the
/// relation is `=` or `!=`, and the difference cannot be zero.
fn reduce(difference: &Polynomial, relation: Relation) -> Option<(Polynomial, Relation)> {
    match relation {
        Relation::Equal | Relation::NotEqual => Some((difference.exactly_divided(&difference.content())?, relation)),
        Relation::Less | Relation::LessEqual => {
            let (opposite, relation) = reduce(&-difference, relation.mirrored())?;
            Some((-&opposite, relation.mirrored()))
        }
        Relation::Greater | Relation::GreaterEqual => {
            let was_strict = relation == Relation::Greater;
            let weak = difference.plus(-i32::from(was_strict)).tightened();
            let strict = weak.plus(1);
            if strict.constant.is_zero() || (was_strict && !weak.constant.is_zero()) {
                Some((strict, Relation::Greater))
            } else {
                Some((weak, Relation::GreaterEqual))
            }
        }
    }
}
