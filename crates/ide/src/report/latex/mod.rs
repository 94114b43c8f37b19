//! Writes text and tables as LaTeX that plain pdfLaTeX can set, with no package.

mod glyphs;
mod table;
mod words;

pub(super) use table::table;

use super::Cell;

/// The cell as running text.
pub(super) fn text(cell: &Cell) -> String {
    words::join(cell, &words::split(cell))
}
