//! The flow graph of one procedure, with a vertex for each block. A call is one block, and a `halt` leads to the exit.

use base::collections::Id;
use semantics::ir::{Block, NodeId, Point, Procedure};

use crate::graph::{ENTRY, FlowGraph};

pub struct BlockGraph {
    /// In text order. The first is the vertex 1.
    pub blocks: Vec<Block>,
    pub graph: FlowGraph,
}

impl BlockGraph {
    pub fn new(procedure: &Procedure) -> Self {
        let blocks: Vec<_> = procedure.blocks().collect();
        let mut graph = FlowGraph::new(blocks.len() + 2);
        // The call of `main` that no one wrote counts as the exit.
        let mut vertex_of = vec![graph.exit(); procedure.body.nodes.len()];
        for (index, &block) in blocks.iter().enumerate() {
            procedure
                .sites_of(block)
                .for_each(|site| vertex_of[site.id.index()] = index + 1);
        }
        let last_nodes = blocks.iter().map(|&it| Point::from(it).node);
        for (vertex, node) in (ENTRY..).zip([NodeId::ENTRY].into_iter().chain(last_nodes)) {
            procedure.body[node]
                .next
                .nodes()
                .for_each(|next| graph.connect(vertex, vertex_of[next.index()]));
            if procedure.body[node].action.is_stop() {
                graph.connect(vertex, graph.exit());
            }
        }
        Self { blocks, graph }
    }

    /// `None` for the entry and the exit.
    pub fn block(&self, vertex: usize) -> Option<Block> {
        self.blocks.get(vertex.checked_sub(1)?).copied()
    }

    pub fn vertices(&self) -> impl Iterator<Item = (usize, Block)> {
        (1..).zip(self.blocks.iter().copied())
    }
}
