//! Writes expressions, with the fewest parentheses that keep their structure.

use itertools::Itertools;

use super::{ProcedureStyle, Speller};
use crate::model::{Call, Expr, UNARY, strength, strengths_of_operands};

/// Each operator in plain ASCII, as a word, as on slides, and as in proof assistants.
const OPERATORS: [[&str; 4]; 13] = [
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
    ["=>", "==>", "⇒", "→"],
    ["<=>", "<==>", "⇔", "<=>"],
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
            Expr::Predefined(name, operands) => format!("{}({})", self.word(name), self.list(operands)),
            Expr::Unary(operator, operand) => {
                let text = self.operator(operator) + &self.operand(operand, UNARY);
                parenthesized_if(UNARY < weakest, text)
            }
            Expr::Binary(left, operator, right) => {
                let [for_left, for_right] = strengths_of_operands(operator);
                // Before anything but a number, the second star could follow a pointer.
                let sign = match **right {
                    Expr::Number(1..) if *operator == "^" && self.rng.bool() => "**".to_owned(),
                    _ => self.operator(operator),
                };
                let (left, right) = (self.operand(left, for_left), self.operand(right, for_right));
                parenthesized_if(strength(operator) < weakest, format!("{left} {sign} {right}"))
            }
            Expr::Conditional(operands) => {
                let [condition, then, otherwise] = &**operands;
                let [condition, then] = [condition, then].map(|it| self.operand(it, 1));
                let text = format!("{condition} ? {then} : {}", self.operand(otherwise, 0));
                parenthesized_if(weakest > 0 || self.spelling.has_colons, text)
            }
        }
    }

    pub(super) fn list(&mut self, expressions: &[Expr]) -> String {
        expressions.iter().map(|it| self.expression(it)).join(", ")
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

fn parenthesized_if(is_needed: bool, text: String) -> String {
    if is_needed { format!("({text})") } else { text }
}
