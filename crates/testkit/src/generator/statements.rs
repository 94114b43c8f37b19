//! Random statements.

use super::{Generator, Nesting};
use crate::model::{Expr, Statement};

impl Generator<'_> {
    pub(super) fn sequence(&mut self, most: usize, nesting: Nesting) -> Vec<Statement> {
        let mut statements = Vec::new();
        for _ in 0..self.rng.usize(1..=most) {
            if self.features.scopes && nesting.depth < 3 && self.one_in(8) {
                let (name, value) = (self.name(), self.expression(1));
                if self.rng.bool() {
                    statements.push(Statement::Let(name, value, self.sequence(3, nesting.deeper())));
                } else {
                    statements.push(Statement::Assign(Expr::Variable(name), self.expression(1)));
                    statements.push(Statement::Scope(name, value, self.sequence(3, nesting.deeper())));
                }
            }
            let mut next = self.labelled(nesting);
            // At the start of a body, an invariant would belong to the loop around it.
            if let Statement::Loop(inner) = &mut next {
                inner.has_invariant_first = inner.invariant.is_some() && !statements.is_empty() && self.rng.bool();
            }
            if self.features.braces && self.one_in(5) {
                statements.push(Statement::InBraces(self.tautology()));
            }
            statements.push(next);
        }
        statements
    }

    fn labelled(&mut self, nesting: Nesting) -> Statement {
        if self.placed == self.labels || !self.one_in(5) {
            return self.statement(nesting);
        }
        self.placed += 1;
        Statement::Labelled(self.placed - 1, self.statement(nesting).into())
    }

    fn statement(&mut self, nesting: Nesting) -> Statement {
        let may_leave = nesting.depth > 0 || self.one_in(4);
        match self.rng.u8(..27) {
            0..4 if nesting.depth < 3 => self.branch(nesting),
            4..7 if nesting.depth < 3 => self.repetition(nesting),
            7 | 8 if self.features.jumps && may_leave => self.jump(nesting),
            9..12 if !self.callees.is_empty() => self.call_statement(),
            12 if self.features.pointers => Statement::Assign(self.pointer(), self.address()),
            13 if self.features.pointers && self.one_in(8) => Statement::Assign(self.pointee(), self.address()),
            13 if self.features.pointers => Statement::Assign(self.pointee(), self.expression(1)),
            14 if self.prints && self.one_in(12) => Statement::PrintState,
            14 | 15 if self.prints => Statement::Print(self.expression(1)),
            16 => Statement::Read(self.name()),
            17 if self.rng.bool() => Statement::Skip,
            17 => Statement::Assign(self.cell(), self.expression(1)),
            18 if self.features.stops && may_leave => match self.rng.u8(..4) {
                0 => Statement::Fail(self.expression(1)),
                1 => Statement::Assert(self.likely_condition()),
                _ => Statement::Halt,
            },
            19 => self.update(),
            20 if self.own.is_function && may_leave => Statement::Return(Some(self.expression(1))),
            20..23 => Statement::Assign(self.variable(), self.expression(0)),
            23 if self.features.mathematics => self.simultaneous(),
            _ => Statement::Assign(self.variable(), self.expression(2)),
        }
    }

    fn branch(&mut self, nesting: Nesting) -> Statement {
        let (test, then) = (self.test(), self.sequence(3, nesting.deeper()));
        let otherwise = match self.rng.u8(..6) {
            0 => vec![self.branch(nesting.deeper())],
            1 | 2 => self.sequence(2, nesting.deeper()),
            _ => Vec::new(),
        };
        Statement::If(test, then, otherwise)
    }

    fn jump(&mut self, nesting: Nesting) -> Statement {
        match self.rng.u8(..5) {
            0 if nesting.in_loop => Statement::Break,
            1 | 2 if nesting.in_loop => Statement::Continue,
            _ if self.labels == 0 => Statement::Return(None),
            _ => Statement::Goto(self.rng.usize(..self.labels)),
        }
    }

    fn call_statement(&mut self) -> Statement {
        let callee = self.rng.usize(..self.callees.len());
        let call = self.call(callee, 1);
        if self.callees[callee].returned.len() == 2 && !self.one_in(4) {
            Statement::Unpack(vec![self.name(), self.name()], call)
        } else if self.callees[callee].is_function && !self.one_in(4) {
            Statement::Assign(self.variable(), Expr::Call(call))
        } else {
            Statement::Call(call)
        }
    }

    fn simultaneous(&mut self) -> Statement {
        let (first, second) = (self.variable(), self.variable());
        let second = match self.rng.u8(..6) {
            0 if self.features.pointers => self.pointee(),
            1.. if second != first => second,
            _ => self.cell(),
        };
        let values = if self.one_in(3) {
            vec![second.clone(), first.clone()]
        } else {
            vec![self.expression(1), self.expression(1)]
        };
        Statement::AssignAll(vec![first, second], values)
    }

    pub(super) fn update(&mut self) -> Statement {
        let target = match self.rng.u8(..6) {
            0 => self.cell(),
            1 if self.features.pointers => self.pointee(),
            _ => self.variable(),
        };
        if self.rng.bool() {
            Statement::Update(target, self.pick(&["+", "-"]), Expr::Number(1))
        } else {
            Statement::Update(target, self.pick(&["+", "-", "*", "/", "%"]), self.expression(1))
        }
    }
}
