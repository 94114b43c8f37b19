//! Collects the errors, warnings and hints of a file, and drops those that a `while: allow` comment silences.
//!
//! They come in three stages, so that an editor can show the cheap ones first: `quick`, `slow` and `from_verdicts`,
//! which asks the prover and the verifier. The fixes are in `actions/fixes/`, mostly in a file of the same name.
//!
//! | File | Reports |
//! |---|---|
//! | `../errors/` | all errors |
//! | `uninitialized` | `possibly-uninitialized` |
//! | `dead_stores` | `dead-assignment`, `faint-assignment`, `unused-result` |
//! | `missing_returns` | `missing-return` |
//! | `constants` | `unreachable-code`, `division-by-zero` |
//! | `insecure_flows` | `insecure-flow` |
//! | `verdicts` | `assertion-fails`, `assertion-unproved`, `index-out-of-bounds`, `division-by-zero` |
//! | `conditions` | `…-condition`, `unsatisfiable`, `function-may-not-end` |
//! | `notes` | `ambiguous-…`, `mixed-and-or` |
//! | `comments`, `broken_definitions` | `bad-directive` |
//! | `../exercises/` | `wrong-answer`, `open-question` |

mod broken_definitions;
mod comments;
mod conditions;
mod constants;
mod dead_stores;
pub mod infeasible_paths;
mod insecure_flows;
mod missing_returns;
mod notes;
mod repeats;
mod similar_names;
mod stray_updates;
mod uninitialized;
mod unread_settings;
mod verdicts;

pub use crate::diagnostic::{Code, Diagnostic, Severity, order};
pub use crate::errors::errors;
pub(crate) use comments::Allowances;
pub(crate) use dead_stores::may_be_for_caller;
pub use notes::notes_in_brief;
pub use repeats::grouped;
pub(crate) use similar_names::meant_by;
pub(crate) use stray_updates::loop_missing_update;
pub use unread_settings::{unread_outer_settings, unread_settings};

use crate::db::Document;
use crate::exercises;

use base::text::TextRange;

pub fn all(document: &Document) -> Vec<Diagnostic> {
    let mut diagnostics = without_proofs(document);
    infeasible_paths::refine(document, &mut diagnostics);
    diagnostics.extend(from_verdicts(document, &diagnostics));
    diagnostics.sort_by(order);
    diagnostics
}

pub(crate) fn without_proofs(document: &Document) -> Vec<Diagnostic> {
    let mut diagnostics = quick(document);
    diagnostics.extend(slow(document));
    diagnostics.sort_by(order);
    diagnostics
}

/// The diagnostics that touch a range. The prover runs only if it could report something there.
pub fn touching(document: &Document, range: TextRange) -> Vec<Diagnostic> {
    let touches = |diagnostic: &Diagnostic| diagnostic.range.intersect(range).is_some();
    let mut diagnostics = without_proofs(document);
    if verdicts::may_be_about(document, range) || conditions::may_be_about(document, range) {
        diagnostics.extend(from_verdicts(document, &diagnostics));
    }
    diagnostics.retain(touches);
    infeasible_paths::refine(document, &mut diagnostics);
    diagnostics.sort_by(order);
    diagnostics
}

/// What the prover and the verifier find, beyond the diagnostics that are `known`. With an error in the file there is nothing,
/// and neither is there while an annotation is `?`.
pub fn from_verdicts(document: &Document, known: &[Diagnostic]) -> Vec<Diagnostic> {
    if !errors(document).is_empty() || !exercises::holes::holes(document).is_empty() {
        return Vec::new();
    }
    let mut diagnostics = verdicts::check(document, known);
    conditions::add(document, &mut diagnostics);
    Allowances::of(document).filter(diagnostics)
}

/// The errors, the notes, and the warnings that need only sets of variables.
pub fn quick(document: &Document) -> Vec<Diagnostic> {
    let mut diagnostics = errors(document);
    let has_errors = !diagnostics.is_empty();
    diagnostics.extend(notes::notes(document));
    diagnostics.extend(comments::bad_directives(document));
    diagnostics.extend(broken_definitions::broken(document));
    // An array that is used as a whole would be reported as a variable without a value, and a copy of it as dead.
    if !document.parse().structure_in_doubt && document.whole_arrays().is_empty() {
        diagnostics.extend(with_notes(document, main_warnings));
    }
    if !has_errors {
        diagnostics.extend(dead_stores::unused_results(document));
    }
    Allowances::of(document).filter(diagnostics)
}

fn main_warnings(document: &Document) -> Vec<Diagnostic> {
    let mut warnings = uninitialized::check(document);
    warnings.extend(dead_stores::dead_assignments(document));
    warnings.extend(missing_returns::check(document));
    warnings
}

fn with_notes(document: &Document, find: fn(&Document) -> Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut warnings = find(document);
    notes::point_to_notes(document, &mut warnings, find);
    warnings
}

/// The diagnostics that need further analyses. With an error in the file there are none.
pub fn slow(document: &Document) -> Vec<Diagnostic> {
    if !errors(document).is_empty() {
        return Vec::new();
    }
    let mut diagnostics = dead_stores::faint_assignments(document);
    diagnostics.extend(broken_definitions::failing_here(document));
    diagnostics.extend(constants::unreachable_code(document));
    diagnostics.extend(with_notes(document, constants::divisions_by_zero));
    diagnostics.extend(insecure_flows::check(document));
    diagnostics.extend(exercises::wrong_answers(document));
    Allowances::of(document).filter(diagnostics)
}
