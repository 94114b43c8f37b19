//! The kinds of graph that a user can ask for. The call graph and the points-to graph are built here, and the others in
//! `flow_graph.rs`, `dominance.rs`, `flows.rs`, `lattice.rs` and `registers.rs`.

use analysis::analyses::support::{Relation, Variable};
use analysis::analyses::{AnalysisId, LiveVariables, PointsTo, id_of};
use analysis::dataflow::Side;
use base::text::abbreviate;
use itertools::Itertools;
use semantics::ir::{Block, ProcId, Site};

use super::flow_graph::{drawn_procedures, flow, in_basic_blocks, label_at};
use super::graph::{Graph, GraphNode};
use super::{dominance, flows, label, lattice, registers};
use crate::db::Document;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GraphKind {
    Cfg,
    BasicBlocks,
    Calls,
    Super,
    Lattice,
    Interference,
    PointsTo,
    Dominators,
    PostDominators,
    Dependence,
    Flows,
}

impl GraphKind {
    pub const ALL: [Self; 11] = [
        Self::Cfg,
        Self::BasicBlocks,
        Self::Calls,
        Self::Super,
        Self::Lattice,
        Self::Interference,
        Self::PointsTo,
        Self::Dominators,
        Self::PostDominators,
        Self::Dependence,
        Self::Flows,
    ];

    /// Its name, and what it shows.
    pub fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Cfg => (
                "cfg",
                "the control flow of each procedure, with the sets of the analysis",
            ),
            Self::BasicBlocks => (
                "basic-blocks",
                "the same, with one node for each straight run of blocks",
            ),
            Self::Calls => ("calls", "who calls whom, with recursion and last calls marked"),
            Self::Super => ("super", "the control flow, with edges for calls and returns"),
            Self::Lattice => ("lattice", "the Hasse diagram of the analysis's lattice"),
            Self::Interference => ("interference", "the variables that cannot share a register, coloured"),
            Self::PointsTo => ("points-to", "what may point to what at a block"),
            Self::Dominators => ("dominators", "the dominator tree"),
            Self::PostDominators => ("post-dominators", "the post-dominator tree"),
            Self::Dependence => ("dependence", "which block depends on which, by control and by data"),
            Self::Flows => ("flows", "which variable flows to which, explicitly or implicitly"),
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.describe().0 == name)
    }
}

fn lattice_of(document: &Document, analysis: AnalysisId, procedure: ProcId) -> Graph {
    let (solved, scope) = (document.solved(analysis), document.scope(procedure));
    let solution = || {
        if scope.procedure.blocks().count() > base::limits::BLOCKS_IN_EDITOR {
            return None;
        }
        let blocks: Vec<_> = scope.procedure.blocks().collect();
        Some(
            solved
                .sets(&scope, &blocks)
                .flat_map(|it| [it.entry, it.exit])
                .flatten()
                .collect(),
        )
    };
    let mut graph = lattice::diagram(&solved.shape(&scope), solution);
    if document.program().procedures.len() > 1 {
        graph.caption = format!(
            "in {}: {}",
            document.program().names.of_procedure(procedure),
            graph.caption
        );
    }
    graph
}

/// `at` chooses the procedure of a lattice and the point of a points-to graph. By default they are the program's.
pub fn graph(
    document: &Document,
    kind: GraphKind,
    analysis: Option<AnalysisId>,
    at: Option<(Block, Side)>,
) -> Result<Graph, String> {
    let top_level = &document.program()[ProcId::TOP_LEVEL];
    let start = top_level
        .body
        .calls()
        .find(|(_, call)| call.is_implicit && top_level.blocks().next().is_none());
    let main = start.map_or(ProcId::TOP_LEVEL, |(_, call)| call.callee);
    let procedure = at.map_or(main, |(block, _)| block.procedure);
    Ok(match kind {
        GraphKind::Cfg | GraphKind::Super => flow(document, analysis, kind == GraphKind::Super)?,
        GraphKind::BasicBlocks => in_basic_blocks(flow(document, analysis, false)?),
        GraphKind::Calls => calls(document),
        GraphKind::Lattice => lattice_of(document, analysis.unwrap_or(id_of::<LiveVariables>()), procedure),
        GraphKind::Interference => registers::interference(document, drawn_procedures(document))?,
        GraphKind::Dependence => flows::dependence_graph(document)?,
        GraphKind::Flows => flows::flow_graph(document)?,
        GraphKind::PointsTo => points_to(document, procedure, at),
        GraphKind::Dominators | GraphKind::PostDominators => {
            dominance::tree(document, kind == GraphKind::PostDominators)
        }
    })
}

fn calls(document: &Document) -> Graph {
    let (program, mut graph) = (document.program(), Graph::default());
    let id = |procedure| format!("p{}", program.calls.position(procedure));
    for procedure in drawn_procedures(document) {
        let is_beside_main = procedure.id() == ProcId::TOP_LEVEL && document.procedure_named("main").is_some();
        let name = if is_beside_main {
            "top level".into()
        } else {
            program.names.of_procedure(procedure.id())
        };
        let mut node = GraphNode::new(id(procedure.id()), name);
        if program.calls.is_recursive(procedure.id()) {
            node.lines.push("(recursive)".to_owned());
        }
        graph.nodes.push(node);
        for &callee in program.calls.callees(procedure.id()) {
            let sites = procedure
                .body
                .calls()
                .filter(|(_, call)| call.callee == callee && !call.is_implicit)
                .map(|(node, _)| procedure.site(node));
            let is_last = |site: Site| site.is_last_call() && procedure.id() != ProcId::TOP_LEVEL;
            let text = |site: Site| {
                format!(
                    "{}{}",
                    label_at(document, site),
                    if is_last(site) { " (last call)" } else { "" }
                )
            };
            graph.connect(
                id(procedure.id()),
                id(callee),
                abbreviate(&sites.map(text).dedup().join(", "), 60),
            );
        }
    }
    graph
}

/// Without a block, it shows the end of the procedure.
fn points_to(document: &Document, procedure: ProcId, at: Option<(Block, Side)>) -> Graph {
    let (scope, solved) = (document.scope(procedure), document.shown::<PointsTo>());
    let (state, place) = match at {
        Some((block, side)) => {
            let place = format!(
                "{} block {}",
                if side == Side::In { "before" } else { "after" },
                label(document, block)
            );
            (solved.at_block(block).get(side).clone(), place)
        }
        None => (
            solved.at(scope.procedure.site(scope.procedure.body.exit())).entry,
            "at the end".to_owned(),
        ),
    };
    let edges = state
        .iter()
        .flat_map(Relation::pairs)
        .filter(|&(from, _)| !scope.procedure.body.temporaries.contains(from));
    let edges = edges
        .map(|(from, to)| [scope.qualified(from), scope.qualified(to)])
        .sorted()
        .collect_vec();
    let variables = edges.iter().flatten().sorted().dedup().collect_vec();
    let id = |variable: &Variable| format!("v{}", variables.binary_search(&variable).unwrap_or(0));
    let caption = if edges.is_empty() {
        format!("Nothing points anywhere {place}")
    } else {
        format!("Pointers {place}")
    };
    let nodes = variables
        .iter()
        .map(|variable| GraphNode::new(id(variable), variable.to_string()))
        .collect();
    let mut graph = Graph {
        caption,
        nodes,
        ..Graph::default()
    };
    for [from, to] in &edges {
        graph.connect(id(from), id(to), "");
    }
    graph
}
