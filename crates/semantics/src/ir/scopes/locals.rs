//! Which variables of a procedure are local although it does not declare them.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use syntax::{Element, Kind};

use super::mentions::{self, Usage, Visitor};
use crate::ir::Signatures;

/// Parameters and declared variables are local under each rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Locals {
    Declared,
    Capitalized,
    All,
}

impl Locals {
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

/// What a procedure, or the top level, does with each of its variables.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Habits(FxHashMap<SmolStr, Habit>);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Habit {
    is_declared: bool,
    is_read: bool,
    /// It is read before the text gives it any value.
    is_expected: bool,
    has_value: bool,
    /// An assignment or an input gives it a value. The result of a call can be ignored, so that is no evidence.
    is_assigned: bool,
}

impl Habits {
    pub fn of(unit: Element, signatures: &Signatures) -> Self {
        let mut habits = Self::default();
        mentions::walk(unit, signatures, &mut habits);
        habits
    }

    /// Counts what the settings say of the top level: its inputs have values, and its results are read.
    pub fn with_settings(mut self, inputs: &[SmolStr], results: &[SmolStr]) -> Self {
        for input in inputs {
            let habit = self.0.entry(input.clone()).or_default();
            (habit.has_value, habit.is_expected) = (true, false);
        }
        for result in results {
            self.record(result, Usage::Read);
        }
        self
    }

    fn record(&mut self, name: &str, usage: Usage) {
        let habit = self.0.entry(name.into()).or_default();
        match usage {
            Usage::Read => (habit.is_read, habit.is_expected) = (true, habit.is_expected || !habit.has_value),
            Usage::Assigned => (habit.has_value, habit.is_assigned) = (true, true),
            Usage::Received => habit.has_value = true,
            Usage::Declared | Usage::Bound => habit.is_declared = true,
            Usage::Address => (habit.has_value, habit.is_read) = (true, true),
        }
    }
}

impl Visitor<'_> for Habits {
    fn name(&mut self, name: Element, usage: Usage) {
        if name.kind() == Kind::Name {
            self.record(name.text(), usage);
        }
    }

    fn initialized(&mut self, name: Element) {
        self.name(name, Usage::Assigned);
    }
}

/// The names that make sense only as globals, in alphabetical order. One of them makes all undeclared names global.
pub fn evident_globals(top_level: &Habits, procedures: &[&Habits]) -> Vec<SmolStr> {
    let mut users: FxHashMap<&SmolStr, Vec<Habit>> = FxHashMap::default();
    for habits in procedures {
        for (name, habit) in habits.0.iter().filter(|(_, habit)| !habit.is_declared) {
            users.entry(name).or_default().push(*habit);
        }
    }
    users.retain(|&name, in_procedures| is_shared(top_level.0.get(name).copied(), in_procedures));
    let mut names: Vec<SmolStr> = users.into_keys().cloned().collect();
    names.sort();
    names
}

fn is_shared(at_top_level: Option<Habit>, in_procedures: &[Habit]) -> bool {
    let top = at_top_level.unwrap_or_default();
    let in_some_procedure = |test: fn(&Habit) -> bool| in_procedures.iter().any(test);
    let is_given = in_some_procedure(|habit| habit.has_value);

    let is_declared_for_procedures = top.is_declared && !top.is_read && !top.has_value;
    let goes_to_top_level = top.is_expected && is_given;
    let goes_to_procedure =
        in_some_procedure(|habit| habit.is_expected && !habit.has_value) && (top.has_value || is_given);
    // A sum that lacks its first value looks like a shared counter, so a namesake in another procedure proves nothing.
    let is_counter = in_some_procedure(|habit| habit.is_expected) && top.is_assigned;
    // A value that the top level never reads can be a result, but one that a procedure never reads is for someone else.
    let is_left_for_another = in_some_procedure(|habit| habit.is_assigned && !habit.is_read)
        && (at_top_level.is_some() || in_some_procedure(|habit| habit.is_read));
    is_declared_for_procedures || goes_to_top_level || goes_to_procedure || is_counter || is_left_for_another
}
