//! Definitions whose states are sets of facts.
//!
//! `steps` says how a node of a program looks to the rules, and `evaluate` works out a rule for one step. `instance`
//! puts the two together for one program, and `calls` carries that into callees. If each rule only kills and
//! generates, `kill_gen` makes an analysis of it, and otherwise `general` does. `others` solves the analyses that
//! the rules read.

mod calls;
mod evaluate;
mod general;
mod instance;
mod kill_gen;
mod monotonicity;
mod others;
mod rules;
mod select;
mod steps;
mod tuples;
mod types;
mod universe;
mod writing;

use std::sync::Arc;

pub use monotonicity::find_reversals;
pub(super) use rules::{OtherAnalysis, Rules};

use base::limits;

use crate::analyses::support::{Entry, Form};

pub(super) fn entry(name: &str, rules: Arc<Rules>) -> Entry {
    let (form, join, is_kill_gen) = (Form::Of(rules.sort), rules.framework.join, rules.are_kill_and_gen());
    let kept = rules.clone();
    let instance = move |subject: &_| others::apply(rules.clone(), subject, limits::DEFINITION_WORK);
    let mut entry = if is_kill_gen {
        Entry::new(name, name, form, move |it| kill_gen::KillGen::new(instance(it)))
    } else {
        Entry::new(name, name, form, move |it| general::GeneralAnalysis::new(instance(it)))
    };
    entry.join = Some(join);
    entry.rules = Some(kept);
    entry
}
