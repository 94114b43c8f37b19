//! Says why a defined analysis has no answer.

use analysis::analyses::support::{DefinitionFailure, MonotonicityViolation, Provenance};
use analysis::analyses::{AnalysisId, Fact};
use base::text::abbreviate;

use super::{block_text, sets};
use crate::db::Document;

pub fn example(document: &Document, reversal: &MonotonicityViolation) -> String {
    let set = |facts: &[Fact]| sets::brief(&Some(facts.to_vec()), 60);
    format!(
        "at `{}`, {} gives {}, but the larger set {} gives {}",
        abbreviate(&block_text(document, reversal.block), 40),
        set(&reversal.smaller),
        set(&reversal.from_smaller),
        set(&reversal.larger),
        set(&reversal.from_larger)
    )
}

/// Solves the analysis if it has to. A later view can still pass the limit on work, so this is asked after it too.
pub fn check(document: &Document, analysis: AnalysisId) -> Result<(), String> {
    let entry = &document.analyses()[analysis];
    match &entry.provenance {
        Provenance::BuiltIn => return Ok(()),
        Provenance::Broken(reason) => return Err(reason.clone()),
        Provenance::Library(_) | Provenance::Loaded => {}
    }
    match document.solved(analysis).trouble(document.labels()) {
        None => Ok(()),
        Some(DefinitionFailure::Limit) => Err(format!(
            "`{}` passes the limit on the work and the tuples that a definition may take for one program",
            entry.name
        )),
        Some(DefinitionFailure::NotMonotone(reversal)) => Err(format!(
            "`{}` is not monotone on line {}: {}",
            entry.name,
            document.line_of(reversal.block),
            example(document, &reversal)
        )),
    }
}

/// The result of some work on an analysis, unless that has trouble before or after it.
pub fn guard<T>(document: &Document, analysis: AnalysisId, work: impl FnOnce() -> T) -> Result<T, String> {
    check(document, analysis)?;
    let result = work();
    check(document, analysis).map(|()| result)
}
