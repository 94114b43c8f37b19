//! Where it is ambiguous which statements belong to a body, this makes an edit for each meaning. The edit puts the body
//! in brackets, and indents its lines to match. It also handles an `else` that may belong to either of two `if`s, and
//! an `else` that may have been left out.
//!
//! ```text
//! while b do S1; S2      ⇒      while b do (S1); S2      or      while b do (S1; S2)
//! ```

use super::ExplicitReading;
use crate::cursor::token_at;
use crate::db::Document;

use base::text::{Edit, TextRange, TextSize, indentation, is_blank, line_end, line_start, offset, span, width};
use syntax::ast::Statement;
use syntax::{Ambiguity, BodyAmbiguity, Element, Kind, Semicolons, Style, SyntaxNode, SyntaxToken};

pub(super) fn body(
    document: &Document,
    note: &Ambiguity,
    is_inside: bool,
    reason: BodyAmbiguity,
) -> Option<Vec<ExplicitReading>> {
    const END: &str = "End the body before this statement";
    const GROUP: &str = "Group this statement with the body";
    let (tree, next) = (document.parse().tree(), note.range.start());
    let is_owner = |node: &SyntaxNode| matches!(node.kind(), Kind::Branch | Kind::Loop | Kind::Scope | Kind::Procedure);
    let owner = token_at(&tree, note.cause.start())?.parent_ancestors().find(is_owner)?;
    let body = owner
        .children()
        .find(|it| it.kind() == Kind::Body && it.text_range().start() >= note.cause.end())?;
    let editor = BodyEditor::new(document, &owner, note.cause.end());
    let own = statements(&body);
    let (first, last) = (*own.first()?, *own.last()?);

    if is_inside {
        let mut ended = match own.iter().rfind(|statement| statement.end() <= next) {
            Some(&before) => editor.group(first.cover(before)),
            None => editor.empty_group(),
        };
        ended.extend(editor.indent(TextRange::new(next, last.end()), editor.margin));
        return Some(vec![
            ExplicitReading::current(GROUP, editor.group(first.cover(last))),
            ExplicitReading::other(END, ended),
        ]);
    }

    let sequence = token_at(&tree, next)?
        .parent_ancestors()
        .find(|it| it.text_range().start() < next)?;
    let mut following = statements(&sequence);
    following.retain(|statement| statement.start() >= next);
    if reason == BodyAmbiguity::AfterGroup {
        let is_indented = |it: &&TextRange| width(indentation(editor.text, it.start().into())) > width(editor.margin);
        let end = following
            .iter()
            .take_while(is_indented)
            .last()
            .or(following.first())?
            .end();
        let ended = editor.indent(TextRange::new(next, end), editor.margin);
        // A label before the statement keeps its line where it is.
        let ended = if ended.is_empty() { editor.group(first) } else { ended };
        return Some(vec![
            ExplicitReading::current(END, ended),
            ExplicitReading::other(GROUP, editor.group(first.cover_offset(end))),
        ]);
    }
    let grouped = |last: TextRange| {
        let mut edits = editor.group(first.cover(last));
        if reason == BodyAmbiguity::NotIndented {
            edits.extend(editor.indent(first.cover(last), &format!("{}{}", editor.margin, editor.style.indent)));
        }
        edits
    };
    let on_line = *following
        .iter()
        .rfind(|it| document.line_number(it.start()) == document.line_number(next))?;
    let mut readings = vec![
        ExplicitReading::current(END, editor.group(first.cover(last))),
        ExplicitReading::other(GROUP, grouped(on_line)),
    ];
    // With no indentation at all, nothing shows where the author's body ends.
    if let Some(&end) = following
        .last()
        .filter(|&&end| reason == BodyAmbiguity::NotIndented && end != on_line)
    {
        readings.push(ExplicitReading::other(
            "Group all that follows with the body",
            grouped(end),
        ));
    }
    Some(readings)
}

pub(super) fn dangling_else(document: &Document, note: &Ambiguity) -> Option<Vec<ExplicitReading>> {
    let owner = token_at(&document.parse().tree(), note.range.start())?.parent()?;
    let body = owner.children().find(|child| child.kind() == Kind::Body)?;
    let header_end = Element::from(&owner)
        .children()
        .take_while(|child| child.kind() != Kind::Body)
        .last()?
        .range()
        .end();
    let editor = BodyEditor::new(document, &owner, header_end);
    let then = statements(&body).into_iter().reduce(TextRange::cover)?;
    let otherwise = TextRange::new(note.range.start(), owner.text_range().end());
    let mut nearest = editor.group(then.cover(otherwise));
    nearest.extend(editor.indent(otherwise, indentation(document.text(), note.cause.start().into())));
    Some(vec![
        ExplicitReading::current("Give the `else` to the outer `if`", editor.group(then)),
        ExplicitReading::other("Give the `else` to the nearest `if`", nearest),
    ])
}

pub(super) fn second_group(document: &Document, opener: TextRange) -> Option<Vec<ExplicitReading>> {
    let second = token_at(&document.parse().tree(), opener.start())?;
    let mut earlier = std::iter::successors(second.prev_token(), SyntaxToken::prev_token);
    let end_of_first = earlier.find(|token| !token.kind().is_trivia())?.text_range().end();
    let otherwise = if end_of_first == opener.start() {
        " else "
    } else {
        " else"
    };
    Some(vec![
        ExplicitReading::current("End the branch before this group", [Edit::insert(end_of_first, ";")]),
        ExplicitReading::other("Insert `else`", [Edit::insert(end_of_first, otherwise)]),
    ])
}

fn statements(sequence: &SyntaxNode) -> Vec<TextRange> {
    let children = Element::from(sequence).children();
    children
        .filter(|&it| it.kind() != Kind::Procedure && Statement::cast(it).is_some())
        .map(Element::range)
        .collect()
}

/// Adds a group to one body, in the file's own style.
struct BodyEditor<'a> {
    text: &'a str,
    comments: &'a [TextRange],
    style: Style<'a>,
    /// The indentation of the header's line.
    margin: &'a str,
    header_end: TextSize,
}

impl<'a> BodyEditor<'a> {
    fn new(document: &'a Document, owner: &SyntaxNode, header_end: TextSize) -> Self {
        let (text, parse) = (document.text(), document.parse());
        let margin = indentation(text, owner.text_range().start().into());
        Self {
            text,
            comments: &parse.comments,
            style: Style::of(text, parse),
            margin,
            header_end,
        }
    }

    fn empty_group(&self) -> Vec<Edit> {
        let (open, close) = self.style.group();
        vec![Edit::insert(self.header_end, format!(" {open} {close}"))]
    }

    fn group(&self, statements: TextRange) -> Vec<Edit> {
        let (open, close) = self.style.group();
        let mut end = statements.end();
        let has_semicolon = self.text[end.into()..].starts_with(';');
        // Where each statement ends in `;`, that goes inside the braces too.
        if has_semicolon && self.style.semicolons == Semicolons::AfterEach && close != ")" {
            end += offset(1);
        }
        if !self.text[TextRange::new(self.header_end, statements.start())].contains(['\n', '\r']) {
            let pad = if close == ")" { "" } else { " " };
            return vec![
                Edit::insert(statements.start(), format!("{open}{pad}")),
                Edit::insert(end, format!("{pad}{close}")),
            ];
        }
        // In `while (b);` the group takes the place of the `;`.
        let empty_body = TextRange::at(
            self.header_end,
            offset(usize::from(self.text[self.header_end.into()..].starts_with(';'))),
        );
        let closer = format!("{}{}{close}", self.style.newline, self.margin);
        vec![
            Edit::replace(empty_body, format!(" {open}")),
            Edit::insert(self.after_last_comment(end), closer),
        ]
    }

    /// The end of the line, if nothing but a comment follows on it. That comment is about the statement before it.
    fn after_last_comment(&self, at: TextSize) -> TextSize {
        let end = offset(line_end(self.text, at.into()));
        let comment = self
            .comments
            .get(self.comments.partition_point(|comment| comment.start() < at));
        let is_last = |comment: &&TextRange| {
            comment.end() == end
                && self.text[TextRange::new(at, comment.start())]
                    .chars()
                    .all(|c| is_blank(c) || c == ';')
        };
        comment.filter(is_last).map_or(at, |_| end)
    }

    /// Shifts the lines that start in the range, so that the first has the indentation `new`.
    fn indent(&self, range: TextRange, new: &str) -> Vec<Edit> {
        let (start, old) = (
            line_start(self.text, range.start().into()),
            indentation(self.text, range.start().into()),
        );
        if start + old.len() != usize::from(range.start()) {
            return Vec::new();
        }
        let later = self.text[range]
            .match_indices(['\n', '\r'])
            .map(|(at, _)| usize::from(range.start()) + at + 1);
        let is_indented = |&line: &usize| self.text[line..].starts_with(old) && line_end(self.text, line) > line;
        let lines = std::iter::once(start).chain(later).filter(is_indented);
        lines
            .map(|line| Edit::replace(span(line, line + old.len()), new))
            .collect()
    }
}
