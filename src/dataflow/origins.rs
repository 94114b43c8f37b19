//! Follows something that is true at a point against the flow, to the nodes where it comes from.
//!
//! The search is breadth-first, so the first origin has a shortest path. It steps over a call that changes nothing,
//! goes into one that is the cause, and leaves it again only by that call.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::{Analysis, Lattice, Results, Side};
use crate::ir::{Call, Point, Procedure, Program, Site};

/// Why a clue is true after a node. With no cause at all, the trail ends without an origin.
pub(crate) enum Cause<C> {
    Here,
    /// This is true before the node.
    Before(C),
    /// This is true where the callee ends.
    InCallee(C),
}

pub(crate) trait Trail {
    type Clue: Clone + Eq + Hash;

    fn at_node(&self, site: Site, clue: &Self::Clue) -> Vec<Cause<Self::Clue>>;

    /// Why the clue is true where the callee of this call starts.
    fn at_start(&self, site: Site, call: &Call, clue: &Self::Clue) -> Vec<Cause<Self::Clue>>;

    fn is_in_boundary(&self, procedure: &Procedure, clue: &Self::Clue) -> bool;
}

pub(crate) struct Origin {
    /// A node that is no block stands for the start or the end of its procedure.
    pub point: Point,
    /// The origin is the passing of arguments or results into the callee.
    pub is_on_entering: bool,
    /// From the point that was asked about to the origin.
    pub path: Vec<Point>,
    /// It is one and the same clue all along the path.
    pub is_direct: bool,
}

/// The clue is true after `point`, or before it if `is_before` is set.
#[derive(Clone)]
struct Place<C> {
    point: Point,
    is_before: bool,
    clue: C,
    /// The index of the place at which the search went into this procedure.
    via: Option<usize>,
}

/// Finds at most `most` origins, the nearest first.
pub(crate) fn find<A: Analysis, T: Trail>(
    (analysis, program, results): (&A, &Program, &Results<A::State>),
    trail: &T,
    (site, side): (Site, Side),
    clue: T::Clue,
    most: usize,
) -> Vec<Origin> {
    let start = Place { point: site.point(), is_before: side == Side::first(A::DIRECTION), clue, via: None };
    let mut places = vec![(start, 0)];
    let (mut pending, mut seen, mut origins) = (VecDeque::from([0]), FxHashSet::default(), Vec::<Origin>::new());
    while let Some(index) = pending.pop_front().filter(|_| origins.len() < most) {
        let place = places[index].0.clone();
        let (through, outer) = place.via.map(|via| (places[via].0.point, places[via].0.via)).unzip();
        if !seen.insert((place.point, place.is_before, place.clue.clone(), through)) {
            continue;
        }
        crate::cancel::checkpoint();
        let site = program.site(place.point);
        let (mut next, mut found) = (Vec::new(), Vec::new());
        let mut follow = |at: Site, via, causes: Vec<Cause<T::Clue>>, is_on_entering| {
            for cause in causes {
                match (cause, at.action().call()) {
                    (Cause::Before(clue), _) => next.push(Place { point: at.point(), is_before: true, clue, via }),
                    (Cause::InCallee(clue), Some(call)) => {
                        let end = program[call.callee].site(A::DIRECTION.reversed().start(&program[call.callee].body));
                        next.push(Place { point: end.point(), is_before: false, clue, via: Some(index) });
                    }
                    _ => found.push((at.point(), is_on_entering)),
                }
            }
        };
        if !place.is_before {
            follow(site, place.via, trail.at_node(site, &place.clue), false);
        } else if site.id == A::DIRECTION.start(site.body()) {
            let callers = program.calls.callers(site.body().id).iter().map(|&caller| &program[caller]);
            let calls =
                callers.flat_map(|caller| caller.body.calls().map(move |(node, call)| (caller.site(node), call)));
            for (at, call) in calls
                .filter(|(at, call)| call.callee == site.body().id && through.is_none_or(|call| call == at.point()))
            {
                follow(at, outer.flatten(), trail.at_start(at, call, &place.clue), true);
            }
            let starts_here = place.via.is_none()
                && program.is_entry(site.body().id)
                && trail.is_in_boundary(site.procedure, &place.clue);
            found.extend(starts_here.then_some((place.point, false)));
        } else {
            for source in site
                .procedure
                .cfg
                .onward_nodes(site.id, A::DIRECTION.reversed())
                .into_iter()
                .map(|it| site.procedure.site(it))
            {
                let state = results.at(analysis, source).get(Side::first(A::DIRECTION).other()).clone();
                let is_taken = !state.is_unreachable()
                    && analysis.passes(site.procedure, A::DIRECTION.edge(source.id, site.id), &state);
                next.extend(is_taken.then(|| Place { point: source.point(), is_before: false, ..place.clone() }));
            }
        }
        for (point, is_on_entering) in found {
            origins.extend(
                origins.iter().all(|known| known.point != point).then(|| origin(&places, index, point, is_on_entering)),
            );
        }
        for step in next {
            // Only a step onto another block makes the path longer.
            let is_free = step.point == place.point || !program.site(step.point).action().is_block();
            if is_free {
                pending.push_front(places.len())
            } else {
                pending.push_back(places.len())
            }
            places.push((step, index));
        }
    }
    origins
}

fn origin<C: Eq>(places: &[(Place<C>, usize)], last: usize, point: Point, is_on_entering: bool) -> Origin {
    let indices: Vec<_> = std::iter::successors(Some(last), |&index| (index > 0).then(|| places[index].1)).collect();
    let mut path = vec![places[0].0.point];
    for pair in indices.windows(2).rev() {
        let (place, previous) = (&places[pair[0]].0, &places[pair[1]].0);
        // Passing through a node is no step, but an edge from a node to itself is.
        path.extend((place.point != previous.point || !place.is_before).then_some(place.point));
    }
    path.extend((path.last() != Some(&point)).then_some(point));
    Origin {
        point,
        is_on_entering,
        path,
        is_direct: indices.iter().all(|&index| places[index].0.clue == places[0].0.clue),
    }
}
