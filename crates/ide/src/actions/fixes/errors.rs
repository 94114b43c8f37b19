//! Quick fixes for the parser's errors. A syntax error gets the edit that the parser has proposed. An unknown spelling
//! gets a `while:` comment that makes the word a keyword, or makes braces enclose comments.
//!
//! ```text
//! emit x      ⇒      // while: spell emit = print
//!                    emit x
//! ```

use super::quick_fix;
use crate::actions::action::CodeAction;
use crate::db::Document;
use crate::diagnostics::Diagnostic;
use crate::editing::setting_at_top;

use syntax::{Construct, Style, spellings};

pub(super) fn add_spelling(document: &Document, diagnostic: &Diagnostic) -> Vec<CodeAction> {
    let Some(error) = document
        .parse()
        .errors
        .iter()
        .find(|error| error.range == diagnostic.range)
    else {
        return Vec::new();
    };
    let (word, style) = (
        &document.text()[error.range],
        Style::of(document.text(), document.parse()),
    );
    let mut fixes = Vec::new();
    if error.message() == Construct::BracedText.message() {
        fixes.push(quick_fix(
            "Read braces as comments in this file",
            Ok(setting_at_top(&style, "comments", "{ }").into()),
        ));
    }
    for known in error.may_spell().iter().map(|&keyword| spellings::usual(keyword)) {
        let edit = setting_at_top(&style, &format!("spell {word}"), known);
        fixes.push(quick_fix(
            format!("Read `{word}` as `{known}` in this file"),
            Ok(edit.into()),
        ));
    }
    fixes
}

/// The edit that the parser has proposed with the error.
pub(super) fn repair(document: &Document, diagnostic: &Diagnostic) -> Option<CodeAction> {
    let repair = document
        .parse()
        .errors
        .iter()
        .find(|error| error.range == diagnostic.range)?
        .repair
        .as_ref()?;
    Some(quick_fix(&repair.title, Ok(repair.edit.clone().into())))
}
