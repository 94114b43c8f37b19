//! Translates the nodes of a procedure into instructions for the fast path in `shortcut.rs`. A variable becomes an
//! index into the store, and a number a 64-bit integer.

use std::cell::OnceCell;

use base::collections::Id;

use super::store::{Slot, Store};
use crate::ir::{Action, Body, Call, Expr, ExprId, Next, NodeId, Operator, Place, Program};

/// An expression that has no effect, so the usual way can evaluate it again if a number does not fit.
pub(super) enum Operand {
    Number(i64),
    Variable(Slot),
    Binary(Operator, Box<[Operand; 2]>),
}

pub(super) enum Operation<'a> {
    Go(NodeId),
    Assign {
        target: Slot,
        value: Operand,
        next: NodeId,
    },
    Branch {
        test: Operand,
        if_true: NodeId,
        if_false: NodeId,
    },
    Call(Box<DirectCall<'a>>),
    Return,
    /// Only `Machine::step` can do it.
    Other,
}

pub(super) struct DirectCall<'a> {
    pub callee: &'a Body,
    /// The entry, or the node after it if the entry has nothing to do.
    pub start: NodeId,
    /// Each parameter with its argument.
    pub arguments: Vec<(Slot, Operand)>,
    /// The callee's slot with the result, and the caller's that takes it.
    pub result: Option<(Slot, Slot)>,
    pub next: NodeId,
}

pub(super) struct Instruction<'a> {
    pub operation: Operation<'a>,
    /// 1 for the first node of a block, and otherwise 0.
    pub steps: u64,
}

/// One instruction for each node. A procedure is translated when it is first called.
pub(super) struct Code<'a> {
    program: &'a Program,
    procedures: Vec<OnceCell<Vec<Instruction<'a>>>>,
}

impl<'a> Code<'a> {
    pub fn new(program: &'a Program) -> Self {
        let last = program.procedures.iter().map(|it| it.id().index()).max().unwrap_or(0);
        Self {
            program,
            procedures: (0..=last).map(|_| OnceCell::new()).collect(),
        }
    }

    #[inline]
    pub fn of(&self, body: &'a Body, store: &Store) -> &[Instruction<'a>] {
        let program = self.program;
        self.procedures[body.id.index()].get_or_init(|| Translator { body, program, store }.instructions())
    }
}

struct Translator<'a, 'b> {
    body: &'a Body,
    program: &'a Program,
    store: &'b Store<'b>,
}

impl<'a> Translator<'a, '_> {
    #[cold]
    fn instructions(&self) -> Vec<Instruction<'a>> {
        let nodes = &self.body.nodes;
        let has_checks_on_edges = self
            .body
            .specifications
            .as_ref()
            .is_some_and(|it| !it.on_edges.is_empty());
        let instruction = |index: usize| {
            let operation = self
                .operation(&nodes[index].action, nodes[index].next)
                .filter(|_| !has_checks_on_edges);
            Instruction {
                operation: operation.unwrap_or(Operation::Other),
                steps: u64::from(nodes[index].is_written() && !nodes[index - 1].is_leading()),
            }
        };
        (0..nodes.len()).map(instruction).collect()
    }

    fn operation(&self, action: &Action, next: Next) -> Option<Operation<'a>> {
        let is_plain = self.body.specifications.is_none();
        Some(match (action, next) {
            (Action::Skip | Action::Jump, Next::Node(next)) => Operation::Go(next),
            (Action::Entry, Next::Node(next)) if is_plain => Operation::Go(next),
            (&Action::Assign(Place::Variable(target), value), Next::Node(next)) => Operation::Assign {
                target: self.store.slot_of(target),
                value: self.operand(value)?,
                next,
            },
            (&Action::Test(test), Next::Branch { if_true, if_false }) => Operation::Branch {
                test: self.operand(test)?,
                if_true,
                if_false,
            },
            (Action::Call(call), Next::Node(next)) if !call.is_implicit => {
                Operation::Call(self.call(call, next)?.into())
            }
            (Action::Exit, _) if is_plain => Operation::Return,
            _ => return None,
        })
    }

    fn call(&self, call: &Call, next: NodeId) -> Option<DirectCall<'a>> {
        let (callee, slot) = (&self.program[call.callee].body, |variable| self.store.slot_of(variable));
        let result = match call.results[..] {
            [] => None,
            [only] if callee.has_slot_for(only.parameter) => Some((slot(only.parameter), slot(only.target))),
            _ => return None,
        };
        let arguments = call
            .arguments
            .iter()
            .map(|it| Some((slot(it.parameter), self.operand(it.value)?)));
        Some(DirectCall {
            callee,
            start: match callee[NodeId::ENTRY].next {
                Next::Node(first) if callee.specifications.is_none() => first,
                _ => NodeId::ENTRY,
            },
            arguments: arguments.collect::<Option<_>>()?,
            result,
            next,
        })
    }

    fn operand(&self, expr: ExprId) -> Option<Operand> {
        let binary = |operator, left, right| Operand::Binary(operator, Box::new([left, right]));
        Some(match self.body[expr] {
            Expr::Variable(variable) => Operand::Variable(self.store.slot_of(variable)),
            Expr::Number(number) => Operand::Number(i64::try_from(&self.body[number]).ok()?),
            Expr::Boolean(truth) => Operand::Number(truth.into()),
            Expr::Negation(inner) => binary(Operator::Subtract, Operand::Number(0), self.operand(inner)?),
            Expr::Not(inner) => binary(Operator::Equal, Operand::Number(0), self.operand(inner)?),
            Expr::Binary(left, operator, right) => binary(operator, self.operand(left)?, self.operand(right)?),
            _ => return None,
        })
    }
}
