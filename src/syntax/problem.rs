//! What the parser has to say about a text.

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
pub(crate) enum Ambiguity {
    /// The open body after `opener` (its `do`, `then` or `else`) might or might not hold the statement at `next`.
    Body { opener: TextRange, next: TextRange, is_inside: bool },
    /// An `and` that is an operand of an `or`, without parentheses.
    AndOr { conjunction: TextRange },
}

impl Ambiguity {
    /// The place whose reading is in question.
    pub(super) fn cause(&self) -> TextRange {
        let (Self::Body { opener: cause, .. } | Self::AndOr { conjunction: cause }) = *self;
        cause
    }

    pub(super) fn moved(&self, moved: &dyn Fn(TextRange) -> TextRange) -> Self {
        match *self {
            Self::Body { opener, next, is_inside } => {
                Self::Body { opener: moved(opener), next: moved(next), is_inside }
            }
            Self::AndOr { conjunction } => Self::AndOr { conjunction: moved(conjunction) },
        }
    }
}
