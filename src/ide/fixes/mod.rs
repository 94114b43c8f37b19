//! The quick fixes of each diagnostic.

mod declare;
mod initialize;
mod remove_assignment;
mod silence;
mod spell_out;

pub(crate) use remove_assignment::remove_all_dead;
pub(super) use remove_assignment::{dead, remove, useless};

use super::actions::{Action, ActionKind, Effect};
use super::diagnostics::{Code, Diagnostic};
use crate::db::Document;
use crate::text::Edits;

pub(super) fn of(document: &Document, diagnostic: &Diagnostic) -> Vec<Action> {
    let mut fixes = Vec::new();
    match diagnostic.code {
        Code::Syntax => fixes.extend(repair(document, diagnostic).map(preferred)),
        Code::DeadAssignment => {
            fixes.extend(remove_assignment::fix(document, diagnostic).map(preferred));
            fixes.extend(declare::result(document, diagnostic));
        }
        Code::FaintAssignment => fixes.extend(remove_assignment::fix_faint(document, diagnostic).map(preferred)),
        Code::UnusedResult => {
            fixes.extend(declare::result(document, diagnostic).into_iter().chain([declare::all_results(document)]))
        }
        Code::PossiblyUninitialized => {
            fixes.extend(initialize::fix(document, diagnostic));
            fixes.extend(declare::input(document, diagnostic));
            fixes.extend(declare::all_inputs(document, diagnostic));
        }
        Code::AmbiguousBody | Code::MixedAndOr => fixes.extend(spell_out::fixes(document, diagnostic)),
        Code::WrongAnswer => {
            fixes.push(Action::new(
                ActionKind::QuickFix,
                "Show which facts are missing or extra",
                Effect::Reveal(diagnostic.range.start()),
            ));
            fixes.push(quick_fix(
                "Replace the answer by the solution",
                Ok(super::exercises::solve(document, diagnostic.range)),
            ));
        }
        _ => {}
    }
    fixes.extend(diagnostic.code.can_be_allowed().then(|| silence::fix(document, diagnostic)));
    fixes
}

fn quick_fix(title: impl Into<String>, edits: Result<Edits, String>) -> Action {
    Action::new(ActionKind::QuickFix, title, edits)
}

fn preferred(action: Action) -> Action {
    Action { is_preferred: matches!(action.effect, Effect::Edit(_)), ..action }
}

fn repair(document: &Document, diagnostic: &Diagnostic) -> Option<Action> {
    let repair = document.parse().errors.iter().find(|error| error.range == diagnostic.range)?.repair.as_ref()?;
    Some(quick_fix(&repair.title, Ok(repair.edit.clone().into())))
}
