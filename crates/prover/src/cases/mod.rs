//! The prover's own forward analysis. Its state is a disjunction of a few *cases*, each of which is a polyhedron with
//! congruences (`case.rs`). A state without cases is unreachable.
//!
//! ```text
//! if x < 0 then y := -x else y := x fi      afterwards:   x < 0, y = -x   or   x ≥ 0, y = x
//! ```
//!
//! An assignment changes each case (`stores`, `expressions`, `calls`), and a test restricts or splits it
//! (`comparisons`). Where paths meet, the cases are collected, and joined only if there are too many (`partitioning`).
//! The solver is the one that all analyses use. A case also keeps the target of each pointer that is known to have just
//! one.

mod calls;
mod comparisons;
mod expressions;
mod partitioning;
mod stores;

use analysis::analyses::support::Refine;
use analysis::dataflow::{Analysis, Direction, Method, Side, Widening};
use base::budget::Budget;
use num_bigint::BigInt;
use semantics::ir::{Action, Call, Edge, EdgeKind, Expr, ExprId, Place, ProcId, Procedure, Program, Site, Var};

use crate::case::Case;
use crate::dimensions::{DimMeaning, Version};
use crate::polyhedra::{Dim, LinearForm};
use crate::preanalysis::{Preanalysis, old_variables};

/// How many cases a state may have in one attempt at a proof.
#[derive(Clone, Copy)]
pub(crate) struct PartitionLimits {
    cases: usize,
    /// Allowing several cases with the same trace unrolls the first few rounds of each loop.
    cases_per_trace: usize,
}

/// The limits of each attempt, from the cheapest to the most precise.
pub(crate) const ATTEMPTS: [PartitionLimits; 3] = [
    PartitionLimits {
        cases: 1,
        cases_per_trace: 1,
    },
    PartitionLimits {
        cases: 4,
        cases_per_trace: 1,
    },
    PartitionLimits {
        cases: 12,
        cases_per_trace: 4,
    },
];

pub(crate) struct CaseAnalysis<'a> {
    pub preanalysis: &'a Preanalysis<'a>,
    /// Once this is spent, every state becomes empty, and the solution must not be used.
    pub budget: &'a Budget,
    limits: PartitionLimits,
    /// Runs that have not assigned this variable are kept apart from all others.
    tracked: Option<Var>,
    widening: Widening,
}

impl<'a> CaseAnalysis<'a> {
    pub fn new(
        preanalysis: &'a Preanalysis<'a>,
        budget: &'a Budget,
        limits: PartitionLimits,
        tracked: Option<Var>,
    ) -> Self {
        let mut widening = preanalysis.widening.clone();
        widening.threshold_steps = 8 + 4 * limits.cases as u32;
        Self {
            preanalysis,
            budget,
            limits,
            tracked,
            widening,
        }
    }

    fn after(&self, site: Site, state: Vec<Case>) -> Vec<Case> {
        let body = site.body();
        match *site.action() {
            Action::Assign(place, value) => self.assigned(site, place, value, state),
            Action::Assert(condition) | Action::Assume(condition) => self.assuming(body, condition, true, &state),
            _ => state
                .into_iter()
                .filter_map(|case| self.case_after(site, case))
                .collect(),
        }
    }

    fn assigned(&self, site: Site, place: Place, expr: ExprId, state: Vec<Case>) -> Vec<Case> {
        let body = site.body();
        // `b := x < y` gives a case with `b = 1` and one with `b = 0`.
        if body[expr].is_condition() {
            let outcomes = self.outcomes(body, expr, &state);
            let stored = |cases: Vec<Case>, truth: i64| -> Vec<Case> {
                let store = |case| self.store(site, place, None, Some(LinearForm::number(truth)), case);
                cases.into_iter().filter_map(store).collect()
            };
            return self.join(&stored(outcomes.if_true, 1), &stored(outcomes.if_false, 0));
        }
        if let Expr::Conditional(condition, then) = body[expr] {
            let outcomes = self.outcomes(body, condition, &state);
            let if_true = self.assigned(site, place, then, outcomes.if_true);
            let if_false = self.assigned(site, place, expr.last_operand(), outcomes.if_false);
            return self.join(&if_true, &if_false);
        }
        let is_needed = !matches!(place, Place::Variable(it) if !self.preanalysis.needs_variable(site, Side::Out, it));
        let store = |mut case| {
            let value = if is_needed {
                Some(self.value(body, expr, &mut case)?)
            } else {
                None
            };
            self.store(site, place, Some(expr), value, case)
        };
        state.into_iter().filter_map(store).collect()
    }

    fn case_after(&self, site: Site, mut case: Case) -> Option<Case> {
        match *site.action() {
            Action::Input(place) => return self.store(site, place, None, None, case),
            Action::Entry => {
                let is_fresh = |it| site.body().fresh_locals().contains(it) || site.body().returned == Some(it);
                case.is_unassigned |= self.tracked.is_some_and(is_fresh);
                let dimensions = &self.preanalysis.dimensions;
                for variable in old_variables(site.body()) {
                    let current = LinearForm::of(dimensions.current(variable));
                    case = case.assigning(dimensions.variable(variable, Version::Initial), &current, self.budget)?;
                }
            }
            // A statement with a syntax error may assign anything, the tracked variable too.
            Action::Unreadable => case = Case::default(),
            _ => {}
        }
        Some(case)
    }

    /// Projects away the dimensions that nothing needs at that point, and drops the cases that no longer matter.
    fn pruned(&self, site: Site, side: Side, mut state: Vec<Case>) -> Vec<Case> {
        self.budget.spend(50);
        // A tracked global never loses its value again, so the runs that have assigned it do not matter.
        let is_settled = |case: &Case| self.tracked.is_some_and(Var::is_global) && !case.is_unassigned;
        state.retain(|case| !self.budget.is_spent() && !is_settled(case));
        for case in &mut state {
            self.budget.spend(100);
            // A variable that an equality multiplies is kept even if it is dead: `x = 2 * c + y` shows that `x - y` is
            // even.
            let equalities = case.polyhedron.constraints().filter(|it| it.is_equality);
            let multiples = equalities
                .flat_map(|it| &it.form.terms)
                .filter(|term| term.coefficient.abs() > 1);
            let mut kept: Vec<Dim> = multiples.map(|term| term.dim).collect();
            kept.retain(|&dim| {
                matches!(
                    self.preanalysis.dimensions.meaning(dim),
                    DimMeaning::Variable(_, Version::Current)
                )
            });
            case.forget(
                |dim| !self.preanalysis.needs(site, side, dim) && !kept.contains(&dim),
                self.budget,
            );
        }
        state
    }
}

impl Analysis for CaseAnalysis<'_> {
    type State = Vec<Case>;

    fn direction(&self) -> Direction {
        Direction::Forward
    }

    fn bottom(&self, _: &Procedure) -> Vec<Case> {
        Vec::new()
    }

    fn is_unreachable(&self, state: &Vec<Case>) -> bool {
        state.is_empty()
    }

    fn join(&self, left: &Vec<Case>, right: &Vec<Case>) -> Vec<Case> {
        self.joined(left, right)
    }

    fn widening(&self) -> Option<&Widening> {
        Some(&self.widening)
    }

    /// The solver's thresholds are numbers. Linear constraints are used in their place, until the solver offers none.
    fn widen(&self, old: &Vec<Case>, new: &Vec<Case>, thresholds: &[BigInt]) -> Vec<Case> {
        self.widened(
            old,
            new,
            (!thresholds.is_empty()).then_some(&self.preanalysis.thresholds),
        )
    }

    fn narrow(&self, old: &Vec<Case>, new: &Vec<Case>, _: Method) -> Vec<Case> {
        let is_no_better = old.iter().all(|case| self.covers(new, case));
        if is_no_better { old } else { new }.clone()
    }

    fn boundary(&self, _: &Program, procedure: &Procedure) -> Vec<Case> {
        let is_unassigned = procedure.id() == ProcId::TOP_LEVEL && self.tracked.is_some_and(Var::is_global);
        vec![Case {
            is_unassigned,
            ..Case::default()
        }]
    }

    fn transfer(&self, site: Site, state: &mut Vec<Case>) {
        // A test is handled in `along`, which still needs the variables that it reads.
        if !matches!(site.action(), Action::Test(_)) {
            *state = self.pruned(site, Side::Out, self.after(site, std::mem::take(state)));
        }
    }

    fn refines(&self, test: Site) -> bool {
        matches!(test.action(), Action::Test(_))
    }

    fn along(&self, test: Site, edge: Edge, state: &mut Vec<Case>) {
        if let Action::Test(condition) = *test.action() {
            let taken = self.assuming(test.body(), condition, edge.kind == EdgeKind::IfTrue, state);
            *state = self.pruned(test.procedure.site(edge.to), Side::In, taken);
        }
    }

    fn enter(&self, site: Site, call: &Call, before: &Vec<Case>) -> Vec<Case> {
        let entered = before.iter().filter_map(|case| self.entered(site, call, case.clone()));
        entered.fold(Vec::new(), |all, case| self.join(&all, &vec![case]))
    }

    fn combine(&self, site: Site, call: &Call, before: &Vec<Case>, callee: &Vec<Case>) -> Vec<Case> {
        let returned = self.pruned(site, Side::Out, self.returned(site, call, before, callee));
        self.within_limits(returned)
    }
}
