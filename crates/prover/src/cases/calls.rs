//! The transfer functions of a call, by relational summaries.
//!
//! The callee keeps a copy of the values that it started with, so its last state relates its inputs to its outputs. The
//! caller renames that relation to its own dimensions, and adds it to what it knew.
//!
//! ```text
//! function next(a) { return a + 1 }      at its exit:      result = initial a + 1
//! y := next(x)                           in the caller:    passed a = x,  returned = passed a + 1,  so y = x + 1
//! ```
//!
//! `dimensions.rs` has these versions of a variable. This is the functional approach of Sharir and Pnueli.

use analysis::dataflow::Side;
use itertools::Itertools;
use semantics::ir::{ByScope, Call, NodeId, Site, Var};

use super::CaseAnalysis;
use crate::case::Case;
use crate::dimensions::{DimMeaning, Version};
use crate::polyhedra::{Constraint, Dim, LinearForm};

/// Keeping a global's initial value costs a dimension. A callee that assigns more globals than this keeps none.
const MOST_REMEMBERED_GLOBALS: usize = 6;

impl CaseAnalysis<'_> {
    fn remembered_globals(&self, call: &Call) -> Vec<Var> {
        let assigned = &self.preanalysis.program.footprint(call.callee).assigns;
        if call.is_implicit || assigned.len() > MOST_REMEMBERED_GLOBALS {
            return Vec::new();
        }
        assigned
            .iter()
            .sorted_by_key(|&it| self.preanalysis.dimensions.current(it))
            .collect()
    }

    /// Those parameters and globals that the callee's tests and results depend on.
    fn passed_variables(&self, call: &Call) -> Vec<Var> {
        let entry = self.preanalysis.program[call.callee].site(NodeId::ENTRY);
        let all = call
            .arguments
            .iter()
            .map(|it| it.parameter)
            .chain(self.remembered_globals(call));
        all.filter(|&it| self.preanalysis.needs_variable(entry, Side::Out, it))
            .collect()
    }

    /// Sets the `Passed` version of each variable that goes into the call.
    fn passing(&self, site: Site, call: &Call, mut case: Case) -> Option<Case> {
        let dimensions = &self.preanalysis.dimensions;
        for variable in self.passed_variables(call) {
            let value = match call.arguments.iter().find(|argument| argument.parameter == variable) {
                Some(argument) => self.value(site.body(), argument.value, &mut case)?,
                None => LinearForm::of(dimensions.current(variable)),
            };
            case = case.assigning(dimensions.variable(variable, Version::Passed), &value, self.budget)?;
        }
        Some(case)
    }

    /// The case in which the callee starts.
    pub(super) fn entered(&self, site: Site, call: &Call, before: Case) -> Option<Case> {
        let dimensions = &self.preanalysis.dimensions;
        let mut targets = before.targets.globals();
        for argument in &call.arguments {
            targets.set(argument.parameter, self.target(site.body(), argument.value, &before));
        }
        let mut case = self.passing(site, call, before)?;
        let goes_in = |dim| match dimensions.meaning(dim) {
            DimMeaning::Variable(variable, version) => {
                version == Version::Passed || (version == Version::Current && variable.is_global())
            }
            DimMeaning::Subexpression(_) => false,
        };
        case.forget(|dim| !goes_in(dim), self.budget);
        for variable in self.passed_variables(call) {
            let passed = LinearForm::of(dimensions.variable(variable, Version::Passed));
            if !variable.is_global() {
                case = case.assigning(dimensions.current(variable), &passed, self.budget)?;
            }
            if !call.is_implicit {
                case = case.assigning(dimensions.variable(variable, Version::Initial), &passed, self.budget)?;
            }
        }
        (case.trace, case.targets) = (Default::default(), targets);
        let entry = self.preanalysis.program[call.callee].site(NodeId::ENTRY);
        self.pruned(entry, Side::Out, vec![case]).pop()
    }

    /// The cases after the call: each case from `before` it, combined with each in which the `callee` ends.
    pub(super) fn returned(&self, site: Site, call: &Call, before: &[Case], callee: &[Case]) -> Vec<Case> {
        let program = self.preanalysis.program;
        let changed = program.footprint(call.callee).assigns.union(&site.hidden_writes());
        let lasts = callee
            .iter()
            .map(|last| self.without_callees_locals(call, last.clone()))
            .collect_vec();
        let mut after = Vec::new();
        for mut case in before.iter().filter_map(|case| self.passing(site, call, case.clone())) {
            self.forget_variables(&changed, &mut case);
            self.forget_cells(|_| true, &mut case);
            after.extend(lasts.iter().filter_map(|last| self.resumed(call, case.clone(), last)));
        }
        after
    }

    /// The caller's name for a dimension of the callee's last state. `None` if the caller cannot see it.
    fn for_caller(&self, call: &Call, dim: Dim) -> Option<Dim> {
        let dimensions = &self.preanalysis.dimensions;
        match dimensions.meaning(dim) {
            DimMeaning::Variable(variable, Version::Initial) => Some(dimensions.variable(variable, Version::Passed)),
            DimMeaning::Variable(variable, Version::Current) if variable.is_global() => Some(dim),
            DimMeaning::Variable(variable, Version::Current)
                if call.results.iter().any(|it| it.parameter == variable) =>
            {
                Some(dimensions.variable(variable, Version::Returned))
            }
            _ => None,
        }
    }

    fn without_callees_locals(&self, call: &Call, mut last: Case) -> Case {
        last.forget(|dim| self.for_caller(call, dim).is_none(), self.budget);
        last
    }

    /// The caller's case after the call, if the callee has ended in the case `last`.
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
        for &outcome in &last.trace[last.trace.len().saturating_sub(2)..] {
            case.record(outcome);
        }
        // In a recursive call, the callee assigns its own copy of a tracked local, and not the caller's.
        let is_callees = |it: Var| self.preanalysis.program.names.owner(it) == Some(call.callee);
        if !self.tracked.is_some_and(is_callees) {
            case.is_unassigned &= last.is_unassigned;
        }
        case.targets = case.targets.union(&last.targets.globals(), |_, new| *new);
        for result in &call.results {
            let returned = LinearForm::of(
                self.preanalysis
                    .dimensions
                    .variable(result.parameter, Version::Returned),
            );
            case = self.assign(result.target, Some(&returned), case)?;
            case.targets
                .set(result.target, last.targets.get(result.parameter).copied());
        }
        Some(case)
    }
}
