//! Converts between byte offsets and LSP's positions, in any text.

use super::lsp;

use base::text::{ColumnUnit, Edit, LineIndex, Position, TextRange, TextSize};

#[derive(Clone, Copy)]
pub(super) struct Positions<'a> {
    pub text: &'a str,
    pub lines: &'a LineIndex,
    pub unit: ColumnUnit,
}

impl Positions<'_> {
    pub fn offset(self, at: lsp::Position) -> TextSize {
        self.lines.offset(
            self.text,
            Position {
                line: at.line,
                column: at.character,
            },
            self.unit,
        )
    }

    /// A range whose ends are swapped means the same as the other way round.
    pub fn text_range(self, range: lsp::Range) -> TextRange {
        TextRange::empty(self.offset(range.start)).cover_offset(self.offset(range.end))
    }

    pub fn position(self, at: TextSize) -> lsp::Position {
        let Position { line, column } = self.lines.position(self.text, at, self.unit);
        lsp::Position {
            line,
            character: column,
        }
    }

    pub fn range(self, range: TextRange) -> lsp::Range {
        lsp::Range {
            start: self.position(range.start()),
            end: self.position(range.end()),
        }
    }

    /// The text after some changes. `follow` is called with each of them.
    pub fn changed(self, changes: Vec<lsp::TextDocumentContentChangeEvent>, mut follow: impl FnMut(&Edit)) -> String {
        use lsp::TextDocumentContentChangeEvent::{
            TextDocumentContentChangePartial, TextDocumentContentChangeWholeDocument,
        };

        let mut text = self.text.to_owned();
        for (index, change) in changes.into_iter().enumerate() {
            let edit = match change {
                TextDocumentContentChangeWholeDocument(whole) => Edit::between(&text, &whole.text),
                TextDocumentContentChangePartial(part) => {
                    let lines = if index == 0 { self.lines } else { &LineIndex::new(&text) };
                    Edit::replace(
                        Positions {
                            text: &text,
                            lines,
                            unit: self.unit,
                        }
                        .text_range(part.range),
                        part.text,
                    )
                }
            };
            text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
            follow(&edit);
        }
        text
    }
}
