//! Chooses the indentation. It walks the tree, and hands each token to the printer with the column at which it goes if
//! it starts a line. A body is one step deeper than its header, and the rest of a wrapped statement two steps.

use base::text::{TextRange, TextSize, indentation, is_blank, line_start, width};
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::printer::{EndedBody, LineStart, Printer};
use super::spacing::TokenInTree;
use super::{Breaks, Indent};
use crate::Kind::{self, *};
use crate::{AmbiguityKind, BodyAmbiguity, Element, Parse, continues_word, spellings};

/// Where the later lines of a group go, if its first statement stands beside its opener.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Groups {
    Indented,
    /// For a file in which an indented line would join the body of that statement.
    UnderFirstStatement,
}

pub(super) fn write(text: &str, parsed: &Parse, indent: Indent, breaks: Breaks, groups: Groups) -> String {
    let splits = breaks == Breaks::AtEachStatement;
    let notes_with = |wanted: BodyAmbiguity| {
        let has_reason = move |kind| matches!(kind, AmbiguityKind::Body { reason, .. } if reason == wanted);
        parsed
            .ambiguities
            .iter()
            .filter(move |note| has_reason(note.kind) && !splits)
    };
    let mut formatter = Formatter {
        text,
        printer: Printer::new(text, parsed, indent),
        step: if let Indent::Spaces(count) = indent {
            count.clamp(1, 16)
        } else {
            8
        },
        splits,
        groups,
        flush_bodies: notes_with(BodyAmbiguity::NotIndented)
            .map(|note| note.cause.start())
            .collect(),
        ambiguous_labels: notes_with(BodyAmbiguity::Prefix)
            .map(|note| note.range.start())
            .collect(),
        is_in_open_body: false,
    };
    formatter.sequence(parsed.root(), formatter.label_margin(parsed.root()));
    formatter.printer.finish()
}

struct Formatter<'a> {
    text: &'a str,
    printer: Printer<'a>,
    step: u32,
    /// Each statement starts a line.
    splits: bool,
    groups: Groups,
    /// The offsets of the openers whose bodies are not indented. Such a body is ambiguous, so its layout stays.
    flush_bodies: FxHashSet<TextSize>,
    /// The offsets of the labels that could be inside a body or after it. Their layout stays too.
    ambiguous_labels: FxHashSet<TextSize>,
    is_in_open_body: bool,
}

impl<'a> Formatter<'a> {
    /// Labels stand in a margin, so every line leaves room for the widest.
    fn label_margin(&self, root: Element) -> u32 {
        let labels = root
            .descendants()
            .filter(|element| element.kind() == Labelled)
            .filter_map(|labelled| {
                let (name, mark, statement) = labelled.children().next_tuple()?;
                let is_beside = self.is_on_one_line(name.range().cover_offset(statement.range().start()));
                let comments = self.text[TextRange::new(name.range().end(), mark.range().start())].trim();
                let room = if comments.is_empty() { 2 } else { width(comments) + 4 };
                (is_beside && (self.splits || self.starts_line(name))).then(|| width(name.text()) + room)
            });
        labels.max().unwrap_or(0)
    }

    fn is_on_one_line(&self, range: TextRange) -> bool {
        !self.text[range].contains(['\n', '\r'])
    }

    fn starts_line(&self, element: Element) -> bool {
        let before =
            self.text[..element.range().start().into()].trim_end_matches(|c| is_blank(c) && c != '\n' && c != '\r');
        before.is_empty() || before.ends_with(['\n', '\r'])
    }

    /// The indentation that the author gave the line.
    fn old_column(&self, element: Element) -> u32 {
        width(indentation(self.text, element.range().start().into()))
    }

    fn sequence(&mut self, body: Element<'a>, column: u32) {
        for child in body.children() {
            self.printer.must_break |= self.splits && child.kind() != Semicolon && !self.is_rest_of_comment(child);
            self.element(child, body.kind(), LineStart::at(column));
        }
    }

    /// Whether this is the second specification of `//@ requires a; ensures b`.
    fn is_rest_of_comment(&self, statement: Element) -> bool {
        let start = statement.range().start().into();
        let line = self.text[line_start(self.text, start)..start].trim_start();
        statement.kind() == Check && (line.starts_with('#') || line.starts_with("//@"))
    }

    fn element(&mut self, element: Element<'a>, parent: Kind, place: LineStart) {
        match element.kind() {
            _ if element.green().is_none() => self.printer.token(TokenInTree { element, parent }, place, 0),
            Branch | Loop | Scope | Procedure | Group | Wrapper => self.compound(element, place),
            Labelled => self.labelled(element, place),
            Assertion => self.assertion(element, place),
            kind => {
                // A statement that goes on over several lines is indented twice, to tell it from a body.
                let mut place = place;
                for child in element.children() {
                    self.element(child, kind, place);
                    if !place.is_continuation {
                        place = LineStart::continuing(self.printer.line_indent + 2 * self.step);
                    }
                }
            }
        }
    }

    /// The braces and the arrow of an assertion line up, and the later lines of its formula are indented.
    fn assertion(&mut self, assertion: Element<'a>, place: LineStart) {
        for child in assertion.children() {
            let inner = LineStart::continuing(place.column + self.step);
            self.element(
                child,
                Assertion,
                if child.kind().is_expression() { inner } else { place },
            );
        }
    }

    fn labelled(&mut self, labelled: Element<'a>, place: LineStart) {
        let Some((name, mark)) = labelled.children().next_tuple() else {
            return;
        };
        let statement = labelled.children().nth(2);
        let is_alone = statement.is_none_or(|it| !self.is_on_one_line(mark.range().cover_offset(it.range().start())));
        // In the margin, a label on a line of its own would not show that it belongs to an open body.
        let is_indented = is_alone
            && !self.is_before_else(mark)
            && self.is_in_open_body
            && !self.ambiguous_labels.contains(&name.range().start());
        let margin = if is_indented { place.column } else { 0 };
        for element in [name, mark] {
            self.printer.token(
                TokenInTree {
                    element,
                    parent: Labelled,
                },
                place,
                margin,
            );
        }
        if let Some(statement) = statement {
            self.element(statement, Labelled, place);
        }
    }

    fn is_before_else(&self, mark: Element) -> bool {
        let rest = self.text[mark.range().end().into()..].trim_start_matches([' ', '\t']);
        rest.split(|character| !continues_word(character))
            .next()
            .and_then(spellings::keyword)
            == Some(Else)
    }

    fn compound(&mut self, element: Element<'a>, place: LineStart) {
        let kind = element.kind();
        let after_else = self.printer.previous.is_some_and(|token| token.element.kind() == Else);
        let is_chained = element.child(ElseIf).is_some();
        let is_closed = element
            .children()
            .skip_while(|it| it.kind() != Body)
            .any(|it| it.kind().is_closer() || matches!(it.kind(), Until | While));
        let mut children = element.children().peekable();
        // The contracts above a procedure come before its keyword.
        while let Some(child) = children.next_if(|child| matches!(child.kind(), Check | Semicolon)) {
            self.element(child, kind, place);
        }
        let Some(keyword) = children.next() else { return };
        self.element(keyword, kind, place);
        let own = self.printer.line_indent;
        // An `else` belongs to the `if` that it lines up with.
        let keyword_column = self.printer.column().saturating_sub(width(keyword.text()));
        let else_column = if after_else || is_chained || is_closed || self.printer.follows_comment {
            own
        } else {
            keyword_column
        };
        let mut header = IndentAnchor {
            opener: keyword,
            column: own,
        };
        for child in children {
            match child.kind() {
                Body if kind != Group && kind != Wrapper && is_one_group(child) => {
                    for part in child.children() {
                        // `(S1; S2)` on a line of its own is indented as any other statement is. A lone `{` is not.
                        let step = if part.child(OpenParen).is_some() && self.starts_beside_opener(part) {
                            self.step
                        } else {
                            0
                        };
                        self.element(part, Body, LineStart::at(own + step));
                    }
                }
                Body if child.child(Definition).is_some() => {
                    self.element(child, kind, LineStart::continuing(own + self.step))
                }
                Body if is_elif(child) => {
                    self.printer.must_break |= self.splits && !self.follows_label() && !is_first_body_a_group(element);
                    for link in child.children() {
                        self.element(link, Body, LineStart::at(else_column));
                    }
                }
                Body if kind == Group && self.goes_under_first_statement(element, keyword) => {
                    let column = self.printer.column() + u32::from(keyword.kind() != OpenParen);
                    self.printer.line_indent = column;
                    self.sequence(child, column);
                }
                Body if is_closed => self.body(child, IndentAnchor { column: own, ..header }, false),
                Body => self.body(child, header, true),
                Then | Do | Is | In | Times | Dot | Declaration => self.element(child, kind, LineStart::at(own)),
                Assertion if kind == Procedure => self.element(child, kind, LineStart::at(own)),
                Check | Assertion => self.element(child, kind, LineStart::continuing(own + self.step)),
                Until | While => {
                    self.printer.must_break |= self.splits && !self.follows_label() && !is_last_body_a_group(element);
                    self.element(
                        child,
                        kind,
                        LineStart {
                            comments: self.closing_comments(element, own),
                            ..LineStart::at(own)
                        },
                    );
                }
                Else => {
                    let after_group = self.printer.previous.is_some_and(|it| it.parent == Group);
                    self.printer.must_break |=
                        self.splits && !self.follows_label() && !(after_group && is_first_body_a_group(element));
                    self.element(child, kind, LineStart::at(else_column));
                    header = IndentAnchor {
                        opener: child,
                        column: self.printer.line_indent,
                    };
                }
                closer if closer.is_closer() => {
                    // The second word of `end while` stays beside the first.
                    let previous = self.printer.previous.map(|token| token.element.range().end());
                    let is_after_body = element
                        .children()
                        .any(|it| it.kind() == Body && Some(it.range().end()) == previous);
                    self.printer.must_break |=
                        self.splits && is_after_body && !self.follows_label() && !is_last_body_a_group(element);
                    self.element(
                        child,
                        kind,
                        LineStart {
                            comments: self.closing_comments(element, own),
                            ..LineStart::at(own)
                        },
                    );
                }
                _ => self.element(child, kind, LineStart::continuing(own + 2 * self.step)),
            }
        }
    }

    fn starts_beside_opener(&self, group: Element) -> bool {
        let first = group.child(Body).and_then(|body| body.children().next());
        !self.splits
            && first.is_some_and(|it| self.is_on_one_line(TextRange::new(group.range().start(), it.range().start())))
    }

    fn goes_under_first_statement(&self, group: Element, opener: Element) -> bool {
        let starts_line = opener.kind() == OpenParen && self.starts_line(opener);
        (self.groups == Groups::UnderFirstStatement || starts_line) && self.starts_beside_opener(group)
    }

    /// Whether this is an `else if` that has no closer of its own, in a branch that has one.
    fn shares_closer(&self, opener: Element, only: Element) -> bool {
        let has_closer = only.children().last().is_some_and(|last| last.kind().is_closer());
        opener.kind() == Else && !has_closer && self.is_on_one_line(opener.range().cover_offset(only.range().start()))
    }

    /// In `12. od`, the label numbers the line of the word after it.
    fn follows_label(&self) -> bool {
        self.printer.previous.is_some_and(|token| token.parent == Labelled)
    }

    /// Comments before a closer go with the body, unless the author has indented the body and not them.
    fn closing_comments(&self, compound: Element, own: u32) -> u32 {
        let body = compound.children().filter(|child| child.kind() == Body).last();
        let is_indented = |body: Element| !body.range().is_empty() && self.old_column(body) > self.old_column(compound);
        if body.is_some_and(is_indented) {
            own
        } else {
            own + self.step
        }
    }

    fn body(&mut self, body: Element<'a>, header: IndentAnchor, is_open: bool) {
        let opener = self.printer.previous.map(|token| token.element);
        let is_flush = opener.is_some_and(|opener| self.flush_bodies.contains(&opener.range().start()));
        let column = if is_flush {
            header.column
        } else {
            header.column + self.step
        };
        let was_in_open_body = std::mem::replace(&mut self.is_in_open_body, is_open);
        match body.children().exactly_one() {
            Ok(only)
                if opener
                    .is_some_and(|opener| stays_beside(opener, only, is_open || self.shares_closer(opener, only))) =>
            {
                self.element(only, Body, LineStart::at(column));
            }
            _ => self.sequence(body, column),
        }
        self.is_in_open_body = was_in_open_body;
        self.printer.ended_bodies.push(EndedBody {
            old_header_column: self.old_column(header.opener),
            new_column: column,
        });
    }
}

/// The `if`, `while` or `else` that a body is indented against, and the new indentation of its line.
#[derive(Clone, Copy)]
struct IndentAnchor<'a> {
    opener: Element<'a>,
    column: u32,
}

/// `else if` and `if b goto 6` read as one.
fn stays_beside(opener: Element, only_statement: Element, is_open: bool) -> bool {
    let is_goto = only_statement.child(Goto).is_some() && !matches!(opener.kind(), Then | Do | Else);
    is_open && (is_goto || (opener.kind(), only_statement.kind()) == (Else, Branch))
}

fn is_elif(body: Element) -> bool {
    body.children()
        .next()
        .is_some_and(|first| first.children().next().is_some_and(|it| it.kind() == ElseIf))
}

fn is_one_group(body: Element) -> bool {
    body.children()
        .filter(|child| child.kind() != Semicolon)
        .exactly_one()
        .is_ok_and(|only| only.kind() == Group)
}

fn is_first_body_a_group(compound: Element) -> bool {
    compound.child(Body).is_some_and(is_one_group)
}

fn is_last_body_a_group(compound: Element) -> bool {
    !matches!(compound.kind(), Group | Wrapper)
        && compound
            .children()
            .filter(|it| it.kind() == Body)
            .last()
            .is_some_and(is_one_group)
}
