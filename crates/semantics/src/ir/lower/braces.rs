//! Puts the assertions in braces on the edges of a body, and makes the annotated body in which they are nodes.
//!
//! While the code is lowered, each is a stand-in with an id that no node has, and edges lead to it and from it as for
//! any node. In the end those edges go past it.

use std::sync::Arc;

use base::collections::Id;

use super::{Hole, Lowering, checks};
use crate::hir::{Check, StatementId, Term};
use crate::ir::{Action, EdgeKind, Next, Node, NodeId, Role};

const FIRST_STAND_IN: usize = 1 << 31;

pub(super) struct InBraces {
    statement: StatementId,
    check: Check,
    /// A node, or another stand-in.
    pub next: NodeId,
}

impl Lowering<'_> {
    pub(super) fn precondition_in_braces(&mut self) {
        for &id in &self.tree.contract.requires {
            if let Some(check) = self.tree.check(id).filter(|it| it.is_in_braces) {
                self.pass_braces(id, check);
            }
        }
    }

    /// Makes the assertion come next.
    pub(super) fn pass_braces(&mut self, statement: StatementId, check: Check) {
        let (index, next) = (self.braces.len(), NodeId::ENTRY);
        self.fill_holes(NodeId::from_index(FIRST_STAND_IN + index));
        self.braces.push(InBraces { statement, check, next });
        self.holes.push(Hole::AfterBraces(index));
    }

    /// Makes the annotated body, and takes the stand-ins out of the body itself.
    pub(super) fn annotate(&mut self) {
        if self.braces.is_empty() {
            return;
        }
        let (mut plain, count) = (self.body.clone(), self.body.nodes.len());
        let in_annotated = |node: NodeId| match stand_in(node) {
            Some(index) => NodeId::from_index(count + index),
            None => node,
        };
        let past_braces = self.nodes_after_braces();
        for id in plain.node_ids() {
            let next = plain[id].next;
            for edge in next.edges().filter(|edge| stand_in(edge.to).is_some()) {
                let source = (id, edge.kind != EdgeKind::IfFalse);
                self.specifications.on_edges.insert(source, in_annotated(edge.to));
            }
            plain.nodes[id.index()].next = next.map(|to| stand_in(to).map_or(to, |index| past_braces[index]));
            self.body.nodes[id.index()].next = next.map(in_annotated);
        }

        // The exit has to be the last node, so the old one jumps to a new one.
        let old_exit = &mut self.body.nodes[count - 1];
        old_exit.action = Action::Jump;
        old_exit.next = Next::Node(NodeId::from_index(count + self.braces.len()));
        self.is_in_braces = true;
        for InBraces { statement, check, next } in std::mem::take(&mut self.braces) {
            self.declare_variables_of(check);
            let condition = self.expression(check.condition);
            let action = checks::action(check, condition);
            let node = self.append(action, Role::Last, Next::Node(in_annotated(next)));
            self.map.braces.push(self.resolved.map.statement(statement));
            self.list_check(check, node);
        }
        self.append(Action::Exit, Role::Unwritten, Next::Nothing);
        self.body.specifications = Some(self.specifications.clone().into());
        self.specifications.annotated = Some(Arc::new(std::mem::replace(&mut self.body, plain)));
    }

    /// For each assertion, the first node after it.
    fn nodes_after_braces(&self) -> Vec<NodeId> {
        let mut after: Vec<NodeId> = self.braces.iter().map(|it| it.next).collect();
        // Most lead to a later one, which is then already done.
        for index in (0..after.len()).rev() {
            while let Some(next) = stand_in(after[index]) {
                after[index] = after[next];
            }
        }
        after
    }

    fn declare_variables_of(&mut self, check: Check) {
        let free = self.tree.terms.free_variables(check.condition);
        for part in self.tree.terms.parts(check.condition) {
            if let Term::Variable(variable) = self.tree[part]
                && free.contains(variable)
            {
                self.body.variables.insert(variable);
            }
        }
    }

    fn append(&mut self, action: Action, role: Role, next: Next) -> NodeId {
        let exprs = self.new_exprs();
        self.body.add_node(Node {
            action,
            next,
            role,
            exprs,
        })
    }
}

fn stand_in(node: NodeId) -> Option<usize> {
    node.index().checked_sub(FIRST_STAND_IN)
}

impl Next {
    fn map(self, target: impl Fn(NodeId) -> NodeId) -> Self {
        match self {
            Self::Nothing => Self::Nothing,
            Self::Node(next) => Self::Node(target(next)),
            Self::Branch { if_true, if_false } => Self::Branch {
                if_true: target(if_true),
                if_false: target(if_false),
            },
        }
    }
}
