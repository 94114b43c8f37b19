//! `NewCode`: the statements that an edit will insert, as text that is not yet indented or joined by `;`. They are
//! written anew, or copied from a body with its comments. They record how they nest (`outline.rs`), so that the edited
//! file can be checked.

use base::text::{TextRange, indentation, line_start};
use itertools::Itertools;
use syntax::{Element, Kind, Style, SyntaxNode};

use super::outline::{DECLARATION, SIMPLE, outline};
use super::{inside_of, statements_of};
use crate::db::Document;

/// One or more statements with no `;` at the end. Its lines are separated by `\n` and start at the margin.
#[derive(Clone, Debug)]
pub(super) struct Fragment {
    pub text: String,
    /// The comments that come after the `;`, each after a space or a line break.
    pub tail: String,
    /// Where the last statement starts in the text, if it ends in a body that nothing closes.
    open_end: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct NewCode {
    pub(super) fragments: Vec<Fragment>,
    pub(super) statements: usize,
    pub(super) outline: String,
    /// The part of the replaced text that this code is a copy of. Its comments come along with the copy.
    pub(super) kept: Option<TextRange>,
}

impl NewCode {
    /// An assignment, a jump, a call or the like.
    pub fn simple(text: String) -> Self {
        Self::new(text, 1, SIMPLE.to_owned())
    }

    pub fn declaration(text: String) -> Self {
        Self::new(text, 1, DECLARATION.to_owned())
    }

    pub fn skip(style: &Style) -> Self {
        Self::new(style.word(Kind::Skip), 1, String::new())
    }

    pub fn new(text: String, statements: usize, outline: String) -> Self {
        Self {
            fragments: vec![Fragment {
                text,
                tail: String::new(),
                open_end: None,
            }],
            statements,
            outline,
            kept: None,
        }
    }

    /// The statements of a body, with the comments before, between and after them.
    pub fn copy(document: &Document, body: &SyntaxNode) -> Self {
        let (text, inside, statements) = (document.text(), inside_of(document, body), statements_of(body.into()));
        let Some(range) = statements
            .iter()
            .map(|statement| statement.range())
            .reduce(TextRange::cover)
        else {
            return Self::default();
        };
        let margin = indentation(text, range.start().into());
        let at_margin = |range: TextRange| {
            let lines = text[range].replace("\r\n", "\n");
            lines
                .split(['\n', '\r'])
                .map(|line| line.strip_prefix(margin).unwrap_or(line.trim_start()))
                .join("\n")
        };
        let mut fragment = Fragment {
            text: String::new(),
            tail: String::new(),
            open_end: None,
        };
        for &comment in document.comments_in(TextRange::new(inside.start(), range.start())) {
            fragment.text += &(at_margin(comment) + "\n");
        }
        fragment.text += &at_margin(range);
        if let Some(last) = statements.last().filter(|&&last| ends_in_open_body(last)) {
            fragment.open_end = fragment.text.strip_suffix(&at_margin(last.range())).map(str::len);
        }
        for &comment in document.comments_in(TextRange::new(range.end(), inside.end())) {
            let is_on_last_line = line_start(text, comment.start().into()) < range.end().into();
            fragment.tail += &format!("{}{}", if is_on_last_line { " " } else { "\n" }, at_margin(comment));
        }
        let outline = statements.iter().map(|&statement| outline(statement)).collect();
        Self {
            fragments: vec![fragment],
            statements: statements.len(),
            outline,
            kept: None,
        }
    }

    /// Like `copy`, for a body that replaces the statement around it.
    pub fn keep(document: &Document, body: &SyntaxNode) -> Self {
        let code = Self::copy(document, body);
        Self {
            kept: (!code.is_empty()).then(|| inside_of(document, body)),
            ..code
        }
    }

    pub fn is_empty(&self) -> bool {
        self.fragments.is_empty()
    }

    pub fn append(&mut self, other: Self) {
        self.fragments.extend(other.fragments);
        self.statements += other.statements;
        self.outline.push_str(&other.outline);
        self.kept = self.kept.or(other.kept);
    }

    pub(super) fn has_open_end(&self) -> bool {
        self.fragments.iter().any(|fragment| fragment.open_end.is_some())
    }

    /// Puts each last statement that ends in an open body into a group.
    pub(super) fn close_open_ends(&mut self, style: &Style) {
        let (open, close) = style.group();
        let pad = if close == ")" { "" } else { " " };
        for fragment in &mut self.fragments {
            if let Some(start) = fragment.open_end.take() {
                fragment.text.insert_str(start, &format!("{open}{pad}"));
                fragment.text += &format!("{pad}{close}");
            }
        }
    }

    pub(super) fn has_several_lines(&self) -> bool {
        self.fragments
            .iter()
            .any(|fragment| fragment.text.contains('\n') || !fragment.tail.is_empty())
    }
}

fn ends_in_open_body(statement: Element) -> bool {
    let Some(last) = statement.children().last() else {
        return false;
    };
    match statement.kind() {
        Kind::Labelled => ends_in_open_body(last),
        Kind::Branch | Kind::Loop | Kind::Scope => {
            last.kind() == Kind::Body && last.children().last().is_some_and(|it| it.kind() != Kind::Group)
        }
        _ => false,
    }
}

impl FromIterator<NewCode> for NewCode {
    fn from_iter<I: IntoIterator<Item = NewCode>>(parts: I) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.append(part);
        }
        all
    }
}
