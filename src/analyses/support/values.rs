//! The shorter way to define an analysis that gives each variable an abstract value.
//!
//! ```text
//! f([x := a])(σ) = σ[x ↦ evaluate(a, σ)]        along the true edge of [b]: σ if b can be true in σ, else ⊥
//! ```

use std::fmt::Debug;
use std::hash::Hash;

use super::{AbstractValue, Explainable, Fact, Knowledge, Lifted, Rule, Scope, Shape, Store, Subject, ValueLattice};
use crate::collections::Set;
use crate::dataflow::{Analysis, Direction};
use crate::ir::{Action, Block, Body, Call, Edge, EdgeKind, Expr, ExprId, Place, Procedure, Program, Site, Var};

/// The values of one variable. Wherever a function gives `None`, that is the top: any number at all.
pub(crate) trait Domain: Send + Sync + 'static {
    type Value: Clone + Debug + Eq + Hash + Send + Sync + 'static;

    fn join(&self, left: &Self::Value, right: &Self::Value) -> Option<Self::Value>;

    /// This must be monotone.
    fn evaluate(&self, body: &Body, expr: ExprId, known: &Knowledge<Self::Value>) -> Option<Self::Value>;

    /// Whether a test with this value can come out that way. This must be monotone too.
    fn can_be(&self, value: &Self::Value, truth: bool) -> bool;

    fn in_fact(&self, value: &Self::Value) -> AbstractValue;

    fn lattice(&self) -> ValueLattice;
}

/// The forward analysis over `(Var → Value)⊥`.
pub(crate) struct Values<D> {
    domain: D,
    pub prunes_branches: bool,
    /// No state gets past an `assert` or an `assume` that cannot hold.
    stops_at_checks: bool,
}

impl<D: Domain> Values<D> {
    pub fn new(domain: D, subject: &Subject) -> Self {
        Self {
            domain,
            prunes_branches: subject.settings.prune_branches.unwrap_or(true),
            stops_at_checks: false,
        }
    }

    /// Takes a point for unreachable if any test or check rules it out, whatever the tables do.
    pub fn heeding_guards(domain: D) -> Self {
        Self {
            domain,
            prunes_branches: true,
            stops_at_checks: true,
        }
    }

    /// Makes the state unreachable if the condition cannot come out that way.
    fn assume(&self, body: &Body, condition: ExprId, truth: bool, state: &mut Lifted<Knowledge<D::Value>>) {
        let value = state
            .as_ref()
            .and_then(|known| self.domain.evaluate(body, condition, known));
        if value.is_some_and(|value| !self.domain.can_be(&value, truth)) {
            *state = None;
        }
    }
}

impl<D: Domain> Analysis for Values<D> {
    type State = Lifted<Knowledge<D::Value>>;

    fn direction(&self) -> Direction {
        Direction::Forward
    }

    fn bottom(&self, _: &Procedure) -> Self::State {
        None
    }

    fn join(&self, left: &Self::State, right: &Self::State) -> Self::State {
        super::join_lifted(left, right, |left, right| {
            left.intersection(right, |a, b| self.domain.join(a, b))
        })
    }

    fn is_unreachable(&self, state: &Self::State) -> bool {
        state.is_none()
    }

    fn boundary(&self, _: &Program, _: &Procedure) -> Self::State {
        Some(Knowledge::default())
    }

    fn transfer(&self, site: Site, state: &mut Self::State) {
        let Some(known) = state else { return };
        match *site.action() {
            Action::Assign(Place::Variable(target), value) => {
                known.set(target, self.domain.evaluate(site.body(), value, known));
            }
            Action::Assert(condition) | Action::Assume(condition) if self.stops_at_checks => {
                self.assume(site.body(), condition, true, state);
            }
            _ => site.may_assign().for_each(|variable| known.set(variable, None)),
        }
    }

    fn refines(&self, test: Site) -> bool {
        self.prunes_branches && matches!(*test.action(), Action::Test(it) if test.body()[it] != Expr::Choice)
    }

    fn along(&self, test: Site, edge: Edge, state: &mut Self::State) {
        if let Action::Test(condition) = *test.action() {
            self.assume(test.body(), condition, edge.kind == EdgeKind::IfTrue, state);
        }
    }

    fn drop_temporaries(&self, temporaries: &Set<Var>, state: &mut Self::State) {
        if let Some(known) = state {
            temporaries.for_each(|temporary| known.set(temporary, None));
        }
    }

    fn enter(&self, site: Site, call: &Call, before: &Self::State) -> Self::State {
        let before = before.as_ref()?;
        let mut known = before.globals();
        for argument in &call.arguments {
            known.set(
                argument.parameter,
                self.domain.evaluate(site.body(), argument.value, before),
            );
        }
        Some(known)
    }

    fn combine(&self, site: Site, call: &Call, before: &Self::State, callee: &Self::State) -> Self::State {
        let (before, callee) = (before.as_ref()?, callee.as_ref()?);
        let mut known = before.locals().union(&callee.globals(), |value, _| value.clone());
        site.hidden_writes().for_each(|variable| known.set(variable, None));
        for result in &call.results {
            known.set(result.target, callee.get(result.parameter).cloned());
        }
        Some(known)
    }
}

impl<D: Domain> Explainable for Values<D> {
    fn facts(&self, state: &Self::State, scope: &Scope) -> Vec<Fact> {
        let fact = |(id, value)| {
            Some(Fact::Value {
                variable: scope.variable(id)?,
                value: self.domain.in_fact(value),
            })
        };
        state.iter().flat_map(Knowledge::iter).filter_map(fact).collect()
    }

    fn shape(&self, scope: &Scope) -> Shape {
        let variables = scope.variables(&scope.program.variables(scope.procedure.id()));
        Shape::Values {
            variables,
            values: self.domain.lattice(),
        }
    }

    fn rule(&self, block: Block, scope: &Scope) -> Rule {
        match *scope.program.site(block).action() {
            Action::Assign(Place::Variable(target), value) if !scope.procedure.body.is_temporary(target) => {
                Rule::Assign(Store::Direct {
                    variable: scope.qualified(target),
                    value,
                })
            }
            _ => Rule::Forget(scope.variables(&scope.procedure.maybe_assigned_in(block))),
        }
    }
}
