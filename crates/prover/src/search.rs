//! The search for runs that go wrong.
//!
//! It tries small numbers, and the program's constants with their neighbours. A run that gets a comparison to come out
//! in a new way is studied: one gene is moved by 1, and if a gap shrinks, the gene is moved until that gap is closed.

use std::collections::VecDeque;
use std::rc::Rc;

use base::collections::draw;
use itertools::Itertools;
use num_bigint::{BigInt, Sign};
use num_traits::{Signed, Zero};
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::ir::Program;

use crate::trial::{self, Gauge, Goal, Trial};

/// The steps of an ordinary run, and of one that is aimed at something.
const SHORT_RUN: u64 = 400;
const LONG_RUN: u64 = 20_000;
const STUDIED_GENES: usize = 8;
const SIMPLIFIED_GENES: usize = 12;

pub(crate) struct Search<'a> {
    program: &'a Program,
    /// The globals that get a value before the run.
    given: Vec<String>,
    constants: Vec<BigInt>,
    random: fastrand::Rng,
    runs: u64,
    steps: u64,
    seen: FxHashSet<(Gauge, Sign)>,
    /// The runs that showed something new, and those of them that have not been studied.
    novel: Vec<Rc<Trial>>,
    unstudied: VecDeque<Rc<Trial>>,
    wanted: FxHashSet<Goal>,
    found: FxHashMap<Goal, Rc<Trial>>,
    /// The program leaves nothing open, and this is its run.
    only_run: Option<Rc<Trial>>,
}

impl<'a> Search<'a> {
    pub fn new(program: &'a Program, given: Vec<String>) -> Self {
        let written: FxHashSet<&BigInt> = program.procedures.iter().flat_map(|it| &it.body.numbers).collect();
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
            seen: FxHashSet::default(),
            novel: Vec::new(),
            unstudied: VecDeque::new(),
            wanted: FxHashSet::default(),
            found: FxHashMap::default(),
            only_run: None,
        }
    }

    /// Goes on until each goal is found, or this many more steps are spent.
    pub fn pursue(&mut self, goals: impl IntoIterator<Item = Goal>, steps: u64) {
        self.wanted = goals
            .into_iter()
            .filter(|goal| !self.found.contains_key(goal))
            .collect();
        let end = self.steps + steps;
        while !self.wanted.is_empty() && self.steps < end {
            base::cancel::checkpoint();
            if let Some(run) = &self.only_run {
                // It may need input after all, later on.
                let most_steps = steps * base::limits::ONLY_RUN_FACTOR;
                if !run.was_cut_short || run.steps >= most_steps {
                    return;
                }
                self.only_run = None;
                self.run(Vec::new(), Some(0), most_steps);
                if self.only_run.is_some() {
                    return;
                }
            } else if let Some(trial) = self.unstudied.pop_front_if(|_| self.runs > 2) {
                self.study(&trial, end);
            } else {
                self.guess(end);
            }
        }
    }

    /// Whether the program has one run only, which has been followed to its end.
    pub fn is_exhausted(&self) -> bool {
        self.only_run
            .as_ref()
            .is_some_and(|run| !run.was_cut_short && !run.has_read_unassigned)
    }

    pub fn has_found(&self, goal: Goal) -> bool {
        self.found.contains_key(&goal)
    }

    /// A run that reaches the goal, with numbers as near to zero as a few more tries get them.
    pub fn simplest(&mut self, goal: Goal, steps: u64) -> Option<Rc<Trial>> {
        let (mut best, end) = (self.found.get(&goal)?.clone(), self.steps + steps);
        let mut index = 0;
        while index < best.genes.len().min(SIMPLIFIED_GENES) && self.steps < end {
            let gene = best.genes[index].clone();
            let is_simpler = |other: &BigInt| (other.abs(), other.is_negative()) < (gene.abs(), gene.is_negative());
            let candidates = [
                0.into(),
                1.into(),
                (-1).into(),
                2.into(),
                -&gene,
                &gene / 2,
                &gene - gene.signum(),
            ];
            let simpler = candidates.into_iter().filter(is_simpler).find_map(|candidate| {
                let mut genes = best.genes.clone();
                genes[index] = candidate;
                Some(self.run(genes, Some(0), best.steps + SHORT_RUN)).filter(|trial| trial.goals.contains(&goal))
            });
            match simpler {
                Some(trial) => best = trial,
                None => index += 1,
            }
        }
        Some(best)
    }

    fn guess(&mut self, end: u64) {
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
        let mut genes = Vec::new();
        if !self.novel.is_empty() && self.random.bool() {
            genes = self.novel[draw::index(&mut self.random, self.novel.len())]
                .genes
                .clone();
            genes.truncate(4 * STUDIED_GENES);
        }
        if !genes.is_empty() {
            let index = draw::index(&mut self.random, genes.len());
            genes[index] = invent(&mut self.random, &self.constants, &genes);
        }
        let trial = self.run(genes, None, most_steps);
        if trial.has_bad_assumption && !trial.genes.is_empty() {
            self.repair(&trial);
        }
    }

    /// Moves one gene to close the last gap, at which an `assume` has stopped the run.
    fn repair(&mut self, trial: &Trial) {
        let index = draw::index(&mut self.random, trial.genes.len());
        let neighbour = self.run(moved(trial, index, 1.into()), Some(0), trial.steps + SHORT_RUN);
        if let Some(((gauge, gap), (other, later))) = trial.gaps.last().zip(neighbour.gaps.last())
            && gauge == other
            && gap != later
        {
            self.run(moved(trial, index, gap / (gap - later)), None, trial.steps + SHORT_RUN);
        }
    }

    fn study(&mut self, trial: &Trial, end: u64) {
        for index in 0..trial.genes.len().min(STUDIED_GENES) {
            let moved_by = |distance| moved(trial, index, distance);
            let neighbour = self.run(moved_by(1.into()), Some(0), trial.steps + SHORT_RUN);
            let later: FxHashMap<_, _> = neighbour.gaps.iter().map(|(gauge, gap)| (gauge, gap)).collect();
            for (gauge, gap) in trial.gaps.iter().rev() {
                let Some(slope) = later
                    .get(gauge)
                    .map(|&other| other - gap)
                    .filter(|slope| !slope.is_zero())
                else {
                    continue;
                };
                let distance = -gap / &slope;
                for distance in [&distance - 1, &distance + 1, distance] {
                    let expected: BigInt = gap + &slope * &distance;
                    if !self.seen.contains(&(*gauge, expected.sign())) && self.steps < end && !self.wanted.is_empty() {
                        self.run(moved_by(distance), Some(0), LONG_RUN.min(end - self.steps));
                    }
                }
            }
            if self.steps >= end || self.wanted.is_empty() {
                return;
            }
        }
    }

    /// Further genes are all `filler`, or else invented.
    fn run(&mut self, genes: Vec<BigInt>, filler: Option<i32>, most_steps: u64) -> Rc<Trial> {
        let (random, constants) = (&mut self.random, &self.constants);
        let mut further = |earlier: &[BigInt]| filler.map_or_else(|| invent(random, constants, earlier), BigInt::from);
        let trial = Rc::new(trial::run(self.program, &self.given, genes, &mut further, most_steps));
        self.runs += 1;
        // Setting a run up takes time too.
        self.steps += trial.steps + 20 + (self.program.globals.len() + self.program.procedures.len()) as u64;
        let known = self.seen.len();
        self.seen
            .extend(trial.gaps.iter().map(|(gauge, gap)| (*gauge, gap.sign())));
        if self.seen.len() > known {
            self.novel.push(trial.clone());
            self.unstudied.push_back(trial.clone());
        }
        for &goal in &trial.goals {
            self.wanted.remove(&goal);
            self.found.entry(goal).or_insert_with(|| trial.clone());
        }
        if trial.genes.is_empty() {
            self.only_run = Some(trial.clone());
        }
        trial
    }
}

fn moved(trial: &Trial, index: usize, distance: BigInt) -> Vec<BigInt> {
    let mut genes = trial.genes.clone();
    genes[index] += distance;
    genes
}

fn invent(random: &mut fastrand::Rng, constants: &[BigInt], earlier: &[BigInt]) -> BigInt {
    let nearby = [0, 0, 1, -1][draw::index(random, 4)];
    let (constant, other) = (draw::one_of(random, constants), draw::one_of(random, constants));
    match (random.u8(..10), constant.zip(other), draw::one_of(random, earlier)) {
        (0..=1, Some((constant, _)), _) => constant + nearby,
        (2, Some((constant, other)), _) => {
            [-constant, constant - other, constant + other][draw::index(random, 3)].clone() + nearby
        }
        (3..=4, _, Some(gene)) => gene + nearby,
        (5, ..) => random.i32(-20..=60).into(),
        _ => random.i32(-2..=5).into(),
    }
}
