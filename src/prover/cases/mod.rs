//! The prover's own analysis. A state is a few *cases*, each a polyhedron, which are kept apart by the turns that
//! their runs have taken. So the first round of a loop is apart from the others, and one branch from its sibling.
//!
//! A pointer counts as some number that nothing else has.

mod calls;
mod expressions;
mod merging;

use num_bigint::BigInt;
use smol_str::SmolStr;

use expressions::{is_in_sight, small_number};

use super::budget::Budget;
use super::case::{Case, Turn, Way};
use super::dimensions::{Meaning, Role};
use super::polyhedra::{Constraint, Dim, Form};
use super::survey::Survey;
use crate::analyses::support::{Comparison, Operand, Refine};
use crate::collections::Set;
use crate::dataflow::{Analysis, Direction, Method, Side, Widening};
use crate::ir::{Action, Body, Call, Edge, EdgeKind, ExprId, Operator, Place, ProcId, Procedure, Program, Site, Var};

/// How much one attempt at a proof keeps apart.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    cases: usize,
    /// So many cases may have the same turns. That unrolls a few more rounds of each loop.
    twins: usize,
}

pub(super) const EFFORTS: [Effort; 3] = [
    Effort { cases: 1, twins: 1 },
    Effort { cases: 4, twins: 1 },
    Effort { cases: 12, twins: 4 },
];

pub(super) struct Cases<'a> {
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

    /// Forgets what is known of variables that get new values.
    fn spoil(&self, variables: &Set<Var>, case: &mut Case) {
        if variables.is_empty() {
            return;
        }
        let is_spoiled = |dim| match self.survey.dimensions.meaning(dim) {
            Meaning::Variable(variable, role) => role == Role::Current && variables.contains(variable),
            Meaning::Term(term) => term.variables.intersects(variables),
        };
        case.forget(is_spoiled, self.budget);
        for (pointer, _) in case
            .targets
            .clone()
            .iter()
            .filter(|&(pointer, _)| variables.contains(pointer))
        {
            case.targets.set(pointer, None);
        }
    }

    fn spoil_cells(&self, is_changed: impl Fn(&str) -> bool, case: &mut Case) {
        let is_spoiled = |dim| match self.survey.dimensions.meaning(dim) {
            Meaning::Term(term) => term.arrays.iter().any(|array| is_changed(array)),
            Meaning::Variable(..) => false,
        };
        case.forget(is_spoiled, self.budget);
    }

    /// `variable := value`, where no value stands for an unknown one.
    fn assign(&self, variable: Var, value: Option<&Form>, mut case: Case) -> Option<Case> {
        case.is_unassigned &= self.watched != Some(variable);
        let Some(value) = value else {
            self.spoil(&Set::of(variable), &mut case);
            return Some(case);
        };
        let dimensions = &self.survey.dimensions;
        let mut case = case.assigning(dimensions.current(variable), value, self.budget)?;
        let reads_it =
            |dim| matches!(dimensions.meaning(dim), Meaning::Term(term) if term.variables.contains(variable));
        case.forget(reads_it, self.budget);
        case.targets.set(variable, None);
        Some(case)
    }

    /// `place := value`, where `value` gives the form and no expression stands for the input.
    fn store(
        &self,
        site: Site,
        place: Place,
        expr: Option<ExprId>,
        value: Option<Form>,
        mut case: Case,
    ) -> Option<Case> {
        let body = site.body();
        let variable = match place {
            Place::Variable(variable) => variable,
            Place::Pointee(pointer) => {
                let only = || site.access()?.targets.only().filter(|&it| self.is_single(it));
                let Some(target) = self.target(body, pointer, &case).or_else(only) else {
                    self.spoil(&site.may_assign(), &mut case);
                    return Some(case);
                };
                if !is_in_sight(body, target) {
                    return self.assign(target, None, case);
                }
                target
            }
            Place::Cell(array, index) => return self.store_cell(body, &body[array].name, index, value, case),
        };
        let target = expr.and_then(|expr| self.target(body, expr, &case));
        let is_needed = self.survey.needs_variable(site, Side::Out, variable);
        let mut case = self.assign(variable, value.as_ref().filter(|_| is_needed), case)?;
        case.targets.set(variable, target);
        Some(case)
    }

    /// Any other cell of the array may be the same one.
    fn store_cell(
        &self,
        body: &Body,
        array: &SmolStr,
        index: ExprId,
        value: Option<Form>,
        mut case: Case,
    ) -> Option<Case> {
        let dimensions = &self.survey.dimensions;
        let cell = dimensions.cell(body, array, index);
        let is_steady = |dim| matches!(dimensions.meaning(dim), Meaning::Term(term) if term.is_worth_keeping());
        let moves_index = matches!(dimensions.meaning(dimensions.expr(body, index)), Meaning::Term(term) if term.arrays.contains(array));
        let Some(value) = value.filter(|_| is_steady(cell) && !moves_index) else {
            self.spoil_cells(|name| name == array, &mut case);
            return Some(case);
        };
        let mut case = case.assigning(cell, &value, self.budget)?;
        let is_other =
            |dim| dim != cell && matches!(dimensions.meaning(dim), Meaning::Term(term) if term.arrays.contains(array));
        case.forget(is_other, self.budget);
        Some(case)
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
                case.is_unassigned |= self.watched.is_some_and(|it| site.body().fresh_locals().contains(it))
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

impl Refine for Cases<'_> {
    fn compare(&self, body: &Body, comparison: &Comparison, state: &Vec<Case>) -> Vec<Case> {
        // Each way is a sign of `left - right`, and how far from zero it starts.
        let ways: &[(Way, i64)] = match comparison.operator {
            Operator::Less => &[(Way::Below, 1)],
            Operator::LessEqual => &[(Way::Below, 0)],
            Operator::Greater => &[(Way::Above, 1)],
            Operator::GreaterEqual => &[(Way::Above, 0)],
            Operator::NotEqual => &[(Way::Below, 1), (Way::Above, 1)],
            _ => &[(Way::Equal, 0)],
        };
        let mut parts = Vec::new();
        for mut case in state.iter().cloned() {
            let Some(difference) = self.difference(body, comparison, &mut case) else {
                continue;
            };
            for &(way, distance) in ways {
                let constraint = difference.as_ref().and_then(|difference| match way {
                    Way::Below => difference.negated().shifted(-distance).map(Constraint::not_negative),
                    Way::Above => difference.shifted(-distance).map(Constraint::not_negative),
                    Way::Equal => Some(Constraint::zero(difference.clone())),
                });
                if let Some(mut part) = case.clone().requiring(constraint, self.budget) {
                    part.take_turn(Turn {
                        procedure: body.id,
                        operand: comparison.left,
                        way,
                    });
                    parts.push(part);
                }
            }
        }
        self.at_most(parts)
    }
}

impl Cases<'_> {
    /// `left - right`. It is `None` if no run computes it, and `Some(None)` if its numbers are too large.
    fn difference(&self, body: &Body, comparison: &Comparison, case: &mut Case) -> Option<Option<Form>> {
        let left = self.value(body, comparison.left, case)?;
        let right = match &comparison.right {
            Operand::Expr(expr) => Some(self.value(body, *expr, case)?),
            Operand::Number(number) => small_number(number).map(Form::number),
            Operand::Variable(variable) => Some(Form::of(self.survey.dimensions.current(*variable))),
        };
        Some(right.and_then(|right| left.minus(&right)))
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
