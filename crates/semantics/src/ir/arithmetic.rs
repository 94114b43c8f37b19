//! What the operators do to integers. The interpreter and the analyses of values share this one definition.

use base::limits;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::Operator;

pub fn truth(value: bool) -> BigInt {
    BigInt::from(u8::from(value))
}

/// `None` for a division by zero, a negative exponent, and a power that no run could hold. `/` truncates toward zero
/// and `%` goes with it.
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
        Operator::Power => power(left, right)?,
    })
}

/// `0 ^ 0` is 1.
fn power(base: &BigInt, exponent: &BigInt) -> Option<BigInt> {
    if exponent.is_negative() || is_too_large(base, Operator::Power, exponent, limits::RUN_NUMBER_BITS) {
        return None;
    }
    // Only 0, 1 and -1 get here with a huge exponent, and for them its parity decides.
    let exponent = u32::try_from(exponent).unwrap_or(if exponent.bit(0) { 1 } else { 2 });
    Some(base.pow(exponent))
}

/// Whether it is a power with more bits than that, which must not be computed to find out.
pub fn is_too_large(left: &BigInt, operator: Operator, right: &BigInt, most_bits: u64) -> bool {
    operator == Operator::Power && left.bits() > 1 && right * (left.bits() - 1) > BigInt::from(most_bits)
}

/// The same as `apply`, for numbers that fit a machine word. `None` also if the result may not.
#[inline(always)]
pub(crate) fn apply_small(left: i64, operator: Operator, right: i64) -> Option<i64> {
    let holds = match operator {
        Operator::Add => return left.checked_add(right),
        Operator::Subtract => return left.checked_sub(right),
        Operator::Multiply => return left.checked_mul(right),
        Operator::Divide => return left.checked_div(right),
        Operator::Remainder => return left.checked_rem(right),
        Operator::Power => return left.checked_pow(right.try_into().ok()?),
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

/// The result of `and`, `or` or `=>`, if the truth of its left side decides it. Then the right side is not evaluated.
#[inline]
pub fn short_circuit(left: bool, operator: Operator) -> Option<bool> {
    match (left, operator) {
        (false, Operator::And) => Some(false),
        (true, Operator::Or) | (false, Operator::Implies) => Some(true),
        _ => None,
    }
}

/// For `and`, `or` and `=>`: the truth of the left side for which the right one is evaluated.
pub fn goes_on_if(operator: Operator) -> Option<bool> {
    match operator {
        Operator::And | Operator::Implies => Some(true),
        Operator::Or => Some(false),
        _ => None,
    }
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
                None if operator == Operator::Power && right > u32::MAX.into() => {}
                None => assert!(left == i64::MIN || exact.is_none_or(|it| i64::try_from(it).is_err())),
            }
        }
    }

    #[test]
    fn a_huge_power_is_not_computed() {
        let power = |base: i64, exponent: i64| apply(&base.into(), Operator::Power, &exponent.into());
        assert_eq!(power(2, i64::MAX), None);
        assert_eq!(power(-1, i64::MAX), Some((-1).into()));
        assert_eq!(power(0, 1 << 40), Some(0.into()));
        assert_eq!(power(0, 0), Some(1.into()));
        assert_eq!(power(1, -1), None);
    }
}
