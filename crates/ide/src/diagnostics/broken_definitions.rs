//! Reports each `.analysis` file that the program loads and that does not work, at its `while: use` comment.

use analysis::analyses::AnalysisId;
use analysis::analyses::support::Provenance;
use base::text::{line_end, span};
use syntax::settings::{DirectiveKind, definition_names};

use super::{Code, Diagnostic};
use crate::db::Document;
use crate::report::trouble;

/// The definitions that cannot be read or have a mistake.
pub(super) fn broken(document: &Document) -> impl Iterator<Item = Diagnostic> {
    let is_broken = |&id: &AnalysisId| matches!(document.analyses()[id].provenance, Provenance::Broken(_));
    document
        .analyses()
        .ids()
        .filter(is_broken)
        .filter_map(|id| at_use(document, id))
}

/// The definitions that fail only on this program, because they take too much work or are not monotone on it.
pub(super) fn failing_here(document: &Document) -> impl Iterator<Item = Diagnostic> {
    let is_loaded = |&id: &AnalysisId| document.analyses()[id].provenance == Provenance::Loaded;
    document
        .analyses()
        .offered()
        .filter(is_loaded)
        .filter_map(|id| at_use(document, id))
}

/// If a flag or `while.toml` has loaded the definition, the warning is on the first line.
fn at_use(document: &Document, analysis: AnalysisId) -> Option<Diagnostic> {
    let message = trouble::check(document, analysis).err()?;
    let (text, naming) = (document.text(), document.analyses()[analysis].naming.as_ref()?);
    let comment = document.directives().iter().find(|directive| {
        directive.kind == DirectiveKind::Use
            && definition_names(&text[directive.value])
                .flatten()
                .any(|it| it == naming.path)
    });
    let range = comment.map_or(span(0, line_end(text, 0)), |directive| directive.range);
    Some(Diagnostic::new(Code::BadDirective, range, message))
}
