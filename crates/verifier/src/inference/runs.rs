//! Runs the guarded commands of a procedure on random inputs, and records the states at the heads of its loops.
//!
//! Few random inputs would satisfy an assumption such as `x = y and n > 100`. So an input that nothing has used yet is
//! drawn again until the assumptions on it hold.

use base::budget::Budget;
use base::collections::draw;
use logic::{ArrayValue, Formula, FormulaId, Formulas, Model, Relation, Sort, SymbolId, Value, evaluate_within};
use num_bigint::BigInt;

use super::clauses::Clauses;
use crate::claims::Origin;
use crate::commands::{Command, Label, Loop, Procedure};

/// A run stops after so many rounds of all loops together, or at a number of so many bits.
const MOST_ROUNDS: usize = 48;
const MOST_BITS: u64 = 400;
const MOST_DRAWS: usize = 40;

pub(super) struct Sample {
    pub head: usize,
    pub state: Model,
}

enum Flow {
    Next,
    Jump(Label),
    Stop,
}

pub(super) struct Run<'a> {
    clauses: &'a Clauses,
    formulas: &'a Formulas,
    constants: &'a [BigInt],
    budget: &'a Budget,
    random: fastrand::Rng,
    /// Whether inputs may be large or near the program's constants. Loops end sooner with small ones.
    is_wild: bool,
    state: Model,
    /// The inputs that only assumptions have read, and those assumptions.
    unused: Vec<SymbolId>,
    assumed: Vec<FormulaId>,
    samples: Vec<Sample>,
}

impl<'a> Run<'a> {
    pub fn new(
        clauses: &'a Clauses,
        formulas: &'a Formulas,
        constants: &'a [BigInt],
        budget: &'a Budget,
        seed: u64,
    ) -> Self {
        Self {
            clauses,
            formulas,
            constants,
            budget,
            random: fastrand::Rng::with_seed(seed),
            is_wild: seed % 4 == 3,
            state: Model::default(),
            unused: Vec::new(),
            assumed: Vec::new(),
            samples: Vec::new(),
        }
    }

    pub fn through(mut self, procedure: &Procedure) -> Vec<Sample> {
        for &variable in &self.clauses.variables {
            self.havoc(variable);
        }
        if matches!(self.sequence(&procedure.precondition), Flow::Next) {
            self.sequence(&procedure.body);
        }
        self.samples
    }

    /// From a state at the head of the loop, which is the first sample, until the loop ends.
    pub fn onward(mut self, repetition: &Loop, state: Model) -> Vec<Sample> {
        self.state = state;
        self.rounds(repetition);
        self.samples
    }

    fn sequence(&mut self, mut commands: &[Command]) -> Flow {
        while let [command, rest @ ..] = commands {
            commands = match self.step(command).unwrap_or(Flow::Stop) {
                Flow::Next => rest,
                Flow::Jump(label) => match rest
                    .iter()
                    .position(|it| matches!(it, Command::Label(own) if *own == label))
                {
                    Some(position) => &rest[position..],
                    None => return Flow::Jump(label),
                },
                Flow::Stop => return Flow::Stop,
            };
        }
        Flow::Next
    }

    /// `None` if something has no value.
    fn step(&mut self, command: &Command) -> Option<Flow> {
        match command {
            Command::Assign(pairs) => self.assign(pairs)?,
            Command::Havoc(variable) => self.havoc(*variable),
            Command::Assume(formula) => self.assume(*formula)?,
            Command::Assert(claim, formula)
                if claim.kind.is_assumed_afterwards() && self.value(*formula) == Some(Value::Truth(false)) =>
            {
                return Some(Flow::Stop);
            }
            Command::If {
                condition,
                then,
                otherwise,
            } => {
                let holds = match *condition {
                    Some(condition) => self.used_value(condition)? == Value::Truth(true),
                    None if matches!(otherwise[..], [Command::Jump(_)]) => self.random.u8(..12) > 0,
                    None => self.random.bool(),
                };
                return Some(self.sequence(if holds { then } else { otherwise }));
            }
            Command::Loop(repetition) => {
                return Some(match self.sequence(&repetition.before_head) {
                    Flow::Next => self.rounds(repetition),
                    other => other,
                });
            }
            Command::Jump(label) => return Some(Flow::Jump(*label)),
            _ => {}
        }
        Some(Flow::Next)
    }

    fn rounds(&mut self, repetition: &Loop) -> Flow {
        let is_own = |it: &super::clauses::Head| matches!(repetition.origin, Origin::Head { statement, .. } if statement == it.statement);
        let Some(head) = self.clauses.heads.iter().position(is_own) else {
            return Flow::Stop;
        };
        while self.samples.len() < MOST_ROUNDS {
            self.budget.spend(4 * self.clauses.variables.len());
            // Once a state is recorded, its inputs can no longer be taken back.
            self.unused.clear();
            self.assumed.clear();
            self.samples.push(Sample {
                head,
                state: self.state.clone(),
            });
            for part in [&repetition.after_head, &repetition.before_head] {
                match self.sequence(part) {
                    Flow::Next => {}
                    other => return other,
                }
            }
        }
        Flow::Stop
    }

    fn assign(&mut self, pairs: &[(SymbolId, FormulaId)]) -> Option<()> {
        let values: Option<Vec<_>> = pairs.iter().map(|&(_, it)| self.used_value(it)).collect();
        for (&(variable, _), value) in pairs.iter().zip(values?) {
            if matches!(&value, Value::Integer(number) if number.bits() > MOST_BITS) {
                return None;
            }
            self.forget_assumptions_on(variable);
            self.state.set(variable, value);
        }
        Some(())
    }

    fn havoc(&mut self, variable: SymbolId) {
        self.forget_assumptions_on(variable);
        self.unused.push(variable);
        self.draw(variable);
    }

    /// They were about its old value, so the other inputs in them have to stay as they are.
    fn forget_assumptions_on(&mut self, variable: SymbolId) {
        self.unused.retain(|&it| it != variable);
        for symbols in self.assumed.iter().map(|&it| self.formulas.free_symbols(it)) {
            if symbols.contains(&variable) {
                self.unused.retain(|it| !symbols.contains(it));
            }
        }
        self.assumed
            .retain(|&it| !self.formulas.free_symbols(it).contains(&variable));
    }

    fn assume(&mut self, formula: FormulaId) -> Option<()> {
        self.assumed.extend(self.formulas.conjuncts(formula));
        for _ in 0..MOST_DRAWS {
            let is_false = |&&it: &&FormulaId| self.value(it) == Some(Value::Truth(false));
            let Some(&broken) = self.assumed.iter().find(is_false) else {
                self.drop_settled();
                return Some(());
            };
            let mut inputs = self.formulas.free_symbols(broken);
            inputs.retain(|it| self.unused.contains(it));
            let input = *draw::one_of(&mut self.random, &inputs)?;
            match self.side_opposite(input, broken).and_then(|it| self.value(it)) {
                Some(Value::Integer(limit)) => {
                    let is_equation = matches!(self.formulas[broken], Formula::Comparison(_, Relation::Equal, _));
                    let offset = if is_equation { 0 } else { self.random.i32(-12..=12) };
                    self.state.set(input, Value::Integer(limit + offset));
                }
                _ => self.draw(input),
            }
        }
        None
    }

    fn drop_settled(&mut self) {
        let has_unused = |&it: &FormulaId| self.formulas.free_symbols(it).iter().any(|it| self.unused.contains(it));
        self.assumed = self.assumed.iter().copied().filter(has_unused).collect();
    }

    /// The other side, if the input is one side of the comparison.
    fn side_opposite(&self, input: SymbolId, comparison: FormulaId) -> Option<FormulaId> {
        match self.formulas[comparison] {
            Formula::Comparison(left, _, right) if self.formulas[left] == Formula::Symbol(input) => Some(right),
            Formula::Comparison(left, _, right) if self.formulas[right] == Formula::Symbol(input) => Some(left),
            _ => None,
        }
    }

    fn draw(&mut self, variable: SymbolId) {
        let value = match self.formulas[variable].sort {
            Sort::Array => Value::Array(ArrayValue {
                default: self.number(),
                cells: (0..8).map(|index| (index.into(), self.number())).collect(),
            }),
            _ => Value::Integer(self.number()),
        };
        self.state.set(variable, value);
    }

    fn number(&mut self) -> BigInt {
        let constant = draw::one_of(&mut self.random, self.constants).cloned();
        match self.random.u8(..8) {
            0..=1 if self.is_wild => constant.unwrap_or_default() + self.random.i32(-2..=2),
            2..=4 if self.is_wild => self.random.i64(-(1 << 34)..1 << 34).into(),
            0 => self.random.i32(-20..=0).into(),
            1 => self.random.i32(0..=1).into(),
            2..=3 => self.random.i32(0..=60).into(),
            _ => self.random.i32(1..=14).into(),
        }
    }

    fn value(&self, formula: FormulaId) -> Option<Value> {
        evaluate_within(self.formulas, formula, &self.state, self.budget)
    }

    fn used_value(&mut self, formula: FormulaId) -> Option<Value> {
        if !self.unused.is_empty() {
            let used = self.formulas.free_symbols(formula);
            self.unused.retain(|it| !used.contains(it));
        }
        self.value(formula)
    }
}
