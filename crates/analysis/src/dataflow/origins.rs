//! Finds where something that is true at a point comes from, by a search against the flow of the analysis.
//!
//! ```text
//! [x := 1]¹; [y := 2]²; [print x]³      x is live after 1 because it is live before 2, and so after 2: the origin is 3
//! ```
//!
//! What is followed is a *query*, such as "x is live". A [`Causes`] tells why a query is true after a node: because of
//! the node itself, or because some query is true before it. The search is breadth-first, so the first origin has a
//! shortest path. It enters a callee only if the cause is there, and then leaves by the same call.

use std::collections::VecDeque;
use std::hash::Hash;

use base::collections::{Id, id};
use rustc_hash::FxHashSet;
use semantics::ir::{Block, Call, NodeId, Point, Procedure, Program, Site};

use super::{Analysis, Direction, Results, Side, flow};

/// Why a query is true after a node. If there is no cause at all, the search drops the query.
pub enum QueryCause<C> {
    Here,
    /// This query is true before the node.
    Before(C),
    /// This query is true where the callee ends.
    InCallee(C),
}

pub trait Causes {
    type Query: Clone + Eq + Hash;

    fn at_node(&self, site: Site, query: &Self::Query) -> Vec<QueryCause<Self::Query>>;

    /// Why the query is true where the callee of this call starts.
    fn at_start(&self, site: Site, call: &Call, query: &Self::Query) -> Vec<QueryCause<Self::Query>>;

    /// Why the query is true where the edge from `source` arrives.
    fn on_edge(&self, _source: Site, _target: NodeId, query: &Self::Query) -> Vec<QueryCause<Self::Query>> {
        vec![QueryCause::Before(query.clone())]
    }

    fn is_in_boundary(&self, procedure: &Procedure, query: &Self::Query) -> bool;

    /// Whether the query is true after a `halt`, where a backward analysis starts too.
    fn is_at_stop(&self, _procedure: &Procedure, _clue: &Self::Query) -> bool {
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
    /// The query is the same all along the path.
    pub is_direct: bool,
}

id!(SearchNodeId);

/// A node of the search tree: a query that is true after `point`, or before it if `is_before` is set.
#[derive(Clone)]
struct SearchNode<C> {
    point: Point,
    is_before: bool,
    query: C,
    /// The search node at the call by which the search went into this procedure.
    via: Option<SearchNodeId>,
    /// The search node that this one was found from.
    parent: Option<SearchNodeId>,
}

pub struct OriginSearch<'a, A: Analysis, T: Causes> {
    analysis: &'a A,
    program: &'a Program,
    results: &'a Results<A::State>,
    cause_finder: T,
    tree: Vec<SearchNode<T::Query>>,
    pending: VecDeque<SearchNodeId>,
    origins: Vec<Origin>,
}

impl<'a, A: Analysis, T: Causes> OriginSearch<'a, A, T> {
    pub fn new(analysis: &'a A, program: &'a Program, results: &'a Results<A::State>, cause_finder: T) -> Self {
        Self {
            analysis,
            program,
            results,
            cause_finder,
            tree: Vec::new(),
            pending: VecDeque::new(),
            origins: Vec::new(),
        }
    }

    /// Finds about `most` origins of a query on one side of a block, the nearest first.
    pub fn origins(mut self, block: Block, side: Side, query: T::Query, most: usize) -> Vec<Origin> {
        let direction = self.analysis.direction();
        let point = Point {
            procedure: block.procedure,
            node: side.node(&self.program[block.procedure], block),
        };
        self.add(SearchNode {
            point,
            is_before: side == Side::first(direction),
            query,
            via: None,
            parent: None,
        });
        let mut seen = FxHashSet::default();
        while self.origins.len() < most
            && let Some(id) = self.pending.pop_front()
        {
            let current = self.tree[id.index()].clone();
            if !seen.insert((
                current.point,
                current.is_before,
                current.query.clone(),
                self.call_of(&current),
            )) {
                continue;
            }
            base::cancel::checkpoint();
            let site = self.program.site(current.point);
            if !current.is_before {
                self.follow(
                    id,
                    site,
                    current.via,
                    self.cause_finder.at_node(site, &current.query),
                    false,
                );
            } else if site.id == direction.start(site.body()) {
                self.leave_procedure(id, &current);
            } else if direction == Direction::Backward && site.action().is_stop() {
                if self.cause_finder.is_at_stop(site.procedure, &current.query) {
                    self.found(id, current.point, false);
                }
            } else {
                self.go_against_flow(id, &current);
            }
        }
        self.origins
    }

    /// The call by which the search came into that node's procedure.
    fn call_of(&self, current: &SearchNode<T::Query>) -> Option<Point> {
        current.via.map(|via| self.tree[via.index()].point)
    }

    /// Only a step onto another block makes the path longer, so any other goes to the front of the queue.
    fn add(&mut self, current: SearchNode<T::Query>) {
        let id = SearchNodeId::from_index(self.tree.len());
        let is_new_node = current
            .parent
            .is_some_and(|parent| self.tree[parent.index()].point != current.point);
        if is_new_node && self.program.site(current.point).ends_block() {
            self.pending.push_back(id);
        } else {
            self.pending.push_front(id);
        }
        self.tree.push(current);
    }

    fn follow(
        &mut self,
        from: SearchNodeId,
        site: Site,
        via: Option<SearchNodeId>,
        causes: Vec<QueryCause<T::Query>>,
        is_start: bool,
    ) {
        let parent = Some(from);
        for cause in causes {
            match (cause, site.action().call()) {
                (QueryCause::Before(query), _) => self.add(SearchNode {
                    point: site.point(),
                    is_before: true,
                    query,
                    via,
                    parent,
                }),
                (QueryCause::InCallee(query), Some(call)) => {
                    let end = self.analysis.direction().end(&self.program[call.callee].body);
                    let point = Point {
                        procedure: call.callee,
                        node: end,
                    };
                    self.add(SearchNode {
                        point,
                        is_before: false,
                        query,
                        via: parent,
                        parent,
                    });
                }
                _ => self.found(from, site.point(), is_start),
            }
        }
    }

    /// Goes on at the call that the search came in by, or else at every call and at the boundary.
    fn leave_procedure(&mut self, id: SearchNodeId, current: &SearchNode<T::Query>) {
        let (program, procedure) = (self.program, current.point.procedure);
        let only_call = self.call_of(current);
        let outer = current.via.and_then(|via| self.tree[via.index()].via);
        for caller in program.calls.callers(procedure).iter().map(|&caller| &program[caller]) {
            for (node, call) in caller.body.calls().filter(|(_, call)| call.callee == procedure) {
                let site = caller.site(node);
                if only_call.is_none_or(|only| only == site.point()) {
                    self.follow(
                        id,
                        site,
                        outer,
                        self.cause_finder.at_start(site, call, &current.query),
                        true,
                    );
                }
            }
        }
        if current.via.is_none()
            && program.is_entry(procedure)
            && self.cause_finder.is_in_boundary(&program[procedure], &current.query)
        {
            self.found(id, current.point, false);
        }
    }

    fn go_against_flow(&mut self, id: SearchNodeId, current: &SearchNode<T::Query>) {
        let (site, direction) = (self.program.site(current.point), self.analysis.direction());
        for node in site.procedure.cfg.onward_nodes(site.id, direction.reversed()) {
            let source = site.procedure.site(node);
            let states = self.results.at(self.analysis, source);
            if flow(self.analysis, source, site.id, states.get(Side::last(direction))).is_none() {
                continue;
            }
            for cause in self.cause_finder.on_edge(source, site.id, &current.query) {
                match cause {
                    QueryCause::Before(query) => self.add(SearchNode {
                        point: source.point(),
                        is_before: false,
                        query,
                        via: current.via,
                        parent: Some(id),
                    }),
                    _ if direction == Direction::Forward => self.found(id, source.point(), false),
                    _ => self.found(id, current.point, false),
                }
            }
        }
    }

    fn found(&mut self, last: SearchNodeId, point: Point, is_on_entering: bool) {
        let block_of = |point| self.program.site(point).block();
        if self.origins.iter().any(|known| known.point == point) {
            return;
        }
        let node = |id: SearchNodeId| &self.tree[id.index()];
        let mut chain: Vec<_> = std::iter::successors(Some(node(last)), |it| it.parent.map(node)).collect();
        chain.reverse();
        let mut path = Vec::from_iter(block_of(chain[0].point));
        for pair in chain.windows(2) {
            let (from, to) = (pair[0].point, pair[1].point);
            // Passing through a block is no step, but an edge from a node to itself is.
            if block_of(from) != block_of(to) || (from == to && !pair[1].is_before) {
                path.extend(block_of(to));
            }
        }
        if block_of(node(last).point) != block_of(point) {
            path.extend(block_of(point));
        }
        let is_direct = chain.iter().all(|it| it.query == chain[0].query);
        self.origins.push(Origin {
            point,
            is_on_entering,
            path,
            is_direct,
        });
    }
}
