//! Pads the inlay hints of sets so that they start in one column, and read as a table.
//!
//! Each *paragraph*, the lines between two blank ones, has a column of its own: the end of its longest line. The whole
//! paragraph is measured even if only a part is on the screen, so that the column stays put when the user scrolls.

use base::text::{ColumnUnit, Position, TextRange, TextSize, is_blank, line_end, line_start, offset};
use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::hint::{Hint, HintKind};
use crate::db::Document;

/// A longer paragraph is cut at each multiple of this line number.
const MOST_LINES: u32 = 64;
/// A longer line would push all sets out of sight, so its own set is not aligned.
const WIDEST_CODE: usize = 52;
/// Editors differ. With any choice, lines that have as many tabs line up.
const TAB_WIDTH: usize = 4;

fn start_of(document: &Document, line: u32) -> TextSize {
    document
        .lines()
        .offset(document.text(), Position { line, column: 0 }, ColumnUnit::Utf8)
}

fn is_empty(document: &Document, line: u32) -> bool {
    let (text, start) = (document.text(), start_of(document, line).into());
    text[start..line_end(text, start)].chars().all(is_blank)
}

fn starts_paragraph(document: &Document, line: u32) -> bool {
    line.is_multiple_of(MOST_LINES) || is_empty(document, line - 1)
}

fn first_line_of_paragraph(document: &Document, mut line: u32) -> u32 {
    while !starts_paragraph(document, line) {
        line -= 1;
    }
    line
}

pub(super) fn whole_paragraphs(document: &Document, range: TextRange) -> TextRange {
    let first = first_line_of_paragraph(document, document.lines().line(range.start()));
    let mut last = document.lines().line(range.end());
    while !(last + 1).is_multiple_of(MOST_LINES) && !is_empty(document, last + 1) {
        last += 1;
    }
    TextRange::new(
        start_of(document, first),
        offset(line_end(document.text(), start_of(document, last).into())),
    )
}

/// The last hint of a line, and the column at which it would start.
struct LineEnd {
    index: usize,
    line: u32,
    column: usize,
    paragraph: u32,
}

/// The hints are in order. A line with several sets is left as it is.
pub(super) fn align(document: &Document, hints: &mut [Hint], ticks: &[TextSize]) {
    let (text, mut ends) = (document.text(), Vec::<LineEnd>::new());
    for (line, on_line) in &hints
        .iter()
        .enumerate()
        .chunk_by(|(_, hint)| document.lines().line(hint.at))
    {
        let (labels, sets): (Vec<_>, Vec<_>) = on_line.partition(|(_, hint)| hint.kind != HintKind::Fact);
        let [(index, set)] = sets[..] else { continue };
        let start = line_start(text, set.at.into());
        let code = &text[start..set.at.into()];
        let own_ticks = ticks.partition_point(|&at| at <= set.at) - ticks.partition_point(|&at| at < offset(start));
        let labels: usize = labels
            .iter()
            .filter(|(_, it)| it.at <= set.at)
            .map(|(_, it)| it.text.chars().count())
            .sum();
        // A tick comes with a space.
        let column =
            code.split('\t').map(|piece| piece.width() + TAB_WIDTH).sum::<usize>() - TAB_WIDTH + labels + 2 * own_ticks;
        if column <= WIDEST_CODE {
            let paragraph = match ends.last() {
                Some(above) if !(above.line + 1..=line).any(|it| starts_paragraph(document, it)) => above.paragraph,
                _ => first_line_of_paragraph(document, line),
            };
            ends.push(LineEnd {
                index,
                line,
                column,
                paragraph,
            });
        }
    }
    for paragraph in ends.chunk_by(|above, below| above.paragraph == below.paragraph) {
        let widest = paragraph.iter().map(|end| end.column).max().unwrap_or(0);
        for end in paragraph {
            hints[end.index].padding = widest - end.column;
        }
    }
}
