//! The abstract value of an expression. Constants, signs, intervals and the values that users define all use this
//! evaluator, and differ only in their [`Arithmetic`].
//!
//! ```text
//! ⟦x⟧σ = σ(x)      ⟦n⟧σ = number(n)      ⟦a op b⟧σ = apply(⟦a⟧σ, op, ⟦b⟧σ)      -a is 0 - a      not a is 0 = a
//! ```

use std::fmt::Debug;
use std::hash::Hash;

use num_bigint::BigInt;
use semantics::ir::{Body, Expr, ExprId, Operator, Var, arithmetic};

/// The operators of the language on abstract values. `None` is the top: any value at all. Each must be monotone.
pub trait Arithmetic {
    type Value: Clone + Debug + Eq + Hash + Send + Sync + 'static;

    /// The least value that holds this number.
    fn number(&self, number: &BigInt) -> Option<Self::Value>;

    /// The right operand is evaluated only on demand, as for `and` and `or`.
    fn apply(
        &self,
        left: Option<Self::Value>,
        operator: Operator,
        right: impl FnOnce() -> Option<Self::Value>,
    ) -> Option<Self::Value>;

    /// `[low, high]`, which is any number between the two.
    fn between(&self, _low: Option<Self::Value>, _high: Option<Self::Value>) -> Option<Self::Value> {
        None
    }

    /// `*`, which is true or false.
    fn choice(&self) -> Option<Self::Value> {
        None
    }

    /// Turns a result into the form that states hold: the top becomes `None`, and huge numbers are given up.
    fn normalize(&self, value: Self::Value) -> Option<Self::Value>;
}

/// Gives the value of each variable.
type Environment<'a, V> = &'a dyn Fn(Var) -> Option<V>;

pub(crate) fn evaluate<A: Arithmetic>(
    domain: &A,
    body: &Body,
    expr: ExprId,
    environment: Environment<A::Value>,
) -> Option<A::Value> {
    domain.normalize(evaluate_without_normalizing(domain, body, expr, environment)?)
}

/// The operands are normalized, but not the result.
pub(crate) fn evaluate_without_normalizing<A: Arithmetic>(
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
        Expr::Binary(left, operator, right) => domain.apply(of(left), operator, || of(right)),
        Expr::Between(low, high) => domain.between(of(low), of(high)),
        Expr::Choice => domain.choice(),
        Expr::Address(_) | Expr::Load(_) | Expr::Cell(..) | Expr::Read | Expr::Any => None,
    }
}
