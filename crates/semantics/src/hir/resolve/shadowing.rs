//! Finds the declarations that shadow another variable.
//!
//! A declaration in an inner group makes a new variable if its name is already declared or assigned further out. The
//! new one has the next number, is shown as `x#2`, and ends with that group. Any other declaration belongs to its whole
//! procedure.
//!
//! ```text
//! x := 1; { var x := x + 1; print x }; print x        prints 2 and 1
//! ```
//!
//! A `let` or a `for` that declares a name also makes a new variable if the name occurs anywhere outside it.

use std::ops::RangeInclusive;

use base::collections::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::FileScope;
use super::run_order::{Event, NameUse};
use crate::hir::occurrences::{NameKey, Usage};
use crate::hir::{OccurrenceId, ProcId, Signatures, Statement, StatementId, Unresolved};

/// The number of the variable that each shadowed name means.
type Numbers = FxHashMap<NameKey, u32>;

/// The result for one procedure, or for the top level.
#[derive(Default)]
pub(super) struct Shadowing {
    /// Only the occurrences that do not mean the outermost variable of their name.
    numbers: FxHashMap<OccurrenceId, u32>,
    pub inner: Vec<InnerName>,
}

/// A name that shadows another or is bound by a `let` or a `for`, and the statements that can see it.
pub(super) struct InnerName {
    pub name: OccurrenceId,
    pub scope: RangeInclusive<StatementId>,
}

/// What the procedures of a file see of its top level. They are counted in text order, from 0.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct TopLevelScopes {
    /// The first procedure that comes after a declaration or an assignment of each name.
    known_from: FxHashMap<NameKey, usize>,
    /// For a procedure inside a group, the shadowing variables that are in force there.
    in_force: FxHashMap<usize, Numbers>,
}

impl TopLevelScopes {
    pub fn of(top_level: &Unresolved, signatures: &Signatures) -> Self {
        let mut scopes = Scopes::new(top_level, &|_| false);
        scopes.walk(&top_level.in_run_order(signatures));
        scopes.for_procedures
    }

    /// Whether the procedure stands in a group in which a variable shadows another.
    pub fn enclose(&self, procedure: usize) -> bool {
        self.in_force.contains_key(&procedure)
    }
}

impl Shadowing {
    pub fn of(id: ProcId, unit: &Unresolved, file: &FileScope) -> Self {
        if id == ProcId::TOP_LEVEL {
            return Self::of_top_level(unit, file.signatures);
        }
        if !file.is_enclosed && !unit.has_inner(Statement::is_declaration) {
            return Self::default();
        }
        let events = unit.in_run_order(file.signatures);
        let (top_level, position) = ((file.top_level)(), (file.position)());
        let is_known_outside = |key| top_level.known_from.get(&key).is_some_and(|&first| first <= position);
        let in_force = top_level.in_force.get(&position).cloned().unwrap_or_default();
        let mut scopes = Scopes::new(unit, &is_known_outside);
        scopes.last_numbers.clone_from(&in_force);
        scopes.walk(&events);
        scopes.inherit(in_force, &events, unit.root);
        scopes.found
    }

    pub fn of_top_level(unit: &Unresolved, signatures: &Signatures) -> Self {
        let mut scopes = Scopes::new(unit, &|_| false);
        if unit.has_inner(Statement::is_declaration) {
            scopes.walk(&unit.in_run_order(signatures));
        }
        scopes.found
    }

    #[inline]
    pub fn number(&self, occurrence: OccurrenceId) -> u32 {
        self.numbers.get(&occurrence).copied().unwrap_or(1)
    }
}

struct Scope {
    statement: StatementId,
    declared: FxHashSet<NameKey>,
    assigned: FxHashSet<NameKey>,
    /// The new variables that it declares.
    numbers: Numbers,
}

impl Scope {
    fn new(statement: StatementId) -> Self {
        Self {
            statement,
            declared: FxHashSet::default(),
            assigned: FxHashSet::default(),
            numbers: Numbers::default(),
        }
    }
}

/// The state of a walk over one unit.
struct Scopes<'a> {
    /// Whether the top level has declared or assigned a name before this procedure.
    is_known_outside: &'a dyn Fn(NameKey) -> bool,
    /// The scopes around the current one, the outermost first.
    outer: Vec<Scope>,
    current: Scope,
    /// The declarations that belong to the whole procedure.
    own_declarations: FxHashSet<NameKey>,
    /// The highest number that each name has been given.
    last_numbers: Numbers,
    procedures_passed: usize,
    found: Shadowing,
    for_procedures: TopLevelScopes,
}

impl<'a> Scopes<'a> {
    fn new(unit: &Unresolved, is_known_outside: &'a dyn Fn(NameKey) -> bool) -> Self {
        Self {
            is_known_outside,
            outer: Vec::new(),
            current: Scope::new(unit.root),
            own_declarations: FxHashSet::default(),
            last_numbers: Numbers::default(),
            procedures_passed: 0,
            found: Shadowing::default(),
            for_procedures: TopLevelScopes::default(),
        }
    }

    fn walk(&mut self, events: &[Event]) {
        let free_names = free_names(events);
        for event in events {
            match event {
                Event::Name(name) => {
                    if name.usage.declares() {
                        self.declare(name, name.is_bound && free_names.contains(&name.key));
                    }
                    self.use_name(name);
                }
                Event::Enter(statement) => self
                    .outer
                    .push(std::mem::replace(&mut self.current, Scope::new(*statement))),
                Event::Leave => self.leave(),
                Event::Procedure => self.pass_procedure(),
            }
        }
    }

    fn declare(&mut self, name: &NameUse, occurs_outside: bool) {
        let key = name.key;
        if !self.current.declared.insert(key) {
            return;
        }
        let is_known = |scope: &Scope| scope.declared.contains(&key) || scope.assigned.contains(&key);
        let is_global_before = !self.outer.is_empty() && (self.is_known_outside)(key);
        let shadows = occurs_outside || is_global_before || self.outer.iter().any(is_known);
        if shadows {
            let number = self.last_numbers.entry(key).or_insert(1);
            *number += 1;
            self.current.numbers.insert(key, *number);
        } else {
            self.own_declarations.insert(key);
        }
        if shadows || name.is_bound {
            self.found.inner.push(InnerName {
                name: name.occurrence,
                scope: StatementId::from_index(name.statement.index() + 1)..=self.current.statement,
            });
        }
    }

    fn use_name(&mut self, name: &NameUse) {
        let mut innermost_first = std::iter::once(&self.current).chain(self.outer.iter().rev());
        if let Some(&number) = innermost_first.find_map(|scope| scope.numbers.get(&name.key)) {
            self.found.numbers.insert(name.occurrence, number);
        } else if name.usage.may_change() {
            self.for_procedures
                .known_from
                .entry(name.key)
                .or_insert(self.procedures_passed);
            self.current.assigned.insert(name.key);
        }
    }

    /// What a group assigns without declaring it lives further out.
    fn leave(&mut self) {
        let Some(outer) = self.outer.pop() else { return };
        let Scope { assigned, declared, .. } = std::mem::replace(&mut self.current, outer);
        self.current.assigned.extend(assigned.difference(&declared));
    }

    fn pass_procedure(&mut self) {
        let outermost_first = self.outer.iter().chain([&self.current]);
        let in_force: Numbers = outermost_first.flat_map(|scope| scope.numbers.clone()).collect();
        if !in_force.is_empty() {
            self.for_procedures.in_force.insert(self.procedures_passed, in_force);
        }
        self.procedures_passed += 1;
    }

    /// A procedure sees the variables of the groups that it stands in, unless it declares the name itself.
    fn inherit(&mut self, mut in_force: Numbers, events: &[Event], root: StatementId) {
        in_force.retain(|key, _| !self.own_declarations.contains(key));
        let mut listed = FxHashSet::default();
        for event in events {
            if let Event::Name(name) = event
                && let Some(&number) = in_force.get(&name.key)
                && *self.found.numbers.entry(name.occurrence).or_insert(number) == number
                && listed.insert(name.key)
            {
                let (name, scope) = (name.occurrence, StatementId::from_index(0)..=root);
                self.found.inner.insert(0, InnerName { name, scope });
            }
        }
    }
}

/// The names that occur outside every `let` and `for` that declares them.
fn free_names(events: &[Event]) -> FxHashSet<NameKey> {
    let mut free = FxHashSet::default();
    let mut bound_by_scope: Vec<Vec<NameKey>> = Vec::new();
    for event in events {
        match event {
            Event::Name(name)
                if name.is_bound
                    && let Some(innermost) = bound_by_scope.last_mut() =>
            {
                innermost.push(name.key)
            }
            Event::Name(name) if name.usage == Usage::Specified => {}
            Event::Name(name) if !bound_by_scope.iter().flatten().any(|&bound| bound == name.key) => {
                _ = free.insert(name.key)
            }
            Event::Enter(_) => bound_by_scope.push(Vec::new()),
            Event::Leave => _ = bound_by_scope.pop(),
            Event::Name(_) | Event::Procedure => {}
        }
    }
    free
}
