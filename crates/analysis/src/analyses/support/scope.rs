//! Gives variables and blocks the names that a reader of one procedure knows them by.

use base::collections::Set;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use semantics::ir::{Labels, ProcId, Procedure, Program, Var};
use smol_str::format_smolstr;

use super::Variable;

/// The scope of each procedure.
pub type Scopes<'a> = FxHashMap<ProcId, Scope<'a>>;

pub struct Scope<'a> {
    pub program: &'a Program,
    pub procedure: &'a Procedure,
    pub labels: &'a Labels,
    /// The globals that a local of the same name hides.
    hidden: Set<Var>,
}

impl<'a> Scope<'a> {
    pub fn new(program: &'a Program, labels: &'a Labels, procedure: ProcId) -> Self {
        Self {
            program,
            procedure: &program[procedure],
            labels,
            hidden: program.hidden_globals(procedure),
        }
    }

    /// The scope in which no local hides a global.
    pub fn without_hiding(&self) -> Self {
        Self {
            hidden: Set::default(),
            ..*self
        }
    }

    /// `None` for a hidden global, a local of another procedure, or a temporary.
    pub fn variable(&self, id: Var) -> Option<Variable> {
        let is_seen = if id.is_global() {
            !self.hidden.contains(id)
        } else {
            self.procedure.body.variables.contains(id)
        };
        is_seen.then(|| Variable {
            id,
            name: self.program.names.of(id),
        })
    }

    /// Those of the variables that the scope can see, in order.
    pub fn variables(&self, ids: &Set<Var>) -> Vec<Variable> {
        ids.iter().filter_map(|id| self.variable(id)).sorted().collect()
    }

    /// Any variable. One that could be mistaken for another gets its owner's name: `f.x`, `global.x`.
    pub fn qualified(&self, id: Var) -> Variable {
        let (names, name) = (&self.program.names, self.program.names.of(id));
        if self
            .program
            .resolve(self.procedure.id(), &name)
            .is_none_or(|found| found == id)
        {
            return Variable { id, name };
        }
        let owner = names
            .owner(id)
            .map_or("global".into(), |owner| names.of_procedure(owner));
        Variable {
            id,
            name: format_smolstr!("{owner}.{name}"),
        }
    }
}
