//! Writes expressions, with the fewest parentheses that keep their structure.

use super::{ProcedureStyle, Speller};
use crate::model::{Call, Expr, strength};

/// Each operator in plain ASCII, as a word, as on slides, and as in proof assistants.
const OPERATORS: [[&str; 4]; 11] = [
    ["&&", "and", "∧", "/\\"],
    ["||", "or", "∨", "\\/"],
    ["!", "not ", "¬", "~"],
    ["==", "=", "=", "=="],
    ["!=", "<>", "≠", "/="],
    ["<=", "<=", "≤", "<="],
    [">=", ">=", "≥", ">="],
    ["/", "div", "/", "/"],
    ["%", "mod", "%", "%"],
    ["-", "-", "−", "-"],
    ["*", "*", "∗", "*"],
];

impl Speller<'_> {
    pub(super) fn expression(&mut self, expression: &Expr) -> String {
        self.operand(expression, 0)
    }

    fn operand(&mut self, expression: &Expr, weakest: u8) -> String {
        match expression {
            Expr::Variable(name) => (*name).to_owned(),
            Expr::Number(0) if self.rng.u8(..16) == 0 => self.word("null"),
            Expr::Number(number) => number.to_string(),
            Expr::Choice => self.one_of(&["*", "*", "*", "?", "random", "unknown()", "nondet()"]),
            Expr::Any => self.one_of(&["?", "random", "random()", "unknown()", "nondet()"]),
            Expr::Between(low, high) => self.between(low, high),
            Expr::Cell(index) => format!("M[{}]", self.expression(index)),
            Expr::Call(call) => self.call(call),
            Expr::Unary(operator, operand) => self.operator(operator) + &self.operand(operand, 6),
            Expr::Binary(left, operator, right) => {
                let strength = strength(operator);
                let (left, right) = (self.operand(left, strength), self.operand(right, strength + 1));
                let text = format!("{left} {} {right}", self.operator(operator));
                if strength < weakest { format!("({text})") } else { text }
            }
        }
    }

    fn operator(&self, plain: &str) -> String {
        let spellings = OPERATORS.iter().find(|spellings| spellings[0] == plain);
        self.word(spellings.map_or(plain, |spellings| spellings[self.spelling.operators]))
    }

    fn between(&mut self, low: &Expr, high: &Expr) -> String {
        if (low, high) == (&Expr::Number(0), &Expr::Number(1)) && self.rng.bool() {
            return self.one_of(&["brandom", "brandom()"]);
        }
        let bounds = format!("{}, {}", self.expression(low), self.expression(high));
        if self.rng.bool() {
            format!("[{bounds}]")
        } else {
            format!("{}({bounds})", self.one_of(&["rand", "random", "randint"]))
        }
    }

    pub(super) fn call(&mut self, call: &Call) -> String {
        let name = self.model.procedures[call.callee].name;
        let mut arguments: Vec<String> = call.values.iter().map(|value| self.expression(value)).collect();
        if self.spelling.procedures == ProcedureStyle::Pascal && !call.results.is_empty() {
            return format!("{name}({}; {})", arguments.join(", "), call.results.join(", "));
        }
        arguments.extend(call.results.iter().map(|&result| result.to_owned()));
        format!("{name}({})", arguments.join(", "))
    }
}
