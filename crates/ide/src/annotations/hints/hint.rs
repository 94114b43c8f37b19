//! The type of an inlay hint, a text that the editor shows in a line without changing the file: a bracket or a label of
//! a block, or the set or formula after it.

use base::text::TextSize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub at: TextSize,
    pub text: String,
    pub kind: HintKind,
    /// The spaces before it that line it up with its neighbours.
    pub padding: usize,
}

/// In the order in which they stand at one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum HintKind {
    /// The `]²` after a block.
    Label,
    /// A set or a formula, which has a space before it.
    Fact,
    /// The `[` before a block.
    Bracket,
}
