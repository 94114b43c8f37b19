//! How facts are written, such as `(x,3)` or `x:[0,9]`.

use std::fmt::{Display, Formatter, Result};

use itertools::Itertools;
use num_bigint::Sign;

use super::{AbstractValue, Bound, Fact, Formula, Interval, Quantity, Second, Symbol, Variable};

impl Display for Fact {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match self {
            Self::Variable(variable) => variable.fmt(out),
            Self::Definition {
                variable,
                label: Some(label),
            } => write!(out, "({variable},{label})"),
            Self::Definition { variable, label: None } => write!(out, "({variable},?)"),
            Self::Expression(formula) => formula.fmt(out),
            Self::Copy { copy, original } => write!(out, "{copy}={original}"),
            Self::PointsTo { pointer, target } => write!(out, "{pointer}->{target}"),
            Self::Value {
                variable,
                value: value @ AbstractValue::Constant(_),
            } => write!(out, "{variable}={value}"),
            Self::Value { variable, value } => write!(out, "{variable}:{value}"),
            Self::Pair { quantity, range } => write!(out, "{quantity}:{range}"),
            Self::Label(Some(label)) => label.fmt(out),
            Self::Label(None) => out.write_str("?"),
            Self::Tuple(parts) => write!(out, "({})", parts.iter().join(",")),
        }
    }
}

impl Display for Variable {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        out.write_str(&self.name)
    }
}

impl Display for AbstractValue {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match self {
            Self::Constant(number) => number.fmt(out),
            Self::Signs(signs) => write!(out, "{{{}}}", signs.iter().map(|&sign| sign_text(sign)).join(",")),
            Self::Range(range) => range.fmt(out),
            Self::Named(name) => out.write_str(name),
        }
    }
}

impl Display for Quantity {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match &self.second {
            None => self.first.fmt(out),
            Some(Second::Minus(second)) => write!(out, "{}-{second}", self.first),
            Some(Second::Plus(second)) => write!(out, "{}+{second}", self.first),
        }
    }
}

impl Display for Interval {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        write!(out, "[{},{}]", self.low, self.high)
    }
}

impl Display for Bound {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match self {
            Self::MinusInfinity => out.write_str("-inf"),
            Self::Finite(number) => number.fmt(out),
            Self::PlusInfinity => out.write_str("+inf"),
        }
    }
}

pub fn sign_text(sign: Sign) -> &'static str {
    match sign {
        Sign::Minus => "-",
        Sign::NoSign => "0",
        Sign::Plus => "+",
    }
}

impl Display for Formula {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        for symbol in &self.symbols {
            match symbol {
                Symbol::Operator(operator) => write!(out, " {operator} ")?,
                Symbol::Not => out.write_str("!")?,
                Symbol::Open => out.write_str("(")?,
                Symbol::Close => out.write_str(")")?,
                Symbol::Negation => out.write_str("-")?,
                Symbol::Number(number) => number.fmt(out)?,
                Symbol::Variable(variable) => variable.fmt(out)?,
                Symbol::Boolean(value) => value.fmt(out)?,
            }
        }
        Ok(())
    }
}
