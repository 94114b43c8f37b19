//! The analysis that gives each variable an abstract value, for any [`Domain`] of such values.
//!
//! ```text
//! f([x := a])(σ) = σ[x ↦ evaluate(a, σ)]
//! along the true edge of [b]: ⊥ if b cannot be true in σ; else σ, or the part of σ in which b holds
//! ```

use std::sync::Arc;

use base::collections::Set;
use num_bigint::BigInt;
use semantics::ir::{
    Action, Block, Body, ByScope, Call, Edge, EdgeKind, Expr, ExprId, Place, ProcId, Procedure, Program, Site, Var,
};

use super::conditions::Outcomes;
use super::{
    Comparison, Domain, Explainable, Fact, Interval, Knowledge, Lifted, Linear, Quantity, Refine, Rule, Scope, Shape,
    Subject, Tests, evaluation,
};
use crate::dataflow::{Analysis, Direction, Method, Widening};

/// The forward analysis over `(Var → Value)⊥`.
pub struct Values<D> {
    domain: D,
    program: Arc<Program>,
    pub tests: Tests,
    /// No state gets past an `assert` or an `assume` that cannot hold.
    stops_at_checks: bool,
    widening: Option<Widening>,
    /// The globals that are 0 when the program starts.
    zeros: Set<Var>,
}

impl<D: Domain> Values<D> {
    pub fn new(domain: D, subject: &Subject) -> Self {
        let tests = subject.tests(D::HAS_INFINITE_HEIGHT);
        Self {
            domain,
            program: subject.program.clone(),
            tests,
            stops_at_checks: tests == Tests::Refine,
            widening: D::HAS_INFINITE_HEIGHT.then(|| subject.widening()),
            zeros: subject.zeros(),
        }
    }

    /// For a domain that knows nothing of tests.
    pub fn ignoring_tests(domain: D, subject: &Subject) -> Self {
        Self {
            tests: Tests::Ignore,
            stops_at_checks: false,
            ..Self::new(domain, subject)
        }
    }

    /// Finds the points that a test, an `assert` or an `assume` makes unreachable, whatever the settings are.
    pub fn heeding_guards(domain: D, program: Arc<Program>) -> Self {
        Self {
            domain,
            program,
            tests: Tests::Prune,
            stops_at_checks: true,
            widening: None,
            zeros: Set::default(),
        }
    }

    fn range_of(&self, known: &Knowledge<D::Value>, variable: Var) -> Interval {
        known
            .get(variable)
            .map_or(Interval::ANY, |value| self.domain.range(value))
    }

    /// If tests refine, so does the condition of a conditional: `x < 0 ? -x : x` is not negative.
    fn assigned_value(&self, body: &Body, expr: ExprId, known: &Knowledge<D::Value>) -> Option<D::Value> {
        let (Expr::Conditional(condition, then), Tests::Refine) = (body[expr], self.tests) else {
            return self.domain.evaluate(body, expr, known);
        };
        let Outcomes { if_true, if_false } = self.outcomes(body, condition, &Some(known.clone()));
        let sides = [(if_true, then), (if_false, expr.last_operand())].into_iter();
        let values = sides.filter_map(|(state, side)| Some(self.assigned_value(body, side, &state?)));
        evaluation::join_all(&self.domain, values, self.domain.evaluate(body, condition, known))
    }

    /// Applies what it means that the condition has come out that way.
    fn assume(&self, body: &Body, condition: ExprId, truth: bool, state: &mut Lifted<Knowledge<D::Value>>) {
        let value = state
            .as_ref()
            .and_then(|known| self.domain.evaluate(body, condition, known));
        if value.is_some_and(|value| !self.domain.can_be(&value, truth)) {
            *state = None;
        } else if self.tests == Tests::Refine {
            *state = self.assuming(body, condition, truth, state);
        }
    }

    /// The part of a state in which the form has one of the allowed values. It is solved for each of its variables.
    fn constrain(&self, known: &Knowledge<D::Value>, form: &Linear, allowed: &Interval) -> Lifted<Knowledge<D::Value>> {
        let ranges = |variable| self.range_of(known, variable);
        if form.range(&ranges).meet(allowed).is_empty() {
            return None;
        }
        let mut refined = known.clone();
        for term in &form.terms {
            let others = form.without(&[term.variable]).range(&ranges);
            let range = allowed
                .minus(&others)
                .before_times(&term.factor)
                .meet(&ranges(term.variable));
            refined.set(term.variable, self.domain.within(known.get(term.variable), &range));
            if range.is_empty() || self.range_of(&refined, term.variable).is_empty() {
                return None;
            }
        }
        Some(refined)
    }

    fn narrowed(
        &self,
        old: &Knowledge<D::Value>,
        new: &Knowledge<D::Value>,
        method: Method,
    ) -> Lifted<Knowledge<D::Value>> {
        let is_empty = std::cell::Cell::new(false);
        let known = old.union(new, |old, new| {
            let value = self.domain.narrow(old, new, method);
            is_empty.set(is_empty.get() || self.domain.range(&value).is_empty());
            value
        });
        (!is_empty.get()).then_some(known)
    }
}

impl<D: Domain> Refine for Values<D> {
    fn compare(&self, body: &Body, comparison: &Comparison, state: &Self::State) -> Self::State {
        let known = state.as_ref()?;
        let difference = Linear::difference(body, comparison, &|variable| self.range_of(known, variable));
        let mut joined = None;
        for allowed in Interval::differences_for(comparison.operator) {
            joined = self.join(&joined, &self.constrain(known, &difference, &allowed));
        }
        joined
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

    fn widening(&self) -> Option<&Widening> {
        self.widening.as_ref()
    }

    fn widen(&self, old: &Self::State, new: &Self::State, thresholds: &[BigInt]) -> Self::State {
        super::join_lifted(old, new, |old, new| {
            old.intersection(new, |a, b| self.domain.widen(a, b, thresholds))
        })
    }

    fn narrow(&self, old: &Self::State, new: &Self::State, method: Method) -> Self::State {
        self.narrowed(old.as_ref()?, new.as_ref()?, method)
    }

    fn is_unreachable(&self, state: &Self::State) -> bool {
        state.is_none()
    }

    fn boundary(&self, _: &Program, procedure: &Procedure) -> Self::State {
        let mut known = Knowledge::default();
        for variable in self.zeros.iter().filter(|_| procedure.id() == ProcId::TOP_LEVEL) {
            known.set(variable, self.domain.within(None, &Interval::exactly(0)));
        }
        Some(known)
    }

    fn transfer(&self, site: Site, state: &mut Self::State) {
        let Some(known) = state else { return };
        match *site.action() {
            Action::Assign(Place::Variable(target), value) => {
                known.set(target, self.assigned_value(site.body(), value, known));
                // A division by zero has no value. With intervals that ends the path, and with signs the table shows
                // `x:{}`.
                if D::HAS_INFINITE_HEIGHT && self.range_of(known, target).is_empty() {
                    *state = None;
                }
            }
            Action::Assert(condition) | Action::Assume(condition) if self.stops_at_checks => {
                self.assume(site.body(), condition, true, state);
            }
            _ => site.may_assign().for_each(|variable| known.set(variable, None)),
        }
    }

    fn refines(&self, test: Site) -> bool {
        self.tests.have_effect_at(test)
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
            if D::HAS_INFINITE_HEIGHT && self.range_of(&known, argument.parameter).is_empty() {
                return None;
            }
        }
        Some(known)
    }

    fn combine(&self, site: Site, call: &Call, before: &Self::State, callee: &Self::State) -> Self::State {
        let (before, callee) = (before.as_ref()?, callee.as_ref()?);
        let mut known = before.locals().union(&callee.globals(), |value, _| value.clone());
        if D::HAS_INFINITE_HEIGHT {
            // The callee's states may have been widened, but the caller still knows what the call does not assign.
            let mut unchanged = before.globals();
            let assigned = &self.program.footprint(call.callee).assigns;
            assigned.for_each(|global| unchanged.set(global, None));
            known = self.narrowed(&known, &unchanged, Method::Thresholds)?;
        }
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
        Rule::of_values(block, scope, self.tests)
    }

    fn tests(&self) -> Tests {
        self.tests
    }

    fn range(&self, state: &Self::State, quantity: &Quantity) -> Option<Interval> {
        let known = state.as_ref().filter(|_| D::HAS_INFINITE_HEIGHT)?;
        Some(Linear::of_quantity(quantity).range(&|variable| self.range_of(known, variable)))
    }
}
