//! Decides whether a formula is valid.

use base::budget::Budget;
use base::limits;

use crate::decision::{Decision, GaveUp};
use crate::evaluate::Evaluator;
use crate::formula::{FormulaId, Formulas};
use crate::model::Model;

pub fn decide(formulas: &mut Formulas, goal: FormulaId) -> Decision {
    decide_within(formulas, goal, &Budget::new(limits::DECISION_WORK))
}

pub fn decide_within(formulas: &mut Formulas, goal: FormulaId, budget: &Budget) -> Decision {
    if let Err(limit) = formulas.check_size(goal) {
        return Decision::Unknown(limit);
    }
    let model = Model::default();
    match Evaluator::new(formulas, &model, budget).truth(goal) {
        Some(false) => Decision::Invalid(model),
        _ => Decision::Unknown(GaveUp::Incomplete),
    }
}

/// Whether there is a proof. It spends nothing on a good counterexample.
pub fn is_valid(formulas: &mut Formulas, goal: FormulaId, budget: &Budget) -> bool {
    decide_within(formulas, goal, budget) == Decision::Valid
}
