//! Each test is a small program, with `$0` for the cursor, and the text that a user would see.

mod diagnostics;
mod exercises;
mod fixes;
mod navigation;
mod refactorings;
mod showing;
mod typing;

use itertools::Itertools;

use super::actions::{self, Effect};
use crate::testing::with_cursor;
use crate::text::{Edit, Edits, TextRange};

/// The text with each range between `«` and `»`.
fn marked(text: &str, ranges: impl IntoIterator<Item = TextRange>) -> String {
    let marks = ranges.into_iter().flat_map(|range| [Edit::insert(range.start(), "«"), Edit::insert(range.end(), "»")]);
    marks.collect::<Edits>().apply(text)
}

/// The text after the action whose title starts like this, or why there is none.
fn after_action(text: &str, title: &str) -> String {
    let (document, at) = with_cursor(text);
    let all = actions::actions(&document, TextRange::empty(at), None, None);
    match all.iter().find(|action| action.title.starts_with(title)).map(|action| &action.effect) {
        Some(Effect::Edit(edits)) => edits.apply(document.text()),
        Some(Effect::Disabled(reason)) => format!("disabled: {reason}"),
        _ => "not offered".to_owned(),
    }
}

/// Runs `show` on several programs, and separates what it gives with a rule.
fn each(texts: &[&str], show: impl Fn(&str) -> String) -> String {
    texts.iter().map(|text| show(text).trim_end().to_owned()).join("\n---\n")
}
