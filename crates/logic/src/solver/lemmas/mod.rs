//! Adds true formulas that a solution of the search may break. This file has the order in which they are tried.
//!
//! An instance of a quantifier or the body of a function has new terms, which ask for more of the same. Each term has a
//! *generation*, which counts these steps, and the earliest generation is served first (Ge, Barrett and Tinelli,
//! *Solving Quantified Verification Conditions Using Satisfiability Modulo Theories*).

mod functions;
mod instances;
mod patterns;
mod powers;
mod products;

use base::budget::Budget;
use base::limits;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use self::patterns::Patterns;
use super::graph::Graph;
use super::literal::Literal;
use super::relevance::Relevant;
use super::terms::{Application, Meaning, Scope};
use super::translate::Translator;
use crate::arithmetic::Solution;
use crate::decision::GaveUp;
use crate::formula::Formulas;
use crate::polynomial::{Polynomial, Variable};

/// One round of lemmas, for one solution.
pub(super) struct Lemmas<'a> {
    pub formulas: &'a Formulas,
    pub graph: &'a mut Graph,
    pub history: &'a mut History,
    pub solution: &'a Solution,
    pub relevant: &'a Relevant,
    pub budget: &'a Budget,
}

/// What the earlier rounds have done.
#[derive(Default)]
pub(super) struct History {
    expanded: FxHashSet<Expansion>,
    patterns: FxHashMap<Literal, Patterns>,
}

/// A lemma that brings new terms.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Expansion {
    Witness(Literal),
    Instance(Literal, Polynomial),
    /// Of a function or a power.
    Unfolding(Variable),
    PowerLaws(Variable, Variable),
}

struct Offer {
    expansion: Expansion,
    generation: usize,
}

impl Lemmas<'_> {
    /// Those without which a model is hardly worth trying. False if there are none.
    pub fn add_cheap(&mut self) -> bool {
        self.adds(Self::congruences) || self.adds(|it| _ = it.expand_up_to(1))
    }

    /// The error says why there are none.
    pub fn add_costly(&mut self) -> Result<(), GaveUp> {
        if self.adds(Self::refute_products) || self.adds(Self::split_on_remainders) {
            return Ok(());
        }
        let has_tangents = self.adds(Self::tangents);
        let expanded = self.expand_up_to(limits::INSTANCE_DEPTH);
        if has_tangents { Ok(()) } else { expanded }
    }

    fn adds(&mut self, step: impl FnOnce(&mut Self)) -> bool {
        let before = self.graph.lemmas.len();
        step(self);
        self.graph.lemmas.len() > before
    }

    /// Expands the earliest generation that gives a lemma.
    fn expand_up_to(&mut self, last: usize) -> Result<(), GaveUp> {
        let mut offers = self.instances();
        offers.extend(self.unfoldings());
        offers.extend(self.pairs_of_powers());
        self.budget.spend(8 * offers.len());
        offers.retain(|offer| !self.history.expanded.contains(&offer.expansion));
        offers.sort_by_key(|offer| offer.generation);
        for (generation, group) in &offers.into_iter().chunk_by(|offer| offer.generation) {
            if generation > last {
                return Err(GaveUp::Instances);
            }
            self.graph.generation = generation;
            if self.adds(|it| group.for_each(|offer| it.expand(offer.expansion))) {
                return Ok(());
            }
        }
        Err(GaveUp::Incomplete)
    }

    fn expand(&mut self, expansion: Expansion) {
        if self.budget.is_spent() || !self.history.expanded.insert(expansion.clone()) {
            return;
        }
        match expansion {
            Expansion::Witness(existential) => self.add_witness(existential),
            Expansion::Instance(universal, term) => self.add_instance(universal, term),
            Expansion::Unfolding(variable) => self.unfold(variable),
            Expansion::PowerLaws(first, second) => self.relate_powers(first, second),
        }
    }

    fn translator(&mut self, scope: Scope) -> Translator<'_> {
        Translator {
            formulas: self.formulas,
            graph: self.graph,
            budget: self.budget,
            scope,
        }
    }

    fn applications(&self) -> impl Iterator<Item = (Variable, &Application)> {
        self.relevant
            .variables
            .iter()
            .filter_map(|&variable| match &self.graph[variable].meaning {
                Meaning::Application(application) => Some((variable, application)),
                _ => None,
            })
    }
}
