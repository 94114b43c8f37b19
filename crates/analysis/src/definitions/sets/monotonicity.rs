//! Tests whether the rules of a definition are monotone. It applies each rule to pairs of states that differ in one
//! fact, first small ones and then random ones, and looks for a pair whose results are in the wrong order.
//!
//! ```text
//! [_] => Var minus S      {} ⊆ {x},  but the results are {x} and {}
//! ```

use std::sync::Arc;

use base::collections::{Set, draw};
use base::limits;
use base::text::TextRange;
use itertools::Itertools;
use semantics::ir::{Block, ProcId};

use super::evaluate::Elements;
use super::instance::AppliedRules;
use super::others;
use super::steps::{self, RuleStep};
use super::universe::Element;
use crate::analyses::support::{DefinitionFailure, MonotonicityViolation, Scope, Subject};
use crate::definitions::{Checked, Definition};

/// How many states are tried at each block.
const SMALL_STATES: usize = 200;
const RANDOM_STATES: usize = 300;

/// A state, and what a rule has made of it.
#[derive(Clone)]
pub(super) struct Application {
    pub before: Elements,
    pub after: Elements,
}

/// Two applications that show that a rule is not monotone.
#[derive(Clone)]
pub(super) struct Counterexample {
    smaller: Application,
    larger: Application,
}

impl Counterexample {
    /// Monotone under ⊆ and monotone under ⊇ are the same, so the kind of join does not matter.
    pub fn between(one: &Application, other: &Application) -> Option<Self> {
        let is_within = |left: &Elements, right: &Elements| left.difference(right).is_empty();
        for (smaller, larger) in [(one, other), (other, one)] {
            if is_within(&smaller.before, &larger.before) && !is_within(&smaller.after, &larger.after) {
                return Some(Self {
                    smaller: smaller.clone(),
                    larger: larger.clone(),
                });
            }
        }
        None
    }

    pub fn in_facts(&self, instance: &AppliedRules, block: Block, scope: &Scope) -> MonotonicityViolation {
        let facts = |set| instance.facts(instance.rules.sort, set, scope);
        MonotonicityViolation {
            block,
            smaller: facts(&self.smaller.before),
            from_smaller: facts(&self.smaller.after),
            larger: facts(&self.larger.before),
            from_larger: facts(&self.larger.after),
        }
    }
}

/// Tries each rule on the blocks of a small program. Gives the range of each rule that fails, and how it does.
pub fn find_reversals(
    definition: &Definition,
    subject: &Subject,
    scope: &Scope,
) -> Vec<(TextRange, DefinitionFailure)> {
    let Some(Checked::Sets(rules)) = &definition.checked else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for rule in rules.rules.iter().filter(|_| rules.are_complete()) {
        let is_own = |step: &RuleStep| {
            rules
                .matching(step.pattern)
                .is_some_and(|first| first.range == rule.range)
        };
        let edges = |site| {
            [true, false]
                .into_iter()
                .filter_map(move |truth| RuleStep::edge(site, truth))
        };
        let sites = scope.procedure.sites();
        let own = sites
            .flat_map(|site| steps::of_node(site).into_iter().chain(edges(site)))
            .filter(is_own)
            .collect_vec();
        if own.is_empty() {
            continue;
        }
        let instance = others::apply(Arc::clone(rules), subject, limits::DEFINITION_WORK_IN_EXAMPLES);
        let facts = instance.all_facts(ProcId::TOP_LEVEL).iter().collect_vec();
        for step in &own {
            instance.apply(step, &facts.iter().copied().collect());
        }
        // Only a rule that is too costly for one pass over the program is reported for that.
        if let Some(limit) = instance.trouble() {
            found.push((rule.range, limit));
        } else if !rule.is_kill_and_gen()
            && let Some(reversal) = search(&instance, &own, facts, scope)
        {
            found.push((rule.range, DefinitionFailure::NotMonotone(reversal.into())));
        }
    }
    found
}

/// If any two states are a counterexample, so are two that differ in one fact. Small states make the clearest examples.
fn search(
    instance: &AppliedRules,
    steps: &[RuleStep],
    mut facts: Vec<Element>,
    scope: &Scope,
) -> Option<MonotonicityViolation> {
    let mut pairs: Vec<(Elements, Element)> = Vec::new();
    for subset in facts.iter().copied().powerset().skip(1) {
        pairs.extend(
            subset
                .iter()
                .map(|&added| (subset.iter().copied().filter(|&it| it != added).collect(), added)),
        );
        if pairs.len() > SMALL_STATES {
            break;
        }
    }
    let mut random = fastrand::Rng::with_seed(1);
    while pairs.len() > SMALL_STATES && pairs.len() < SMALL_STATES + RANDOM_STATES {
        draw::shuffle(&mut random, &mut facts);
        let mut state = Set::default();
        for &added in &facts {
            pairs.push((state.clone(), added));
            state.insert(added);
        }
    }
    for (smaller, added) in pairs {
        for step in steps {
            let apply = |before: Elements| Application {
                after: instance.apply(step, &before),
                before,
            };
            let counterexample =
                Counterexample::between(&apply(smaller.clone()), &apply(smaller.union(&Set::of(added))));
            if instance.trouble().is_some() {
                return None;
            }
            if let Some(counterexample) = counterexample {
                return Some(counterexample.in_facts(instance, step.block?, scope));
            }
        }
    }
    None
}
