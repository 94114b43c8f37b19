//! Random expressions and tests.

use super::Generator;
use crate::model::{Call, Expr, Name, binary};

impl Generator<'_> {
    pub(super) fn name(&mut self) -> Name {
        self.names[self.rng.usize(..self.names.len())]
    }

    pub(super) fn variable(&mut self) -> Expr {
        Expr::Variable(self.name())
    }

    pub(super) fn cell(&mut self) -> Expr {
        Expr::Cell(self.expression(0).into())
    }

    pub(super) fn pointer(&mut self) -> Expr {
        Expr::Variable(self.pick(&["p", "q"]))
    }

    pub(super) fn pointee(&mut self) -> Expr {
        Expr::Unary("*", self.pointer().into())
    }

    pub(super) fn address(&mut self) -> Expr {
        match self.rng.u8(..12) {
            0..3 => self.pointer(),
            3 => Expr::Unary("&", self.pointer().into()),
            _ => Expr::Unary("&", self.variable().into()),
        }
    }

    pub(super) fn call(&mut self, callee: usize, depth: usize) -> Call {
        let routine = &self.callees[callee];
        let mut values = Vec::new();
        for &name in &routine.values {
            values.push(if name == "q" {
                self.address()
            } else {
                self.expression(depth)
            });
        }
        Call {
            callee,
            values,
            results: routine.results.iter().map(|_| self.name()).collect(),
        }
    }

    pub(super) fn expression(&mut self, depth: usize) -> Expr {
        if self.features.mathematics && depth > 0 && self.one_in(5) {
            return self.mathematical(depth);
        }
        match self.rng.u8(..23) {
            0..6 if depth > 0 && !self.seen.is_empty() => self.pick(&self.seen.clone()),
            0..14 if depth > 0 => {
                let operator = self.pick(&["+", "+", "+", "-", "-", "-", "*", "*", "/", "%"]);
                let expression = binary(self.expression(depth - 1), operator, self.expression(depth - 1));
                self.seen.push(expression.clone());
                expression
            }
            14 if depth > 0 => Expr::Unary("-", self.expression(depth - 1).into()),
            15 if depth > 0 => self.cell(),
            16 if self.features.pointers => self.pointee(),
            20 if self.features.draws => self.draw(),
            21 | 22 => self.function_value(depth).unwrap_or_else(|| self.variable()),
            choice if choice % 3 == 0 => Expr::Number(self.rng.u32(..4)),
            _ => self.variable(),
        }
    }

    fn mathematical(&mut self, depth: usize) -> Expr {
        match self.rng.u8(..6) {
            0 | 1 => self.conditional(depth),
            2 => Expr::Predefined("abs", vec![self.expression(depth - 1)]),
            3 => {
                let operands = vec![self.expression(depth - 1), self.expression(depth - 1)];
                Expr::Predefined(self.pick(&["min", "max"]), operands)
            }
            4 => binary(self.expression(depth - 1), "^", Expr::Number(self.rng.u32(..4))),
            _ => binary(Expr::Number(self.rng.u32(..3)), "^", self.expression(depth - 1)),
        }
    }

    pub(super) fn conditional(&mut self, depth: usize) -> Expr {
        let condition = binary(self.expression(depth - 1), self.pick(&["<", "=="]), self.expression(0));
        Expr::Conditional([condition, self.expression(depth), self.expression(depth - 1)].into())
    }

    fn function_value(&mut self, depth: usize) -> Option<Expr> {
        let functions: Vec<usize> = (0..self.callees.len())
            .filter(|&index| self.callees[index].is_function)
            .collect();
        let callee = self.rng.choice(functions)?;
        Some(Expr::Call(self.call(callee, depth.saturating_sub(1))))
    }

    fn draw(&mut self) -> Expr {
        match self.rng.u8(..6) {
            0 | 1 => Expr::Any,
            2 => Expr::Between(self.expression(0).into(), self.expression(0).into()),
            _ => Expr::Between(Expr::Number(0).into(), Expr::Number(self.rng.u32(1..4)).into()),
        }
    }

    pub(super) fn test(&mut self) -> Expr {
        match self.rng.u8(..12) {
            0 => Expr::Choice,
            1 => Expr::Unary("!", self.comparison().into()),
            2 | 3 => binary(self.condition(), self.pick(&["&&", "||"]), self.condition()),
            4 => {
                let inner = binary(self.condition(), self.pick(&["&&", "||"]), self.condition());
                binary(self.condition(), self.pick(&["&&", "||"]), inner)
            }
            5 if self.features.mathematics => {
                binary(self.condition(), self.pick(&["=>", "=>", "<=>"]), self.condition())
            }
            _ => self.condition(),
        }
    }

    fn condition(&mut self) -> Expr {
        let call = if self.one_in(6) { self.function_value(1) } else { None };
        call.unwrap_or_else(|| self.comparison())
    }

    fn comparison(&mut self) -> Expr {
        binary(
            self.expression(1),
            self.pick(&["<", "<=", "==", "!=", ">", ">="]),
            self.expression(1),
        )
    }

    /// A run should mostly get past a check.
    pub(super) fn likely_condition(&mut self) -> Expr {
        binary(self.expression(1), self.pick(&["!=", "<"]), Expr::Number(3))
    }

    pub(super) fn specification(&mut self) -> Option<Expr> {
        (self.features.stops && self.one_in(4)).then(|| self.likely_condition())
    }

    /// It has no effect and no pointer, so that it means the same at a `halt`.
    pub(super) fn postcondition(&mut self) -> Option<Expr> {
        let value = binary(self.variable(), self.pick(&["+", "-", "*", "/"]), self.variable());
        (self.features.stops && self.one_in(4)).then(|| binary(value, self.pick(&["!=", "<"]), Expr::Number(3)))
    }

    /// Its left side may call, draw or fail.
    pub(super) fn tautology(&mut self) -> Expr {
        let mut first = self.comparison();
        // Braces that start with `pre(a)` hold a precondition, even if a procedure has that name. In a file that
        // assigns with `=`, those that start with `a = b` hold an assignment.
        if self.features.odd_names || matches!(first, Expr::Binary(_, "==" | "!=", _)) {
            first = binary(binary(Expr::Number(1), "<", Expr::Number(0)), "||", first);
        }
        binary(first, "||", binary(Expr::Number(0), "<", Expr::Number(1)))
    }
}
