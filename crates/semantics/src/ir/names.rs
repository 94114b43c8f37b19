//! Numbers for variables and procedures.

use std::sync::{Mutex, MutexGuard, PoisonError};

use base::collections::{Id, Map, Set, id};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

id! {
    /// A variable. Locals of different procedures are different variables, and every global sorts before them.
    Var
}

id!(ProcId);

/// A numbering in which all that is global comes before all that is local.
pub trait GlobalsFirst: Id {
    const FIRST_LOCAL: Self;
}

impl GlobalsFirst for Var {
    const FIRST_LOCAL: Self = Self(1 << 30);
}

impl Var {
    pub fn is_global(self) -> bool {
        self < Self::FIRST_LOCAL
    }
}

impl ProcId {
    /// The statements outside any procedure.
    pub const TOP_LEVEL: Self = Self(0);
}

/// A set or a map whose globals and locals can be taken apart.
pub trait ByScope: Sized {
    fn globals_and_locals(&self) -> [Self; 2];

    fn globals(&self) -> Self {
        let [globals, _] = self.globals_and_locals();
        globals
    }

    fn locals(&self) -> Self {
        let [_, locals] = self.globals_and_locals();
        locals
    }
}

impl<T: GlobalsFirst> ByScope for Set<T> {
    fn globals_and_locals(&self) -> [Self; 2] {
        self.split(T::FIRST_LOCAL)
    }
}

impl<V: Clone + Eq> ByScope for Map<Var, V> {
    fn globals_and_locals(&self) -> [Self; 2] {
        self.split(Var::FIRST_LOCAL)
    }
}

/// The names of one document. It only grows, so a name keeps its number from edit to edit, and a new variable in
/// one procedure changes nothing in another. No result may depend on the order of the numbers.
#[derive(Debug, Default)]
pub struct Names(Mutex<Tables>);

#[derive(Debug, Default)]
struct Tables {
    variables: FxHashMap<(Option<ProcId>, SmolStr), Var>,
    globals: Vec<SmolStr>,
    locals: Vec<(ProcId, SmolStr)>,
    procedure_ids: FxHashMap<(SmolStr, usize), ProcId>,
    procedures: Vec<SmolStr>,
}

impl Names {
    fn tables(&self) -> MutexGuard<'_, Tables> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A local of `owner`, or a global.
    pub fn variable(&self, owner: Option<ProcId>, name: &str) -> Var {
        let Tables {
            variables,
            globals,
            locals,
            ..
        } = &mut *self.tables();
        *variables.entry((owner, name.into())).or_insert_with(|| match owner {
            None => {
                globals.push(name.into());
                Var::from_index(globals.len() - 1)
            }
            Some(owner) => {
                locals.push((owner, name.into()));
                Var::from_index(Var::FIRST_LOCAL.index() + locals.len() - 1)
            }
        })
    }

    /// The temporary that holds what a procedure returns. No one can write its name.
    pub fn returned_by(&self, procedure: ProcId) -> Var {
        self.variable(Some(procedure), "#return")
    }

    /// The variable, if the document has ever had it.
    pub fn find(&self, owner: Option<ProcId>, name: &str) -> Option<Var> {
        self.tables().variables.get(&(owner, name.into())).copied()
    }

    pub fn of(&self, variable: Var) -> SmolStr {
        let tables = self.tables();
        match variable.index().checked_sub(Var::FIRST_LOCAL.index()) {
            Some(local) => tables.locals[local].1.clone(),
            None => tables.globals[variable.index()].clone(),
        }
    }

    pub fn owner(&self, variable: Var) -> Option<ProcId> {
        variable
            .index()
            .checked_sub(Var::FIRST_LOCAL.index())
            .map(|local| self.tables().locals[local].0)
    }

    /// `earlier` counts the procedures of the same name before this one.
    pub fn procedure(&self, name: &str, earlier: usize) -> ProcId {
        let Tables {
            procedure_ids,
            procedures,
            ..
        } = &mut *self.tables();
        *procedure_ids.entry((name.into(), earlier)).or_insert_with(|| {
            procedures.push(name.into());
            ProcId::from_index(procedures.len())
        })
    }

    /// The top level goes by `main`.
    pub fn of_procedure(&self, procedure: ProcId) -> SmolStr {
        procedure
            .index()
            .checked_sub(1)
            .map_or("main".into(), |index| self.tables().procedures[index].clone())
    }

    pub fn count(&self) -> usize {
        let tables = self.tables();
        tables.variables.len() + tables.procedures.len()
    }
}
