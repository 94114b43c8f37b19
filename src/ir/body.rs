//! One procedure as a graph of nodes.

use std::ops::{Index, Range};

use num_bigint::BigInt;
use smol_str::SmolStr;

use super::{Operator, Passing, ProcId, Var};
use crate::collections::{Id, Set, id};

id! {
    /// A node of a body. Nodes are in text order, between the entry and the exit.
    NodeId
}
id!(ExprId);
id!(NumberId);
id!(ArrayId);

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Body {
    pub id: ProcId,
    pub parameters: Vec<Parameter>,
    pub nodes: Vec<Node>,
    /// Operands come before their operator, so every subexpression is one stretch.
    pub exprs: Vec<Expr>,
    pub numbers: Vec<BigInt>,
    pub arrays: Vec<Array>,
    pub calls: Vec<NodeId>,
    /// The variables that it names, with its parameters.
    pub variables: Set<Var>,
    /// Those of them that hide another, and end with their group.
    pub inner_variables: Set<Var>,
    /// The variables that it assigns by name.
    pub assigned: Set<Var>,
    pub address_taken: Set<Var>,
    pub follows_pointers: bool,
    pub has_output: bool,
    pub has_unreadable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Parameter {
    pub variable: Var,
    pub passing: Passing,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Array {
    pub name: SmolStr,
    pub is_local: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Node {
    pub action: Action,
    pub next: Next,
    /// The stretch of `Body::exprs` that the node evaluates.
    pub(super) exprs: Range<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Next {
    Nothing,
    Node(NodeId),
    Branch { if_true: NodeId, if_false: NodeId },
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Entry,
    Exit,
    Skip,
    /// `goto`, `break`, `continue` and `return` differ only in their successor.
    Jump,
    Assign(Place, ExprId),
    /// Finds all its places first, and then fills them in order.
    Input(Box<[Place]>),
    Output(Box<[Printed]>),
    Test(ExprId),
    Assert(ExprId),
    Assume(ExprId),
    Call(Box<Call>),
    /// Text with a mistake in it. It may read and assign anything.
    Unreadable {
        is_block: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Variable(Var),
    Cell(ArrayId, ExprId),
    /// What the pointer points to.
    Pointee(ExprId),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Printed {
    Text(String),
    Value(ExprId),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Call {
    pub callee: ProcId,
    /// Each `val` parameter and its argument.
    pub arguments: Vec<(Var, ExprId)>,
    /// Each `res` parameter and the caller's variable that receives it.
    pub results: Vec<(Var, Var)>,
    /// The call of `main` after the top-level statements, which no one wrote.
    pub is_implicit: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expr {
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
    Choice,
}

impl Expr {
    #[inline]
    pub fn variable(self) -> Option<Var> {
        if let Self::Variable(variable) = self { Some(variable) } else { None }
    }
}

impl Next {
    pub fn nodes(self) -> impl DoubleEndedIterator<Item = NodeId> {
        let both = match self {
            Self::Nothing => [None, None],
            Self::Node(next) => [Some(next), None],
            Self::Branch { if_true, if_false } => [Some(if_true), Some(if_false).filter(|&other| other != if_true)],
        };
        both.into_iter().flatten()
    }
}

impl Action {
    /// Blocks are the nodes that have a label and a row in the tables.
    pub fn is_block(&self) -> bool {
        match self {
            Self::Entry | Self::Exit => false,
            Self::Call(call) => !call.is_implicit,
            Self::Unreadable { is_block } => *is_block,
            _ => true,
        }
    }

    pub fn call(&self) -> Option<&Call> {
        if let Self::Call(call) = self { Some(call) } else { None }
    }

    /// Where an assignment or an input puts its values.
    #[inline]
    pub fn places(&self) -> &[Place] {
        match self {
            Self::Assign(place, _) => std::slice::from_ref(place),
            Self::Input(places) => places,
            _ => &[],
        }
    }

    pub(super) fn places_mut(&mut self) -> &mut [Place] {
        match self {
            Self::Assign(place, _) => std::slice::from_mut(place),
            Self::Input(places) => places,
            _ => &mut [],
        }
    }

    /// The variables that it always assigns, by name.
    #[inline]
    pub fn assigned(&self) -> impl Iterator<Item = Var> {
        let results = self.call().map_or(&[][..], |call| &call.results);
        let variable = |place: &Place| if let Place::Variable(variable) = *place { Some(variable) } else { None };
        self.places().iter().filter_map(variable).chain(results.iter().map(|&(_, target)| target))
    }
}

impl Node {
    /// Every expression that it evaluates, with all their parts.
    #[inline]
    pub fn exprs(&self) -> impl Iterator<Item = ExprId> + use<> {
        self.exprs.clone().map(ExprId)
    }
}

impl NodeId {
    pub const ENTRY: Self = Self(0);
}

impl Body {
    pub(super) fn empty(id: ProcId) -> Self {
        Self {
            id,
            parameters: Vec::new(),
            nodes: Vec::new(),
            exprs: Vec::new(),
            numbers: Vec::new(),
            arrays: Vec::new(),
            calls: Vec::new(),
            variables: Set::default(),
            inner_variables: Set::default(),
            assigned: Set::default(),
            address_taken: Set::default(),
            follows_pointers: false,
            has_output: false,
            has_unreadable: false,
        }
    }

    pub fn exit(&self) -> NodeId {
        NodeId::from_index(self.nodes.len() - 1)
    }

    pub fn node_ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::from_index)
    }

    pub fn blocks(&self) -> impl Iterator<Item = NodeId> {
        self.node_ids().filter(|&node| self[node].action.is_block())
    }

    pub fn calls(&self) -> impl Iterator<Item = (NodeId, &Call)> {
        self.calls.iter().filter_map(|&node| Some((node, self[node].action.call()?)))
    }

    pub fn parameters(&self, passing: Passing) -> Set<Var> {
        self.parameters.iter().filter(|it| it.passing == passing).map(|it| it.variable).collect()
    }

    /// The locals that have no value when a call starts.
    pub fn fresh_locals(&self) -> Set<Var> {
        self.variables.locals().difference(&self.parameters(Passing::Value))
    }

    /// An expression and all its parts, operands first.
    pub fn parts(&self, expr: ExprId) -> impl Iterator<Item = ExprId> + use<> {
        let mut first = expr;
        while let Expr::Binary(operand, ..)
        | Expr::Negation(operand)
        | Expr::Not(operand)
        | Expr::Load(operand)
        | Expr::Cell(_, operand) = self[first]
        {
            first = operand;
        }
        (first.0..=expr.0).map(ExprId)
    }

    /// The variables among `exprs`.
    #[inline]
    pub fn variables_in(&self, exprs: impl Iterator<Item = ExprId>) -> impl Iterator<Item = Var> {
        exprs.filter_map(|expr| self[expr].variable())
    }
}

macro_rules! table {
    ($($id:ty => $field:ident: $item:ty),*) => {$(
        impl Index<$id> for Body {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.index()]
            }
        }
    )*};
}

table!(NodeId => nodes: Node, ExprId => exprs: Expr, NumberId => numbers: BigInt, ArrayId => arrays: Array);
