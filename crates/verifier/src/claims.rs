//! What a verification condition is about: the claim that has to follow, and the annotation that it follows from. An
//! `Obstacle` names a part of the program that formulas cannot express.

use semantics::hir::{ProcId, StatementId, TermId};

/// A piece of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub procedure: ProcId,
    pub source: Source,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Statement(StatementId),
    Term(TermId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Claim {
    pub kind: ClaimKind,
    /// The annotation, the call, the division or the cell. For an invariant that is left out, it is the loop.
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ClaimKind {
    /// An invariant holds when its loop is reached.
    Initially,
    /// It holds again after a round.
    Preserved,
    Postcondition,
    Assertion,
    /// A call meets the precondition of this procedure.
    Requires(ProcId),
    /// A round, or a recursive call, makes the variant smaller.
    Decreases,
    /// The variant is not negative when a round starts, or when a recursive call is made.
    Bounded,
    Divisor,
    Exponent,
    Index,
}

impl Claim {
    /// A run checks an annotation without asking how it has got there.
    pub fn in_a_run(self) -> Self {
        match self.kind {
            ClaimKind::Initially | ClaimKind::Preserved | ClaimKind::Postcondition => Self {
                kind: ClaimKind::Assertion,
                ..self
            },
            _ => self,
        }
    }
}

impl ClaimKind {
    /// Whether a run stops if the claim is false, so that what comes after it can rely on it.
    pub(crate) fn is_assumed_afterwards(self) -> bool {
        matches!(
            self,
            Self::Assertion | Self::Requires(_) | Self::Divisor | Self::Exponent
        )
    }

    pub fn is_about_termination(self) -> bool {
        matches!(self, Self::Decreases | Self::Bounded)
    }

    pub fn is_about_safety(self) -> bool {
        matches!(self, Self::Divisor | Self::Exponent | Self::Index)
    }
}

/// Where the paths of a condition start. All that the textbook's rules know there is one annotation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    Entry,
    /// The head of a loop, or a label that a `goto` jumps back to.
    Head {
        statement: StatementId,
        has_invariant: bool,
    },
    /// An assertion in braces.
    Assertion(StatementId),
}

/// Something that formulas cannot express. It stands for any value, which can spoil a proof but never makes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Pointer,
    /// A specification calls this procedure, which is no function of its arguments and the globals.
    Call(ProcId),
    /// A specification takes input or makes a choice.
    Effect,
    /// A test calls, reads or draws a number, so it cannot stand in an assertion.
    EffectInTest,
    /// The size of an array is neither a number nor a variable that keeps its value.
    UnknownSize,
    Mistake,
}
