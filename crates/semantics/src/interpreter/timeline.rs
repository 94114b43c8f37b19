//! A run that can go back as well as forward, by checkpoint and replay.
//!
//! Given its input and its seed, a run always takes the same steps. So going back to step 2,500 restores an earlier
//! copy of the state, say that of step 2,048, and runs forward from there. When there are too many copies, every second
//! one is dropped, which bounds their memory.

use std::cell::RefCell;

use base::limits;
use num_bigint::BigInt;

use super::choices::Choices;
use super::store::Store;
use super::{ChoiceRange, Failure, Machine, World};
use crate::ir::Point;

/// The input, output and choices of a run, kept so that a replay gets the same ones.
pub struct Tape {
    pub input: Vec<BigInt>,
    /// The last `read` has found no number.
    pub has_run_out: bool,
    /// The lines that no one has taken yet. One that is printed again after going back is not among them.
    pub output: Vec<String>,
    lines_seen: u64,
    progress: Progress,
}

/// How far the run has got on the tape. A checkpoint saves this.
#[derive(Clone)]
struct Progress {
    numbers_read: usize,
    lines_printed: u64,
    choices: Choices,
    random: fastrand::Rng,
}

impl Tape {
    pub fn new(input: Vec<BigInt>, choices: Choices, seed: u64) -> Self {
        let progress = Progress {
            numbers_read: 0,
            lines_printed: 0,
            choices,
            random: fastrand::Rng::with_seed(seed),
        };
        Self {
            input,
            has_run_out: false,
            output: Vec::new(),
            lines_seen: 0,
            progress,
        }
    }
}

impl World for &RefCell<Tape> {
    fn read(&mut self) -> Result<BigInt, String> {
        let tape = &mut *self.borrow_mut();
        let number = tape.input.get(tape.progress.numbers_read).cloned();
        tape.progress.numbers_read += 1;
        tape.has_run_out = number.is_none();
        number.ok_or_else(|| super::input::RUN_OUT.to_owned())
    }

    fn print(&mut self, line: String) -> Result<(), String> {
        let tape = &mut *self.borrow_mut();
        tape.progress.lines_printed += 1;
        if tape.progress.lines_printed > tape.lines_seen {
            tape.lines_seen += 1;
            tape.output.push(line);
        }
        Ok(())
    }

    fn dictate(&mut self, _: Point, _: ChoiceRange) -> Option<BigInt> {
        self.borrow_mut().progress.choices.take()
    }

    fn choose(&mut self) -> bool {
        self.borrow_mut().progress.random.bool()
    }

    fn draw(&mut self, count: u64) -> u64 {
        self.borrow_mut().progress.random.u64(..count)
    }
}

/// How many steps the machine has taken. Unlike `Machine::steps`, it counts entries and exits too.
pub type Time = u64;

struct Checkpoint<'a> {
    time: Time,
    store: Store<'a>,
    steps: u64,
    progress: Progress,
}

const MOST_CHECKPOINTS: usize = 128;

pub struct Timeline<'a> {
    pub machine: Machine<'a>,
    pub tape: &'a RefCell<Tape>,
    pub time: Time,
    /// Ascending. The first is the start.
    checkpoints: Vec<Checkpoint<'a>>,
    interval: Time,
    next_checkpoint: Time,
}

impl<'a> Timeline<'a> {
    /// The machine has to be at its start, with this tape as its world.
    pub fn new(machine: Machine<'a>, tape: &'a RefCell<Tape>) -> Self {
        let mut timeline = Self {
            machine,
            tape,
            time: 0,
            checkpoints: Vec::new(),
            interval: 1 << 10,
            next_checkpoint: 0,
        };
        timeline.keep_checkpoint();
        timeline
    }

    /// Gives variables their first values. The run must not have started.
    pub fn give(&mut self, variables: &[(String, BigInt)]) {
        self.machine.give(variables);
        self.checkpoints.clear();
        self.keep_checkpoint();
    }

    /// A step that fails does not advance `time`.
    pub fn step(&mut self) -> Result<(), Failure> {
        self.machine.step()?;
        self.time += 1;
        if self.time >= self.next_checkpoint {
            self.keep_checkpoint();
        }
        Ok(())
    }

    fn keep_checkpoint(&mut self) {
        let size = self.machine.store.size();
        // Copying a large state has to be rare, or it would take longer than the run itself.
        self.next_checkpoint = self.time + self.interval.max(size as u64 / 16);
        if size > limits::HISTORY_BYTES / 2 && self.time > 0 {
            return;
        }
        self.checkpoints.push(Checkpoint {
            time: self.time,
            store: self.machine.store.clone(),
            steps: self.machine.steps,
            progress: self.tape.borrow().progress.clone(),
        });
        while self.checkpoints.len() > MOST_CHECKPOINTS
            || (self.checkpoints.len() > 1 && self.history_bytes() > limits::HISTORY_BYTES)
        {
            let mut is_kept = false;
            self.checkpoints.retain(|_| {
                is_kept = !is_kept;
                is_kept
            });
            self.interval *= 2;
        }
    }

    pub fn history_bytes(&self) -> usize {
        self.checkpoints.iter().map(|checkpoint| checkpoint.store.size()).sum()
    }

    /// Restores the last checkpoint that is not after `latest`. The caller then steps forward to the exact time.
    pub fn rewind(&mut self, latest: Time) {
        let checkpoint = &self.checkpoints[self.checkpoints.partition_point(|it| it.time <= latest) - 1];
        self.time = checkpoint.time;
        self.machine.store = checkpoint.store.clone();
        self.machine.steps = checkpoint.steps;
        let tape = &mut *self.tape.borrow_mut();
        (tape.progress, tape.has_run_out) = (checkpoint.progress.clone(), false);
    }
}
