//! What a comparison does to the cases: it cuts each down, notes the turn, and for `!=` makes two of one.

use analysis::analyses::support::{Comparison, Operand, Refine};
use semantics::ir::{Body, Operator};

use super::Cases;
use crate::case::{Case, Turn, Way};
use crate::polyhedra::{Constraint, Form, small_number};

impl Refine for Cases<'_> {
    fn compare(&self, body: &Body, comparison: &Comparison, state: &Vec<Case>) -> Vec<Case> {
        // Each way is a sign of `left - right`, and how far from zero it starts.
        let ways: &[(Way, i64)] = match comparison.operator {
            Operator::Less => &[(Way::Below, 1)],
            Operator::LessEqual => &[(Way::Below, 0)],
            Operator::Greater => &[(Way::Above, 1)],
            Operator::GreaterEqual => &[(Way::Above, 0)],
            Operator::NotEqual => &[(Way::Below, 1), (Way::Above, 1)],
            _ => &[(Way::Equal, 0)],
        };
        let mut parts = Vec::new();
        for mut case in state.iter().cloned() {
            let Some(difference) = self.difference(body, comparison, &mut case) else {
                continue;
            };
            for &(way, distance) in ways {
                let constraint = difference.as_ref().and_then(|difference| match way {
                    Way::Below => difference.negated().shifted(-distance).map(Constraint::not_negative),
                    Way::Above => difference.shifted(-distance).map(Constraint::not_negative),
                    Way::Equal => Some(Constraint::zero(difference.clone())),
                });
                if let Some(mut part) = case.clone().requiring(constraint, self.budget) {
                    part.take_turn(Turn {
                        procedure: body.id,
                        operand: comparison.left,
                        way,
                    });
                    parts.push(part);
                }
            }
        }
        self.at_most(parts)
    }
}

impl Cases<'_> {
    /// `left - right`. It is `None` if no run computes it, and `Some(None)` if its numbers are too large.
    fn difference(&self, body: &Body, comparison: &Comparison, case: &mut Case) -> Option<Option<Form>> {
        let left = self.value(body, comparison.left, case)?;
        let right = match &comparison.right {
            Operand::Expr(expr) => Some(self.value(body, *expr, case)?),
            Operand::Number(number) => small_number(number).map(Form::number),
            Operand::Variable(variable) => Some(Form::of(self.survey.dimensions.current(*variable))),
        };
        Some(right.and_then(|right| left.minus(&right)))
    }
}
