//! Lists the quick fixes of a diagnostic, by a `match` on its code. Any diagnostic but an error can also be silenced,
//! and one that comes with the input of a failing run offers to repeat that run.
//!
//! Most files here are named after the file that reports the code; `diagnostics/mod.rs` lists those. `declare` and
//! `silence` serve several codes, and write `while:` comments.

mod dead_stores;
mod declare;
mod errors;
mod notes;
mod silence;
mod uninitialized;
mod verdicts;
mod wrong_answers;

pub use dead_stores::remove_all_dead;
pub(crate) use dead_stores::remove_all_overwritten;
pub(crate) use dead_stores::{in_every_reading, remove, remove_dead_once, useless};

use base::text::Edits;

use super::action::{ActionKind, CodeAction, Effect};
use crate::db::Document;
use crate::diagnostics::{Code, Diagnostic};

pub(super) fn of(document: &Document, diagnostic: &Diagnostic) -> Vec<CodeAction> {
    let mut fixes = Vec::new();
    match diagnostic.code {
        Code::Syntax => fixes.extend(errors::repair(document, diagnostic).map(preferred)),
        Code::Unsupported => fixes.extend(errors::add_spelling(document, diagnostic)),
        Code::PossiblyUninitialized => fixes.extend(uninitialized::fixes(document, diagnostic)),
        Code::DeadAssignment => {
            fixes.extend(dead_stores::fix(document, diagnostic).map(preferred));
            fixes.extend(declare::references(document, diagnostic));
            fixes.extend(declare::result(document, diagnostic));
        }
        Code::FaintAssignment => fixes.extend(dead_stores::fix_faint(document, diagnostic).map(preferred)),
        Code::UnusedResult => {
            fixes.extend(declare::result(document, diagnostic));
            fixes.push(declare::all_results(document));
        }
        Code::AmbiguousBody | Code::AmbiguousOperator | Code::MixedAndOr => {
            fixes.extend(notes::of_syntax(document, diagnostic))
        }
        Code::AmbiguousLoop => fixes.extend(notes::of_loop(document, diagnostic)),
        Code::AmbiguousScope
            if document
                .parse()
                .ambiguities
                .iter()
                .any(|it| it.range == diagnostic.range) =>
        {
            fixes.extend(notes::of_syntax(document, diagnostic));
        }
        Code::AmbiguousScope => fixes.extend(notes::of_scope(document)),
        Code::UndefinedProcedure => fixes.push(declare::external(document, diagnostic)),
        Code::WrongAnswer => fixes.extend(wrong_answers::fixes(document, diagnostic)),
        _ => {}
    }
    if let Some(witness) = &diagnostic.witness {
        fixes.extend(verdicts::repeat_run(diagnostic.code, witness));
    }
    if diagnostic.code.can_be_allowed() {
        fixes.push(silence::fix(document, diagnostic));
    }
    fixes
}

fn quick_fix(title: impl Into<String>, edits: Result<Edits, String>) -> CodeAction {
    CodeAction::new(ActionKind::QuickFix, title, edits)
}

fn preferred(action: CodeAction) -> CodeAction {
    CodeAction {
        is_preferred: matches!(action.effect, Effect::Edit(_)),
        ..action
    }
}
