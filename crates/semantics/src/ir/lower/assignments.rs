//! The statements that give values to places: assignments of every form, and input.

use base::collections::Set;
use base::text::{TextRange, count};

use super::Lowering;
use crate::hir::{NameError, NameErrorKind, Operator, Term, TermId};
use crate::ir::{Action, Embedding, Expr, Role};

impl Lowering<'_> {
    pub(super) fn assignment(&mut self, target: TermId, value: TermId, block: TextRange) {
        match self.operand_of(target) {
            Some(operand) => self.make_calls(&[operand, value], block),
            None => self.make_calls(&[value], block),
        }
        let place = self.place(target);
        let action = if self.tree[value] == Term::Read {
            Action::Input(place)
        } else {
            Action::Assign(place, self.expression(value))
        };
        self.push(action, block);
    }

    /// `x += e`, or `x++` if there is no value. The place is named twice, so what finds it must run only once.
    pub(super) fn update(&mut self, target: TermId, operator: Operator, value: Option<TermId>, block: TextRange) {
        if let Some(operand) = self.operand_of(target)
            && (self.may_vary(operand) || value.is_some_and(|value| self.has_call(value)))
        {
            self.evaluate_early(operand, block);
        }
        match value {
            Some(value) => self.make_calls(&[target, value], block),
            None => self.make_calls(&[target], block),
        }
        let place = self.place(target);
        let old = self.expression(target);
        let range_of = |term| self.resolved.map.term_with_parentheses(term);
        let range = value.map_or(TextRange::empty(block.end()), |value| {
            range_of(target).cover(range_of(value))
        });
        let change = match value {
            Some(value) => self.expression(value),
            None => self.implied_number(1, block),
        };
        let new = self.push_expr(Expr::Binary(old, operator, change), range);
        self.push(Action::Assign(place, new), block);
    }

    /// `read i, A[i]` finds all its places before it fills the first, so each index or pointer waits in a temporary.
    pub(super) fn input(&mut self, targets: &[TermId], block: TextRange) {
        for &target in targets {
            if let Some(operand) = self.operand_of(target)
                && (targets.len() > 1 || self.has_call(operand))
            {
                self.evaluate_early(operand, block);
            }
        }
        for (index, &target) in targets.iter().enumerate() {
            let place = self.place(target);
            self.push_as(role_of(index, targets), Action::Input(place), block);
        }
    }

    /// `x, y := y, x` is one block: `t0 := y; t1 := x; x := t0; y := t1`.
    pub(super) fn simultaneous(&mut self, targets: &[TermId], values: &[TermId], block: TextRange) {
        if let Some(message) = self.mistake_in_simultaneous(targets, values) {
            let error = NameError::new(NameErrorKind::BadTargets, block, message);
            self.map.errors.push(error);
            self.push(Action::Unreadable, block);
            return;
        }
        let first = self.next_node();
        for &target in targets {
            if let Some(operand) = self.operand_of(target) {
                self.evaluate_early(operand, block);
            }
        }
        for &value in values {
            self.evaluate_early(value, block);
        }
        for (index, (&target, &value)) in targets.iter().zip(values).enumerate() {
            let action = Action::Assign(self.place(target), self.expression(value));
            self.push_as(role_of(index, targets), action, block);
        }
        self.embed_from(first, Embedding::Control);
    }

    fn mistake_in_simultaneous(&self, targets: &[TermId], values: &[TermId]) -> Option<String> {
        if targets.len() != values.len() || targets.is_empty() {
            let (targets, values) = (count(targets.len(), "target"), count(values.len(), "value"));
            return Some(format!("this assignment has {targets} and {values}"));
        }
        let mut assigned = Set::default();
        for &target in targets {
            if let Term::Variable(variable) = self.tree[target] {
                if assigned.contains(variable) {
                    return Some(format!("this assigns `{}` twice", self.names.written(variable)));
                }
                assigned.insert(variable);
            }
        }
        None
    }
}

/// The node for the last target ends the block.
fn role_of(index: usize, targets: &[TermId]) -> Role {
    if index + 1 == targets.len() {
        Role::Last
    } else {
        Role::Leading
    }
}
