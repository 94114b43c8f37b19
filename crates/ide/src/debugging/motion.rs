//! Steps through a run in the debugger, forward and back.
//!
//! Going forward, it runs the interpreter until the destination of the command, a breakpoint or a failure. The
//! interpreter cannot go back, so it restores an earlier copy of the state (a checkpoint of the `Timeline`) and runs
//! forward again: once to find the last block or breakpoint before now, and once more to stop there.
//!
//! `advance` takes only a few steps at a time, so that the user can always pause.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use semantics::interpreter::timeline::{Time, Timeline};
use semantics::interpreter::{Machine, OutOfBounds};
use semantics::ir::{Block, Point, Site};

use super::watch::Watch;
use crate::db::Document;
use crate::report::run;

const STEPS_AT_A_TIME: usize = 256;
const REMEMBERED_STEPS: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Command {
    Continue,
    StepOver,
    StepIn,
    StepOut,
    StepBack,
    ReverseContinue,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Entry,
    Step,
    Breakpoint,
    Pause,
    /// The next block fails, for this reason.
    Failure(String),
    /// The next block reads what has no value, or uses an index out of bounds.
    Warning(String),
    NeedsInput(String),
    Finished,
    /// The user has gone on after a failure.
    Failed(String),
}

pub struct Breakpoint {
    pub id: usize,
    pub condition: Option<Watch>,
}

impl Breakpoint {
    /// Fails if the condition has no value, as after a division by zero.
    pub fn condition_holds(&self, machine: &Machine) -> Result<bool, String> {
        let Some(condition) = &self.condition else {
            return Ok(true);
        };
        let value = condition.value(machine, machine.stack().len() - 1)?;
        Ok(value.is_some_and(|value| value.is_true()))
    }
}

/// Where a motion forward ends, unless a breakpoint comes first.
#[derive(Clone, Copy)]
enum Destination {
    End,
    NextBlock,
    /// The next block of the call at this depth, or of a caller.
    Over(usize),
    /// The return from the call at this depth.
    Out(usize),
}

impl Destination {
    fn is_reached(self, site: Site, depth: usize) -> bool {
        match self {
            _ if !site.node.is_written() => false,
            Self::End => false,
            Self::NextBlock => true,
            Self::Over(start) => depth < start || (depth == start && site.starts_block()),
            Self::Out(start) => depth < start,
        }
    }
}

/// What a motion back looks for.
#[derive(Clone, Copy)]
enum Sought {
    Block,
    Breakpoint,
}

enum Motion {
    Forward {
        destination: Destination,
        reason: Stop,
    },
    /// Runs from the checkpoint at `from` up to `until`, and notes the last time at which it is at what is sought.
    Search {
        from: Time,
        until: Time,
        sought: Sought,
        found: Option<Time>,
    },
    Replay {
        until: Time,
        reason: Stop,
    },
}

pub struct Run<'a> {
    pub document: &'a Document,
    pub timeline: Timeline<'a>,
    pub breakpoints: FxHashMap<Block, Vec<Breakpoint>>,
    pub stops_at_warnings: bool,
    /// Why the run stands where it does. `None` while it moves.
    pub stop: Option<Stop>,
    /// The warnings that no one has taken yet.
    pub warnings: Vec<String>,
    motion: Option<Motion>,
    /// The destination of the last motion forward, which goes on after a question for input.
    last_destination: Destination,
    /// Where each of the last steps forward has started, so that a step back undoes it.
    step_starts: VecDeque<Time>,
    log: WarningLog,
}

impl<'a> Run<'a> {
    pub fn new(document: &'a Document, timeline: Timeline<'a>) -> Self {
        Self {
            document,
            timeline,
            breakpoints: FxHashMap::default(),
            stops_at_warnings: false,
            stop: None,
            warnings: Vec::new(),
            motion: None,
            last_destination: Destination::End,
            step_starts: VecDeque::new(),
            log: WarningLog {
                starts_at_zero: document.settings().starts_at_zero == Some(true),
                ..WarningLog::default()
            },
        }
    }

    pub fn site(&self) -> Site<'a> {
        self.document.program().site(self.timeline.machine.point())
    }

    pub fn is_moving(&self) -> bool {
        self.motion.is_some()
    }

    pub fn start(&mut self, stops_on_entry: bool) {
        self.go_forward(
            if stops_on_entry {
                Destination::NextBlock
            } else {
                Destination::End
            },
            Stop::Entry,
        );
    }

    fn go_forward(&mut self, destination: Destination, reason: Stop) {
        self.last_destination = destination;
        self.motion = Some(Motion::Forward { destination, reason });
    }

    pub fn resume_after_input(&mut self) {
        self.stop = None;
        self.go_forward(self.last_destination, Stop::Step);
    }

    pub fn resume(&mut self, command: Command) {
        let (depth, now) = (self.timeline.machine.stack().len(), self.timeline.time);
        if matches!(command, Command::StepOver | Command::StepIn | Command::StepOut) {
            self.step_starts
                .drain(..self.step_starts.len().saturating_sub(REMEMBERED_STEPS));
            self.step_starts.push_back(now);
        } else if command != Command::StepBack {
            self.step_starts.clear();
        }
        if matches!(command, Command::StepBack | Command::ReverseContinue) {
            self.log.seen = None;
        }
        match (command, self.stop.take()) {
            (Command::StepBack, _) => {
                self.step_starts.retain(|&earlier| earlier < now);
                match self.step_starts.pop_back() {
                    Some(earlier) => self.replay(earlier, Stop::Step),
                    None => self.search(now, Sought::Block),
                }
            }
            (Command::ReverseContinue, _) => self.search(now, Sought::Breakpoint),
            (_, Some(Stop::Failure(reason))) => self.replay(now, Stop::Failed(reason)),
            (Command::Continue, _) => self.go_forward(Destination::End, Stop::Step),
            (Command::StepOver, _) => self.go_forward(Destination::Over(depth), Stop::Step),
            (Command::StepIn, _) => self.go_forward(Destination::NextBlock, Stop::Step),
            (Command::StepOut, _) => self.go_forward(Destination::Out(depth), Stop::Step),
        }
    }

    /// Makes a moving run stop at the next block.
    pub fn pause(&mut self) {
        if self.is_moving() {
            self.step_starts.retain(|&earlier| earlier <= self.timeline.time);
            self.go_forward(Destination::NextBlock, Stop::Pause);
        }
    }

    fn replay(&mut self, until: Time, reason: Stop) {
        self.timeline.rewind(until);
        self.motion = Some(Motion::Replay { until, reason });
    }

    fn search(&mut self, until: Time, sought: Sought) {
        self.timeline.rewind(until.saturating_sub(1));
        self.motion = Some(Motion::Search {
            from: self.timeline.time,
            until,
            sought,
            found: None,
        });
    }

    /// The breakpoints that the run is at. One whose condition cannot be evaluated counts.
    pub fn hits(&self) -> impl Iterator<Item = &Breakpoint> {
        let (site, machine) = (self.site(), &self.timeline.machine);
        let is_start = !self.breakpoints.is_empty() && site.starts_block();
        let here = is_start.then(|| self.breakpoints.get(&site.block()?)).flatten();
        here.into_iter()
            .flatten()
            .filter(|breakpoint| breakpoint.condition_holds(machine).unwrap_or(true))
    }

    /// Moves on for a short while. Gives the reason if the run has come to a stop.
    pub fn advance(&mut self) -> Option<Stop> {
        for _ in 0..STEPS_AT_A_TIME {
            let motion = self.motion.take()?;
            if let Some(stop) = self.take_step(motion) {
                self.stop = Some(stop.clone());
                return Some(stop);
            }
        }
        None
    }

    /// Unless it stops, this sets the motion that goes on.
    fn take_step(&mut self, mut motion: Motion) -> Option<Stop> {
        let now = self.timeline.time;
        match &mut motion {
            Motion::Replay { until, reason } if now == *until => return Some(reason.clone()),
            Motion::Search {
                from,
                until,
                sought,
                found,
            } if now == *until => {
                self.end_search(*from, *sought, *found);
                return None;
            }
            Motion::Search { sought, found, .. } => {
                let is_sought = match sought {
                    Sought::Block => self.site().node.is_written(),
                    Sought::Breakpoint => self.hits().next().is_some(),
                };
                if is_sought {
                    *found = Some(now);
                }
            }
            Motion::Forward { .. } if self.timeline.machine.is_finished() => return Some(Stop::Finished),
            _ => {}
        }
        let outcome = self.timeline.step();
        for (point, message) in self.log.record(&self.timeline.machine, now) {
            self.warnings
                .push(format!("line {}: {message}", self.document.line_of(point)));
        }
        // After a warning or a failure, the run goes back to where the block started, to show what led to it.
        let heeds_warning =
            self.stops_at_warnings && matches!(motion, Motion::Forward { .. }) && self.log.seen != Some(now);
        if heeds_warning && let Some(warning) = self.log.by_time.get(&now).cloned() {
            self.log.seen = Some(now);
            self.replay(now, Stop::Warning(warning));
            return None;
        }
        if let Err(failure) = outcome {
            let needs_input = self.timeline.tape.borrow().has_run_out;
            let reason = if needs_input { Stop::NeedsInput } else { Stop::Failure };
            self.replay(now, reason(run::failure_with_check(self.document, failure)));
            return None;
        }
        let stop = self.arrival(&motion);
        self.motion = stop.is_none().then_some(motion);
        stop
    }

    /// If nothing was found after the checkpoint at `from`, the search goes on from the checkpoint before it.
    fn end_search(&mut self, from: Time, sought: Sought, found: Option<Time>) {
        match (found, sought) {
            (Some(time), Sought::Block) => self.replay(time, Stop::Step),
            (Some(time), Sought::Breakpoint) => self.replay(time, Stop::Breakpoint),
            (None, _) if from > 0 => self.search(from, sought),
            (None, _) => {
                self.timeline.rewind(0);
                self.start(true);
            }
        }
    }

    fn arrival(&self, motion: &Motion) -> Option<Stop> {
        let Motion::Forward { destination, reason } = motion else {
            return None;
        };
        if destination.is_reached(self.site(), self.timeline.machine.stack().len()) {
            return Some(reason.clone());
        }
        self.hits().next().map(|_| Stop::Breakpoint)
    }
}

/// The warnings of a run so far.
#[derive(Default)]
struct WarningLog {
    /// Reading a variable before it is assigned is then no mistake.
    starts_at_zero: bool,
    /// Which of the machine's warnings have been reported.
    reported_reads: usize,
    reported_indices: Vec<OutOfBounds>,
    /// The steps that have brought a warning, so that the run stops there again after going back.
    by_time: FxHashMap<Time, String>,
    /// The step whose warning the user has just seen, and now wants to get past.
    seen: Option<Time>,
}

impl WarningLog {
    /// The warnings that the step at `now` has added. The machine has each once, however often the run passes its place.
    fn record(&mut self, machine: &Machine, now: Time) -> Vec<(Point, String)> {
        let mut new = Vec::new();
        if !self.starts_at_zero {
            for read in &machine.unassigned_reads[self.reported_reads..] {
                new.push((read.point, run::unassigned_read(read)));
            }
        }
        self.reported_reads = machine.unassigned_reads.len();
        if machine.count_out_of_bounds() > self.reported_indices.len() {
            for access in machine.out_of_bounds() {
                if !self.reported_indices.contains(access) {
                    new.push((access.point, run::out_of_bounds(access)));
                }
            }
            self.reported_indices = machine.out_of_bounds().cloned().collect();
        }
        if let Some((_, last)) = new.last() {
            self.by_time.insert(now, last.clone());
        }
        new
    }
}
