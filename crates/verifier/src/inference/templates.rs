//! Describes the states of a loop by linear facts: equalities, and the bounds and the remainder of each of some terms.
//!
//! Tests can divide the states into *phases*, each of which is described on its own:
//!
//! ```text
//! t = 0, 1, … 30, 33, 36        with the test t < 30        t < 30 => t >= 0        t >= 30 => t % 3 = 0
//! ```
//!
//! Each new state can only weaken the description. So that this ends, a bound moves only a few times, and it jumps to
//! the program's constants as widening with thresholds does.

use std::collections::BTreeMap;

use base::budget::Budget;
use itertools::Itertools;
use logic::{FormulaId, Formulas, Model, Operation, Relation, Value, collect_terms, evaluate_within, simplify};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::equalities::{Equality, equalities, residues};
use super::vocabulary::Vocabulary;

/// A step of a counter is taken to be no larger than this.
const LARGEST_STEP: u32 = 16;

pub(super) struct Template {
    predicates: Vec<FormulaId>,
    /// The variables, and then the other terms that are evaluated in each state.
    terms: Vec<FormulaId>,
    variables: usize,
    quantities: Vec<Quantity>,
    constants: Vec<BigInt>,
    /// A bound this close to a constant is kept as it is.
    nearness: BigInt,
    /// By the outcomes of the predicates.
    phases: BTreeMap<Vec<bool>, Phase>,
}

/// A term, or the sum or the difference of two variables.
#[derive(Clone, Copy)]
struct Quantity {
    first: usize,
    second: Option<(Operation, usize)>,
    /// How often each of its bounds may move, apart from moves to its first value or up to 1.
    moves: u8,
}

#[derive(Default)]
struct Phase {
    /// Enough of its states to determine the equalities.
    points: Vec<Vec<u64>>,
    equalities: Vec<Equality>,
    /// One for each quantity.
    ranges: Vec<Range>,
}

struct Range {
    /// All values are equal to the first, modulo this.
    modulus: BigInt,
    first: BigInt,
    /// Those of the quantity, and of its negation.
    upper: [UpperBound; 2],
}

struct UpperBound {
    greatest_value: BigInt,
    /// `None` for infinity.
    limit: Option<BigInt>,
    moves: u8,
}

impl Template {
    pub fn new(vocabulary: &Vocabulary, predicates: Vec<FormulaId>, has_pairs: bool) -> Self {
        let (variables, unchanged) = (vocabulary.variables.len(), vocabulary.unchanged);
        let terms = [&vocabulary.variables[..], &vocabulary.terms].concat();
        let known_already = if predicates.is_empty() && vocabulary.has_frame {
            unchanged
        } else {
            0
        };
        let mut quantities = Vec::new();
        for (first, term) in terms.iter().enumerate().skip(known_already) {
            let is_compared = first >= variables || vocabulary.compared.contains(term);
            let moves = match (is_compared, first < unchanged) {
                (false, _) => 0,
                (true, true) => 3,
                (true, false) => 10,
            };
            quantities.push(Quantity {
                first,
                second: None,
                moves,
            });
        }
        for first in (known_already..variables).filter(|_| has_pairs) {
            for second in itertools::iproduct!([Operation::Subtract, Operation::Add], 0..first) {
                quantities.push(Quantity {
                    first,
                    second: Some(second),
                    moves: 3,
                });
            }
        }
        let step = vocabulary.constants.iter().rfind(|it| **it <= LARGEST_STEP.into());
        Self {
            predicates,
            terms,
            variables,
            quantities,
            constants: vocabulary.constants.clone(),
            nearness: step.cloned().unwrap_or_default() + 1,
            phases: BTreeMap::new(),
        }
    }

    /// Weakens the description, so that it covers these states too.
    pub fn add<'a>(&mut self, states: impl Iterator<Item = &'a Model>, formulas: &Formulas, budget: &Budget) {
        for state in states {
            let value = |&formula: &FormulaId| evaluate_within(formulas, formula, state, budget);
            let outcomes = self.predicates.iter().map(|it| value(it) == Some(Value::Truth(true)));
            let point = self.terms.iter().map(|it| match value(it) {
                Some(Value::Integer(number)) => number,
                _ => BigInt::ZERO,
            });
            let (point, phase) = (point.collect_vec(), self.phases.entry(outcomes.collect()).or_default());
            budget.spend(2 * self.quantities.len());
            phase.add(&point, self.variables, &self.quantities, budget);
        }
        for range in self.phases.values_mut().flat_map(|it| &mut it.ranges) {
            for (bound, first) in range.upper.iter_mut().zip([range.first.clone(), -&range.first]) {
                bound.cover_values(&first, &self.constants, &self.nearness);
            }
        }
    }

    pub fn facts(&self, formulas: &mut Formulas) -> Vec<FormulaId> {
        let (mut facts, mut any_phase) = (Vec::new(), formulas.truth(false));
        for (outcomes, phase) in &self.phases {
            let literal =
                |(&predicate, &holds): (&FormulaId, &bool)| if holds { predicate } else { formulas.not(predicate) };
            let literals = self.predicates.iter().zip(outcomes).map(literal).collect_vec();
            let condition = formulas.all(&literals);
            let condition = simplify(formulas, condition);
            any_phase = formulas.or(any_phase, condition);
            for fact in self.facts_of(phase, formulas) {
                facts.push(formulas.implies(condition, fact));
            }
        }
        if self.phases.len() < 1 << self.predicates.len() {
            facts.push(any_phase);
        }
        facts
    }

    fn facts_of(&self, phase: &Phase, formulas: &mut Formulas) -> Vec<FormulaId> {
        let mut facts = phase
            .equalities
            .iter()
            .map(|it| it.formula(&self.terms, formulas))
            .collect_vec();
        let range_of = |term: usize| {
            let position = self
                .quantities
                .iter()
                .position(|it| it.first == term && it.second.is_none());
            position.map(|it| &phase.ranges[it])
        };
        for (quantity, range) in self.quantities.iter().zip(&phase.ranges) {
            // The equalities tell of a variable, or a sum of two, that is constant.
            if range.modulus.is_zero() && quantity.first < self.variables {
                continue;
            }
            let mut term = self.terms[quantity.first];
            let mut parts = None;
            if let Some((operation, second)) = quantity.second {
                term = formulas.arithmetic(term, operation, self.terms[second]);
                parts = range_of(quantity.first)
                    .zip(range_of(second))
                    .map(|(first, second)| first.combined(operation, second));
            }
            for (side, relation) in [Relation::LessEqual, Relation::GreaterEqual].into_iter().enumerate() {
                let implied = parts.as_ref().and_then(|it| it.limits[side].as_ref());
                if let Some(limit) = range.upper[side]
                    .limit
                    .as_ref()
                    .filter(|&it| implied.is_none_or(|implied| it < implied))
                {
                    let limit = formulas.number(if side == 0 { limit.clone() } else { -limit });
                    facts.push(collect_terms(formulas, term, relation, limit));
                }
            }
            let is_implied = parts.is_some_and(|it| it.modulus == range.modulus) || phase.determines(quantity.first);
            if range.modulus > BigInt::one() && quantity.first < self.variables && !is_implied {
                facts.push(range.congruence(term, formulas));
            }
        }
        facts
    }
}

impl Phase {
    fn add(&mut self, point: &[BigInt], variables: usize, quantities: &[Quantity], budget: &Budget) {
        if self.points.is_empty() || !self.equalities.iter().all(|it| it.holds_at(point)) {
            self.points.push(residues(&point[..variables]));
            self.equalities = equalities(&self.points, &(0..variables).collect_vec(), 1, budget);
        } else if self.points.len() <= 2 * variables {
            // An equality whose numbers were too large is not listed, and this point may break it.
            self.points.push(residues(&point[..variables]));
        }
        for (index, quantity) in quantities.iter().enumerate() {
            if self.ranges.get(index).is_some_and(Range::says_nothing) {
                continue;
            }
            let value = match quantity.second {
                None => point[quantity.first].clone(),
                Some((Operation::Add, second)) => &point[quantity.first] + &point[second],
                Some((_, second)) => &point[quantity.first] - &point[second],
            };
            match self.ranges.get_mut(index) {
                Some(range) => range.add(value),
                None => self.ranges.push(Range::new(value, quantity.moves)),
            }
        }
    }

    /// Whether an equality gives the variable in terms of the others.
    fn determines(&self, variable: usize) -> bool {
        let mut leading = self.equalities.iter().filter_map(|it| it.0.last());
        leading.any(|it| it.monomial == [variable] && it.coefficient.abs().is_one())
    }
}

/// What the ranges of two variables imply for their sum or their difference.
struct Implied {
    limits: [Option<BigInt>; 2],
    modulus: BigInt,
}

impl Range {
    fn new(value: BigInt, moves: u8) -> Self {
        let bound = |value: BigInt| UpperBound {
            limit: Some(&value - 1),
            greatest_value: value,
            moves,
        };
        Self {
            modulus: BigInt::ZERO,
            upper: [bound(value.clone()), bound(-&value)],
            first: value,
        }
    }

    fn says_nothing(&self) -> bool {
        self.modulus.is_one() && self.upper.iter().all(|it| it.limit.is_none())
    }

    fn add(&mut self, value: BigInt) {
        if !self.modulus.is_one() {
            self.modulus = self.modulus.gcd(&(&value - &self.first));
        }
        let negation = -&value;
        for (bound, value) in self.upper.iter_mut().zip([value, negation]) {
            if value > bound.greatest_value {
                bound.greatest_value = value;
            }
        }
    }

    fn combined(&self, operation: Operation, other: &Self) -> Implied {
        let limit = |side: usize| {
            let other_side = if operation == Operation::Add { side } else { 1 - side };
            Some(self.upper[side].limit.as_ref()? + other.upper[other_side].limit.as_ref()?)
        };
        Implied {
            limits: [limit(0), limit(1)],
            modulus: self.modulus.gcd(&other.modulus),
        }
    }

    /// The remainder of a negative number is negative, so `x % 2 = 1` needs `x >= 0`.
    fn congruence(&self, mut term: FormulaId, formulas: &mut Formulas) -> FormulaId {
        let [mut rest, modulus, zero] =
            [self.first.mod_floor(&self.modulus), self.modulus.clone(), BigInt::ZERO].map(|it| formulas.number(it));
        if rest != zero && self.upper[1].limit.as_ref().is_none_or(Signed::is_positive) {
            (term, rest) = (formulas.arithmetic(term, Operation::Subtract, rest), zero);
        }
        let remainder = formulas.arithmetic(term, Operation::Remainder, modulus);
        formulas.compare(remainder, Relation::Equal, rest)
    }
}

impl UpperBound {
    fn cover_values(&mut self, first: &BigInt, constants: &[BigInt], nearness: &BigInt) {
        if self.limit.as_ref().is_none_or(|it| *it >= self.greatest_value) {
            return;
        }
        let is_usual =
            self.greatest_value.abs() <= BigInt::one() || (self.greatest_value == *first && constants.contains(first));
        if is_usual {
            self.limit = Some(self.greatest_value.clone());
            return;
        } else if self.moves == 0 && self.greatest_value.is_negative() {
            self.limit = Some(-BigInt::one());
            return;
        }
        let next = constants.iter().find(|&it| it + nearness >= self.greatest_value);
        self.limit = next.filter(|_| self.moves > 0).map(|next| {
            if next - nearness <= self.greatest_value {
                self.greatest_value.clone()
            } else {
                next - 1
            }
        });
        self.moves = self.moves.saturating_sub(1);
    }
}
