//! The places that courses read in different ways. The parser takes one reading, and records the place so that the user
//! gets a note.

use base::text::TextRange;

/// A place that other courses would read differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ambiguity {
    pub kind: AmbiguityKind,
    /// What is read one way or the other.
    pub range: TextRange,
    /// The `do`, `then` or `else` of a body, the nearest `if` of an `else`, and otherwise `range` again.
    pub cause: TextRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AmbiguityKind {
    /// An open body might or might not hold the statement.
    Body { is_inside: bool, reason: BodyAmbiguity },
    /// An `else` lines up with an outer `if`, where C gives it to the nearest.
    Else,
    /// `if (b) { S } { S }`, where some courses write the `else` without its word.
    SecondGroup,
    /// `a or b and c`
    AndOr,
    /// `x**p` in a file with pointers, which is a power in Python.
    Stars,
    /// `~3`, which is minus three in ML.
    Tilde,
    /// `--x`, which changes `x` in C.
    Decrement,
    /// `a --b`, where Haskell sees a comment.
    Dashes,
    /// A `--x` that starts a line and goes on with the expression above, but could be a statement.
    LeadingDashes,
    /// `!a == b`, where C negates only `a`.
    Negation,
    /// `assert a # b`, where the comment could be a comparison.
    Hash,
    /// A `%` that starts a line and goes on with the expression above, but could start a comment.
    Percent,
    /// `a < b < c`
    Comparisons,
    /// `x = y = 0`, which assigns both in C.
    Assignments,
    /// `{ x = 0 }` as a group, which is an assertion in Hoare logic.
    Braces,
    /// The same for `{ f(x) }` or `{ A[i] = 0 }`, in a file that has specifications.
    BracedStatement,
    /// `post: f(x)`, where the label could be a contract.
    ContractAsLabel,
    /// `#pre x >`, which stays a comment because it does not parse.
    ContractAsComment,
    /// `a => b` in a specification, which may be a mistyped `>=`.
    Implication,
    /// `3x`, which may be a mistyped name or number.
    Product,
    /// The `b` of `p(var a, b)`, to which the `var` may not apply.
    SharedReference,
}

/// Why another course, or another editor, would end a body elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BodyAmbiguity {
    /// `while b do S1; S2`
    StartsOnHeaderLine,
    /// Several statements are indented under `while (b)`, where C takes one.
    NoBraces,
    /// The body starts on a new line, and is not indented.
    NotIndented,
    /// The statement is deeper than the header, but not deeper than a `do` or `then` on a later line.
    WrappedHeader,
    /// The body is one group, and the statement is indented under it.
    AfterGroup,
    /// A label or a comment hides how deep a statement is meant to be.
    Prefix,
    /// The answer depends on how wide a tab is.
    Tabs,
}

impl Ambiguity {
    /// Whether the note follows from the lines around it. Most notes on a body depend on all its earlier lines.
    pub(crate) fn is_local(&self) -> bool {
        match self.kind {
            AmbiguityKind::Body { reason, .. } => reason == BodyAmbiguity::StartsOnHeaderLine,
            kind => kind != AmbiguityKind::Else,
        }
    }
}
