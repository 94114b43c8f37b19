//! Lists what there is to prove: that an assertion holds, that a divisor is not zero, and that an index is within
//! bounds.
//!
//! ```text
//! assert A[i] / n > 0      has three claims:   0 ≤ i < size of A,   n ≠ 0,   A[i] / n > 0
//! ```
//!
//! To check a claim, a state is restricted to its negation. If nothing is left of the state, the claim holds.

use analysis::analyses::support::{Comparison, Operand, Refine};
use num_bigint::BigInt;
use semantics::ir::{Action, Expr, ExprId, Operator, Place, Point, Program, Site, Size, Sizes};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    pub point: Point,
    pub kind: ClaimKind,
    /// The condition, the divisor or the index.
    pub expr: ExprId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ClaimKind {
    Assertion,
    Division { whole: ExprId },
    Index { size: Size },
}

/// All claims of the program, node by node. Within a node, an assertion comes last.
pub(crate) fn claims(program: &Program) -> Vec<Claim> {
    let (sizes, mut claims) = (Sizes::new(program), Vec::new());
    for site in program.sites() {
        let (body, point) = (site.body(), site.point());
        let index = |array, expr| {
            let size = sizes.of(body, array)?.clone();
            Some(Claim {
                point,
                kind: ClaimKind::Index { size },
                expr,
            })
        };
        if let Some(Place::Cell(array, expr)) = site.action().place() {
            claims.extend(index(array, expr));
        }
        for whole in site.node.exprs() {
            match body[whole] {
                Expr::Cell(array, expr) => claims.extend(index(array, expr)),
                Expr::Binary(_, operator, expr) if operator.divides() => {
                    claims.push(Claim {
                        point,
                        kind: ClaimKind::Division { whole },
                        expr,
                    });
                }
                _ => {}
            }
        }
        if let Action::Assert(expr) = *site.action() {
            claims.push(Claim {
                point,
                kind: ClaimKind::Assertion,
                expr,
            });
        }
    }
    claims
}

impl Claim {
    /// The parts of a state in which the claim is false, given the state in which its expression is evaluated.
    pub(crate) fn violations<A: Refine>(&self, analysis: &A, site: Site, state: &A::State) -> Vec<A::State> {
        let compare = |operator, right| {
            analysis.compare(
                site.body(),
                &Comparison {
                    left: self.expr,
                    operator,
                    right,
                },
                state,
            )
        };
        let zero = Operand::Number(BigInt::ZERO);
        match &self.kind {
            ClaimKind::Assertion => vec![analysis.assuming(site.body(), self.expr, false, state)],
            ClaimKind::Division { .. } => vec![compare(Operator::Equal, zero)],
            ClaimKind::Index { size } => {
                let beyond = match size {
                    Size::Number(number) => compare(Operator::GreaterEqual, Operand::Number(number.clone())),
                    Size::Variable(variable) => compare(Operator::GreaterEqual, Operand::Variable(*variable)),
                    Size::Unknown => state.clone(),
                };
                vec![compare(Operator::Less, zero), beyond]
            }
        }
    }
}
