//! What the operators do to integers. The interpreter and the analyses of values share this one definition.

use num_bigint::BigInt;
use num_traits::Zero;

use super::Operator;

pub(crate) fn truth(value: bool) -> BigInt {
    BigInt::from(u8::from(value))
}

/// `None` for a division by zero. `/` truncates toward zero and `%` goes with it.
#[inline]
pub(crate) fn apply(left: &BigInt, operator: Operator, right: &BigInt) -> Option<BigInt> {
    Some(match operator {
        Operator::Divide | Operator::Remainder if right.is_zero() => return None,
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide => left / right,
        Operator::Remainder => left % right,
        Operator::Equal => truth(left == right),
        Operator::NotEqual => truth(left != right),
        Operator::Less => truth(left < right),
        Operator::LessEqual => truth(left <= right),
        Operator::Greater => truth(left > right),
        Operator::GreaterEqual => truth(left >= right),
        Operator::And => truth(!left.is_zero() && !right.is_zero()),
        Operator::Or => truth(!left.is_zero() || !right.is_zero()),
    })
}

/// The result of `and` or `or`, if the truth of its left side decides it. Then the right side is not evaluated.
#[inline]
pub(crate) fn short_circuit(left: bool, operator: Operator) -> Option<bool> {
    matches!((left, operator), (false, Operator::And) | (true, Operator::Or)).then_some(left)
}
