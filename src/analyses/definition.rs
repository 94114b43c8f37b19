//! What an analysis adds to the framework's traits, so that it can be built, solved and shown.

use std::sync::{Arc, OnceLock};

use super::why::Explain;
use super::{Expressions, Scope};
use crate::collections::Set;
use crate::dataflow::contexts::{self, Sensitivity};
use crate::dataflow::{Analysis, Results};
use crate::ir::{ExprId, ProcId, Program, Site, Var};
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

/// What a lattice looks like in one procedure.
pub(crate) enum Shape {
    /// All sets of these facts. A lifted lattice also has "unreachable" below them.
    Sets { facts: Vec<String>, is_must: bool, is_lifted: bool },
    /// A value for each variable, with "unreachable" below.
    Values { variables: Vec<String>, values: ValueLattice },
}

pub(crate) struct ValueLattice {
    /// The values and their order, in a few words.
    pub description: &'static str,
    /// How many steps a chain can have, and how many values there are if that is finite.
    pub height: usize,
    pub size: Option<usize>,
    /// The Hasse diagram, as pairs of a value and one just above it.
    pub covers: Vec<(String, String)>,
}

/// Gives the source text of an expression.
pub(crate) type Spell<'a> = &'a dyn Fn(ExprId) -> String;

pub(crate) trait Definition: Analysis + Sized + Send + Sync + 'static {
    const ABOUT: About;
    const EXPLAIN: Explain<Self>;

    fn new(subject: &Subject) -> Self;

    /// The facts of a state that the scope can see.
    fn facts(&self, state: &Self::State, scope: &Scope) -> Vec<String>;

    /// What follows the variable's name in the fact about it, for an analysis that gives each variable a value.
    fn value_of(&self, _state: &Self::State, _variable: Var) -> Option<String> {
        None
    }

    /// Whether nothing flows along a branch that its test cannot take.
    fn prunes_branches(&self) -> bool {
        false
    }

    fn shape(&self, scope: &Scope) -> Shape;

    /// How an equation writes the transfer function of a block that is no call, applied to `state`.
    fn rule(&self, site: Site, scope: &Scope, state: &str, spell: Spell) -> String;

    fn solve(&self, subject: &Subject) -> Solving<Self> {
        Solving { results: contexts::solve(self, &subject.program, subject.sensitivity()), summaries: None }
    }
}

pub(crate) struct Solving<A: Analysis> {
    pub results: Results<A::State>,
    pub summaries: Option<Box<dyn GenAndKill<A>>>,
}

/// A gen set and a kill set.
pub(super) type Pair<S> = (S, Option<S>);

/// What only gen/kill analyses can tell.
pub(crate) trait GenAndKill<A: Analysis>: Send + Sync {
    /// The gen and kill sets of a node. At a call they include the callee's.
    fn of_node(&self, analysis: &A, program: &Program, site: Site) -> [A::State; 2];

    /// What a procedure generates and kills. It has no kill set if no path leads through it.
    fn of_procedure(&self, procedure: ProcId) -> Option<Pair<A::State>>;

    fn apply(&self, callee: ProcId, first: &A::State) -> A::State;

    /// The summaries that change in each round.
    fn rounds(&self, analysis: &A, program: &Program) -> Vec<Vec<(ProcId, Pair<A::State>)>>;
}
