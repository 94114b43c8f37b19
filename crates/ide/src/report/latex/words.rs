//! Cuts the text of a table's cell into the pieces between which TeX may break a line: at spaces, and inside a word
//! that is too wide. Each piece has its LaTeX and its estimated width.

use super::glyphs::{self, Glyph};
use crate::report::Cell;

/// In ems. A longer word is cut into pieces, so that a column of this width can hold any text.
pub(super) const WIDEST_WORD: f64 = 6.0;

/// A word, or a piece of a long one.
#[derive(Default)]
pub(super) struct LatexWord {
    pub latex: String,
    /// In ems.
    pub width: f64,
    /// The width of the space before it, which is 0 at the start and inside a long word.
    pub space: f64,
}

pub(super) fn split(cell: &Cell) -> Vec<LatexWord> {
    let (text, is_code) = (cell.text(), matches!(cell, Cell::Code(_)));
    let mut words = Vec::new();
    for (index, word) in text.split(char::is_whitespace).enumerate() {
        let glyphs = glyphs::glyphs(word, is_code);
        let is_long = glyphs.iter().map(|glyph| glyph.width).sum::<f64>() > WIDEST_WORD;
        let space = if index == 0 { 0.0 } else { glyphs::width(' ', is_code) };
        let mut piece = LatexWord {
            space,
            ..LatexWord::default()
        };
        for Glyph { latex, width } in glyphs {
            if is_long && piece.width > 0.0 && piece.width + width > WIDEST_WORD / 2.0 {
                words.push(std::mem::take(&mut piece));
            }
            piece.latex += &latex;
            piece.width += width;
        }
        words.push(piece);
    }
    words
}

/// The LaTeX for some of the cell's words.
pub(super) fn join(cell: &Cell, words: &[LatexWord]) -> String {
    let mut latex = String::new();
    for (index, word) in words.iter().enumerate() {
        if index > 0 {
            // The penalty makes TeX break inside a word only if no space will do.
            latex += if word.space > 0.0 { " " } else { r"\penalty99{}" };
        }
        latex += &word.latex;
    }
    match cell {
        Cell::Code(_) if !latex.is_empty() => format!(r"\texttt{{{latex}}}"),
        _ => latex,
    }
}
