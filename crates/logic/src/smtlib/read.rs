//! Reads a solver's verdict. A counterexample is believed only after it has been evaluated here.

use base::budget::Budget;
use base::limits;
use itertools::Itertools;

use super::expression::Expression::{self, Word};
use super::expression::parse;
use super::names::Names;
use super::values::read_model;
use crate::counterexample::Goal;
use crate::decide::polish;
use crate::decision::Decision;
use crate::formula::{FormulaId, Formulas};

/// How much of a solver's own words an error repeats.
const QUOTED_CHARACTERS: usize = 80;

/// Takes what a solver printed for the `script` of this goal. The error is a short clause about the solver.
pub fn read_answer(formulas: &mut Formulas, goal: FormulaId, output: &str) -> Result<Decision, String> {
    formulas
        .check_size(goal)
        .map_err(|limit| format!("the formula is beyond {limit}"))?;
    match parse(output).as_deref() {
        Some([]) => Err("it gave no answer".to_owned()),
        Some([first, ..]) if let Some(message) = error_message(first) => {
            Err(format!("it reported `{}`", quoted(message)))
        }
        // There is no model then, and the solver complains about being asked for one.
        Some([Word("unsat"), rest @ ..]) if is_verdict(output) && rest.iter().all(|it| error_message(it).is_some()) => {
            Ok(Decision::Valid)
        }
        Some([Word("sat"), model, ..]) => counterexample(formulas, goal, model),
        Some([Word("sat")]) => Err("it gave no counterexample".to_owned()),
        Some([Word("unknown"), ..]) => Err("it gave up".to_owned()),
        Some([Word("timeout"), ..]) => Err("it ran out of time".to_owned()),
        _ => Err(format!("its answer `{}` cannot be read", quoted(output))),
    }
}

/// The word has to stand alone on the first line, without quotes.
fn is_verdict(output: &str) -> bool {
    output.trim_start().lines().next().map(str::trim_end) == Some("unsat")
}

fn error_message<'a>(expression: &Expression<'a>) -> Option<&'a str> {
    match expression.items() {
        [Word("error"), Word(message), ..] => Some(message),
        _ => None,
    }
}

fn quoted(text: &str) -> String {
    let line = text.split_whitespace().take(QUOTED_CHARACTERS).join(" ");
    line.chars()
        .filter(|it| !it.is_control())
        .take(QUOTED_CHARACTERS)
        .collect()
}

fn counterexample(formulas: &mut Formulas, goal: FormulaId, printed: &Expression) -> Result<Decision, String> {
    let budget = Budget::new(limits::DECISION_WORK);
    let names = Names::new(formulas, goal);
    let symbols = formulas.free_symbols(goal).into_iter();
    let symbols = symbols.map(|symbol| (symbol, names.symbols[&symbol].as_str(), formulas[symbol].sort));
    let model = budget.lend(limits::DECISION_WORK / 2, |budget| {
        read_model(printed, symbols.collect(), budget)
    });
    let model = model.ok_or("its counterexample cannot be read")?;
    let model = Goal::new(formulas, goal).counterexample(&model, &budget);
    let model = model.ok_or("its counterexample could not be confirmed")?;
    Ok(Decision::Invalid(polish(formulas, goal, model, &budget)))
}
