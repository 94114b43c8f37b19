//! What the parser has to say about a text.

use super::Doubt;
use crate::text::{Edit, TextRange};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ErrorKind {
    Syntax,
    Unsupported,
    Limit,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SyntaxError {
    pub kind: ErrorKind,
    pub range: TextRange,
    pub message: String,
    pub repair: Option<Repair>,
}

/// The obvious way to mend an error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Repair {
    pub title: String,
    pub edit: Edit,
}

impl SyntaxError {
    pub(super) fn new(kind: ErrorKind, range: TextRange, message: impl Into<String>) -> Self {
        Self { kind, range, message: message.into(), repair: None }
    }

    pub(super) fn at(range: TextRange, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Syntax, range, message)
    }

    pub(super) fn with_repair(self, title: impl Into<String>, edit: Edit) -> Self {
        Self { repair: Some(Repair { title: title.into(), edit }), ..self }
    }

    pub(super) fn moved(&self, moved: &dyn Fn(TextRange) -> TextRange) -> Self {
        let mut error = Self { range: moved(self.range), ..self.clone() };
        error.repair.iter_mut().for_each(|repair| repair.edit.range = moved(repair.edit.range));
        error
    }
}

/// A place that other courses would read differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ambiguity {
    pub kind: AmbiguityKind,
    /// What is read one way or the other.
    pub range: TextRange,
    /// The `do`, `then` or `else` of a body, the nearest `if` of an `else`, and otherwise `range` again.
    pub cause: TextRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AmbiguityKind {
    /// An open body might or might not hold the statement.
    Body { is_inside: bool, doubt: Doubt },
    /// An `else` lines up with an outer `if`, where C gives it to the nearest.
    Else,
    /// `a or b and c`
    AndOr,
    /// `~3`, which is minus three in ML.
    Tilde,
    /// `--x`, which changes `x` in C.
    Decrement,
    /// `a --b`, where Haskell sees a comment.
    Dashes,
    /// `a < b < c`
    Comparisons,
    /// `x = y = 0`, which assigns both in C.
    Assignments,
}

impl Ambiguity {
    pub(super) fn moved(&self, moved: &dyn Fn(TextRange) -> TextRange) -> Self {
        Self { kind: self.kind, range: moved(self.range), cause: moved(self.cause) }
    }
}
