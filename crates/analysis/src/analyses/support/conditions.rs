//! What a condition tells of a state. An analysis says that for one comparison, and the rest follows:
//!
//! ```text
//! ⟦a and b⟧σ = ⟦b⟧(⟦a⟧σ)        ⟦a or b⟧σ = ⟦a⟧σ ⊔ ⟦b⟧(⟦not a⟧σ)        a number e means e ≠ 0
//! ```

use num_bigint::BigInt;
use semantics::ir::{Body, Expr, ExprId, Operator, Precedence, Site, Var};

use crate::dataflow::Analysis;

#[derive(Clone)]
pub struct Comparison {
    pub left: ExprId,
    pub operator: Operator,
    pub right: Operand,
}

#[derive(Clone)]
pub enum Operand {
    Expr(ExprId),
    Number(BigInt),
    Variable(Var),
}

/// The states in which a condition holds, and those in which it does not.
pub struct Outcomes<S> {
    pub if_true: S,
    pub if_false: S,
}

impl Comparison {
    /// When a condition without `and`, `or` and `not` comes out that way.
    pub fn of(body: &Body, condition: ExprId, truth: bool) -> Self {
        let (left, operator, right) = match body[condition] {
            Expr::Binary(left, operator, right) if operator.precedence() == Precedence::Comparison => {
                (left, operator, Operand::Expr(right))
            }
            _ => (condition, Operator::NotEqual, Operand::Number(BigInt::ZERO)),
        };
        Self {
            left,
            operator: if truth { operator } else { operator.negated() },
            right,
        }
    }
}

/// Whether `outcomes` takes the condition apart. It visits the right side of `<=>` twice, so that must have no other.
fn is_compound(body: &Body, condition: ExprId) -> bool {
    let is_equivalence = |part| matches!(body[part], Expr::Binary(_, Operator::Equivalent, _));
    match body[condition] {
        Expr::Binary(_, Operator::And | Operator::Or | Operator::Implies, _) | Expr::Conditional(..) => true,
        Expr::Binary(_, Operator::Equivalent, right) => !body.parts(right).any(is_equivalence),
        _ => false,
    }
}

pub trait Refine: Analysis {
    /// The part of the state in which the comparison holds.
    fn compare(&self, body: &Body, comparison: &Comparison, state: &Self::State) -> Self::State;

    /// The part of the state in which the condition comes out that way.
    fn assuming(&self, body: &Body, condition: ExprId, truth: bool, state: &Self::State) -> Self::State {
        match body[condition] {
            Expr::Not(operand) => self.assuming(body, operand, !truth, state),
            _ if is_compound(body, condition) => {
                let Outcomes { if_true, if_false } = self.outcomes(body, condition, state);
                if truth { if_true } else { if_false }
            }
            _ => self.compare(body, &Comparison::of(body, condition, truth), state),
        }
    }

    /// Both at once, so that each part of the condition is visited only once.
    fn outcomes(&self, body: &Body, condition: ExprId, state: &Self::State) -> Outcomes<Self::State> {
        let (if_true, if_false) = match body[condition] {
            Expr::Not(operand) => {
                let inner = self.outcomes(body, operand, state);
                (inner.if_false, inner.if_true)
            }
            Expr::Binary(left, Operator::And, right) => {
                let left = self.outcomes(body, left, state);
                let right = self.outcomes(body, right, &left.if_true);
                (right.if_true, self.join(&left.if_false, &right.if_false))
            }
            Expr::Binary(left, Operator::Or, right) => {
                let left = self.outcomes(body, left, state);
                let right = self.outcomes(body, right, &left.if_false);
                (self.join(&left.if_true, &right.if_true), right.if_false)
            }
            Expr::Binary(left, Operator::Implies, right) => {
                let left = self.outcomes(body, left, state);
                let right = self.outcomes(body, right, &left.if_true);
                (self.join(&left.if_false, &right.if_true), right.if_false)
            }
            // `a <=> b` is `a ? b : not b`.
            Expr::Binary(left, Operator::Equivalent, right) if is_compound(body, condition) => {
                let left = self.outcomes(body, left, state);
                let [same, opposite] = [left.if_true, left.if_false].map(|it| self.outcomes(body, right, &it));
                let if_true = self.join(&same.if_true, &opposite.if_false);
                (if_true, self.join(&same.if_false, &opposite.if_true))
            }
            Expr::Conditional(test, then) => {
                let test = self.outcomes(body, test, state);
                let then = self.outcomes(body, then, &test.if_true);
                let otherwise = self.outcomes(body, condition.last_operand(), &test.if_false);
                let if_true = self.join(&then.if_true, &otherwise.if_true);
                (if_true, self.join(&then.if_false, &otherwise.if_false))
            }
            _ => (
                self.assuming(body, condition, true, state),
                self.assuming(body, condition, false, state),
            ),
        };
        Outcomes { if_true, if_false }
    }

    /// The part of the state before a node in which no `and`, `or` or conditional skips one of its expressions.
    fn evaluating(&self, site: Site, expr: ExprId, before: &Self::State) -> Self::State {
        let guards = site.guards_of(expr);
        guards.fold(before.clone(), |state, guard| {
            self.assuming(site.body(), guard.condition, guard.truth, &state)
        })
    }
}
