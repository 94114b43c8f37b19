//! Analyses whose states are sets, and whose transfer functions all have the form `f(X) = (X \ kill) ∪ gen`.
//!
//! Such an analysis implements [`GenKill`], and gets [`Analysis`] from that. `analyses/live_variables.rs` is an
//! example.

use std::fmt::Debug;
use std::hash::Hash;

use super::{Analysis, Direction};

use base::collections::{Id, Set};
use semantics::ir::{Call, Edge, Footprint, Procedure, Program, Site, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Join {
    /// A fact holds if it does on some path. The order is ⊆.
    Union,
    /// A fact holds if it does on every path. The order is ⊇.
    Intersection,
}

impl Join {
    /// The set just above `least` that differs from it in this one element.
    pub fn atom<E: Id>(self, least: &Set<E>, element: E) -> Set<E> {
        match self {
            Self::Union => Set::of(element),
            Self::Intersection => least.difference(&Set::of(element)),
        }
    }

    /// The atoms whose join is the set.
    pub fn atoms<E: Id>(self, least: &Set<E>, set: &Set<E>) -> Vec<Set<E>> {
        let atom = |element| self.atom(least, element);
        match self {
            Self::Union => set.iter().map(atom).collect(),
            Self::Intersection => least.difference(set).iter().map(atom).collect(),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Framework {
    pub direction: Direction,
    pub join: Join,
}

/// Each of these is an [`Analysis`].
pub trait GenKill {
    /// What its sets hold.
    type Element: Id + Debug + Eq + Hash + Send + Sync + 'static;

    fn framework(&self) -> Framework;

    /// The bottom: the empty set under union, and everything under intersection.
    fn least_set(&self, _procedure: &Procedure) -> Set<Self::Element> {
        Set::default()
    }

    fn at_boundary(&self, program: &Program, procedure: &Procedure) -> Set<Self::Element>;

    /// For a backward analysis, the set after a `halt` or an `error`.
    fn set_at_stop(&self, _procedure: &Procedure) -> Set<Self::Element> {
        Set::default()
    }

    fn kill(&self, site: Site) -> Set<Self::Element>;

    fn generate(&self, site: Site) -> impl Iterator<Item = Self::Element>;

    /// Whether the edges of this test kill or generate anything.
    fn changes_edges_of(&self, _test: Site) -> bool {
        false
    }

    fn change_along(&self, _test: Site, _edge: Edge, _set: &mut Set<Self::Element>) {}

    /// See [`Analysis::drop_temporaries`].
    fn without_temporaries(&self, _temporaries: &Set<Var>, _set: &mut Set<Self::Element>) {}

    /// The callee's first set. By default it is what `before` says of globals.
    fn pass_in(&self, _site: Site, _call: &Call, before: &Set<Self::Element>) -> Set<Self::Element> {
        self.global_part(before)
    }

    /// The set after the call. `callee` is the global part of the callee's last set.
    fn pass_back(
        &self,
        site: Site,
        call: &Call,
        before: &Set<Self::Element>,
        callee: Set<Self::Element>,
    ) -> Set<Self::Element>;

    /// The elements that speak of globals only. They alone pass through a callee.
    fn global_part(&self, set: &Set<Self::Element>) -> Set<Self::Element>;

    /// The elements that an assignment to one of the variables can kill.
    fn killable_by(&self, variables: &Set<Var>) -> Set<Self::Element>;

    /// Whether a procedure may generate anything about globals. If not, `summaries.rs` solves it once less.
    fn may_generate_globals(&self, _footprint: &Footprint) -> bool {
        true
    }
}

impl<A: GenKill> Analysis for A {
    type State = Set<A::Element>;

    #[inline]
    fn direction(&self) -> Direction {
        self.framework().direction
    }

    fn bottom(&self, procedure: &Procedure) -> Self::State {
        self.least_set(procedure)
    }

    #[inline]
    fn join(&self, left: &Self::State, right: &Self::State) -> Self::State {
        match self.framework().join {
            Join::Union => left.union(right),
            Join::Intersection => left.intersection(right),
        }
    }

    fn boundary(&self, program: &Program, procedure: &Procedure) -> Self::State {
        self.at_boundary(program, procedure)
    }

    fn at_stop(&self, procedure: &Procedure) -> Self::State {
        self.set_at_stop(procedure)
    }

    /// At a call, this is the call's own kill and gen, without the callee's.
    #[inline]
    fn transfer(&self, site: Site, set: &mut Self::State) {
        let killed = self.kill(site);
        let Some(only) = killed.only() else {
            set.subtract(&killed);
            return self.generate(site).for_each(|element| set.insert(element));
        };
        // In `x := x + 1` a live `x` is left in place, so that the set stays shared.
        let mut is_regenerated = false;
        self.generate(site).for_each(|element| {
            is_regenerated |= element == only;
            set.insert(element);
        });
        if !is_regenerated {
            set.remove(only);
        }
    }

    #[inline]
    fn refines(&self, test: Site) -> bool {
        self.changes_edges_of(test)
    }

    fn along(&self, test: Site, edge: Edge, set: &mut Self::State) {
        self.change_along(test, edge, set);
    }

    fn drop_temporaries(&self, temporaries: &Set<Var>, set: &mut Self::State) {
        self.without_temporaries(temporaries, set);
    }

    fn enter(&self, site: Site, call: &Call, before: &Self::State) -> Self::State {
        self.pass_in(site, call, before)
    }

    fn combine(&self, site: Site, call: &Call, before: &Self::State, callee: &Self::State) -> Self::State {
        self.pass_back(site, call, before, self.global_part(callee))
    }

    fn split(&self, callee: &Procedure, set: &Self::State) -> Option<Vec<Self::State>> {
        let least = self.global_part(&self.least_set(callee));
        let mut pieces = self.framework().join.atoms(&least, set);
        pieces.push(least);
        Some(pieces)
    }
}
