//! Each test is a small program, with `$0` for the cursor, and the text that a user would see.

mod blocks;
mod causes;
mod comments;
mod constructs;
mod contracts;
mod definitions;
mod diagnostics;
mod dialects;
mod exercises;
mod fixes;
mod hoare;
mod invariants;
mod misreadings;
mod navigation;
mod notation;
mod numbers;
mod proofs;
mod properties;
mod readings;
mod refactorings;
mod rules;
mod running;
mod scopes;
mod showing;
mod specified_edits;
mod typing;

use base::text::{Edit, Edits, TextRange};
use itertools::Itertools;

use crate::actions;
use crate::actions::action::Effect;
use crate::report::run;
use crate::testing::{document, with_cursor};

/// The text with each range between `«` and `»`.
fn marked(text: &str, ranges: impl IntoIterator<Item = TextRange>) -> String {
    let marks = ranges
        .into_iter()
        .flat_map(|range| [Edit::insert(range.start(), "«"), Edit::insert(range.end(), "»")]);
    marks.collect::<Edits>().apply(text)
}

/// The text after the action whose title starts like this, or why there is none.
fn after_action(text: &str, title: &str) -> String {
    let (document, at) = with_cursor(text);
    let all = actions::actions(&document, TextRange::empty(at), actions::ActionFilter::default());
    match all
        .iter()
        .find(|action| action.title.starts_with(title))
        .map(|action| &action.effect)
    {
        Some(Effect::Edit(edits)) => edits.apply(document.text()),
        Some(Effect::Disabled(reason)) => format!("disabled: {reason}"),
        _ => "not offered".to_owned(),
    }
}

/// Runs `show` on several programs, and separates what it gives with a rule.
fn each(texts: &[&str], show: impl Fn(&str) -> String) -> String {
    texts
        .iter()
        .map(|text| show(text).trim_end().to_owned())
        .join("\n---\n")
}

/// The diagnostics as an editor lists them, one to a line.
fn listed(text: &str) -> String {
    let document = document(text);
    let all = crate::diagnostics::grouped(&document, crate::diagnostics::all(&document));
    let shown = all
        .iter()
        .filter(|it| it.severity != crate::diagnostics::Severity::Hint);
    shown
        .map(|it| {
            format!(
                "{} {}: {}",
                document.line_number(it.range.start()),
                it.code.name(),
                it.message
            )
        })
        .join("\n")
}

/// What a run prints, with the input `1 2 3`.
fn printed(text: &str) -> String {
    let outcome = run::run(&document(text), &run::Options::default(), &mut "1 2 3".as_bytes(), None);
    assert_eq!(outcome.error, None, "in {text}");
    if outcome.output.is_empty() {
        outcome.state().lines().join(", ")
    } else {
        outcome.output.join(" ")
    }
}

fn rewritten(text: &str, pass: &str) -> String {
    let pass = crate::actions::refactorings::PASSES
        .iter()
        .find(|known| known.name == pass)
        .unwrap();
    crate::actions::refactorings::rewrite(&document(text), &[pass]).unwrap()
}
