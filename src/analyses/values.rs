//! The shorter way to define an analysis that gives each variable an abstract value.

use super::definition::{Shape, Spell, ValueLattice};
use super::why::{self, Explain};
use super::{About, Definition, Scope, Subject};
use crate::dataflow::{Evaluation, Knowledge, Values};
use crate::ir::{Action, Place, Site, Var};

pub(crate) trait Domain: Evaluation + Send + Sync + 'static {
    const ABOUT: About;

    /// The lattice of one variable's values.
    fn lattice() -> ValueLattice;

    /// What follows the variable's name in a fact, such as `=5`.
    fn show(value: &Self::Value) -> String;
}

impl<D: Domain> Definition for Values<D> {
    const ABOUT: About = D::ABOUT;
    const EXPLAIN: Explain<Self> = why::of_variable;

    fn new(subject: &Subject) -> Self {
        Values::new(subject.settings.prune_branches.unwrap_or(true))
    }

    fn facts(&self, state: &Self::State, scope: &Scope) -> Vec<String> {
        let known = state.iter().flat_map(Knowledge::iter);
        known.filter_map(|(variable, value)| Some(format!("{}{}", scope.name(variable)?, D::show(value)))).collect()
    }

    fn value_of(&self, state: &Self::State, variable: Var) -> Option<String> {
        state.as_ref()?.get(variable).map(D::show)
    }

    fn prunes_branches(&self) -> bool {
        self.prunes_branches
    }

    fn shape(&self, scope: &Scope) -> Shape {
        Shape::Values { variables: scope.names(&scope.program.variables(scope.procedure.id())), values: D::lattice() }
    }

    fn rule(&self, site: Site, scope: &Scope, state: &str, spell: Spell) -> String {
        match *site.action() {
            Action::Assign(Place::Variable(target), value) => {
                format!("{state}[{} ↦ {}]", scope.full_name(target), spell(value))
            }
            _ => scope
                .names(&site.may_assign())
                .iter()
                .fold(state.to_owned(), |state, name| format!("{state}[{name} ↦ ⊤]")),
        }
    }
}
