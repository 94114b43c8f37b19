//! Analyses whose transfer functions all have the form `f(X) = (X \ kill) ∪ gen`.

use super::{Analysis, Direction, Powerset};
use crate::collections::Set;
use crate::ir::{Call, Footprint, Procedure, Program, Site, Var};

/// A set of the facts of analysis `A`.
pub(crate) type Sets<A> = Set<<<A as GenKill>::Lattice as Powerset>::Fact>;

/// A bit-vector analysis. Each of these is an [`Analysis`], and the functions here mean what they mean there.
pub(crate) trait GenKill {
    type Lattice: Powerset;

    const DIRECTION: Direction;

    /// The least set: empty for a "may" analysis, and every fact for a "must" analysis.
    fn bottom(&self, _procedure: &Procedure) -> Sets<Self> {
        Set::default()
    }

    fn boundary(&self, program: &Program, procedure: &Procedure) -> Sets<Self>;

    fn kill(&self, site: Site) -> Sets<Self>;

    fn generate(&self, site: Site) -> impl Iterator<Item = <Self::Lattice as Powerset>::Fact>;

    fn enter(&self, site: Site, call: &Call, before: &Sets<Self>) -> Sets<Self>;

    /// `callee` holds only facts about globals.
    fn combine(&self, site: Site, call: &Call, before: &Sets<Self>, callee: Sets<Self>) -> Sets<Self>;

    /// The facts that speak of globals only. They alone pass through a callee.
    fn global_part(&self, facts: &Sets<Self>) -> Sets<Self>;

    /// The facts that an assignment to one of the variables can kill.
    fn about(&self, variables: &Set<Var>) -> Sets<Self>;

    /// Whether a procedure may generate a fact about globals. If not, its summary needs one solution less.
    fn may_generate_globals(&self, _footprint: &Footprint) -> bool {
        true
    }

    /// The node's own kill and gen. At a call, the callee's effect is not included.
    #[inline]
    fn apply(&self, site: Site, facts: &mut Sets<Self>) {
        let killed = self.kill(site);
        // In `x := x + 1` a live `x` is left in place, so that the set stays shared.
        if killed.only().is_none_or(|only| self.generate(site).all(|fact| fact != only)) {
            facts.subtract(&killed);
        }
        self.generate(site).for_each(|fact| facts.insert(fact));
    }
}

impl<A: GenKill> Analysis for A {
    type State = A::Lattice;

    const DIRECTION: Direction = <A as GenKill>::DIRECTION;

    fn bottom(&self, procedure: &Procedure) -> Self::State {
        Powerset::new(GenKill::bottom(self, procedure))
    }

    fn boundary(&self, program: &Program, procedure: &Procedure) -> Self::State {
        Powerset::new(GenKill::boundary(self, program, procedure))
    }

    #[inline]
    fn transfer(&self, site: Site, state: &mut Self::State) {
        self.apply(site, state.facts_mut());
    }

    fn split(&self, callee: &Procedure, state: &Self::State) -> Option<Vec<Self::State>> {
        let least = GenKill::bottom(self, callee);
        let least = if A::Lattice::IS_MUST { self.global_part(&least) } else { least };
        Some(state.atoms(&least).chain([Powerset::new(least.clone())]).collect())
    }

    fn enter(&self, site: Site, call: &Call, before: &Self::State) -> Self::State {
        Powerset::new(GenKill::enter(self, site, call, before.facts()))
    }

    fn combine(&self, site: Site, call: &Call, before: &Self::State, callee: &Self::State) -> Self::State {
        Powerset::new(GenKill::combine(self, site, call, before.facts(), self.global_part(callee.facts())))
    }
}
