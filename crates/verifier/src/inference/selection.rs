//! Of the many facts that are inductive, picks the few that a person would write.
//!
//! It works backward, as a proof is read: the facts that the claims need, then those that a round needs to keep them,
//! and so on. Where there is a choice, the shorter formula stays.

use base::limits;
use itertools::Itertools;
use logic::{Formula, FormulaId, Formulas, Relation};

use super::clauses::{Fact, Premise};
use super::houdini::Search;
use super::vocabulary::is_linear;
use crate::subsets::small_subset;

/// Something that has to hold at the end of a path.
#[derive(Clone, Copy)]
pub(super) struct Demand<'a> {
    pub premise: &'a Premise,
    pub conclusion: FormulaId,
}

/// Facts that are inductive, and what follows from them.
pub(super) struct Selection<'a> {
    pub facts: Vec<Fact>,
    pub demands: Vec<Demand<'a>>,
}

impl<'a> Search<'a> {
    /// The author's own conjuncts, and those that the proved claims need.
    pub fn needed_facts(&mut self) -> Selection<'a> {
        let mut facts = self
            .known
            .iter()
            .copied()
            .filter(|&it| self.is_written(it))
            .collect_vec();
        let mut demands = Vec::new();
        for goal in self.clauses.goals.iter().filter(|it| self.proved.contains(&it.claim)) {
            let (premise, parts) = (&goal.premise, self.symbols.formulas.conjuncts(goal.conclusion));
            demands.extend(parts.into_iter().map(|conclusion| Demand { premise, conclusion }));
        }
        let all = [self.steps_to_keep(&facts), demands.clone()].concat();
        self.add_what_is_needed(&mut facts, all);
        Selection { facts, demands }
    }

    /// A fact that was chosen early may have become needless through later ones.
    pub fn without_needless(&mut self, Selection { mut facts, demands }: Selection<'a>) -> Vec<Fact> {
        for fact in self.plainest_first(&facts).into_iter().rev() {
            let others = facts.iter().copied().filter(|&it| it != fact).collect_vec();
            let all = [demands.clone(), self.steps_to_keep(&others)].concat();
            if !self.is_written(fact) && all.iter().all(|it| self.implies(&others, it.premise, it.conclusion)) {
                facts = others;
            }
        }
        self.in_reading_order(&mut facts);
        facts
    }

    /// The demands follow from the known facts. Afterwards they follow from `facts`, which are still inductive.
    pub fn add_what_is_needed(&mut self, facts: &mut Vec<Fact>, mut demands: Vec<Demand<'a>>) {
        while let Some(Demand { premise, conclusion }) = demands.pop() {
            let unused = self
                .known
                .iter()
                .copied()
                .filter(|it| !facts.contains(it))
                .collect_vec();
            let mut unused = self.plainest_first(&unused);
            let (mut given, mut linear) = (facts.clone(), self.linear(&self.known));
            linear.retain(|it| !self.vocabularies[it.head].exits.contains(&it.formula));
            if is_linear(&self.symbols.formulas, conclusion) && self.implies(&linear, premise, conclusion) {
                (given, unused) = (self.linear(&given), self.linear(&unused));
            }
            let suffices = |more: &[Fact]| self.implies(&[&given, more].concat(), premise, conclusion);
            let more = small_subset(&unused, limits::INVARIANT_TRIALS, suffices);
            demands.extend(self.steps_to_keep(&more));
            facts.extend(more);
        }
    }

    fn steps_to_keep(&mut self, facts: &[Fact]) -> Vec<Demand<'a>> {
        let mut demands = Vec::new();
        for fact in facts {
            for step in self.clauses.steps.iter().filter(|it| it.head == fact.head) {
                let conclusion = self.symbols.formulas.substitute(fact.formula, &step.values);
                demands.push(Demand {
                    premise: &step.premise,
                    conclusion,
                });
            }
        }
        demands
    }

    /// Adds all that is known of these loops, but each thing once.
    pub fn describe(&mut self, heads: &[usize], facts: &mut Vec<Fact>) {
        let clauses = self.clauses;
        for &head in heads {
            let Some(start) = &clauses.heads[head].start else {
                continue;
            };
            let is_plain =
                |it: &Fact| facts.contains(it) || matches!(self.symbols.formulas[it.formula], Formula::Comparison(..));
            let mut own = self
                .known
                .iter()
                .copied()
                .filter(|it| it.head == head && is_plain(it))
                .collect_vec();
            facts.retain(|it| it.head != head);
            for fact in self.plainest_first(&own).into_iter().rev() {
                let others = own.iter().copied().filter(|&it| it != fact).collect_vec();
                let conclusion = self
                    .symbols
                    .formulas
                    .substitute(fact.formula, &clauses.heads[head].values);
                if self.implies(&[facts, &others[..]].concat(), start, conclusion) {
                    own = others;
                }
            }
            facts.extend(own);
        }
        let demands = self.steps_to_keep(&facts.clone());
        self.add_what_is_needed(facts, demands);
        self.in_reading_order(facts);
    }

    fn is_written(&self, fact: Fact) -> bool {
        self.clauses.heads[fact.head].written.contains(&fact.formula)
    }

    fn plainest_first(&self, facts: &[Fact]) -> Vec<Fact> {
        let in_order = facts
            .iter()
            .sorted_by_cached_key(|it| clumsiness(&self.symbols.formulas, it.formula));
        in_order.copied().collect()
    }

    /// Equalities come first, and implications last.
    fn in_reading_order(&self, facts: &mut [Fact]) {
        facts.sort_by_key(|it| match self.symbols.formulas[it.formula] {
            Formula::Comparison(_, Relation::Equal, _) => 0,
            Formula::Comparison(..) => 1,
            _ => 2,
        });
    }
}

/// Long formulas and large numbers count against a fact, and so does a case distinction.
fn clumsiness(formulas: &Formulas, formula: FormulaId) -> usize {
    let penalty = |part| match &formulas[part] {
        Formula::Number(number) => number.bits().min(4) as usize / 2,
        Formula::Comparison(_, Relation::Equal, _) => 0,
        Formula::Comparison(_, Relation::NotEqual, _) => 10,
        Formula::Comparison(..) if is_linear(formulas, part) => 3,
        Formula::Comparison(..) => 30,
        _ => 0,
    };
    let cases = if matches!(formulas[formula], Formula::Implies(..) | Formula::Or(..)) {
        100
    } else {
        0
    };
    cases + formulas.size(formula) + formulas.parts(formula).into_iter().map(penalty).sum::<usize>()
}
