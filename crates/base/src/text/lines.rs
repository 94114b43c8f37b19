//! Lines and columns. A line ends at LF, CRLF or a lone CR.

use super::{TextRange, TextSize, offset};

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnUnit {
    Utf8,
    Utf16,
    Character,
}

impl ColumnUnit {
    fn of(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Character => 1,
        }
    }
}

/// A line and a column, both counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// Converts between byte offsets and positions. It clamps whatever is out of range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineIndex {
    starts: Vec<TextSize>,
    /// In ASCII every unit is a byte, so that a column on a very long line takes no counting.
    ascii: bool,
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        Self {
            starts: std::iter::once(0).chain(ends.map(|at| at + 1)).map(offset).collect(),
            ascii: text.is_ascii(),
        }
    }

    pub fn line(&self, at: TextSize) -> u32 {
        self.starts.partition_point(|&start| start <= at) as u32 - 1
    }

    /// The line as people count it, from 1.
    pub fn line_number(&self, at: TextSize) -> u32 {
        self.line(at) + 1
    }

    pub fn position(&self, text: &str, at: TextSize, unit: ColumnUnit) -> Position {
        let at = offset(text.floor_char_boundary(at.into()));
        let line = self.line(at);
        let column = self.columns(text, TextRange::new(self.starts[line as usize], at), unit);
        Position { line, column }
    }

    #[inline]
    fn columns(&self, text: &str, range: TextRange, unit: ColumnUnit) -> u32 {
        if self.ascii {
            return range.len().into();
        }
        text[range].chars().map(|character| unit.of(character) as u32).sum()
    }

    /// A position past the end of its line means that end, and one inside a character means its start.
    pub fn offset(&self, text: &str, position: Position, unit: ColumnUnit) -> TextSize {
        let Some(&start) = self.starts.get(position.line as usize) else {
            return offset(text.len());
        };
        let line = &text[start.into()..line_end(text, start.into())];
        let mut columns = 0;
        let found = line.char_indices().find(|&(_, character)| {
            columns += unit.of(character);
            columns > position.column as usize
        });
        start + offset(found.map_or(line.len(), |(at, _)| at))
    }
}

/// Finds the positions of many offsets that come in ascending order, each from the one before.
pub struct LineCursor<'a> {
    lines: &'a LineIndex,
    text: &'a str,
    unit: ColumnUnit,
    at: TextSize,
    position: Position,
}

impl<'a> LineCursor<'a> {
    pub fn new(lines: &'a LineIndex, text: &'a str, unit: ColumnUnit) -> Self {
        Self {
            lines,
            text,
            unit,
            at: TextSize::default(),
            position: Position { line: 0, column: 0 },
        }
    }

    #[inline]
    pub fn advance_to(&mut self, at: TextSize) -> Position {
        while let Some(&next) = self.lines.starts.get(self.position.line as usize + 1)
            && next <= at
        {
            self.position = Position {
                line: self.position.line + 1,
                column: 0,
            };
            self.at = next;
        }
        self.position.column += self.lines.columns(self.text, TextRange::new(self.at, at), self.unit);
        self.at = at;
        self.position
    }
}

pub fn line_start(text: &str, at: usize) -> usize {
    memchr::memrchr2(b'\n', b'\r', &text.as_bytes()[..at]).map_or(0, |found| found + 1)
}

/// Where the line ends, before its line break.
pub fn line_end(text: &str, at: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &text.as_bytes()[at..]).map_or(text.len(), |found| at + found)
}

/// The line break that `text` starts with, if any.
pub fn line_break(text: &str) -> Option<&'static str> {
    ["\r\n", "\n", "\r"]
        .into_iter()
        .find(|&line_break| text.starts_with(line_break))
}

/// The line break that the text uses, as its first line shows.
pub fn usual_line_break(text: &str) -> &'static str {
    line_break(&text[line_end(text, 0)..]).unwrap_or("\n")
}

/// The white space at the start of the line that holds `at`.
pub fn indentation(text: &str, at: usize) -> &str {
    let line = &text[line_start(text, at)..line_end(text, at)];
    line[..line.len() - line.trim_start_matches(is_blank).len()].trim_start_matches('\u{feff}')
}

/// White space, including what slides and word processors leave in pasted text.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || is_zero_width(character)
}

fn is_zero_width(character: char) -> bool {
    matches!(character, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}')
}

/// How wide the start of a line looks. A tab reaches the next multiple of 8.
pub fn width(start_of_line: &str) -> u32 {
    start_of_line.chars().fold(0, |column, character| match character {
        '\t' => column / 8 * 8 + 8,
        _ => column + u32::from(!is_zero_width(character)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_break_ends_one_line() {
        let text = "a\r\nb\rc\nd";
        let lines = LineIndex::new(text);
        assert_eq!(
            ["a", "b", "c", "d"].map(|letter| lines.line(offset(text.find(letter).unwrap()))),
            [0, 1, 2, 3]
        );
    }

    #[test]
    fn columns_follow_their_unit_and_are_clamped() {
        let text = "é😀x\r\ny";
        let lines = LineIndex::new(text);
        let units = [ColumnUnit::Utf8, ColumnUnit::Utf16, ColumnUnit::Character];
        assert_eq!(
            units.map(|unit| lines.position(text, offset(6), unit).column),
            [6, 3, 2]
        );

        let at = |line, column| usize::from(lines.offset(text, Position { line, column }, ColumnUnit::Utf16));
        assert_eq!([at(0, 2), at(0, 3), at(0, 99), at(9, 0)], [2, 6, 7, text.len()]);
    }
}
