//! A node of the flow graph: what it does, and which nodes can come next.

use std::ops::Range;

use base::collections::{Id, id};
use itertools::Itertools;

use super::{ArrayId, ExprId, ProcId, Var};

id! {
    /// A node of a body. Nodes are in text order, between the entry and the exit.
    NodeId
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    pub action: Action,
    pub next: Next,
    pub(super) role: Role,
    /// The stretch of `Body::exprs` that the node evaluates.
    pub(super) exprs: Range<u32>,
}

/// What a node is to its block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// It has no block: it is the entry, the exit, the start of `main`, or the place where the text stops too early.
    Unwritten,
    /// The next node belongs to the same block.
    Leading,
    Last,
}

/// A way out of a node, in program order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub kind: EdgeKind,
    pub to: NodeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum EdgeKind {
    Always,
    IfTrue,
    IfFalse,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    Nothing,
    Node(NodeId),
    Branch { if_true: NodeId, if_false: NodeId },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    Entry,
    Exit,
    Skip,
    /// `goto`, `break`, `continue` and `return` differ only in their successor.
    Jump,
    Assign(Place, ExprId),
    Input(Place),
    Output(Box<[Printed]>),
    /// Prints every variable that has a value.
    PrintState,
    Test(ExprId),
    Assert(ExprId),
    Assume(ExprId),
    Call(Box<Call>),
    /// These two end the program, and have no successor.
    Halt,
    Fail(Box<[Printed]>),
    /// Text with a mistake in it. It may read and assign anything.
    Unreadable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Variable(Var),
    Cell(ArrayId, ExprId),
    /// What the pointer points to.
    Pointee(ExprId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Printed {
    Text(String),
    Value(ExprId),
    /// See [`crate::hir::Printed::Elsewhere`].
    Elsewhere,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub callee: ProcId,
    pub arguments: Vec<Argument>,
    pub results: Vec<Received>,
    /// The call of `main` after the top-level statements, which no one wrote.
    pub is_implicit: bool,
}

/// What a `val` parameter is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Argument {
    pub parameter: Var,
    pub value: ExprId,
}

/// The caller's variable that a `res` parameter is copied to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Received {
    pub parameter: Var,
    pub target: Var,
}

impl Next {
    pub fn edges(self) -> impl DoubleEndedIterator<Item = Edge> {
        let edge = |kind, to| Some(Edge { kind, to });
        let both = match self {
            Self::Nothing => [None, None],
            Self::Node(next) => [edge(EdgeKind::Always, next), None],
            Self::Branch { if_true, if_false } => [edge(EdgeKind::IfTrue, if_true), edge(EdgeKind::IfFalse, if_false)],
        };
        both.into_iter().flatten()
    }

    /// Whether it is a test whose true edge leads to this node.
    pub fn leads_if_true(self, node: NodeId) -> bool {
        matches!(self, Self::Branch { if_true, .. } if if_true == node)
    }

    /// Each node once.
    pub fn nodes(self) -> impl Iterator<Item = NodeId> {
        self.edges().map(|edge| edge.to).dedup()
    }
}

impl Action {
    #[inline]
    pub fn is_stop(&self) -> bool {
        matches!(self, Self::Halt | Self::Fail(_))
    }

    pub fn call(&self) -> Option<&Call> {
        if let Self::Call(call) = self { Some(call) } else { None }
    }

    /// Where an assignment or an input puts its value.
    #[inline]
    pub fn place(&self) -> Option<Place> {
        if let Self::Assign(place, _) | Self::Input(place) = *self {
            Some(place)
        } else {
            None
        }
    }

    /// The variables that it always assigns, by name.
    #[inline]
    pub fn assigned(&self) -> impl Iterator<Item = Var> {
        let own = if let Some(Place::Variable(variable)) = self.place() {
            Some(variable)
        } else {
            None
        };
        let results = self.call().map_or(&[][..], |call| &call.results);
        own.into_iter().chain(results.iter().map(|result| result.target))
    }
}

impl Node {
    /// Whether the next node belongs to the same block.
    #[inline]
    pub fn is_leading(&self) -> bool {
        self.role == Role::Leading
    }

    /// Whether it belongs to a block.
    #[inline]
    pub fn is_written(&self) -> bool {
        self.role != Role::Unwritten
    }

    /// Every expression that it evaluates, with all their parts.
    #[inline]
    pub fn exprs(&self) -> impl DoubleEndedIterator<Item = ExprId> + use<> {
        self.exprs.clone().map(|index| ExprId::from_index(index as usize))
    }
}

impl NodeId {
    pub const ENTRY: Self = Self(0);
}
