//! Reaching definitions: `(x,ℓ)` reaches a point if on some path to it, `ℓ` is the last block to assign `x`.
//! `(x,?)` reaches it if some path does not assign `x` at all.
//!
//! ```text
//! kill([x := a]ℓ) = {(x,?)} ∪ {(x,ℓ') | ℓ' assigns x}      gen([x := a]ℓ) = {(x,ℓ)}
//! ```

use std::sync::Arc;

use base::collections::Set;
use semantics::ir::{Action, Block, Call, Footprint, ProcId, Procedure, Program, Site, Var};
use smallvec::SmallVec;

use super::support::{BitVector, DefinitionId, DefinitionIds, Fact, Scope, Subject};
use crate::dataflow::{Analysis, Direction, Framework, GenKill, Join};

pub struct ReachingDefinitions {
    program: Arc<Program>,
    pub(crate) definitions: DefinitionIds,
}

impl ReachingDefinitions {
    pub fn new(subject: &Subject) -> Self {
        Self::of(subject, None)
    }

    /// With `only`, it follows the definitions of one variable, which is much quicker in a long program.
    pub fn of(subject: &Subject, only: Option<Var>) -> Self {
        Self {
            program: subject.program.clone(),
            definitions: DefinitionIds::of(&subject.program, only),
        }
    }

    /// The blocks among `reaching` that assign the variable. `None` is the `?`.
    pub fn origins(&self, reaching: &Set<DefinitionId>, variable: Var) -> Vec<Option<Block>> {
        reaching
            .intersection(&self.killable_by(&Set::of(variable)))
            .iter()
            .map(|id| self.definitions[id].block)
            .collect()
    }
}

impl GenKill for ReachingDefinitions {
    type Element = DefinitionId;

    fn framework(&self) -> Framework {
        Framework {
            direction: Direction::Forward,
            join: Join::Union,
        }
    }

    fn at_boundary(&self, program: &Program, procedure: &Procedure) -> Set<DefinitionId> {
        match procedure.id() {
            ProcId::TOP_LEVEL => program
                .globals
                .iter()
                .filter_map(|global| self.definitions.id(global, None))
                .collect(),
            _ => Set::default(),
        }
    }

    fn kill(&self, site: Site) -> Set<DefinitionId> {
        self.killable_by(&site.assigns())
    }

    fn generate(&self, site: Site) -> impl Iterator<Item = DefinitionId> {
        let mut generated = SmallVec::<[DefinitionId; 4]>::new();
        let defined = match site.action() {
            // The entry has no block, so it generates `(x,?)` for each local.
            Action::Entry => site.body().fresh_locals(),
            Action::Call(call) => {
                generated.extend(self.definitions.stored_by_callee(&self.program, site, call));
                site.assigns()
            }
            _ => site.may_assign(),
        };
        defined.for_each(|variable| generated.extend(self.definitions.id(variable, site.block())));
        generated.into_iter()
    }

    /// The call is what defines the `val` parameters.
    fn pass_in(&self, site: Site, call: &Call, before: &Set<DefinitionId>) -> Set<DefinitionId> {
        let parameters = call
            .arguments
            .iter()
            .filter_map(|it| self.definitions.id(it.parameter, site.block()));
        self.global_part(before).union(&parameters.collect())
    }

    fn pass_back(
        &self,
        site: Site,
        _: &Call,
        before: &Set<DefinitionId>,
        callee: Set<DefinitionId>,
    ) -> Set<DefinitionId> {
        let mut reaching = before.difference(&self.definitions.of_globals).union(&callee);
        self.transfer(site, &mut reaching);
        reaching
    }

    fn global_part(&self, definitions: &Set<DefinitionId>) -> Set<DefinitionId> {
        definitions.intersection(&self.definitions.of_globals)
    }

    fn killable_by(&self, variables: &Set<Var>) -> Set<DefinitionId> {
        self.definitions.of_variables(variables)
    }

    fn may_generate_globals(&self, footprint: &Footprint) -> bool {
        !footprint.assigns.is_empty()
    }
}

impl BitVector for ReachingDefinitions {
    fn universe(&self, scope: &Scope) -> Set<DefinitionId> {
        self.killable_by(&scope.program.variables(scope.procedure.id()))
    }

    fn fact(&self, id: DefinitionId, scope: &Scope) -> Option<Fact> {
        let definition = self.definitions[id];
        let label = definition.block.map(|block| scope.labels.of(block));
        Some(Fact::Definition {
            variable: scope.variable(definition.variable)?,
            label,
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::tests::table;

    #[test]
    fn an_assignment_kills_the_earlier_ones() {
        assert_eq!(
            table("rd", "x := 1; x := 2"),
            ["1: {(x,?)} {(x,1)}", "2: {(x,1)} {(x,2)}"]
        );
    }

    #[test]
    fn a_definition_in_a_loop_reaches_its_test() {
        assert_eq!(
            table("rd", "x := 5; while x > 1 do x := x - 1 od"),
            [
                "1: {(x,?)} {(x,1)}",
                "2: {(x,1), (x,3)} {(x,1), (x,3)}",
                "3: {(x,1), (x,3)} {(x,3)}"
            ]
        );
    }
}
