//! Assertions and specifications. An invariant or a postcondition can run somewhere else than where it is written.

use super::{Detached, Lowering};
use crate::ir::{Action, Expr, Placement};

use base::text::TextRange;
use syntax::{Element, Kind, ast};

/// An `inv` whose loop is not known yet.
pub(super) struct WaitingInvariant {
    pub check: Detached,
    /// It names something that the body of the loop around it declares, so it cannot be checked at that loop's test.
    is_about_inner_name: bool,
}

impl<'a> Lowering<'a> {
    pub(super) fn check(&mut self, keyword: Kind, condition: Element<'a>, block: TextRange) {
        match keyword {
            Kind::Invariant => self.invariant(condition, block),
            Kind::Ensures => self.postcondition(condition, block),
            _ => self.assertion(keyword, condition, block),
        }
    }

    pub(super) fn assertion(&mut self, keyword: Kind, condition: Element<'a>, block: TextRange) {
        self.make_calls([condition], block);
        let condition = self.expression(condition);
        let is_assumed = matches!(keyword, Kind::Assume | Kind::Requires);
        self.push(
            if is_assumed {
                Action::Assume(condition)
            } else {
                Action::Assert(condition)
            },
            block,
        );
    }

    /// Before any code has run, `ensures` can only speak of the end.
    fn postcondition(&mut self, condition: Element<'a>, block: TextRange) {
        self.depends_on_surroundings(block);
        let mut earlier = self.body.nodes.iter().filter(|node| !node.is_leading());
        if earlier.all(|node| matches!(node.action, Action::Entry | Action::Assume(_) | Action::Assert(_))) {
            let check = self.detached(|lowering| lowering.assertion(Kind::Ensures, condition, block));
            self.postconditions.extend(check);
            self.map.placements.push(Placement::Exit);
        } else {
            self.assertion(Kind::Ensures, condition, block);
            self.map.placements.push(Placement::InPlace);
        }
    }

    /// An `inv` that starts a loop's body belongs to that loop. Any other waits to see whether a loop follows it.
    fn invariant(&mut self, condition: Element<'a>, block: TextRange) {
        self.depends_on_surroundings(block);
        let first_expr = self.body.exprs.len();
        let Some(check) = self.detached(|lowering| lowering.assertion(Kind::Invariant, condition, block)) else {
            return;
        };
        let next = self.next_node();
        let is_about_inner_name = self.loops.last().is_some_and(|open| {
            self.body.exprs[first_expr..].iter().any(|&expr| match expr {
                Expr::Variable(variable) | Expr::Address(variable) => open.declared_variables.contains(variable),
                Expr::Cell(array, _) => open.declared_arrays.contains(array),
                _ => false,
            })
        });
        match self.loops.last_mut() {
            Some(open) if open.first_of_body == check.first && !is_about_inner_name => {
                open.invariants.push(check);
                open.first_of_body = next;
                self.map.placements.push(Placement::EnclosingLoop);
            }
            _ => self.waiting_invariants.push(WaitingInvariant {
                check,
                is_about_inner_name,
            }),
        }
    }

    /// Notes the names of a declaration that stands in a loop.
    pub(super) fn declare_in_loop(&mut self, declaration: Element<'a>) {
        let Some(mut open) = self.loops.pop() else { return };
        for name in ast::declarators(declaration).map(|declarator| declarator.name) {
            if name.kind() == Kind::Name {
                open.declared_variables.insert(self.variable(name));
            } else {
                open.declared_arrays.insert(self.array(name));
            }
        }
        self.loops.push(open);
    }

    pub(super) fn settle_invariants_before(&mut self, statement: Element<'a>) {
        self.depends_on_surroundings(statement.range());
        let is_invariant =
            statement.child(Kind::Invariant).is_some() || self.built_in_statement(statement) == Some(Kind::Invariant);
        if !is_invariant && !matches!(statement.kind(), Kind::Loop | Kind::Labelled) {
            self.settle_invariants();
        }
    }

    /// No loop follows the waiting invariants. They belong to the loop around them, or else are plain assertions.
    pub(super) fn settle_invariants(&mut self) {
        for waiting in std::mem::take(&mut self.waiting_invariants) {
            if let Some(open) = self.loops.last_mut().filter(|_| !waiting.is_about_inner_name) {
                open.invariants.push(waiting.check);
                self.map.placements.push(Placement::EnclosingLoop);
            } else {
                self.attach(waiting.check);
                self.map.placements.push(Placement::InPlace);
            }
        }
    }
}
