//! Queries on what names stand for. Each runs only in a file that has the construct that it is about.

use rustc_hash::FxHashSet;
use semantics::ir::scopes::{self, Habits, InnerNames, Locals, Surroundings};
use smol_str::SmolStr;
use syntax::settings::{LiveAtExit, LocalsSetting, Settings};

use super::source::{parse, settings};
use super::units::{Unit, outline, signatures, units};
use super::{Db, Document, Input};

/// The globals that `live-at-exit` names.
fn named_results(settings: &Settings) -> &[SmolStr] {
    match &settings.live_at_exit {
        Some(LiveAtExit::Only(names)) => names,
        _ => &[],
    }
}

#[salsa::tracked(returns(copy))]
pub(super) fn locals(db: &dyn Db, input: Input) -> Locals {
    let settings = settings(db, input);
    if settings
        .locals
        .map_or_else(|| has_no_globals(db, input), |chosen| chosen == LocalsSetting::All)
    {
        Locals::All
    } else if settings
        .capitalized_locals
        .unwrap_or(parse(db, input).assigns_with_arrow)
    {
        Locals::Capitalized
    } else {
        Locals::Declared
    }
}

fn has_no_globals(db: &dyn Db, input: Input) -> bool {
    evident_globals(db, input).as_ref().is_some_and(Vec::is_empty)
}

/// `None` unless the procedures are spelled as in the courses that have no globals.
#[salsa::tracked]
fn evident_globals(db: &dyn Db, input: Input) -> Option<Vec<SmolStr>> {
    let (top_level, procedures) = units(db, input).split_first()?;
    if !scopes::have_results_after_semicolon(procedures.iter().map(|unit| unit.element(db))) {
        return None;
    }
    let settings = settings(db, input);
    let inputs = settings.inputs.as_deref().unwrap_or_default();
    let top_level = habits(db, *top_level)
        .clone()
        .with_settings(inputs, named_results(settings));
    let procedures: Vec<&Habits> = procedures.iter().map(|&unit| habits(db, unit)).collect();
    Some(scopes::evident_globals(&top_level, &procedures))
}

#[salsa::tracked]
fn habits<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Habits {
    Habits::of(unit.element(db), signatures(db, Input::get(db)))
}

/// The predefined words that are variables in this file.
#[salsa::tracked]
pub(super) fn taken_words(db: &dyn Db, input: Input) -> FxHashSet<SmolStr> {
    let settings = settings(db, input);
    let mut taken: FxHashSet<SmolStr> = settings.inputs.iter().flatten().cloned().collect();
    taken.extend(named_results(settings).iter().cloned());
    for &unit in units(db, input) {
        taken.extend(words_taken_in(db, unit).iter().cloned());
    }
    taken
}

#[salsa::tracked]
fn words_taken_in<'db>(db: &'db dyn Db, unit: Unit<'db>) -> FxHashSet<SmolStr> {
    scopes::taken_words(unit.element(db), signatures(db, Input::get(db)))
}

#[salsa::tracked]
fn surroundings(db: &dyn Db, input: Input) -> Surroundings {
    Surroundings::of(parse(db, input).root(), signatures(db, input))
}

/// Where a procedure is among the procedures, or `None` for the top level.
fn position(db: &dyn Db, unit: Unit) -> Option<usize> {
    units(db, Input::get(db))[1..].iter().position(|&other| other == unit)
}

#[salsa::tracked]
pub(super) fn inner_names<'db>(db: &'db dyn Db, unit: Unit<'db>) -> InnerNames {
    let (input, element) = (Input::get(db), unit.element(db));
    match position(db, unit) {
        Some(position) => InnerNames::of_procedure(element, position, surroundings(db, input), signatures(db, input)),
        None => InnerNames::of_top_level(element, signatures(db, input)),
    }
}

/// The procedures that stand in a group with an inner variable.
#[salsa::tracked]
pub(super) fn enclosed_procedures(db: &dyn Db, input: Input) -> FxHashSet<semantics::ir::ProcId> {
    let root = parse(db, input).root();
    let procedures = &outline(db, input)[1..];
    let outermost = || {
        root.children()
            .filter(|child| child.kind() == syntax::Kind::Procedure)
            .count()
    };
    if procedures.is_empty() || outermost() == procedures.len() {
        return FxHashSet::default();
    }
    let is_enclosed = |&position: &usize| surroundings(db, input).hide_something_from(position);
    (0..procedures.len())
        .filter(is_enclosed)
        .map(|position| procedures[position].id)
        .collect()
}

impl Document {
    pub fn locals(&self) -> Locals {
        locals(self, self.input())
    }

    /// If the rule for locals is a guess, the names that speak for globals. With none, all variables are local.
    pub fn evident_globals(&self) -> Option<&[SmolStr]> {
        if self.settings().locals.is_some() {
            None
        } else {
            evident_globals(self, self.input()).as_deref()
        }
    }
}
