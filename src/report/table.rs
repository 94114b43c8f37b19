//! The table of IN and OUT sets.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::sets::{self, Json};
use super::{Block, Budget, Cell, Grid, Page};
use crate::analyses::{AnalysisKind, Report, Scope};
use crate::dataflow::Side;
use crate::db::Document;
use crate::ir::{NodeId, ProcId};
use crate::limits;
use crate::settings::ContextSetting;
use crate::text::abbreviate;

#[derive(Serialize)]
pub(crate) struct Table {
    analysis: &'static str,
    #[serde(skip)]
    title: String,
    solution: &'static str,
    pub blocks: Vec<Row>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct Row {
    #[serde(flatten)]
    pub block: Block,
    #[serde(rename = "in")]
    pub entry: Json,
    #[serde(rename = "out")]
    pub exit: Json,
    #[serde(rename = "gen", skip_serializing_if = "Option::is_none")]
    generated: Option<Json>,
    #[serde(rename = "kill", skip_serializing_if = "Option::is_none")]
    killed: Option<Json>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    contexts: Vec<InContext>,
    /// The sides at which the join over paths differs from the fixed point.
    #[serde(rename = "morePrecise", skip_serializing_if = "Vec::is_empty")]
    more_precise: Vec<String>,
}

#[derive(Serialize)]
struct InContext {
    context: String,
    #[serde(rename = "in")]
    entry: Json,
    #[serde(rename = "out")]
    exit: Json,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Options {
    pub contexts: bool,
    pub gen_and_kill: bool,
    /// The join over all paths (MOP), in place of the fixed point (MFP).
    pub over_paths: bool,
}

/// Fails if the table would pass a limit.
pub(crate) fn table(document: &Document, kind: AnalysisKind, options: Options) -> Result<Table, String> {
    let (report, mut budget) = (document.report(kind), Budget::default());
    let mut by_block = FxHashMap::default();
    for procedure in &document.program().procedures {
        let scope = document.scope(procedure.id());
        for nodes in procedure.body.blocks().collect_vec().chunks(256) {
            by_block.extend(
                rows(document, report, &scope, nodes, options, &mut budget)?
                    .into_iter()
                    .map(|row| (row.block.point, row)),
            );
        }
    }
    let mut table = Table {
        analysis: kind.about.name,
        title: kind.about.title.to_owned(),
        solution: "mfp",
        blocks: document.labels().blocks.iter().filter_map(|block| by_block.remove(block)).collect(),
        notes: report.overflowed().iter().map(|&procedure| overflow_note(document, procedure)).collect(),
    };
    if options.over_paths {
        table.join_over_paths(document, report)?;
    }
    Ok(table)
}

fn rows(
    document: &Document,
    report: &dyn Report,
    scope: &Scope,
    nodes: &[NodeId],
    options: Options,
    budget: &mut Budget,
) -> Result<Vec<Row>, String> {
    let has_contexts =
        options.contexts && !options.over_paths && !scope.program.calls.callers(scope.procedure.id()).is_empty();
    let by_context = if has_contexts { report.sets_by_context(scope, nodes) } else { Vec::new() };
    let mut rows = Vec::new();
    for (index, (&node, sets)) in nodes.iter().zip(report.sets(scope, nodes)).enumerate() {
        let gen_and_kill = options.gen_and_kill.then(|| report.gen_and_kill(scope, node)).flatten();
        let sides = by_context.iter().map(|(_, sets)| &sets[index]).chain([&sets]);
        budget.spend(sides.flat_map(|sides| [&sides.entry, &sides.exit]).chain(gen_and_kill.iter().flatten()))?;
        let (generated, killed) = gen_and_kill.map(|[generated, killed]| (Json(generated), Json(killed))).unzip();
        let contexts = by_context.iter().map(|(name, sets)| InContext {
            context: sets::context(document, name),
            entry: Json(sets[index].entry.clone()),
            exit: Json(sets[index].exit.clone()),
        });
        let (entry, exit, contexts) = (Json(sets.entry), Json(sets.exit), contexts.collect());
        let block = Block::at(document, scope.procedure.site(node).point());
        rows.extend(block.map(|block| Row {
            block,
            entry,
            exit,
            generated,
            killed,
            contexts,
            more_precise: Vec::new(),
        }));
    }
    Ok(rows)
}

pub(crate) fn overflow_note(document: &Document, procedure: ProcId) -> String {
    let (limit, what) = match document.settings().context.unwrap_or_default() {
        ContextSetting::Functional => (limits::ENTRY_STATES, "entry states"),
        ContextSetting::CallStrings(_) => (limits::CALL_STRINGS, "call strings"),
    };
    let name = document.program().names.of_procedure(procedure);
    format!(
        "`{name}` has more than {limit} {what}. The others were merged, so the result is safe but may be less precise."
    )
}

impl Table {
    fn join_over_paths(&mut self, document: &Document, report: &dyn Report) -> Result<(), String> {
        let joined = report.over_paths(&document.scopes(), &document.labels().blocks, limits::PATH_VALUES).ok_or_else(|| {
            format!("the join over all paths (MOP) did not finish: its budget is {} distinct values, and the paths produce more", limits::PATH_VALUES)
        })?;
        for (row, sets) in self.blocks.iter_mut().zip(joined) {
            let fixed_point = [
                std::mem::replace(&mut row.entry, Json(sets.entry)),
                std::mem::replace(&mut row.exit, Json(sets.exit)),
            ];
            let differs = [fixed_point[0] != row.entry, fixed_point[1] != row.exit];
            row.more_precise =
                Side::BOTH.into_iter().zip(differs).filter(|it| it.1).map(|it| it.0.name().to_lowercase()).collect();
        }
        let differs = self.blocks.iter().any(|row| !row.more_precise.is_empty());
        self.notes = vec![
            if differs {
                "* is more precise than the fixed point (MFP)."
            } else {
                "The fixed point (MFP) is the same."
            }
            .to_owned(),
        ];
        (self.solution, self.title) = ("mop", format!("{}, joined over all paths (MOP)", self.title));
        Ok(())
    }

    pub fn page(&self) -> Page {
        let has_procedures = self.blocks.iter().any(|row| row.block.procedure != "main");
        let columns = |cells: [Cell; 5]| cells.into_iter().skip(usize::from(!has_procedures)).collect_vec();
        let mut grid = Grid::new(columns(["procedure", "label", "block", "IN", "OUT"].map(Cell::from)));
        let mut previous = "";
        for Row { block, entry, exit, contexts, more_precise, .. } in &self.blocks {
            let procedure =
                if std::mem::replace(&mut previous, &block.procedure) == block.procedure { "" } else { previous };
            let cell = |side: &str, facts: &Json| {
                Cell::from(sets::whole(&facts.0) + if more_precise.iter().any(|it| it == side) { " *" } else { "" })
            };
            let text = Cell::Code(abbreviate(&block.text, 48));
            grid.rows.push(columns([
                procedure.into(),
                block.label.as_str().into(),
                text,
                cell("in", entry),
                cell("out", exit),
            ]));
            for InContext { context, entry, exit } in contexts {
                grid.rows.push(columns([
                    "".into(),
                    "".into(),
                    format!("  {context}").into(),
                    cell("", entry),
                    cell("", exit),
                ]));
            }
        }
        let mut page = Page::default();
        page.heading(&self.title);
        page.grid(grid);
        self.notes.iter().for_each(|note| page.sentence(note));
        page
    }
}
