//! Finds the constructs whose meaning differs from course to course, where that matters for the program.
//!
//! The parser finds those that are a matter of syntax, such as `a or b and c`. The two here need the flow graph: a
//! `for` loop whose bound can change, and a variable that is local in some courses and global in others.
//!
//! The user sees a *note* for each (`diagnostics/notes.rs`). `readings/` has the edits that write each meaning out.

mod function_locals;
mod locals;
mod loops;

pub(crate) use locals::{AmbiguousScope, ScopeReading, ambiguous_scope};
pub(crate) use loops::{AmbiguousLoop, ambiguous_loops};

use base::text::TextRange;

use crate::db::Document;

/// Why an edit is refused that is right under only one reading.
pub(crate) fn depends_on_note(document: &Document, note: TextRange) -> String {
    format!(
        "it depends on how line {} is read: see the note there",
        document.line_number(note.start())
    )
}
