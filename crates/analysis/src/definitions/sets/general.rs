//! The analysis for a definition that is not of the gen/kill form: what a rule does to one fact can depend on others.
//! Its rules are evaluated on each state. Each result is compared with the last one at the same node, to catch a rule
//! that is not monotone.

use std::sync::{Mutex, PoisonError};

use base::collections::Set;
use rustc_hash::FxHashMap;
use semantics::ir::{Block, Call, Edge, EdgeKind, Labels, Point, Procedure, Program, Site, Var};

use super::evaluate::Elements;
use super::instance::AppliedRules;
use super::monotonicity::{Application, Counterexample};
use crate::analyses::support::{DefinitionFailure, Explainable, Fact, Rule, Scope, Shape};
use crate::dataflow::{Analysis, Direction, Join};

/// With more facts, only those that the rules have made are offered and explained.
const MOST_LISTED_TUPLES: usize = 20_000;

pub(super) struct GeneralAnalysis {
    pub instance: AppliedRules,
    check: Mutex<MonotonicityCheck>,
}

/// A rule that passed the examples may still not be monotone on this program. The solver would end all the same, but
/// with sets that solve no equation. So each application of a rule is compared with the last at the same place.
#[derive(Default)]
struct MonotonicityCheck {
    last: FxHashMap<(Point, EdgeKind), Application>,
    counterexample: Option<(Point, Counterexample)>,
}

impl GeneralAnalysis {
    pub fn new(instance: AppliedRules) -> Self {
        Self {
            instance,
            check: Mutex::default(),
        }
    }

    pub fn is_refuted(&self) -> bool {
        self.check
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .counterexample
            .is_some()
    }

    fn replace(&self, site: Site, edge: EdgeKind, state: &mut Elements, after: Elements) {
        let new = Application {
            before: std::mem::replace(state, after.clone()),
            after,
        };
        let mut check = self.check.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(old) = check.last.insert((site.point(), edge), new.clone())
            && check.counterexample.is_none()
        {
            check.counterexample =
                Counterexample::between(&old, &new).map(|counterexample| (site.point(), counterexample));
        }
    }

    fn listed_facts(&self, scope: &Scope) -> Elements {
        let (sort, procedure) = (self.instance.rules.sort, scope.procedure.id());
        let sizes = sort
            .parts()
            .iter()
            .map(|&part| self.instance.universe.all(part, procedure).len());
        if sort.is_tuple() && sizes.fold(1, usize::saturating_mul) > MOST_LISTED_TUPLES {
            return self.instance.workspace().tuples(sort).all.clone();
        }
        self.instance.all_facts(procedure)
    }

    fn join_kind(&self) -> Join {
        self.instance.rules.framework.join
    }
}

impl Analysis for GeneralAnalysis {
    type State = Elements;

    fn direction(&self) -> Direction {
        self.instance.rules.framework.direction
    }

    fn bottom(&self, procedure: &Procedure) -> Elements {
        self.instance.bottoms[&procedure.id()].clone()
    }

    fn join(&self, left: &Elements, right: &Elements) -> Elements {
        self.instance.join(left, right)
    }

    fn boundary(&self, _: &Program, procedure: &Procedure) -> Elements {
        self.at_stop(procedure)
    }

    fn at_stop(&self, procedure: &Procedure) -> Elements {
        self.instance.boundaries[&procedure.id()].clone()
    }

    fn transfer(&self, site: Site, state: &mut Elements) {
        let instance = &self.instance;
        let mut after = instance.run(&instance.sequence(site), state, |step, state| {
            instance.apply(step, state)
        });
        if self.direction() == Direction::Forward && !site.body().temporaries.is_empty() {
            instance.reset_temporaries(&site.spent_temporaries(), &mut after);
        }
        self.replace(site, EdgeKind::Always, state, after);
    }

    fn refines(&self, test: Site) -> bool {
        self.instance.has_edge_rules_for(test)
    }

    fn along(&self, test: Site, edge: Edge, state: &mut Elements) {
        if let Some(step) = self.instance.edge(test, edge.kind) {
            let after = self.instance.apply(&step, state);
            self.replace(test, edge.kind, state, after);
        }
    }

    fn enter(&self, site: Site, call: &Call, before: &Elements) -> Elements {
        self.instance.enter(site, call, before)
    }

    fn combine(&self, site: Site, call: &Call, before: &Elements, callee: &Elements) -> Elements {
        self.instance.combine(site, call, before, callee)
    }

    fn drop_temporaries(&self, temporaries: &Set<Var>, state: &mut Elements) {
        self.instance.reset_temporaries(temporaries, state);
    }
}

impl Explainable for GeneralAnalysis {
    fn facts(&self, state: &Elements, scope: &Scope) -> Vec<Fact> {
        self.instance.facts(self.instance.rules.sort, state, scope)
    }

    fn count(&self, state: &Elements, _: &Scope) -> usize {
        state.len()
    }

    fn shape(&self, scope: &Scope) -> Shape {
        Shape::Sets {
            facts: self.facts(&self.listed_facts(scope), scope),
            join: self.join_kind(),
            is_lifted: false,
        }
    }

    fn rule(&self, block: Block, scope: &Scope) -> Rule {
        self.instance.written_block(block, scope)
    }

    fn edge_rule(&self, test: Site, edge: Edge, scope: &Scope) -> Option<Rule> {
        self.instance.written_edge(test, edge, scope)
    }

    fn trouble(&self, labels: &Labels) -> Option<DefinitionFailure> {
        let counterexample = self
            .check
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .counterexample
            .clone();
        self.instance.trouble().or_else(|| {
            let ((point, counterexample), program) = (counterexample?, &self.instance.universe.program);
            let scope = Scope::new(program, labels, point.procedure);
            Some(DefinitionFailure::NotMonotone(
                counterexample
                    .in_facts(&self.instance, program.site(point).block()?, &scope)
                    .into(),
            ))
        })
    }

    fn atom(&self, fact: &Fact, scope: &Scope) -> Option<Elements> {
        let is_it = |&element: &_| self.instance.fact(self.instance.rules.sort, element, scope).as_ref() == Some(fact);
        let element = self.listed_facts(scope).iter().find(is_it)?;
        Some(self.join_kind().atom(&self.bottom(scope.procedure), element))
    }

    fn atoms(&self, procedure: &Procedure, state: &Elements) -> Vec<Elements> {
        self.join_kind().atoms(&self.bottom(procedure), state)
    }
}
