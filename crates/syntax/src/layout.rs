//! Measures the columns of each line, from which `parser/bodies` tells where a body ends.
//!
//! A line may have a *prefix* before its first word: labels or a comment. Some authors keep prefixes in the left margin
//! and line the statements up. Others indent the prefix with its statement. So both columns are kept:
//!
//! ```text
//!   out:   x := 1        start = 2, column = 9, gap = 3
//! ```

use crate::token::{Token, is_label};

use base::text::{TextRange, TextSize, indentation, is_blank, line_start, offset, width};

/// The columns of one line that has tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Line {
    /// Where its text starts, with the prefix.
    pub start: u32,
    /// Where its first word stands, after the prefix.
    pub column: u32,
    /// The white space between the prefix and the first word.
    pub gap: u32,
    /// `column` in an editor whose tabs are 4 wide.
    pub narrow_column: u32,
}

impl Line {
    pub fn has_prefix(self) -> bool {
        self.start < self.column
    }

    /// The author has put more space after the prefix than it needs, to line the statement up.
    pub fn is_padded(self) -> bool {
        self.gap > 1
    }
}

/// `first_tokens` has the index of each line's first token. The last line holds only the end of the file.
pub(crate) fn measure(text: &str, tokens: &[Token], comments: &[TextRange], first_tokens: &[usize]) -> Vec<Line> {
    let mut lines = vec![Line::default(); first_tokens.len()];
    for (number, &first) in first_tokens.iter().enumerate().rev().skip(1) {
        let word = first + prefix_length(&tokens[first..]);
        lines[number] = if word == first {
            line_before(text, comments, tokens[word].range.start())
        } else if tokens[word].line == tokens[first].line {
            // What follows a label stands where its statement would, even if it is a comment.
            let after_label = tokens[word - 1].range.end();
            let comment = comments.get(comments.partition_point(|comment| comment.start() < after_label));
            let start = comment
                .map_or(TextSize::of(text), |comment| comment.start())
                .min(tokens[word].range.start());
            line_before(text, comments, start)
        } else {
            // A label on a line of its own is the prefix of the next line, unless it stands deeper than that.
            let start = line_before(text, comments, tokens[first].range.start()).start;
            let next = lines[tokens[word].line as usize];
            let column = if next.start > start {
                next.start
            } else {
                next.column.max(start)
            };
            if next.start == start {
                next
            } else {
                Line {
                    start,
                    column,
                    gap: column - start,
                    narrow_column: column,
                }
            }
        };
    }
    lines
}

/// How many tokens the labels in a line's prefix have. A second label counts only if several spaces follow it.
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

/// The columns of a line whose first word, after any prefix, starts at `word`.
fn line_before(text: &str, comments: &[TextRange], word: TextSize) -> Line {
    let end = usize::from(word);
    let begin = line_start(text, end);
    let before = &text[begin..end];
    if before.bytes().all(|byte| byte == b' ') {
        let column = before.len() as u32;
        return Line {
            start: column,
            column,
            gap: 0,
            narrow_column: column,
        };
    }
    let column = width(before);
    let mut start = width(indentation(text, begin));
    // The prefix can be the end of a comment that starts on an earlier line.
    let first_comment = comments.get(comments.partition_point(|comment| usize::from(comment.end()) <= begin));
    if let Some(comment) = first_comment.filter(|comment| usize::from(comment.start()) < begin) {
        start = start.min(width(indentation(text, comment.start().into())));
    }
    let gap = if start < column {
        column - width(before.trim_end_matches(is_blank))
    } else {
        0
    };
    let narrow_column = before.chars().fold(
        0,
        |at, character| if character == '\t' { at / 4 * 4 + 4 } else { at + 1 },
    );
    Line {
        start,
        column,
        gap,
        narrow_column,
    }
}
