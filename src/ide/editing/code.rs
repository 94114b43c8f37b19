//! New statements, not yet laid out.

use super::outline::{DECLARATION, SIMPLE, outline};
use crate::syntax::{Element, Style};
use crate::text::{TextRange, indentation};

#[derive(Clone, Debug, Default)]
pub(in crate::ide) struct Code {
    /// Each is one or more statements with no `;` at the end. Its lines are separated by `\n` and start at the margin.
    pub(super) pieces: Vec<String>,
    pub(super) statements: usize,
    pub(super) outline: String,
    /// The part of the replaced text that lives on in this code, with its comments.
    pub(super) kept: Option<TextRange>,
}

impl Code {
    /// An assignment, a jump, a call or the like.
    pub fn simple(text: String) -> Self {
        Self::new(text, 1, SIMPLE.to_owned())
    }

    pub fn declaration(text: String) -> Self {
        Self::new(text, 1, DECLARATION.to_owned())
    }

    pub fn skip(style: &Style) -> Self {
        Self::new(style.word(crate::syntax::Kind::Skip), 1, String::new())
    }

    pub fn new(text: String, statements: usize, outline: String) -> Self {
        Self { pieces: vec![text], statements, outline, kept: None }
    }

    /// Statements that stand next to each other in a text, with the comments between them.
    pub fn copy(text: &str, statements: &[Element]) -> Self {
        let Some(range) = statements.iter().map(|statement| statement.range()).reduce(TextRange::cover) else {
            return Self::default();
        };
        let margin = indentation(text, range.start().into());
        let lines = text[range].replace("\r\n", "\n");
        let lines = lines.split(['\n', '\r']).map(|line| line.strip_prefix(margin).unwrap_or(line.trim_start()));
        Self::new(
            lines.collect::<Vec<_>>().join("\n"),
            statements.len(),
            statements.iter().map(|&it| outline(it)).collect(),
        )
    }

    /// The same, for statements that stay while the statement around them goes.
    pub fn keep(text: &str, statements: &[Element]) -> Self {
        Self { kept: statements.iter().map(|it| it.range()).reduce(TextRange::cover), ..Self::copy(text, statements) }
    }

    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    pub fn append(&mut self, other: Self) {
        self.pieces.extend(other.pieces);
        self.statements += other.statements;
        self.outline.push_str(&other.outline);
        self.kept = self.kept.or(other.kept);
    }

    pub(super) fn has_several_lines(&self) -> bool {
        self.pieces.iter().any(|piece| piece.contains('\n'))
    }
}

impl FromIterator<Code> for Code {
    fn from_iter<I: IntoIterator<Item = Code>>(parts: I) -> Self {
        let mut all = Self::default();
        parts.into_iter().for_each(|part| all.append(part));
        all
    }
}
