//! A vertex *dominates* another if every path from the entry to that one goes through it. It *post-dominates* another
//! if every path from that one to the exit does.
//!
//! The *dominance frontier* of a vertex is where its dominance ends: the vertices that it does not strictly dominate,
//! although it dominates a predecessor. The post-dominance frontier of a vertex is the tests on which it is *control
//! dependent*. See Cooper, Harvey and Kennedy, "A simple, fast dominance algorithm", which petgraph implements.

use petgraph::algo::dominators::simple_fast;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::graph::{ENTRY, FlowGraph};

pub struct Dominators {
    /// For each vertex, its parent in the dominator tree. `None` for the root, and for what no path reaches.
    pub immediate: Vec<Option<usize>>,
    pub children: Vec<Vec<usize>>,
    /// Each is in ascending order.
    pub frontiers: Vec<Vec<usize>>,
    /// For each vertex, the positions of its subtree in a preorder walk. It is empty for what no path reaches.
    subtrees: Vec<std::ops::Range<usize>>,
}

impl Dominators {
    pub fn of(graph: &FlowGraph) -> Self {
        Self::new(&graph.predecessors, ENTRY)
    }

    pub fn post(graph: &FlowGraph) -> Self {
        Self::new(&graph.with_ways_out().successors, graph.exit())
    }

    /// `sources` has the other end of each edge that leads into a vertex.
    fn new(sources: &[Vec<usize>], root: usize) -> Self {
        let (count, mut graph) = (sources.len(), DiGraph::<(), ()>::new());
        (0..count).for_each(|_| _ = graph.add_node(()));
        for (to, all) in sources.iter().enumerate() {
            all.iter()
                .for_each(|&from| _ = graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ()));
        }
        let found = simple_fast(&graph, NodeIndex::new(root));
        let immediate: Vec<_> = graph
            .node_indices()
            .map(|it| Some(found.immediate_dominator(it)?.index()))
            .collect();
        let (mut children, mut frontiers) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for (vertex, parent) in immediate.iter().enumerate() {
            let Some(parent) = *parent else { continue };
            children[parent].push(vertex);
            for &source in &sources[vertex] {
                let mut runner = source;
                while let Some(above) =
                    immediate[runner].filter(|_| runner != parent && frontiers[runner].last() != Some(&vertex))
                {
                    frontiers[runner].push(vertex);
                    runner = above;
                }
            }
        }
        let subtrees = subtrees(&children, root);
        Self {
            immediate,
            children,
            frontiers,
            subtrees,
        }
    }

    pub fn is_reached(&self, vertex: usize) -> bool {
        !self.subtrees[vertex].is_empty()
    }

    /// A vertex that is reached dominates itself.
    pub fn dominates(&self, upper: usize, lower: usize) -> bool {
        self.is_reached(lower) && self.subtrees[upper].contains(&self.subtrees[lower].start)
    }
}

fn subtrees(children: &[Vec<usize>], root: usize) -> Vec<std::ops::Range<usize>> {
    let (mut preorder, mut waiting, mut subtrees) = (Vec::new(), vec![root], vec![0..0; children.len()]);
    while let Some(vertex) = waiting.pop() {
        preorder.push(vertex);
        waiting.extend(&children[vertex]);
    }
    for (position, &vertex) in preorder.iter().enumerate().rev() {
        let size = 1 + children[vertex].iter().map(|&it| subtrees[it].len()).sum::<usize>();
        subtrees[vertex] = position..position + size;
    }
    subtrees
}
