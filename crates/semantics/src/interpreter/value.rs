//! What a variable or a cell holds: an integer of any size, or a pointer to a variable.

use std::rc::Rc;

use num_bigint::BigInt;

use crate::ir::{Names, Var};

/// Integers have no bound, but nearly all of them fit a machine word and need no memory of their own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Small(i64),
    /// Never a number that `Small` can hold, so that equal numbers are equal values.
    Large(Rc<BigInt>),
    Pointer(Address),
}

/// A variable of one particular call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub variable: Var,
    pub(super) depth: u32,
    /// The number of the call, which tells it from later calls at the same depth and so detects a dangling pointer.
    pub(super) serial: u64,
}

impl From<BigInt> for Value {
    fn from(number: BigInt) -> Self {
        i64::try_from(&number).map_or_else(|_| Self::Large(number.into()), Self::Small)
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Small(truth.into())
    }
}

impl Value {
    pub const ZERO: Self = Self::Small(0);

    /// `None` for a pointer.
    pub fn integer(&self) -> Option<BigInt> {
        match self {
            Self::Small(number) => Some((*number).into()),
            Self::Large(number) => Some((**number).clone()),
            Self::Pointer(_) => None,
        }
    }

    #[inline]
    pub fn is_true(&self) -> bool {
        !matches!(self, Self::Small(0))
    }

    pub fn show(&self, names: &Names) -> String {
        match self {
            Self::Small(number) => number.to_string(),
            Self::Large(number) => number.to_string(),
            Self::Pointer(address) => format!("&{}", names.of(address.variable)),
        }
    }

    #[inline]
    pub(super) fn heap_bytes(&self) -> usize {
        if let Self::Large(number) = self {
            number.bits() as usize / 64 * 8
        } else {
            0
        }
    }
}
