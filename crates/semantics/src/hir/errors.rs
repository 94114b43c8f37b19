//! A mistake that is found after parsing, such as an undefined procedure or a `break` outside a loop. The checks are in
//! `resolve/` and `ir/lower/`.

use base::text::TextRange;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NameError {
    pub kind: NameErrorKind,
    pub range: TextRange,
    pub message: String,
    /// The earlier definition that this one repeats.
    pub earlier: Option<TextRange>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameErrorKind {
    UndefinedProcedure,
    UndefinedLabel,
    DuplicateDefinition,
    BadArguments,
    /// The targets of a simultaneous assignment repeat a variable, or do not match its values.
    BadTargets,
    JumpOutsideLoop,
    /// An `old`, a `result` or a variant where it has no meaning.
    Misplaced,
    Unsupported,
}

impl NameError {
    pub(crate) fn new(kind: NameErrorKind, range: TextRange, message: impl Into<String>) -> Self {
        Self {
            kind,
            range,
            message: message.into(),
            earlier: None,
        }
    }

    pub(crate) fn duplicate(what: String, range: TextRange, earlier: TextRange) -> Self {
        let message = format!("there is already a {what}");
        Self {
            earlier: Some(earlier),
            ..Self::new(NameErrorKind::DuplicateDefinition, range, message)
        }
    }
}
