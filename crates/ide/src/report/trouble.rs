//! Says why an analysis from an `.analysis` file has no result: the file has a mistake, solving it takes too much work,
//! a transfer function is not monotone, or it reads another analysis that has no result. Every view asks here first.

use analysis::analyses::support::{DefinitionFailure, MonotonicityViolation, Provenance};
use analysis::analyses::{AnalysisId, Fact};
use base::text::abbreviate;

use super::{block_text, sets};
use crate::db::Document;

/// The counterexample to monotonicity, in words.
pub fn example(document: &Document, violation: &MonotonicityViolation) -> String {
    let set = |facts: &[Fact]| sets::brief(&Some(facts.to_vec()), 60);
    format!(
        "at `{}`, {} gives {}, but the larger set {} gives {}",
        abbreviate(&block_text(document, violation.block), 40),
        set(&violation.smaller),
        set(&violation.from_smaller),
        set(&violation.larger),
        set(&violation.from_larger)
    )
}

/// Solves the analysis if it has to. A view can pass the limit on work later, so `guard` checks again afterwards.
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
        Some(DefinitionFailure::InOther(other)) => Err(format!(
            "`{}` reads `{other}`, which has no answer for this program",
            entry.name
        )),
        Some(DefinitionFailure::NotMonotone(violation)) => Err(format!(
            "`{}` is not monotone on line {}: {}",
            entry.name,
            document.line_of(violation.block),
            example(document, &violation)
        )),
    }
}

/// The result of some work on an analysis, unless that has trouble before or after it.
pub fn guard<T>(document: &Document, analysis: AnalysisId, work: impl FnOnce() -> T) -> Result<T, String> {
    check(document, analysis)?;
    let result = work();
    check(document, analysis).map(|()| result)
}
