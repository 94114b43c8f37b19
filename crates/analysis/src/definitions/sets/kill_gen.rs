//! A definition whose rules only kill and generate. Each node's two sets are worked out once, and from then on it is
//! solved and explained like a built-in analysis of that kind.

use base::collections::{Id, Set};
use rustc_hash::FxHashMap;
use semantics::ir::{Call, Edge, EdgeKind, ProcId, Procedure, Program, Site, Var};

use super::evaluate::Elements;
use super::instance::AppliedRules;
use super::steps::{self, Alternatives, RuleStep};
use super::universe::Element;
use crate::analyses::support::{BitVector, DefinitionFailure, Fact, Rule, Scope};
use crate::dataflow::{Framework, GenKill, Join};
use crate::definitions::items::RuleEffect;

pub(super) struct KillGen {
    pub instance: AppliedRules,
    /// Every fact that a state can have. A kill set is listed only as far as it has these.
    possible: Elements,
    generated: ForEachNode,
    killed: ForEachNode,
}

type ForEachNode = FxHashMap<ProcId, Vec<Elements>>;

fn for_each_node(program: &Program, set: impl Fn(Site) -> Elements) -> ForEachNode {
    program
        .procedures
        .iter()
        .map(|procedure| (procedure.id(), procedure.sites().map(&set).collect()))
        .collect()
}

impl KillGen {
    pub fn new(instance: AppliedRules) -> Self {
        let program = instance.universe.program.clone();
        // What is generated is what comes out when nothing goes in.
        let generated = for_each_node(&program, |site| match site.action().call() {
            Some(_) => Set::default(),
            None => instance.run(&instance.sequence(site), &Set::default(), |step, state| {
                instance.apply(step, state)
            }),
        });
        let possible = possible_facts(&instance, &generated);
        let mut analysis = Self {
            instance,
            possible,
            generated,
            killed: ForEachNode::default(),
        };
        analysis.killed = for_each_node(&program, |site| analysis.killed_at(site));
        analysis
    }

    /// At a call, this is what its results kill.
    fn killed_at(&self, site: Site) -> Elements {
        let instance = &self.instance;
        let killed_by_all = |sequence: &[Alternatives]| {
            let sets = sequence
                .iter()
                .map(|alternatives| self.killed_by_alternatives(alternatives));
            sets.reduce(|all, more| all.union(&more)).unwrap_or_default()
        };
        match site.action().call() {
            Some(call) => killed_by_all(&steps::after_callee(site, call)),
            None => killed_by_all(&instance.sequence(site)),
        }
    }

    /// Under union a fact is lost if every step kills it, and under intersection if any does.
    fn killed_by_alternatives(&self, alternatives: &Alternatives) -> Elements {
        if let [only] = &alternatives[..] {
            return self.killed_by(only);
        }
        let lost = alternatives.iter().map(|step| {
            self.killed_by(step)
                .difference(&self.instance.apply(step, &Set::default()))
        });
        let killed = match self.framework().join {
            Join::Union => lost.reduce(|all, more| all.intersection(&more)),
            Join::Intersection => lost.reduce(|all, more| all.union(&more)),
        };
        killed.unwrap_or_default()
    }

    fn killed_by(&self, step: &RuleStep) -> Elements {
        let (instance, possible) = (&self.instance, &self.possible);
        match instance.rules.matching(step.pattern).map(|rule| &rule.effect) {
            None => Set::default(),
            Some(RuleEffect::Set(_)) => possible.difference(&instance.apply(step, possible)),
            Some(RuleEffect::KillAndGen { killed, .. }) => {
                instance.evaluate(step, possible, |it| it.select(killed, possible))
            }
        }
    }
}

fn possible_facts(instance: &AppliedRules, generated: &ForEachNode) -> Elements {
    let (program, nothing) = (&instance.universe.program, &Set::default());
    let mut possible = Set::default();
    let mut add = |more: &Elements| more.difference(&possible).for_each(|fact| possible.insert(fact));
    if !instance.rules.sort.is_tuple() || instance.rules.framework.join == Join::Intersection {
        let all = program
            .procedures
            .iter()
            .map(|procedure| instance.all_facts(procedure.id()));
        return all.fold(Set::default(), |all, more| all.union(&more));
    }
    instance
        .boundaries
        .values()
        .chain(generated.values().flatten())
        .for_each(&mut add);
    for site in program.sites() {
        if let Some(call) = site.action().call() {
            add(&instance.enter(site, call, nothing));
            add(&instance.combine(site, call, nothing, nothing));
        }
        for kind in [EdgeKind::IfTrue, EdgeKind::IfFalse] {
            if let Some(step) = instance.edge(site, kind) {
                add(&instance.apply(&step, nothing));
            }
        }
    }
    possible
}

impl GenKill for KillGen {
    type Element = Element;

    fn framework(&self) -> Framework {
        self.instance.rules.framework
    }

    fn least_set(&self, procedure: &Procedure) -> Elements {
        self.instance.bottoms[&procedure.id()].clone()
    }

    fn at_boundary(&self, _: &Program, procedure: &Procedure) -> Elements {
        self.instance.boundaries[&procedure.id()].clone()
    }

    fn set_at_stop(&self, procedure: &Procedure) -> Elements {
        self.instance.boundaries[&procedure.id()].clone()
    }

    fn kill(&self, site: Site) -> Elements {
        self.killed[&site.procedure.id()][site.id.index()].clone()
    }

    fn generate(&self, site: Site) -> impl Iterator<Item = Element> {
        self.generated[&site.procedure.id()][site.id.index()].iter()
    }

    fn changes_edges_of(&self, test: Site) -> bool {
        self.instance.has_edge_rules_for(test)
    }

    fn change_along(&self, test: Site, edge: Edge, set: &mut Elements) {
        if let Some(step) = self.instance.edge(test, edge.kind) {
            *set = self.instance.apply(&step, set);
        }
    }

    fn pass_in(&self, site: Site, call: &Call, before: &Elements) -> Elements {
        self.instance.enter(site, call, before)
    }

    fn pass_back(&self, site: Site, call: &Call, before: &Elements, callee: Elements) -> Elements {
        self.instance.combine(site, call, before, &callee)
    }

    fn global_part(&self, set: &Elements) -> Elements {
        self.instance.global_part(set)
    }

    /// A rule can kill anything, at any block.
    fn killable_by(&self, _: &Set<Var>) -> Elements {
        self.possible.clone()
    }

    fn without_temporaries(&self, temporaries: &Set<Var>, set: &mut Elements) {
        self.instance.reset_temporaries(temporaries, set);
    }
}

impl BitVector for KillGen {
    const HAS_COSTLY_FACTS: bool = true;

    fn universe(&self, _: &Scope) -> Elements {
        self.possible.clone()
    }

    fn fact(&self, element: Element, scope: &Scope) -> Option<Fact> {
        self.instance.fact(self.instance.rules.sort, element, scope)
    }

    fn rule_along(&self, test: Site, edge: Edge, scope: &Scope) -> Option<Rule> {
        self.instance.written_edge(test, edge, scope)
    }

    fn find_trouble(&self) -> Option<DefinitionFailure> {
        self.instance.trouble()
    }
}
