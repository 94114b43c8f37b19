//! Everything that is reported about a file.

mod code;
mod comments;
mod dead_stores;
mod missing_returns;
mod notes;
pub mod paths;
mod reading;
mod repeats;
mod similar_names;
mod stray_updates;
mod uninitialized;
mod unread_settings;
mod unsupported;
mod uses;
mod values;
mod verdicts;

pub use code::{Code, Severity};
pub use comments::Allowances;
pub use notes::notes_in_brief;
pub use repeats::grouped;
pub use similar_names::meant_by;
pub use stray_updates::loop_in_need_of;
pub use unread_settings::unread_settings;

use crate::db::Document;

use base::text::TextRange;
use prover::Witness;
use semantics::ir::{Block, Point, Site, Var};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub range: TextRange,
    pub message: String,
    /// The places that cause it, each with a few words.
    pub related: Vec<(TextRange, String)>,
    pub variable: Option<Var>,
    pub block: Option<Block>,
    /// The node, which may belong to no block.
    point: Option<Point>,
    /// A run that shows it.
    pub witness: Option<Witness>,
}

impl Diagnostic {
    pub(crate) fn new(code: Code, range: TextRange, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.usual_severity(),
            range,
            message: message.into(),
            related: Vec::new(),
            variable: None,
            block: None,
            point: None,
            witness: None,
        }
    }

    fn about(self, variable: Option<Var>, site: Site) -> Self {
        Self {
            variable,
            block: site.block(),
            point: Some(site.point()),
            ..self
        }
    }
}

pub fn all(document: &Document) -> Vec<Diagnostic> {
    let mut diagnostics = without_proofs(document);
    paths::refine(document, &mut diagnostics);
    diagnostics.extend(from_verdicts(document, &diagnostics));
    diagnostics.sort_by(order);
    diagnostics
}

pub fn without_proofs(document: &Document) -> Vec<Diagnostic> {
    let mut diagnostics = quick(document);
    diagnostics.extend(slow(document));
    diagnostics.sort_by(order);
    diagnostics
}

/// Those that touch a range. The prover is asked only if it may have a say there.
pub fn touching(document: &Document, range: TextRange) -> Vec<Diagnostic> {
    let touches = |diagnostic: &Diagnostic| diagnostic.range.intersect(range).is_some();
    let mut diagnostics = without_proofs(document);
    if verdicts::may_be_about(document, range) {
        diagnostics.extend(from_verdicts(document, &diagnostics));
    }
    diagnostics.retain(touches);
    paths::refine(document, &mut diagnostics);
    diagnostics.sort_by(order);
    diagnostics
}

/// What the prover finds, beyond the diagnostics that are `known`. With an error in the file there is nothing.
pub fn from_verdicts(document: &Document, known: &[Diagnostic]) -> Vec<Diagnostic> {
    if !errors(document).is_empty() {
        return Vec::new();
    }
    Allowances::of(document).filter(verdicts::check(document, known))
}

pub fn order(left: &Diagnostic, right: &Diagnostic) -> std::cmp::Ordering {
    (left.range.start(), left.code, &left.message).cmp(&(right.range.start(), right.code, &right.message))
}

/// What keeps the program from being analyzed or run.
pub fn errors(document: &Document) -> Vec<Diagnostic> {
    reading::errors(document)
}

/// The errors and the two main warnings, which need only sets of variables.
pub fn quick(document: &Document) -> Vec<Diagnostic> {
    let mut diagnostics = errors(document);
    let has_errors = !diagnostics.is_empty();
    diagnostics.extend(notes::notes(document));
    diagnostics.extend(comments::bad_directives(document));
    diagnostics.extend(uses::broken(document));
    // A whole array passes for a variable without a value, and a copy of it for a dead assignment.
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
    diagnostics.extend(uses::in_trouble(document));
    diagnostics.extend(values::unreachable_code(document));
    diagnostics.extend(with_notes(document, values::divisions_by_zero));
    let wrong = |(range, block, message)| Diagnostic {
        block: Some(block),
        ..Diagnostic::new(Code::WrongAnswer, range, message)
    };
    diagnostics.extend(crate::exercises::wrong_answers(document).map(wrong));
    Allowances::of(document).filter(diagnostics)
}
