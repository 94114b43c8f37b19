//! Follows something that is true at a point against the flow, to the nodes where it comes from.
//!
//! The search is breadth-first, so the first origin has a shortest path. It steps over a call that changes nothing,
//! goes into one that is the cause, and leaves it again only by that call.

use std::collections::VecDeque;
use std::hash::Hash;

use base::collections::{Id, id};
use rustc_hash::FxHashSet;
use semantics::ir::{Block, Call, NodeId, Point, Procedure, Program, Site};

use super::{Analysis, Direction, Results, Side, flow};

/// Why a clue is true after a node. With no cause at all, the trail ends without an origin.
pub enum Cause<C> {
    Here,
    /// This clue is true before the node.
    Before(C),
    /// This clue is true where the callee ends.
    InCallee(C),
}

pub trait Trail {
    type Clue: Clone + Eq + Hash;

    fn at_node(&self, site: Site, clue: &Self::Clue) -> Vec<Cause<Self::Clue>>;

    /// Why the clue is true where the callee of this call starts.
    fn at_start(&self, site: Site, call: &Call, clue: &Self::Clue) -> Vec<Cause<Self::Clue>>;

    /// Why the clue is true where the edge from `source` arrives.
    fn on_edge(&self, _source: Site, _target: NodeId, clue: &Self::Clue) -> Vec<Cause<Self::Clue>> {
        vec![Cause::Before(clue.clone())]
    }

    fn is_in_boundary(&self, procedure: &Procedure, clue: &Self::Clue) -> bool;

    /// Whether the clue is true after a `halt`, where a backward analysis starts too.
    fn is_at_stop(&self, _procedure: &Procedure, _clue: &Self::Clue) -> bool {
        true
    }
}

pub struct Origin {
    /// A node that belongs to no block stands for the start or the end of its procedure.
    pub point: Point,
    /// The origin is the passing of arguments or results into the callee.
    pub is_on_entering: bool,
    /// From the block that was asked about to the origin.
    pub path: Vec<Block>,
    /// The clue is one and the same all along the path.
    pub is_direct: bool,
}

id!(LeadId);

/// A clue that is true after `point`, or before it if `is_before` is set.
#[derive(Clone)]
struct Lead<C> {
    point: Point,
    is_before: bool,
    clue: C,
    /// The lead at the call by which the search went into this procedure.
    via: Option<LeadId>,
    /// The lead that this one was found from.
    parent: Option<LeadId>,
}

pub struct Search<'a, A: Analysis, T: Trail> {
    analysis: &'a A,
    program: &'a Program,
    results: &'a Results<A::State>,
    trail: T,
    leads: Vec<Lead<T::Clue>>,
    pending: VecDeque<LeadId>,
    origins: Vec<Origin>,
}

impl<'a, A: Analysis, T: Trail> Search<'a, A, T> {
    pub fn new(analysis: &'a A, program: &'a Program, results: &'a Results<A::State>, trail: T) -> Self {
        Self {
            analysis,
            program,
            results,
            trail,
            leads: Vec::new(),
            pending: VecDeque::new(),
            origins: Vec::new(),
        }
    }

    /// Finds about `most` origins of a clue on one side of a block, the nearest first.
    pub fn origins(mut self, block: Block, side: Side, clue: T::Clue, most: usize) -> Vec<Origin> {
        let direction = self.analysis.direction();
        let point = Point {
            procedure: block.procedure,
            node: side.node(&self.program[block.procedure], block),
        };
        self.add(Lead {
            point,
            is_before: side == Side::first(direction),
            clue,
            via: None,
            parent: None,
        });
        let mut seen = FxHashSet::default();
        while self.origins.len() < most
            && let Some(id) = self.pending.pop_front()
        {
            let lead = self.leads[id.index()].clone();
            if !seen.insert((lead.point, lead.is_before, lead.clue.clone(), self.call_of(&lead))) {
                continue;
            }
            base::cancel::checkpoint();
            let site = self.program.site(lead.point);
            if !lead.is_before {
                self.follow(id, site, lead.via, self.trail.at_node(site, &lead.clue), false);
            } else if site.id == direction.start(site.body()) {
                self.leave_procedure(id, &lead);
            } else if direction == Direction::Backward && site.action().is_stop() {
                if self.trail.is_at_stop(site.procedure, &lead.clue) {
                    self.found(id, lead.point, false);
                }
            } else {
                self.go_against_flow(id, &lead);
            }
        }
        self.origins
    }

    /// The call by which the search came to the lead's procedure.
    fn call_of(&self, lead: &Lead<T::Clue>) -> Option<Point> {
        lead.via.map(|via| self.leads[via.index()].point)
    }

    /// Only a step onto another block makes the path longer.
    fn add(&mut self, lead: Lead<T::Clue>) {
        let id = LeadId::from_index(self.leads.len());
        let is_new_node = lead
            .parent
            .is_some_and(|parent| self.leads[parent.index()].point != lead.point);
        if is_new_node && self.program.site(lead.point).ends_block() {
            self.pending.push_back(id);
        } else {
            self.pending.push_front(id);
        }
        self.leads.push(lead);
    }

    fn follow(&mut self, from: LeadId, site: Site, via: Option<LeadId>, causes: Vec<Cause<T::Clue>>, is_start: bool) {
        let parent = Some(from);
        for cause in causes {
            match (cause, site.action().call()) {
                (Cause::Before(clue), _) => self.add(Lead {
                    point: site.point(),
                    is_before: true,
                    clue,
                    via,
                    parent,
                }),
                (Cause::InCallee(clue), Some(call)) => {
                    let end = self.analysis.direction().end(&self.program[call.callee].body);
                    let point = Point {
                        procedure: call.callee,
                        node: end,
                    };
                    self.add(Lead {
                        point,
                        is_before: false,
                        clue,
                        via: parent,
                        parent,
                    });
                }
                _ => self.found(from, site.point(), is_start),
            }
        }
    }

    /// Goes on at the call that the search came in by, or else at every call and at the boundary.
    fn leave_procedure(&mut self, id: LeadId, lead: &Lead<T::Clue>) {
        let (program, procedure) = (self.program, lead.point.procedure);
        let only_call = self.call_of(lead);
        let outer = lead.via.and_then(|via| self.leads[via.index()].via);
        for caller in program.calls.callers(procedure).iter().map(|&caller| &program[caller]) {
            for (node, call) in caller.body.calls().filter(|(_, call)| call.callee == procedure) {
                let site = caller.site(node);
                if only_call.is_none_or(|only| only == site.point()) {
                    self.follow(id, site, outer, self.trail.at_start(site, call, &lead.clue), true);
                }
            }
        }
        if lead.via.is_none()
            && program.is_entry(procedure)
            && self.trail.is_in_boundary(&program[procedure], &lead.clue)
        {
            self.found(id, lead.point, false);
        }
    }

    fn go_against_flow(&mut self, id: LeadId, lead: &Lead<T::Clue>) {
        let (site, direction) = (self.program.site(lead.point), self.analysis.direction());
        for node in site.procedure.cfg.onward_nodes(site.id, direction.reversed()) {
            let source = site.procedure.site(node);
            let states = self.results.at(self.analysis, source);
            if flow(self.analysis, source, site.id, states.get(Side::last(direction))).is_none() {
                continue;
            }
            for cause in self.trail.on_edge(source, site.id, &lead.clue) {
                match cause {
                    Cause::Before(clue) => self.add(Lead {
                        point: source.point(),
                        is_before: false,
                        clue,
                        via: lead.via,
                        parent: Some(id),
                    }),
                    _ if direction == Direction::Forward => self.found(id, source.point(), false),
                    _ => self.found(id, lead.point, false),
                }
            }
        }
    }

    fn found(&mut self, last: LeadId, point: Point, is_on_entering: bool) {
        let block_of = |point| self.program.site(point).block();
        if self.origins.iter().any(|known| known.point == point) {
            return;
        }
        let lead = |id: LeadId| &self.leads[id.index()];
        let mut leads: Vec<_> = std::iter::successors(Some(lead(last)), |it| it.parent.map(lead)).collect();
        leads.reverse();
        let mut path = Vec::from_iter(block_of(leads[0].point));
        for pair in leads.windows(2) {
            let (from, to) = (pair[0].point, pair[1].point);
            // Passing through a block is no step, but an edge from a node to itself is.
            if block_of(from) != block_of(to) || (from == to && !pair[1].is_before) {
                path.extend(block_of(to));
            }
        }
        if block_of(lead(last).point) != block_of(point) {
            path.extend(block_of(point));
        }
        let is_direct = leads.iter().all(|lead| lead.clue == leads[0].clue);
        self.origins.push(Origin {
            point,
            is_on_entering,
            path,
            is_direct,
        });
    }
}
