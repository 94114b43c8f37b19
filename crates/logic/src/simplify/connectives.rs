//! Simplifies `and`, `or`, `=>`, `<=>` and conditionals. An operand is simplified under what the others let it assume:
//! in `a and b`, `b` may assume `a`, and in `a or b` it may assume `not a`.

use itertools::Itertools;

use super::Simplifier;
use crate::formula::{Formula, FormulaId, Relation, Sort};

const RELATIONS: [Relation; 6] = [
    Relation::Equal,
    Relation::NotEqual,
    Relation::Less,
    Relation::LessEqual,
    Relation::Greater,
    Relation::GreaterEqual,
];

impl Simplifier<'_> {
    /// A conjunction if `neutral` is true, and otherwise a disjunction.
    pub(super) fn junction(&mut self, formula: FormulaId, neutral: bool) -> FormulaId {
        let mut operands = self.operands(formula, neutral);
        let mut assumptions = operands.iter().map(|&it| self.with_truth(it, neutral)).collect_vec();
        // From the right, so that of two operands that say the same, the first stays.
        for position in (0..operands.len()).rev() {
            assumptions.remove(position);
            let new = self.simplify_assuming(&assumptions, operands[position]);
            if self.formulas[new] == Formula::Truth(!neutral) {
                return new;
            } else if self.formulas[new] == Formula::Truth(neutral) {
                operands.remove(position);
            } else {
                operands[position] = new;
                assumptions.insert(position, self.with_truth(new, neutral));
            }
        }
        let merged = operands
            .into_iter()
            .coalesce(|a, b| self.merge(a, b, neutral).ok_or((a, b)));
        let merged = merged.collect_vec();
        self.join(&merged, neutral)
    }

    /// The operands of a conjunction or a disjunction, however it is bracketed.
    pub(super) fn operands(&self, formula: FormulaId, neutral: bool) -> Vec<FormulaId> {
        let (mut found, mut waiting) = (Vec::new(), vec![formula]);
        while let Some(next) = waiting.pop() {
            match (&self.formulas[next], neutral) {
                (&Formula::And(left, right), true) | (&Formula::Or(left, right), false) => {
                    waiting.extend([right, left])
                }
                _ => found.push(next),
            }
        }
        found
    }

    /// The conjunction or disjunction, as a balanced tree.
    pub(super) fn join(&mut self, operands: &[FormulaId], neutral: bool) -> FormulaId {
        let pair = |left, right| {
            if neutral {
                self.formulas.and(left, right)
            } else {
                self.formulas.or(left, right)
            }
        };
        let joined = operands.iter().copied().tree_reduce(pair);
        joined.unwrap_or_else(|| self.formulas.truth(neutral))
    }

    fn with_truth(&mut self, formula: FormulaId, truth: bool) -> FormulaId {
        if truth { formula } else { self.formulas.not(formula) }
    }

    /// `i <= n and i != n` is `i < n`.
    fn merge(&mut self, first: FormulaId, second: FormulaId, neutral: bool) -> Option<FormulaId> {
        let (&Formula::Comparison(a, one, b), &Formula::Comparison(c, other, d)) =
            (&self.formulas[first], &self.formulas[second])
        else {
            return None;
        };
        let other = if (a, b) == (c, d) {
            other
        } else {
            ((a, b) == (d, c)).then(|| other.mirrored())?
        };
        let agrees = |merged: &Relation| {
            [-1, 0, 1].into_iter().all(|difference| {
                let [merged, one, other] = [*merged, one, other].map(|it| it.holds(&difference.into(), &0.into()));
                merged == if neutral { one && other } else { one || other }
            })
        };
        let merged = RELATIONS.into_iter().find(agrees)?;
        (self.formulas.sort(a) == Sort::Integer).then(|| self.formulas.compare(a, merged, b))
    }

    pub(super) fn implication(&mut self, premise: FormulaId, conclusion: FormulaId) -> FormulaId {
        let conclusion = self.simplify_assuming(&[premise], conclusion);
        let failure = self.formulas.not(conclusion);
        if self.formulas[conclusion] == Formula::Truth(true) {
            return conclusion;
        }
        let premise = self.simplify_assuming(&[failure], premise);
        let exception = self.formulas.not(premise);
        match (&self.formulas[premise], &self.formulas[conclusion]) {
            (Formula::Truth(false), _) | (_, Formula::Truth(false)) => exception,
            // Two conditions on one term read better as cases: `u < 0 or u > 1`.
            (Formula::Comparison(left, ..), Formula::Comparison(same, ..)) if left == same => {
                let merged = self.merge(exception, conclusion, false);
                merged.unwrap_or_else(|| self.formulas.or(exception, conclusion))
            }
            _ => self.formulas.implies(premise, conclusion),
        }
    }

    pub(super) fn equivalence(&mut self, left: FormulaId, right: FormulaId) -> FormulaId {
        let (left, right) = (self.simplify(left), self.simplify(right));
        match (&self.formulas[left], &self.formulas[right]) {
            (&Formula::Truth(truth), _) => self.with_truth(right, truth),
            (_, &Formula::Truth(truth)) => self.with_truth(left, truth),
            _ => {
                let equivalence = self.formulas.add(Formula::Equivalent(left, right));
                self.decided(equivalence)
            }
        }
    }

    pub(super) fn conditional(&mut self, condition: FormulaId, first: FormulaId, second: FormulaId) -> FormulaId {
        let condition = self.simplify(condition);
        if let Formula::Truth(truth) = self.formulas[condition] {
            return self.simplify(if truth { first } else { second });
        }
        let opposite = self.formulas.not(condition);
        let (first, second) = (
            self.simplify_assuming(&[condition], first),
            self.simplify_assuming(&[opposite], second),
        );
        match (&self.formulas[first], &self.formulas[second]) {
            _ if first == second => first,
            (Formula::Truth(true), _) => self.formulas.or(condition, second),
            (Formula::Truth(false), _) => self.formulas.and(opposite, second),
            (_, Formula::Truth(true)) => self.formulas.implies(condition, first),
            (_, Formula::Truth(false)) => self.formulas.and(condition, first),
            _ => self.formulas.add(Formula::Conditional(condition, first, second)),
        }
    }
}
