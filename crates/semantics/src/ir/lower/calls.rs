//! Lowers calls, also the unwritten one that starts `main`. A call is always a node of its own, which pairs each
//! argument with its parameter, and each result with the variable that takes it.

use base::text::TextRange;
use itertools::Itertools;

use super::{Lowering, Main};
use crate::hir::{self, Passing, Term, TermId, Var};
use crate::ir::{Action, Argument, Call, Expr, Received, Role};

impl Lowering<'_> {
    pub(super) fn call_statement(&mut self, call: TermId, targets: &[TermId], block: TextRange) {
        let targets = targets
            .iter()
            .map(|&target| self.assigned_variable(target))
            .collect_vec();
        let action = match self.tree[call] {
            Term::Call(call) => self.call(&self.tree.terms[call], &targets, block),
            _ => {
                self.report_invalid(call);
                Action::Unreadable
            }
        };
        self.push(action, block);
    }

    /// A call inside an expression. The temporary holds its value afterwards.
    pub(super) fn call_for_value(&mut self, call: &hir::Call, block: TextRange) -> Var {
        let target = self.temporary();
        let action = self.call(call, &[target], block);
        self.push_as(Role::Leading, action, block);
        target
    }

    fn call(&mut self, written: &hir::Call, targets: &[Var], block: TextRange) -> Action {
        let is_value = |argument: &&hir::Argument| argument.parameter.passing == Passing::Value;
        let values = written
            .arguments
            .iter()
            .filter(is_value)
            .map(|it| it.value)
            .collect_vec();
        let needs_cell = |it: &hir::Argument| it.parameter.is_reference && !it.is_address;
        let mut cells = Vec::new();
        if written.arguments.iter().any(needs_cell) {
            for argument in written.arguments.iter().filter(is_value) {
                let temporary = self.temporary();
                self.evaluate_into(temporary, argument.value, block);
                cells.push(temporary);
            }
        }
        self.make_calls(&values, block);
        let mut cells = cells.into_iter();
        let mut call = Call::of(written.callee);
        for argument in &written.arguments {
            let parameter = argument.parameter.variable;
            if is_value(&argument) {
                let value = match cells.next() {
                    Some(cell) if needs_cell(argument) => self.implied(Expr::Address(cell), block),
                    _ => self.expression(argument.value),
                };
                call.arguments.push(Argument { parameter, value });
            } else {
                let target = self.assigned_variable(argument.value);
                call.results.push(Received { parameter, target });
            }
        }
        for (&parameter, &target) in written.results.iter().zip(targets) {
            call.results.push(Received { parameter, target });
        }
        Action::Call(call.into())
    }

    /// The parameters of `main` are inputs, and what it returns is what the program returns.
    pub(super) fn call_main(&mut self, main: &Main) {
        let Main {
            signature,
            returns_value,
        } = main;
        let mut call = Call::of(signature.id);
        call.is_implicit = true;
        for parameter in signature.with_passing(Passing::Value) {
            let value = self.implied(Expr::Read, TextRange::empty(self.map.end_of_last_node()));
            call.arguments.push(Argument { parameter, value });
        }
        let unnamed = returns_value.then(|| self.names.returned_by(signature.id));
        if let Some(parameter) = signature.with_passing(Passing::Returned).next().or(unnamed) {
            let target = self.returned();
            call.results.push(Received { parameter, target });
        }
        self.push_unwritten(Action::Call(call.into()));
    }
}

impl Call {
    fn of(callee: hir::ProcId) -> Self {
        Self {
            callee,
            arguments: Vec::new(),
            results: Vec::new(),
            is_implicit: false,
        }
    }
}
