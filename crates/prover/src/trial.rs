//! One run of the search for a witness. A list of numbers, its *genes*, decides all that the program leaves open.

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

/// Something that goes wrong in a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Goal {
    Assertion(Point),
    Divisor(Point, ExprId),
    Index(Point, ExprId),
    Read(Point, Var),
}

/// A comparison, a divisor or an index.
pub(crate) type Gauge = (ProcId, ExprId);

pub(crate) struct Trial {
    /// Those that the run has used.
    pub genes: Vec<BigInt>,
    pub witness: Witness,
    pub goals: Vec<Goal>,
    pub out_of_bounds: Vec<OutOfBounds>,
    /// The values of the variables that the node reads at which the run has failed.
    pub values: Vec<(ExprId, BigInt)>,
    /// How far apart the two sides of each gauge were the last time, in the order of their first times.
    pub gaps: Vec<(Gauge, BigInt)>,
    pub steps: u64,
    pub was_cut_short: bool,
    pub has_bad_assumption: bool,
    pub has_read_unassigned: bool,
}

struct Guesser<'a> {
    genes: Vec<BigInt>,
    used: usize,
    /// Gives a further gene, from the earlier ones.
    invent: &'a mut dyn FnMut(&[BigInt]) -> BigInt,
    witness: Witness,
    /// A gene `n` makes a `*` true `n` times and then false. A negative one makes it false so often and then true.
    streaks: FxHashMap<Point, Streak>,
    gaps: Vec<(Gauge, BigInt)>,
    gap_indices: FxHashMap<Gauge, usize>,
}

struct Streak {
    truth: bool,
    left: BigInt,
}

impl Guesser<'_> {
    fn gene(&mut self) -> BigInt {
        if self.used == self.genes.len() {
            self.genes.push((self.invent)(&self.genes));
        }
        self.used += 1;
        self.genes[self.used - 1].clone()
    }

    fn truth(&mut self, point: Point) -> bool {
        let Streak { truth, left } = self.streaks.remove(&point).unwrap_or_else(|| {
            let gene = self.gene();
            Streak {
                truth: !gene.is_negative(),
                left: gene.abs(),
            }
        });
        if left.is_zero() {
            return !truth;
        }
        self.streaks.insert(point, Streak { truth, left: left - 1 });
        truth
    }
}

impl World for Guesser<'_> {
    fn read(&mut self) -> Result<BigInt, String> {
        let number = self.gene();
        self.witness.input.push(number.clone());
        Ok(number)
    }

    fn print(&mut self, _: String) -> Result<(), String> {
        Ok(())
    }

    fn dictate(&mut self, point: Point, range: ChoiceRange) -> Option<BigInt> {
        let value = match range {
            ChoiceRange::Truth => u8::from(self.truth(point)).into(),
            ChoiceRange::AnyNumber => self.gene(),
            ChoiceRange::Between(low, high) => self.gene().clamp(low.clone(), high.clone()),
        };
        self.witness.choices.push(value.clone());
        Some(value)
    }

    // Nothing is left to chance, since everything is dictated.
    fn choose(&mut self) -> bool {
        false
    }

    fn draw(&mut self, _: u64) -> u64 {
        0
    }

    fn measure(&mut self, procedure: ProcId, expr: ExprId, left: &BigInt, right: &BigInt) {
        let index = *self.gap_indices.entry((procedure, expr)).or_insert(self.gaps.len());
        match self.gaps.get_mut(index) {
            Some((_, gap)) => *gap = left - right,
            None => self.gaps.push(((procedure, expr), left - right)),
        }
    }
}

/// Runs the program with a gene for each of the `given` globals, and more genes as it needs them.
pub(crate) fn run(
    program: &Program,
    given: &[String],
    genes: Vec<BigInt>,
    invent: &mut dyn FnMut(&[BigInt]) -> BigInt,
    most_steps: u64,
) -> Trial {
    let mut guesser = Guesser {
        genes,
        used: 0,
        invent,
        witness: Witness::default(),
        streaks: FxHashMap::default(),
        gaps: Vec::new(),
        gap_indices: FxHashMap::default(),
    };
    let variables: Vec<_> = given.iter().map(|name| (name.clone(), guesser.gene())).collect();
    let mut machine = Machine::new(program, &mut guesser, most_steps);
    (machine.most_bits, machine.reports_operands) = (MOST_BITS, true);
    machine.give(&variables);
    let cause = machine.run().err().map(|failure| failure.cause);

    let out_of_bounds: Vec<_> = machine.out_of_bounds().cloned().collect();
    let mut goals: Vec<_> = out_of_bounds.iter().map(|it| Goal::Index(it.point, it.expr)).collect();
    goals.extend(
        machine
            .all_unassigned_reads
            .iter()
            .map(|&(point, variable)| Goal::Read(point, variable)),
    );
    match cause {
        Some(Cause::Assertion) => goals.push(Goal::Assertion(machine.point())),
        Some(Cause::DivisionByZero { divisor }) => goals.push(Goal::Divisor(machine.point(), divisor)),
        _ => {}
    }
    let (last, mut values) = (program.site(machine.point()), Vec::new());
    for expr in last.node.exprs().unique_by(|&expr| last.body()[expr].variable()) {
        if let Some(value) = last.body()[expr]
            .variable()
            .and_then(|it| machine.value(it))
            .and_then(Value::integer)
        {
            values.push((expr, value.clone()));
        }
    }
    let (steps, has_read_unassigned) = (machine.steps, !machine.unassigned_reads.is_empty());
    guesser.genes.truncate(guesser.used);
    Trial {
        genes: guesser.genes,
        witness: Witness {
            variables,
            ..guesser.witness
        },
        goals,
        out_of_bounds,
        values,
        gaps: guesser.gaps,
        steps,
        was_cut_short: cause == Some(Cause::Limit),
        has_bad_assumption: cause == Some(Cause::Assumption),
        has_read_unassigned,
    }
}
