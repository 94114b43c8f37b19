//! Random loops. Most of them end, but any body may change its counter or its bound.

use super::{Generator, Nesting};
use crate::model::{Expr, Form, Loop, Name, Start, Statement, binary};

impl Generator<'_> {
    pub(super) fn repetition(&mut self, nesting: Nesting) -> Statement {
        let inside = Nesting {
            in_loop: true,
            ..nesting.deeper()
        };
        let name = self.name();
        let counter = Expr::Variable(name);
        let goes_on = if self.one_in(4) {
            self.test()
        } else {
            binary(counter.clone(), "<", Expr::Number(3))
        };
        let form = match self.rng.u8(..10) {
            _ if !self.features.loops => Form::While(goes_on),
            0..3 => self.counted(name),
            3 | 4 => self.clauses(name, goes_on),
            5 => Form::Fixed(self.expression(1)),
            6 if self.one_in(3) => Form::RepeatUntil(self.test()),
            6 => Form::RepeatUntil(binary(counter.clone(), ">", Expr::Number(2))),
            7 => Form::DoWhile(goes_on),
            _ => Form::While(goes_on),
        };
        let mut body = self.sequence(3, inside);
        if form.has_test_last() || matches!(form, Form::While(_)) {
            body.push(Statement::Assign(
                counter.clone(),
                binary(counter, "+", Expr::Number(1)),
            ));
        } else if matches!(form, Form::Clauses { test: None, .. }) {
            body.push(Statement::If(self.test(), vec![Statement::Break], Vec::new()));
        }
        Statement::Loop(Box::new(Loop {
            form,
            invariant: self.specification(),
            has_invariant_first: false,
            body,
        }))
    }

    fn start(&mut self, counter: Name) -> Start {
        Start {
            counter,
            value: self.expression(1),
            is_declaration: self.features.scopes && self.rng.bool(),
        }
    }

    fn counted(&mut self, counter: Name) -> Form {
        let stride = match self.rng.u8(..8) {
            0 => Some(Expr::Number(2)),
            1 => Some(Expr::Unary("-", Expr::Number(self.rng.u32(1..3)).into())),
            2 => Some(binary(Expr::Number(1), "+", self.expression(1))),
            3 => Some(self.expression(0)).filter(|it| *it != Expr::Number(0)),
            4 if self.one_in(3) => Some(Expr::Unary("-", self.variable().into())),
            _ => None,
        };
        Form::Counted {
            start: self.start(counter),
            bound: self.expression(1),
            is_downto: self.one_in(3),
            stride,
        }
    }

    fn clauses(&mut self, counter: Name, test: Expr) -> Form {
        let mut steps = Vec::new();
        if !self.one_in(8) {
            steps.push(Statement::Update(Expr::Variable(counter), "+", Expr::Number(1)));
        }
        match self.rng.u8(..10) {
            0 => steps.push(self.update()),
            1 => steps.push(Statement::Assign(self.variable(), self.expression(1))),
            2 if !self.callees.is_empty() => steps.push(Statement::Call(self.call(0, 1))),
            _ => {}
        }
        Form::Clauses {
            start: Some(self.start(counter)).filter(|_| !self.one_in(6)),
            test: Some(test).filter(|_| !self.one_in(8)),
            steps,
        }
    }
}
