//! The table of a textbook solver's steps: the value of each block after each round, or after each item of the
//! worklist.
//!
//! `dataflow::teaching` runs the solver and tells which values a step has changed. This file applies those changes to a
//! row of all values, and keeps a copy of it for each step.

use analysis::analyses::AnalysisId;
use analysis::dataflow::Side;
use analysis::dataflow::teaching::{Restart, Strategy, Work};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use semantics::ir::{Block, ProcId};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::sets::{self, FactBudget, Json};
use super::summary::{self, SummaryRound};
use super::table::{self, Table};
use super::{Cell, Grid, Page, SideNames, VariableColumns, label, solver_order, wording};
use crate::db::Document;

#[derive(Serialize)]
pub struct Trace {
    analysis: String,
    #[serde(skip)]
    title: String,
    solver: &'static str,
    /// Which side of each block the values are.
    side: String,
    /// What the course calls that side.
    #[serde(skip)]
    pub side_name: String,
    labels: Vec<String>,
    /// That of each label.
    #[serde(skip)]
    procedures: Vec<ProcId>,
    steps: Vec<StepRow>,
    #[serde(rename = "summaryRounds")]
    summary_rounds: Vec<SummaryRound>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
}

#[derive(Serialize)]
struct StepRow {
    values: ByLabel,
    changed: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    taken: Option<WorkItem>,
    #[serde(skip_serializing_if = "Option::is_none")]
    worklist: Option<Vec<WorkItem>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    widened: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    narrowed: Vec<String>,
    /// Why the worklist is filled again.
    #[serde(skip_serializing_if = "Option::is_none")]
    starts: Option<&'static str>,
}

#[derive(Clone)]
struct ByLabel(Vec<(String, Json)>);

impl Serialize for ByLabel {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.0
            .iter()
            .try_for_each(|(label, facts)| map.serialize_entry(label, facts))?;
        map.end()
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum WorkItem {
    Edge([String; 2]),
    Label(String),
}

impl std::fmt::Display for WorkItem {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Edge([from, to]) => write!(formatter, "({from},{to})"),
            Self::Label(label) => label.fmt(formatter),
        }
    }
}

/// The solver takes the labels in their own order.
pub fn trace(document: &Document, analysis: AnalysisId, strategy: impl Into<Strategy>) -> Result<Trace, String> {
    trace_in_order(
        document,
        analysis,
        strategy.into(),
        &order(document, analysis, "labels")?,
    )
}

/// All blocks, in the order that the text names: `labels`, `reverse-postorder`, or a list such as `3,1,2`.
pub fn order(document: &Document, analysis: AnalysisId, text: &str) -> Result<Vec<Block>, String> {
    solver_order::ordered(document, document.solved(analysis).direction(), text)
}

pub fn trace_in_order(
    document: &Document,
    analysis: AnalysisId,
    strategy: Strategy,
    order: &[Block],
) -> Result<Trace, String> {
    let blocks = order
        .iter()
        .copied()
        .sorted_by_key(|&block| document.labels().of(block))
        .collect_vec();
    let columns: FxHashMap<Block, usize> = blocks.iter().copied().zip(0..).collect();
    let label_of = |unknown: usize| label(document, order[unknown]);
    let (labels, scopes) = (
        blocks.iter().map(|&block| label(document, block)).collect_vec(),
        document.scopes(),
    );
    let mut values = ByLabel(labels.iter().map(|label| (label.clone(), Json(None))).collect());
    let (mut steps, mut budget) = (Vec::new(), FactBudget::default());
    let entry = |work: Work| match work {
        Work::Edge { from, to } => WorkItem::Edge([label_of(from), label_of(to)]),
        Work::Unknown(index) => WorkItem::Label(label_of(index)),
    };
    let solved = document.solved(analysis);
    let check_size = |count| FactBudget::default().spend_facts(count);
    solved.trace(&scopes, order, strategy, &check_size, &mut |step| {
        let changed = step
            .changed
            .iter()
            .filter(|_| !steps.is_empty())
            .map(|&(index, _)| label_of(index))
            .collect();
        for (index, facts) in &step.changed {
            values.0[columns[&order[*index]]].1 = Json::of(facts);
        }
        for (_, set) in &values.0 {
            budget.spend(set)?;
        }
        let worklist = step.worklist.map(|worklist| worklist.into_iter().map(entry).collect());
        steps.push(StepRow {
            values: values.clone(),
            changed,
            taken: step.taken.map(entry),
            worklist,
            starts: step.restart.map(|restart| match restart {
                Restart::Narrowing => "narrowing",
                Restart::NextLoop => "the next loop",
                Restart::Unreached => "the labels that were not reached",
            }),
            widened: step.widened.iter().map(|&index| label_of(index)).collect(),
            narrowed: step.narrowed.iter().map(|&index| label_of(index)).collect(),
        });
        Ok(())
    })?;
    let mut notes = Vec::new();
    if solved.widening().is_some() {
        let table = table::table(document, analysis, table::Options::default())?;
        notes.extend(difference_from(&table, &values));
        notes.extend(table.notes);
    }
    let (solver, method) = strategy.algorithm.describe();
    let (subject, side) = (
        wording(document.analyses(), analysis).title,
        Side::first(solved.direction()),
    );
    let side_name = SideNames::new(document, analysis).of(side).to_owned();
    Ok(Trace {
        analysis: document.analyses()[analysis].name.to_string(),
        title: format!("{subject}: the {side_name} sets under the {solver} solver, in which {method}"),
        solver,
        side: side.name().to_lowercase(),
        side_name,
        procedures: blocks.iter().map(|it| it.procedure).collect(),
        labels,
        steps,
        summary_rounds: summary::rounds(document, analysis, &scopes)?,
        notes,
    })
}

/// With widening, the order of the steps can change the result.
fn difference_from(table: &Table, last: &ByLabel) -> Option<String> {
    let in_table: FxHashMap<_, _> = table.blocks.iter().map(|row| (&row.block.label, &row.entry)).collect();
    let differing = last
        .0
        .iter()
        .filter(|(label, facts)| in_table.get(label) != Some(&facts));
    let labels = differing.map(|(label, _)| label).collect_vec();
    (!labels.is_empty()).then(|| {
        format!(
            "With widening the order of the steps matters. This solver's result is safe too, but differs from the table at {}.",
            sets::brief(&Some(labels), 60)
        )
    })
}

impl StepRow {
    fn remark(&self) -> String {
        if let Some(what) = self.starts {
            return format!("starts {what}");
        }
        let parts = [("widens", &self.widened), ("narrows", &self.narrowed)].into_iter();
        let done = parts.filter(|(_, labels)| !labels.is_empty());
        done.map(|(verb, labels)| format!("{verb} {}", labels.join(", ")))
            .join("; ")
    }

    fn worklist_cell(&self) -> Option<Cell> {
        const SHOWN_ENTRIES: usize = 8;
        let worklist = self.worklist.as_ref()?;
        let more = (worklist.len() > SHOWN_ENTRIES).then(|| format!("+{} more", worklist.len() - SHOWN_ENTRIES));
        Some(
            worklist
                .iter()
                .take(SHOWN_ENTRIES)
                .map(WorkItem::to_string)
                .chain(more)
                .join(" ")
                .into(),
        )
    }

    fn whole_worklist_cell(&self) -> Option<Cell> {
        let worklist = self.worklist.as_ref()?;
        Some(
            if worklist.is_empty() {
                "empty".to_owned()
            } else {
                worklist.iter().join(" ")
            }
            .into(),
        )
    }
}

impl Trace {
    pub fn has_worklist(&self) -> bool {
        self.steps.first().is_some_and(|step| step.worklist.is_some())
    }

    fn has_remarks(&self) -> bool {
        self.steps.iter().any(|step| !step.remark().is_empty())
    }

    fn first_headings(&self) -> Vec<Cell> {
        if self.has_worklist() {
            vec!["step".into(), "takes".into()]
        } else {
            vec!["round".into()]
        }
    }

    fn first_cells(&self, number: usize) -> Vec<Cell> {
        let taken = self
            .has_worklist()
            .then(|| self.steps[number].taken.iter().join("").into());
        std::iter::once(number.to_string().into()).chain(taken).collect()
    }

    /// A column for each label. As textbooks do, a worklist's table leaves out the values that stay the same, apart from
    /// its last row.
    pub fn page(&self) -> Page {
        let (has_worklist, has_remarks) = (self.has_worklist(), self.has_remarks());
        let mut grid = Grid::new(self.first_headings());
        grid.header.extend(has_worklist.then(|| "worklist".into()));
        grid.header.extend(has_remarks.then(|| "note".into()));
        grid.header.extend(self.labels.iter().map(Cell::from));
        for (number, step) in self.steps.iter().enumerate() {
            let mut row = self.first_cells(number);
            row.extend(step.worklist_cell());
            row.extend(has_remarks.then(|| step.remark().into()));
            let is_shown =
                |label| !has_worklist || number == 0 || number + 1 == self.steps.len() || step.changed.contains(label);
            for (label, facts) in &step.values.0 {
                row.push(Cell::Math(if is_shown(label) {
                    sets::whole(&facts.0)
                } else {
                    "·".to_owned()
                }));
            }
            grid.rows.push(row);
        }
        self.page_of(grid)
    }

    /// A row for each step: what it takes, what it changes, and the worklist after it. With `columns`, each set that it
    /// changes has a row of its own.
    pub fn page_of_steps(&self, columns: Option<&VariableColumns>) -> Page {
        let has_remarks = self.has_remarks();
        let mut grid = Grid::new(self.first_headings());
        grid.header.push("changes".into());
        grid.header.extend(columns.iter().flat_map(|it| it.header()));
        grid.header.extend(self.has_worklist().then(|| "worklist".into()));
        grid.header.extend(has_remarks.then(|| "note".into()));
        for (number, step) in self.steps.iter().enumerate() {
            let changed = (0..self.labels.len())
                .filter(|&it| number == 0 || step.changed.contains(&self.labels[it]))
                .collect_vec();
            let changes = match columns {
                Some(columns) if !changed.is_empty() => {
                    let row = |&it: &usize| {
                        [
                            vec![Cell::Math(self.set_name(it))],
                            columns.cells(self.procedures[it], &step.values.0[it].1),
                        ]
                        .concat()
                    };
                    changed.iter().map(row).collect()
                }
                _ => vec![vec![self.changes(step, &changed)]],
            };
            let mut last_cells = Vec::from_iter(step.whole_worklist_cell());
            last_cells.extend(has_remarks.then(|| step.remark().into()));
            let mut first_cells = self.first_cells(number);
            for cells in changes {
                let mut row = [first_cells.clone(), cells].concat();
                row.resize(grid.header.len() - last_cells.len(), "".into());
                grid.rows.push([row, last_cells.clone()].concat());
                first_cells.fill("".into());
                last_cells.fill("".into());
            }
        }
        self.page_of(grid)
    }

    fn set_name(&self, column: usize) -> String {
        format!("{}({})", self.side_name, self.labels[column])
    }

    /// Such as `IN(2) = IN(3) = {x}; IN(4) = ∅`.
    fn changes(&self, step: &StepRow, changed: &[usize]) -> Cell {
        if changed.is_empty() {
            return "nothing".into();
        }
        let alike = changed.chunk_by(|&left, &right| step.values.0[left].1 == step.values.0[right].1);
        let equation = |columns: &[usize]| {
            let names = match *columns {
                [first, _, _, .., last] if last - first + 1 == columns.len() => {
                    format!("{} = … = {}", self.set_name(first), self.set_name(last))
                }
                _ => columns.iter().map(|&it| self.set_name(it)).join(" = "),
            };
            format!("{names} = {}", sets::whole(&step.values.0[columns[0]].1.0))
        };
        Cell::Math(alike.map(equation).join("; "))
    }

    fn page_of(&self, grid: Grid) -> Page {
        let mut page = summary::rounds_page(&self.summary_rounds);
        page.caption(&self.title);
        page.steps(grid);
        for note in &self.notes {
            page.sentence(note);
        }
        page
    }
}
