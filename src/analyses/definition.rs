//! What an analysis adds to the framework's traits, so that it can be built, solved and shown.

use std::sync::{Arc, OnceLock};

use super::{Expressions, Scope};
use crate::collections::Set;
use crate::dataflow::contexts::{self, Sensitivity};
use crate::dataflow::summaries::{self, Functional, Summaries};
use crate::dataflow::{Analysis, GenKill, Powerset, Results, Sets};
use crate::ir::{ProcId, Procedure, Program, Site, Var};
use crate::settings::{ContextSetting, Settings};

/// The program to analyze, and how.
pub(crate) struct Subject {
    pub program: Arc<Program>,
    pub settings: Settings,
    /// The variables that are live when the program ends.
    pub live_at_exit: Set<Var>,
    expressions: OnceLock<Arc<Expressions>>,
}

impl Subject {
    pub fn new(program: Arc<Program>, settings: Settings, live_at_exit: Set<Var>) -> Self {
        Self { program, settings, live_at_exit, expressions: OnceLock::new() }
    }

    pub fn expressions(&self) -> Arc<Expressions> {
        let with_conditions = self.settings.track_conditions.unwrap_or(false);
        self.expressions.get_or_init(|| Arc::new(Expressions::new(&self.program, with_conditions))).clone()
    }

    pub fn sensitivity(&self) -> Sensitivity {
        match self.settings.context.unwrap_or_default() {
            ContextSetting::Functional => Sensitivity::FirstStates,
            ContextSetting::CallStrings(depth) => Sensitivity::CallStrings(depth),
        }
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct About {
    /// As commands and settings spell it.
    pub name: &'static str,
    pub short: &'static str,
    pub title: &'static str,
    /// What a fact says, in a word or two, to head a row or a hint.
    pub heading: &'static str,
}

pub(crate) trait Definition: Analysis + Sized + Send + Sync + 'static {
    const ABOUT: About;

    fn new(subject: &Subject) -> Self;

    /// The facts of a state that the scope can see.
    fn facts(&self, state: &Self::State, scope: &Scope) -> Vec<String>;

    fn solve(&self, subject: &Subject) -> Solving<Self> {
        Solving { results: contexts::solve(self, &subject.program, subject.sensitivity()), summaries: None }
    }
}

pub(crate) struct Solving<A: Analysis> {
    pub results: Results<A::State>,
    pub summaries: Option<Box<dyn GenAndKill<A>>>,
}

/// What only gen/kill analyses can tell.
pub(crate) trait GenAndKill<A: Analysis>: Send + Sync {
    /// The gen and kill sets of a node. At a call they include the callee's.
    fn of_node(&self, analysis: &A, program: &Program, site: Site) -> [A::State; 2];

    /// What a procedure generates and kills. It has no kill set if no path leads through it.
    fn of_procedure(&self, procedure: ProcId) -> Option<(A::State, Option<A::State>)>;
}

/// The shorter way to define a gen/kill analysis.
pub(crate) trait BitVector: GenKill + Sized + Send + Sync + 'static {
    const ABOUT: About;

    fn new(subject: &Subject) -> Self;

    /// Every fact that can hold in the procedure.
    fn universe(&self, program: &Program, procedure: &Procedure) -> Sets<Self>;

    /// `None` if the scope cannot see the fact.
    fn show(&self, fact: <Self::Lattice as Powerset>::Fact, scope: &Scope) -> Option<String>;
}

impl<A: BitVector> Definition for A {
    const ABOUT: About = <A as BitVector>::ABOUT;

    fn new(subject: &Subject) -> Self {
        BitVector::new(subject)
    }

    fn facts(&self, state: &Self::State, scope: &Scope) -> Vec<String> {
        state.facts().iter().filter_map(|fact| self.show(fact, scope)).collect()
    }

    fn solve(&self, subject: &Subject) -> Solving<Self> {
        Solving::from_summaries(self, subject, summaries::solve_afresh(self, &subject.program))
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

    fn of_procedure(&self, procedure: ProcId) -> Option<(A::Lattice, Option<A::Lattice>)> {
        let summary = self.get(&procedure)?;
        Some((Powerset::new(summary.generated.clone()), summary.killed.clone().map(Powerset::new)))
    }
}
