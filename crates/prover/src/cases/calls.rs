//! Calls. A callee remembers the values that it started with, so its last state relates what came in to what goes
//! out. The caller adds that relation to what it knew.

use analysis::dataflow::Side;
use itertools::Itertools;
use semantics::ir::{ByScope, Call, NodeId, Site, Var};

use super::Cases;
use crate::case::Case;
use crate::dimensions::{Meaning, Role};
use crate::polyhedra::{Constraint, Dim, Form};

/// The first value of each global that a callee assigns takes a dimension, so only a few are remembered.
const MOST_REMEMBERED_GLOBALS: usize = 6;

impl Cases<'_> {
    fn remembered_globals(&self, call: &Call) -> Vec<Var> {
        let assigned = &self.survey.program.footprint(call.callee).assigns;
        if call.is_implicit || assigned.len() > MOST_REMEMBERED_GLOBALS {
            return Vec::new();
        }
        assigned
            .iter()
            .sorted_by_key(|&it| self.survey.dimensions.current(it))
            .collect()
    }

    /// Those parameters and globals that the callee's tests and results depend on.
    fn passed_variables(&self, call: &Call) -> Vec<Var> {
        let entry = self.survey.program[call.callee].site(NodeId::ENTRY);
        let all = call
            .arguments
            .iter()
            .map(|it| it.parameter)
            .chain(self.remembered_globals(call));
        all.filter(|&it| self.survey.needs_variable(entry, Side::Out, it))
            .collect()
    }

    /// Notes the values that go into the call.
    fn passing(&self, site: Site, call: &Call, mut case: Case) -> Option<Case> {
        let dimensions = &self.survey.dimensions;
        for variable in self.passed_variables(call) {
            let value = match call.arguments.iter().find(|argument| argument.parameter == variable) {
                Some(argument) => self.value(site.body(), argument.value, &mut case)?,
                None => Form::of(dimensions.current(variable)),
            };
            case = case.assigning(dimensions.variable(variable, Role::Passed), &value, self.budget)?;
        }
        Some(case)
    }

    pub(super) fn entered(&self, site: Site, call: &Call, before: Case) -> Option<Case> {
        let dimensions = &self.survey.dimensions;
        let mut targets = before.targets.globals();
        for argument in &call.arguments {
            targets.set(argument.parameter, self.target(site.body(), argument.value, &before));
        }
        let mut case = self.passing(site, call, before)?;
        let goes_in = |dim| match dimensions.meaning(dim) {
            Meaning::Variable(variable, role) => {
                role == Role::Passed || (role == Role::Current && variable.is_global())
            }
            Meaning::Term(_) => false,
        };
        case.forget(|dim| !goes_in(dim), self.budget);
        for variable in self.passed_variables(call) {
            let passed = Form::of(dimensions.variable(variable, Role::Passed));
            if !variable.is_global() {
                case = case.assigning(dimensions.current(variable), &passed, self.budget)?;
            }
            if !call.is_implicit {
                case = case.assigning(dimensions.variable(variable, Role::Initial), &passed, self.budget)?;
            }
        }
        (case.turns, case.targets) = (Default::default(), targets);
        let entry = self.survey.program[call.callee].site(NodeId::ENTRY);
        self.tidied(entry, Side::Out, vec![case]).pop()
    }

    pub(super) fn returned(&self, site: Site, call: &Call, before: &[Case], callee: &[Case]) -> Vec<Case> {
        let program = self.survey.program;
        let changed = program.footprint(call.callee).assigns.union(&site.hidden_writes());
        let lasts = callee.iter().map(|last| self.leaving(call, last.clone())).collect_vec();
        let mut after = Vec::new();
        for mut case in before.iter().filter_map(|case| self.passing(site, call, case.clone())) {
            self.spoil(&changed, &mut case);
            self.spoil_cells(|_| true, &mut case);
            after.extend(lasts.iter().filter_map(|last| self.resumed(call, case.clone(), last)));
        }
        after
    }

    /// What the caller calls a dimension of the callee's last state. `None` if it is none of the caller's business.
    fn for_caller(&self, call: &Call, dim: Dim) -> Option<Dim> {
        let dimensions = &self.survey.dimensions;
        match dimensions.meaning(dim) {
            Meaning::Variable(variable, Role::Initial) => Some(dimensions.variable(variable, Role::Passed)),
            Meaning::Variable(variable, Role::Current) if variable.is_global() => Some(dim),
            Meaning::Variable(variable, Role::Current) if call.results.iter().any(|it| it.parameter == variable) => {
                Some(dimensions.variable(variable, Role::Returned))
            }
            _ => None,
        }
    }

    fn leaving(&self, call: &Call, mut last: Case) -> Case {
        last.forget(|dim| self.for_caller(call, dim).is_none(), self.budget);
        last
    }

    /// The caller goes on after the callee has ended in the case `last`.
    fn resumed(&self, call: &Call, mut case: Case, last: &Case) -> Option<Case> {
        self.budget.spend(100);
        let rename = |dim| self.for_caller(call, dim).unwrap_or(dim);
        for (dim, &congruence) in last.congruences.iter() {
            case.learn_congruence(rename(dim), congruence);
        }
        let relation = last.polyhedron.constraints().map(|it| Constraint {
            form: it.form.renamed(rename),
            ..*it
        });
        let mut case = case.requiring(relation, self.budget)?;
        for &turn in &last.turns[last.turns.len().saturating_sub(2)..] {
            case.take_turn(turn);
        }
        // If the watched variable is the callee's own, that was another one than the caller's.
        let is_callees = |it: Var| self.survey.program.names.owner(it) == Some(call.callee);
        if !self.watched.is_some_and(is_callees) {
            case.is_unassigned &= last.is_unassigned;
        }
        case.targets = case.targets.union(&last.targets.globals(), |_, new| *new);
        for result in &call.results {
            let returned = Form::of(self.survey.dimensions.variable(result.parameter, Role::Returned));
            case = self.assign(result.target, Some(&returned), case)?;
            case.targets
                .set(result.target, last.targets.get(result.parameter).copied());
        }
        Some(case)
    }
}
