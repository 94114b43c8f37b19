//! The diagnostic codes. Scripts and `while: allow` comments rely on their names.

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
    BadDirective "bad-directive" Warning,
    WrongAnswer "wrong-answer" Warning,
    AmbiguousBody "ambiguous-body" Information,
    AmbiguousOperator "ambiguous-operator" Information,
    AmbiguousLoop "ambiguous-loop" Information,
    AmbiguousScope "ambiguous-scope" Information,
    MixedAndOr "mixed-and-or" Information,
    UnusedResult "unused-result" Hint,
    FaintAssignment "faint-assignment" Hint,
    Unreachable "unreachable-code" Hint,
    AssertionUnproved "assertion-unproved" Hint,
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
