//! The test on `n` that says which numbers a value stands for.

use base::limits;
use num_bigint::BigInt;
use num_traits::Zero;
use semantics::ir::{Operator, arithmetic};
use syntax::ast::Expression;
use syntax::{Element, LoneExpression, Spellings};

use crate::definitions::items::Word;
use crate::definitions::{Mistake, MistakeKind};

pub(super) enum Condition {
    N,
    Number(BigInt),
    Binary(Box<Self>, Operator, Box<Self>),
}

/// Why a condition has no value.
enum Failure {
    DividesByZero,
    TooLarge,
}

impl Condition {
    pub fn read(text: &Word) -> Result<Self, Mistake> {
        if text.text.len() > limits::CONDITION_BYTES {
            let message = format!("a condition can have at most {} characters", limits::CONDITION_BYTES);
            return Err(Mistake::new(MistakeKind::Limit, text.range, message));
        }
        match LoneExpression::parse(&text.text, &Spellings::default()).root() {
            Some(root) => Self::of(root, text),
            None => Err(Mistake::new(
                MistakeKind::Syntax,
                text.range,
                "expected a test on `n`, such as `n % 2 = 0`",
            )),
        }
    }

    fn of(element: Element, text: &Word) -> Result<Self, Mistake> {
        let unfit = |kind, message: &str| Mistake::new(kind, text.range, message);
        let with_zero = |operator, operand| {
            Ok(Self::Binary(
                Self::Number(BigInt::ZERO).into(),
                operator,
                Self::of(operand, text)?.into(),
            ))
        };
        match Expression::cast(element) {
            Some(Expression::Variable("n")) => Ok(Self::N),
            Some(Expression::Variable(name)) => Err(unfit(
                MistakeKind::UndefinedName,
                &format!("`{name}` is not defined here; the number is called `n`"),
            )),
            Some(Expression::Number(digits)) if let Ok(number) = digits.parse() => Ok(Self::Number(number)),
            Some(Expression::Boolean(truth)) => Ok(Self::Number(arithmetic::truth(truth))),
            Some(Expression::Binary(left, operator, right)) => Ok(Self::Binary(
                Self::of(left, text)?.into(),
                operator,
                Self::of(right, text)?.into(),
            )),
            Some(Expression::Negation(operand)) => with_zero(Operator::Subtract, operand),
            Some(Expression::Not(operand)) => with_zero(Operator::Equal, operand),
            Some(Expression::Enclosed(inner)) => Self::of(inner, text),
            _ => Err(unfit(
                MistakeKind::Syntax,
                "a condition has only `n`, numbers and operators",
            )),
        }
    }

    fn value(&self, n: &BigInt) -> Result<BigInt, Failure> {
        match self {
            Self::N => Ok(n.clone()),
            Self::Number(number) => Ok(number.clone()),
            Self::Binary(left, operator, right) => {
                let left = left.value(n)?;
                if let Some(decided) = arithmetic::short_circuit(!left.is_zero(), *operator) {
                    return Ok(arithmetic::truth(decided));
                }
                let right = right.value(n)?;
                if left.bits() + right.bits() > limits::CONSTANT_BITS {
                    return Err(Failure::TooLarge);
                }
                arithmetic::apply(&left, *operator, &right).ok_or(Failure::DividesByZero)
            }
        }
    }

    /// `None` if the numbers get too large to tell. A test that divides by zero is not met.
    pub fn is_met_by(&self, n: &BigInt) -> Option<bool> {
        match self.value(n) {
            Ok(value) => Some(!value.is_zero()),
            Err(Failure::DividesByZero) => Some(false),
            Err(Failure::TooLarge) => None,
        }
    }

    pub fn add_numbers_to(&self, numbers: &mut Vec<BigInt>) {
        match self {
            Self::N => {}
            Self::Number(number) => numbers.push(number.clone()),
            Self::Binary(left, _, right) => {
                left.add_numbers_to(numbers);
                right.add_numbers_to(numbers);
            }
        }
    }
}
