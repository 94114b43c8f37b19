//! Linearization: an expression as a linear form, in which an interval stands for all that is not linear.
//!
//! ```text
//! 2 * x - y + z * z   with z in [1,3]      is   2x - y + [1,9]
//! ```
//!
//! A test is solved for its variables in this form, and octagons assign it. The numbers are unbounded, so no operation
//! fails. See Miné, "Symbolic methods to enhance the precision of numerical abstract domains" (2006).

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use semantics::ir::{Body, Expr, ExprId, Operator, Site, Var};
use smallvec::{SmallVec, smallvec};

use super::conditions::{Comparison, Operand};
use super::evaluation::{evaluate, evaluate_without_normalizing};
use super::fact::{Quantity, Second};
use super::interval::{Bound, Interval, Intervals};

/// Gives the interval of each variable.
pub type Ranges<'a> = &'a dyn Fn(Var) -> Interval;

/// Whether the node computes a bound that is too large to keep.
pub fn overflows(site: Site, ranges: Ranges) -> bool {
    site.node.exprs().any(|expr| {
        let value = evaluate_without_normalizing(&Intervals, site.body(), expr, &|it| Some(ranges(it)));
        value.is_some_and(|it| it.low.is_too_large() || it.high.is_too_large())
    })
}

/// Solving a form for each of its variables takes quadratic time, so further ones are replaced by their intervals.
const MOST_TERMS: usize = 16;

#[derive(Clone, Debug)]
pub struct ScaledVariable {
    pub variable: Var,
    /// Never zero.
    pub factor: BigInt,
}

/// A sum of terms, and an interval for all that is not linear.
#[derive(Clone, Debug)]
pub struct Linear {
    pub terms: SmallVec<[ScaledVariable; 2]>,
    pub rest: Interval,
}

impl Linear {
    pub fn constant(rest: Interval) -> Self {
        Self {
            terms: SmallVec::new(),
            rest,
        }
    }

    pub fn variable(variable: Var) -> Self {
        Self {
            terms: smallvec![ScaledVariable {
                variable,
                factor: 1.into()
            }],
            rest: Interval::exactly(0),
        }
    }

    pub fn of(body: &Body, expr: ExprId, ranges: Ranges) -> Self {
        let of = |operand| Self::of(body, operand, ranges);
        let mut form = match body[expr] {
            Expr::Variable(variable) => Self::variable(variable),
            Expr::Negation(operand) => of(operand).negated(),
            Expr::Binary(left, Operator::Add, right) => of(left).plus(&of(right)),
            Expr::Binary(left, Operator::Subtract, right) => of(left).plus(&of(right).negated()),
            Expr::Binary(left, Operator::Multiply, right) => of(left).times(of(right), ranges),
            _ => Self::constant(evaluate(&Intervals, body, expr, &|it| Some(ranges(it))).unwrap_or(Interval::ANY)),
        };
        while form.terms.len() > MOST_TERMS
            && let Some(term) = form.terms.pop()
        {
            form.rest = form.rest.plus(&term.range(ranges));
        }
        form
    }

    /// Another form of `… + a / c + …`, for a positive number `c`, that keeps `a`: the quotient is `a - (a - a / c)`.
    /// `None` if the expression has no such part.
    pub fn keeping_dividend(body: &Body, expr: ExprId, ranges: Ranges) -> Option<Self> {
        let Expr::Binary(left, operator, right) = body[expr] else {
            return None;
        };
        let (plain, kept) = (
            |it| Self::of(body, it, ranges),
            |it| Self::keeping_dividend(body, it, ranges),
        );
        match operator {
            Operator::Add => kept(left)
                .map(|it| it.plus(&plain(right)))
                .or_else(|| Some(kept(right)?.plus(&plain(left)))),
            Operator::Subtract => Some(kept(left)?.plus(&plain(right).negated())),
            Operator::Divide => {
                let (dividend, divisor) = (plain(left), body.literal(right).filter(Signed::is_positive)?);
                // What the division takes away grows with the dividend.
                let taken = |bound: Bound| {
                    bound
                        .finite()
                        .map_or(bound.clone(), |it| Bound::Finite(it - it / &divisor))
                };
                let Interval { low, high } = dividend.range(ranges);
                Some(dividend.plus(&Self::constant(Interval::new(taken(low), taken(high)).negated())))
            }
            _ => None,
        }
    }

    pub fn of_quantity(quantity: &Quantity) -> Self {
        let first = Self::variable(quantity.first.id);
        match &quantity.second {
            None => first,
            Some(Second::Minus(second)) => first.plus(&Self::variable(second.id).negated()),
            Some(Second::Plus(second)) => first.plus(&Self::variable(second.id)),
        }
    }

    /// `left - right`
    pub fn difference(body: &Body, comparison: &Comparison, ranges: Ranges) -> Self {
        let right = match &comparison.right {
            Operand::Expr(expr) => Self::of(body, *expr, ranges),
            Operand::Number(number) => Self::constant(Interval::exactly(number.clone())),
            Operand::Variable(variable) => Self::variable(*variable),
        };
        Self::of(body, comparison.left, ranges).plus(&right.negated())
    }

    pub fn negated(self) -> Self {
        self.scaled(&BigInt::from(-1))
    }

    pub fn scaled(mut self, factor: &BigInt) -> Self {
        for term in &mut self.terms {
            term.factor *= factor;
        }
        self.terms.retain(|term| !term.factor.is_zero());
        self.rest = self.rest.scaled(factor);
        self
    }

    pub fn plus(mut self, other: &Self) -> Self {
        for added in &other.terms {
            match self.terms.iter_mut().find(|term| term.variable == added.variable) {
                Some(term) => term.factor += &added.factor,
                None => self.terms.push(added.clone()),
            }
        }
        self.terms.retain(|term| !term.factor.is_zero());
        self.rest = self.rest.plus(&other.rest);
        self
    }

    /// A product is linear if one side has only one value.
    fn times(self, other: Self, ranges: Ranges) -> Self {
        const MOST_FACTOR_BITS: u64 = 64;
        let (left, right) = (self.range(ranges), other.range(ranges));
        let as_factor = |range: &Interval| range.only().filter(|it| it.bits() <= MOST_FACTOR_BITS).cloned();
        match (as_factor(&left), as_factor(&right)) {
            (_, Some(factor)) if !self.terms.is_empty() => self.scaled(&factor),
            (Some(factor), _) => other.scaled(&factor),
            _ => Self::constant(left.times(&right).limited()),
        }
    }

    pub fn range(&self, ranges: Ranges) -> Interval {
        self.terms
            .iter()
            .fold(self.rest.clone(), |sum, term| sum.plus(&term.range(ranges)))
    }

    pub fn without(&self, variables: &[Var]) -> Self {
        let mut rest = self.clone();
        rest.terms.retain(|term| !variables.contains(&term.variable));
        rest
    }
}

impl ScaledVariable {
    /// Whether it is `x` or `-x`.
    pub fn is_unit(&self) -> bool {
        self.factor.magnitude().is_one()
    }

    pub fn range(&self, ranges: Ranges) -> Interval {
        ranges(self.variable).scaled(&self.factor)
    }
}
