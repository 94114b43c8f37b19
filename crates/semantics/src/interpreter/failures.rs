//! What can go wrong in a run. A `Failure` ends it. After an unassigned read or an index out of bounds, it goes on.

use num_bigint::BigInt;

use crate::ir::{ExprId, Point};

/// The first read of a variable or an array that had no value.
pub struct UnassignedRead {
    pub point: Point,
    pub name: String,
}

/// The first time that an index leaves the declared size of its array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutOfBounds {
    pub point: Point,
    pub expr: ExprId,
    pub array: String,
    pub index: BigInt,
    pub size: BigInt,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub message: String,
    pub cause: Cause,
    /// The check that does not hold, as a point of the annotated program. The run may have stopped somewhere else: before
    /// an assertion in braces, at a `halt`, or at the call that breaks a precondition.
    pub check: Option<Point>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// One of while-lsp's limits stopped the run, and not the program itself.
    Limit,
    Assertion,
    Assumption,
    DivisionByZero {
        divisor: ExprId,
    },
    NegativeExponent {
        exponent: ExprId,
    },
    /// A call breaks the precondition of its procedure.
    Precondition,
    /// A formula or a name has no value that a run could find. A check with one in it is passed over.
    Undefined,
    Other,
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::new(Cause::Other, message)
    }
}

impl Failure {
    pub(super) fn new(cause: Cause, message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            cause,
            check: None,
        }
    }

    pub(super) fn limit(message: String) -> Self {
        Self::new(Cause::Limit, message)
    }
}
