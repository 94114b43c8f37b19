//! Why a fact holds at a point, or why it does not.
//!
//! Nothing here repeats a transfer function. Causes are found by experiment: a node is run on the least state that
//! has one fact "up" (present in a "may" analysis, missing in a "must" analysis), to see whether another comes out up.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Definition, Scope, Solved};
use crate::dataflow::origins::{self, Cause, Origin, Trail};
use crate::dataflow::{Lattice, Side, contexts};
use crate::ir::{Action, Call, ProcId, Procedure, Site, Var};

/// An analysis whose states are sets of facts.
pub(crate) trait Atomic: Definition {
    const WORDS: Words;
    const IS_MUST: bool;

    /// The least state that a run can be in.
    fn least(&self, procedure: &Procedure) -> Self::State;

    /// The least state in which the fact is up. `None` if it is no fact of this program.
    fn atom(&self, fact: &str, scope: &Scope) -> Option<Self::State>;

    /// The atom of each fact that is up in the state.
    fn atoms(&self, procedure: &Procedure, state: &Self::State) -> Vec<Self::State>;
}

/// The pieces of an explanation. Each follows the fact, or "it".
#[derive(Debug)]
pub(crate) struct Words {
    /// "is live", and "is not live".
    pub holds: [&'static str; 2],
    /// What a block does that makes the fact go up, such as "is read".
    pub raised: &'static str,
    /// What a block does that brings it down, such as "is assigned".
    pub lowered: &'static str,
    /// What is true of a path that leaves the fact up.
    pub meanwhile: &'static str,
    /// Why it is up at the boundary, and why it is down.
    pub at_boundary: [&'static str; 2],
}

pub(crate) enum Why {
    Unreachable,
    /// The fact is up, and this is a shortest path to a cause. There is none if only impossible paths lead to one.
    Witness {
        holds: bool,
        words: &'static Words,
        origin: Option<Origin>,
    },
    /// The fact is down, and every path meets one of these first.
    Everywhere {
        holds: bool,
        words: &'static Words,
        origins: Vec<Origin>,
    },
    /// The assignments that decide the value of a variable.
    Values {
        variable: Var,
        origins: Vec<Origin>,
    },
}

/// One of `of_fact` and `of_variable`. It gives `None` if the text is no fact of the analysis.
pub(crate) type Explain<A> = fn(&Solved<A>, &Scope, Site, Side, &str) -> Option<Why>;

const MOST_ORIGINS: usize = 50;

fn is_within<S: Lattice>(atom: &S, state: &S) -> bool {
    state.join(atom) == *state
}

pub(super) fn of_fact<A: Atomic>(solved: &Solved<A>, scope: &Scope, site: Site, side: Side, fact: &str) -> Option<Why> {
    let (atom, state) = (solved.analysis.atom(fact, scope)?, solved.at(site).get(side).clone());
    if state.is_unreachable() {
        return Some(Why::Unreachable);
    }
    let (is_up, words) = (is_within(&atom, &state), &A::WORDS);
    let trail = Experiments { solved, is_up, effects: RefCell::default() };
    let whole = (&solved.analysis, scope.program, &solved.results);
    let mut origins = origins::find(whole, &trail, (site, side), atom, if is_up { 1 } else { MOST_ORIGINS });
    let holds = is_up != A::IS_MUST;
    Some(if is_up {
        Why::Witness { holds, words, origin: origins.pop() }
    } else {
        Why::Everywhere { holds, words, origins }
    })
}

/// The last state of each callee for each first state.
type Effects<S> = FxHashMap<(ProcId, S), S>;

struct Experiments<'a, A: Atomic> {
    solved: &'a Solved<A>,
    /// Whether we look for what raises the fact, or for what keeps it down.
    is_up: bool,
    effects: RefCell<Effects<A::State>>,
}

impl<A: Atomic> Experiments<'_, A> {
    fn callee(&self, site: Site, call: &Call, before: &A::State) -> A::State {
        let (analysis, program) = (&self.solved.analysis, &self.solved.subject.program);
        let key = (call.callee, analysis.enter(site, call, before));
        self.effects
            .borrow_mut()
            .entry(key)
            .or_insert_with_key(|(callee, first)| contexts::last_state(analysis, program, *callee, first))
            .clone()
    }

    fn run(&self, site: Site, before: &A::State) -> A::State {
        let mut state = before.clone();
        match site.action().call() {
            Some(call) => state = self.solved.analysis.combine(site, call, before, &self.callee(site, call, before)),
            None => self.solved.analysis.transfer(site, &mut state),
        }
        state
    }

    /// The facts that are up before the node and raise the atom on their own.
    fn inherited(&self, site: Site, atom: &A::State, step: impl Fn(&A::State) -> A::State) -> Vec<Cause<A::State>> {
        let analysis = &self.solved.analysis;
        let before = self.solved.at(site).get(Side::first(A::DIRECTION)).clone();
        if before.is_unreachable() || !is_within(atom, &step(&before)) {
            return Vec::new();
        } else if is_within(atom, &step(&analysis.least(site.procedure))) {
            return vec![Cause::Here];
        }
        let atoms =
            analysis.atoms(site.procedure, &before).into_iter().filter(|earlier| is_within(atom, &step(earlier)));
        let causes: Vec<_> = atoms.map(Cause::Before).collect();
        // Where it takes several facts together, as for a store through a pointer, the node itself is the cause.
        if causes.is_empty() { vec![Cause::Here] } else { causes }
    }
}

impl<A: Atomic> Trail for Experiments<'_, A> {
    type Clue = A::State;

    fn at_node(&self, site: Site, atom: &A::State) -> Vec<Cause<A::State>> {
        let analysis = &self.solved.analysis;
        if !self.is_up {
            return vec![if is_within(atom, &self.run(site, atom)) {
                Cause::Before(atom.clone())
            } else {
                Cause::Here
            }];
        }
        let causes = self.inherited(site, atom, |before| self.run(site, before));
        let (Some(call), [Cause::Here]) = (site.action().call(), &causes[..]) else { return causes };
        let (callee, least) = (&self.solved.subject.program[call.callee], analysis.least(site.procedure));
        let raises = |last: &A::State| is_within(atom, &analysis.combine(site, call, &least, last));
        let inside = analysis.atoms(callee, &self.callee(site, call, &least)).into_iter().filter(|last| raises(last));
        let inside: Vec<_> = inside.map(Cause::InCallee).collect();
        if inside.is_empty() || raises(&analysis.least(callee)) { causes } else { inside }
    }

    fn at_start(&self, site: Site, call: &Call, atom: &A::State) -> Vec<Cause<A::State>> {
        let analysis = &self.solved.analysis;
        if self.is_up {
            return self.inherited(site, atom, |before| analysis.enter(site, call, before));
        }
        // The caller writes the same fact as another atom, since a "must" atom lists all of a procedure's other facts.
        let candidates = analysis.atoms(site.procedure, &analysis.least(site.procedure).join(atom));
        let same = candidates.into_iter().find(|own| is_within(atom, &analysis.enter(site, call, own)));
        vec![same.map_or(Cause::Here, Cause::Before)]
    }

    fn is_in_boundary(&self, procedure: &Procedure, atom: &A::State) -> bool {
        !self.is_up || is_within(atom, &self.solved.analysis.boundary(&self.solved.subject.program, procedure))
    }
}

/// The `x` of a fact such as `x=5`.
pub(crate) fn variable_of(fact: &str) -> &str {
    &fact[..fact.find(|character| !crate::syntax::continues_word(character) && character != '#').unwrap_or(fact.len())]
}

/// For an analysis that gives each variable a value: the assignments that reach the point along edges that can be taken.
pub(super) fn of_variable<A: Definition>(
    solved: &Solved<A>,
    scope: &Scope,
    site: Site,
    side: Side,
    fact: &str,
) -> Option<Why> {
    let variable = scope.program.resolve(site.body().id, variable_of(fact.trim()))?;
    if solved.at(site).get(side).is_unreachable() {
        return Some(Why::Unreachable);
    }
    let whole = (&solved.analysis, scope.program, &solved.results);
    Some(Why::Values {
        variable,
        origins: origins::find(whole, &Assignments { solved }, (site, side), variable, MOST_ORIGINS),
    })
}

struct Assignments<'a, A: Definition> {
    solved: &'a Solved<A>,
}

impl<A: Definition> Trail for Assignments<'_, A> {
    type Clue = Var;

    fn at_node(&self, site: Site, &variable: &Var) -> Vec<Cause<Var>> {
        let program = &self.solved.subject.program;
        let by_callee =
            site.action().call().is_some_and(|call| program.footprint(call.callee).assigns.contains(variable));
        let is_fresh = *site.action() == Action::Entry && site.body().fresh_locals().contains(variable);
        vec![if by_callee || is_fresh || site.may_assign().contains(variable) {
            Cause::Here
        } else {
            Cause::Before(variable)
        }]
    }

    fn at_start(&self, site: Site, _: &Call, &variable: &Var) -> Vec<Cause<Var>> {
        let cause = if variable.is_global() { Cause::Before(variable) } else { Cause::Here };
        Vec::from_iter((!self.solved.at(site).entry.is_unreachable()).then_some(cause))
    }

    fn is_in_boundary(&self, _: &Procedure, _: &Var) -> bool {
        true
    }
}
