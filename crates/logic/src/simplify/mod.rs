//! Writes a formula as a student would.
//!
//! Each part is simplified in its *context*, which is what may be assumed where the part matters. A part that its
//! context proves or refutes is dropped:
//!
//! ```text
//! x > 5 and (x + 1 > 3 => y - 1 >= 0)   becomes   x > 5 and y > 0
//! ```
//!
//! Dillig, Dillig and Aiken, *Small Formulas for Large Programs: On-line Constraint Simplification in Scalable Static
//! Analysis*. A part is replaced only by a shorter one, so what is simple already stays as it is written.

mod connectives;
mod quantifiers;
mod sums;

use base::budget::Budget;
use base::limits;

use self::sums::Sums;
use crate::decide::is_valid;
use crate::formula::{Formula, FormulaId, Formulas, Operation, Relation, Sort};

/// The work on one question to the solver.
const QUESTION_WORK: usize = limits::SIMPLIFICATION_WORK / 25;

/// An equivalent formula or term that is no longer.
pub fn simplify(formulas: &mut Formulas, formula: FormulaId) -> FormulaId {
    if formulas.check_size(formula).is_err() {
        return formula;
    }
    let mut simplifier = Simplifier {
        formulas,
        context: Vec::new(),
        budget: Budget::new(limits::SIMPLIFICATION_WORK),
    };
    simplifier.simplify(formula)
}

/// The comparison with like terms collected and no minus sign, such as `i <= n` for `i - n <= 0`.
pub fn collect_terms(formulas: &mut Formulas, left: FormulaId, relation: Relation, right: FormulaId) -> FormulaId {
    let collected = Sums::new(formulas).comparison(left, relation, right);
    collected.unwrap_or_else(|| formulas.compare(left, relation, right))
}

struct Simplifier<'a> {
    formulas: &'a mut Formulas,
    context: Vec<FormulaId>,
    /// For the solver. Without it, terms are still tidied.
    budget: Budget,
}

impl Simplifier<'_> {
    fn simplify(&mut self, formula: FormulaId) -> FormulaId {
        let new = match self.formulas[formula].clone() {
            Formula::Number(_) | Formula::Truth(_) | Formula::Symbol(_) => formula,
            Formula::Not(operand) => {
                let operand = self.simplify(operand);
                self.formulas.not(operand)
            }
            Formula::And(..) => self.junction(formula, true),
            Formula::Or(..) => self.junction(formula, false),
            Formula::Implies(premise, conclusion) => self.implication(premise, conclusion),
            Formula::Equivalent(left, right) => self.equivalence(left, right),
            Formula::Conditional(condition, first, second) => self.conditional(condition, first, second),
            Formula::Quantified(quantifier, bound, body) => self.quantified(quantifier, bound, body),
            other => {
                let new = other.map(|operand| self.simplify(operand));
                self.operator(new)
            }
        };
        self.shorter(formula, new)
    }

    /// The first, unless the second is shorter.
    fn shorter(&self, first: FormulaId, second: FormulaId) -> FormulaId {
        std::cmp::min_by_key(first, second, |&it| self.formulas.size(it))
    }

    fn simplify_assuming(&mut self, assumptions: &[FormulaId], formula: FormulaId) -> FormulaId {
        let outer = self.context.len();
        if !self.budget.is_spent() {
            self.budget.spend(assumptions.len());
            self.context.extend(assumptions);
        }
        let simplified = self.simplify(formula);
        self.context.truncate(outer);
        simplified
    }

    /// Its operands are simple already.
    fn operator(&mut self, operator: Formula) -> FormulaId {
        let formula = self.formulas.add(operator.clone());
        let new = match operator {
            Formula::Select(array, index) => self.read(array, index),
            Formula::Absolute(operand) => {
                let (zero, negated) = (self.formulas.number(0), self.operator(Formula::Negation(operand)));
                self.lesser(zero, operand)
                    .map_or(formula, |it| if it == zero { operand } else { negated })
            }
            Formula::Arithmetic(left, Operation::Minimum, right) => self.lesser(left, right).unwrap_or(formula),
            Formula::Arithmetic(left, Operation::Maximum, right) => self
                .lesser(left, right)
                .map_or(formula, |it| if it == left { right } else { left }),
            Formula::Arithmetic(..) | Formula::Negation(_) => Sums::new(self.formulas).term(formula).unwrap_or(formula),
            Formula::Comparison(left, relation, right) if self.formulas.sort(left) == Sort::Integer => {
                Sums::new(self.formulas)
                    .comparison(left, relation, right)
                    .unwrap_or(formula)
            }
            _ => formula,
        };
        let new = self.shorter(formula, new);
        if self.formulas.sort(new) == Sort::Truth {
            self.decided(new)
        } else {
            new
        }
    }

    /// A read sees the latest write to its index.
    fn read(&mut self, array: FormulaId, index: FormulaId) -> FormulaId {
        let read = self.formulas.add(Formula::Select(array, index));
        let Formula::Store(before, changed, value) = self.formulas[array] else {
            return read;
        };
        let is_same = self.operator(Formula::Comparison(index, Relation::Equal, changed));
        match self.formulas[is_same] {
            Formula::Truth(true) => value,
            Formula::Truth(false) => self.read(before, index),
            _ => {
                let otherwise = self.read(before, index);
                let cases = self.formulas.add(Formula::Conditional(is_same, value, otherwise));
                self.shorter(read, cases)
            }
        }
    }

    fn lesser(&mut self, first: FormulaId, second: FormulaId) -> Option<FormulaId> {
        for (lesser, greater) in [(first, second), (second, first)] {
            let is_lesser = self.formulas.compare(lesser, Relation::LessEqual, greater);
            if self.proves(is_lesser) {
                return Some(lesser);
            }
        }
        None
    }

    /// `true` or `false` if the context decides the formula, and otherwise the formula.
    fn decided(&mut self, formula: FormulaId) -> FormulaId {
        if let Formula::Truth(_) = self.formulas[formula] {
            return formula;
        }
        let opposite = self.formulas.not(formula);
        if self.proves(formula) {
            self.formulas.truth(true)
        } else if self.proves(opposite) {
            self.formulas.truth(false)
        } else {
            formula
        }
    }

    fn proves(&mut self, formula: FormulaId) -> bool {
        if self.budget.is_spent() {
            return false;
        }
        let context = self.formulas.all(&self.context);
        let goal = self.formulas.implies(context, formula);
        self.budget.spend(self.formulas.size(goal));
        self.budget
            .lend(QUESTION_WORK, |budget| is_valid(self.formulas, goal, budget))
    }
}
