//! Quick fixes for a construct that courses read differently, such as `a or b and c`. There is one for each meaning,
//! which rewrites the construct so that it has only that meaning. The edits come from `readings/`, and one whose result
//! does not parse is left out.

use super::quick_fix;
use crate::actions::action::CodeAction;
use crate::ambiguities;
use crate::db::Document;
use crate::diagnostics::Diagnostic;
use crate::readings::{self, ExplicitReading};

pub(super) fn of_syntax(document: &Document, note: &Diagnostic) -> Vec<CodeAction> {
    let mut all = document.parse().ambiguities.iter();
    match all.find(|ambiguity| ambiguity.range == note.range) {
        Some(ambiguity) => spell_out(document, readings::of(document, ambiguity)),
        None => Vec::new(),
    }
}

pub(super) fn of_loop(document: &Document, note: &Diagnostic) -> Vec<CodeAction> {
    let all = ambiguities::ambiguous_loops(document);
    match all.iter().find(|ambiguous| ambiguous.bound == note.range) {
        Some(ambiguous) => spell_out(document, readings::loop_readings(document, ambiguous)),
        None => Vec::new(),
    }
}

pub(super) fn of_scope(document: &Document) -> Vec<CodeAction> {
    spell_out(document, readings::scope_readings(document))
}

/// A fix for each reading of a text that has several.
fn spell_out(document: &Document, readings: impl IntoIterator<Item = ExplicitReading>) -> Vec<CodeAction> {
    let mut fixes = Vec::new();
    for reading in readings {
        let effect = if reading.is_current {
            "as it is read now"
        } else {
            "which changes the meaning"
        };
        if document
            .with_text(reading.edits.apply(document.text()))
            .parse()
            .errors
            .is_empty()
        {
            fixes.push(quick_fix(format!("{}, {effect}", reading.title), Ok(reading.edits)));
        }
    }
    fixes
}
