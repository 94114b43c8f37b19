//! Lemmas about quantifiers. One that is false gets a witness, and one that is true gets instances.
//!
//! ```text
//! forall j. 0 <= j < n => A[j + 1] > 0   and a relevant A[k]   give the instances for k - 1, then for 0 and n - 1
//! ```
//!
//! For the usual properties of arrays, the indices that are read and the boundaries of the guards are enough (Bradley,
//! Manna and Sipma, *What's Decidable About Arrays?*).

use itertools::Itertools;

use super::patterns::Patterns;
use super::{Expansion, Lemmas, Offer};
use crate::polynomial::Polynomial;
use crate::solver::graph::{Node, Subject};
use crate::solver::literal::Literal;
use crate::solver::terms::{Meaning, Operand};

/// How many generations each kind of instance comes after its quantifier. One for a pattern comes after one.
const BOUNDARY_DELAY: usize = 2;
const SYMBOL_DELAY: usize = 3;
const NUMBER_DELAY: usize = 4;
/// How many of the numbers between the boundaries get an instance.
const NUMBERS: u32 = 12;

impl Lemmas<'_> {
    pub(super) fn instances(&mut self) -> Vec<Offer> {
        let mut offers = Vec::new();
        for &universal in &self.relevant.universals {
            let generation = self.graph.nodes[universal.node()].generation;
            if !universal.is_positive() {
                let expansion = Expansion::Witness(universal);
                offers.push(Offer { expansion, generation });
                continue;
            }
            let known = self.history.patterns.remove(&universal);
            let patterns = known.unwrap_or_else(|| self.patterns(universal));
            for (term, generation) in self.terms_for(&patterns, generation) {
                let expansion = Expansion::Instance(universal, term);
                offers.push(Offer { expansion, generation });
            }
            self.history.patterns.insert(universal, patterns);
        }
        offers
    }

    /// Each with the generation of its instance.
    fn terms_for(&mut self, patterns: &Patterns, generation: usize) -> Vec<(Polynomial, usize)> {
        let mut terms = Vec::new();
        for pattern in &patterns.arguments {
            self.budget.spend(self.relevant.variables.len());
            let matching = self.applications().filter(|(_, it)| it.head == pattern.head);
            let arguments = matching.filter_map(|(variable, application)| {
                let argument = *application.integers().get(pattern.position)?;
                Some((argument - &pattern.offset, self.graph[variable].generation))
            });
            for (multiple, of_term) in arguments.collect_vec() {
                self.graph.generation = generation.max(of_term) + 1;
                let (term, _) = self
                    .graph
                    .division(&multiple, &Polynomial::number(pattern.coefficient.clone()));
                terms.push((term, self.graph.generation));
            }
        }
        terms.extend(
            patterns
                .boundaries
                .iter()
                .map(|it| (it.clone(), generation + BOUNDARY_DELAY)),
        );
        if patterns.arguments.is_empty() {
            for &variable in &self.relevant.variables {
                if let Meaning::Symbol(_) | Meaning::Witness(_) = self.graph[variable].meaning {
                    let generation = generation.max(self.graph[variable].generation) + SYMBOL_DELAY;
                    let term = Polynomial::of(variable);
                    terms.extend([
                        (term.plus(1), generation + 1),
                        (term.plus(-1), generation + 1),
                        (term, generation),
                    ]);
                }
            }
        }
        // A counterexample needs the body to hold in the whole range, also where nothing reads it.
        let values = patterns.boundaries.iter().map(|it| self.solution.numerator(it));
        let (least, greatest) = values.minmax().into_option().unwrap_or_default();
        let numbers = (0..NUMBERS)
            .map(|offset| &least + offset)
            .take_while(|it| *it <= greatest);
        terms.extend(numbers.map(|number| (Polynomial::number(number), generation + NUMBER_DELAY)));
        terms
    }

    pub(super) fn add_instance(&mut self, universal: Literal, term: Polynomial) {
        if let Node::Universal(formula, scope) = self.graph[universal].clone() {
            let instance = self.translator(scope).instance(formula, Operand::Integer(term));
            self.add_consequence(universal, instance);
        }
    }

    /// The witness is a new unknown, so it is no loss to assume that it is one (Skolem's method).
    pub(super) fn add_witness(&mut self, existential: Literal) {
        if let Node::Universal(formula, scope) = self.graph[existential].clone() {
            let witness = Meaning::Witness(existential.node());
            let instance = self.translator(scope).instance_at_unknown(formula, witness);
            self.add_consequence(existential, !instance);
        }
    }

    fn add_consequence(&mut self, premise: Literal, conclusion: Literal) {
        let lemma = self.graph.implies(&[premise], conclusion);
        self.graph.add_lemma(Subject::Literal(premise), lemma);
    }
}
