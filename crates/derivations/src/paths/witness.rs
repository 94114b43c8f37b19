//! Turns a model of a path's conditions into the inputs of a run, and has the interpreter confirm them.

use std::collections::VecDeque;

use itertools::Itertools;
use logic::{FormulaId, Model, Value, evaluate};
use num_bigint::BigInt;
use num_traits::Zero;
use prover::Witness;
use semantics::interpreter::{ChoiceRange, Machine, World};
use semantics::ir::{Point, Program};

use super::explorer::Explorer;
use super::state::{Source, State, Taken};

impl Explorer<'_> {
    pub fn witness(&mut self, state: &State, fails: bool) -> Option<Witness> {
        let (model, names) = (state.model.as_ref()?, &self.question.program.names);
        let mut variables = self.question.variables.to_vec();
        for (symbol, source) in self.inputs.clone() {
            let Source::Variable(variable) = source else { continue };
            match model
                .get(symbol)
                .cloned()
                .unwrap_or(Value::zero(self.formulas[symbol].sort))
            {
                Value::Integer(number) => variables.push((names.of(variable).into(), number)),
                Value::Array(array) => {
                    for &(_, index) in state.cells.iter().filter(|(own, _)| *own == variable) {
                        let index = self.number_in(model, index)?;
                        let value = array.get(&index).clone();
                        variables
                            .extend((!value.is_zero()).then(|| (format!("{}[{index}]", names.of(variable)), value)));
                    }
                }
                Value::Truth(_) => {}
            }
        }
        let witness = Witness {
            variables: variables.into_iter().unique_by(|(name, _)| name.clone()).collect(),
            input: self.taken(model, &state.input)?,
            choices: self.taken(model, &state.choices)?,
        };
        takes_path(self.question.program, &witness, &state.points, fails).then_some(witness)
    }

    fn number_in(&mut self, model: &Model, term: FormulaId) -> Option<BigInt> {
        match evaluate(&mut self.formulas, term, model)? {
            Value::Integer(number) => Some(number),
            _ => None,
        }
    }

    fn taken(&mut self, model: &Model, all: &[Taken]) -> Option<Vec<BigInt>> {
        let mut numbers = Vec::new();
        for &Taken { value, guard } in all {
            if evaluate(&mut self.formulas, guard, model)? == Value::Truth(true) {
                numbers.push(self.number_in(model, value)?);
            }
        }
        Some(numbers)
    }
}

struct Replay {
    input: VecDeque<BigInt>,
    choices: VecDeque<BigInt>,
}

impl World for Replay {
    fn read(&mut self) -> Result<BigInt, String> {
        self.input.pop_front().ok_or_else(String::new)
    }

    fn print(&mut self, _: String) -> Result<(), String> {
        Ok(())
    }

    fn dictate(&mut self, _: Point, _: ChoiceRange) -> Option<BigInt> {
        self.choices.pop_front()
    }

    fn choose(&mut self) -> bool {
        false
    }

    fn draw(&mut self, _: u64) -> u64 {
        0
    }
}

/// Whether the run goes through exactly these nodes, and then ends or fails.
fn takes_path(program: &Program, witness: &Witness, points: &[Point], fails: bool) -> bool {
    let mut world = Replay {
        input: witness.input.clone().into(),
        choices: witness.choices.clone().into(),
    };
    let mut machine = Machine::new(program, &mut world, base::limits::RUN_STEPS);
    machine.give(&witness.variables);
    for (index, &point) in points.iter().enumerate() {
        if machine.point() != point {
            return false;
        } else if machine.step_node().is_err() {
            return fails && index + 1 == points.len();
        }
    }
    !fails && machine.is_finished()
}
