//! Shows the dominance relations that the crate `dependence` computes from the control flow graph.
//!
//! One table gives each block's immediate dominator and post-dominator, its dominance frontier, and the blocks that are
//! control dependent on it (those that have it in their post-dominance frontier). Another gives each back edge with its
//! natural loop. This file also draws the dominator tree and the post-dominator tree.

use base::text::abbreviate;
use dependence::{BlockGraph, Dominators, back_edges, is_reducible};
use itertools::Itertools;
use semantics::ir::{Block, Procedure};
use serde::Serialize;

use super::flow_graph::drawn_procedures;
use super::graph::{Graph, GraphNode, Group, NodeShape};
use super::{Cell, Grid, NamedBlock, Page, block_text, label, sets};
use crate::db::Document;

#[derive(Serialize)]
pub struct Row {
    #[serde(flatten)]
    block: NamedBlock,
    idom: Option<String>,
    frontier: Vec<String>,
    ipdom: Option<String>,
    controls: Vec<String>,
}

fn labels(document: &Document, graph: &BlockGraph, vertices: impl IntoIterator<Item = usize>) -> Vec<String> {
    let numbers = vertices
        .into_iter()
        .filter_map(|it| graph.block(it))
        .map(|it| document.labels().of(it));
    numbers.sorted().map(|it| it.to_string()).collect()
}

fn rows_of(document: &Document, graph: &BlockGraph, dominators: &Dominators) -> Vec<Row> {
    let (post, mut controls) = (Dominators::post(&graph.graph), vec![Vec::new(); graph.graph.exit() + 1]);
    for (vertex, tests) in post.frontiers.iter().enumerate() {
        tests.iter().for_each(|&test| controls[test].push(vertex));
    }
    let row = |(vertex, block): (usize, _)| Row {
        block: NamedBlock::new(document, block),
        idom: labels(document, graph, dominators.immediate[vertex]).pop(),
        frontier: labels(document, graph, dominators.frontiers[vertex].iter().copied()),
        ipdom: labels(document, graph, post.immediate[vertex]).pop(),
        controls: labels(document, graph, controls[vertex].iter().copied()),
    };
    graph.vertices().map(row).collect()
}

/// In text order.
pub fn rows(document: &Document) -> Vec<Row> {
    let graphs = document.program().procedures.iter().map(BlockGraph::new);
    let all = graphs.flat_map(|graph| rows_of(document, &graph, &Dominators::of(&graph.graph)));
    all.sorted_by_cached_key(|it| document.range_of(it.block.id).start())
        .collect()
}

pub fn page(document: &Document) -> Page {
    let (mut page, procedures) = (Page::default(), drawn_procedures(document));
    for procedure in procedures {
        let name = document.program().names.of_procedure(procedure.id());
        page.heading(if procedures.len() > 1 {
            format!("Dominance in `{name}`")
        } else {
            "Dominance".to_owned()
        });
        page.append(page_of(document, procedure));
    }
    page
}

fn page_of(document: &Document, procedure: &Procedure) -> Page {
    let (mut page, blocks) = (Page::default(), BlockGraph::new(procedure));
    let (graph, dominators) = (&blocks.graph, Dominators::of(&blocks.graph));
    let mut grid = Grid::new(["label", "block", "idom", "frontier", "ipdom", "controls"]);
    for (
        Row {
            block,
            idom,
            frontier,
            ipdom,
            controls,
        },
        (vertex, _),
    ) in rows_of(document, &blocks, &dominators)
        .into_iter()
        .zip(blocks.vertices())
    {
        let idom = idom.unwrap_or_else(|| {
            if dominators.is_reached(vertex) {
                "entry"
            } else {
                "unreachable"
            }
            .to_owned()
        });
        let (text, ipdom) = (
            Cell::Code(abbreviate(&block.text, 60)),
            ipdom.unwrap_or_else(|| "exit".to_owned()),
        );
        grid.rows.push(vec![
            block.label.into(),
            text,
            idom.into(),
            sets::whole(&Some(frontier)).into(),
            ipdom.into(),
            sets::whole(&Some(controls)).into(),
        ]);
    }
    page.grid(grid);
    let mut loops = Grid::new(["back edge", "natural loop"]);
    for edge in back_edges(graph, &dominators) {
        let ends = [edge.tail, edge.head].map(|it| labels(document, &blocks, [it]).concat());
        loops.rows.push(vec![
            ends.join(" → ").into(),
            sets::whole(&Some(labels(document, &blocks, edge.natural_loop(graph, &dominators)))).into(),
        ]);
    }
    if loops.rows.is_empty() {
        page.sentence("There is no back edge.");
    } else {
        page.grid(loops);
    }
    if !is_reducible(graph, &dominators) {
        page.sentence("The graph is irreducible: it has a cycle that can be entered at more than one block.");
    }
    page
}

pub(super) fn block_node(document: &Document, block: Block) -> GraphNode {
    let (label, text) = (label(document, block), abbreviate(&block_text(document, block), 60));
    GraphNode {
        shape: NodeShape::Block,
        group: Some(Group::of(document.program(), block.procedure)),
        ..GraphNode::new(format!("b{label}"), format!("{label}: {text}"))
    }
}

pub(super) fn tree(document: &Document, is_post: bool) -> Graph {
    let caption = if is_post {
        "Post-dominator tree"
    } else {
        "Dominator tree"
    }
    .to_owned();
    let mut tree = Graph {
        caption,
        ..Graph::default()
    };
    for procedure in drawn_procedures(document) {
        let (blocks, group) = (
            BlockGraph::new(procedure),
            Group::of(document.program(), procedure.id()),
        );
        let (dominators, root) = if is_post {
            (Dominators::post(&blocks.graph), "exit")
        } else {
            (Dominators::of(&blocks.graph), "entry")
        };
        let id = |vertex| {
            blocks.block(vertex).map_or_else(
                || format!("{root}{}", group.number),
                |it| format!("b{}", label(document, it)),
            )
        };
        tree.nodes.push(GraphNode {
            shape: NodeShape::Terminal,
            group: Some(group.clone()),
            ..GraphNode::new(id(dependence::ENTRY), root)
        });
        for (vertex, block) in blocks.vertices() {
            tree.nodes.push(block_node(document, block));
            if let Some(parent) = dominators.immediate[vertex] {
                tree.connect(id(parent), id(vertex), "");
            }
        }
    }
    tree
}
