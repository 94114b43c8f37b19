//! The transfer function of an assignment, to a variable, through a pointer or to a cell of an array.
//!
//! If the target is certain, it gets the new value (a strong update). Otherwise all that is known of the possible
//! targets is forgotten. So is what was known of each subexpression that reads a target:
//!
//! ```text
//! x = 2,  A[i] = 7,  x * y ≥ 0      after x := x + 1:   x = 3,  A[i] = 7
//!                                   after A[j] := 0:    x = 2,  x * y ≥ 0,  since j may be i
//! ```

use analysis::dataflow::Side;
use base::collections::Set;
use semantics::ir::{Body, ExprId, Place, Site, Var};
use smol_str::SmolStr;

use super::CaseAnalysis;
use super::expressions::is_in_state;
use crate::case::Case;
use crate::dimensions::{DimMeaning, Version};
use crate::polyhedra::LinearForm;

impl CaseAnalysis<'_> {
    /// Forgets what is known of variables that get new values.
    pub(super) fn forget_variables(&self, variables: &Set<Var>, case: &mut Case) {
        if variables.is_empty() {
            return;
        }
        let is_outdated = |dim| match self.preanalysis.dimensions.meaning(dim) {
            DimMeaning::Variable(variable, version) => version == Version::Current && variables.contains(variable),
            DimMeaning::Subexpression(subexpression) => subexpression.variables.intersects(variables),
        };
        case.forget(is_outdated, self.budget);
        for (pointer, _) in case
            .targets
            .clone()
            .iter()
            .filter(|&(pointer, _)| variables.contains(pointer))
        {
            case.targets.set(pointer, None);
        }
    }

    pub(super) fn forget_cells(&self, is_changed: impl Fn(&str) -> bool, case: &mut Case) {
        let is_outdated = |dim| match self.preanalysis.dimensions.meaning(dim) {
            DimMeaning::Subexpression(subexpression) => subexpression.arrays.iter().any(|array| is_changed(array)),
            DimMeaning::Variable(..) => false,
        };
        case.forget(is_outdated, self.budget);
    }

    /// `variable := value`. A value of `None` is unknown.
    pub(super) fn assign(&self, variable: Var, value: Option<&LinearForm>, mut case: Case) -> Option<Case> {
        case.is_unassigned &= self.tracked != Some(variable);
        let Some(value) = value else {
            self.forget_variables(&Set::of(variable), &mut case);
            return Some(case);
        };
        let dimensions = &self.preanalysis.dimensions;
        let mut case = case.assigning(dimensions.current(variable), value, self.budget)?;
        let reads_it = |dim| {
            dimensions
                .as_subexpression(dim)
                .is_some_and(|it| it.variables.contains(variable))
        };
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
        value: Option<LinearForm>,
        mut case: Case,
    ) -> Option<Case> {
        let body = site.body();
        let variable = match place {
            Place::Variable(variable) => variable,
            Place::Pointee(pointer) => {
                // If a procedure is never called, the points-to analysis only guesses what it is given, so a single
                // target is not certain.
                let is_sure = |it: &Var| self.preanalysis.has_one_entry && self.is_single(*it);
                let only = || site.access()?.targets.only().filter(is_sure);
                let Some(target) = self.target(body, pointer, &case).or_else(only) else {
                    self.forget_variables(&site.may_assign(), &mut case);
                    return Some(case);
                };
                if !is_in_state(body, target) {
                    return self.assign(target, None, case);
                }
                target
            }
            Place::Cell(array, index) => return self.store_cell(body, &body[array].name, index, value, case),
        };
        let target = expr.and_then(|expr| self.target(body, expr, &case));
        let is_needed = self.preanalysis.needs_variable(site, Side::Out, variable);
        let mut case = self.assign(variable, value.as_ref().filter(|_| is_needed), case)?;
        case.targets.set(variable, target);
        Some(case)
    }

    /// `array[index] := value`. Any other index may have the same value, so the array's other cells are forgotten.
    fn store_cell(
        &self,
        body: &Body,
        array: &SmolStr,
        index: ExprId,
        value: Option<LinearForm>,
        mut case: Case,
    ) -> Option<Case> {
        let dimensions = &self.preanalysis.dimensions;
        let cell = dimensions.cell(body, array, index);
        let reads_array = |dim| {
            dimensions
                .as_subexpression(dim)
                .is_some_and(|it| it.arrays.contains(array))
        };
        let is_worth_keeping = dimensions
            .as_subexpression(cell)
            .is_some_and(|it| it.is_worth_keeping());
        // After `A[A[i]] := 0`, the same text may name another cell.
        let may_change_index = reads_array(dimensions.expr(body, index));
        let Some(value) = value.filter(|_| is_worth_keeping && !may_change_index) else {
            self.forget_cells(|name| name == array, &mut case);
            return Some(case);
        };
        let mut case = case.assigning(cell, &value, self.budget)?;
        case.forget(|dim| dim != cell && reads_array(dim), self.budget);
        Some(case)
    }
}
