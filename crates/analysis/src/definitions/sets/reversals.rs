//! Looks for two states whose order a rule reverses.

use std::sync::Arc;

use base::collections::{Set, draw};
use base::limits;
use base::text::TextRange;
use itertools::Itertools;
use semantics::ir::{Block, ProcId};

use super::evaluate::Elements;
use super::instance::Instance;
use super::steps::{self, Step};
use super::universe::Element;
use crate::analyses::support::{Reversal, Scope, Subject, Trouble};
use crate::definitions::{Definition, Meaning};

/// How many states are tried at each block.
const SMALL_STATES: usize = 200;
const RANDOM_STATES: usize = 300;

/// A state, and what a rule has made of it.
#[derive(Clone)]
pub(super) struct Application {
    pub before: Elements,
    pub after: Elements,
}

#[derive(Clone)]
pub(super) struct Reversed {
    smaller: Application,
    larger: Application,
}

impl Reversed {
    /// Whether the order is ⊆ or ⊇, a monotone rule never makes less of more.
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

    pub fn in_facts(&self, instance: &Instance, block: Block, scope: &Scope) -> Reversal {
        let facts = |set| instance.facts(instance.rules.sort, set, scope);
        Reversal {
            block,
            smaller: facts(&self.smaller.before),
            from_smaller: facts(&self.smaller.after),
            larger: facts(&self.larger.before),
            from_larger: facts(&self.larger.after),
        }
    }
}

/// Tries each rule on the blocks of a small program. Gives the trouble of each rule that has some, with its range.
pub fn find_reversals(definition: &Definition, subject: &Subject, scope: &Scope) -> Vec<(TextRange, Trouble)> {
    let Some(Meaning::Sets(rules)) = &definition.meaning else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for rule in &rules.rules {
        let is_own = |step: &Step| {
            rules
                .matching(step.pattern)
                .is_some_and(|first| first.range == rule.range)
        };
        let edges = |site| {
            [true, false]
                .into_iter()
                .filter_map(move |truth| Step::edge(site, truth))
        };
        let sites = scope.procedure.sites();
        let own = sites
            .flat_map(|site| steps::of_node(site).into_iter().chain(edges(site)))
            .filter(is_own)
            .collect_vec();
        if own.is_empty() {
            continue;
        }
        let instance = Instance::new(Arc::clone(rules), subject, limits::DEFINITION_WORK_IN_EXAMPLES);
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
            found.push((rule.range, Trouble::NotMonotone(reversal.into())));
        }
    }
    found
}

/// If any two states are reversed, then so are two that differ in one fact. Small states make the clearest examples.
fn search(instance: &Instance, steps: &[Step], mut facts: Vec<Element>, scope: &Scope) -> Option<Reversal> {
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
            let reversed = Reversed::between(&apply(smaller.clone()), &apply(smaller.union(&Set::of(added))));
            if instance.trouble().is_some() {
                return None;
            }
            if let Some(reversed) = reversed {
                return Some(reversed.in_facts(instance, step.block?, scope));
            }
        }
    }
    None
}
