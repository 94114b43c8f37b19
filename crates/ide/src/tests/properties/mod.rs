mod database;
mod dependence;
mod derivations;
mod hoare;
mod incremental;
mod reading;
mod rewrites;
mod teaching;
mod temporaries;
mod verdicts;

use analysis::analyses::{AnalysisId, BUILT_IN};

use crate::db::Document;
use crate::report::table::{self, Options};

/// The label, IN and OUT of each block.
fn rows(document: &Document, kind: AnalysisId) -> Vec<(String, [Option<Vec<String>>; 2])> {
    let table = table::table(document, kind, Options::default()).unwrap();
    table
        .blocks
        .into_iter()
        .map(|row| (row.block.label, [row.entry.0, row.exit.0]))
        .collect()
}

fn name(kind: AnalysisId) -> &'static str {
    &BUILT_IN[kind].short
}

fn assert_no_errors(document: &Document) {
    assert_eq!(
        crate::diagnostics::errors(document),
        [],
        "in\n{}",
        document.text().replace('\r', "\n")
    );
}
