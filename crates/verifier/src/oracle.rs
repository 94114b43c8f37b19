//! Decides formulas: by the built-in procedure, and then by an SMT solver if there is one. It remembers the answers, so
//! that after an edit only the conditions that have changed are decided again.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use base::budget::Budget;
use base::limits;
use logic::{Decision, FormulaId, Formulas, GaveUp, Model, Value, smtlib};
use rustc_hash::FxHashMap;

/// A program that reads SMT-LIB. The fronts have one, since no crate of the core starts a process.
pub trait Solver {
    /// `Ok` has all that it has printed.
    fn run(&self, script: &str) -> SolverReply;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SolverReply {
    /// Such as `z3`.
    pub name: &'static str,
    pub output: Result<String, SolverFailure>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SolverFailure {
    /// It would take as long the next time, so it is not asked again.
    TimedOut,
    /// A clause, such as "z3 is not installed".
    Other(String),
}

/// The answers so far, by the formula's text in SMT-LIB, which also has the functions that it needs.
#[derive(Default)]
pub struct Memory(Mutex<Answers>);

#[derive(Default)]
struct Answers {
    by_script: FxHashMap<Arc<str>, Remembered>,
    bytes: usize,
    decided: usize,
}

#[derive(Clone)]
struct Remembered {
    built_in: Outcome,
    solver: Option<SolverReply>,
}

/// A decision without symbols, whose numbers change from edit to edit.
#[derive(Clone)]
enum Outcome {
    Valid,
    /// The values are those of the free symbols, in the order in which they are written.
    Invalid {
        values: Vec<Option<Value>>,
        uses_undefined: bool,
    },
    Unknown(GaveUp),
}

impl Memory {
    fn answers(&self) -> MutexGuard<'_, Answers> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// How many formulas the built-in procedure has been asked about.
    pub fn decided(&self) -> usize {
        self.answers().decided
    }

    /// For when another solver has been chosen.
    pub fn forget_solver(&self) {
        for remembered in self.answers().by_script.values_mut() {
            remembered.solver = None;
        }
    }

    fn keep(&self, script: &str, remembered: Remembered) {
        let mut answers = self.answers();
        if answers.bytes > limits::REMEMBERED_BYTES {
            (answers.by_script, answers.bytes) = (FxHashMap::default(), 0);
        }
        if answers.by_script.insert(script.into(), remembered).is_none() {
            answers.bytes += script.len();
            answers.decided += 1;
        }
    }
}

#[derive(Clone, Copy)]
pub struct Oracle<'a> {
    pub memory: &'a Memory,
    /// Without one, what a solver has answered before still counts.
    pub solver: Option<&'a dyn Solver>,
}

pub(crate) struct Answer {
    pub decision: Decision,
    /// `None` for the built-in procedure.
    pub by: Option<&'static str>,
    /// A clause on why the solver has not decided either.
    pub of_solver: Option<String>,
}

impl Oracle<'_> {
    pub(crate) fn built_in(self, formulas: &mut Formulas, goal: FormulaId) -> Decision {
        if let Err(limit) = formulas.check_size(goal) {
            return Decision::Unknown(limit);
        }
        let (script, symbols) = (smtlib::script(formulas, goal), formulas.free_symbols(goal));
        let known = self
            .memory
            .answers()
            .by_script
            .get(script.as_str())
            .map(|it| it.built_in.clone());
        let outcome = known.unwrap_or_else(|| {
            let built_in = match logic::decide(formulas, goal) {
                Decision::Valid => Outcome::Valid,
                Decision::Invalid(model) => Outcome::Invalid {
                    values: symbols.iter().map(|&it| model.get(it).cloned()).collect(),
                    uses_undefined: model.uses_undefined,
                },
                Decision::Unknown(cause) => Outcome::Unknown(cause),
            };
            self.memory.keep(
                &script,
                Remembered {
                    built_in: built_in.clone(),
                    solver: None,
                },
            );
            built_in
        });
        match outcome {
            Outcome::Valid => Decision::Valid,
            Outcome::Unknown(cause) => Decision::Unknown(cause),
            Outcome::Invalid { values, uses_undefined } => {
                let mut model = Model::default();
                model.uses_undefined = uses_undefined;
                for (symbol, value) in symbols.into_iter().zip(values) {
                    value.into_iter().for_each(|value| model.set(symbol, value));
                }
                Decision::Invalid(model)
            }
        }
    }

    /// Whether a little work shows the formula to be valid. It is for questions on which no verdict depends.
    pub(crate) fn is_evident(self, formulas: &mut Formulas, goal: FormulaId) -> bool {
        if formulas.check_size(goal).is_err() {
            return false;
        }
        let key = format!("; evident\n{}", smtlib::script(formulas, goal));
        if let Some(known) = self.memory.answers().by_script.get(key.as_str()) {
            return matches!(known.built_in, Outcome::Valid);
        }
        let is_valid = logic::is_valid(formulas, goal, &Budget::new(limits::DECISION_WORK / 10));
        let built_in = if is_valid {
            Outcome::Valid
        } else {
            Outcome::Unknown(GaveUp::Incomplete)
        };
        self.memory.keep(&key, Remembered { built_in, solver: None });
        is_valid
    }

    pub(crate) fn decide(self, formulas: &mut Formulas, goal: FormulaId) -> Answer {
        let mut answer = Answer {
            decision: self.built_in(formulas, goal),
            by: None,
            of_solver: None,
        };
        let is_open = matches!(answer.decision, Decision::Unknown(_)) && formulas.check_size(goal).is_ok();
        let Some(SolverReply { name, output }) = is_open.then(|| self.ask_solver(formulas, goal)).flatten() else {
            return answer;
        };
        match output.map(|text| smtlib::read_answer(formulas, goal, &text)) {
            Ok(Ok(Decision::Unknown(_))) => answer.of_solver = Some(format!("{name} does not know either")),
            Ok(Ok(decision)) => (answer.decision, answer.by) = (decision, Some(name)),
            Ok(Err(cause)) => answer.of_solver = Some(format!("{name} gave no usable answer: {cause}")),
            Err(SolverFailure::Other(cause)) => answer.of_solver = Some(cause),
            Err(SolverFailure::TimedOut) => {
                answer.of_solver = Some(format!("{name} reached the time limit of {} s", limits::SOLVER_SECONDS));
            }
        }
        answer
    }

    fn ask_solver(self, formulas: &Formulas, goal: FormulaId) -> Option<SolverReply> {
        let script = smtlib::script(formulas, goal);
        let mut remembered = self.memory.answers().by_script.get(script.as_str())?.clone();
        let is_final = |reply: &SolverReply| !matches!(reply.output, Err(SolverFailure::Other(_)));
        if let Some(solver) = self.solver
            && !remembered.solver.as_ref().is_some_and(is_final)
        {
            remembered.solver = Some(solver.run(&script));
            self.memory.keep(&script, remembered.clone());
        }
        remembered.solver
    }
}
