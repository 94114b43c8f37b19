//! A code action: a title in the editor's menu, and what happens when the user chooses it.

use crate::diagnostics::Diagnostic;

use base::text::{Edits, TextSize};
use prover::Witness;
use semantics::ir::Block;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionKind {
    QuickFix,
    Rewrite,
    Inline,
    FixAll,
    SplitLines,
    Exercise,
    Explain,
}

impl ActionKind {
    pub const ALL: [Self; 7] = [
        Self::QuickFix,
        Self::Rewrite,
        Self::Inline,
        Self::FixAll,
        Self::SplitLines,
        Self::Exercise,
        Self::Explain,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::QuickFix => "quickfix",
            Self::Rewrite => "refactor.rewrite",
            Self::Inline => "refactor.inline",
            Self::Exercise => "source.exercise.while",
            // Editors keep `source` actions out of their usual menu, and have no kind for a question.
            Self::Explain => "refactor.explain",
            Self::SplitLines => "source.splitLines.while",
            Self::FixAll => "source.fixAll.while",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    Edit(Edits),
    /// Asks why a fact holds at the block.
    Explain(Block),
    /// Fades all but the slice from the block.
    Slice {
        block: Block,
        is_forward: bool,
    },
    /// Shows what is wrong with the answer here.
    Reveal(TextSize),
    /// Repeats a run in which something goes wrong.
    Run(Witness),
    /// Repeats such a run in the debugger. It stops at a failure, and with `stops_at_warning` at a warning too.
    Debug {
        witness: Witness,
        stops_at_warning: bool,
    },
    /// A user would expect the action here, and this is why it is not safe.
    Disabled(String),
}

impl From<Result<Edits, String>> for Effect {
    fn from(edits: Result<Edits, String>) -> Self {
        edits.map_or_else(Self::Disabled, Self::Edit)
    }
}

#[derive(Clone, Debug)]
pub struct CodeAction {
    pub title: String,
    pub kind: ActionKind,
    pub effect: Effect,
    pub is_preferred: bool,
    pub fixes: Option<Diagnostic>,
}

impl CodeAction {
    pub(super) fn new(kind: ActionKind, title: impl Into<String>, effect: impl Into<Effect>) -> Self {
        Self {
            title: title.into(),
            kind,
            effect: effect.into(),
            is_preferred: false,
            fixes: None,
        }
    }
}
