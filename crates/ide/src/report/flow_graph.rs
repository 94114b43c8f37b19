//! Draws the control flow graph: a node for each block, with its IN set above its code and its OUT set below.
//!
//! The supergraph adds edges for calls and returns. The graph of basic blocks merges the two ends of each edge that is
//! the only way out of one block and the only way into the next.

use analysis::analyses::AnalysisId;
use analysis::analyses::support::Tests;
use analysis::dataflow::Side;
use base::text::abbreviate;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use semantics::ir::{Action, Edge, EdgeKind, NodeId, Procedure, Site};

use super::graph::{Graph, GraphNode, Group, NodeShape};
use super::{block_text, label, sets, table, wording};
use crate::db::Document;

/// A top level that only starts `main` is not drawn.
pub(super) fn drawn_procedures(document: &Document) -> &[Procedure] {
    match &document.program().procedures[..] {
        [top_level, rest @ ..] if !rest.is_empty() && top_level.blocks().next().is_none() => rest,
        all => all,
    }
}

/// Empty for a node that no one wrote.
pub(super) fn label_at(document: &Document, site: Site) -> String {
    site.block().map_or_else(String::new, |block| label(document, block))
}

pub(super) fn flow(document: &Document, analysis: Option<AnalysisId>, with_calls: bool) -> Result<Graph, String> {
    const SET_WIDTH: usize = 44;
    let program = document.program();
    let table = analysis
        .map(|analysis| table::table(document, analysis, table::Options::default()))
        .transpose()?;
    let rows: FxHashMap<_, _> = table
        .iter()
        .flat_map(|table| &table.blocks)
        .map(|row| (row.block.id, row))
        .collect();
    let id = |site: Site| match (site.block(), site.action()) {
        (Some(block), _) => format!("b{}", label(document, block)),
        (None, Action::Entry) => format!("entry{}", program.calls.position(site.body().id)),
        (None, Action::Exit) => format!("exit{}", program.calls.position(site.body().id)),
        (None, _) => "start".to_owned(),
    };
    let caption = analysis.map_or("", |analysis| wording(document.analyses(), analysis).title);
    let mut graph = Graph {
        caption: caption.to_owned(),
        ..Graph::default()
    };
    for site in drawn_procedures(document)
        .iter()
        .flat_map(Procedure::sites)
        .filter(|site| !site.node.is_leading())
    {
        let (text, shape) = match (site.block(), site.action()) {
            (Some(block), action) => {
                let text = format!(
                    "{}: {}",
                    label(document, block),
                    abbreviate(&block_text(document, block), 60)
                );
                (
                    text,
                    if matches!(action, Action::Test(_)) {
                        NodeShape::Test
                    } else {
                        NodeShape::Block
                    },
                )
            }
            (None, Action::Entry) => ("entry".to_owned(), NodeShape::Terminal),
            (None, Action::Exit) => ("exit".to_owned(), NodeShape::Terminal),
            (None, _) => ("then main runs".to_owned(), NodeShape::Terminal),
        };
        let set = |side: Side, facts| {
            let lines = sets::wrapped(facts, SET_WIDTH, 12).into_iter().enumerate();
            let names = table.iter().flat_map(|it| [&it.names.entry, &it.names.exit]);
            let width = 1 + names.map(|it| it.chars().count()).max().unwrap_or(0);
            let name = table.as_ref().map_or("", |it| it.names.of(side));
            lines.map(move |(index, line)| format!("{:<width$}{line}", if index == 0 { name } else { "" }))
        };
        let lines = match site.block().and_then(|block| rows.get(&block)) {
            Some(row) => set(Side::In, &row.entry.0)
                .chain([text])
                .chain(set(Side::Out, &row.exit.0))
                .collect(),
            None => vec![text],
        };
        let group = Some(Group::of(program, site.body().id));
        graph.nodes.push(GraphNode {
            id: id(site),
            lines,
            shape,
            group,
            colour: None,
        });

        let inner_calls = site
            .block()
            .into_iter()
            .flat_map(|block| site.procedure.calls_in(block));
        let inner_calls = inner_calls.filter(|(call, _)| with_calls && call.node.is_leading());
        // The block goes on after a call in one of its expressions, so that call returns to the block itself.
        for callee in inner_calls.map(|(_, call)| call.callee).unique() {
            let (callee, number) = (&program[callee], label_at(document, site));
            graph
                .connect(id(site), id(callee.site(NodeId::ENTRY)), format!("call {number}"))
                .is_dashed = true;
            graph
                .connect(
                    id(callee.site(callee.body.exit())),
                    id(site),
                    format!("return {number}"),
                )
                .is_dashed = true;
        }
        for edge in site.node.next.edges() {
            let target = id(site.procedure.site(edge.to));
            if with_calls && let Some(call) = site.action().call() {
                let (callee, number) = (&program[call.callee], label_at(document, site));
                let (entry, exit) = (id(callee.site(NodeId::ENTRY)), id(callee.site(callee.body.exit())));
                graph.connect(id(site), entry, format!("call {number}")).is_dashed = true;
                graph.connect(exit, target, format!("return {number}")).is_dashed = true;
                continue;
            }
            let text = match edge.kind {
                EdgeKind::Always => "",
                EdgeKind::IfTrue => "true",
                EdgeKind::IfFalse => "false",
            };
            let effect = analysis.and_then(|analysis| effect_of_edge(document, analysis, site, edge));
            graph.connect(
                id(site),
                target,
                effect.map_or(text.to_owned(), |effect| format!("{text}: {effect}")),
            );
        }
    }
    Ok(graph)
}

/// The facts that an edge of a test makes stronger, if the analysis refines them there.
fn effect_of_edge(document: &Document, analysis: AnalysisId, test: Site, edge: Edge) -> Option<String> {
    let solved = document.solved(analysis);
    if solved.tests() != Tests::Refine || !solved.refines(test) {
        return None;
    }
    let scope = document.scope(test.body().id);
    let before = solved.sets_at(&scope, test.block()?).exit?;
    let mut along = solved.along(&scope, test, edge);
    if let Some(facts) = &mut along {
        facts.retain(|fact| before.binary_search(fact).is_err());
    }
    (along != Some(Vec::new())).then(|| sets::brief(&along, 36))
}

/// Makes one node of each straight run of blocks. It keeps the id and the IN of its first block, and the OUT of its last.
pub(super) fn in_basic_blocks(mut graph: Graph) -> Graph {
    let ways_in = graph.edges.iter().map(|edge| edge.to.clone()).counts();
    let ways_out = graph.edges.iter().map(|edge| edge.from.clone()).counts();
    let position: FxHashMap<String, usize> = graph.nodes.iter().map(|node| node.id.clone()).zip(0..).collect();
    let is_block = |id: &String| graph.nodes[position[id]].shape != NodeShape::Terminal;
    let is_straight = |edge: &&super::graph::GraphEdge| {
        ways_out[&edge.from] == 1 && ways_in[&edge.to] == 1 && is_block(&edge.from) && is_block(&edge.to)
    };
    let next: FxHashMap<usize, usize> = graph
        .edges
        .iter()
        .filter(is_straight)
        .map(|it| (position[&it.from], position[&it.to]))
        .collect();
    let followers: rustc_hash::FxHashSet<usize> = next.values().copied().collect();

    let is_code = |line: &String| line.starts_with(|first: char| first.is_ascii_digit());
    let mut leader_of = FxHashMap::default();
    for leader in (0..graph.nodes.len()).filter(|index| !followers.contains(index)) {
        for follower in std::iter::successors(next.get(&leader), |&at| next.get(at)) {
            let (more, shape) = (
                std::mem::take(&mut graph.nodes[*follower].lines),
                graph.nodes[*follower].shape,
            );
            leader_of.insert(graph.nodes[*follower].id.clone(), graph.nodes[leader].id.clone());
            let node = &mut graph.nodes[leader];
            node.lines
                .truncate(node.lines.iter().rposition(is_code).map_or(0, |last| last + 1));
            node.lines.extend(more.into_iter().skip_while(|line| !is_code(line)));
            node.shape = shape;
        }
    }
    graph.nodes.retain(|node| !leader_of.contains_key(&node.id));
    graph.edges.retain(|edge| !leader_of.contains_key(&edge.to));
    for edge in &mut graph.edges {
        if let Some(leader) = leader_of.get(&edge.from) {
            edge.from.clone_from(leader);
        }
    }
    graph
}
