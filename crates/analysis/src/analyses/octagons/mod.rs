//! Octagon analysis: `x-y:[0,9]` holds at a point if `x - y` is between 0 and 9 whenever a run gets there.
//!
//! A state has an interval for each variable, and for the sum and the difference of each two.
//!
//! ```text
//! f([x := a])(σ) = σ without x, with the bounds that a, a - y and a + y have in σ for x, x - y and x + y
//! ```
//!
//! See Miné, "The octagon abstract domain" (2006).

mod octagon;
mod packs;
mod transfer;

use std::sync::Arc;

use base::collections::Set;
use num_bigint::BigInt;
use semantics::ir::{Action, Block, Body, Call, Edge, EdgeKind, ExprId, Place, ProcId, Procedure, Program, Site, Var};

use octagon::{Octagon, Signed};
use packs::Packs;
use transfer::LinearAssignment;

use super::support::{
    Bound, Comparison, Explainable, Fact, Interval, Lifted, Linear, Quantity, Refine, Rule, Scope, Second, Shape,
    Subject, Tests, ValueLattice, join_lifted,
};
use crate::dataflow::{Analysis, Direction, Loss, LossKind, Method, Widening};

pub struct Octagons {
    program: Arc<Program>,
    packs: Packs,
    tests: Tests,
    widening: Widening,
    /// The variables that start at 0.
    zeros: Set<Var>,
}

impl Octagons {
    pub fn new(subject: &Subject) -> Self {
        Self {
            program: subject.program.clone(),
            packs: Packs::new(&subject.program),
            tests: subject.tests(true),
            widening: subject.widening(),
            zeros: subject.zeros(),
        }
    }

    fn closed(&self, state: &Lifted<Octagon>) -> Lifted<Octagon> {
        state.as_ref()?.closed(&self.packs)
    }

    fn binding(body: &Body, target: Var, value: ExprId, known: &Octagon) -> LinearAssignment {
        LinearAssignment {
            target,
            value: Linear::of(body, value, &|variable| known.range(variable)),
        }
    }

    fn after(&self, site: Site, mut known: Octagon) -> Lifted<Octagon> {
        match *site.action() {
            Action::Assign(Place::Variable(target), value) => {
                let (binding, before) = (Self::binding(site.body(), target, value, &known), known.clone());
                known.forget(target);
                let bind = |binding| {
                    known
                        .clone()
                        .bind(&[binding], &before, |other| other != target, &self.packs)
                };
                let Some(value) = Linear::keeping_dividend(site.body(), value, &|it| before.range(it)) else {
                    return bind(binding);
                };
                bind(binding)?.narrow(
                    &bind(LinearAssignment { target, value })?,
                    Method::Thresholds,
                    &self.packs,
                )
            }
            Action::Assert(condition) | Action::Assume(condition) if self.tests == Tests::Refine => {
                self.assuming(site.body(), condition, true, &Some(known))
            }
            _ => {
                site.may_assign().for_each(|variable| known.forget(variable));
                Some(known)
            }
        }
    }

    /// If the callee ends with `r - p` in `[1,1]` and has left its parameter `p` alone, the result is the argument plus 1.
    fn in_terms_of_arguments(
        &self,
        site: Site,
        call: &Call,
        result: &LinearAssignment,
        before: &Octagon,
        callee: &Octagon,
    ) -> Vec<LinearAssignment> {
        let (body, mut bindings) = (&self.program[call.callee].body, Vec::new());
        for argument in &call.arguments {
            if body.assigned.contains(argument.parameter) || self.program.address_taken.contains(argument.parameter) {
                continue;
            }
            let passed = Linear::of(site.body(), argument.value, &|variable| before.range(variable));
            for sign in [1, -1].map(BigInt::from) {
                let difference = Linear::variable(argument.parameter).scaled(&-&sign).plus(&result.value);
                let value = passed
                    .clone()
                    .scaled(&sign)
                    .plus(&Linear::constant(callee.range_of(&difference)));
                bindings.push(LinearAssignment {
                    target: result.target,
                    value,
                });
            }
        }
        bindings
    }

    /// Forgets the temporaries that the node has used up. They would otherwise be related to all later ones, which is
    /// slow.
    fn drop_spent(&self, site: Site, state: &mut Lifted<Octagon>) {
        if site.named_reads().any(|read| site.body().is_temporary(read)) {
            self.drop_temporaries(&site.spent_temporaries(), state);
        }
    }
}

impl Refine for Octagons {
    fn compare(&self, body: &Body, comparison: &Comparison, state: &Self::State) -> Self::State {
        let known = self.closed(state)?;
        let difference = Linear::difference(body, comparison, &|variable| known.range(variable));
        let mut joined = None;
        for allowed in Interval::differences_for(comparison.operator) {
            joined = self.join(&joined, &known.constrain(&difference, &allowed, &self.packs));
        }
        joined
    }
}

impl Analysis for Octagons {
    type State = Lifted<Octagon>;

    fn direction(&self) -> Direction {
        Direction::Forward
    }

    fn bottom(&self, _: &Procedure) -> Self::State {
        None
    }

    fn join(&self, left: &Self::State, right: &Self::State) -> Self::State {
        join_lifted(left, right, |left, right| left.join(right, &self.packs))
    }

    fn widening(&self) -> Option<&Widening> {
        Some(&self.widening)
    }

    fn widen(&self, old: &Self::State, new: &Self::State, thresholds: &[BigInt]) -> Self::State {
        join_lifted(old, new, |old, new| old.widen(new, thresholds, &self.packs))
    }

    fn narrow(&self, old: &Self::State, new: &Self::State, method: Method) -> Self::State {
        old.as_ref()?.narrow(&self.closed(new)?, method, &self.packs)
    }

    fn is_unreachable(&self, state: &Self::State) -> bool {
        state.is_none()
    }

    fn boundary(&self, _: &Program, procedure: &Procedure) -> Self::State {
        let mut known = Octagon::default();
        if procedure.id() == ProcId::TOP_LEVEL {
            for signed in self.zeros.iter().flat_map(Signed::both) {
                known.limit_single(signed, &Bound::Finite(BigInt::ZERO));
            }
        }
        Some(known)
    }

    fn transfer(&self, site: Site, state: &mut Self::State) {
        *state = self.closed(state).and_then(|known| self.after(site, known));
        if !matches!(site.action(), Action::Test(_)) {
            self.drop_spent(site, state);
        }
    }

    fn refines(&self, test: Site) -> bool {
        self.tests.have_effect_at(test)
    }

    fn along(&self, test: Site, edge: Edge, state: &mut Self::State) {
        if let Action::Test(condition) = *test.action() {
            let refined = self.assuming(test.body(), condition, edge.kind == EdgeKind::IfTrue, state);
            if self.tests == Tests::Refine || refined.is_none() {
                *state = refined;
            }
            self.drop_spent(test, state);
        }
    }

    fn drop_temporaries(&self, temporaries: &Set<Var>, state: &mut Self::State) {
        if let Some(known) = state {
            temporaries.for_each(|temporary| known.forget(temporary));
        }
    }

    fn enter(&self, site: Site, call: &Call, before: &Self::State) -> Self::State {
        let before = self.closed(before)?;
        let arguments = call.arguments.iter();
        let bindings: Vec<_> = arguments
            .map(|it| Self::binding(site.body(), it.parameter, it.value, &before))
            .collect();
        before
            .of_globals()
            .bind(&bindings, &before, Var::is_global, &self.packs)
    }

    /// What the caller knows of all that the call leaves alone, with what the callee knows of globals and results.
    fn combine(&self, site: Site, call: &Call, before: &Self::State, callee: &Self::State) -> Self::State {
        let (mut kept, callee) = (self.closed(before)?, self.closed(callee)?);
        self.program.may_change(site).for_each(|variable| kept.forget(variable));
        let (targets, mut returned, mut bindings) =
            (site.assigns(), callee.of_globals(), Vec::<LinearAssignment>::new());
        for result in &call.results {
            returned.forget(result.target);
            // Of two results for one variable, the later counts.
            bindings.retain(|earlier| earlier.target != result.target);
            bindings.push(LinearAssignment {
                target: result.target,
                value: Linear::variable(result.parameter),
            });
        }
        let is_shared = |variable: Var| variable.is_global() && !targets.contains(variable);
        let returned = returned.bind(&bindings, &callee, is_shared, &self.packs)?;
        let mut combined = kept.narrow(&returned, Method::Thresholds, &self.packs)?;
        let (before, changed) = (self.closed(before)?, self.program.may_change(site));
        for result in &bindings {
            for binding in self.in_terms_of_arguments(site, call, result, &before, &callee) {
                let related = kept
                    .clone()
                    .bind(&[binding], &before, |it| !changed.contains(it), &self.packs)?;
                combined = combined.narrow(&related, Method::Thresholds, &self.packs)?;
            }
        }
        Some(combined)
    }
}

impl Explainable for Octagons {
    fn facts(&self, state: &Self::State, scope: &Scope) -> Vec<Fact> {
        let (Some(known), mut facts) = (self.closed(state), Vec::new()) else {
            return Vec::new();
        };
        for variable in scope.variables(&known.bounded()) {
            facts.push(Fact::range(Quantity::of(variable.clone()), known.range(variable.id)));
        }
        for first in scope.variables(&known.related()) {
            for second in scope
                .variables(&known.neighbours(first.id))
                .into_iter()
                .filter(|it| first.id < it.id)
            {
                for second in [Second::Minus(second.clone()), Second::Plus(second)] {
                    let quantity = Quantity {
                        first: first.clone(),
                        second: Some(second),
                    };
                    let form = Linear::of_quantity(&quantity);
                    let range = known.range_of(&form);
                    if range != form.range(&|variable| known.range(variable)) {
                        facts.push(Fact::range(quantity, range));
                    }
                }
            }
        }
        facts
    }

    fn count(&self, state: &Self::State, scope: &Scope) -> usize {
        let Some(known) = self.closed(state) else { return 0 };
        let shown = |all: Set<Var>| Set::from_iter(all.iter().filter(|&it| scope.variable(it).is_some()));
        shown(known.bounded()).len() + known.relations_among(&shown(known.related()))
    }

    fn shape(&self, scope: &Scope) -> Shape {
        Shape::Values {
            variables: scope.variables(&scope.program.variables(scope.procedure.id())),
            values: ValueLattice::Octagons,
        }
    }

    fn rule(&self, block: Block, scope: &Scope) -> Rule {
        Rule::of_values(block, scope, self.tests)
    }

    fn tests(&self) -> Tests {
        self.tests
    }

    fn range(&self, state: &Self::State, quantity: &Quantity) -> Option<Interval> {
        Some(self.closed(state)?.range_of(&Linear::of_quantity(quantity)))
    }

    fn losses(&self) -> Vec<Loss> {
        let cut = self.packs.first_cut.into_iter();
        cut.map(|point| Loss {
            kind: LossKind::Relations,
            point,
        })
        .collect()
    }
}
