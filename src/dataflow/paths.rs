//! The join over all paths (MOP), computed as it is defined: no two values are joined until the very end.
//!
//! Paths that give the same value need not be told apart, so it is enough to collect the distinct values at each node.
//! A procedure is followed once for each distinct first value, and returns only to the calls that entered it so.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Analysis, Lattice, Sides};
use crate::cancel::Ticker;
use crate::ir::{NodeId, Point, ProcId, Program, Site};

/// A procedure with one first value.
struct Visit<S> {
    procedure: ProcId,
    last_values: Vec<S>,
    /// The visit and the node of each call that leads here, and the value before that call.
    callers: Vec<(usize, NodeId, S)>,
}

struct Explorer<'a, A: Analysis> {
    analysis: &'a A,
    program: &'a Program,
    visits: Vec<Visit<A::State>>,
    by_first_value: FxHashMap<(ProcId, A::State), usize>,
    seen: FxHashSet<(usize, NodeId, A::State)>,
    pending: Vec<(usize, NodeId, A::State)>,
    joined: FxHashMap<Point, [A::State; 2]>,
    /// Each value that passes a node counts.
    work: usize,
}

/// The states at every node that some path gets to, or `None` if there are more than `budget` values.
pub(crate) fn solve<A: Analysis>(
    analysis: &A,
    program: &Program,
    budget: usize,
) -> Option<FxHashMap<Point, Sides<A::State>>> {
    let (visits, by_first_value, seen, pending, joined) = Default::default();
    let mut explorer = Explorer { analysis, program, visits, by_first_value, seen, pending, joined, work: 0 };
    for procedure in program.procedures.iter().filter(|procedure| program.is_entry(procedure.id())) {
        explorer.visit(procedure.id(), analysis.boundary(program, procedure));
    }
    let mut ticker = Ticker::default();
    while let Some((visit, node, value)) = explorer.pending.pop() {
        ticker.tick();
        explorer.step(visit, node, value);
        if explorer.work > budget {
            return None;
        }
    }
    let sides =
        |(point, [before, after]): (Point, [A::State; 2])| (point, Sides::in_flow_order(A::DIRECTION, before, after));
    Some(explorer.joined.into_iter().map(sides).collect())
}

impl<'a, A: Analysis> Explorer<'a, A> {
    fn site(&self, visit: usize, node: NodeId) -> Site<'a> {
        self.program[self.visits[visit].procedure].site(node)
    }

    fn visit(&mut self, procedure: ProcId, first: A::State) -> usize {
        let visit = *self.by_first_value.entry((procedure, first.clone())).or_insert_with(|| {
            self.visits.push(Visit { procedure, last_values: Vec::new(), callers: Vec::new() });
            self.visits.len() - 1
        });
        self.reach(visit, A::DIRECTION.start(&self.program[procedure].body), first);
        visit
    }

    fn reach(&mut self, visit: usize, node: NodeId, value: A::State) {
        if self.seen.insert((visit, node, value.clone())) {
            self.pending.push((visit, node, value));
        }
    }

    fn record(&mut self, site: Site, side: usize, value: &A::State) {
        let joined =
            self.joined.entry(site.point()).or_insert_with(|| [(); 2].map(|()| self.analysis.bottom(site.procedure)));
        joined[side] = joined[side].join(value);
    }

    fn step(&mut self, visit: usize, node: NodeId, mut value: A::State) {
        let site = self.site(visit, node);
        self.record(site, 0, &value);
        let Some(call) = site.action().call() else {
            self.analysis.transfer(site, &mut value);
            return self.leave(visit, site, value);
        };
        self.work += 1;
        let callee = self.visit(call.callee, self.analysis.enter(site, call, &value));
        for last in self.visits[callee].last_values.clone() {
            self.leave(visit, site, self.analysis.combine(site, call, &value, &last));
        }
        self.visits[callee].callers.push((visit, node, value));
    }

    fn leave(&mut self, visit: usize, site: Site, value: A::State) {
        self.work += 1;
        self.record(site, 1, &value);
        for next in site.procedure.cfg.onward_nodes(site.id, A::DIRECTION) {
            if self.analysis.passes(site.procedure, A::DIRECTION.edge(site.id, next), &value) {
                self.reach(visit, next, value.clone());
            }
        }
        if site.id == A::DIRECTION.reversed().start(site.body()) {
            for (caller, node, before) in self.visits[visit].callers.clone() {
                let at = self.site(caller, node);
                at.action()
                    .call()
                    .into_iter()
                    .for_each(|call| self.leave(caller, at, self.analysis.combine(at, call, &before, &value)));
            }
            self.visits[visit].last_values.push(value);
        }
    }
}
