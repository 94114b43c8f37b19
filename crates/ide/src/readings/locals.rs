//! The undeclared variables of a procedure are local in some courses and global in others. This makes an edit for each
//! meaning, which adds the comment `while: locals = all` or `while: locals = declared` on line 1.

use syntax::Style;

use super::ExplicitReading;
use crate::db::Document;
use crate::editing::setting_at_top;

/// The current reading comes first.
pub(crate) fn scope_readings(document: &Document) -> [ExplicitReading; 2] {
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
            ExplicitReading::current(LOCAL, setting("all")),
            ExplicitReading::other(GLOBAL, setting("declared")),
        ]
    } else {
        [
            ExplicitReading::current(GLOBAL, setting("declared")),
            ExplicitReading::other(LOCAL, setting("all")),
        ]
    }
}
