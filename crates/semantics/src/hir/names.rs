//! Interns words, variables and procedures as the ids `Name`, `Var` and `ProcId`.
//!
//! A variable is identified by its procedure (none for a global), its spelling, the 2 of `x#2` if it shadows another,
//! and whether it is an array or bound by a quantifier. Globals are numbered below locals, so one split separates the
//! two in a set.

use std::sync::{Mutex, MutexGuard, PoisonError};

use base::collections::{Id, Map, Set, id};
use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};

const RETURNED: &str = "#return";

id! {
    /// A word as it is written, whatever it means.
    Name
}

id! {
    /// A variable or an array. Locals of different procedures are different variables, and every global sorts before them.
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
    name_ids: FxHashMap<SmolStr, Name>,
    names: Vec<SmolStr>,
    variable_ids: FxHashMap<VariableKey, Var>,
    globals: Vec<VariableKey>,
    locals: Vec<VariableKey>,
    procedure_ids: FxHashMap<(SmolStr, usize), ProcId>,
    procedures: Vec<SmolStr>,
}

/// A variable, an array, a procedure and a label can all have the same name. The parser tells them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Variable,
    Array,
    /// The variables that quantifiers bind.
    Bound,
    Procedure,
    Label,
}

/// All that tells one variable or array from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct VariableKey {
    /// `None` for a global.
    pub owner: Option<ProcId>,
    pub written: Name,
    /// Counts the variables of this name: 1 for the outermost, and more for those that shadow it.
    pub number: u32,
    pub namespace: Namespace,
}

impl VariableKey {
    fn plain(owner: Option<ProcId>, written: Name, number: u32) -> Self {
        Self {
            owner,
            written,
            number,
            namespace: Namespace::Variable,
        }
    }
}

/// Splits the `x#2` by which users know a variable into its word and its number. That of a plain `x` is 1.
fn word_and_number(name: &str) -> (&str, u32) {
    if let Some((word, digits)) = name.split_once('#')
        && let Ok(number @ 2..) = digits.parse()
        && !word.is_empty()
        && !digits.starts_with(['0', '+'])
    {
        return (word, number);
    }
    (name, 1)
}

impl Tables {
    fn key(&self, variable: Var) -> &VariableKey {
        match variable.index().checked_sub(Var::FIRST_LOCAL.index()) {
            Some(local) => &self.locals[local],
            None => &self.globals[variable.index()],
        }
    }
}

impl Names {
    fn tables(&self) -> MutexGuard<'_, Tables> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn name(&self, text: &str) -> Name {
        let tables = &mut *self.tables();
        if let Some(&known) = tables.name_ids.get(text) {
            return known;
        }
        let name = Name::from_index(tables.names.len());
        tables.names.push(text.into());
        tables.name_ids.insert(text.into(), name);
        name
    }

    /// The name, if the document has ever had it.
    pub fn find_name(&self, text: &str) -> Option<Name> {
        self.tables().name_ids.get(text).copied()
    }

    pub fn text(&self, name: Name) -> SmolStr {
        self.tables().names[name.index()].clone()
    }

    pub(super) fn variable_with(&self, key: VariableKey) -> Var {
        let tables = &mut *self.tables();
        *tables.variable_ids.entry(key).or_insert_with_key(|key| {
            let (first, known) = match key.owner {
                None => (0, &mut tables.globals),
                Some(_) => (Var::FIRST_LOCAL.index(), &mut tables.locals),
            };
            known.push(*key);
            Var::from_index(first + known.len() - 1)
        })
    }

    /// A local of `owner`, or a global.
    pub fn variable(&self, owner: Option<ProcId>, name: &str) -> Var {
        let (word, number) = word_and_number(name);
        self.variable_with(VariableKey::plain(owner, self.name(word), number))
    }

    /// The temporary that holds what a procedure returns. No one can write its name.
    pub fn returned_by(&self, procedure: ProcId) -> Var {
        self.variable(Some(procedure), RETURNED)
    }

    pub fn is_returned(&self, variable: Var) -> bool {
        self.written(variable) == RETURNED
    }

    /// The variable, if the document has ever had it.
    pub fn find(&self, owner: Option<ProcId>, name: &str) -> Option<Var> {
        let (word, number) = word_and_number(name);
        let key = VariableKey::plain(owner, self.find_name(word)?, number);
        self.tables().variable_ids.get(&key).copied()
    }

    /// The name by which users know a variable: `x`, or `x#2` if it shadows another.
    pub fn of(&self, variable: Var) -> SmolStr {
        let tables = self.tables();
        let VariableKey { written, number, .. } = *tables.key(variable);
        let word = &tables.names[written.index()];
        if number == 1 {
            word.clone()
        } else {
            format_smolstr!("{word}#{number}")
        }
    }

    /// The `x` of `x#2`.
    pub fn written(&self, variable: Var) -> SmolStr {
        let word = self.tables().key(variable).written;
        self.text(word)
    }

    pub fn shadows_another(&self, variable: Var) -> bool {
        self.tables().key(variable).number > 1
    }

    pub fn owner(&self, variable: Var) -> Option<ProcId> {
        if variable.is_global() {
            return None;
        }
        self.tables().key(variable).owner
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
        tables.names.len().max(tables.variable_ids.len()) + tables.procedures.len()
    }
}
