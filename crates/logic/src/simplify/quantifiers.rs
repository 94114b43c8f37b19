//! Removes a quantifier where that is easy.
//!
//! ```text
//! forall u. u > v or v = 2         is   v = 2    since the part with u is false
//! forall x. x > 0 => x + y > 0     is   y >= 0   since x = 1 is the hardest case
//! ```
//!
//! The first is miniscoping (Harrison, *Handbook of Practical Logic and Automated Reasoning*). The second tries the
//! test points of Loos and Weispfenning, *Applying Linear Quantifier Elimination*, and keeps one if it says as much as
//! all.

use itertools::Itertools;

use super::Simplifier;
use super::sums::Sums;
use crate::formula::{Formula, FormulaId, Quantifier, Sort, SymbolId};
use crate::substitution::Substitution;

/// How many comparisons of a body give test points.
const COMPARISONS: usize = 3;

impl Simplifier<'_> {
    pub(super) fn quantified(&mut self, quantifier: Quantifier, bound: SymbolId, body: FormulaId) -> FormulaId {
        // What the context says about a free symbol does not hold of a bound one that hides it.
        let inner = self
            .context
            .iter()
            .copied()
            .filter(|&it| !self.mentions(it, bound))
            .collect();
        let outer = std::mem::replace(&mut self.context, inner);
        let body = self.simplify(body);
        self.context = outer;
        let whole = self.formulas.add(Formula::Quantified(quantifier, bound, body));
        let narrowed = self.narrow(quantifier, bound, body);
        self.shorter(whole, narrowed)
    }

    fn mentions(&self, formula: FormulaId, symbol: SymbolId) -> bool {
        self.budget.spend(self.formulas.size(formula));
        self.formulas.free_symbols(formula).contains(&symbol)
    }

    /// Moves the quantifier past the operands in which its symbol does not occur.
    fn narrow(&mut self, quantifier: Quantifier, bound: SymbolId, body: FormulaId) -> FormulaId {
        if !self.mentions(body, bound) {
            return body;
        }
        let neutral = matches!(self.formulas[body], Formula::And(..));
        let (with, mut without): (Vec<_>, Vec<_>) = self
            .operands(body, neutral)
            .into_iter()
            .partition(|&it| self.mentions(it, bound));
        let inner = match self.formulas[body] {
            Formula::Implies(premise, conclusion) if !self.mentions(premise, bound) => {
                let conclusion = self.narrow(quantifier, bound, conclusion);
                return match self.formulas[conclusion] {
                    Formula::Truth(true) => conclusion,
                    Formula::Truth(false) => self.formulas.not(premise),
                    _ => self.formulas.implies(premise, conclusion),
                };
            }
            _ => self.join(&with, neutral),
        };
        let inner = self.eliminate(quantifier, bound, inner);
        if self.formulas[inner] == Formula::Truth(!neutral) {
            return inner;
        }
        without.push(inner);
        self.join(&without, neutral)
    }

    fn eliminate(&mut self, quantifier: Quantifier, bound: SymbolId, body: FormulaId) -> FormulaId {
        let whole = self.formulas.add(Formula::Quantified(quantifier, bound, body));
        let decided = self.decided(whole);
        if decided != whole || self.budget.is_spent() {
            return decided;
        }
        for point in self.test_points(bound, body) {
            let instance = self
                .formulas
                .substitute(body, &Substitution::from_iter([(bound, point)]));
            let says_as_much = match quantifier {
                Quantifier::ForAll => self.formulas.implies(instance, whole),
                Quantifier::Exists => self.formulas.implies(whole, instance),
            };
            if self.proves(says_as_much) {
                return self.simplify(instance);
            }
        }
        whole
    }

    /// The values at which the two sides of a comparison are equal, and their neighbours.
    fn test_points(&mut self, bound: SymbolId, body: FormulaId) -> Vec<FormulaId> {
        let (unknown, free, mut roots) = (
            self.formulas.symbol(bound),
            self.formulas.free_symbols(body),
            Vec::new(),
        );
        for part in self.formulas.parts(body) {
            if let Formula::Comparison(left, _, right) = self.formulas[part]
                && self.formulas.sort(left) == Sort::Integer
                && roots.len() < 3 * COMPARISONS
            {
                roots.extend(
                    Sums::new(self.formulas)
                        .around_root(left, right, unknown)
                        .into_iter()
                        .flatten(),
                );
            }
        }
        let is_outside = |it: &SymbolId| *it != bound && free.contains(it);
        roots.retain(|&root| self.formulas.free_symbols(root).iter().all(is_outside));
        roots.into_iter().unique().collect()
    }
}
