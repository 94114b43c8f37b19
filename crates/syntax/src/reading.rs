//! How a file closes its bodies. `best_reading` finds that out, and the parser follows it.

use crate::Kind;

/// The conventions of one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reading {
    pub loops: Closers,
    pub branches: Closers,
    /// `end` closes `let x := e in S`.
    pub(crate) scopes_end: bool,
    /// `else if` goes on with a branch as `elif` does, and has no closer of its own.
    pub(crate) chains_share_closer: bool,
    pub(crate) leading_group: LeadingGroup,
    /// In a file that does not balance, indentation tells which closer is missing.
    pub(crate) trusts_indentation: bool,
}

/// What closes the loops, or the branches, of a file. With neither, their bodies are open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Closers {
    /// A word of their own, such as `od` or `fi`.
    pub own: bool,
    pub end: bool,
}

impl Closers {
    pub fn any(self) -> bool {
        self.own || self.end
    }

    /// The tokens that are in use, out of the construct's own closer and `end`.
    pub(crate) fn kinds(self, own_and_end: &'static [Kind; 2]) -> &'static [Kind] {
        let first = if self.own { 0 } else { 1 };
        if self.end {
            &own_and_end[first..]
        } else {
            &own_and_end[first..1]
        }
    }
}

/// What a group does at the start of a body that could have a closer, when no closer follows the group.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum LeadingGroup {
    #[default]
    EndsBody,
    EndsBodyUnlessIndented,
    IsFirstStatement,
}
