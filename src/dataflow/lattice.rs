//! Lattices, and ways to build one from another. Going up always means knowing less.

use std::fmt::Debug;
use std::hash::Hash;

use crate::collections::{Id, Map, Set};
use crate::ir::Var;

/// What the framework asks of anything that it stores.
pub(crate) trait Value: Clone + Debug + Eq + Hash + Send + Sync + 'static {}
impl<T: Clone + Debug + Eq + Hash + Send + Sync + 'static> Value for T {}

/// A join-semilattice of finite height. The order is `a ⊑ b` if `a ⊔ b = b`.
pub(crate) trait Lattice: Value {
    fn join(&self, other: &Self) -> Self;

    /// Whether this state says that no run gets here.
    fn is_unreachable(&self) -> bool {
        false
    }
}

/// Sets of facts that hold on some path, ordered by ⊆.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct May<T: Id>(pub Set<T>);

/// Sets of facts that hold on every path, ordered by ⊇.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Must<T: Id>(pub Set<T>);

impl<T: Id + Value> Lattice for May<T> {
    fn join(&self, other: &Self) -> Self {
        Self(self.0.union(&other.0))
    }
}

impl<T: Id + Value> Lattice for Must<T> {
    fn join(&self, other: &Self) -> Self {
        Self(self.0.intersection(&other.0))
    }
}

/// [`May`] or [`Must`].
pub(crate) trait Powerset: Lattice {
    type Fact: Id + Value;

    const IS_MUST: bool;

    fn new(facts: Set<Self::Fact>) -> Self;
    fn facts(&self) -> &Set<Self::Fact>;
    fn facts_mut(&mut self) -> &mut Set<Self::Fact>;

    /// The element just above the least one that differs from it in this fact.
    fn atom(least: &Set<Self::Fact>, fact: Self::Fact) -> Self {
        Self::new(if Self::IS_MUST { least.difference(&Set::of(fact)) } else { Set::of(fact) })
    }

    /// The atoms whose join is this element.
    fn atoms(&self, least: &Set<Self::Fact>) -> impl Iterator<Item = Self> {
        let differing = if Self::IS_MUST { least.difference(self.facts()) } else { self.facts().clone() };
        differing.iter().collect::<Vec<_>>().into_iter().map(|fact| Self::atom(least, fact))
    }
}

macro_rules! powerset {
    ($lattice:ident, is_must: $is_must:literal) => {
        impl<T: Id + Value> Powerset for $lattice<T> {
            type Fact = T;

            const IS_MUST: bool = $is_must;

            fn new(facts: Set<T>) -> Self {
                Self(facts)
            }

            fn facts(&self) -> &Set<T> {
                &self.0
            }

            fn facts_mut(&mut self) -> &mut Set<T> {
                &mut self.0
            }
        }
    };
}

powerset!(May, is_must: false);
powerset!(Must, is_must: true);

/// A lattice with a new bottom, `None`, for points that no run reaches.
pub(crate) type Lifted<L> = Option<L>;

impl<L: Lattice> Lattice for Lifted<L> {
    fn join(&self, other: &Self) -> Self {
        match (self, other) {
            (Some(left), Some(right)) => Some(left.join(right)),
            _ => self.as_ref().or(other.as_ref()).cloned(),
        }
    }

    fn is_unreachable(&self) -> bool {
        self.is_none()
    }
}

/// An element of a lattice other than its top.
pub(crate) trait BelowTop: Value {
    /// `None` if the join is the top.
    fn join(&self, other: &Self) -> Option<Self>;
}

/// One value of a flat lattice: two different ones join to the top.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Flat<T>(pub T);

impl<T: Value> BelowTop for Flat<T> {
    fn join(&self, other: &Self) -> Option<Self> {
        (self == other).then(|| self.clone())
    }
}

impl<T: Id + Value> BelowTop for Must<T> {
    fn join(&self, other: &Self) -> Option<Self> {
        Some(Lattice::join(self, other)).filter(|common| !common.0.is_empty())
    }
}

/// What is known about each variable, joined one variable at a time. A variable that is left out is at the top.
pub(crate) type Knowledge<V> = Map<Var, V>;

impl<V: BelowTop> Lattice for Knowledge<V> {
    fn join(&self, other: &Self) -> Self {
        self.intersection(other, V::join)
    }
}

/// Pairs of variables, ordered by ⊆.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Relation(pub Map<Var, Set<Var>>);

impl Relation {
    pub fn of(&self, variable: Var) -> Set<Var> {
        self.0.get(variable).cloned().unwrap_or_default()
    }

    pub fn pairs(&self) -> impl Iterator<Item = (Var, Var)> {
        self.0.iter().flat_map(|(left, related)| related.iter().map(move |right| (left, right)))
    }

    pub fn set(&mut self, variable: Var, related: Set<Var>) {
        self.0.set(variable, Some(related).filter(|related| !related.is_empty()));
    }

    pub fn add(&mut self, variable: Var, related: &Set<Var>) {
        self.set(variable, self.of(variable).union(related));
    }
}

impl Lattice for Relation {
    fn join(&self, other: &Self) -> Self {
        Self(self.0.union(&other.0, Set::union))
    }
}
