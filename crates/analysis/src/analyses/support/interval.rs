//! Intervals of integers, with their order, their arithmetic, and widening and narrowing.
//!
//! ```text
//! [1,2] + [0,5] = [1,7]      [-1,2] * [3,4] = [-4,8]      [0,1] ∇ [0,2] = [0,+inf]      [0,+inf] Δ [0,9] = [0,9]
//! ```

use std::ops::{Add, Neg};

use base::limits;
use itertools::iproduct;
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::Zero;
use semantics::ir::{Operator, arithmetic};

use super::Arithmetic;
use crate::dataflow::Method;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Bound {
    MinusInfinity,
    Finite(BigInt),
    PlusInfinity,
}

use Bound::{Finite, MinusInfinity, PlusInfinity};

impl Bound {
    pub const ZERO: Self = Finite(BigInt::ZERO);

    pub fn of(number: impl Into<BigInt>) -> Self {
        Finite(number.into())
    }

    pub fn finite(&self) -> Option<&BigInt> {
        if let Finite(number) = self { Some(number) } else { None }
    }

    fn sign(&self) -> Sign {
        match self {
            MinusInfinity => Sign::Minus,
            Finite(number) => number.sign(),
            PlusInfinity => Sign::Plus,
        }
    }

    fn infinite(sign: Sign) -> Self {
        match sign {
            Sign::Minus => MinusInfinity,
            Sign::NoSign => Self::ZERO,
            Sign::Plus => PlusInfinity,
        }
    }

    /// Zero times infinity is zero.
    fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Finite(left), Finite(right)) => Finite(left * right),
            _ => Self::infinite(self.sign() * other.sign()),
        }
    }

    /// The divisor is not zero.
    fn over(&self, divisor: &Self) -> Self {
        match (self, divisor) {
            (Finite(left), Finite(right)) => Finite(left / right),
            (_, Finite(_)) => Self::infinite(self.sign() * divisor.sign()),
            _ => Self::ZERO,
        }
    }

    /// Rounded down. The divisor is positive.
    pub fn floor_over(&self, divisor: &BigInt) -> Self {
        self.finite()
            .map_or_else(|| self.clone(), |number| Finite(number.div_floor(divisor)))
    }

    /// The first threshold at or above it.
    pub fn up_to(&self, thresholds: &[BigInt]) -> Self {
        let Finite(number) = self else { return self.clone() };
        let next = thresholds.get(thresholds.partition_point(|threshold| threshold < number));
        next.cloned().map_or(PlusInfinity, Finite)
    }

    /// The last threshold at or below it.
    pub fn down_to(&self, thresholds: &[BigInt]) -> Self {
        let Finite(number) = self else { return self.clone() };
        let below = &thresholds[..thresholds.partition_point(|threshold| threshold <= number)];
        below.last().cloned().map_or(MinusInfinity, Finite)
    }

    pub fn is_too_large(&self) -> bool {
        self.finite()
            .is_some_and(|number| number.bits() > limits::CONSTANT_BITS)
    }
}

/// Both are lower bounds or both upper ones, so opposite infinities are never added.
impl Add for &Bound {
    type Output = Bound;

    fn add(self, other: Self) -> Bound {
        match (self, other) {
            (Finite(left), Finite(right)) => Finite(left + right),
            (Finite(_), infinite) | (infinite, _) => infinite.clone(),
        }
    }
}

impl Neg for &Bound {
    type Output = Bound;

    fn neg(self) -> Bound {
        self.finite()
            .map_or_else(|| Bound::infinite(-self.sign()), |number| Finite(-number))
    }
}

/// The integers from `low` to `high`, both included.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Interval {
    pub low: Bound,
    pub high: Bound,
}

impl Interval {
    pub const ANY: Self = Self {
        low: MinusInfinity,
        high: PlusInfinity,
    };
    /// With its bounds this way round, a join needs no special case for it.
    pub const EMPTY: Self = Self {
        low: PlusInfinity,
        high: MinusInfinity,
    };

    pub fn new(low: Bound, high: Bound) -> Self {
        if low > high || low == PlusInfinity || high == MinusInfinity {
            Self::EMPTY
        } else {
            Self { low, high }
        }
    }

    pub fn exactly(number: impl Into<BigInt>) -> Self {
        let bound = Bound::of(number);
        Self::new(bound.clone(), bound)
    }

    pub fn at_least(number: impl Into<BigInt>) -> Self {
        Self::new(Bound::of(number), PlusInfinity)
    }

    pub fn at_most(number: impl Into<BigInt>) -> Self {
        Self::new(MinusInfinity, Bound::of(number))
    }

    /// The value of a condition that can come out in these ways.
    fn of_truth(can_be_false: bool, can_be_true: bool) -> Self {
        Self::new(Bound::of(u8::from(!can_be_false)), Bound::of(u8::from(can_be_true)))
    }

    pub fn is_empty(&self) -> bool {
        self.low > self.high
    }

    pub fn only(&self) -> Option<&BigInt> {
        self.low.finite().filter(|_| self.low == self.high)
    }

    pub fn contains(&self, number: &BigInt) -> bool {
        (&self.low..=&self.high).contains(&&Finite(number.clone()))
    }

    pub fn can_be(&self, truth: bool) -> bool {
        if truth {
            !self.is_empty() && !self.only().is_some_and(Zero::is_zero)
        } else {
            self.contains(&BigInt::ZERO)
        }
    }

    pub fn join(&self, other: &Self) -> Self {
        Self::new(
            (&self.low).min(&other.low).clone(),
            (&self.high).max(&other.high).clone(),
        )
    }

    pub fn meet(&self, other: &Self) -> Self {
        Self::new(
            (&self.low).max(&other.low).clone(),
            (&self.high).min(&other.high).clone(),
        )
    }

    /// `self ∇ new`: a bound that has moved goes on to the next threshold, or to infinity.
    pub fn widen(&self, new: &Self, thresholds: &[BigInt]) -> Self {
        let low = if new.low < self.low {
            new.low.down_to(thresholds)
        } else {
            self.low.clone()
        };
        let high = if new.high > self.high {
            new.high.up_to(thresholds)
        } else {
            self.high.clone()
        };
        Self::new(low, high)
    }

    /// `self Δ new`: an infinite bound takes the new one. With thresholds any bound may be too wide, so all do.
    pub fn narrow(&self, new: &Self, method: Method) -> Self {
        if method == Method::Thresholds {
            return self.meet(new);
        }
        let pick = |old: &Bound, new: &Bound| if old.finite().is_some() { old } else { new }.clone();
        Self::new(pick(&self.low, &new.low), pick(&self.high, &new.high))
    }

    pub fn negated(&self) -> Self {
        Self::new(-&self.high, -&self.low)
    }

    pub fn plus(&self, other: &Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        Self::new(&self.low + &other.low, &self.high + &other.high)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    pub fn times(&self, other: &Self) -> Self {
        self.at_corners(other, Bound::times)
    }

    pub fn scaled(&self, factor: &BigInt) -> Self {
        match i8::try_from(factor) {
            Ok(1) => self.clone(),
            Ok(-1) => self.negated(),
            _ => self.times(&Self::exactly(factor.clone())),
        }
    }

    /// The numbers that lie in this interval when they are multiplied by `factor`, which is not zero.
    pub fn before_times(&self, factor: &BigInt) -> Self {
        if factor.sign() == Sign::Minus {
            return self.negated().before_times(&-factor);
        }
        Self::new(-&(-&self.low).floor_over(factor), self.high.floor_over(factor))
    }

    /// An operation that is monotone in each operand has its extremes at their bounds.
    fn at_corners(&self, other: &Self, operation: fn(&Bound, &Bound) -> Bound) -> Self {
        let mut result = Self::EMPTY;
        if !self.is_empty() && !other.is_empty() {
            for (left, right) in iproduct!([&self.low, &self.high], [&other.low, &other.high]) {
                let corner = operation(left, right);
                result.low = result.low.min(corner.clone());
                result.high = result.high.max(corner);
            }
        }
        result
    }

    fn negative_part(&self) -> Self {
        self.meet(&Self::at_most(-1))
    }

    fn positive_part(&self) -> Self {
        self.meet(&Self::at_least(1))
    }

    fn over(&self, divisor: &Self) -> Self {
        let by_negative = self.at_corners(&divisor.negative_part(), Bound::over);
        by_negative.join(&self.at_corners(&divisor.positive_part(), Bound::over))
    }

    /// A remainder has the sign of the dividend, is no larger than it, and is smaller than the divisor.
    fn remainder(&self, divisor: &Self) -> Self {
        let size = divisor.negative_part().negated().join(&divisor.positive_part());
        let quotient = self.over(&size);
        if quotient.is_empty() {
            return Self::EMPTY;
        }
        let largest = &size.high + &Bound::of(-1);
        let any = Self::new(-&largest, largest).meet(&self.join(&Self::exactly(0)));
        any.meet(&self.minus(&quotient.times(&size)))
    }

    /// A power has its extremes at the ends of the base or at 0, and at the first two or the last two exponents. A
    /// number that is too large to keep stands for an infinite bound, and for each result that is as large.
    fn power(&self, exponent: &Self) -> Self {
        let huge = BigInt::from(1) << (limits::CONSTANT_BITS + 1);
        let number = |bound: &Bound| match bound {
            Finite(number) => number.clone(),
            MinusInfinity => -&huge,
            PlusInfinity => huge.clone(),
        };
        let exponent = exponent.meet(&Self::at_least(0));
        let (first, last) = (number(&exponent.low), number(&exponent.high));
        let mut bases = vec![number(&self.low), BigInt::ZERO, number(&self.high)];
        let mut exponents = vec![&first + 1, first, &last - 1, last];
        bases.retain(|it| self.contains(it));
        exponents.retain(|it| exponent.contains(it));
        let mut result = Self::EMPTY;
        for (base, exponent) in iproduct!(&bases, &exponents) {
            let power = if !arithmetic::is_too_large(base, Operator::Power, exponent, limits::CONSTANT_BITS) {
                arithmetic::apply(base, Operator::Power, exponent)
            } else if base.sign() == Sign::Minus && exponent.is_odd() {
                Some(-&huge)
            } else {
                Some(huge.clone())
            };
            result = result.join(&power.map_or(Self::ANY, Self::exactly));
        }
        result.limited()
    }

    /// The differences `left - right` for which a comparison holds.
    pub fn differences_for(comparison: Operator) -> Vec<Self> {
        match comparison {
            Operator::Less => vec![Self::at_most(-1)],
            Operator::LessEqual => vec![Self::at_most(0)],
            Operator::Greater => vec![Self::at_least(1)],
            Operator::GreaterEqual => vec![Self::at_least(0)],
            Operator::NotEqual => vec![Self::at_most(-1), Self::at_least(1)],
            _ => vec![Self::exactly(0)],
        }
    }

    /// All that the operator can give. A division by zero or a negative exponent gives nothing.
    pub fn apply(&self, operator: Operator, right: &Self) -> Self {
        let [is_false, is_true] = [false, true].map(|truth| self.can_be(truth));
        match operator {
            Operator::Add => self.plus(right),
            Operator::Subtract => self.minus(right),
            Operator::Multiply => self.times(right),
            Operator::Divide => self.over(right),
            Operator::Remainder => self.remainder(right),
            Operator::Power => self.power(right),
            Operator::Implies => Self::of_truth(
                is_true && right.can_be(false),
                is_false || (is_true && right.can_be(true)),
            ),
            Operator::Equivalent => Self::of_truth(
                (is_true && right.can_be(false)) || (is_false && right.can_be(true)),
                (is_true && right.can_be(true)) || (is_false && right.can_be(false)),
            ),
            Operator::And => Self::of_truth(
                is_false || (is_true && right.can_be(false)),
                is_true && right.can_be(true),
            ),
            Operator::Or => Self::of_truth(
                is_false && right.can_be(false),
                is_true || (is_false && right.can_be(true)),
            ),
            comparison => {
                let difference = self.minus(right);
                let can_hold = |comparison| {
                    Self::differences_for(comparison)
                        .iter()
                        .any(|it| !it.meet(&difference).is_empty())
                };
                Self::of_truth(can_hold(comparison.negated()), can_hold(comparison))
            }
        }
    }

    /// As a state holds it, where `None` is the top.
    pub fn unless_any(self) -> Option<Self> {
        (self != Self::ANY).then_some(self)
    }

    /// Of a bound with too many bits, at most the sign is kept.
    pub fn limited(self) -> Self {
        let lower = |bound: Bound| match bound.sign() {
            _ if !bound.is_too_large() => bound,
            Sign::Plus => Bound::of(1),
            _ => MinusInfinity,
        };
        if !self.low.is_too_large() && !self.high.is_too_large() {
            return self;
        }
        Self::new(lower(self.low), -&lower(-&self.high))
    }
}

/// The abstract domain whose values are intervals.
pub struct Intervals;

impl Arithmetic for Intervals {
    type Value = Interval;

    fn number(&self, number: &BigInt) -> Option<Interval> {
        Some(Interval::exactly(number.clone()))
    }

    fn apply(
        &self,
        left: Option<Interval>,
        operator: Operator,
        right: impl FnOnce() -> Option<Interval>,
    ) -> Option<Interval> {
        Some(
            left.unwrap_or(Interval::ANY)
                .apply(operator, &right().unwrap_or(Interval::ANY)),
        )
    }

    fn between(&self, low: Option<Interval>, high: Option<Interval>) -> Option<Interval> {
        Some(Interval::new(
            low.unwrap_or(Interval::ANY).low,
            high.unwrap_or(Interval::ANY).high,
        ))
    }

    fn choice(&self) -> Option<Interval> {
        Some(Interval::of_truth(true, true))
    }

    fn normalize(&self, value: Interval) -> Option<Interval> {
        value.limited().unless_any()
    }
}
