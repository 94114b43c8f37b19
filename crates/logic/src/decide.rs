//! Decides whether a formula is valid. The solver first looks for a counterexample with a small budget. If that settles
//! nothing, random values are tried, and then the solver goes again if it had run out of budget. A counterexample is
//! then made small.

use base::budget::Budget;
use base::limits;
use num_traits::Signed;

use crate::counterexample::Goal;
use crate::decision::{Decision, GaveUp};
use crate::formula::{Formula, FormulaId, Formulas, Operation, Relation, Sort};
use crate::model::{Model, Value};
use crate::solver::{Outcome, solve};

/// Most formulas need no more than this.
const FIRST_WORK: usize = limits::DECISION_WORK / 20;
const GUESSING_WORK: usize = limits::DECISION_WORK / 20;
/// For each attempt to get a counterexample that is easier to read.
const POLISHING_WORK: usize = limits::DECISION_WORK / 50;
/// A counterexample with no larger numbers is easy to read.
const SMALL: u32 = 6;

/// Whether the goal holds for all values of its free symbols.
pub fn decide(formulas: &mut Formulas, goal: FormulaId) -> Decision {
    decide_within(formulas, goal, &Budget::new(limits::DECISION_WORK))
}

/// For a caller whose many questions share a budget.
pub fn decide_within(formulas: &mut Formulas, goal: FormulaId, budget: &Budget) -> Decision {
    if let Err(limit) = formulas.check_size(goal) {
        return Decision::Unknown(limit);
    }
    budget.lend(limits::DECISION_WORK, |budget| {
        let mut decision = budget.lend(FIRST_WORK, |budget| ask_solver(formulas, goal, budget));
        if let Decision::Unknown(cause) = decision {
            if let Some(model) = budget.lend(GUESSING_WORK, |budget| Goal::new(formulas, goal).guess(budget)) {
                decision = Decision::Invalid(model);
            } else if cause == GaveUp::Work {
                decision = ask_solver(formulas, goal, budget);
            }
        }
        match decision {
            Decision::Invalid(model) => Decision::Invalid(polish(formulas, goal, model, budget)),
            other => other,
        }
    })
}

/// It spends nothing on guessing a counterexample, or on making one small.
pub fn decide_roughly(formulas: &Formulas, goal: FormulaId, budget: &Budget) -> Decision {
    match formulas.check_size(goal) {
        Ok(()) => budget.lend(limits::DECISION_WORK, |budget| ask_solver(formulas, goal, budget)),
        Err(limit) => Decision::Unknown(limit),
    }
}

pub fn is_valid(formulas: &Formulas, goal: FormulaId, budget: &Budget) -> bool {
    decide_roughly(formulas, goal, budget) == Decision::Valid
}

fn ask_solver(formulas: &Formulas, formula: FormulaId, budget: &Budget) -> Decision {
    let goal = Goal::new(formulas, formula);
    match solve(formulas, formula, false, &[], budget, &mut |model| {
        goal.counterexample(&model, budget)
    }) {
        Outcome::Impossible => Decision::Valid,
        Outcome::Possible(model) => Decision::Invalid(model),
        Outcome::Unknown(cause) => Decision::Unknown(cause),
    }
}

/// A counterexample that is at least as easy to read as the given one.
pub(crate) fn polish(formulas: &mut Formulas, goal: FormulaId, model: Model, budget: &Budget) -> Model {
    let shrink = |formulas: &Formulas, model| {
        budget.lend(POLISHING_WORK, |budget| Goal::new(formulas, goal).shrink(model, budget))
    };
    let mut best = shrink(formulas, model);
    // Shrinking takes small steps, and so cannot reach a counterexample of another kind.
    for wants_small in [true, false] {
        if !best.uses_undefined && (!wants_small || is_small(&best)) {
            break;
        }
        let mut wishes = definedness(formulas, goal);
        if wants_small {
            wishes.extend(smallness(formulas, goal));
        }
        let wishes = formulas.all(&wishes);
        let narrower = formulas.implies(wishes, goal);
        if let Decision::Invalid(model) = budget.lend(POLISHING_WORK, |budget| ask_solver(formulas, narrower, budget)) {
            best = std::cmp::min_by_key(best, shrink(formulas, model), Model::complexity);
        }
    }
    best
}

fn is_small(model: &Model) -> bool {
    model.iter().all(|(_, value)| match value {
        Value::Integer(number) => !number.is_negative() && *number <= SMALL.into(),
        Value::Truth(_) => true,
        Value::Array(array) => array.cells.keys().all(|it| !it.is_negative() && *it <= SMALL.into()),
    })
}

fn smallness(formulas: &mut Formulas, goal: FormulaId) -> Vec<FormulaId> {
    let (least, greatest, mut bounds) = (formulas.number(0), formulas.number(SMALL), Vec::new());
    for symbol in formulas.free_symbols(goal) {
        if formulas[symbol].sort == Sort::Integer {
            let symbol = formulas.symbol(symbol);
            bounds.push(formulas.compare(least, Relation::LessEqual, symbol));
            bounds.push(formulas.compare(symbol, Relation::LessEqual, greatest));
        }
    }
    bounds
}

/// That no divisor is zero and no exponent is negative, apart from those with a bound symbol.
fn definedness(formulas: &mut Formulas, goal: FormulaId) -> Vec<FormulaId> {
    let (free, zero, mut conditions) = (formulas.free_symbols(goal), formulas.number(0), Vec::new());
    for part in formulas.parts(goal) {
        let (operand, relation) = match formulas[part] {
            Formula::Arithmetic(_, Operation::Divide | Operation::Remainder, divisor) => (divisor, Relation::NotEqual),
            Formula::Arithmetic(_, Operation::Power, exponent) => (exponent, Relation::GreaterEqual),
            _ => continue,
        };
        if formulas.free_symbols(operand).iter().all(|it| free.contains(it)) {
            conditions.push(formulas.compare(operand, relation, zero));
        }
    }
    conditions
}
