//! The table of a textbook solver's steps: the value of each block after each round, or after each item of the
//! worklist.
//!
//! `dataflow::teaching` runs the solver and tells which values a step has changed. This file applies those changes to a
//! row of all values, and keeps a copy of it for each step.

use analysis::analyses::AnalysisId;
use analysis::dataflow::Side;
use analysis::dataflow::teaching::{Algorithm, Restart, Work};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::sets::{self, FactBudget, Json};
use super::summary::{self, SummaryRound};
use super::table::{self, Table};
use super::{Cell, Grid, Page, label, wording};
use crate::db::Document;

#[derive(Serialize)]
pub struct Trace {
    analysis: String,
    #[serde(skip)]
    title: String,
    solver: &'static str,
    /// Which side of each block the values are.
    side: String,
    labels: Vec<String>,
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

pub fn trace(document: &Document, analysis: AnalysisId, algorithm: Algorithm) -> Result<Trace, String> {
    let blocks = document
        .labels()
        .blocks
        .iter()
        .copied()
        .sorted_by_key(|&block| document.labels().of(block))
        .collect_vec();
    let (labels, scopes) = (
        blocks.iter().map(|&block| label(document, block)).collect_vec(),
        document.scopes(),
    );
    let mut values = ByLabel(labels.iter().map(|label| (label.clone(), Json(None))).collect());
    let (mut steps, mut budget) = (Vec::new(), FactBudget::default());
    let entry = |work: Work| match work {
        Work::Edge { from, to } => WorkItem::Edge([labels[from].clone(), labels[to].clone()]),
        Work::Unknown(index) => WorkItem::Label(labels[index].clone()),
    };
    let solved = document.solved(analysis);
    let check_size = |count| FactBudget::default().spend_facts(count);
    solved.trace(&scopes, &blocks, algorithm, &check_size, &mut |step| {
        let changed = step
            .changed
            .iter()
            .filter(|_| !steps.is_empty())
            .map(|&(index, _)| labels[index].clone())
            .collect();
        for (index, facts) in &step.changed {
            values.0[*index].1 = Json::of(facts);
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
            }),
            widened: step.widened.iter().map(|&index| labels[index].clone()).collect(),
            narrowed: step.narrowed.iter().map(|&index| labels[index].clone()).collect(),
        });
        Ok(())
    })?;
    let mut notes = Vec::new();
    if solved.widening().is_some() {
        let table = table::table(document, analysis, table::Options::default())?;
        notes.extend(difference_from(&table, &values));
        notes.extend(table.notes);
    }
    let (solver, method) = algorithm.describe();
    let (subject, side) = (
        wording(document.analyses(), analysis).title,
        Side::first(solved.direction()).name(),
    );
    Ok(Trace {
        analysis: document.analyses()[analysis].name.to_string(),
        title: format!("{subject}: the {side} sets under the {solver} solver, in which {method}"),
        solver,
        side: side.to_lowercase(),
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
}

impl Trace {
    /// As textbooks do, a worklist's table leaves out the values that stay the same, apart from its last row.
    pub fn page(&self) -> Page {
        const SHOWN_ENTRIES: usize = 8;
        let has_worklist = self.steps.first().is_some_and(|step| step.worklist.is_some());
        let first_columns = if has_worklist {
            &["step", "takes", "worklist"][..]
        } else {
            &["round"]
        };
        let has_remarks = self.steps.iter().any(|step| !step.remark().is_empty());
        let mut grid = Grid::new(
            first_columns
                .iter()
                .copied()
                .chain(has_remarks.then_some("note"))
                .chain(self.labels.iter().map(String::as_str)),
        );
        for (number, step) in self.steps.iter().enumerate() {
            let mut row: Vec<Cell> = vec![number.to_string().into()];
            if let Some(worklist) = &step.worklist {
                let more =
                    (worklist.len() > SHOWN_ENTRIES).then(|| format!("+{} more", worklist.len() - SHOWN_ENTRIES));
                let entries = worklist
                    .iter()
                    .take(SHOWN_ENTRIES)
                    .map(WorkItem::to_string)
                    .chain(more)
                    .join(" ");
                row.extend([step.taken.iter().join("").into(), entries.into()]);
            }
            row.extend(has_remarks.then(|| step.remark().into()));
            let is_shown =
                |label| !has_worklist || number == 0 || number + 1 == self.steps.len() || step.changed.contains(label);
            row.extend(step.values.0.iter().map(|(label, facts)| {
                if is_shown(label) {
                    sets::whole(&facts.0).into()
                } else {
                    "·".into()
                }
            }));
            grid.rows.push(row);
        }
        let mut page = summary::rounds_page(&self.summary_rounds);
        page.heading(&self.title);
        page.grid(grid);
        for note in &self.notes {
            page.sentence(note);
        }
        page
    }
}
