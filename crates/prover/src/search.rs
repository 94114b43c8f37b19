//! Search-based test generation: looks for inputs on which a run fails.
//!
//! The *inputs* of a run are a list of numbers (`test_run.rs`). The search tries small numbers, the program's constants
//! and their neighbours, and mutations of earlier inputs. Each run reports the *branch distance* `left - right` of each
//! comparison. If a distance has a sign that it never had before, the run is explored: one input is raised by 1 to
//! measure the slope, and then moved to where the distance should be zero.
//!
//! ```text
//! read x; assert 3 * x != 300      x = 0 gives the distance -300, and x = 1 gives -297, so x = 100 is tried
//! ```
//!
//! A failing input is then shrunk toward zero. The random numbers have a fixed seed. See Korel, "Automated software
//! test data generation" (1990).

use std::collections::VecDeque;
use std::rc::Rc;

use base::collections::draw;
use itertools::Itertools;
use num_bigint::{BigInt, Sign};
use num_traits::{Signed, Zero};
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::ir::Program;

use crate::test_run::{self, ComparisonId, TestGoal, TestRun};

/// The steps of an ordinary run, and of one that is aimed at something.
const SHORT_RUN: u64 = 400;
const LONG_RUN: u64 = 20_000;
const EXPLORED_INPUTS: usize = 8;
const SHRUNK_INPUTS: usize = 12;

pub(crate) struct WitnessSearch<'a> {
    program: &'a Program,
    /// The globals that get a value before the run.
    given: Vec<String>,
    constants: Vec<BigInt>,
    random: fastrand::Rng,
    runs: u64,
    steps: u64,
    /// The coverage so far: the signs that each branch distance has had.
    coverage: FxHashSet<(ComparisonId, Sign)>,
    /// The runs that have added to the coverage.
    corpus: Vec<Rc<TestRun>>,
    /// Those of them that have yet to be explored.
    unexplored: VecDeque<Rc<TestRun>>,
    wanted: FxHashSet<TestGoal>,
    found: FxHashMap<TestGoal, Rc<TestRun>>,
    /// A run that has used no input, so that the program has no other.
    only_run: Option<Rc<TestRun>>,
}

impl<'a> WitnessSearch<'a> {
    pub fn new(program: &'a Program, given: Vec<String>) -> Self {
        let written: FxHashSet<&BigInt> = program
            .procedures
            .iter()
            .flat_map(|it| &it.body.annotated().numbers)
            .collect();
        let roots = written.iter().filter(|it| it.bits() <= 64).map(|it| it.sqrt());
        let large_roots = roots.filter(|root| *root > BigInt::from(5));
        let constants = written
            .iter()
            .copied()
            .cloned()
            .chain(large_roots)
            .sorted_unstable()
            .dedup()
            .collect();
        Self {
            program,
            given,
            constants,
            random: fastrand::Rng::with_seed(0),
            runs: 0,
            steps: 0,
            coverage: FxHashSet::default(),
            corpus: Vec::new(),
            unexplored: VecDeque::new(),
            wanted: FxHashSet::default(),
            found: FxHashMap::default(),
            only_run: None,
        }
    }

    /// Searches until each goal is reached, or this many more steps of the interpreter are spent.
    pub fn look_for(&mut self, goals: impl IntoIterator<Item = TestGoal>, steps: u64) {
        self.wanted = goals
            .into_iter()
            .filter(|goal| !self.found.contains_key(goal))
            .collect();
        let end = self.steps + steps;
        while !self.wanted.is_empty() && self.steps < end {
            base::cancel::checkpoint();
            if let Some(run) = &self.only_run {
                // The only run is followed further. It may yet ask for an input, and then the search goes on as usual.
                let most_steps = steps * base::limits::ONLY_RUN_FACTOR;
                if !run.was_cut_short || run.steps >= most_steps {
                    return;
                }
                self.only_run = None;
                self.run(Vec::new(), Some(0), most_steps);
                if self.only_run.is_some() {
                    return;
                }
            } else if let Some(run) = self.unexplored.pop_front_if(|_| self.runs > 2) {
                self.explore(&run, end);
            } else {
                self.try_random(end);
            }
        }
    }

    /// Whether the program has one run only, which has been followed to its end.
    pub fn is_exhausted(&self) -> bool {
        self.only_run
            .as_ref()
            .is_some_and(|run| !run.was_cut_short && !run.is_inconclusive)
    }

    pub fn has_found(&self, goal: TestGoal) -> bool {
        self.found.contains_key(&goal)
    }

    /// Shrinks the inputs of the run that has reached the goal, for as long as it still does and the `steps` last.
    pub fn shrink(&mut self, goal: TestGoal, steps: u64) -> Option<Rc<TestRun>> {
        let (mut best, end) = (self.found.get(&goal)?.clone(), self.steps + steps);
        let mut index = 0;
        while index < best.inputs.len().min(SHRUNK_INPUTS) && self.steps < end {
            let input = best.inputs[index].clone();
            let is_simpler = |other: &BigInt| (other.abs(), other.is_negative()) < (input.abs(), input.is_negative());
            let candidates = [
                0.into(),
                1.into(),
                (-1).into(),
                2.into(),
                -&input,
                &input / 2,
                &input - input.signum(),
            ];
            let simpler = candidates.into_iter().filter(is_simpler).find_map(|candidate| {
                let mut inputs = best.inputs.clone();
                inputs[index] = candidate;
                Some(self.run(inputs, Some(0), best.steps + SHORT_RUN)).filter(|run| run.goals.contains(&goal))
            });
            match simpler {
                Some(run) => best = run,
                None => index += 1,
            }
        }
        Some(best)
    }

    /// The first three runs have 0, 1 and -1 for every input. Later ones are random, or mutate a run of the corpus.
    fn try_random(&mut self, end: u64) {
        let (round, most_steps) = (
            self.runs,
            if self.runs % 32 == 31 {
                LONG_RUN.min(end - self.steps)
            } else {
                SHORT_RUN
            },
        );
        if let Some(&everywhere) = [0, 1, -1].get(round as usize) {
            self.run(Vec::new(), Some(everywhere), SHORT_RUN);
            return;
        }
        let mut inputs = Vec::new();
        if !self.corpus.is_empty() && self.random.bool() {
            inputs = self.corpus[draw::index(&mut self.random, self.corpus.len())]
                .inputs
                .clone();
            inputs.truncate(4 * EXPLORED_INPUTS);
        }
        if !inputs.is_empty() {
            let index = draw::index(&mut self.random, inputs.len());
            inputs[index] = random_input(&mut self.random, &self.constants, &inputs);
        }
        let run = self.run(inputs, None, most_steps);
        if run.has_bad_assumption && !run.inputs.is_empty() {
            self.repair(&run);
        }
    }

    /// For a run that an `assume` has stopped: moves one input so that the last branch distance becomes zero.
    fn repair(&mut self, run: &TestRun) {
        let index = draw::index(&mut self.random, run.inputs.len());
        let neighbour = self.run(moved(run, index, 1.into()), Some(0), run.steps + SHORT_RUN);
        if let Some(((comparison, distance), (other, later))) = run.distances.last().zip(neighbour.distances.last())
            && comparison == other
            && distance != later
        {
            self.run(
                moved(run, index, distance / (distance - later)),
                None,
                run.steps + SHORT_RUN,
            );
        }
    }

    /// Moves each input in turn to where a branch distance should get a sign that it has not had yet.
    fn explore(&mut self, run: &TestRun, end: u64) {
        for index in 0..run.inputs.len().min(EXPLORED_INPUTS) {
            let moved_by = |shift| moved(run, index, shift);
            let neighbour = self.run(moved_by(1.into()), Some(0), run.steps + SHORT_RUN);
            let later: FxHashMap<_, _> = neighbour
                .distances
                .iter()
                .map(|(comparison, distance)| (comparison, distance))
                .collect();
            for (comparison, distance) in run.distances.iter().rev() {
                let Some(slope) = later
                    .get(comparison)
                    .map(|&other| other - distance)
                    .filter(|slope| !slope.is_zero())
                else {
                    continue;
                };
                let shift = -distance / &slope;
                for shift in [&shift - 1, &shift + 1, shift] {
                    let expected: BigInt = distance + &slope * &shift;
                    if !self.coverage.contains(&(*comparison, expected.sign()))
                        && self.steps < end
                        && !self.wanted.is_empty()
                    {
                        self.run(moved_by(shift), Some(0), LONG_RUN.min(end - self.steps));
                    }
                }
            }
            if self.steps >= end || self.wanted.is_empty() {
                return;
            }
        }
    }

    /// Runs the program and records what the run has reached. If it needs more inputs, they are all `filler`, or else
    /// random.
    fn run(&mut self, inputs: Vec<BigInt>, filler: Option<i32>, most_steps: u64) -> Rc<TestRun> {
        let (random, constants) = (&mut self.random, &self.constants);
        let mut further =
            |earlier: &[BigInt]| filler.map_or_else(|| random_input(random, constants, earlier), BigInt::from);
        let run = Rc::new(test_run::run(
            self.program,
            &self.given,
            inputs,
            &mut further,
            most_steps,
        ));
        self.runs += 1;
        // Setting a run up takes time too.
        self.steps += run.steps + 20 + (self.program.globals.len() + self.program.procedures.len()) as u64;
        let known = self.coverage.len();
        self.coverage.extend(
            run.distances
                .iter()
                .map(|(comparison, distance)| (*comparison, distance.sign())),
        );
        if self.coverage.len() > known {
            self.corpus.push(run.clone());
            self.unexplored.push_back(run.clone());
        }
        for &goal in &run.goals {
            self.wanted.remove(&goal);
            self.found.entry(goal).or_insert_with(|| run.clone());
        }
        if run.inputs.is_empty() {
            self.only_run = Some(run.clone());
        }
        run
    }
}

fn moved(run: &TestRun, index: usize, shift: BigInt) -> Vec<BigInt> {
    let mut inputs = run.inputs.clone();
    inputs[index] += shift;
    inputs
}

/// A random input: a small number, or one near a constant of the program or near an earlier input.
fn random_input(random: &mut fastrand::Rng, constants: &[BigInt], earlier: &[BigInt]) -> BigInt {
    let nearby = [0, 0, 1, -1][draw::index(random, 4)];
    let (constant, other) = (draw::one_of(random, constants), draw::one_of(random, constants));
    match (random.u8(..10), constant.zip(other), draw::one_of(random, earlier)) {
        (0..=1, Some((constant, _)), _) => constant + nearby,
        (2, Some((constant, other)), _) => {
            [-constant, constant - other, constant + other][draw::index(random, 3)].clone() + nearby
        }
        (3..=4, _, Some(input)) => input + nearby,
        (5, ..) => random.i32(-20..=60).into(),
        _ => random.i32(-2..=5).into(),
    }
}
