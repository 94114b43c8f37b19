//! Draws two graphs from what the crate `dependence` computes, and finds which variables are marked as secret.
//!
//! The information flow graph has an edge from `x` to `y` for an explicit flow, as in `y := x`, and a dashed one for an
//! implicit flow, as in `if x > 0 then y := 1`. The program dependence graph has a node for each block, solid edges for
//! control dependence (from the post-dominance frontiers), and dashed edges for data dependence.

use std::collections::BTreeMap;

use base::collections::Set;
use dependence::flows::{Flows, Sink};
use dependence::{BlockGraph, Dominators, ENTRY, data};
use itertools::Itertools;
use semantics::hir::Symbol;
use semantics::ir::{Program, Var};

use super::dominance::block_node;
use super::flow_graph::drawn_procedures;
use super::graph::{Graph, GraphNode, Group, NodeShape};
use super::label;
use crate::db::Document;

const MOST_EDGES: usize = 1_000_000;

/// The variables and arrays that are declared `high`, or that have a name of the setting `secret`.
pub(crate) fn secrets(document: &Document) -> Set<Var> {
    let mut secrets = document
        .trees()
        .fold(Set::default(), |all, tree| all.union(&tree.secrets));
    if let Some(names) = &document.settings().secret {
        let mut all = Set::default();
        for occurrence in document.trees().flat_map(|tree| &tree.occurrences) {
            if let Symbol::Variable(variable) | Symbol::Array(variable) = occurrence.symbol {
                all.insert(variable);
            }
        }
        secrets.extend(
            all.iter()
                .filter(|&it| names.contains(&document.program().names.written(it))),
        );
    }
    secrets
}

pub(crate) fn sink_name(program: &Program, sink: Sink) -> String {
    match sink {
        Sink::Variable(variable) => program.names.of(variable).into(),
        Sink::Output => "output".to_owned(),
        Sink::LaterInput => "later input".to_owned(),
    }
}

fn too_many_edges() -> String {
    format!("this graph has more than {MOST_EDGES} edges")
}

pub(super) fn flow_graph(document: &Document) -> Result<Graph, String> {
    let (program, secrets) = (document.program(), secrets(document));
    // For each edge, whether one of its flows is explicit.
    let mut edges: BTreeMap<(Sink, Sink), bool> = BTreeMap::new();
    Flows::new(program, None).for_each(|flow| {
        if flow.to != Sink::Variable(flow.from) && edges.len() <= MOST_EDGES {
            *edges.entry((Sink::Variable(flow.from), flow.to)).or_default() |= flow.controlled.is_none();
        }
    });
    if edges.len() > MOST_EDGES {
        return Err(too_many_edges());
    }
    let name = |sink| match sink {
        Sink::Variable(it) if let Some(owner) = program.names.owner(it).filter(|_| !it.is_global()) => {
            format!("{}.{}", program.names.of_procedure(owner), program.names.of(it))
        }
        other => sink_name(program, other),
    };
    let variables = program
        .procedures
        .iter()
        .flat_map(|it| it.body.variables.iter())
        .map(Sink::Variable);
    let ends = edges.keys().flat_map(|&(from, to)| [from, to]).chain(variables);
    let ends = ends
        .unique()
        .sorted_by_cached_key(|&it| (!matches!(it, Sink::Variable(_)), name(it)));
    let mut graph = Graph {
        caption: "Information flow: solid is explicit, and dashed implicit".to_owned(),
        ..Graph::default()
    };
    let mut ids = BTreeMap::new();
    for (index, end) in ends.enumerate() {
        let mut node = GraphNode::new(format!("v{index}"), name(end));
        match end {
            Sink::Variable(it) if secrets.contains(it) => {
                (node.lines[0], node.colour) = (format!("{} (secret)", name(end)), Some(1))
            }
            Sink::Variable(_) => {}
            Sink::Output | Sink::LaterInput => node.shape = NodeShape::Block,
        }
        ids.insert(end, index);
        graph.nodes.push(node);
    }
    let numbered = edges
        .into_iter()
        .map(|((from, to), is_explicit)| (ids[&from], ids[&to], is_explicit));
    for (from, to, is_explicit) in numbered.sorted() {
        graph.connect(format!("v{from}"), format!("v{to}"), "").is_dashed = !is_explicit;
    }
    Ok(graph)
}

pub(super) fn dependence_graph(document: &Document) -> Result<Graph, String> {
    let (program, procedures) = (document.program(), drawn_procedures(document));
    let graphs = procedures.iter().map(BlockGraph::new).collect_vec();
    let all_data = data::dependences(program, &graphs, MOST_EDGES).ok_or_else(too_many_edges)?;
    let mut drawn = Graph {
        caption: "Dependence: solid is on control, and dashed on data".to_owned(),
        ..Graph::default()
    };
    for (procedure, blocks, on_data) in itertools::izip!(procedures, &graphs, all_data) {
        let (group, post) = (Group::of(program, procedure.id()), Dominators::post(&blocks.graph));
        let entry = format!("entry{}", group.number);
        let id = |vertex| {
            blocks
                .block(vertex)
                .map_or(entry.clone(), |it| format!("b{}", label(document, it)))
        };
        drawn.nodes.push(GraphNode {
            shape: NodeShape::Terminal,
            group: Some(group.clone()),
            ..GraphNode::new(id(ENTRY), "entry")
        });
        for (vertex, block) in blocks.vertices() {
            drawn.nodes.push(block_node(document, block));
            if post.dominates(vertex, ENTRY) {
                drawn.connect(id(ENTRY), id(vertex), "");
            }
            for &test in &post.frontiers[vertex] {
                drawn.connect(id(test), id(vertex), "");
            }
        }
        for ((from, to), together) in &on_data.iter().chunk_by(|it| (it.from, it.to)) {
            let named = together.filter(|it| !procedure.body.is_temporary(it.variable));
            let names = named.map(|it| program.names.of(it.variable)).sorted().join(", ");
            drawn.connect(id(from), id(to), names).is_dashed = true;
        }
    }
    Ok(drawn)
}
