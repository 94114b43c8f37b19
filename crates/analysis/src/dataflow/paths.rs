//! The join over all paths (MOP), computed as it is defined: no two states are joined until the very end.
//!
//! Paths that give the same state need not be told apart, so it is enough to collect the distinct states at each node.
//! A procedure is followed once for each distinct first state, and returns only to the calls that entered it so.
//!
//! ```text
//! if * then x := 1; y := 2 else x := 2; y := 1 fi; z := x + y      both paths give z=3, which the fixed point misses
//! ```
//!
//! See Kam and Ullman, "Monotone data flow analysis frameworks" (1977).

use base::cancel::Ticker;
use base::collections::{Id, id};
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::ir::{NodeId, Point, ProcId, Program, Site};

use super::{Analysis, Side, Sides, flow, stops};

id!(VisitId);

/// A procedure with one first state.
struct Visit<S> {
    procedure: ProcId,
    last_states: Vec<S>,
    /// The calls that lead here.
    callers: Vec<Arrival<S>>,
}

/// A state with which some path gets to a node.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Arrival<S> {
    visit: VisitId,
    node: NodeId,
    state: S,
}

struct Explorer<'a, A: Analysis> {
    analysis: &'a A,
    program: &'a Program,
    visits: Vec<Visit<A::State>>,
    by_first_state: FxHashMap<(ProcId, A::State), VisitId>,
    seen: FxHashSet<Arrival<A::State>>,
    pending: Vec<Arrival<A::State>>,
    joined: FxHashMap<Point, Sides<A::State>>,
    /// How many states have passed a node, which the budget limits.
    work: usize,
}

/// The states at every node that some path gets to, or `None` if there are more than `budget` of them.
pub fn solve<A: Analysis>(analysis: &A, program: &Program, budget: usize) -> Option<FxHashMap<Point, Sides<A::State>>> {
    let mut explorer = Explorer {
        analysis,
        program,
        visits: Vec::new(),
        by_first_state: FxHashMap::default(),
        seen: FxHashSet::default(),
        pending: Vec::new(),
        joined: FxHashMap::default(),
        work: 0,
    };
    for procedure in program
        .procedures
        .iter()
        .filter(|procedure| program.is_entry(procedure.id()))
    {
        explorer.visit(procedure.id(), analysis.boundary(program, procedure));
    }
    let mut ticker = Ticker::default();
    while let Some(arrival) = explorer.pending.pop() {
        ticker.tick();
        explorer.pass(arrival);
        if explorer.work > budget {
            return None;
        }
    }
    Some(explorer.joined)
}

impl<'a, A: Analysis> Explorer<'a, A> {
    fn site(&self, visit: VisitId, node: NodeId) -> Site<'a> {
        self.program[self.visits[visit.index()].procedure].site(node)
    }

    fn visit(&mut self, procedure: ProcId, first: A::State) -> VisitId {
        let visit = *self
            .by_first_state
            .entry((procedure, first.clone()))
            .or_insert_with(|| {
                self.visits.push(Visit {
                    procedure,
                    last_states: Vec::new(),
                    callers: Vec::new(),
                });
                VisitId::from_index(self.visits.len() - 1)
            });
        let node = self.analysis.direction().start(&self.program[procedure].body);
        self.reach(Arrival {
            visit,
            node,
            state: first,
        });
        for &node in stops(self.analysis, &self.program[procedure]) {
            self.reach(Arrival {
                visit,
                node,
                state: self.analysis.at_stop(&self.program[procedure]),
            });
        }
        visit
    }

    fn reach(&mut self, arrival: Arrival<A::State>) {
        if self.seen.insert(arrival.clone()) {
            self.pending.push(arrival);
        }
    }

    fn record(&mut self, site: Site, side: Side, state: &A::State) {
        let bottom = || self.analysis.bottom(site.procedure);
        let sides = self.joined.entry(site.point()).or_insert_with(|| Sides {
            entry: bottom(),
            exit: bottom(),
        });
        let joined = if side == Side::In {
            &mut sides.entry
        } else {
            &mut sides.exit
        };
        *joined = self.analysis.join(joined, state);
    }

    fn pass(&mut self, mut arrival: Arrival<A::State>) {
        let site = self.site(arrival.visit, arrival.node);
        self.record(site, Side::first(self.analysis.direction()), &arrival.state);
        let Some(call) = site.action().call() else {
            self.analysis.transfer(site, &mut arrival.state);
            return self.leave(arrival.visit, site, arrival.state);
        };
        self.work += 1;
        let callee = self.visit(call.callee, self.analysis.enter(site, call, &arrival.state));
        for last in self.visits[callee.index()].last_states.clone() {
            self.return_to(&arrival, &last);
        }
        self.visits[callee.index()].callers.push(arrival);
    }

    fn return_to(&mut self, caller: &Arrival<A::State>, last: &A::State) {
        let site = self.site(caller.visit, caller.node);
        if let Some(call) = site.action().call() {
            self.leave(
                caller.visit,
                site,
                self.analysis.combine(site, call, &caller.state, last),
            );
        }
    }

    fn leave(&mut self, visit: VisitId, site: Site, state: A::State) {
        let direction = self.analysis.direction();
        self.work += 1;
        self.record(site, Side::last(direction), &state);
        for node in site.procedure.cfg.onward_nodes(site.id, direction) {
            if let Some(arriving) = flow(self.analysis, site, node, &state) {
                self.reach(Arrival {
                    visit,
                    node,
                    state: arriving.into_owned(),
                });
            }
        }
        if site.id == direction.end(site.body()) {
            for caller in self.visits[visit.index()].callers.clone() {
                self.return_to(&caller, &state);
            }
            self.visits[visit.index()].last_states.push(state);
        }
    }
}
