//! The shorter way to define a gen/kill analysis.

use super::definition::{GenAndKill, Pair};
use super::why::{self, Atomic, Explain, Words};
use super::{About, Definition, Scope, Shape, Solving, Spell, Subject, in_reading_order};
use crate::collections::Set;
use crate::dataflow::contexts::{self, Sensitivity};
use crate::dataflow::summaries::{self, Functional, Summaries, Summary};
use crate::dataflow::{Analysis, GenKill, Powerset, Sets};
use crate::ir::{ProcId, Procedure, Program, Site};
use crate::syntax::canonical;

pub(crate) trait BitVector: GenKill + Sized + Send + Sync + 'static {
    const ABOUT: About;
    const WORDS: Words;

    fn new(subject: &Subject) -> Self;

    /// Every fact that can hold in the procedure.
    fn universe(&self, program: &Program, procedure: &Procedure) -> Sets<Self>;

    /// `None` if the scope cannot see the fact.
    fn show(&self, fact: <Self::Lattice as Powerset>::Fact, scope: &Scope) -> Option<String>;
}

impl<A: BitVector> Definition for A {
    const ABOUT: About = <A as BitVector>::ABOUT;
    const EXPLAIN: Explain<Self> = why::of_fact;

    fn new(subject: &Subject) -> Self {
        BitVector::new(subject)
    }

    fn facts(&self, state: &Self::State, scope: &Scope) -> Vec<String> {
        state.facts().iter().filter_map(|fact| self.show(fact, scope)).collect()
    }

    fn shape(&self, scope: &Scope) -> Shape {
        let facts = self.facts(&Powerset::new(self.universe(scope.program, scope.procedure)), scope);
        Shape::Sets { facts: in_reading_order(facts), is_must: A::Lattice::IS_MUST, is_lifted: false }
    }

    fn rule(&self, site: Site, scope: &Scope, state: &str, _: Spell) -> String {
        let [generated, killed] =
            [self.generate(site).collect(), self.kill(site)].map(|set| self.facts(&Powerset::new(set), scope));
        kill_then_gen(state, &in_reading_order(killed), &in_reading_order(generated))
    }

    fn solve(&self, subject: &Subject) -> Solving<Self> {
        Solving::from_summaries(self, subject, summaries::solve_afresh(self, &subject.program))
    }
}

/// `(state ∖ kill) ∪ gen`, without the parts that are empty.
pub(crate) fn kill_then_gen(state: &str, killed: &[String], generated: &[String]) -> String {
    match (killed.join(", "), generated.join(", ")) {
        (killed, generated) if killed.is_empty() && generated.is_empty() => state.to_owned(),
        (killed, generated) if killed.is_empty() => format!("{state} ∪ {{{generated}}}"),
        (killed, generated) if generated.is_empty() => format!("{state} ∖ {{{killed}}}"),
        (killed, generated) => format!("({state} ∖ {{{killed}}}) ∪ {{{generated}}}"),
    }
}

impl<A: BitVector> Atomic for A {
    const WORDS: Words = <A as BitVector>::WORDS;
    const IS_MUST: bool = A::Lattice::IS_MUST;

    fn least(&self, procedure: &Procedure) -> A::Lattice {
        Analysis::bottom(self, procedure)
    }

    fn atom(&self, fact: &str, scope: &Scope) -> Option<A::Lattice> {
        let (universe, wanted) = (self.universe(scope.program, scope.procedure), canonical(fact.trim()));
        let is_exactly = |&known: &_| self.show(known, scope).is_some_and(|text| text == fact);
        let is_spelled = |&known: &_| self.show(known, scope).is_some_and(|text| canonical(&text) == wanted);
        let found = universe.iter().find(is_exactly).or_else(|| universe.iter().find(is_spelled))?;
        Some(Powerset::atom(self.least(scope.procedure).facts(), found))
    }

    fn atoms(&self, procedure: &Procedure, state: &A::Lattice) -> Vec<A::Lattice> {
        state.atoms(self.least(procedure).facts()).collect()
    }
}

impl<A: BitVector> Solving<A> {
    pub fn from_summaries(analysis: &A, subject: &Subject, functional: Functional<A::Lattice>) -> Self {
        let results = match subject.sensitivity() {
            Sensitivity::FirstStates => functional.results,
            call_strings => contexts::solve(analysis, &subject.program, call_strings),
        };
        Self { results, summaries: Some(Box::new(functional.summaries)) }
    }
}

impl<A: BitVector> GenAndKill<A> for Summaries<A::Lattice> {
    fn of_node(&self, analysis: &A, program: &Program, site: Site) -> [A::Lattice; 2] {
        let (mut generated, mut killed) = (analysis.generate(site).collect(), analysis.kill(site));
        if let Some(call) = site.action().call() {
            let through = |facts: &Sets<A>| {
                let callee = self[&call.callee].apply(&GenKill::enter(analysis, site, call, facts));
                GenKill::combine(analysis, site, call, facts, analysis.global_part(&callee))
            };
            let universe = analysis.universe(program, site.procedure);
            generated = through(&Set::default());
            killed = killed.union(&universe.difference(&through(&universe)));
        }
        [generated, killed].map(Powerset::new)
    }

    fn of_procedure(&self, procedure: ProcId) -> Option<Pair<A::Lattice>> {
        self.get(&procedure).map(pair)
    }

    fn apply(&self, callee: ProcId, first: &A::Lattice) -> A::Lattice {
        Powerset::new(self[&callee].apply(first.facts()))
    }

    fn rounds(&self, analysis: &A, program: &Program) -> Vec<Vec<(ProcId, Pair<A::Lattice>)>> {
        let pairs = |round: Vec<_>| round.iter().map(|(procedure, summary)| (*procedure, pair(summary))).collect();
        summaries::rounds(analysis, program).into_iter().map(pairs).collect()
    }
}

fn pair<L: Powerset>(summary: &Summary<L::Fact>) -> Pair<L> {
    (L::new(summary.generated.clone()), summary.killed.clone().map(L::new))
}
