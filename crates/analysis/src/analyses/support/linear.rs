//! Expressions as intervals, and as linear forms such as `2x - y + [0,5]`.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use semantics::ir::{Body, Expr, ExprId, Operator, Site, Var};
use smallvec::{SmallVec, smallvec};

use super::conditions::{Comparison, Operand};
use super::fact::{Quantity, Second};
use super::interval::{Bound, Interval};

/// Gives the interval of each variable.
pub type Ranges<'a> = &'a dyn Fn(Var) -> Interval;

/// Interval arithmetic, operator by operator. The result may have bounds of any size.
pub fn evaluate(body: &Body, expr: ExprId, ranges: Ranges) -> Interval {
    let of = |operand| evaluate(body, operand, ranges).limited();
    match body[expr] {
        Expr::Variable(variable) => ranges(variable),
        Expr::Number(number) => Interval::exactly(body[number].clone()),
        Expr::Boolean(value) => Interval::exactly(u8::from(value)),
        Expr::Negation(operand) => of(operand).negated(),
        Expr::Not(operand) => of(operand).apply(Operator::Equal, &Interval::exactly(0)),
        Expr::Binary(left, operator, right) => of(left).apply(operator, &of(right)),
        Expr::Between(low, high) => Interval::new(of(low).low, of(high).high),
        Expr::Choice => Interval::exactly(0).join(&Interval::exactly(1)),
        Expr::Address(_) | Expr::Load(_) | Expr::Cell(..) | Expr::Read | Expr::Any => Interval::ANY,
    }
}

/// Whether the node computes a bound that is too large to keep.
pub fn overflows(site: Site, ranges: Ranges) -> bool {
    let is_too_large = |value: Interval| value.low.is_too_large() || value.high.is_too_large();
    site.node
        .exprs()
        .any(|expr| is_too_large(evaluate(site.body(), expr, ranges)))
}

/// Solving a form for each of its variables takes quadratic time, so further ones are replaced by their intervals.
const MOST_TERMS: usize = 16;

#[derive(Clone, Debug)]
pub struct Term {
    pub variable: Var,
    /// Never zero.
    pub factor: BigInt,
}

/// A sum of terms, and an interval for all that is not linear.
#[derive(Clone, Debug)]
pub struct Linear {
    pub terms: SmallVec<[Term; 2]>,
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
            terms: smallvec![Term {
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
            _ => Self::constant(evaluate(body, expr, ranges).limited()),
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

impl Term {
    /// Whether it is `x` or `-x`.
    pub fn is_unit(&self) -> bool {
        self.factor.magnitude().is_one()
    }

    pub fn range(&self, ranges: Ranges) -> Interval {
        ranges(self.variable).scaled(&self.factor)
    }
}
