//! Writes tokens and comments in order, with the author's line breaks between them.

use super::Indent;
use super::spacing::{TokenInTree, wants_space};
use crate::{Kind, Parse};

use base::text::{TextRange, TextSize, indentation, line_break, line_end, line_start, usual_line_break, width};

/// Where a token goes if it starts a line.
#[derive(Clone, Copy)]
pub(super) struct LineStart {
    pub column: u32,
    /// Where the comments on the lines before it go.
    pub comments: u32,
    /// The line goes on with a statement from the line above.
    pub is_continuation: bool,
}

impl LineStart {
    pub fn at(column: u32) -> Self {
        Self {
            column,
            comments: column,
            is_continuation: false,
        }
    }

    pub fn continuing(column: u32) -> Self {
        Self {
            is_continuation: true,
            ..Self::at(column)
        }
    }
}

/// A body that has just ended. The comments that were indented like it stay with it.
#[derive(Clone, Copy)]
pub(super) struct EndedBody {
    pub old_header_column: u32,
    pub new_column: u32,
}

pub(super) struct Printer<'a> {
    text: &'a str,
    /// The comments that are still to come.
    comments: &'a [TextRange],
    /// The comments that a pattern of `ignore` has matched. The pattern may depend on their indentation, so that stays.
    ignored: Vec<TextRange>,
    newline: &'static str,
    uses_tabs: bool,
    out: String,
    /// The text before this offset has been written.
    copied: usize,
    pub previous: Option<TokenInTree<'a>>,
    line_start: usize,
    /// The column of the first word of the current line, or of the line that it continues.
    pub line_indent: u32,
    /// The current line has only a label so far.
    after_label: bool,
    /// The last token has nothing but comments before it on its line.
    pub follows_comment: bool,
    /// The next token starts a line, whether or not it did.
    pub must_break: bool,
    /// The innermost body comes first.
    pub ended_bodies: Vec<EndedBody>,
}

impl<'a> Printer<'a> {
    pub fn new(text: &'a str, parsed: &'a Parse, indent: Indent) -> Self {
        Self {
            text,
            comments: &parsed.comments,
            ignored: parsed.spellings.ignored_in(text),
            newline: usual_line_break(text),
            uses_tabs: indent == Indent::Tab,
            out: String::with_capacity(text.len()),
            copied: 0,
            previous: None,
            line_start: 0,
            line_indent: 0,
            after_label: false,
            follows_comment: false,
            must_break: false,
            ended_bodies: Vec::new(),
        }
    }

    pub fn finish(mut self) -> String {
        self.comments_before(TextSize::of(self.text), LineStart::at(0));
        if !self.out.is_empty() {
            self.out
                .push_str(line_break(&self.text[line_end(self.text, self.copied)..]).unwrap_or(self.newline));
        }
        self.out
    }

    /// `margin` is where a label goes if it starts a line.
    pub fn token(&mut self, token: TokenInTree<'a>, place: LineStart, margin: u32) {
        if token.element.range().is_empty() {
            return;
        }
        let start = token.element.range().start();
        let has_comment = self.comments.first().is_some_and(|comment| comment.start() < start);
        let is_after_comment_line = self.comments_before(start, place);
        self.follows_comment = is_after_comment_line;
        let is_label = token.parent == Kind::Labelled;
        let starts_line = self.line_breaks(start, self.must_break && !is_after_comment_line);
        if (starts_line || is_after_comment_line) && !place.is_continuation {
            self.line_indent = place.column;
        }
        if starts_line {
            self.after_label = is_label;
            self.follows_comment = false;
            self.indent(if is_label { margin } else { place.column });
        } else if self.after_label && (!is_label || token.element.kind() == Kind::LabelName) {
            self.pad_after_label(place.column);
        } else if has_comment || self.previous.is_some_and(|previous| wants_space(previous, token)) {
            self.out.push(' ');
        }
        self.out.push_str(token.element.text());
        self.copied = token.element.range().end().into();
        self.previous = Some(token);
        self.must_break = false;
        // The `;` after an open body stands before its last comments.
        if token.element.kind() != Kind::Semicolon {
            self.ended_bodies.clear();
        }
    }

    fn pad_after_label(&mut self, column: u32) {
        self.after_label = false;
        let padding = column.saturating_sub(self.column()).max(1);
        self.out.extend(std::iter::repeat_n(' ', padding as usize));
        self.line_indent = self.column();
    }

    /// Writes the comments before `end`, and tells whether one of them starts a line.
    fn comments_before(&mut self, end: TextSize, place: LineStart) -> bool {
        let (comments, rest) = self
            .comments
            .split_at(self.comments.partition_point(|comment| comment.start() < end));
        self.comments = rest;
        let mut has_started_line = false;
        for &comment in comments {
            let gap = &self.text[self.copied..comment.start().into()];
            let is_prefix = line_end(self.text, comment.end().into()) > end.into();
            if self.line_breaks(comment.start(), false) {
                let old_column = width(indentation(self.text, comment.start().into()));
                self.ended_bodies
                    .retain(|body| body.old_header_column < old_column && !is_prefix);
                self.indent(match self.ended_bodies.first() {
                    _ if self
                        .ignored
                        .binary_search_by_key(&comment.start(), |it| it.start())
                        .is_ok() =>
                    {
                        old_column
                    }
                    Some(body) => body.new_column,
                    None if is_prefix => place.column,
                    None if self.previous.is_none() => 0,
                    None => place.comments,
                });
                self.after_label = false;
                has_started_line = true;
            } else if self.after_label
                && is_prefix
                && self.previous.is_some_and(|it| it.element.kind() != Kind::LabelName)
            {
                self.pad_after_label(place.column);
            } else if !gap.is_empty() || !(self.out.ends_with("(*") || self.out.ends_with("--")) {
                // The author's spaces stay, since comments at the ends of lines are often lined up by hand. None is
                // added after `(*` or `--`, where it would start a comment.
                self.out.push_str(if gap.starts_with([' ', '\t']) && gap.is_ascii() {
                    gap
                } else {
                    " "
                });
            }
            self.comment(comment);
        }
        has_started_line
    }

    /// The later lines of a comment move along with its first. Only ASCII is trimmed, since a file in a legacy
    /// encoding can have letters that look like other white space.
    fn comment(&mut self, comment: TextRange) {
        let mut at = usize::from(comment.start());
        let end = usize::from(comment.end());
        let is_one_line = line_end(self.text, at) >= end;
        let old_column = if is_one_line {
            0
        } else {
            width(&self.text[line_start(self.text, at)..at])
        };
        let new_column = if is_one_line { 0 } else { self.column() };
        loop {
            let line = &self.text[at..line_end(self.text, at).min(end)];
            let words = line.trim_start_matches([' ', '\t']);
            let is_first = at == usize::from(comment.start());
            if is_first || old_column == new_column {
                self.out.push_str(if is_one_line {
                    line.trim_end_matches([' ', '\t'])
                } else {
                    line
                });
            } else if !words.is_empty() {
                self.indent((width(&line[..line.len() - words.len()]) + new_column).saturating_sub(old_column));
                self.out.push_str(words);
            }
            at += line.len();
            let Some(line_break) = line_break(&self.text[at..end]) else {
                break;
            };
            self.out.push_str(line_break);
            self.line_start = self.out.len();
            at += line_break.len();
        }
        self.copied = end;
    }

    /// Keeps the line breaks before `end`, with at most one empty line. Tells whether a line starts now.
    fn line_breaks(&mut self, end: TextSize, is_forced: bool) -> bool {
        if self.out.is_empty() {
            return true;
        }
        let length = self.out.len();
        let mut gap = &self.text[self.copied..end.into()];
        for _ in 0..2 {
            gap = &gap[line_end(gap, 0)..];
            let own = line_break(gap).unwrap_or("");
            self.out.push_str(own);
            gap = &gap[own.len()..];
        }
        if is_forced && self.out.len() == length {
            self.out.push_str(self.newline);
        }
        if self.out.len() > length {
            self.line_start = self.out.len();
        }
        self.out.len() > length
    }

    fn indent(&mut self, column: u32) {
        let tabs = if self.uses_tabs { column / 8 } else { 0 };
        self.out.extend(std::iter::repeat_n('\t', tabs as usize));
        self.out.extend(std::iter::repeat_n(' ', (column - tabs * 8) as usize));
    }

    /// Far to the right, the exact column no longer matters, and counting it would be slow.
    pub fn column(&self) -> u32 {
        let line = &self.out[self.line_start..];
        width(&line[..line.floor_char_boundary(10_000)])
    }
}
