//! One procedure as a graph of nodes.

use std::ops::Index;
use std::sync::Arc;

use base::collections::{Id, Set};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::{
    ArrayId, ByScope, Call, CheckKind, Expr, ExprId, Node, NodeId, NumberId, Operator, Parameter, Passing, ProcId, Var,
};
use crate::hir::{TermId, Terms};

/// Two bodies are compared field by field after each edit, so the fields that are quick to compare come first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Body {
    pub id: ProcId,
    pub parameters: Vec<Parameter>,
    pub numbers: Vec<BigInt>,
    /// Operands come before their operator, so every subexpression is one stretch.
    pub exprs: Vec<Expr>,
    /// Those in the two sides of a conditional, and on the right of an implication.
    pub conditional_exprs: Set<ExprId>,
    pub nodes: Vec<Node>,
    pub arrays: Vec<Array>,
    pub calls: Vec<NodeId>,
    /// The nodes that end the whole program.
    pub stops: Vec<NodeId>,
    /// The variables that it names, with its parameters.
    pub variables: Set<Var>,
    /// The variables, such as `x#2`, that hide another and end with their group.
    pub inner_variables: Set<Var>,
    /// Locals that no one wrote, and that are not in `variables`. Most hold a value from one node of a block to another.
    pub temporaries: Set<Var>,
    /// The temporaries that outlast their block: the rounds that a `loop` has left, or the step of a `for`.
    pub counters: Set<Var>,
    /// The temporary that `return e` assigns, if the body has such a statement.
    pub returned: Option<Var>,
    /// The variables that it assigns by name.
    pub assigned: Set<Var>,
    pub address_taken: Set<Var>,
    pub follows_pointers: bool,
    pub has_output: bool,
    pub prints_state: bool,
    pub has_unreadable: bool,
    /// `None` if it has no specification, no formula and no inputs.
    pub specifications: Option<Box<Specifications>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Array {
    pub variable: Var,
    pub name: SmolStr,
    pub is_local: bool,
    /// As a declaration in this body gives it.
    pub(super) size: Option<WrittenSize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum WrittenSize {
    Number(BigInt),
    /// `next` is the first node after the declaration.
    Variable {
        variable: Var,
        next: NodeId,
    },
    Other,
}

impl Body {
    pub(super) fn empty(id: ProcId) -> Self {
        Self {
            id,
            parameters: Vec::new(),
            nodes: Vec::new(),
            exprs: Vec::new(),
            conditional_exprs: Set::default(),
            numbers: Vec::new(),
            arrays: Vec::new(),
            calls: Vec::new(),
            stops: Vec::new(),
            counters: Set::default(),
            returned: None,
            prints_state: false,
            variables: Set::default(),
            inner_variables: Set::default(),
            temporaries: Set::default(),
            assigned: Set::default(),
            address_taken: Set::default(),
            follows_pointers: false,
            has_output: false,
            has_unreadable: false,
            specifications: None,
        }
    }

    pub fn exit(&self) -> NodeId {
        NodeId::from_index(self.nodes.len() - 1)
    }

    pub fn node_ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::from_index)
    }

    pub fn calls(&self) -> impl Iterator<Item = (NodeId, &Call)> {
        self.calls
            .iter()
            .filter_map(|&node| Some((node, self[node].action.call()?)))
    }

    pub fn parameters(&self, passing: Passing) -> Set<Var> {
        self.parameters
            .iter()
            .filter(|it| it.passing == passing)
            .map(|it| it.variable)
            .collect()
    }

    /// A function without any `return` has no place for its value.
    pub(crate) fn has_slot_for(&self, result: Var) -> bool {
        self.returned == Some(result) || self.variables.contains(result)
    }

    /// The variables whose values a call gives back.
    pub fn results(&self) -> Set<Var> {
        let named = self
            .parameters
            .iter()
            .filter(|it| it.passing != Passing::Value)
            .map(|it| it.variable);
        named.chain(self.returned).collect()
    }

    /// Whether it is a function, whose call can stand in an expression.
    pub fn gives_value(&self) -> bool {
        self.returned.is_some() || !self.parameters(Passing::Returned).is_empty()
    }

    #[inline]
    pub fn is_temporary(&self, variable: Var) -> bool {
        !variable.is_global() && self.temporaries.contains(variable)
    }

    /// The temporaries that mean nothing once their block has run.
    pub fn scratch(&self) -> Set<Var> {
        self.temporaries.difference(&self.counters).difference(&self.results())
    }

    /// Whether the expression has a call in it, whose value a temporary holds.
    pub fn has_call_in(&self, expr: ExprId) -> bool {
        self.variables_in(self.parts(expr)).any(|it| self.is_temporary(it))
    }

    /// The locals that have no value when a call starts.
    pub fn fresh_locals(&self) -> Set<Var> {
        self.variables.locals().difference(&self.parameters(Passing::Value))
    }

    /// An expression and all its parts, operands first.
    pub fn parts(&self, expr: ExprId) -> impl Iterator<Item = ExprId> + use<> {
        let mut first = expr;
        while let Expr::Binary(operand, ..)
        | Expr::Between(operand, _)
        | Expr::Conditional(operand, _)
        | Expr::Minimum(operand, _)
        | Expr::Maximum(operand, _)
        | Expr::Absolute(operand)
        | Expr::Negation(operand)
        | Expr::Not(operand)
        | Expr::Load(operand)
        | Expr::Cell(_, operand) = self[first]
        {
            first = operand;
        }
        let mut start = first.index();
        if let Expr::Formula { reads, .. } = self[first] {
            start -= reads as usize;
        }
        (start..expr.index() + 1).map(ExprId::from_index)
    }

    /// The value of a number as it is written, with or without a sign.
    pub fn literal(&self, expr: ExprId) -> Option<BigInt> {
        match self[expr] {
            Expr::Number(number) => Some(self[number].clone()),
            Expr::Negation(operand) => self.literal(operand).map(|number| -number),
            _ => None,
        }
    }

    /// The divisor or the exponent of an expression that fails if that is zero, or negative. `None` if it is a number
    /// that cannot be.
    pub fn critical_operand(&self, expr: ExprId) -> Option<ExprId> {
        let Expr::Binary(_, operator, right) = self[expr] else {
            return None;
        };
        let is_safe = match operator {
            Operator::Divide | Operator::Remainder => self.literal(right).is_some_and(|it| !it.is_zero()),
            Operator::Power => self.literal(right).is_some_and(|it| !it.is_negative()),
            _ => true,
        };
        (!is_safe).then_some(right)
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

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Specifications {
    /// In the order of their nodes. `assert` and `assume` statements are among them, and variants are not.
    pub list: Vec<Specification>,
    /// The first assertion in braces on an edge, by the edge's source and the outcome of its test, or else `true`.
    pub(crate) on_edges: FxHashMap<(NodeId, bool), NodeId>,
    pub(crate) terms: Terms,
    /// The terms that are evaluated in the state at the entry: those in `old(…)`, and in a postcondition the
    /// parameters that the body changes.
    pub(crate) old_terms: Set<TermId>,
    /// The variables and arrays that those terms name.
    pub old_variables: Set<Var>,
    pub(crate) arrays: FxHashMap<Var, SmolStr>,
    pub(super) names: SpecifiedNames,
    pub(super) annotated: Option<Arc<Body>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Specification {
    /// It is `Requires` or `Ensures` only in a contract.
    pub kind: CheckKind,
    /// The node of the annotated body that asserts or assumes it.
    pub node: NodeId,
    /// Whether it names `result`, and so says nothing about a run that halts.
    pub needs_result: bool,
    pub(crate) condition: TermId,
}

/// Where one body names its variables, arrays and procedures.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct SpecifiedNames {
    pub in_code: Set<Var>,
    pub in_specifications: Set<Var>,
    pub in_postconditions: Set<Var>,
    /// Its parameters, if it is the program, the variables of its precondition, and those with old values.
    pub inputs: Set<Var>,
    /// What is read or called where no node does so: in braces, in a variant, in a formula, or at the entry.
    pub unseen_reads: Set<Var>,
    pub unseen_calls: Vec<ProcId>,
}
