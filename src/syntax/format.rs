//! The formatter. It changes only white space, and keeps the author's line breaks.

use itertools::Itertools;

use super::Kind::{self, *};
use super::{Element, Parse, parse};
use crate::text::{LineIndex, TextRange, usual_line_break, width};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Indent {
    Spaces(u32),
    Tab,
}

/// The formatted text, or why the text has to stay as it is.
pub(crate) fn format(text: &str, parsed: &Parse, indent: Indent) -> Result<String, String> {
    if let Some(error) = parsed.errors.first() {
        let line = LineIndex::new(text).line_number(error.range.start());
        return Err(format!("line {line} has an error, so the layout may not show what is meant: {}", error.message));
    }
    let mut formatter = Formatter {
        text,
        comments: &parsed.comments,
        newline: usual_line_break(text),
        uses_tabs: indent == Indent::Tab,
        step: if let Indent::Spaces(count) = indent { count.clamp(1, 16) } else { 8 },
        out: String::with_capacity(text.len()),
        copied: 0,
        previous: None,
        line_start: 0,
        line_indent: 0,
        after_label: false,
    };
    formatter.file(parsed.root());
    let formatted = formatter.out;
    let reparsed = parse(&formatted);
    let is_same =
        structure(parsed.root()).eq(structure(reparsed.root())) && parsed.comments.len() == reparsed.comments.len();
    if is_same && reparsed.errors.is_empty() {
        Ok(formatted)
    } else {
        Err("its layout carries meaning that regular indentation would change; put its bodies in groups".to_owned())
    }
}

/// All that a tree says, apart from its white space and comments.
fn structure(root: Element<'_>) -> impl Iterator<Item = (Kind, &str, usize)> {
    root.descendants().map(|element| (element.kind(), element.text(), element.children().count()))
}

struct Formatter<'a> {
    text: &'a str,
    /// The comments that are still to come.
    comments: &'a [TextRange],
    newline: &'static str,
    uses_tabs: bool,
    step: u32,
    out: String,
    /// The text before this offset has been written.
    copied: usize,
    /// The last token, and the kind of its parent.
    previous: Option<(Element<'a>, Kind)>,
    line_start: usize,
    /// The column of the first word on the current line.
    line_indent: u32,
    /// The current line has only labels so far.
    after_label: bool,
}

/// Where a token goes if it starts a line, and where comments on the lines before it go.
#[derive(Clone, Copy)]
struct Columns {
    token: u32,
    comments: u32,
}

impl From<u32> for Columns {
    fn from(column: u32) -> Self {
        Self { token: column, comments: column }
    }
}

impl<'a> Formatter<'a> {
    fn file(&mut self, root: Element<'a>) {
        self.sequence(root, self.label_margin(root));
        self.trivia(self.text.len(), 0);
        if !self.out.is_empty() {
            self.out.push_str(self.newline);
        }
    }

    /// A leading label counts as white space, so every line leaves room for the widest.
    fn label_margin(&self, root: Element) -> u32 {
        let labels = root.descendants().filter(|element| element.kind() == Labelled).filter_map(|labelled| {
            let (name, _, statement) = labelled.children().next_tuple()?;
            let is_beside = !self.text[name.range().cover_offset(statement.range().start())].contains(['\n', '\r']);
            let before = self.text[..name.range().start().into()]
                .trim_end_matches(|c| c != '\n' && c != '\r' && crate::text::is_blank(c));
            (is_beside && (before.is_empty() || before.ends_with(['\n', '\r']))).then(|| width(name.text()) + 2)
        });
        labels.max().unwrap_or(0)
    }

    fn sequence(&mut self, body: Element<'a>, column: u32) {
        body.children().for_each(|child| self.element(child, body.kind(), column.into()));
    }

    fn element(&mut self, element: Element<'a>, parent: Kind, columns: Columns) {
        match element.kind() {
            _ if element.green().is_none() => self.token(element, parent, columns),
            Branch | Loop | Procedure | Group | Wrapper => self.compound(element, columns),
            Labelled => element.children().for_each(|child| self.element(child, Labelled, columns)),
            kind => {
                // A statement that goes on over several lines is indented twice, to tell it from a body.
                let mut columns = columns;
                for (index, child) in element.children().enumerate() {
                    self.element(child, kind, columns);
                    if index == 0 && !matches!(parent, Binary | Unary | Parenthesized | Indexed) {
                        columns = columns.token.max(self.line_indent.min(columns.token) + 2 * self.step).into();
                    }
                }
            }
        }
    }

    fn compound(&mut self, element: Element<'a>, columns: Columns) {
        let kind = element.kind();
        let after_else = self.previous.is_some_and(|(token, _)| token.kind() == Else);
        let is_closed =
            element.children().skip_while(|child| child.kind() != Body).any(|child| child.kind().is_closer());
        let mut children = element.children();
        children.next().into_iter().for_each(|keyword| self.element(keyword, kind, columns));
        let own = self.line_indent;
        // An `else` belongs to the `if` that it lines up with.
        let keyword_width = self.previous.map_or(0, |(token, _)| width(token.text()));
        let keyword_column = if after_else || is_closed { own } else { self.column().saturating_sub(keyword_width) };
        let mut anchor = own;
        for child in children {
            match child.kind() {
                Body if kind != Group && kind != Wrapper && is_one_group(child) => self.sequence(child, own),
                Body => self.sequence(child, if is_closed { own } else { anchor } + self.step),
                Then | Do | Is => self.element(child, kind, own.into()),
                Else => {
                    self.element(child, kind, Columns { token: keyword_column, comments: keyword_column + self.step })
                }
                closer if closer.is_closer() => {
                    self.element(child, kind, Columns { token: own, comments: own + self.step })
                }
                _ => self.element(child, kind, (own + 2 * self.step).into()),
            }
            if matches!(child.kind(), Then | Do | Else) {
                anchor = self.line_indent;
            }
        }
    }

    fn token(&mut self, token: Element<'a>, parent: Kind, columns: Columns) {
        let had_comment = self.trivia(token.range().start().into(), columns.comments);
        let is_label = parent == Labelled;
        if self.line_breaks(token.range().start().into()) || self.out.is_empty() {
            self.after_label = is_label;
            self.line_indent = columns.token;
            self.indent(if is_label { 0 } else { columns.token });
        } else if self.after_label && !is_label {
            self.after_label = false;
            let padding = columns.token.saturating_sub(self.column()).max(1);
            self.out.extend(std::iter::repeat_n(' ', padding as usize));
            self.line_indent = self.column();
        } else if had_comment || self.previous.is_some_and(|previous| wants_space(previous, (token, parent))) {
            self.out.push(' ');
        }
        self.out.push_str(token.text());
        self.copied = token.range().end().into();
        self.previous = Some((token, parent));
    }

    /// Writes the comments before `end`, and tells whether there were any.
    fn trivia(&mut self, end: usize, column: u32) -> bool {
        let count = self.comments.partition_point(|comment| usize::from(comment.start()) < end);
        let (comments, rest) = self.comments.split_at(count);
        self.comments = rest;
        for &comment in comments {
            let gap = &self.text[self.copied..comment.start().into()];
            if self.line_breaks(comment.start().into()) || self.out.is_empty() {
                self.indent(if self.previous.is_none() { 0 } else { column });
                self.line_indent = column;
                self.after_label = false;
            } else {
                // Comments at the ends of lines are often lined up by hand.
                self.out.push_str(if gap.starts_with([' ', '\t']) && gap.is_ascii() { gap } else { " " });
            }
            self.out.push_str(self.text[comment].trim_end_matches([' ', '\t']));
            self.line_start = crate::text::line_start(&self.out, self.out.len());
            self.copied = comment.end().into();
        }
        count > 0
    }

    /// Keeps the line breaks before `end`, with at most one empty line. Tells whether there were any.
    fn line_breaks(&mut self, end: usize) -> bool {
        let gap = &self.text[self.copied..end];
        let breaks = gap.matches(['\n', '\r']).count() - gap.matches("\r\n").count();
        if breaks > 0 && !self.out.is_empty() {
            self.out.push_str(&self.newline.repeat(breaks.min(2)));
            self.line_start = self.out.len();
        }
        breaks > 0
    }

    fn indent(&mut self, column: u32) {
        let tabs = if self.uses_tabs { column / 8 } else { 0 };
        self.out.extend(std::iter::repeat_n('\t', tabs as usize));
        self.out.extend(std::iter::repeat_n(' ', (column - tabs * 8) as usize));
    }

    /// Far to the right, the exact column no longer matters, and counting it would be slow.
    fn column(&self) -> u32 {
        let line = &self.out[self.line_start..];
        width(&line[..line.floor_char_boundary(10_000)])
    }
}

fn is_one_group(body: Element) -> bool {
    body.children().filter(|child| child.kind() != Semicolon).exactly_one().is_ok_and(|only| only.kind() == Group)
}

fn wants_space((left, left_parent): (Element, Kind), (right, right_parent): (Element, Kind)) -> bool {
    let was_spaced = left.range().end() < right.range().start();
    match (left.kind(), right.kind()) {
        (OpenBrace | Begin | Then | Do | Else, Semicolon) => true,
        (_, Semicolon | Comma | Dot) => false,
        (_, Colon) => right_parent != Labelled,
        // `[S] [1]` and `[S]1` stay as they are, and `]^{1}` is always tight.
        (CloseBracket, OpenBracket | LabelName) if right_parent == Tag => was_spaced,
        _ if right_parent == Tag => false,
        (OpenParen | OpenBracket, _) | (_, CloseParen | CloseBracket) => false,
        (OpenBrace, CloseBrace) => false,
        (ProcedureName, OpenParen) | (ArrayName, OpenBracket) | (Read, OpenParen) => false,
        (Print | Input | Assert | Assume, OpenParen) => was_spaced,
        (Not, _) if left_parent == Unary => left.text().starts_with(char::is_alphabetic),
        (Minus, Minus) => true,
        _ => left_parent != Unary || !left.kind().is_binary_operator(),
    }
}
