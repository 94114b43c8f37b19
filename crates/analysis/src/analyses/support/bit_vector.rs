//! Makes a gen/kill analysis [`Explainable`]. The analysis only has to list its elements, and turn each into a fact.

use base::collections::Set;
use itertools::Itertools;
use semantics::ir::{Block, Edge, Labels, Procedure, Program, Site};

use super::{DefinitionFailure, Explainable, Fact, Rule, Scope, Shape, Solutions, Subject};
use crate::dataflow::contexts::{self, Sensitivity};
use crate::dataflow::summaries::{self, Functional, Round, Summaries, Summary};
use crate::dataflow::{Analysis, GenKill, through_block};

pub trait BitVector: GenKill + Sized + Send + Sync + 'static {
    /// Every element that a set can have in the scope's procedure.
    fn universe(&self, scope: &Scope) -> Set<Self::Element>;

    /// `None` if the scope cannot see it.
    fn fact(&self, element: Self::Element, scope: &Scope) -> Option<Fact>;

    // These are for an analysis that a user has defined.

    /// A set can have a million tuples, which would take seconds to make only to count them.
    const HAS_COSTLY_FACTS: bool = false;

    fn rule_along(&self, _test: Site, _edge: Edge, _scope: &Scope) -> Option<Rule> {
        None
    }

    fn find_trouble(&self) -> Option<DefinitionFailure> {
        None
    }
}

impl<A: BitVector> Explainable for A {
    fn facts(&self, set: &Self::State, scope: &Scope) -> Vec<Fact> {
        set.iter().filter_map(|element| self.fact(element, scope)).collect()
    }

    fn count(&self, set: &Self::State, scope: &Scope) -> usize {
        if A::HAS_COSTLY_FACTS {
            set.len()
        } else {
            self.facts(set, scope).len()
        }
    }

    fn shape(&self, scope: &Scope) -> Shape {
        Shape::Sets {
            facts: in_order(self, &self.universe(scope), scope),
            join: self.framework().join,
            is_lifted: false,
        }
    }

    fn rule(&self, block: Block, scope: &Scope) -> Rule {
        let Summary { generated, killed } = effect(self, block, scope, &Summaries::default());
        let killed = in_order(self, &killed.unwrap_or_default(), scope);
        Rule::KillAndGen {
            killed,
            generated: in_order(self, &generated, scope),
        }
    }

    fn edge_rule(&self, test: Site, edge: Edge, scope: &Scope) -> Option<Rule> {
        self.rule_along(test, edge, scope)
    }

    fn trouble(&self, _: &Labels) -> Option<DefinitionFailure> {
        self.find_trouble()
    }

    fn atom(&self, fact: &Fact, scope: &Scope) -> Option<Self::State> {
        let element = self
            .universe(scope)
            .iter()
            .find(|&element| self.fact(element, scope).as_ref() == Some(fact))?;
        Some(self.framework().join.atom(&self.bottom(scope.procedure), element))
    }

    fn atoms(&self, procedure: &Procedure, set: &Self::State) -> Vec<Self::State> {
        self.framework().join.atoms(&self.bottom(procedure), set)
    }

    fn solve(&self, subject: &Subject) -> Solutions<Self::State> {
        with_summaries(self, subject, summaries::solve_afresh(self, &subject.program))
    }

    fn block_summary(&self, block: Block, scope: &Scope, all: &Summaries<Self::State>) -> Option<Summary<Self::State>> {
        Some(effect(self, block, scope, all))
    }

    fn apply(&self, summary: &Summary<Self::State>, first: &Self::State) -> Self::State {
        summary.apply(first)
    }

    fn summary_rounds(&self, program: &Program) -> Option<Vec<Round<Self::State>>> {
        summaries::rounds(self, program)
    }
}

fn in_order<A: BitVector>(analysis: &A, set: &Set<A::Element>, scope: &Scope) -> Vec<Fact> {
    analysis.facts(set, scope).into_iter().sorted().collect()
}

/// A block generates what comes out when nothing goes in, and kills what any of its nodes kills.
fn effect<A: BitVector>(
    analysis: &A,
    block: Block,
    scope: &Scope,
    summaries: &Summaries<Set<A::Element>>,
) -> Summary<Set<A::Element>> {
    let after = |set: &Set<_>| {
        through_block(analysis, scope.procedure, block, set, |_, call, first| {
            summaries[&call.callee].apply(&first)
        })
    };
    let mut killed = Set::default();
    // `and` or `or` may skip a call inside an expression. What that kills is found below, by running the block on all
    // facts.
    for site in scope
        .procedure
        .sites_of(block)
        .filter(|site| site.ends_block() || site.action().call().is_none())
    {
        killed = killed.union(&analysis.kill(site));
    }
    if scope.procedure.calls_in(block).next().is_some() {
        let universe = analysis.universe(scope);
        killed = killed.union(&universe.difference(&after(&universe)));
    }
    let generated = after(&Set::default());
    Summary {
        generated,
        killed: Some(killed),
    }
}

/// The solution that the subject's settings ask for, given the functional one.
pub fn with_summaries<A: Analysis>(
    analysis: &A,
    subject: &Subject,
    functional: Functional<A::State>,
) -> Solutions<A::State> {
    let results = match subject.sensitivity() {
        Sensitivity::FirstStates => functional.results,
        call_strings => contexts::solve(analysis, &subject.program, call_strings),
    };
    Solutions {
        results,
        summaries: Some(functional.summaries),
    }
}
