//! Control dependence between the nodes of one procedure: for each node, those that decide whether it runs. They are
//! its post-dominance frontier, in a flow graph where each node that may end the program also leads to the exit.

use base::collections::Id;
use semantics::ir::{NodeId, Procedure, Program, Site};

use crate::dominators::Dominators;
use crate::graph::FlowGraph;

pub(crate) fn may_stop(program: &Program, site: Site) -> bool {
    site.action().is_stop()
        || site
            .action()
            .call()
            .is_some_and(|it| program.footprint(it.callee).may_stop)
}

/// For each node, those that decide whether it runs. A call decides that too, if it may end the program.
pub(crate) fn controllers(
    program: &Program,
    procedure: &Procedure,
    more_edges: &[(NodeId, NodeId)],
) -> Vec<Vec<usize>> {
    let mut graph = FlowGraph::new(procedure.body.nodes.len());
    for site in procedure.sites() {
        for next in site.node.next.nodes() {
            graph.connect(site.id.index(), next.index());
        }
        if may_stop(program, site) {
            graph.connect(site.id.index(), graph.exit());
        }
    }
    for (from, to) in more_edges {
        graph.connect(from.index(), to.index());
    }
    Dominators::post(&graph).frontiers
}
