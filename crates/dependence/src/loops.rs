//! Finds the loops of a flow graph from its dominators. An edge is a *back edge* if its head dominates its tail. Its
//! *natural loop* is the head, and what reaches the tail without passing the head. The graph is *reducible* if every
//! cycle has a back edge. See section 9.6 of Aho, Lam, Sethi and Ullman.

use std::collections::BTreeSet;

use crate::dominators::Dominators;
use crate::graph::{ENTRY, FlowGraph};

pub struct BackEdge {
    pub tail: usize,
    pub head: usize,
}

pub fn back_edges(graph: &FlowGraph, dominators: &Dominators) -> Vec<BackEdge> {
    let mut found = Vec::new();
    for (head, tails) in graph.predecessors.iter().enumerate() {
        found.extend(
            tails
                .iter()
                .filter(|&&tail| dominators.dominates(head, tail))
                .map(|&tail| BackEdge { tail, head }),
        );
    }
    found
}

impl BackEdge {
    pub fn natural_loop(&self, graph: &FlowGraph, dominators: &Dominators) -> BTreeSet<usize> {
        let (mut inside, mut waiting) = (BTreeSet::from([self.head]), vec![self.tail]);
        while let Some(vertex) = waiting.pop() {
            if dominators.is_reached(vertex) && inside.insert(vertex) {
                waiting.extend(&graph.predecessors[vertex]);
            }
        }
        inside
    }
}

/// Whether every cycle has a back edge. Without those edges, the vertices can then be sorted topologically.
pub fn is_reducible(graph: &FlowGraph, dominators: &Dominators) -> bool {
    let leads_forward = |from, to| dominators.is_reached(from) && !dominators.dominates(to, from);
    let count = |(to, sources): (usize, &Vec<usize>)| sources.iter().filter(|&&from| leads_forward(from, to)).count();
    let (mut unsorted_sources, mut ready): (Vec<_>, _) =
        (graph.predecessors.iter().enumerate().map(count).collect(), vec![ENTRY]);
    while let Some(from) = ready.pop() {
        for &to in graph.successors[from].iter().filter(|&&to| leads_forward(from, to)) {
            unsorted_sources[to] -= 1;
            ready.extend((unsorted_sources[to] == 0).then_some(to));
        }
    }
    unsorted_sources.iter().all(|&it| it == 0)
}
