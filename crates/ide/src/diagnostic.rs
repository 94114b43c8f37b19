//! A diagnostic, with its code and its severity. Scripts and `while: allow` comments rely on the names of the codes.
//!
//! `diagnostics/mod.rs` tells which file reports each code.

use base::text::TextRange;
use prover::Witness;
use semantics::ir::{Block, Point, Site, Var};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub range: TextRange,
    pub message: String,
    /// The places that cause it, each with a few words.
    pub related: Vec<(TextRange, String)>,
    pub variable: Option<Var>,
    pub block: Option<Block>,
    /// The node that it is about, which may belong to no block.
    pub(crate) point: Option<Point>,
    /// It reads a global before anything has assigned it, as one would read an input.
    pub(crate) is_first_value: bool,
    /// The input of a run in which the problem occurs.
    pub witness: Option<Witness>,
}

impl Diagnostic {
    pub(crate) fn new(code: Code, range: TextRange, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.usual_severity(),
            range,
            message: message.into(),
            related: Vec::new(),
            variable: None,
            block: None,
            point: None,
            is_first_value: false,
            witness: None,
        }
    }

    pub(crate) fn about(self, variable: Option<Var>, site: Site) -> Self {
        Self {
            variable,
            block: site.block(),
            point: Some(site.point()),
            ..self
        }
    }
}

/// By place, so that diagnostics are listed as the text has them.
pub fn order(left: &Diagnostic, right: &Diagnostic) -> std::cmp::Ordering {
    (left.range.start(), left.code, &left.message).cmp(&(right.range.start(), right.code, &right.message))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Information,
    Hint,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Information => "information",
            Self::Hint => "hint",
        }
    }
}

macro_rules! codes {
    ($($code:ident $name:literal $severity:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code {
            $($code,)*
        }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$code,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$code => $name,)*
                }
            }

            /// The prover can make a hint of some warnings.
            pub fn usual_severity(self) -> Severity {
                match self {
                    $(Self::$code => Severity::$severity,)*
                }
            }
        }
    };
}

codes! {
    Syntax "syntax" Error,
    Unsupported "unsupported" Error,
    Limit "limit" Error,
    UndefinedProcedure "undefined-procedure" Error,
    UndefinedLabel "undefined-label" Error,
    DuplicateDefinition "duplicate-definition" Error,
    BadArguments "bad-arguments" Error,
    UndefinedName "undefined-name" Error,
    BadType "bad-type" Error,
    NotALattice "not-a-lattice" Error,
    NotMonotone "not-monotone" Error,
    Unsound "unsound" Error,
    PossiblyUninitialized "possibly-uninitialized" Warning,
    DeadAssignment "dead-assignment" Warning,
    DivisionByZero "division-by-zero" Warning,
    MissingReturn "missing-return" Warning,
    AssertionFails "assertion-fails" Warning,
    IndexOutOfBounds "index-out-of-bounds" Warning,
    InsecureFlow "insecure-flow" Warning,
    BadDirective "bad-directive" Warning,
    WrongAnswer "wrong-answer" Warning,
    AmbiguousBody "ambiguous-body" Information,
    AmbiguousOperator "ambiguous-operator" Information,
    AmbiguousLoop "ambiguous-loop" Information,
    AmbiguousScope "ambiguous-scope" Information,
    MixedAndOr "mixed-and-or" Information,
    InvalidCondition "invalid-condition" Information,
    Unsatisfiable "unsatisfiable" Information,
    EndlessFunction "function-may-not-end" Information,
    UnusedResult "unused-result" Hint,
    FaintAssignment "faint-assignment" Hint,
    Unreachable "unreachable-code" Hint,
    AssertionUnproved "assertion-unproved" Hint,
    UndecidedCondition "undecided-condition" Hint,
    FramedCondition "framed-condition" Hint,
    OpenQuestion "open-question" Hint,
}

impl Code {
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.name() == name)
    }

    pub fn can_be_allowed(self) -> bool {
        self.usual_severity() != Severity::Error
    }

    /// Whether editors should fade the code that it marks.
    pub fn marks_useless_code(self) -> bool {
        matches!(self, Self::DeadAssignment | Self::FaintAssignment | Self::Unreachable)
    }
}
