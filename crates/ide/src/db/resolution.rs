//! Resolves the names of one procedure with `hir::resolve`, and gathers what that has to know about the whole file: the
//! signatures of the procedures, the rule for which variables are local, the lengths of arrays and the scopes of the
//! top level. Each is a query, and the last two run only when they are needed.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use semantics::hir::{
    self, FileScope, Locals, Name, ProcId, Resolved, Signatures, Statement, TopLevelScopes, VariableUses,
};
use smol_str::SmolStr;
use syntax::Spellings;
use syntax::settings::ParametersSetting;

use super::source::{parse, settings, spellings};
use super::units::{Unit, signatures, units, unresolved};
use super::{Db, Document, Input};

/// What every procedure depends on. With one query for all of it, salsa has less to check for each after an edit.
#[derive(PartialEq)]
struct FileFacts {
    signatures: Signatures,
    locals: Locals,
    spellings: Spellings,
    joins_conditional_jumps: bool,
    parameters: Option<ParametersSetting>,
    enclosed_procedures: FxHashSet<ProcId>,
}

#[salsa::tracked]
fn file_facts(db: &dyn Db, input: Input) -> FileFacts {
    FileFacts {
        signatures: signatures(db, input).clone(),
        locals: locals(db, input),
        spellings: spellings(db, input).clone(),
        joins_conditional_jumps: settings(db, input).joins_conditional_jumps == Some(true),
        parameters: settings(db, input).parameters,
        enclosed_procedures: enclosed_procedures(db, input).clone(),
    }
}

pub(super) fn resolve(db: &dyn Db, unit: Unit) -> Resolved {
    let input = Input::get(db);
    let facts = file_facts(db, input);
    let file = FileScope {
        names: db.names(),
        signatures: &facts.signatures,
        locals: facts.locals,
        spellings: &facts.spellings,
        joins_conditional_jumps: facts.joins_conditional_jumps,
        parameters: facts.parameters,
        array_lengths: &|| {
            units(db, input)
                .iter()
                .map(|&it| array_lengths(db, it).clone())
                .collect()
        },
        is_enclosed: facts.enclosed_procedures.contains(&unit.id(db)),
        top_level: &|| top_level_scopes(db, input).clone(),
        position: &|| units(db, input)[1..].iter().take_while(|&&other| other != unit).count(),
        is_taken: &|word| taken_words(db, input).contains(&word),
    };
    hir::resolve(unit.id(db), unresolved(db, unit), &file)
}

#[salsa::tracked(returns(copy))]
fn locals(db: &dyn Db, input: Input) -> Locals {
    let has_no_globals = || evident_globals(db, input).as_ref().is_some_and(Vec::is_empty);
    Locals::of(settings(db, input), parse(db, input), has_no_globals)
}

/// `None` unless the procedures are spelled as in the courses that have no globals.
#[salsa::tracked]
fn evident_globals(db: &dyn Db, input: Input) -> Option<Vec<SmolStr>> {
    let (&top_level, procedures) = units(db, input).split_first()?;
    if !hir::have_results_after_semicolon(procedures.iter().map(|unit| unit.element(db))) {
        return None;
    }
    let procedures: Vec<&VariableUses> = procedures.iter().map(|&unit| variable_uses(db, unit)).collect();
    Some(hir::evident_globals(
        variable_uses(db, top_level),
        &procedures,
        settings(db, input),
        db.names(),
    ))
}

#[salsa::tracked]
fn variable_uses<'db>(db: &'db dyn Db, unit: Unit<'db>) -> VariableUses {
    VariableUses::of(unresolved(db, unit), signatures(db, Input::get(db)))
}

/// The predefined words that are variables in this file.
#[salsa::tracked]
fn taken_words(db: &dyn Db, input: Input) -> FxHashSet<Name> {
    let mut taken = hir::words_taken_by_settings(settings(db, input), db.names());
    for &unit in units(db, input) {
        taken.extend(words_taken_in(db, unit));
    }
    taken
}

#[salsa::tracked]
fn words_taken_in<'db>(db: &'db dyn Db, unit: Unit<'db>) -> FxHashSet<Name> {
    let input = Input::get(db);
    hir::words_taken_in(
        unresolved(db, unit),
        signatures(db, input),
        spellings(db, input),
        db.names(),
    )
}

#[salsa::tracked]
fn array_lengths<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Arc<hir::ArrayLengths> {
    hir::array_lengths(unit.id(db), unresolved(db, unit), signatures(db, Input::get(db))).into()
}

#[salsa::tracked]
fn top_level_scopes(db: &dyn Db, input: Input) -> Arc<TopLevelScopes> {
    TopLevelScopes::of(unresolved(db, units(db, input)[0]), signatures(db, input)).into()
}

/// The procedures that stand in a group in which a variable shadows another.
#[salsa::tracked]
fn enclosed_procedures(db: &dyn Db, input: Input) -> FxHashSet<ProcId> {
    let mut enclosed = FxHashSet::default();
    if let [top_level, procedures @ ..] = &units(db, input)[..]
        && !procedures.is_empty()
        && unresolved(db, *top_level).has_inner(|it| *it == Statement::Procedure)
    {
        for (position, procedure) in procedures.iter().enumerate() {
            if top_level_scopes(db, input).enclose(position) {
                enclosed.insert(procedure.id(db));
            }
        }
    }
    enclosed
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
