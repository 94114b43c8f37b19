//! Solves dataflow equations over sets with a worklist, forward or backward, on any [`FlowGraph`].

use std::collections::BTreeSet;

use base::collections::{Id, Set};
use semantics::ir::Direction;

use crate::graph::FlowGraph;

pub(crate) enum Join<T> {
    Union,
    /// With the set of all facts, from which the iteration starts.
    Intersection(Set<T>),
}

/// The set that flows into each vertex. Nothing flows into one that has no neighbour on that side.
pub(crate) fn solve<T: Id + PartialEq>(
    graph: &FlowGraph,
    direction: Direction,
    join: &Join<T>,
    transfer: impl Fn(usize, &Set<T>) -> Set<T>,
) -> Vec<Set<T>> {
    let (sources, targets) = match direction {
        Direction::Forward => (&graph.predecessors, &graph.successors),
        Direction::Backward => (&graph.successors, &graph.predecessors),
    };
    let start = match join {
        Join::Union => Set::default(),
        Join::Intersection(all) => all.clone(),
    };
    let combine = match join {
        Join::Union => Set::union,
        Join::Intersection(_) => Set::intersection,
    };
    let (mut before, mut after) = (vec![Set::default(); sources.len()], vec![start; sources.len()]);
    let mut waiting: BTreeSet<usize> = (0..sources.len()).collect();
    let take = if direction == Direction::Forward {
        BTreeSet::pop_first
    } else {
        BTreeSet::pop_last
    };
    while let Some(vertex) = take(&mut waiting) {
        base::cancel::checkpoint();
        let incoming = sources[vertex].iter().map(|&it| after[it].clone());
        before[vertex] = incoming.reduce(|all, more| combine(&all, &more)).unwrap_or_default();
        let new = transfer(vertex, &before[vertex]);
        if new != after[vertex] {
            after[vertex] = new;
            waiting.extend(&targets[vertex]);
        }
    }
    before
}
