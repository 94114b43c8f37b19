//! What the states of analyses are built from: a lattice lifted by a new bottom for "unreachable", a map from variables
//! to values, and a relation between variables.

use base::collections::{Map, Set};
use semantics::ir::{ByScope, Var};

/// A lattice with a new bottom, `None`, for points that no run reaches.
pub(crate) type Lifted<L> = Option<L>;

pub(crate) fn join_lifted<L: Clone>(left: &Lifted<L>, right: &Lifted<L>, join: impl Fn(&L, &L) -> L) -> Lifted<L> {
    match (left, right) {
        (Some(left), Some(right)) => Some(join(left, right)),
        _ => left.as_ref().or(right.as_ref()).cloned(),
    }
}

/// What is known about each variable. One that is left out is at the top: it can have any value.
pub type Knowledge<V> = Map<Var, V>;

/// A set of pairs of variables.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Relation(Map<Var, Set<Var>>);

impl Relation {
    /// The variables that this one is paired with.
    pub fn of(&self, left: Var) -> Set<Var> {
        self.0.get(left).cloned().unwrap_or_default()
    }

    /// The variables that one of these is paired with.
    pub fn of_any(&self, lefts: &Set<Var>) -> Set<Var> {
        lefts.union_of(|left| self.0.get(left))
    }

    /// Each variable that has pairs, with `of` it.
    pub fn rows(&self) -> impl Iterator<Item = (Var, &Set<Var>)> {
        self.0.iter()
    }

    /// The variables whose pairs differ from those in another relation. This is quick if one is made from the other.
    pub fn changed_rows(&self, other: &Self) -> Vec<Var> {
        self.0.differences(&other.0)
    }

    pub fn pairs(&self) -> impl Iterator<Item = (Var, Var)> {
        self.rows()
            .flat_map(|(left, rights)| rights.iter().map(move |right| (left, right)))
    }

    /// Replaces the pairs of one variable.
    pub fn set(&mut self, left: Var, rights: Set<Var>) {
        self.0.set(left, Some(rights).filter(|rights| !rights.is_empty()));
    }

    pub fn add(&mut self, left: Var, rights: &Set<Var>) {
        self.set(left, self.of(left).union(rights));
    }

    pub fn remove_lefts(&mut self, unwanted: &Set<Var>) {
        unwanted.for_each(|left| self.set(left, Set::default()));
    }

    /// Removes the pairs whose right side is one of these.
    pub fn remove_rights(&mut self, unwanted: &Set<Var>) {
        for (left, rights) in self.clone().rows().filter(|(_, rights)| rights.intersects(unwanted)) {
            self.set(left, rights.difference(unwanted));
        }
    }

    /// The pairs whose left side is wanted.
    pub fn restricted(&self, is_wanted: impl Fn(Var) -> bool) -> Self {
        Self(
            self.rows()
                .filter(|&(left, _)| is_wanted(left))
                .map(|(left, rights)| (left, rights.clone()))
                .collect(),
        )
    }

    pub fn of_globals(&self) -> Self {
        Self(self.0.globals())
    }

    pub fn of_locals(&self) -> Self {
        Self(self.0.locals())
    }

    pub fn union(&self, other: &Self) -> Self {
        Self(self.0.union(&other.0, Set::union))
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self(self.0.intersection(&other.0, |left, right| {
            Some(left.intersection(right)).filter(|it| !it.is_empty())
        }))
    }
}
