//! Declares a variable an input or a result, in a `while:` comment.
//!
//! ```text
//! y := x      ⇒      // while: inputs = x
//!                    y := x
//! ```

use itertools::Itertools;
use smol_str::SmolStr;

use super::quick_fix;
use crate::db::Document;
use crate::ide::actions::Action;
use crate::ide::diagnostics::{Code, Diagnostic};
use crate::ide::editing::setting_at_top;
use crate::settings::{DirectiveKind, LiveAtExit};
use crate::syntax::Style;
use crate::text::{Edit, Edits};

pub(super) fn input(document: &Document, diagnostic: &Diagnostic) -> Option<Action> {
    let name = global_name(document, diagnostic)?;
    let edits = extend(document, "inputs", document.settings().inputs.as_deref().unwrap_or_default(), &name);
    Some(quick_fix(format!("Declare `{name}` an input"), Ok(edits)))
}

pub(super) fn result(document: &Document, diagnostic: &Diagnostic) -> Option<Action> {
    let (name, block) = (global_name(document, diagnostic)?, diagnostic.block?);
    let dead = document
        .dead_stores()
        .iter()
        .find(|(procedure, store)| (*procedure, store.node) == (block.procedure, block.node));
    let can_survive = dead.and_then(|(_, store)| store.fate.as_ref()).is_none_or(|fate| fate.reaches_exit);
    let is_result = diagnostic.code == Code::DeadAssignment && document.results().contains(diagnostic.variable?);
    let known = match &document.settings().live_at_exit {
        Some(LiveAtExit::Only(names)) => &names[..],
        _ => &[],
    };
    let edits = (can_survive && !is_result).then(|| extend(document, "live-at-exit", known, &name))?;
    Some(quick_fix(format!("Declare `{name}` a result"), Ok(edits)))
}

pub(super) fn all_results(document: &Document) -> Action {
    let edit = setting_at_top(&Style::of(document.text(), document.parse()), "live-at-exit", "all");
    quick_fix("Declare all variables results", Ok(edit.into()))
}

/// `all` and `none` mean something else in a list of one.
fn global_name(document: &Document, diagnostic: &Diagnostic) -> Option<SmolStr> {
    let name = document.program().names.of(diagnostic.variable.filter(|variable| variable.is_global())?);
    Some(name).filter(|name| name != "all" && name != "none")
}

/// A new comment repeats the editor's own list, which it would otherwise override.
fn extend(document: &Document, setting: &str, known: &[SmolStr], name: &SmolStr) -> Edits {
    let text = document.text();
    let is_setting = |kind| matches!(kind, DirectiveKind::Setting { name } if &text[name] == setting);
    let all = known.iter().chain([name]).join(", ");
    let edit = match document.directives().iter().rfind(|directive| is_setting(directive.kind)) {
        Some(directive) if !known.is_empty() && text[directive.value].ends_with(crate::syntax::continues_word) => {
            Edit::insert(directive.value.end(), format!(", {name}"))
        }
        Some(directive) => Edit::replace(directive.value, all),
        None => setting_at_top(&Style::of(text, document.parse()), setting, &all),
    };
    edit.into()
}
