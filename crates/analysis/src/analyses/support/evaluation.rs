//! The abstract value of an expression. Constants, signs, intervals and the values that users define all use this
//! evaluator, and differ only in their [`Arithmetic`].
//!
//! ```text
//! ⟦x⟧σ = σ(x)      ⟦n⟧σ = number(n)      ⟦a op b⟧σ = apply(⟦a⟧σ, op, ⟦b⟧σ)      -a is 0 - a      not a is 0 = a
//! ```
//!
//! `abs`, `min`, `max` and a conditional give one of their operands, so each is the join of the parts that it may give.

use num_bigint::BigInt;
use num_integer::Integer;
use semantics::ir::{Body, Expr, ExprId, Operator, Var, arithmetic};

use super::{AbstractValue, Arithmetic, Bound, Interval, Knowledge, ValueLattice};
use crate::dataflow::Method;

/// The values of one variable. Wherever a function gives `None`, that is the top: any number at all.
pub trait Domain: Arithmetic + Sized + Send + Sync + 'static {
    /// Such a domain has a `widen` and a `narrow` of its own, and tests refine it unless the settings say no.
    const HAS_INFINITE_HEIGHT: bool = false;

    fn join(&self, left: &Self::Value, right: &Self::Value) -> Option<Self::Value>;

    fn widen(&self, old: &Self::Value, new: &Self::Value, _thresholds: &[BigInt]) -> Option<Self::Value> {
        self.join(old, new)
    }

    fn narrow(&self, _old: &Self::Value, new: &Self::Value, _method: Method) -> Self::Value {
        new.clone()
    }

    fn evaluate(&self, body: &Body, expr: ExprId, known: &Knowledge<Self::Value>) -> Option<Self::Value> {
        evaluate(self, body, expr, &|variable| known.get(variable).cloned())
    }

    /// Whether a test with this value can come out that way. This must be monotone.
    fn can_be(&self, value: &Self::Value, truth: bool) -> bool;

    /// The least interval that holds all its numbers.
    fn range(&self, value: &Self::Value) -> Interval;

    /// Those of its numbers that lie in the range, which overlaps its own.
    fn within(&self, value: Option<&Self::Value>, range: &Interval) -> Option<Self::Value>;

    fn in_fact(&self, value: &Self::Value) -> AbstractValue;

    fn lattice(&self) -> ValueLattice;
}

/// Gives the value of each variable.
type Environment<'a, V> = &'a dyn Fn(Var) -> Option<V>;

pub(crate) fn evaluate<A: Domain>(
    domain: &A,
    body: &Body,
    expr: ExprId,
    environment: Environment<A::Value>,
) -> Option<A::Value> {
    domain.normalize(evaluate_without_normalizing(domain, body, expr, environment)?)
}

/// The operands are normalized, but not the result.
pub(crate) fn evaluate_without_normalizing<A: Domain>(
    domain: &A,
    body: &Body,
    expr: ExprId,
    environment: Environment<A::Value>,
) -> Option<A::Value> {
    let of = |operand| evaluate(domain, body, operand, environment);
    let zero = || domain.number(&BigInt::ZERO);
    match body[expr] {
        Expr::Variable(variable) => environment(variable),
        Expr::Number(number) => domain.number(&body[number]),
        Expr::Boolean(value) => domain.number(&arithmetic::truth(value)),
        // A user's table may know `-1` and have no line for a subtraction.
        Expr::Negation(_) if let Some(number) = body.literal(expr) => domain.number(&number),
        Expr::Negation(operand) => domain.apply(zero(), Operator::Subtract, || of(operand)),
        Expr::Not(operand) => domain.apply(zero(), Operator::Equal, || of(operand)),
        // A sign does not tell whether an exponent is even.
        Expr::Binary(base, Operator::Power, exponent) if body.literal(exponent).is_some_and(|it| it.is_even()) => {
            domain.apply(absolute(domain, of(base)), Operator::Power, || of(exponent))
        }
        Expr::Binary(left, operator, right) => domain.apply(of(left), operator, || of(right)),
        Expr::Between(low, high) => domain.between(of(low), of(high)),
        Expr::Choice => domain.choice(),
        Expr::Conditional(condition, then) => {
            let condition = of(condition);
            let can_be = |truth| condition.as_ref().is_none_or(|it| domain.can_be(it, truth));
            let sides = [(true, then), (false, expr.last_operand())].into_iter();
            let values = sides.filter(|&(truth, _)| can_be(truth)).map(|(_, side)| of(side));
            join_all(domain, values, condition.clone())
        }
        Expr::Absolute(operand) => absolute(domain, of(operand)),
        Expr::Minimum(left, right) => extreme(domain, of(left), of(right), |other| {
            Interval::new(Bound::MinusInfinity, other.high)
        }),
        Expr::Maximum(left, right) => extreme(domain, of(left), of(right), |other| {
            Interval::new(other.low, Bound::PlusInfinity)
        }),
        Expr::Address(_) | Expr::Load(_) | Expr::Cell(..) | Expr::Read | Expr::Any => None,
        Expr::Old(_) | Expr::Formula { .. } => None,
    }
}

/// An abstract value, where `None` is the top.
type Abstract<A> = Option<<A as Arithmetic>::Value>;

fn range_of<A: Domain>(domain: &A, value: &Abstract<A>) -> Interval {
    value.as_ref().map_or(Interval::ANY, |it| domain.range(it))
}

/// The part of a value that lies in the range, if there is one.
fn part_in<A: Domain>(domain: &A, value: &Abstract<A>, range: &Interval) -> Option<Abstract<A>> {
    let overlaps = !range_of(domain, value).meet(range).is_empty();
    overlaps.then(|| domain.within(value.as_ref(), range))
}

/// There are no parts only if an operand has no value. Then `bottom` is that operand.
pub(super) fn join_all<A: Domain>(
    domain: &A,
    parts: impl Iterator<Item = Abstract<A>>,
    bottom: Abstract<A>,
) -> Abstract<A> {
    parts.reduce(|all, part| domain.join(&all?, &part?)).unwrap_or(bottom)
}

fn absolute<A: Domain>(domain: &A, value: Abstract<A>) -> Abstract<A> {
    let kept = part_in(domain, &value, &Interval::at_least(0));
    let negate = |negative| domain.apply(domain.number(&BigInt::ZERO), Operator::Subtract, || negative);
    let negated = part_in(domain, &value, &Interval::at_most(-1)).map(negate);
    join_all(domain, kept.into_iter().chain(negated), value)
}

/// `min` or `max`. `can_win` gives the numbers that may be chosen over an operand with that range.
fn extreme<A: Domain>(
    domain: &A,
    left: Abstract<A>,
    right: Abstract<A>,
    can_win: fn(Interval) -> Interval,
) -> Abstract<A> {
    let winning = |own, other| part_in(domain, own, &can_win(range_of(domain, other)));
    let parts = winning(&left, &right).into_iter().chain(winning(&right, &left));
    let is_left_empty = range_of(domain, &left).is_empty();
    join_all(domain, parts, if is_left_empty { left } else { right })
}
