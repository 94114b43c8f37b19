//! The graphs of a program.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::graph::{Form, Graph, Group, Node};
use super::{block_text, label, lattice, registers, sets, table, wording};
use crate::analyses::support::{Relation, Tests, Variable};
use crate::analyses::{AnalysisId, LiveVariables, PointsTo, id_of};
use crate::dataflow::Side;
use crate::db::Document;
use crate::ir::{Action, Block, Edge, EdgeKind, NodeId, ProcId, Procedure, Site};
use crate::text::abbreviate;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GraphKind {
    Cfg,
    Calls,
    Super,
    Lattice,
    Interference,
    PointsTo,
}

impl GraphKind {
    pub const ALL: [Self; 6] = [
        Self::Cfg,
        Self::Calls,
        Self::Super,
        Self::Lattice,
        Self::Interference,
        Self::PointsTo,
    ];

    /// Its name, and what it shows.
    pub fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Cfg => (
                "cfg",
                "the control flow of each procedure, with the sets of the analysis",
            ),
            Self::Calls => ("calls", "who calls whom, with recursion and last calls marked"),
            Self::Super => ("super", "the control flow, with edges for calls and returns"),
            Self::Lattice => ("lattice", "the Hasse diagram of the analysis's lattice"),
            Self::Interference => ("interference", "the variables that cannot share a register, coloured"),
            Self::PointsTo => ("points-to", "what may point to what at a block"),
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.describe().0 == name)
    }
}

/// `at` chooses the procedure of a lattice and the point of a points-to graph. By default they are the program's.
pub(crate) fn graph(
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
        GraphKind::Calls => calls(document),
        GraphKind::Lattice => {
            let analysis = analysis.unwrap_or(id_of::<LiveVariables>());
            lattice::diagram(&document.solved(analysis).shape(&document.scope(procedure)))
        }
        GraphKind::Interference => registers::interference(document, drawn_procedures(document))?,
        GraphKind::PointsTo => points_to(document, procedure, at),
    })
}

/// A top level that only starts `main` is not drawn.
fn drawn_procedures(document: &Document) -> &[Procedure] {
    match &document.program().procedures[..] {
        [top_level, rest @ ..] if !rest.is_empty() && top_level.blocks().next().is_none() => rest,
        all => all,
    }
}

/// Empty for a node that no one wrote.
fn label_at(document: &Document, site: Site) -> String {
    site.block().map_or_else(String::new, |block| label(document, block))
}

fn flow(document: &Document, analysis: Option<AnalysisId>, with_calls: bool) -> Result<Graph, String> {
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
        let (text, form) = match (site.block(), site.action()) {
            (Some(block), action) => {
                let text = format!(
                    "{}: {}",
                    label(document, block),
                    abbreviate(&block_text(document, block), 60)
                );
                (
                    text,
                    if matches!(action, Action::Test(_)) {
                        Form::Test
                    } else {
                        Form::Block
                    },
                )
            }
            (None, Action::Entry) => ("entry".to_owned(), Form::Terminal),
            (None, Action::Exit) => ("exit".to_owned(), Form::Terminal),
            (None, _) => ("then main runs".to_owned(), Form::Terminal),
        };
        let set = |side: Side, facts| {
            let lines = sets::wrapped(facts, SET_WIDTH, 12).into_iter().enumerate();
            lines.map(move |(index, line)| format!("{:<4}{line}", if index == 0 { side.name() } else { "" }))
        };
        let lines = match site.block().and_then(|block| rows.get(&block)) {
            Some(row) => set(Side::In, &row.entry.0)
                .chain([text])
                .chain(set(Side::Out, &row.exit.0))
                .collect(),
            None => vec![text],
        };
        let group = Some(Group::of(program, site.body().id));
        graph.nodes.push(Node {
            id: id(site),
            lines,
            form,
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
    let before = solved.sets(&scope, &[test.block()?]).pop()?.exit?;
    let mut along = solved.along(&scope, test, edge);
    if let Some(facts) = &mut along {
        facts.retain(|fact| before.binary_search(fact).is_err());
    }
    (along != Some(Vec::new())).then(|| sets::brief(&along, 36))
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
        let mut node = Node::new(id(procedure.id()), name);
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
        .map(|variable| Node::new(id(variable), variable.to_string()))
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
