//! The prover's own analysis. A state is a few *cases*, each a polyhedron, which are kept apart by the turns that
//! their runs have taken. So the first round of a loop is apart from the others, and one branch from its sibling.
//!
//! A pointer counts as some number that nothing else has.

mod calls;
mod comparisons;
mod expressions;
mod merging;
mod stores;

use analysis::analyses::support::Refine;
use analysis::dataflow::{Analysis, Direction, Method, Side, Widening};
use num_bigint::BigInt;
use semantics::ir::{Action, Call, Edge, EdgeKind, Place, ProcId, Procedure, Program, Site, Var};

use crate::budget::Budget;
use crate::case::Case;
use crate::dimensions::{Meaning, Role};
use crate::polyhedra::{Dim, Form};
use crate::survey::Survey;

/// How much one attempt at a proof keeps apart.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    cases: usize,
    /// So many cases may have the same turns. That unrolls a few more rounds of each loop.
    twins: usize,
}

pub(crate) const EFFORTS: [Effort; 3] = [
    Effort { cases: 1, twins: 1 },
    Effort { cases: 4, twins: 1 },
    Effort { cases: 12, twins: 4 },
];

pub(crate) struct Cases<'a> {
    pub survey: &'a Survey<'a>,
    /// Once this is spent, nothing flows any more, and the solution is worthless.
    pub budget: &'a Budget,
    effort: Effort,
    /// Runs that have not assigned this variable are kept apart from all others.
    watched: Option<Var>,
    widening: Widening,
}

impl<'a> Cases<'a> {
    pub fn new(survey: &'a Survey<'a>, budget: &'a Budget, effort: Effort, watched: Option<Var>) -> Self {
        let mut widening = survey.widening.clone();
        widening.threshold_steps = 8 + 4 * effort.cases as u32;
        Self {
            survey,
            budget,
            effort,
            watched,
            widening,
        }
    }

    fn after(&self, site: Site, state: Vec<Case>) -> Vec<Case> {
        let body = site.body();
        match *site.action() {
            // A flag is 1 in one case and 0 in another.
            Action::Assign(place, value) if body[value].is_condition() => {
                let outcomes = self.outcomes(body, value, &state);
                let stored = |cases: Vec<Case>, truth: i64| -> Vec<Case> {
                    let store = |case| self.store(site, place, None, Some(Form::number(truth)), case);
                    cases.into_iter().filter_map(store).collect()
                };
                self.join(&stored(outcomes.if_true, 1), &stored(outcomes.if_false, 0))
            }
            Action::Assert(condition) | Action::Assume(condition) => self.assuming(body, condition, true, &state),
            _ => state
                .into_iter()
                .filter_map(|case| self.case_after(site, case))
                .collect(),
        }
    }

    fn case_after(&self, site: Site, mut case: Case) -> Option<Case> {
        match *site.action() {
            Action::Assign(place, expr) => {
                let is_needed =
                    !matches!(place, Place::Variable(it) if !self.survey.needs_variable(site, Side::Out, it));
                let value = if is_needed {
                    Some(self.value(site.body(), expr, &mut case)?)
                } else {
                    None
                };
                return self.store(site, place, Some(expr), value, case);
            }
            Action::Input(place) => return self.store(site, place, None, None, case),
            Action::Entry => {
                let is_fresh = |it| site.body().fresh_locals().contains(it) || site.body().returned == Some(it);
                case.is_unassigned |= self.watched.is_some_and(is_fresh)
            }
            // As for the warning, text with a mistake in it may well be the assignment.
            Action::Unreadable => case = Case::default(),
            _ => {}
        }
        Some(case)
    }

    /// Drops the dimensions that nothing needs at that point, and the cases that tell nothing new.
    fn tidied(&self, site: Site, side: Side, mut state: Vec<Case>) -> Vec<Case> {
        self.budget.spend(50);
        // A global keeps its value, so the runs that have assigned it are of no more interest.
        let is_settled = |case: &Case| self.watched.is_some_and(Var::is_global) && !case.is_unassigned;
        state.retain(|case| !self.budget.is_spent() && !is_settled(case));
        for case in &mut state {
            self.budget.spend(100);
            // In `x = 2 * c + y`, even a dead `c` tells that `x - y` is even.
            let equalities = case.polyhedron.constraints().filter(|it| it.is_equality);
            let multiples = equalities
                .flat_map(|it| &it.form.terms)
                .filter(|term| term.factor.abs() > 1);
            let mut kept: Vec<Dim> = multiples.map(|term| term.dim).collect();
            kept.retain(|&dim| matches!(self.survey.dimensions.meaning(dim), Meaning::Variable(_, Role::Current)));
            case.forget(
                |dim| !self.survey.needs(site, side, dim) && !kept.contains(&dim),
                self.budget,
            );
        }
        state
    }
}

impl Analysis for Cases<'_> {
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

    /// The program's comparisons take the place of thresholds, for as long as the solver offers any.
    fn widen(&self, old: &Vec<Case>, new: &Vec<Case>, thresholds: &[BigInt]) -> Vec<Case> {
        self.widened(old, new, (!thresholds.is_empty()).then_some(&self.survey.guesses))
    }

    fn narrow(&self, old: &Vec<Case>, new: &Vec<Case>, _: Method) -> Vec<Case> {
        let is_no_better = old.iter().all(|case| self.covers(new, case));
        if is_no_better { old } else { new }.clone()
    }

    fn boundary(&self, _: &Program, procedure: &Procedure) -> Vec<Case> {
        let is_unassigned = procedure.id() == ProcId::TOP_LEVEL && self.watched.is_some_and(Var::is_global);
        vec![Case {
            is_unassigned,
            ..Case::default()
        }]
    }

    fn transfer(&self, site: Site, state: &mut Vec<Case>) {
        // What a test reads is needed until its edges have been taken.
        if !matches!(site.action(), Action::Test(_)) {
            *state = self.tidied(site, Side::Out, self.after(site, std::mem::take(state)));
        }
    }

    fn refines(&self, test: Site) -> bool {
        matches!(test.action(), Action::Test(_))
    }

    fn along(&self, test: Site, edge: Edge, state: &mut Vec<Case>) {
        if let Action::Test(condition) = *test.action() {
            let taken = self.assuming(test.body(), condition, edge.kind == EdgeKind::IfTrue, state);
            *state = self.tidied(test.procedure.site(edge.to), Side::In, taken);
        }
    }

    fn enter(&self, site: Site, call: &Call, before: &Vec<Case>) -> Vec<Case> {
        let entered = before.iter().filter_map(|case| self.entered(site, call, case.clone()));
        entered.fold(Vec::new(), |all, case| self.join(&all, &vec![case]))
    }

    fn combine(&self, site: Site, call: &Call, before: &Vec<Case>, callee: &Vec<Case>) -> Vec<Case> {
        let returned = self.tidied(site, Side::Out, self.returned(site, call, before, callee));
        self.at_most(returned)
    }
}
