//! Appends numbers, expressions and nodes to a body. It also updates the body's lists and flags, such as the variables
//! that it assigns, its calls, and whether it prints.

use base::collections::Id;
use num_bigint::BigInt;

use crate::ir::{Action, Body, Expr, ExprId, Node, NodeId, NumberId, Operator, Place};

impl Body {
    pub(super) fn add_number(&mut self, value: BigInt) -> NumberId {
        self.numbers.push(value);
        NumberId::from_index(self.numbers.len() - 1)
    }

    #[inline(always)]
    pub(super) fn add_expr(&mut self, expr: Expr) -> ExprId {
        match expr {
            Expr::Address(variable) => self.address_taken.insert(variable),
            Expr::Load(_) => self.follows_pointers = true,
            Expr::Conditional(condition, _) | Expr::Binary(condition, Operator::Implies, _) => {
                self.make_conditional_after(condition);
            }
            _ => {}
        }
        self.exprs.push(expr);
        ExprId::from_index(self.exprs.len() - 1)
    }

    fn make_conditional_after(&mut self, condition: ExprId) {
        let later = condition.index() + 1..self.exprs.len();
        self.conditional_exprs.extend(later.map(ExprId::from_index));
    }

    #[inline]
    pub(super) fn add_node(&mut self, node: Node) -> NodeId {
        let id = NodeId::from_index(self.nodes.len());
        for variable in node.action.assigned() {
            if !self.is_temporary(variable) {
                self.assigned.insert(variable);
            }
        }
        match node.action {
            Action::Assign(Place::Pointee(_), _) | Action::Input(Place::Pointee(_)) => self.follows_pointers = true,
            Action::Output(_) => self.has_output = true,
            Action::PrintState => (self.has_output, self.prints_state) = (true, true),
            Action::Call(_) => self.calls.push(id),
            Action::Halt | Action::Fail(_) => self.stops.push(id),
            Action::Unreadable => self.has_unreadable = true,
            _ => {}
        }
        self.nodes.push(node);
        id
    }
}
