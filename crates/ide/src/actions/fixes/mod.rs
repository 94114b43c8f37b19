//! The quick fixes of each diagnostic.

mod declare;
mod initialize;
mod misspelling;
mod remove_assignment;
mod silence;
mod spell;

pub(crate) use remove_assignment::{in_every_reading, remove, remove_dead_once, useless};
pub use remove_assignment::{remove_all_dead, remove_all_overwritten};

use super::action::{Action, ActionKind, Effect};
use crate::db::Document;
use crate::diagnostics::{Code, Diagnostic};
use crate::readings::{self, Reading};
use crate::report::verdicts;

use base::text::Edits;

pub(super) fn of(document: &Document, diagnostic: &Diagnostic) -> Vec<Action> {
    let mut fixes = Vec::new();
    match diagnostic.code {
        Code::Syntax => fixes.extend(repair(document, diagnostic).map(preferred)),
        Code::Unsupported => fixes.extend(spell::fixes(document, diagnostic)),
        Code::AmbiguousLoop => {
            let doubt = readings::loop_doubts(document)
                .into_iter()
                .find(|doubt| doubt.bound == diagnostic.range);
            fixes.extend(spell_out(
                document,
                doubt.iter().flat_map(|doubt| readings::loop_readings(document, doubt)),
            ));
        }
        Code::DeadAssignment => {
            fixes.extend(remove_assignment::fix(document, diagnostic).map(preferred));
            fixes.extend(declare::result(document, diagnostic));
        }
        Code::FaintAssignment => fixes.extend(remove_assignment::fix_faint(document, diagnostic).map(preferred)),
        Code::UnusedResult => fixes.extend(
            declare::result(document, diagnostic)
                .into_iter()
                .chain([declare::all_results(document)]),
        ),
        Code::PossiblyUninitialized => {
            fixes.extend(misspelling::fix(document, diagnostic));
            fixes.extend(initialize::fix(document, diagnostic));
            fixes.extend(declare::input(document, diagnostic));
            fixes.extend(declare::all_inputs(document, diagnostic));
        }
        Code::AmbiguousBody | Code::AmbiguousOperator | Code::MixedAndOr => {
            let note = document
                .parse()
                .ambiguities
                .iter()
                .find(|ambiguity| ambiguity.range == diagnostic.range);
            fixes.extend(spell_out(
                document,
                note.into_iter().flat_map(|note| readings::of(document, note)),
            ))
        }
        Code::AmbiguousScope => fixes.extend(spell_out(document, readings::scope_readings(document))),
        Code::WrongAnswer => {
            fixes.push(Action::new(
                ActionKind::QuickFix,
                "Show which facts are missing or extra",
                Effect::Reveal(diagnostic.range.start()),
            ));
            fixes.push(quick_fix(
                "Replace the answer by the solution",
                Ok(crate::exercises::solve(document, diagnostic.range)),
            ));
        }
        _ => {}
    }
    if let Some(witness) = &diagnostic.witness {
        let title = verdicts::run_with(witness).map_or("Run the program".to_owned(), |run| format!("Run with {run}"));
        fixes.push(Action::new(ActionKind::QuickFix, title, Effect::Run(witness.clone())));
        let stops_at_warning = matches!(diagnostic.code, Code::PossiblyUninitialized | Code::IndexOutOfBounds);
        fixes.push(Action::new(
            ActionKind::QuickFix,
            "Debug this run",
            Effect::Debug {
                witness: witness.clone(),
                stops_at_warning,
            },
        ));
    }
    if diagnostic.code.can_be_allowed() {
        fixes.push(silence::fix(document, diagnostic));
    }
    fixes
}

fn quick_fix(title: impl Into<String>, edits: Result<Edits, String>) -> Action {
    Action::new(ActionKind::QuickFix, title, edits)
}

fn preferred(action: Action) -> Action {
    Action {
        is_preferred: matches!(action.effect, Effect::Edit(_)),
        ..action
    }
}

fn repair(document: &Document, diagnostic: &Diagnostic) -> Option<Action> {
    let repair = document
        .parse()
        .errors
        .iter()
        .find(|error| error.range == diagnostic.range)?
        .repair
        .as_ref()?;
    Some(quick_fix(&repair.title, Ok(repair.edit.clone().into())))
}

/// A fix for each reading of a text that has several.
fn spell_out(document: &Document, readings: impl IntoIterator<Item = Reading>) -> Vec<Action> {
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
