//! What the course calls the two sets of a block: `IN` and `OUT`, `RD_entry` and `RD_exit`, or `RD∘` and `RD•`.

use analysis::analyses::AnalysisId;
use analysis::dataflow::Side;
use serde::Serialize;
use syntax::settings::SetNames;

use crate::db::Document;

#[derive(Clone, Serialize)]
pub struct SideNames {
    #[serde(rename = "in")]
    pub entry: String,
    #[serde(rename = "out")]
    pub exit: String,
}

impl SideNames {
    /// As in Nielson, Nielson and Hankin, `∘` is the side at which the analysis enters a block. So `LV∘` is its exit.
    pub(crate) fn new(document: &Document, analysis: AnalysisId) -> Self {
        let prefix = document.analyses()[analysis].short.to_uppercase();
        let name = |side: Side| match document.settings().set_names.unwrap_or_default() {
            SetNames::InOut => side.name().to_owned(),
            SetNames::EntryExit if side == Side::In => format!("{prefix}_entry"),
            SetNames::EntryExit => format!("{prefix}_exit"),
            SetNames::Circles if side == Side::first(document.solved(analysis).direction()) => format!("{prefix}∘"),
            SetNames::Circles => format!("{prefix}•"),
        };
        Self {
            entry: name(Side::In),
            exit: name(Side::Out),
        }
    }

    /// For a table of several analyses. A circle means different sides in different rows, so it gives way to a word.
    pub(crate) fn of_all(document: &Document) -> [&'static str; 2] {
        match document.settings().set_names.unwrap_or_default() {
            SetNames::InOut => ["IN", "OUT"],
            SetNames::EntryExit | SetNames::Circles => ["entry", "exit"],
        }
    }

    pub(crate) fn of(&self, side: Side) -> &str {
        if side == Side::In { &self.entry } else { &self.exit }
    }
}
