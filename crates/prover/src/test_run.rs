//! Runs the interpreter once for the search in `search.rs`, and reports what failed and how close each comparison was.
//!
//! One list of numbers, the *inputs*, decides all that the program leaves open. They are used in order: first for the
//! globals that are read before they are assigned, and then for each `read`, each nondeterministic choice, and each
//! cell that is read before it is assigned.
//!
//! ```text
//! read x; while * do x := x + k od      the inputs 5, 7, 2 mean: k = 5, x = 7, and * is true twice
//! ```

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;
use semantics::interpreter::{Cause, ChoiceRange, Machine, OutOfBounds, Value, World};
use semantics::ir::{ExprId, Point, ProcId, Program, Var};

/// Arithmetic on larger numbers would cost far more than a step.
const MOST_BITS: u64 = 2_048;

/// All that it takes to repeat a run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Witness {
    /// A name can be that of a cell, such as `A[3]`.
    pub variables: Vec<(String, BigInt)>,
    pub input: Vec<BigInt>,
    /// The value of each `*`, `?` and range, in the order of the run.
    pub choices: Vec<BigInt>,
}

impl Witness {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

/// A failure that the search tries to reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TestGoal {
    Assertion(Point),
    /// The call, and the precondition that it breaks.
    Precondition(Point, Point),
    /// A divisor or an exponent.
    Operand(Point, ExprId),
    Index(Point, ExprId),
    Read(Point, Var),
}

/// Identifies a comparison. A divisor and an index count as compared with their bounds.
pub(crate) type ComparisonId = (ProcId, ExprId);

pub(crate) struct TestRun {
    /// The inputs that the run has used.
    pub inputs: Vec<BigInt>,
    pub witness: Witness,
    pub goals: Vec<TestGoal>,
    pub out_of_bounds: Vec<OutOfBounds>,
    /// The value of each variable in the node at which the run has ended.
    pub values: Vec<(ExprId, BigInt)>,
    /// The last branch distance `left - right` of each comparison, in the order in which they were first evaluated.
    pub distances: Vec<(ComparisonId, BigInt)>,
    pub steps: u64,
    pub was_cut_short: bool,
    pub has_bad_assumption: bool,
    /// It has read what has no value, or passed over a check.
    pub is_inconclusive: bool,
}

/// Answers the interpreter's questions from the inputs, and records the witness and the branch distances.
struct TestWorld<'a> {
    inputs: Vec<BigInt>,
    used: usize,
    /// Makes one more input, given the earlier ones.
    invent: &'a mut dyn FnMut(&[BigInt]) -> BigInt,
    witness: Witness,
    /// One input `n` makes a `*` true `n` times and then false. A negative one makes it false that often and then true.
    streaks: FxHashMap<Point, Streak>,
    /// A cell that is filled when it is first read would be missing from the state that `old` refers to.
    fills_cells: bool,
    distances: Vec<(ComparisonId, BigInt)>,
    distance_indices: FxHashMap<ComparisonId, usize>,
}

struct Streak {
    truth: bool,
    left: BigInt,
}

impl TestWorld<'_> {
    fn next_input(&mut self) -> BigInt {
        if self.used == self.inputs.len() {
            self.inputs.push((self.invent)(&self.inputs));
        }
        self.used += 1;
        self.inputs[self.used - 1].clone()
    }

    fn truth(&mut self, point: Point) -> bool {
        let Streak { truth, left } = self.streaks.remove(&point).unwrap_or_else(|| {
            let input = self.next_input();
            Streak {
                truth: !input.is_negative(),
                left: input.abs(),
            }
        });
        if left.is_zero() {
            return !truth;
        }
        self.streaks.insert(point, Streak { truth, left: left - 1 });
        truth
    }
}

impl World for TestWorld<'_> {
    fn read(&mut self) -> Result<BigInt, String> {
        let number = self.next_input();
        self.witness.input.push(number.clone());
        Ok(number)
    }

    fn print(&mut self, _: String) -> Result<(), String> {
        Ok(())
    }

    fn dictate(&mut self, point: Point, range: ChoiceRange) -> Option<BigInt> {
        let value = match range {
            ChoiceRange::Truth => u8::from(self.truth(point)).into(),
            ChoiceRange::AnyNumber => self.next_input(),
            ChoiceRange::Between(low, high) => self.next_input().clamp(low.clone(), high.clone()),
        };
        self.witness.choices.push(value.clone());
        Some(value)
    }

    fn fill(&mut self, array: &str, index: &BigInt) -> Option<BigInt> {
        let value = self.fills_cells.then(|| self.next_input())?;
        // A cell that has no value reads as 0 anyway.
        if !value.is_zero() {
            self.witness
                .variables
                .push((format!("{array}[{index}]"), value.clone()));
        }
        Some(value)
    }

    // The interpreter never asks these two, because `dictate` answers every choice.
    fn choose(&mut self) -> bool {
        false
    }

    fn draw(&mut self, _: u64) -> u64 {
        0
    }

    fn measure(&mut self, procedure: ProcId, expr: ExprId, left: &BigInt, right: &BigInt) {
        let index = *self
            .distance_indices
            .entry((procedure, expr))
            .or_insert(self.distances.len());
        match self.distances.get_mut(index) {
            Some((_, distance)) => *distance = left - right,
            None => self.distances.push(((procedure, expr), left - right)),
        }
    }
}

/// The first inputs go to the `given` globals. `invent` makes more when the run has used up `inputs`.
pub(crate) fn run(
    program: &Program,
    given: &[String],
    inputs: Vec<BigInt>,
    invent: &mut dyn FnMut(&[BigInt]) -> BigInt,
    most_steps: u64,
) -> TestRun {
    let mut specifications = program
        .procedures
        .iter()
        .filter_map(|it| it.body.specifications.as_ref());
    let mut world = TestWorld {
        inputs,
        used: 0,
        invent,
        witness: Witness::default(),
        streaks: FxHashMap::default(),
        fills_cells: specifications.all(|it| it.old_variables.is_empty()),
        distances: Vec::new(),
        distance_indices: FxHashMap::default(),
    };
    let variables: Vec<_> = given.iter().map(|name| (name.clone(), world.next_input())).collect();
    let mut machine = Machine::new(program, &mut world, most_steps);
    (machine.most_bits, machine.reports_operands) = (MOST_BITS, true);
    machine.give(&variables);
    let failure = machine.run().err();
    let (cause, check) = (failure.as_ref().map(|it| it.cause), failure.and_then(|it| it.check));

    let out_of_bounds: Vec<_> = machine.out_of_bounds().cloned().collect();
    let mut goals: Vec<_> = out_of_bounds
        .iter()
        .map(|it| TestGoal::Index(it.point, it.expr))
        .collect();
    goals.extend(
        machine
            .all_unassigned_reads
            .iter()
            .map(|&(point, variable)| TestGoal::Read(point, variable)),
    );
    match (cause, check) {
        (Some(Cause::Assertion), Some(check)) => goals.push(TestGoal::Assertion(check)),
        (Some(Cause::Precondition), Some(check)) => goals.push(TestGoal::Precondition(machine.point(), check)),
        (Some(Cause::DivisionByZero { divisor: operand } | Cause::NegativeExponent { exponent: operand }), _) => {
            goals.push(TestGoal::Operand(machine.point(), operand));
        }
        _ => {}
    }
    if machine.unchecked.has_assumption {
        goals.clear();
    }
    let last = check.filter(|_| cause == Some(Cause::Assertion));
    let values = values_at(program, &machine, last.unwrap_or(machine.point()));
    let steps = machine.steps + machine.steps_for_formulas();
    let is_inconclusive = !machine.unassigned_reads.is_empty() || machine.unchecked.is_inconclusive;
    world.inputs.truncate(world.used);
    TestRun {
        inputs: world.inputs,
        witness: Witness {
            variables: [variables, world.witness.variables].concat(),
            ..world.witness
        },
        goals,
        out_of_bounds,
        values,
        distances: world.distances,
        steps,
        was_cut_short: cause == Some(Cause::Limit),
        has_bad_assumption: cause == Some(Cause::Assumption),
        is_inconclusive,
    }
}

/// The value of each variable that a node of the annotated program reads.
fn values_at(program: &Program, machine: &Machine, point: Point) -> Vec<(ExprId, BigInt)> {
    let (body, mut values) = (program[point.procedure].body.annotated(), Vec::new());
    for expr in body[point.node].exprs().unique_by(|&expr| body[expr].variable()) {
        let value = body[expr].variable().and_then(|it| machine.value_if_any(it));
        values.extend(value.and_then(Value::integer).map(|value| (expr, value)));
    }
    values
}
