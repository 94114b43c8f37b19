//! The table of occurrences: each name that is written in a procedure, in text order, and what it stands for.

use base::collections::id;

use super::{Name, Namespace, ProcId, Var};

id!(OccurrenceId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ResolvedName {
    pub symbol: Symbol,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Variable(Var),
    Array(Var),
    Procedure(ProcId),
    Label(ProcId, Name),
    /// A word such as `input`, `tt` or `rand`, where the file gives it no other meaning.
    Predefined,
    /// The name in a call of a procedure that does not exist.
    Undefined,
}

impl Symbol {
    pub fn is_global(self) -> bool {
        matches!(self, Self::Variable(variable) | Self::Array(variable) if variable.is_global())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A parameter, a declaration without a value, or where a procedure or a label is written.
    Definition,
    Write,
    Read,
    /// In `&x`, or in a `while:` comment.
    Mention,
}

/// An occurrence before it is resolved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct WrittenName {
    pub key: NameKey,
    pub usage: Usage,
    /// It is declared here as `high`.
    pub is_secret: bool,
}

/// Two occurrences in a procedure with the same key mean the same, unless a declaration shadows one of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NameKey {
    pub name: Name,
    pub namespace: Namespace,
}

/// What a statement does with a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Usage {
    Read,
    Assigned,
    /// Read and then assigned, as in `x += 1`.
    Updated,
    /// It takes a result of a call.
    Received,
    Declared,
    /// Declared with a value.
    Initialized,
    /// In `&x`.
    Address,
    /// Where no run evaluates it: in the size of an array, or in an expression of a statement with a mistake.
    Unevaluated,
    /// In an assertion in braces or a variant, which are no part of the code.
    Specified,
    /// Declared in `program p(a b)`.
    Input,
    /// Directly in a statement with a mistake, which may well have been meant to assign it.
    Unknown,
}

impl Usage {
    pub fn declares(self) -> bool {
        matches!(self, Self::Declared | Self::Initialized | Self::Input)
    }

    /// Whether the name may be given a value or a new variable.
    pub fn may_change(self) -> bool {
        !matches!(self, Self::Read | Self::Unevaluated | Self::Specified)
    }

    pub fn role(self) -> Role {
        match self {
            Self::Read | Self::Unevaluated | Self::Specified | Self::Unknown => Role::Read,
            Self::Assigned | Self::Updated | Self::Received | Self::Initialized => Role::Write,
            Self::Declared | Self::Input => Role::Definition,
            Self::Address => Role::Mention,
        }
    }
}
