//! One inlay hint.

use base::text::TextSize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub at: TextSize,
    pub text: String,
    /// It stands before its block.
    pub is_label: bool,
    /// The spaces before it that line it up with its neighbours.
    pub padding: usize,
}
