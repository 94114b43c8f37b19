//! The rules of a definition, applied to one program. This gives the boundary value and the bottom of each procedure,
//! and the transfer function of each node: for each of its steps (`steps.rs`), the first rule that matches applies.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use base::collections::Set;
use rustc_hash::FxHashMap;
use semantics::ir::{Action, EdgeKind, NodeId, ProcId, Site};

use super::evaluate::{Elements, Evaluator, Workspace};
use super::rules::Rules;
use super::steps::{self, RuleStep};
use super::universe::{Element, Universe};
use crate::analyses::support::{DefinitionFailure, Fact, Scope, Sort, Subject};
use crate::dataflow::{Direction, Join};
use crate::definitions::PatternKind;
use crate::definitions::items::RuleEffect;

pub(super) struct AppliedRules {
    pub rules: Arc<Rules>,
    pub universe: Universe,
    workspace: Mutex<Workspace>,
    /// The value of `boundary` in each procedure.
    pub boundaries: FxHashMap<ProcId, Elements>,
    /// The bottom of the lattice in each procedure.
    pub bottoms: FxHashMap<ProcId, Elements>,
}

impl AppliedRules {
    pub fn new(rules: Arc<Rules>, subject: &Subject, universe: Universe, work: usize) -> Self {
        let mut instance = Self {
            universe,
            rules: rules.clone(),
            workspace: Workspace::new(work).into(),
            boundaries: FxHashMap::default(),
            bottoms: FxHashMap::default(),
        };
        for procedure in &subject.program.procedures {
            let start = RuleStep::new(procedure.site(NodeId::ENTRY), PatternKind::Any);
            let boundary = instance.evaluate(&start, &Set::default(), |it| it.set(&rules.boundary));
            instance.boundaries.insert(procedure.id(), boundary);
            let bottom = match rules.framework.join {
                Join::Union => Set::default(),
                Join::Intersection => instance.all_facts(procedure.id()),
            };
            instance.bottoms.insert(procedure.id(), bottom);
        }
        instance
    }

    pub fn workspace(&self) -> MutexGuard<'_, Workspace> {
        self.workspace.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn evaluate<T>(&self, step: &RuleStep, state: &Elements, work: impl FnOnce(&mut Evaluator) -> T) -> T {
        let workspace = &mut self.workspace();
        work(&mut Evaluator {
            universe: &self.universe,
            workspace,
            step,
            state,
            slots: Vec::new(),
        })
    }

    /// Every fact that there is in a procedure.
    pub fn all_facts(&self, procedure: ProcId) -> Elements {
        let sort = self.rules.sort;
        let factor = |&part| (Sort::of(part), self.universe.all(part, procedure));
        let mut factors: Vec<_> = sort.parts().iter().map(factor).collect();
        if sort.is_tuple() {
            self.workspace().product(sort, &factors)
        } else {
            factors.remove(0).1
        }
    }

    pub fn join(&self, left: &Elements, right: &Elements) -> Elements {
        match self.rules.framework.join {
            Join::Union => left.union(right),
            Join::Intersection => left.intersection(right),
        }
    }

    /// The state after one step.
    pub fn apply(&self, step: &RuleStep, state: &Elements) -> Elements {
        let Some(rule) = self.rules.matching(step.pattern) else {
            return state.clone();
        };
        self.workspace().spend_on_new_set(self.rules.sort);
        self.evaluate(step, state, |it| match &rule.effect {
            _ if it.workspace.is_spent() => state.clone(),
            RuleEffect::Set(set) => it.set(set),
            RuleEffect::KillAndGen { killed, generated } => {
                state.difference(&it.select(killed, state)).union(&it.set(generated))
            }
        })
    }

    /// The state after steps that are given in program order. `apply` gives that after one.
    pub fn run(
        &self,
        sequence: &[steps::Alternatives],
        state: &Elements,
        apply: impl Fn(&RuleStep, &Elements) -> Elements,
    ) -> Elements {
        let mut state = state.clone();
        let mut pass = |alternatives: &steps::Alternatives| {
            let outcomes = alternatives.iter().map(|step| apply(step, &state));
            if let Some(joined) = outcomes.reduce(|all, outcome| self.join(&all, &outcome)) {
                state = joined;
            }
        };
        match self.rules.framework.direction {
            Direction::Forward => sequence.iter().for_each(&mut pass),
            Direction::Backward => sequence.iter().rev().for_each(&mut pass),
        }
        state
    }

    /// The steps of a node that is no call. A run gets past an assertion as it does along the true edge of a test.
    pub fn sequence<'a>(&self, site: Site<'a>) -> smallvec::SmallVec<[steps::Alternatives<'a>; 1]> {
        let mut sequence = smallvec::smallvec![steps::of_node(site)];
        if matches!(site.action(), Action::Assert(_) | Action::Assume(_)) {
            sequence.extend(self.edge(site, EdgeKind::IfTrue).map(|step| smallvec::smallvec![step]));
        }
        sequence
    }

    /// The step along an edge, if a rule is about it.
    pub fn edge<'a>(&self, test: Site<'a>, kind: EdgeKind) -> Option<RuleStep<'a>> {
        let truth = kind == EdgeKind::IfTrue;
        self.rules.matching(PatternKind::Edge(truth))?;
        RuleStep::edge(test, truth)
    }

    pub fn has_edge_rules_for(&self, test: Site) -> bool {
        let has_rule = |kind| self.edge(test, kind).is_some();
        matches!(test.action(), Action::Test(_)) && (has_rule(EdgeKind::IfTrue) || has_rule(EdgeKind::IfFalse))
    }

    /// `None` if the scope cannot see one of its parts.
    pub fn fact(&self, sort: Sort, element: Element, scope: &Scope) -> Option<Fact> {
        if let [only] = *sort.parts() {
            return self.universe.fact(only, element, scope);
        }
        let elements = self.workspace().parts(sort, element);
        let parts = sort
            .parts()
            .iter()
            .zip(elements)
            .map(|(&part, element)| self.universe.fact(part, element, scope));
        parts.collect::<Option<_>>().map(Fact::Tuple)
    }

    /// In order.
    pub fn facts(&self, sort: Sort, set: &Elements, scope: &Scope) -> Vec<Fact> {
        let mut facts: Vec<_> = set
            .iter()
            .filter_map(|element| self.fact(sort, element, scope))
            .collect();
        facts.sort_unstable();
        facts
    }

    pub fn trouble(&self) -> Option<DefinitionFailure> {
        if let Some((name, _)) = self.universe.others.iter().find(|(_, other)| other.has_failed) {
            return Some(DefinitionFailure::InOther(name.clone()));
        }
        self.workspace().is_spent().then_some(DefinitionFailure::Limit)
    }
}
