//! The declarations and rules of a definition, as they are written.

use base::text::TextRange;
use semantics::ir::Operator;
use smol_str::SmolStr;

use super::rule_expr::RuleExpr;
pub use super::rule_expr::Word;
use crate::analyses::support::Sort;
use crate::dataflow::{Direction, Join};

pub struct Item {
    pub kind: ItemKind,
    pub range: TextRange,
}

pub enum ItemKind {
    Name {
        name: SmolStr,
        title: Option<String>,
    },
    Direction(Direction),
    Facts(Sort),
    Join(Join),
    Boundary(RuleExpr),
    Rule(WrittenRule),
    Value {
        name: Word,
        condition: Word,
    },
    /// Chains such as `a < b < c`.
    Order(Vec<Vec<Word>>),
    Operation(Operation),
}

impl ItemKind {
    pub(super) fn is_about_values(&self) -> bool {
        matches!(self, Self::Value { .. } | Self::Order(_) | Self::Operation(_))
    }
}

#[derive(Clone)]
pub struct WrittenRule {
    pub pattern: PatternKind,
    pub(super) effect: RuleEffect,
    pub range: TextRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PatternKind {
    Assign,
    Read,
    Print,
    Test,
    /// The edge that a test takes when it comes out that way.
    Edge(bool),
    Skip,
    Any,
}

impl PatternKind {
    /// `[_]` is about blocks, so it matches no edge.
    pub(super) fn matches(self, step: Self) -> bool {
        self == step || (self == Self::Any && !matches!(step, Self::Edge(_)))
    }
}

#[derive(Clone)]
pub(super) enum RuleEffect {
    Set(RuleExpr),
    /// A half that is left out is `{}`.
    KillAndGen {
        killed: RuleExpr,
        generated: RuleExpr,
    },
}

/// `even + odd => odd`
pub struct Operation {
    pub left: Word,
    pub operator: Operator,
    pub right: Word,
    pub result: Word,
}
