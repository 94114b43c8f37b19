//! The steps of a textbook solver.

use itertools::Itertools;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::sets::{self, Json};
use super::summary::{self, Round};
use super::{Budget, Cell, Grid, Page, label};
use crate::analyses::AnalysisKind;
use crate::dataflow::Side;
use crate::dataflow::teaching::{Algorithm, Work};
use crate::db::Document;

#[derive(Serialize)]
pub(crate) struct Trace {
    analysis: &'static str,
    #[serde(skip)]
    title: String,
    solver: &'static str,
    /// Which side of each block the values are.
    side: String,
    labels: Vec<String>,
    steps: Vec<Step>,
    #[serde(rename = "summaryRounds")]
    summary_rounds: Vec<Round>,
}

#[derive(Serialize)]
struct Step {
    values: Values,
    changed: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    taken: Option<Entry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    worklist: Option<Vec<Entry>>,
}

#[derive(Clone)]
struct Values(Vec<(String, Json)>);

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.0.iter().try_for_each(|(label, facts)| map.serialize_entry(label, facts))?;
        map.end()
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum Entry {
    Edge([String; 2]),
    Label(String),
}

impl std::fmt::Display for Entry {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Edge([from, to]) => write!(formatter, "({from},{to})"),
            Self::Label(label) => label.fmt(formatter),
        }
    }
}

pub(crate) fn trace(document: &Document, kind: AnalysisKind, algorithm: Algorithm) -> Result<Trace, String> {
    let blocks =
        document.labels().blocks.iter().copied().sorted_by_key(|&block| document.labels().of(block)).collect_vec();
    let (labels, scopes) = (blocks.iter().map(|&block| label(document, block)).collect_vec(), document.scopes());
    let mut values = Values(labels.iter().map(|label| (label.clone(), Json(None))).collect());
    let (mut steps, mut budget) = (Vec::new(), Budget::default());
    let entry = |work: Work| match work {
        Work::Edge(from, to) => Entry::Edge([labels[from].clone(), labels[to].clone()]),
        Work::Label(index) => Entry::Label(labels[index].clone()),
    };
    document.report(kind).trace(&scopes, &blocks, algorithm, &mut |step| {
        let changed =
            step.changed.iter().filter(|_| !steps.is_empty()).map(|&(index, _)| labels[index].clone()).collect();
        step.changed.into_iter().for_each(|(index, facts)| values.0[index].1 = Json(facts));
        budget.spend(values.0.iter().map(|(_, facts)| &facts.0))?;
        let worklist = step.worklist.map(|worklist| worklist.into_iter().map(entry).collect());
        steps.push(Step { values: values.clone(), changed, taken: step.taken.map(entry), worklist });
        Ok(())
    })?;
    let ((solver, method), side) = (algorithm.describe(), Side::first(kind.direction).name());
    let title = format!("{}: the {side} sets under the {solver} solver, in which {method}", kind.about.title);
    let summary_rounds = summary::rounds(document, kind, &scopes);
    Ok(Trace { analysis: kind.about.name, title, solver, side: side.to_lowercase(), labels, steps, summary_rounds })
}

impl Trace {
    /// As textbooks do, a worklist's table leaves out the values that stay the same, apart from its last row.
    pub fn page(&self) -> Page {
        const SHOWN_ENTRIES: usize = 8;
        let has_worklist = self.steps.first().is_some_and(|step| step.worklist.is_some());
        let first_columns = if has_worklist { &["step", "takes", "worklist"][..] } else { &["round"] };
        let mut grid = Grid::new(first_columns.iter().copied().chain(self.labels.iter().map(String::as_str)));
        for (number, step) in self.steps.iter().enumerate() {
            let mut row: Vec<Cell> = vec![number.to_string().into()];
            if let Some(worklist) = &step.worklist {
                let more =
                    (worklist.len() > SHOWN_ENTRIES).then(|| format!("+{} more", worklist.len() - SHOWN_ENTRIES));
                let entries = worklist.iter().take(SHOWN_ENTRIES).map(Entry::to_string).chain(more).join(" ");
                row.extend([step.taken.iter().join("").into(), entries.into()]);
            }
            let is_shown =
                |label| !has_worklist || number == 0 || number + 1 == self.steps.len() || step.changed.contains(label);
            row.extend(
                step.values
                    .0
                    .iter()
                    .map(|(label, facts)| if is_shown(label) { sets::whole(&facts.0).into() } else { "·".into() }),
            );
            grid.rows.push(row);
        }
        let mut page = summary::rounds_page(&self.summary_rounds);
        page.heading(&self.title);
        page.grid(grid);
        page
    }
}
