//! What it does to a case that a variable or a cell gets a new value.

use analysis::dataflow::Side;
use base::collections::Set;
use semantics::ir::{Body, ExprId, Place, Site, Var};
use smol_str::SmolStr;

use super::Cases;
use super::expressions::is_in_sight;
use crate::case::Case;
use crate::dimensions::{Meaning, Role};
use crate::polyhedra::Form;

impl Cases<'_> {
    /// Forgets what is known of variables that get new values.
    pub(super) fn spoil(&self, variables: &Set<Var>, case: &mut Case) {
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

    pub(super) fn spoil_cells(&self, is_changed: impl Fn(&str) -> bool, case: &mut Case) {
        let is_spoiled = |dim| match self.survey.dimensions.meaning(dim) {
            Meaning::Term(term) => term.arrays.iter().any(|array| is_changed(array)),
            Meaning::Variable(..) => false,
        };
        case.forget(is_spoiled, self.budget);
    }

    /// `variable := value`, where no value stands for an unknown one.
    pub(super) fn assign(&self, variable: Var, value: Option<&Form>, mut case: Case) -> Option<Case> {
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

    /// `place := expr`. The `value` of the expression is `None` if it is unknown or not needed.
    pub(super) fn store(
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
                // What a procedure that nothing calls may be given is only a guess of the points-to analysis.
                let is_sure = |it: &Var| self.survey.has_one_entry && self.is_single(*it);
                let only = || site.access()?.targets.only().filter(is_sure);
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
}
