//! Decides formulas: by the built-in procedure, and then by an SMT solver if there is one. It remembers the answers, so
//! that after an edit only the conditions that have changed are decided again.

use std::sync::{Mutex, MutexGuard, PoisonError};

use base::budget::Budget;
use base::limits;
use logic::{Decision, FormulaId, Formulas, GaveUp, Model, Value, smtlib};
use rustc_hash::FxHashMap;

/// A program that reads SMT-LIB. The fronts have one, since no crate of the core starts a process.
pub trait Solver {
    fn run(&self, script: &str) -> SolverReply;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SolverReply {
    /// Such as `z3`.
    pub name: &'static str,
    /// All that it has printed.
    pub output: Result<String, SolverFailure>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SolverFailure {
    /// It would take as long the next time, so it is not asked again.
    TimedOut,
    /// A clause, such as "z3 is not installed".
    Other(String),
}

/// The answers so far. The key of a formula is its text in SMT-LIB, which also has the functions that it needs.
#[derive(Default)]
pub struct Memory(Mutex<Answers>);

#[derive(Default)]
struct Answers {
    outcomes: FxHashMap<String, Outcome>,
    replies: FxHashMap<String, SolverReply>,
    bytes: usize,
    additions: usize,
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

    /// How many answers have been new.
    pub fn additions(&self) -> usize {
        self.answers().additions
    }

    /// Makes room for one more answer.
    fn adding(&self, key: &str) -> MutexGuard<'_, Answers> {
        let mut answers = self.answers();
        if answers.bytes > limits::REMEMBERED_BYTES {
            answers.outcomes.clear();
            answers.replies.clear();
            answers.bytes = 0;
        }
        answers.bytes += key.len();
        answers.additions += 1;
        answers
    }

    fn outcome(&self, key: String, decide: impl FnOnce() -> Outcome) -> Outcome {
        let known = self.answers().outcomes.get(&key).cloned();
        known.unwrap_or_else(|| {
            let outcome = decide();
            self.adding(&key).outcomes.insert(key, outcome.clone());
            outcome
        })
    }
}

#[derive(Clone, Copy)]
pub struct Oracle<'a> {
    pub memory: &'a Memory,
    /// The setting `smt`, unless it is off. A reply counts only under the setting with which it was given.
    pub choice: Option<&'a str>,
    /// Without one, what a solver has replied before still counts.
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
        let outcome = self.memory.outcome(script, || match logic::decide(formulas, goal) {
            Decision::Valid => Outcome::Valid,
            Decision::Invalid(model) => Outcome::Invalid {
                values: symbols.iter().map(|&it| model.get(it).cloned()).collect(),
                uses_undefined: model.uses_undefined,
            },
            Decision::Unknown(cause) => Outcome::Unknown(cause),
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
        let outcome = self.memory.outcome(key, || {
            if logic::is_valid(formulas, goal, &Budget::new(limits::DECISION_WORK / 10)) {
                Outcome::Valid
            } else {
                Outcome::Unknown(GaveUp::Incomplete)
            }
        });
        matches!(outcome, Outcome::Valid)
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
        let key = format!("; {}\n{script}", self.choice?);
        let known = self.memory.answers().replies.get(&key).cloned();
        // A solver that was missing, or has crashed, may have been mended since.
        let is_final = |reply: &SolverReply| !matches!(reply.output, Err(SolverFailure::Other(_)));
        let Some(solver) = self.solver.filter(|_| !known.as_ref().is_some_and(is_final)) else {
            return known;
        };
        let reply = solver.run(&script);
        if known.as_ref() != Some(&reply) {
            self.memory.adding(&key).replies.insert(key, reply.clone());
        }
        Some(reply)
    }
}
