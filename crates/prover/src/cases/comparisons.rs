//! The transfer function of a comparison. A state is a disjunction of *cases*, each a polyhedron with congruences. For
//! `a < b`, each case gets the constraint `a - b < 0`, and is dropped if no point is left. The outcome is added to the
//! case's *trace*, the list of how its last few comparisons came out, by which `partitioning.rs` decides which cases to
//! join.
//!
//! A polyhedron is convex and cannot express `!=`, so that splits a case in two:
//!
//! ```text
//! 0 ≤ x ≤ 9   and   x != 5      gives      0 ≤ x ≤ 4   or   6 ≤ x ≤ 9
//! ```

use std::cmp::Ordering;

use analysis::analyses::support::{Comparison, Operand, Refine};
use semantics::ir::{Body, Operator};

use super::CaseAnalysis;
use crate::case::{Case, ComparisonOutcome};
use crate::polyhedra::{Constraint, LinearForm, small_number};

impl Refine for CaseAnalysis<'_> {
    fn compare(&self, body: &Body, comparison: &Comparison, state: &Vec<Case>) -> Vec<Case> {
        // The signs that `left - right` can have, each with its least distance from zero.
        let orderings: &[(Ordering, i64)] = match comparison.operator {
            Operator::Less => &[(Ordering::Less, 1)],
            Operator::LessEqual => &[(Ordering::Less, 0)],
            Operator::Greater => &[(Ordering::Greater, 1)],
            Operator::GreaterEqual => &[(Ordering::Greater, 0)],
            Operator::NotEqual => &[(Ordering::Less, 1), (Ordering::Greater, 1)],
            _ => &[(Ordering::Equal, 0)],
        };
        let mut parts = Vec::new();
        for mut case in state.iter().cloned() {
            let Some(difference) = self.difference(body, comparison, &mut case) else {
                continue;
            };
            for &(ordering, distance) in orderings {
                let constraint = difference.as_ref().and_then(|difference| match ordering {
                    Ordering::Less => difference.negated().shifted(-distance).map(Constraint::not_negative),
                    Ordering::Greater => difference.shifted(-distance).map(Constraint::not_negative),
                    Ordering::Equal => Some(Constraint::zero(difference.clone())),
                });
                if let Some(mut part) = case.clone().requiring(constraint, self.budget) {
                    part.record(ComparisonOutcome {
                        procedure: body.id,
                        operand: comparison.left,
                        ordering,
                    });
                    parts.push(part);
                }
            }
        }
        self.within_limits(parts)
    }
}

impl CaseAnalysis<'_> {
    /// `left - right`. It is `None` if no run computes it, and `Some(None)` if its numbers are too large.
    fn difference(&self, body: &Body, comparison: &Comparison, case: &mut Case) -> Option<Option<LinearForm>> {
        let left = self.value(body, comparison.left, case)?;
        let right = match &comparison.right {
            Operand::Expr(expr) => Some(self.value(body, *expr, case)?),
            Operand::Number(number) => small_number(number).map(LinearForm::number),
            Operand::Variable(variable) => Some(LinearForm::of(self.preanalysis.dimensions.current(*variable))),
        };
        Some(right.and_then(|right| left.minus(&right)))
    }
}
