//! Explains why a fact holds at a point, or why it does not. For the value of a variable, it finds the assignments that
//! reach the point.
//!
//! A fact is *up* if it makes the state larger in the lattice: by being in a set that is joined by union, or by missing
//! from one that is joined by intersection. Its *atom* is the least state in which it is up. One path is enough to
//! explain a fact that is up. For one that is not, every path has to be accounted for.
//!
//! No transfer function is written a second time here. To find a cause, a node is run on the atom of one fact, to see
//! whether the fact in question comes out up. `dataflow/origins.rs` then follows that cause.
//!
//! ```text
//! strongly live:   x := y   on {x} gives {y}      so y is live before it because x is live after it
//! ```

use std::borrow::Cow;
use std::cell::RefCell;

use rustc_hash::FxHashMap;
use semantics::ir::{Action, Block, Call, NodeId, ProcId, Procedure, Program, Site, Var};

use super::Explainable;
use crate::dataflow::origins::{Causes, Origin, OriginSearch, QueryCause};
use crate::dataflow::{Direction, Join, Results, Side, contexts, flow, is_below, step};

pub enum Why {
    Unreachable,
    /// The fact is up, and this is a shortest path to a cause. There is none if only impossible paths lead to one.
    Witness {
        holds: bool,
        origin: Option<Origin>,
    },
    /// The fact is down, and every path meets one of these first.
    Everywhere {
        holds: bool,
        origins: Vec<Origin>,
    },
    /// The assignments that decide the value of a variable, along edges that can be taken.
    Assignments {
        variable: Var,
        origins: Vec<Origin>,
    },
}

const MOST_ORIGINS: usize = 50;

/// One side of one block of a solution.
pub(super) struct PlaceInSolution<'a, A: Explainable> {
    pub analysis: &'a A,
    pub program: &'a Program,
    pub results: &'a Results<A::State>,
    pub block: Block,
    pub side: Side,
}

impl<A: Explainable> PlaceInSolution<'_, A> {
    pub fn about_atom(&self, atom: A::State, join: Join) -> Why {
        let Some(state) = self.state() else {
            return Why::Unreachable;
        };
        let is_up = is_below(self.analysis, &atom, &state);
        let holds = is_up == (join == Join::Union);
        let cause_finder = AtomCauses {
            place: self,
            is_up,
            last_states: RefCell::default(),
        };
        if is_up {
            Why::Witness {
                holds,
                origin: self.origins(cause_finder, atom, 1).pop(),
            }
        } else {
            Why::Everywhere {
                holds,
                origins: self.origins(cause_finder, atom, MOST_ORIGINS),
            }
        }
    }

    pub fn about_variable(&self, variable: Var) -> Why {
        match self.state() {
            Some(_) => Why::Assignments {
                variable,
                origins: self.origins(AssignmentCauses(self), variable, MOST_ORIGINS),
            },
            None => Why::Unreachable,
        }
    }

    fn state(&self) -> Option<A::State> {
        let states = self
            .results
            .reader(self.analysis, &self.program[self.block.procedure])
            .block(self.block);
        Some(states.get(self.side).clone()).filter(|state| !self.analysis.is_unreachable(state))
    }

    /// The state in which the analysis gets to a node, if it does.
    fn before(&self, site: Site) -> Option<A::State> {
        let state = self
            .results
            .at(self.analysis, site)
            .get(Side::first(self.analysis.direction()))
            .clone();
        Some(state).filter(|state| !self.analysis.is_unreachable(state))
    }

    fn origins<T: Causes>(&self, cause_finder: T, query: T::Query, most: usize) -> Vec<Origin> {
        OriginSearch::new(self.analysis, self.program, self.results, cause_finder)
            .origins(self.block, self.side, query, most)
    }
}

/// The last state of each callee for each first state that has been tried.
type LastStates<S> = FxHashMap<(ProcId, S), S>;

/// Finds causes by running nodes on atoms.
struct AtomCauses<'a, A: Explainable> {
    place: &'a PlaceInSolution<'a, A>,
    /// Whether we look for what raises the fact, or for what keeps it down.
    is_up: bool,
    last_states: RefCell<LastStates<A::State>>,
}

impl<A: Explainable> AtomCauses<'_, A> {
    fn has_up(&self, state: &A::State, atom: &A::State) -> bool {
        is_below(self.place.analysis, atom, state)
    }

    fn last_state(&self, call: &Call, first: A::State) -> A::State {
        let PlaceInSolution { analysis, program, .. } = *self.place;
        let solve = |(callee, first): &(ProcId, A::State)| contexts::last_state(analysis, program, *callee, first);
        self.last_states
            .borrow_mut()
            .entry((call.callee, first))
            .or_insert_with_key(solve)
            .clone()
    }

    fn run(&self, site: Site, before: &A::State) -> A::State {
        step(self.place.analysis, site, before, |call, first| {
            self.last_state(call, first)
        })
    }

    /// The facts that are up before the node and raise the atom on their own.
    fn inherited(
        &self,
        site: Site,
        atom: &A::State,
        effect: impl Fn(&A::State) -> A::State,
    ) -> Vec<QueryCause<A::State>> {
        self.inherited_from(self.place.before(site), site, atom, effect)
    }

    fn inherited_from(
        &self,
        before: Option<A::State>,
        site: Site,
        atom: &A::State,
        effect: impl Fn(&A::State) -> A::State,
    ) -> Vec<QueryCause<A::State>> {
        let analysis = self.place.analysis;
        let raises = |before: &A::State| self.has_up(&effect(before), atom);
        let Some(before) = before.filter(raises) else {
            return Vec::new();
        };
        if raises(&analysis.least(site.procedure)) {
            return vec![QueryCause::Here];
        }
        let causes: Vec<_> = analysis
            .atoms(site.procedure, &before)
            .into_iter()
            .filter(raises)
            .map(QueryCause::Before)
            .collect();
        // Where it takes several facts together, as for a store through a pointer, the node itself is the cause.
        if causes.is_empty() {
            vec![QueryCause::Here]
        } else {
            causes
        }
    }

    /// The facts that are up where the callee ends and raise the atom. `None` if the call itself does that.
    fn causes_in_callee(&self, site: Site, call: &Call, atom: &A::State) -> Option<Vec<QueryCause<A::State>>> {
        let PlaceInSolution { analysis, program, .. } = *self.place;
        let (callee, least) = (&program[call.callee], analysis.least(site.procedure));
        let raises = |last: &A::State| self.has_up(&analysis.combine(site, call, &least, last), atom);
        let last = self.last_state(call, analysis.enter(site, call, &least));
        let causes: Vec<_> = analysis
            .atoms(callee, &last)
            .into_iter()
            .filter(raises)
            .map(QueryCause::InCallee)
            .collect();
        (!causes.is_empty() && !raises(&analysis.least(callee))).then_some(causes)
    }
}

impl<A: Explainable> Causes for AtomCauses<'_, A> {
    type Query = A::State;

    fn at_node(&self, site: Site, atom: &A::State) -> Vec<QueryCause<A::State>> {
        if !self.is_up {
            let passes = self.has_up(&self.run(site, atom), atom);
            return vec![if passes {
                QueryCause::Before(atom.clone())
            } else {
                QueryCause::Here
            }];
        }
        let causes = self.inherited(site, atom, |before| self.run(site, before));
        match (site.action().call(), &causes[..]) {
            (Some(call), [QueryCause::Here]) => self.causes_in_callee(site, call, atom).unwrap_or(causes),
            _ => causes,
        }
    }

    fn on_edge(&self, source: Site, target: NodeId, atom: &A::State) -> Vec<QueryCause<A::State>> {
        let PlaceInSolution { analysis, results, .. } = *self.place;
        let test = if analysis.direction() == Direction::Forward {
            source
        } else {
            source.procedure.site(target)
        };
        let along = |state: &A::State| {
            flow(analysis, source, target, state).map_or_else(|| analysis.bottom(source.procedure), Cow::into_owned)
        };
        if analysis.refines(test) && self.is_up {
            let leaving = results
                .at(analysis, source)
                .get(Side::last(analysis.direction()))
                .clone();
            self.inherited_from(Some(leaving), source, atom, along)
        } else if analysis.refines(test) && !self.has_up(&along(atom), atom) {
            vec![QueryCause::Here]
        } else {
            vec![QueryCause::Before(atom.clone())]
        }
    }

    fn at_start(&self, site: Site, call: &Call, atom: &A::State) -> Vec<QueryCause<A::State>> {
        let analysis = self.place.analysis;
        if self.is_up {
            return self.inherited(site, atom, |before| analysis.enter(site, call, before));
        }
        // Under intersection an atom is "all of the procedure's facts but one", so the callee's atom for a fact is not
        // the caller's. Joining it with the caller's least state leaves a few candidates for that.
        let candidates = analysis.atoms(site.procedure, &analysis.join(&analysis.least(site.procedure), atom));
        let same = candidates
            .into_iter()
            .find(|own| self.has_up(&analysis.enter(site, call, own), atom));
        vec![same.map_or(QueryCause::Here, QueryCause::Before)]
    }

    fn is_in_boundary(&self, procedure: &Procedure, atom: &A::State) -> bool {
        !self.is_up || self.has_up(&self.place.analysis.boundary(self.place.program, procedure), atom)
    }

    fn is_at_stop(&self, procedure: &Procedure, atom: &A::State) -> bool {
        !self.is_up || self.has_up(&self.place.analysis.at_stop(procedure), atom)
    }
}

struct AssignmentCauses<'a, A: Explainable>(&'a PlaceInSolution<'a, A>);

impl<A: Explainable> Causes for AssignmentCauses<'_, A> {
    type Query = Var;

    fn at_node(&self, site: Site, &variable: &Var) -> Vec<QueryCause<Var>> {
        let is_fresh = *site.action() == Action::Entry && site.body().fresh_locals().contains(variable);
        let is_assigned = is_fresh || self.0.program.may_change(site).contains(variable);
        vec![if is_assigned {
            QueryCause::Here
        } else {
            QueryCause::Before(variable)
        }]
    }

    fn at_start(&self, site: Site, _: &Call, &variable: &Var) -> Vec<QueryCause<Var>> {
        match self.0.before(site) {
            Some(_) if variable.is_global() => vec![QueryCause::Before(variable)],
            Some(_) => vec![QueryCause::Here],
            None => Vec::new(),
        }
    }

    fn is_in_boundary(&self, _: &Procedure, _: &Var) -> bool {
        true
    }
}
