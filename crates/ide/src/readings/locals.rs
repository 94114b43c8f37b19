//! Writes out whether the undeclared variables of procedures are local, as a `while: locals = …` comment on line 1.

use syntax::Style;

use super::Reading;
use crate::db::Document;
use crate::editing::setting_at_top;

/// The current reading comes first.
pub(crate) fn scope_readings(document: &Document) -> [Reading; 2] {
    const LOCAL: &str = "Make all variables of procedures local";
    const GLOBAL: &str = "Make the undeclared variables of procedures global";
    let setting = |value| {
        [setting_at_top(
            &Style::of(document.text(), document.parse()),
            "locals",
            value,
        )]
    };
    if document.evident_globals().is_some_and(<[_]>::is_empty) {
        [
            Reading::current(LOCAL, setting("all")),
            Reading::other(GLOBAL, setting("declared")),
        ]
    } else {
        [
            Reading::current(GLOBAL, setting("declared")),
            Reading::other(LOCAL, setting("all")),
        ]
    }
}
