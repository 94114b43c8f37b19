//! What the operators do to integers. The interpreter and the analyses of values share this one definition.

use num_bigint::BigInt;
use num_traits::Zero;

use super::Operator;

pub fn truth(value: bool) -> BigInt {
    BigInt::from(u8::from(value))
}

/// `None` for a division by zero. `/` truncates toward zero and `%` goes with it.
#[inline]
pub fn apply(left: &BigInt, operator: Operator, right: &BigInt) -> Option<BigInt> {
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
        Operator::Implies => truth(left.is_zero() || !right.is_zero()),
        Operator::Equivalent => truth(left.is_zero() == right.is_zero()),
        Operator::Power => left.pow(u8::try_from(right).ok()?.into()),
    })
}

/// The same for numbers that fit a machine word. `None` also if the result does not.
#[inline]
pub(crate) fn apply_small(left: i64, operator: Operator, right: i64) -> Option<i64> {
    let holds = match operator {
        Operator::Add => return left.checked_add(right),
        Operator::Subtract => return left.checked_sub(right),
        Operator::Multiply => return left.checked_mul(right),
        Operator::Divide => return left.checked_div(right),
        Operator::Remainder => return left.checked_rem(right),
        Operator::Power => return left.checked_pow(u8::try_from(right).ok()?.into()),
        Operator::Equal => left == right,
        Operator::NotEqual => left != right,
        Operator::Less => left < right,
        Operator::LessEqual => left <= right,
        Operator::Greater => left > right,
        Operator::GreaterEqual => left >= right,
        Operator::And => left != 0 && right != 0,
        Operator::Or => left != 0 || right != 0,
        Operator::Implies => left == 0 || right != 0,
        Operator::Equivalent => (left == 0) == (right == 0),
    };
    Some(holds.into())
}

/// The result of `and` or `or`, if the truth of its left side decides it. Then the right side is not evaluated.
#[inline]
pub fn short_circuit(left: bool, operator: Operator) -> Option<bool> {
    matches!((left, operator), (false, Operator::And) | (true, Operator::Or)).then_some(left)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_numbers_give_the_same_result_or_none() {
        let numbers = [i64::MIN, i64::MIN + 1, -7, -1, 0, 1, 2, 1 << 32, i64::MAX];
        for (left, operator, right) in itertools::iproduct!(numbers, Operator::ALL, numbers) {
            let exact = apply(&left.into(), operator, &right.into());
            match apply_small(left, operator, right) {
                Some(small) => assert_eq!(Some(small.into()), exact),
                None => assert!(left == i64::MIN || exact.is_none_or(|it| i64::try_from(it).is_err())),
            }
        }
    }
}
