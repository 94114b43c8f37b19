//! A declaration in an inner group or body makes a new variable, if its name is already declared or assigned further
//! out. The new one is called `x#2` and ends with that group. Any other declaration belongs to its whole procedure.
//!
//! ```text
//! x := 1; { var x := x + 1; print x }; print x        prints 2 and 1
//! ```
//!
//! A `let` or a `for` that declares a name also makes a new variable if the name occurs anywhere outside it.

use base::text::TextSize;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};
use syntax::{Element, Kind};

use super::mentions::{self, Usage, Visitor};
use crate::ir::Signatures;

/// Whether this is the name of a variable or an array that hides another.
pub fn is_inner(name: &str) -> bool {
    name.contains('#')
}

/// The `x` of `x#2`.
pub fn written_name(name: &str) -> &str {
    name.split_once('#').map_or(name, |(written, _)| written)
}

/// A variable and an array can have the same name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Key {
    name: SmolStr,
    kind: Kind,
}

impl Key {
    fn of(name: Element) -> Self {
        Self {
            name: name.text().into(),
            kind: name.kind(),
        }
    }
}

/// The tokens of one procedure, or of the top level, that do not mean the outermost variable of their name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct InnerNames {
    by_start: FxHashMap<TextSize, SmolStr>,
}

/// What the procedures of a file see of its top level. They are counted in text order, from 0.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Surroundings {
    /// The first procedure that comes after a declaration or an assignment of each name.
    known_from: FxHashMap<Key, usize>,
    /// For a procedure inside a group, the numbers of the inner variables that are in force there.
    numbers: FxHashMap<usize, FxHashMap<Key, u32>>,
}

impl Surroundings {
    pub fn of(file: Element, signatures: &Signatures) -> Self {
        let mut scopes = Scopes::new(file, signatures, &|_| false);
        mentions::walk(file, signatures, &mut scopes);
        scopes.surroundings
    }

    /// Whether the procedure stands inside a group that has an inner variable.
    pub fn hide_something_from(&self, procedure: usize) -> bool {
        self.numbers.contains_key(&procedure)
    }
}

impl InnerNames {
    pub fn of_top_level(file: Element, signatures: &Signatures) -> Self {
        let mut scopes = Scopes::new(file, signatures, &|_| false);
        mentions::walk(file, signatures, &mut scopes);
        scopes.names
    }

    pub fn of_procedure(procedure: Element, position: usize, outside: &Surroundings, signatures: &Signatures) -> Self {
        let is_known_outside = |key: &Key| outside.known_from.get(key).is_some_and(|&first| first <= position);
        let mut scopes = Scopes::new(procedure, signatures, &is_known_outside);
        let numbers = outside.numbers.get(&position).cloned().unwrap_or_default();
        scopes.last_numbers.clone_from(&numbers);
        mentions::walk(procedure, signatures, &mut scopes);
        for name in procedure.tokens() {
            let key = Key::of(name);
            if let Some(number) = numbers.get(&key).filter(|_| !scopes.own_declarations.contains(&key)) {
                scopes
                    .names
                    .by_start
                    .entry(name.range().start())
                    .or_insert_with(|| numbered(name, *number));
            }
        }
        scopes.names
    }

    pub fn is_empty(&self) -> bool {
        self.by_start.is_empty()
    }

    /// The full name, such as `x#2`, of the token that starts here.
    pub fn at(&self, start: TextSize) -> Option<&str> {
        self.by_start.get(&start).map(SmolStr::as_str)
    }

    pub fn iter(&self) -> impl Iterator<Item = (TextSize, &str)> {
        self.by_start.iter().map(|(&start, name)| (start, name.as_str()))
    }
}

fn numbered(name: Element, number: u32) -> SmolStr {
    format_smolstr!("{}#{number}", name.text())
}

#[derive(Default)]
struct Scope {
    declared: FxHashSet<Key>,
    assigned: FxHashSet<Key>,
    /// The numbers of the new variables that it declares.
    inner: FxHashMap<Key, u32>,
}

struct Scopes<'a> {
    is_known_outside: &'a dyn Fn(&Key) -> bool,
    free_names: FxHashSet<Key>,
    /// The bodies around the current place, without the innermost.
    outer: Vec<Scope>,
    current: Scope,
    last_numbers: FxHashMap<Key, u32>,
    /// The declarations that belong to the whole procedure.
    own_declarations: FxHashSet<Key>,
    procedures: usize,
    names: InnerNames,
    surroundings: Surroundings,
}

impl<'a> Scopes<'a> {
    fn new(unit: Element, signatures: &Signatures, is_known_outside: &'a dyn Fn(&Key) -> bool) -> Self {
        let mut free_names = FreeNames::default();
        mentions::walk(unit, signatures, &mut free_names);
        Self {
            free_names: free_names.free,
            is_known_outside,
            outer: Vec::new(),
            current: Scope::default(),
            last_numbers: FxHashMap::default(),
            own_declarations: FxHashSet::default(),
            procedures: 0,
            names: InnerNames::default(),
            surroundings: Surroundings::default(),
        }
    }

    fn innermost_first(&self) -> impl Iterator<Item = &Scope> {
        std::iter::once(&self.current).chain(self.outer.iter().rev())
    }

    fn declare(&mut self, key: &Key, usage: Usage) {
        if !self.current.declared.insert(key.clone()) {
            return;
        }
        let is_known = |scope: &Scope| scope.declared.contains(key) || scope.assigned.contains(key);
        let occurs_outside = usage == Usage::Bound && self.free_names.contains(key);
        if occurs_outside || self.outer.iter().any(is_known) || (!self.outer.is_empty() && (self.is_known_outside)(key))
        {
            let number = self.last_numbers.entry(key.clone()).or_insert(1);
            *number += 1;
            self.current.inner.insert(key.clone(), *number);
        } else {
            self.own_declarations.insert(key.clone());
        }
    }
}

impl Visitor<'_> for Scopes<'_> {
    fn name(&mut self, name: Element, usage: Usage) {
        let key = Key::of(name);
        if matches!(usage, Usage::Declared | Usage::Bound) {
            self.declare(&key, usage);
        }
        let number = self.innermost_first().find_map(|scope| scope.inner.get(&key).copied());
        if let Some(number) = number {
            self.names.by_start.insert(name.range().start(), numbered(name, number));
        } else if usage != Usage::Read {
            self.surroundings
                .known_from
                .entry(key.clone())
                .or_insert(self.procedures);
            self.current.assigned.insert(key);
        }
    }

    fn enter_body(&mut self) {
        self.outer.push(std::mem::take(&mut self.current));
    }

    /// What a body assigns without declaring it lives further out.
    fn leave_body(&mut self) {
        let Some(outer) = self.outer.pop() else { return };
        let ended = std::mem::replace(&mut self.current, outer);
        self.current
            .assigned
            .extend(ended.assigned.into_iter().filter(|key| !ended.declared.contains(key)));
    }

    fn procedure(&mut self, _: Element) {
        let outermost_first = self.outer.iter().chain([&self.current]);
        let numbers: FxHashMap<Key, u32> = outermost_first.flat_map(|scope| scope.inner.clone()).collect();
        if !numbers.is_empty() {
            self.surroundings.numbers.insert(self.procedures, numbers);
        }
        self.procedures += 1;
    }
}

/// Finds the names that occur outside every `let` and `for` that declares them.
#[derive(Default)]
struct FreeNames {
    /// What each body around the current place has bound.
    bound: Vec<Vec<Key>>,
    free: FxHashSet<Key>,
}

impl Visitor<'_> for FreeNames {
    fn name(&mut self, name: Element, usage: Usage) {
        let key = Key::of(name);
        if usage == Usage::Bound
            && let Some(innermost) = self.bound.last_mut()
        {
            innermost.push(key);
        } else if !self.bound.iter().flatten().any(|bound| *bound == key) {
            self.free.insert(key);
        }
    }

    fn enter_body(&mut self) {
        self.bound.push(Vec::new());
    }

    fn leave_body(&mut self) {
        self.bound.pop();
    }
}
