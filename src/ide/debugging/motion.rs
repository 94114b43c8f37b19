//! Moves through a run, forward and back. It works in short stretches, so that a front can always pause it.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::watch::Watch;
use crate::db::Document;
use crate::interpreter::OutOfBounds;
use crate::interpreter::timeline::{Time, Timeline};
use crate::ir::{Block, Point, Site};
use crate::report::run;

const STEPS_IN_A_STRETCH: usize = 256;
const REMEMBERED_STEPS: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Command {
    Continue,
    StepOver,
    StepIn,
    StepOut,
    StepBack,
    ReverseContinue,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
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

pub(crate) struct Breakpoint {
    pub id: usize,
    pub condition: Option<Watch>,
}

enum Motion {
    /// To the first place at which fewer calls than `shallower_than` are active, or to a block that starts with at
    /// most `at_most` of them. A breakpoint ends it too.
    Forward {
        shallower_than: usize,
        at_most: usize,
        reason: Stop,
    },
    /// Goes through the stretch from a checkpoint up to `until`, and notes the last place that `wants_breakpoint` asks for.
    Search {
        from: Time,
        until: Time,
        wants_breakpoint: bool,
        found: Option<Time>,
    },
    Replay {
        until: Time,
        reason: Stop,
    },
}

pub(crate) struct Run<'a> {
    pub document: &'a Document,
    pub timeline: Timeline<'a>,
    pub breakpoints: FxHashMap<Block, Vec<Breakpoint>>,
    pub stops_at_warnings: bool,
    /// Why the run stands where it does. `None` while it moves.
    pub stop: Option<Stop>,
    /// The warnings that no one has taken yet.
    pub warnings: Vec<String>,
    motion: Option<Motion>,
    /// Where each of the last steps forward has started, so that a step back undoes it.
    trail: VecDeque<Time>,
    /// Which of the machine's warnings have been told.
    told_reads: usize,
    told_indices: Vec<OutOfBounds>,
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
            trail: VecDeque::new(),
            told_reads: 0,
            told_indices: Vec::new(),
        }
    }

    pub fn site(&self) -> Site<'a> {
        self.document.program().site(self.timeline.machine.point())
    }

    pub fn is_moving(&self) -> bool {
        self.motion.is_some()
    }

    pub fn start(&mut self, stops_on_entry: bool) {
        self.go_forward(0, if stops_on_entry { usize::MAX } else { 0 }, Stop::Entry);
    }

    fn go_forward(&mut self, shallower_than: usize, at_most: usize, reason: Stop) {
        self.motion = Some(Motion::Forward {
            shallower_than,
            at_most,
            reason,
        });
    }

    pub fn resume(&mut self, command: Command) {
        let (depth, now) = (self.timeline.machine.stack().len(), self.timeline.time);
        if matches!(command, Command::StepOver | Command::StepIn | Command::StepOut) {
            self.trail.drain(..self.trail.len().saturating_sub(REMEMBERED_STEPS));
            self.trail.push_back(now);
        } else if command != Command::StepBack {
            self.trail.clear();
        }
        match (command, self.stop.take()) {
            (Command::StepBack, _) => {
                self.trail.retain(|&earlier| earlier < now);
                match self.trail.pop_back() {
                    Some(earlier) => self.replay(earlier, Stop::Step),
                    None => self.search(now, false),
                }
            }
            (Command::ReverseContinue, _) => self.search(now, true),
            (_, Some(Stop::Failure(reason))) => self.replay(now, Stop::Failed(reason)),
            (Command::Continue, _) => self.go_forward(0, 0, Stop::Step),
            (Command::StepOver, _) => self.go_forward(depth, depth, Stop::Step),
            (Command::StepIn, _) => self.go_forward(usize::MAX, usize::MAX, Stop::Step),
            (Command::StepOut, _) => self.go_forward(depth, 0, Stop::Step),
        }
    }

    /// It stops at the next block.
    pub fn pause(&mut self) {
        if self.is_moving() {
            self.trail.retain(|&earlier| earlier <= self.timeline.time);
            self.go_forward(usize::MAX, usize::MAX, Stop::Pause);
        }
    }

    fn replay(&mut self, until: Time, reason: Stop) {
        self.timeline.rewind(until);
        self.motion = Some(Motion::Replay { until, reason });
    }

    fn search(&mut self, until: Time, wants_breakpoint: bool) {
        self.timeline.rewind(until.saturating_sub(1));
        self.motion = Some(Motion::Search {
            from: self.timeline.time,
            until,
            wants_breakpoint,
            found: None,
        });
    }

    /// The breakpoints that the run is at. One whose condition cannot be evaluated counts.
    pub fn hits(&self) -> impl Iterator<Item = &Breakpoint> {
        let (site, machine) = (self.site(), &self.timeline.machine);
        let is_start = !self.breakpoints.is_empty() && site.starts_block();
        let here = is_start.then(|| self.breakpoints.get(&site.block()?)).flatten();
        here.into_iter().flatten().filter(|breakpoint| {
            let value = breakpoint
                .condition
                .as_ref()
                .map(|it| it.value(machine, machine.stack().len() - 1));
            !matches!(value, Some(Ok(value)) if !value.as_ref().is_some_and(|it| it.is_true()))
        })
    }

    /// Moves on for a short while. Gives the reason if the run has come to a stop.
    pub fn advance(&mut self) -> Option<Stop> {
        for _ in 0..STEPS_IN_A_STRETCH {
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
                wants_breakpoint,
                found,
            } if now == *until => {
                match *found {
                    Some(time) => self.replay(
                        time,
                        if *wants_breakpoint {
                            Stop::Breakpoint
                        } else {
                            Stop::Step
                        },
                    ),
                    None if *from > 0 => self.search(*from, *wants_breakpoint),
                    None => {
                        self.timeline.rewind(0);
                        self.start(true);
                    }
                }
                return None;
            }
            Motion::Search {
                wants_breakpoint,
                found,
                ..
            } => {
                let is_wanted = if *wants_breakpoint {
                    self.hits().next().is_some()
                } else {
                    self.site().node.is_written()
                };
                *found = is_wanted.then_some(now).or(*found);
            }
            Motion::Forward { .. } if self.timeline.machine.is_finished() => return Some(Stop::Finished),
            _ => {}
        }
        // After a failure or a warning, the run goes back to where the block started, to show what led to it.
        if let Err(failure) = self.timeline.step() {
            let needs_input = self.timeline.tape.borrow().has_run_out;
            self.replay(
                now,
                if needs_input {
                    Stop::NeedsInput(failure.message)
                } else {
                    Stop::Failure(failure.message)
                },
            );
            return None;
        }
        if let Some(warning) = self.new_warning().filter(|_| self.stops_at_warnings) {
            self.replay(now, Stop::Warning(warning));
            return None;
        }
        let stop = self.arrival(&motion);
        self.motion = stop.is_none().then_some(motion);
        stop
    }

    fn arrival(&self, motion: &Motion) -> Option<Stop> {
        let Motion::Forward {
            shallower_than,
            at_most,
            reason,
        } = motion
        else {
            return None;
        };
        let (site, depth) = (self.site(), self.timeline.machine.stack().len());
        let has_arrived =
            site.node.is_written() && (depth < *shallower_than || (depth <= *at_most && site.starts_block()));
        if has_arrived {
            return Some(reason.clone());
        }
        self.hits().next().map(|_| Stop::Breakpoint)
    }

    /// The machine has each warning once, however often the run passes its place.
    fn new_warning(&mut self) -> Option<String> {
        let (machine, mut last) = (&self.timeline.machine, None);
        let mut tell = |point: Point, message: String| {
            self.warnings
                .push(format!("line {}: {message}", self.document.line_of(point)));
            last = Some(message);
        };
        for read in &machine.unassigned_reads[self.told_reads..] {
            tell(read.point, run::unassigned_read(read));
        }
        self.told_reads = machine.unassigned_reads.len();
        if machine.count_out_of_bounds() > self.told_indices.len() {
            for access in machine
                .out_of_bounds()
                .filter(|access| !self.told_indices.contains(access))
            {
                tell(access.point, run::out_of_bounds(access));
            }
            self.told_indices = machine.out_of_bounds().cloned().collect();
        }
        last
    }
}
