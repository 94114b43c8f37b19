//! How a file ends its bodies: with `od` and `fi`, with `end`, or by indentation. Courses differ, so `best_convention`
//! picks one convention for the whole file, and the parser follows it.

use crate::Kind;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Convention {
    pub loops: Closers,
    pub branches: Closers,
    /// `end` closes `let x := e in S`.
    pub(crate) scopes_end: bool,
    /// `else if` continues a branch as `elif` does, and has no closer of its own.
    pub(crate) else_if_shares_closer: bool,
    pub(crate) leading_group: LeadingGroup,
    /// A body ends with its indentation even if its closer has not come. That locates a missing closer.
    pub(crate) trusts_indentation: bool,
    /// `proc p is S` has no `end`.
    pub(crate) procedures_are_open: bool,
    /// `repeat S until b done`
    pub(crate) until_has_closer: bool,
}

/// What closes the loops, or the branches, of a file. With neither, their bodies are open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Closers {
    /// A word that closes only this construct, such as `od` or `fi`.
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

/// How `while b do (S1); S2` is parsed in a file whose loops have closers: is the group the whole body, or only its
/// first statement?
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum LeadingGroup {
    #[default]
    EndsBody,
    EndsBodyUnlessIndented,
    IsFirstStatement,
}
