//! Quick fixes that answer a diagnostic by writing a setting in a `while:` comment. They declare a variable an input or
//! a result, or a procedure external. Others let all variables start at 0, or pass parameters by reference.
//!
//! ```text
//! y := x      ⇒      // while: inputs = x
//!                    y := x
//! ```

use base::text::{Edit, Edits, abbreviate, listing};
use itertools::Itertools;
use semantics::ir::{Point, Var};
use smol_str::SmolStr;
use syntax::Style;
use syntax::settings::{DirectiveKind, LiveAtExit};

use super::quick_fix;
use crate::actions::action::CodeAction;
use crate::db::Document;
use crate::diagnostics::{Code, Diagnostic, may_be_for_caller};
use crate::editing::setting_at_top;

pub(super) fn input(document: &Document, diagnostic: &Diagnostic) -> Option<CodeAction> {
    let name = global_name(document, diagnostic)?;
    Some(quick_fix(
        format!("Declare `{name}` an input"),
        Ok(add_inputs(document, &name)),
    ))
}

/// One fix for all uninitialized globals, since textbook programs often read several that they never assign.
pub(super) fn all_inputs(document: &Document, diagnostic: &Diagnostic) -> Option<CodeAction> {
    let unassigned = document
        .uninitialized_reads()
        .iter()
        .map(|(_, read)| read.variable)
        .unique();
    let names = unassigned
        .filter_map(|variable| name_for_list(document, variable))
        .sorted()
        .collect_vec();
    let all = abbreviate(&listing(names.iter().map(|name| format!("`{name}`")), "and"), 60);
    (names.len() > 1 && global_name(document, diagnostic).is_some()).then(|| {
        quick_fix(
            format!("Declare {all} inputs"),
            Ok(add_inputs(document, &names.join(", "))),
        )
    })
}

fn add_inputs(document: &Document, names: &str) -> Edits {
    extend(
        document,
        "inputs",
        document.settings().inputs.as_deref().unwrap_or_default(),
        names,
    )
}

pub(super) fn result(document: &Document, diagnostic: &Diagnostic) -> Option<CodeAction> {
    let (name, variable, block) = (
        global_name(document, diagnostic)?,
        diagnostic.variable?,
        diagnostic.block?,
    );
    let dead = document.dead_stores().iter().find(|(procedure, store)| {
        store.variable == variable && document.program()[*procedure].site(store.node).block() == Some(block)
    });
    let can_survive = dead
        .and_then(|(_, store)| store.fate.as_ref())
        .is_none_or(|fate| fate.reaches_exit);
    let is_result = diagnostic.code == Code::DeadAssignment && document.results().contains(variable);
    let known = match &document.settings().live_at_exit {
        Some(LiveAtExit::Only(names)) => &names[..],
        _ => &[],
    };
    let edits = (can_survive && !is_result).then(|| extend(document, "live-at-exit", known, &name))?;
    Some(quick_fix(format!("Declare `{name}` a result"), Ok(edits)))
}

pub(super) fn all_results(document: &Document) -> CodeAction {
    set(document, "Declare all variables results", "live-at-exit", "all")
}

pub(super) fn zeros(document: &Document, diagnostic: &Diagnostic) -> Option<CodeAction> {
    diagnostic
        .is_first_value
        .then(|| set(document, "Let all variables start at 0", "starts-at-zero", "on"))
}

pub(super) fn external(document: &Document, diagnostic: &Diagnostic) -> CodeAction {
    let name = &document.text()[diagnostic.range];
    set(document, &format!("Declare `{name}` external"), "external", name)
}

pub(super) fn references(document: &Document, diagnostic: &Diagnostic) -> Option<CodeAction> {
    let mut stores = document.dead_stores().iter().filter(|(procedure, it)| {
        diagnostic.point
            == Some(Point {
                procedure: *procedure,
                node: it.node,
            })
    });
    let is_for_caller = stores.any(|(procedure, store)| may_be_for_caller(document, *procedure, store));
    is_for_caller.then(|| set(document, "Pass parameters by reference", "parameters", "reference"))
}

fn set(document: &Document, title: &str, setting: &str, value: &str) -> CodeAction {
    quick_fix(
        title,
        Ok(setting_at_top(&Style::of(document.text(), document.parse()), setting, value).into()),
    )
}

fn global_name(document: &Document, diagnostic: &Diagnostic) -> Option<SmolStr> {
    name_for_list(document, diagnostic.variable?)
}

/// Only globals can be listed, and `all` and `none` mean something else in a list of one.
fn name_for_list(document: &Document, variable: Var) -> Option<SmolStr> {
    let names = &document.program().names;
    Some(names.of(variable))
        .filter(|name| variable.is_global() && !names.shadows_another(variable) && name != "all" && name != "none")
}

/// Adds names to the list of a setting. A new comment overrides the editor's list, so it repeats the `known` names.
fn extend(document: &Document, setting: &str, known: &[SmolStr], names: &str) -> Edits {
    let text = document.text();
    let is_setting = |kind| matches!(kind, DirectiveKind::Setting { name } if &text[name] == setting);
    let all = known.iter().map(SmolStr::as_str).chain([names]).join(", ");
    let edit = match document
        .directives()
        .iter()
        .rfind(|directive| is_setting(directive.kind))
    {
        Some(directive) if !known.is_empty() && text[directive.value].ends_with(syntax::continues_word) => {
            Edit::insert(directive.value.end(), format!(", {names}"))
        }
        Some(directive) => Edit::replace(directive.value, all),
        None => setting_at_top(&Style::of(text, document.parse()), setting, &all),
    };
    edit.into()
}
