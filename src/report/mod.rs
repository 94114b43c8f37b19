//! Results as data, and their text, Markdown, LaTeX, DOT and JSON forms.

mod document;
pub(crate) mod markup;
pub(crate) mod run;
pub(crate) mod sets;
pub(crate) mod summary;
pub(crate) mod table;

pub(crate) use document::{Cell, Format, Grid, Page};

use crate::db::Document;
use crate::ir::Point;
use crate::text::one_line;

/// The source text of a block, on one line.
pub(crate) fn block_text(document: &Document, block: Point) -> String {
    one_line(&document.text()[document.range_of(block)])
}

pub(crate) fn label(document: &Document, block: Point) -> String {
    document.labels().of(block).map_or_else(String::new, |label| label.to_string())
}
