//! Finds a variant among the terms that a loop's test suggests. It takes the first that every round provably makes
//! smaller, and that is not negative when a round starts.
//!
//! ```text
//! while i < n        n - i              while x != y        x - y,  y - x,  x + y
//! ```

use itertools::Itertools;
use logic::{Formula, FormulaId, Operation, Relation, simplify};

use super::houdini::Search;
use super::selection::{Demand, Selection};

impl<'a> Search<'a> {
    /// If it needs more of the known facts, they are added to the selection.
    pub fn variant(&mut self, head: usize, selection: &mut Selection<'a>) -> Option<FormulaId> {
        let candidates = self.candidates(head);
        for premises in [selection.facts.clone(), self.known.clone()] {
            for &candidate in &candidates {
                let demands = self.steps_to_decrease(head, candidate);
                let linear = self.linear(&premises);
                let mut follows = |it: &Demand| {
                    self.implies(&linear, it.premise, it.conclusion)
                        || self.implies(&premises, it.premise, it.conclusion)
                };
                if !demands.is_empty() && demands.iter().all(&mut follows) {
                    selection.demands.extend(&demands);
                    self.add_what_is_needed(&mut selection.facts, demands);
                    return Some(candidate);
                }
            }
        }
        None
    }

    fn candidates(&mut self, head: usize) -> Vec<FormulaId> {
        let (vocabulary, formulas) = (&self.vocabularies[head], &mut self.symbols.formulas);
        let counters = vocabulary.counters(formulas);
        let mut distances = Vec::new();
        for &test in &vocabulary.tests {
            if let Formula::Comparison(left, relation, right) = formulas[test] {
                if !matches!(relation, Relation::Greater | Relation::GreaterEqual) {
                    distances.push(formulas.arithmetic(right, Operation::Subtract, left));
                }
                if !matches!(relation, Relation::Less | Relation::LessEqual) {
                    distances.push(formulas.arithmetic(left, Operation::Subtract, right));
                }
            }
        }
        let mut candidates = [&counters[..], &distances].concat();
        for terms in [counters, distances] {
            for [first, second] in terms.into_iter().array_combinations() {
                candidates.push(formulas.arithmetic(first, Operation::Add, second));
            }
        }
        candidates
            .into_iter()
            .map(|it| simplify(formulas, it))
            .unique()
            .collect()
    }

    fn steps_to_decrease(&mut self, head: usize, variant: FormulaId) -> Vec<Demand<'a>> {
        let (formulas, mut demands) = (&mut self.symbols.formulas, Vec::new());
        let (before, zero) = (
            formulas.substitute(variant, &self.clauses.heads[head].values),
            formulas.number(0),
        );
        for step in self.clauses.steps.iter().filter(|it| it.head == head && it.is_round) {
            let after = formulas.substitute(variant, &step.values);
            for conclusion in [
                formulas.compare(after, Relation::Less, before),
                formulas.compare(before, Relation::GreaterEqual, zero),
            ] {
                demands.push(Demand {
                    premise: &step.premise,
                    conclusion,
                });
            }
        }
        demands
    }
}
