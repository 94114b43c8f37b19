//! What indentation says: does an open body go on at this line?
//!
//! A line may have a *prefix* before its first word: labels or a comment. Some authors keep prefixes in a margin and
//! line the statements up. Others indent the prefix with its statement. The width of a prefix is never indentation.

use super::Doubt;
use super::token::{Token, is_label};
use crate::text::{TextRange, TextSize, indentation, is_blank, line_start, offset, width};

/// The columns of one line that has tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Line {
    /// Where its text starts, with the prefix.
    pub start: u32,
    /// Where its first word stands, after the prefix.
    pub column: u32,
    /// The white space between the prefix and the first word.
    gap: u32,
    /// `column` in an editor whose tabs are 4 wide.
    narrow_column: u32,
}

impl Line {
    pub fn has_prefix(self) -> bool {
        self.start < self.column
    }

    /// The author has put more space after the prefix than it needs, to line the statement up.
    fn is_padded(self) -> bool {
        self.gap > 1
    }
}

/// `first_tokens` has the index of each line's first token. The last line holds only the end of the file.
pub(super) fn measure(text: &str, tokens: &[Token], comments: &[TextRange], first_tokens: &[usize]) -> Vec<Line> {
    let mut lines = vec![Line::default(); first_tokens.len()];
    for (number, &first) in first_tokens.iter().enumerate().rev().skip(1) {
        let word = first + prefix_length(&tokens[first..]);
        lines[number] = if word == first {
            line_before(text, comments, tokens[word].range.start())
        } else if tokens[word].line == tokens[first].line {
            // What follows a label stands where its statement would, even if it is a comment.
            let after_label = tokens[word - 1].range.end();
            let comment = comments.get(comments.partition_point(|comment| comment.start() < after_label));
            let start = comment.map_or(TextSize::of(text), |comment| comment.start()).min(tokens[word].range.start());
            line_before(text, comments, start)
        } else {
            // A label on a line of its own is the prefix of the next line, unless it stands deeper than that.
            let start = line_before(text, comments, tokens[first].range.start()).start;
            let next = lines[tokens[word].line as usize];
            let column = if next.start > start { next.start } else { next.column.max(start) };
            if next.start == start { next } else { Line { start, column, gap: column - start, narrow_column: column } }
        };
    }
    lines
}

/// How many tokens of a line are labels in its prefix. A further label is one only if space sets it off from the rest.
fn prefix_length(tokens: &[Token]) -> usize {
    let mut end = 0;
    while is_label(&tokens[end..]) && tokens[end].line == tokens[0].line {
        end += 2;
    }
    let is_set_off = |&word: &usize| {
        tokens[word].line == tokens[0].line && tokens[word].range.start() > tokens[word - 1].range.end() + offset(1)
    };
    (4..=end).step_by(2).filter(is_set_off).last().unwrap_or(end.min(2))
}

fn line_before(text: &str, comments: &[TextRange], word: TextSize) -> Line {
    let end = usize::from(word);
    let begin = line_start(text, end);
    let before = &text[begin..end];
    if before.bytes().all(|byte| byte == b' ') {
        let column = before.len() as u32;
        return Line { start: column, column, gap: 0, narrow_column: column };
    }
    let column = width(before);
    let mut start = width(indentation(text, begin));
    // The prefix can be the end of a comment that starts on an earlier line.
    let first_comment = comments.get(comments.partition_point(|comment| usize::from(comment.end()) <= begin));
    if let Some(comment) = first_comment.filter(|comment| usize::from(comment.start()) < begin) {
        start = start.min(width(indentation(text, comment.start().into())));
    }
    let gap = if start < column { column - width(before.trim_end_matches(is_blank)) } else { 0 };
    let narrow_column = before.chars().fold(0, |at, character| if character == '\t' { at / 4 * 4 + 4 } else { at + 1 });
    Line { start, column, gap, narrow_column }
}

/// Whether a line belongs to an open body.
#[derive(Clone, Copy)]
pub(super) struct Verdict {
    pub is_inside: bool,
    pub doubt: Option<Doubt>,
}

impl Verdict {
    const INSIDE: Self = Self { is_inside: true, doubt: None };
    pub const OUTSIDE: Self = Self { is_inside: false, doubt: None };

    fn doubted_if(self, is_doubtful: bool, doubt: Doubt) -> Self {
        Self { doubt: self.doubt.or(is_doubtful.then_some(doubt)), ..self }
    }
}

/// The lines around the start of a body that has no closer.
#[derive(Clone, Copy)]
pub(super) struct OpenBody {
    /// The first line of the header.
    pub header: Line,
    /// The line of its `do`, `then` or `else`.
    pub opener: Line,
    /// The line after that.
    pub below: Line,
    /// The body's first statement starts the line below.
    pub starts_below: bool,
    /// The column of an earlier statement of the header's own sequence, if one starts a line with no prefix.
    pub sibling_column: Option<u32>,
}

impl OpenBody {
    /// The lines of the body stand to the right of this column.
    pub fn depth(&self) -> u32 {
        if self.hangs_from_prefix() { self.header.column.min(self.below.start - 1) } else { self.header.column }
    }

    /// Whether the body is indented against the header's prefix, as under `again: while b do`.
    fn hangs_from_prefix(&self) -> bool {
        let Self { header, below, .. } = *self;
        let is_right_aligned = below.gap > header.gap && below.column - below.gap == header.column - header.gap;
        match self.sibling_column {
            _ if below.start <= header.start => false,
            Some(sibling) => sibling < below.start,
            None => self.starts_below && !is_right_aligned,
        }
    }

    /// Whether the line is as deep as the header, so that only a missing indentation keeps it out of the body.
    pub fn is_level_with(&self, line: Line) -> bool {
        line.column >= self.header.column || line.start >= self.header.start && self.header.has_prefix()
    }

    pub fn holds(&self, line: Line) -> Verdict {
        let header = self.header;
        let depth = self.depth();
        let verdict = if line.column <= depth {
            Verdict::OUTSIDE
        } else if line.start > depth {
            Verdict::INSIDE
        } else {
            return self.holds_despite_prefix(line);
        };
        let has_no_prefix = !header.has_prefix() && !line.has_prefix();
        let depends_on_tabs = has_no_prefix && verdict.is_inside != (line.narrow_column > header.narrow_column);
        let has_moved_left = self.starts_below && line.column < self.below.column && line.column <= self.opener.column;
        let is_level_with_header = header.has_prefix() && self.below.column == header.column;
        verdict
            .doubted_if(depends_on_tabs, Doubt::Tabs)
            .doubted_if(verdict.is_inside && has_no_prefix && has_moved_left, Doubt::WrappedHeader)
            .doubted_if(verdict.is_inside && is_level_with_header && self.sibling_column.is_none(), Doubt::Prefix)
    }

    /// For a line whose prefix starts outside the body, and whose statement stands inside it.
    fn holds_despite_prefix(&self, line: Line) -> Verdict {
        let header = self.header;
        let has_more_space = line.start + line.gap > header.start + header.gap;
        let is_in_margin = line.start < self.depth();
        if header.has_prefix() && is_in_margin && has_more_space && line.column > header.column {
            return Verdict::INSIDE;
        }
        let body_column = if self.below.start > self.depth() { self.below.start } else { self.below.column };
        let is_as_deep_as_body = if self.starts_below {
            line.column >= body_column
        } else {
            is_in_margin && !header.has_prefix() && line.column > header.column + 1
        };
        if line.is_padded() && is_as_deep_as_body {
            return Verdict::INSIDE.doubted_if(!is_in_margin, Doubt::Prefix);
        }
        let lines_up = self.starts_below && line.column == body_column;
        let is_placed_on_purpose = line.is_padded() && is_in_margin && !header.has_prefix();
        Verdict::OUTSIDE.doubted_if(lines_up || is_placed_on_purpose, Doubt::Prefix)
    }
}
