//! The table of IN and OUT sets.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::sets::{self, Json};
use super::{Cell, Grid, Page, block_text, label};
use crate::analyses::AnalysisKind;
use crate::db::Document;
use crate::ir::Point;
use crate::limits;
use crate::settings::ContextSetting;
use crate::text::abbreviate;

#[derive(Serialize)]
pub(crate) struct Table {
    analysis: &'static str,
    #[serde(skip)]
    title: String,
    pub blocks: Vec<Row>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct Row {
    #[serde(skip)]
    pub point: Point,
    pub label: String,
    procedure: String,
    line: u32,
    text: String,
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
}

/// Fails if the table would be too large to hold.
pub(crate) fn table(document: &Document, kind: AnalysisKind, options: Options) -> Result<Table, String> {
    let report = document.report(kind);
    let mut rows = FxHashMap::default();
    let mut facts = 0;
    for procedure in &document.program().procedures {
        let scope = document.scope(procedure.id());
        let blocks: Vec<_> = procedure.body.blocks().collect();
        let has_contexts = options.contexts && !scope.program.calls.callers(procedure.id()).is_empty();
        for nodes in blocks.chunks(1024) {
            let by_context = if has_contexts { report.sets_by_context(&scope, nodes) } else { Vec::new() };
            for (index, (&node, sets)) in nodes.iter().zip(report.sets(&scope, nodes)).enumerate() {
                let point = Point { procedure: procedure.id(), node };
                let gen_and_kill = options.gen_and_kill.then(|| report.gen_and_kill(&scope, node)).flatten();
                let all = [&sets.entry, &sets.exit].into_iter().chain(gen_and_kill.iter().flatten());
                facts += all.flatten().map(Vec::len).sum::<usize>() * (1 + by_context.len());
                if facts > limits::TABLE_FACTS {
                    return Err(format!(
                        "a table can have at most {} facts, and this one has more",
                        limits::TABLE_FACTS
                    ));
                }
                let (generated, killed) =
                    gen_and_kill.map(|[generated, killed]| (Json(generated), Json(killed))).unzip();
                let contexts = by_context.iter().map(|(name, sets)| InContext {
                    context: sets::context(document, name),
                    entry: Json(sets[index].entry.clone()),
                    exit: Json(sets[index].exit.clone()),
                });
                let row = Row {
                    point,
                    label: label(document, point),
                    procedure: scope.program.names.of_procedure(procedure.id()).into(),
                    line: document.line_of(point),
                    text: block_text(document, point),
                    entry: Json(sets.entry),
                    exit: Json(sets.exit),
                    generated,
                    killed,
                    contexts: contexts.collect(),
                };
                rows.insert(point, row);
            }
        }
    }
    Ok(Table {
        analysis: kind.about.name,
        title: kind.about.title.to_owned(),
        blocks: document.labels().blocks.iter().filter_map(|block| rows.remove(block)).collect(),
        notes: report.overflowed().iter().map(|&procedure| overflow_note(document, procedure)).collect(),
    })
}

pub(crate) fn overflow_note(document: &Document, procedure: crate::ir::ProcId) -> String {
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
    pub fn page(&self) -> Page {
        let has_procedures = self.blocks.iter().any(|row| row.procedure != "main");
        let columns = |cells: [Cell; 5]| cells.into_iter().skip(usize::from(!has_procedures)).collect::<Vec<_>>();
        let mut grid = Grid::new(columns(["procedure", "label", "block", "IN", "OUT"].map(Cell::from)));
        let mut previous = "";
        for row in &self.blocks {
            let procedure =
                if std::mem::replace(&mut previous, &row.procedure) == row.procedure { "" } else { previous };
            let (text, [entry, exit]) =
                (abbreviate(&row.text, 48), [&row.entry, &row.exit].map(|it| sets::whole(&it.0)));
            grid.rows.push(columns([
                procedure.into(),
                row.label.as_str().into(),
                Cell::Code(text),
                entry.into(),
                exit.into(),
            ]));
            for InContext { context, entry, exit } in &row.contexts {
                let cells =
                    [String::new(), String::new(), format!("  {context}"), sets::whole(&entry.0), sets::whole(&exit.0)];
                grid.rows.push(columns(cells.map(Cell::from)));
            }
        }
        let mut page = Page::default();
        page.heading(&self.title);
        page.grid(grid);
        self.notes.iter().for_each(|note| page.sentence(note));
        page
    }
}
