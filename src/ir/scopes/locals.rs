//! Which variables of a procedure are local although it does not declare them.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::mentions::{self, Usage, Visitor};
use crate::ir::Signatures;
use crate::syntax::{Element, Kind};

/// Parameters and declared variables are local under each rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Locals {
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

/// Whether it is spelled `procedure f(a; r) begin … end`, as in the courses whose procedures have no globals.
pub(crate) fn has_results_after_semicolon(procedure: Element) -> bool {
    let opener = procedure.child(Kind::Body).and_then(|body| body.child(Kind::Group)?.child(Kind::Begin));
    procedure.child(Kind::Proc).is_some_and(|keyword| keyword.text().eq_ignore_ascii_case("procedure"))
        && procedure.child(Kind::Parameters).is_some_and(|list| list.child(Kind::Semicolon).is_some())
        && opener.is_some()
}

/// What a procedure, or the top level, does with each of its variables.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Habits(FxHashMap<SmolStr, Habit>);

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
            Usage::Declared => habit.is_declared = true,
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
}

/// Whether some variable makes sense only as a global: one part of the file reads it and another gives it its value.
pub(crate) fn passes_through_global(top_level: &Habits, procedures: &[&Habits]) -> bool {
    let mut users: FxHashMap<&SmolStr, Vec<Habit>> = FxHashMap::default();
    let mut declared_globals = FxHashSet::default();
    for (name, habit) in &top_level.0 {
        users.entry(name).or_default().push(*habit);
        if habit.is_declared {
            declared_globals.insert(name);
        }
    }
    for (name, habit) in procedures.iter().flat_map(|habits| &habits.0).filter(|(_, habit)| !habit.is_declared) {
        if declared_globals.contains(name) {
            return true;
        }
        users.entry(name).or_default().push(*habit);
    }
    users.iter().any(|(&name, habits)| is_shared(habits, top_level.0.contains_key(name)))
}

/// `habits` starts with that of the top level if `is_at_top_level` is set.
fn is_shared(habits: &[Habit], is_at_top_level: bool) -> bool {
    let givers = habits.iter().filter(|habit| habit.has_value).count();
    let is_expected_from_another = |habit: &Habit| habit.is_expected && givers > usize::from(habit.has_value);
    // A value that the top level never reads can be a result, but one that a procedure never reads is for someone else.
    let in_procedures = &habits[usize::from(is_at_top_level)..];
    let is_left_for_another = in_procedures.iter().any(|habit| habit.is_assigned && !habit.is_read);
    let has_taker = is_at_top_level || habits.iter().any(|habit| habit.is_read);
    habits.iter().any(is_expected_from_another) || (is_left_for_another && has_taker)
}
