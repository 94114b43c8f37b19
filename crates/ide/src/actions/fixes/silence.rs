//! Silences one diagnostic with a comment on the line above it.
//!
//! ```text
//! x := 2      ⇒      // while: allow dead-assignment
//!                    x := 2
//! ```

use super::quick_fix;
use crate::actions::action::CodeAction;
use crate::db::Document;
use crate::diagnostics::Diagnostic;

use base::text::{Edit, indentation, line_start, offset};
use syntax::Style;
use syntax::settings::MARKER;

pub(super) fn fix(document: &Document, diagnostic: &Diagnostic) -> CodeAction {
    let (text, style) = (document.text(), Style::of(document.text(), document.parse()));
    let (code, at) = (diagnostic.code.name(), diagnostic.range.start());
    let start = offset(line_start(text, at.into()));
    let edit = match document
        .parse()
        .comments
        .iter()
        .find(|comment| comment.start() < start && start < comment.end())
    {
        // The line above is inside a comment, so the new one follows that.
        Some(comment) => Edit::insert(comment.end(), format!(" /* {MARKER} allow {code} */")),
        None => {
            let margin = indentation(text, at.into());
            Edit::insert(
                start,
                format!("{margin}{} {MARKER} allow {code}{}", style.line_comment, style.newline),
            )
        }
    };
    quick_fix(format!("Silence `{code}` on this line"), Ok(edit.into()))
}
