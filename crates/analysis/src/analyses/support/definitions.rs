//! Numbers for the pairs `(x,ℓ)` and `(x,?)` of a program.

use std::ops::Index;

use base::collections::{Id, Set, id};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use semantics::ir::{Block, Call, Program, Site, Var};

id! {
    /// The ids are in the order of their variables, which puts the globals first and keeps each kill set together.
    DefinitionId
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Assignment {
    pub variable: Var,
    /// `None` is the `?`.
    pub block: Option<Block>,
}

pub(crate) struct DefinitionIds {
    all: Vec<Assignment>,
    ids: FxHashMap<Assignment, DefinitionId>,
    by_variable: FxHashMap<Var, Set<DefinitionId>>,
    pub of_globals: Set<DefinitionId>,
}

impl DefinitionIds {
    /// With `only`, the pairs of other variables are left out.
    pub fn of(program: &Program, only: Option<Var>) -> Self {
        let is_wanted = |&variable: &Var| only.is_none_or(|only| only == variable);
        let mut unassigned = program.globals.clone();
        for procedure in &program.procedures {
            unassigned = unassigned.union(&procedure.body.fresh_locals());
        }
        let mut all = unassigned
            .iter()
            .filter(is_wanted)
            .map(|variable| Assignment { variable, block: None })
            .collect_vec();
        for site in program.sites() {
            let parameters = site
                .action()
                .call()
                .into_iter()
                .flat_map(|call| &call.arguments)
                .map(|it| it.parameter);
            let stored = site.access().into_iter().flat_map(|access| access.targets.iter());
            let assigned = site
                .action()
                .assigned()
                .filter(|&variable| !site.body().is_temporary(variable));
            let defined = assigned.chain(parameters).chain(stored).filter(is_wanted);
            all.extend(defined.map(|variable| Assignment {
                variable,
                block: site.block(),
            }));
        }
        all.sort_unstable();
        all.dedup();
        let by_variable = (0..all.len()).chunk_by(|&index| all[index].variable);
        Self {
            by_variable: by_variable
                .into_iter()
                .map(|(it, ids)| (it, ids.map(Id::from_index).collect()))
                .collect(),
            of_globals: (0..all.partition_point(|it| it.variable.is_global()))
                .map(Id::from_index)
                .collect(),
            ids: all
                .iter()
                .enumerate()
                .map(|(index, &assignment)| (assignment, Id::from_index(index)))
                .collect(),
            all,
        }
    }

    pub fn id(&self, variable: Var, block: Option<Block>) -> Option<DefinitionId> {
        self.ids.get(&Assignment { variable, block }).copied()
    }

    pub fn of_variables(&self, variables: &Set<Var>) -> Set<DefinitionId> {
        variables.union_of(|variable| self.by_variable.get(&variable))
    }

    /// The stores by which a callee may assign the caller's locals through pointers.
    pub fn stored_by_callee(&self, program: &Program, site: Site, call: &Call) -> Vec<DefinitionId> {
        let candidates = self.of_variables(&site.hidden_writes().difference(&site.assigns()));
        if candidates.is_empty() {
            return Vec::new();
        }
        let callees = program.calls.reachable_from(call.callee);
        let is_store = |&id: &DefinitionId| {
            let Assignment { variable, block } = self[id];
            let Some(block) = block.filter(|block| callees.contains(&block.procedure)) else {
                return false;
            };
            let mut accesses = program[block.procedure].sites_of(block).filter_map(Site::access);
            accesses.any(|access| access.targets.contains(variable))
        };
        candidates.iter().filter(is_store).collect()
    }
}

impl Index<DefinitionId> for DefinitionIds {
    type Output = Assignment;

    fn index(&self, id: DefinitionId) -> &Assignment {
        &self.all[id.index()]
    }
}
