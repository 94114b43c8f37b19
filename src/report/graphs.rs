//! The graphs of a program.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::graph::{Form, Graph, Group, Node};
use super::{block_text, label, lattice, registers, sets, table};
use crate::analyses::{AnalysisKind, LiveVariables, PointsTo};
use crate::dataflow::{Relation, Side};
use crate::db::Document;
use crate::ir::{Action, Next, Point, ProcId, Site};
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
    pub const ALL: [Self; 6] = [Self::Cfg, Self::Calls, Self::Super, Self::Lattice, Self::Interference, Self::PointsTo];

    /// Its name, and what it shows.
    pub fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Cfg => ("cfg", "the control flow of each procedure, with the sets of the analysis"),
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
    analysis: Option<AnalysisKind>,
    at: Option<(Point, Side)>,
) -> Result<Graph, String> {
    let top_level = &document.program()[ProcId::TOP_LEVEL];
    let start = top_level.body.calls().find(|(_, call)| call.is_implicit && top_level.body.blocks().next().is_none());
    let main = &document.program()[start.map_or(ProcId::TOP_LEVEL, |(_, call)| call.callee)];
    let (point, side) = at.unwrap_or((main.site(main.body.exit()).point(), Side::In));
    Ok(match kind {
        GraphKind::Cfg | GraphKind::Super => flow(document, analysis, kind == GraphKind::Super)?,
        GraphKind::Calls => calls(document),
        GraphKind::Lattice => {
            let analysis = analysis.unwrap_or(AnalysisKind::of::<LiveVariables>());
            lattice::diagram(&document.report(analysis).shape(&document.scope(point.procedure)))
        }
        GraphKind::Interference => registers::interference(document)?,
        GraphKind::PointsTo => points_to(document, point, side),
    })
}

pub(super) fn group(document: &Document, procedure: ProcId) -> Option<Group> {
    let program = document.program();
    Some(Group { number: program.calls.position(procedure), procedure: program.names.of_procedure(procedure).into() })
}

/// A top level that only starts `main` is not drawn.
pub(super) fn drawn_procedures(document: &Document) -> impl Iterator<Item = &crate::ir::Procedure> {
    let procedures = &document.program().procedures;
    procedures.iter().skip(usize::from(procedures.len() > 1 && procedures[0].body.blocks().next().is_none()))
}

fn flow(document: &Document, analysis: Option<AnalysisKind>, with_calls: bool) -> Result<Graph, String> {
    const SET_WIDTH: usize = 44;
    let program = document.program();
    let table = analysis.map(|kind| table::table(document, kind, table::Options::default())).transpose()?;
    let rows: FxHashMap<_, _> =
        table.iter().flat_map(|table| &table.blocks).map(|row| (row.block.point, row)).collect();
    let id = |site: Site| match site.action() {
        action if action.is_block() => format!("b{}", label(document, site.point())),
        Action::Entry => format!("entry{}", program.calls.position(site.body().id)),
        Action::Exit => format!("exit{}", program.calls.position(site.body().id)),
        _ => "start".to_owned(),
    };
    let mut graph = Graph { caption: analysis.map_or("", |kind| kind.about.title).to_owned(), ..Graph::default() };
    for site in drawn_procedures(document).flat_map(|procedure| procedure.sites()) {
        let (text, form) = match site.action() {
            Action::Entry => ("entry".to_owned(), Form::Terminal),
            Action::Exit => ("exit".to_owned(), Form::Terminal),
            action if !action.is_block() => ("then main runs".to_owned(), Form::Terminal),
            action => {
                let text = format!(
                    "{}: {}",
                    label(document, site.point()),
                    abbreviate(&block_text(document, site.point()), 60)
                );
                (text, if matches!(action, Action::Test(_)) { Form::Test } else { Form::Block })
            }
        };
        let set = |side: Side, facts| {
            let lines = sets::wrapped(facts, SET_WIDTH, 12).into_iter().enumerate();
            lines.map(move |(index, line)| format!("{:<4}{line}", if index == 0 { side.name() } else { "" }))
        };
        let lines = match rows.get(&site.point()) {
            Some(row) => set(Side::In, &row.entry.0).chain([text]).chain(set(Side::Out, &row.exit.0)).collect(),
            None => vec![text],
        };
        graph.nodes.push(Node { id: id(site), lines, form, group: group(document, site.body().id), colour: None });

        let to = |node| id(site.procedure.site(node));
        match (site.node.next, site.action().call().filter(|_| with_calls)) {
            (Next::Branch { if_true, if_false }, _) => {
                graph.connect(id(site), to(if_true), "true");
                graph.connect(id(site), to(if_false), "false");
            }
            (Next::Node(next), Some(call)) => {
                let (callee, number) = (&program[call.callee], label(document, site.point()));
                graph
                    .connect(id(site), id(callee.site(crate::ir::NodeId::ENTRY)), format!("call {number}"))
                    .is_dashed = true;
                graph.connect(id(callee.site(callee.body.exit())), to(next), format!("return {number}")).is_dashed =
                    true;
            }
            (Next::Node(next), None) => _ = graph.connect(id(site), to(next), ""),
            (Next::Nothing, _) => {}
        }
    }
    Ok(graph)
}

fn calls(document: &Document) -> Graph {
    let (program, mut graph) = (document.program(), Graph::default());
    let id = |procedure| format!("p{}", program.calls.position(procedure));
    for procedure in drawn_procedures(document) {
        let is_beside_main = procedure.id() == ProcId::TOP_LEVEL && document.procedure_named("main").is_some();
        let name = if is_beside_main { "top level".into() } else { program.names.of_procedure(procedure.id()) };
        let mut node = Node::new(id(procedure.id()), name);
        node.lines.extend(program.calls.is_recursive(procedure.id()).then(|| "(recursive)".to_owned()));
        graph.nodes.push(node);
        for &callee in program.calls.callees(procedure.id()) {
            let sites = procedure
                .body
                .calls()
                .filter(|(_, call)| call.callee == callee && !call.is_implicit)
                .map(|(node, _)| procedure.site(node));
            let is_last = |site: Site| site.is_last() && procedure.id() != ProcId::TOP_LEVEL;
            let text = |site: Site| {
                format!("{}{}", label(document, site.point()), if is_last(site) { " (last call)" } else { "" })
            };
            graph.connect(id(procedure.id()), id(callee), abbreviate(&sites.map(text).join(", "), 60));
        }
    }
    graph
}

fn points_to(document: &Document, point: Point, side: Side) -> Graph {
    let (scope, site) = (document.scope(point.procedure), document.program().site(point));
    let states = document.shown::<PointsTo>().at(site);
    let pairs = states
        .get(side)
        .iter()
        .flat_map(Relation::pairs)
        .map(|(from, to)| [from, to].map(|it| scope.full_name(it)))
        .sorted()
        .collect_vec();
    let names = pairs.iter().flatten().sorted().dedup().collect_vec();
    let id = |name: &String| format!("v{}", names.binary_search(&name).unwrap_or(0));
    let place = match (site.action().is_block(), side) {
        (false, _) => "at the end".to_owned(),
        (true, Side::In) => format!("before block {}", label(document, point)),
        (true, Side::Out) => format!("after block {}", label(document, point)),
    };
    let caption =
        if pairs.is_empty() { format!("Nothing points anywhere {place}") } else { format!("Pointers {place}") };
    let mut graph =
        Graph { caption, nodes: names.iter().map(|name| Node::new(id(name), *name)).collect(), ..Graph::default() };
    pairs.iter().for_each(|[from, to]| _ = graph.connect(id(from), id(to), ""));
    graph
}
