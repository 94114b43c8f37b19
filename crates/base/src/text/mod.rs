//! Plain text: lines and columns, edits, and the encodings that files come in.

mod charsets;
mod edit;
mod encoding;
mod lines;
mod prose;

pub use edit::{Edit, Edits, Shift};
pub use encoding::{Decoded, Encoding, decode, stray_byte};
pub use lines::{
    ColumnUnit, LineCursor, LineIndex, Position, indentation, is_blank, line_break, line_end, line_start,
    usual_line_break, width,
};
pub use prose::{abbreviate, count, listing, one_line, subscript, superscript};
pub use rowan::{TextRange, TextSize};

/// A byte offset. The limit on file size keeps every real one far below the cap.
pub fn offset(bytes: usize) -> TextSize {
    TextSize::new(u32::try_from(bytes).unwrap_or(u32::MAX))
}

/// The piece is a slice of the text, so its address tells where it is.
pub fn range_in(text: &str, piece: &str) -> TextRange {
    let start = piece.as_ptr().addr() - text.as_ptr().addr();
    span(start, start + piece.len())
}

pub fn span(start: usize, end: usize) -> TextRange {
    TextRange::new(offset(start), offset(end))
}
