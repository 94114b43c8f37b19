//! Chooses the file's rule for which undeclared variables of a procedure are local. Settings can override it.
//!
//! - All are, if procedures are spelled `procedure f(a; r) begin … end`, as in the courses that have no globals. One
//!   variable that evidently carries a value between procedures, or to or from the top level, rules this out.
//! - Those that start with a capital are, if the file assigns with an arrow.
//! - Otherwise none is.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use syntax::settings::{LiveAtExit, LocalsSetting, Settings};
use syntax::{Element, Kind, Parse};

use super::run_order::Event;
use crate::hir::occurrences::Usage;
use crate::hir::{Name, Names, Namespace, Signatures, Unresolved};

/// Parameters and declared variables are local under each rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Locals {
    Declared,
    Capitalized,
    All,
}

impl Locals {
    /// The rule that the settings choose, or else the one that the file's spelling suggests.
    pub fn of(settings: &Settings, parse: &Parse, has_no_globals: impl FnOnce() -> bool) -> Self {
        if settings
            .locals
            .map_or_else(has_no_globals, |chosen| chosen == LocalsSetting::All)
        {
            Self::All
        } else if settings.capitalized_locals.unwrap_or(parse.assigns_with_arrow) {
            Self::Capitalized
        } else {
            Self::Declared
        }
    }

    /// Whether a procedure that only uses this name means a local by it.
    pub fn include(self, name: &str) -> bool {
        match self {
            Self::Declared => false,
            Self::Capitalized => name.starts_with(char::is_uppercase),
            Self::All => true,
        }
    }
}

/// Whether they are spelled `procedure f(a; r) begin … end`, as in the courses whose procedures have no globals.
/// One without results may leave out the `;`.
pub fn have_results_after_semicolon<'a>(procedures: impl Iterator<Item = Element<'a>>) -> bool {
    let mut has_semicolon = false;
    for procedure in procedures {
        let keyword = procedure
            .child(Kind::Proc)
            .filter(|keyword| keyword.text().eq_ignore_ascii_case("procedure"));
        let opener = procedure
            .child(Kind::Body)
            .and_then(|body| body.child(Kind::Group)?.child(Kind::Begin));
        if keyword.is_none() || opener.is_none() {
            return false;
        }
        has_semicolon |= procedure
            .child(Kind::Parameters)
            .is_some_and(|list| list.child(Kind::Semicolon).is_some());
    }
    has_semicolon
}

/// The globals that `live-at-exit` names.
pub(super) fn named_results(settings: &Settings) -> &[SmolStr] {
    match &settings.live_at_exit {
        Some(LiveAtExit::Only(names)) => names,
        _ => &[],
    }
}

/// What a procedure, or the top level, does with each of its variables.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct VariableUses(FxHashMap<Name, Uses>);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Uses {
    is_declared: bool,
    is_read: bool,
    /// It is read before the text gives it any value.
    is_read_first: bool,
    has_value: bool,
    /// An assignment or an input gives it a value. The result of a call can be ignored, so that is no evidence.
    is_assigned: bool,
}

impl VariableUses {
    pub fn of(unit: &Unresolved, signatures: &Signatures) -> Self {
        let mut all = Self::default();
        for event in unit.in_run_order(signatures) {
            if let Event::Name(name) = event
                && name.key.namespace == Namespace::Variable
                && name.usage != Usage::Specified
            {
                all.0.entry(name.key.name).or_default().record(name.usage);
            }
        }
        all
    }

    /// Counts what the settings say of the top level: its inputs have values, and its results are read.
    fn with_settings(mut self, settings: &Settings, names: &Names) -> Self {
        for input in settings.inputs.iter().flatten() {
            let uses = self.0.entry(names.name(input)).or_default();
            (uses.has_value, uses.is_read_first) = (true, false);
        }
        for result in named_results(settings) {
            self.0.entry(names.name(result)).or_default().record(Usage::Read);
        }
        self
    }
}

impl Uses {
    fn record(&mut self, usage: Usage) {
        use Usage::*;
        self.is_read_first |= matches!(usage, Read | Unevaluated | Updated) && !self.has_value;
        self.is_read |= matches!(usage, Read | Unevaluated | Updated | Address | Unknown);
        self.has_value |= usage.may_change() && usage != Declared;
        self.is_assigned |= matches!(usage, Assigned | Updated | Initialized);
        self.is_declared |= usage.declares();
    }
}

/// The names that make sense only as globals, in alphabetical order. One of them makes all undeclared names global.
pub fn evident_globals(
    top_level: &VariableUses,
    procedures: &[&VariableUses],
    settings: &Settings,
    names: &Names,
) -> Vec<SmolStr> {
    let top_level = top_level.clone().with_settings(settings, names);
    let mut users: FxHashMap<Name, Vec<Uses>> = FxHashMap::default();
    for procedure in procedures {
        for (&name, &uses) in procedure.0.iter().filter(|(_, uses)| !uses.is_declared) {
            users.entry(name).or_default().push(uses);
        }
    }
    users.retain(|name, in_procedures| is_shared(top_level.0.get(name).copied(), in_procedures));
    let mut globals: Vec<SmolStr> = users.into_keys().map(|name| names.text(name)).collect();
    globals.sort();
    globals
}

fn is_shared(at_top_level: Option<Uses>, in_procedures: &[Uses]) -> bool {
    let top = at_top_level.unwrap_or_default();
    let in_some_procedure = |test: fn(&Uses) -> bool| in_procedures.iter().any(test);
    let is_given = in_some_procedure(|uses| uses.has_value);

    let is_declared_for_procedures = top.is_declared && !top.is_read && !top.has_value;
    let goes_to_top_level = top.is_read_first && is_given;
    let goes_to_procedure =
        in_some_procedure(|uses| uses.is_read_first && !uses.has_value) && (top.has_value || is_given);
    // A sum that lacks its first value looks like a shared counter, so a namesake in another procedure proves nothing.
    let is_counter = in_some_procedure(|uses| uses.is_read_first) && top.is_assigned;
    // A value that the top level never reads can be a result, but one that a procedure never reads is for someone else.
    let is_left_for_another = in_some_procedure(|uses| uses.is_assigned && !uses.is_read)
        && (at_top_level.is_some() || in_some_procedure(|uses| uses.is_read));
    is_declared_for_procedures || goes_to_top_level || goes_to_procedure || is_counter || is_left_for_another
}
