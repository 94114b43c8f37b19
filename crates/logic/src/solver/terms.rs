//! What the variables of the solver's polynomials stand for.

use itertools::Either;
use num_bigint::BigInt;
use smallvec::SmallVec;

use super::literal::Literal;
use crate::formula::{FunctionId, Operation, SymbolId};
use crate::polynomial::{Polynomial, Variable};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    /// A free symbol of the formula. A truth value is true if its variable is positive.
    Symbol(SymbolId),
    /// The number that shows a universal formula to be false, if it is. It has the index of that node.
    Witness(usize),
    /// The bound symbol of a universal formula, while its patterns are looked for.
    Bound(usize),
    Conditional(Literal, Polynomial, Polynomial),
    Application(Application),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Application {
    pub head: Head,
    pub arguments: Vec<Operand>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Head {
    /// A cell of this unknown array. The argument is the index.
    Cell(Variable),
    Function(FunctionId),
    /// A quotient, a remainder, a power, or a product that is too large to multiply out.
    Operation(Operation),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Operand {
    Integer(Polynomial),
    Array(Array),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Array {
    pub start: Start,
    /// The latest last.
    pub writes: Vec<Write>,
}

/// An array before it is written to.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Start {
    Unknown(Variable),
    Constant(BigInt),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Write {
    pub index: Polynomial,
    pub value: Polynomial,
}

/// What stands for the bound symbols and parameters, the innermost last.
pub(super) type Scope = Vec<(SymbolId, Operand)>;

impl Operand {
    /// The integer itself, or the indices and values of an array's writes.
    pub fn integers(&self) -> impl Iterator<Item = &Polynomial> {
        match self {
            Self::Integer(integer) => Either::Left(std::iter::once(integer)),
            Self::Array(array) => Either::Right(array.writes.iter().flat_map(|it| [&it.index, &it.value])),
        }
    }
}

impl Application {
    pub fn integers(&self) -> SmallVec<[&Polynomial; 4]> {
        self.arguments.iter().flat_map(Operand::integers).collect()
    }

    /// The same with other integers.
    pub fn map(&self, new: impl Fn(&Polynomial) -> Polynomial) -> Self {
        let mut mapped = self.clone();
        for argument in &mut mapped.arguments {
            match argument {
                Operand::Integer(integer) => *integer = new(integer),
                Operand::Array(array) => {
                    for write in &mut array.writes {
                        (write.index, write.value) = (new(&write.index), new(&write.value));
                    }
                }
            }
        }
        mapped
    }
}
