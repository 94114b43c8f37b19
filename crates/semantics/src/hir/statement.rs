//! Statements. Each construct has one shape here, however it was spelled.

use base::collections::id;
use smallvec::SmallVec;
use smol_str::SmolStr;

use super::{Name, OccurrenceId, Operator, TermId};

id! {
    /// Statements are numbered in postorder: each comes right after those inside it.
    StatementId
}
id!(LoopId);

pub(super) type Statements = SmallVec<[StatementId; 4]>;

/// A *target* is a term that names a place: a variable, a cell, or `*p`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Statement {
    Skip,
    Assign {
        target: TermId,
        value: TermId,
    },
    /// `x, y := y, x`. All indices and values are evaluated first, and then the targets are assigned from left to right.
    AssignAll {
        targets: Box<[TermId]>,
        values: Box<[TermId]>,
    },
    /// `x += e`, or `x++` if there is no value. Unlike `x := x + e`, it finds its target only once.
    Update {
        target: TermId,
        operator: Operator,
        value: Option<TermId>,
    },
    Sequence(Statements),
    /// A sequence that is a scope: the body of a branch or a loop, or a group in braces.
    Group(Statements),
    If {
        test: Test,
        then: StatementId,
        otherwise: Option<StatementId>,
    },
    Loop(LoopId),

    /// `var x` or `var x := e`
    Declare {
        variable: TermId,
        value: Option<TermId>,
    },
    /// `int A[10]`. A run does not evaluate the size.
    DeclareArray {
        array: TermId,
        size: Option<TermId>,
    },
    /// `var x, y`
    Declarations(Statements),
    /// `let x := e in S`
    Let {
        declaration: StatementId,
        body: StatementId,
    },
    /// Where a procedure is defined. It has a tree of its own.
    Procedure,
    /// `f(a)`, or `(x, y) = f(a)` if there are targets.
    Call {
        call: TermId,
        targets: Box<[TermId]>,
    },

    Input(Box<[TermId]>),
    Output(Box<[Printed]>),
    /// Prints every variable that has a value.
    PrintState,
    Check(Check),

    /// The first label names the first block of the statement. Any other names the place after it.
    Labelled {
        labels: Box<[LabelRef]>,
        statement: Option<StatementId>,
    },
    Goto(LabelRef),
    Break,
    Continue,
    Return(Option<TermId>),
    Halt,
    Fail(Box<[Printed]>),

    /// Text with a mistake in it.
    Unreadable,
    /// The place where the text stops in the middle of a construct.
    Gap,
}

impl Statement {
    pub fn is_declaration(&self) -> bool {
        matches!(
            self,
            Self::Declare { .. } | Self::DeclareArray { .. } | Self::Declarations(_)
        )
    }
}

/// The condition of a branch or a loop, with the `3` of `[x > 0]^3`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Test {
    pub condition: TermId,
    pub labels: Box<[LabelRef]>,
}

/// A label where it is written. `³`, `_3` and `03` all have the name `3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LabelRef {
    pub name: Name,
    pub occurrence: OccurrenceId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Printed {
    Text(SmolStr),
    Value(TermId),
    /// Comes first if the others go to an external procedure. That counts as output, though a run shows nothing.
    Elsewhere,
}

impl Printed {
    pub fn value(&self) -> Option<TermId> {
        match *self {
            Self::Value(value) => Some(value),
            Self::Text(_) | Self::Elsewhere => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loop {
    pub form: LoopForm,
    pub body: StatementId,
    /// The checks that hold before each test, unless [`super::Tree::holds_at_start_of_round`]. They are in text order,
    /// and stand before the loop, in its header or in its body.
    pub invariants: Vec<StatementId>,
    /// In text order. They stand where invariants do.
    pub variants: Vec<StatementId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LoopForm {
    While(Test),
    /// `for i := a to b by k`, where `start` is `i := a`.
    Counted {
        start: StatementId,
        counter: TermId,
        limit: TermId,
        step: Option<TermId>,
        is_downto: bool,
    },
    /// `for (S; b; S)`
    Clauses {
        start: StatementId,
        test: Option<Test>,
        step: StatementId,
    },
    /// `loop n`
    Fixed(TermId),
    /// `do S while b` goes on if its test holds, and `repeat S until b` if it does not.
    TestLast {
        test: Test,
        goes_on_if: bool,
    },
}

/// What the test and the step of `for counter := a to limit by step` need.
#[derive(Clone, Copy)]
pub struct Counting {
    pub counter: TermId,
    pub limit: TermId,
    pub step: Option<TermId>,
    pub is_downto: bool,
}

impl LoopForm {
    pub fn counting(&self) -> Option<Counting> {
        let Self::Counted {
            counter,
            limit,
            step,
            is_downto,
            ..
        } = *self
        else {
            return None;
        };
        Some(Counting {
            counter,
            limit,
            step,
            is_downto,
        })
    }

    /// What a `for` does before its first test.
    pub fn start(&self) -> Option<StatementId> {
        match *self {
            Self::Counted { start, .. } | Self::Clauses { start, .. } => Some(start),
            _ => None,
        }
    }
}

/// An assertion, an assumption, or a part of a specification.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Check {
    pub kind: CheckKind,
    pub condition: TermId,
    pub placement: Placement,
    /// It is written `{ P }`, and has its kind from where it stands.
    pub is_in_braces: bool,
}

impl Check {
    /// Whether it has a label and a row, as a statement of the code has.
    pub fn is_block(self) -> bool {
        !self.is_in_braces && self.kind != CheckKind::Variant
    }

    /// Whether it is anything but an `assert` or `assume` statement.
    pub fn is_specification(self) -> bool {
        self.is_in_braces || !matches!(self.kind, CheckKind::Assert | CheckKind::Assume)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CheckKind {
    Assert,
    Assume,
    Requires,
    Ensures,
    Invariant,
    /// Its `condition` is the number that decreases.
    Variant,
}

/// Where a check applies. Unless that is in place, a loop or the contract lists the check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    InPlace,
    Entry,
    Exit,
    LoopHeader,
    NextLoop,
    EnclosingLoop,
}
