//! Analyses that give each variable an abstract value. They differ only in their values and how they evaluate.

use std::marker::PhantomData;

use super::{Analysis, BelowTop, Direction, Knowledge, Lifted};
use crate::ir::{Action, Body, Call, Edge, ExprId, Next, Place, Procedure, Program, Site};

pub(crate) trait Evaluation {
    type Value: BelowTop;

    /// `None` is the top: the expression can have any value. This must be monotone.
    fn evaluate(body: &Body, expr: ExprId, known: &Knowledge<Self::Value>) -> Option<Self::Value>;

    /// Whether a test with this value can come out that way. This must be monotone too.
    fn can_be(value: &Self::Value, truth: bool) -> bool;
}

/// The forward analysis over `(Var → Value)⊥`, in which `f([x := a])(σ) = σ[x ↦ evaluate(a, σ)]`.
pub(crate) struct Values<E> {
    pub prunes_branches: bool,
    /// No state gets past an `assert` or an `assume` that cannot hold.
    stops_at_checks: bool,
    evaluation: PhantomData<E>,
}

impl<E> Values<E> {
    pub fn new(prunes_branches: bool) -> Self {
        Self { prunes_branches, stops_at_checks: false, evaluation: PhantomData }
    }

    pub fn heeding_guards() -> Self {
        Self { stops_at_checks: true, ..Self::new(true) }
    }
}

impl<E: Evaluation> Analysis for Values<E> {
    type State = Lifted<Knowledge<E::Value>>;

    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self, _: &Procedure) -> Self::State {
        None
    }

    fn boundary(&self, _: &Program, _: &Procedure) -> Self::State {
        Some(Knowledge::default())
    }

    fn transfer(&self, site: Site, state: &mut Self::State) {
        let Some(known) = state else { return };
        if let Action::Assign(Place::Variable(target), value) = *site.action() {
            known.set(target, E::evaluate(site.body(), value, known));
        } else if let Action::Assert(condition) | Action::Assume(condition) = *site.action() {
            if self.stops_at_checks
                && E::evaluate(site.body(), condition, known).is_some_and(|it| !E::can_be(&it, true))
            {
                *state = None;
            }
        } else {
            site.may_assign().for_each(|variable| known.set(variable, None));
        }
    }

    fn passes(&self, procedure: &Procedure, edge: Edge, state: &Self::State) -> bool {
        let node = &procedure.body[edge.from];
        let (Action::Test(test), Next::Branch { if_true, if_false }, Some(known)) = (&node.action, node.next, state)
        else {
            return true;
        };
        let value = self.prunes_branches.then(|| E::evaluate(&procedure.body, *test, known)).flatten();
        value.is_none_or(|value| {
            [(true, if_true), (false, if_false)]
                .iter()
                .any(|&(truth, next)| next == edge.to && E::can_be(&value, truth))
        })
    }

    fn enter(&self, site: Site, call: &Call, before: &Self::State) -> Self::State {
        let before = before.as_ref()?;
        let mut known = before.globals();
        for &(parameter, argument) in &call.arguments {
            known.set(parameter, E::evaluate(site.body(), argument, before));
        }
        Some(known)
    }

    fn combine(&self, site: Site, call: &Call, before: &Self::State, callee: &Self::State) -> Self::State {
        let (before, callee) = (before.as_ref()?, callee.as_ref()?);
        let mut known = before.locals().union(&callee.globals(), |value, _| value.clone());
        site.hidden_writes().iter().for_each(|variable| known.set(variable, None));
        for &(parameter, target) in &call.results {
            known.set(target, callee.get(parameter).cloned());
        }
        Some(known)
    }
}
