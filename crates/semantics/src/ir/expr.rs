//! The expressions that nodes evaluate. Unlike a term of the tree, none has a call in it or binds a variable.

use base::collections::id;

use super::{Operator, Var};
use crate::hir::TermId;

id!(ExprId);
id!(NumberId);
id!(ArrayId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expr {
    Variable(Var),
    Number(NumberId),
    Boolean(bool),
    Binary(ExprId, Operator, ExprId),
    Negation(ExprId),
    Not(ExprId),
    Address(Var),
    Load(ExprId),
    Cell(ArrayId, ExprId),
    Read,
    /// A test that can go either way.
    Choice,
    /// Any number, or any from the first to the second.
    Any,
    Between(ExprId, ExprId),
    /// `condition ? then : otherwise`. The last is [`ExprId::last_operand`], which keeps every `Expr` at 12 bytes.
    Conditional(ExprId, ExprId),
    Absolute(ExprId),
    Minimum(ExprId, ExprId),
    Maximum(ExprId, ExprId),
    /// The value that the variable had at the entry.
    Old(Var),
    /// A term that no analysis looks into, such as a quantifier. So many expressions before it are the variables that
    /// it reads.
    Formula {
        term: TermId,
        reads: u32,
    },
}

impl ExprId {
    /// For an expression that has operands.
    pub fn last_operand(self) -> Self {
        Self(self.0 - 1)
    }
}

impl Expr {
    #[inline]
    pub fn variable(self) -> Option<Var> {
        if let Self::Variable(variable) = self {
            Some(variable)
        } else {
            None
        }
    }

    /// Whether its value is always 1 or 0, because of its form.
    pub fn is_condition(self) -> bool {
        match self {
            Self::Binary(_, operator, _) => !operator.is_arithmetic(),
            other => matches!(other, Self::Not(_) | Self::Boolean(_)),
        }
    }
}
