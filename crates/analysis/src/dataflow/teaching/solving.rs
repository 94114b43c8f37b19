//! The four textbook solvers, which report each step. [`Algorithm::describe`] says how they differ.
//!
//! With widening, each ascends and then descends, for one stage of `loops.rs` after the other.

use std::collections::VecDeque;

use itertools::Itertools;

use super::{Algorithm, InEachContext, Progress, Record, Restart, Strategy, System, Unknown, Work};
use crate::dataflow::Analysis;
use crate::dataflow::widening::Widener;

struct Iteration<'s, 'a, A: Analysis> {
    system: &'s System<'a, A>,
    values: Vec<InEachContext<A::State>>,
    wideners: Vec<InEachContext<Option<Widener>>>,
    stage: usize,
    is_descending: bool,
    /// What has happened since the last step was recorded.
    changed: Vec<usize>,
    widened: Vec<usize>,
    narrowed: Vec<usize>,
}

#[derive(Default)]
struct FirstWork {
    ready: VecDeque<Work>,
    /// What waits until its label is reached.
    unreached: VecDeque<Work>,
}

impl Work {
    fn source(self) -> usize {
        match self {
            Self::Edge { from, .. } | Self::Unknown(from) => from,
        }
    }
}

impl<A: Analysis> System<'_, A> {
    /// Gives the start and then each step to `record`.
    pub fn solve(&self, strategy: Strategy, record: Record<A::State>) -> Result<(), String> {
        let algorithm = strategy.algorithm;
        let goes_by_rounds = matches!(algorithm, Algorithm::Jacobi | Algorithm::Chaotic);
        let start = |unknown: &Unknown<A::State>| match goes_by_rounds {
            true => self.bottom(unknown),
            false => unknown.initial.clone(),
        };
        let mut iteration = Iteration {
            system: self,
            values: self.unknowns.iter().map(start).collect(),
            wideners: self
                .unknowns
                .iter()
                .map(|it| vec![it.widener.clone(); it.initial.len()])
                .collect(),
            stage: 0,
            is_descending: false,
            changed: (0..self.unknowns.len()).collect(),
            widened: Vec::new(),
            narrowed: Vec::new(),
        };
        let worklist = (!goes_by_rounds).then(|| iteration.first_work(strategy).ready.into());
        record(iteration.progress(None, worklist))?;

        let can_narrow = self.analysis.widening().is_some_and(|how| how.narrowings != Some(0));
        for stage in self.unknowns.iter().map(|unknown| unknown.stage).sorted().dedup() {
            let widens = self.unknowns.iter().any(|it| it.stage == stage && it.widener.is_some());
            let phases = if can_narrow && widens {
                &[false, true][..]
            } else {
                &[false]
            };
            for &is_descending in phases {
                (iteration.stage, iteration.is_descending) = (stage, is_descending);
                if goes_by_rounds {
                    iteration.by_rounds(algorithm, record)?;
                } else {
                    iteration.by_worklist(strategy, record)?;
                }
            }
        }
        Ok(())
    }

    fn bottom(&self, unknown: &Unknown<A::State>) -> InEachContext<A::State> {
        vec![self.analysis.bottom(unknown.procedure); unknown.initial.len()]
    }
}

impl<A: Analysis> Iteration<'_, '_, A> {
    fn by_rounds(&mut self, algorithm: Algorithm, record: Record<A::State>) -> Result<(), String> {
        let mut has_changed_before = false;
        loop {
            let old = (algorithm == Algorithm::Jacobi).then(|| self.values.clone());
            for to in 0..self.values.len() {
                if self.is_in_stage(to) {
                    self.update(to, &self.system.unknowns[to].sources, old.as_deref());
                }
            }
            let has_changed = !self.changed.is_empty();
            // With nothing to narrow, this round would only repeat the one before.
            if has_changed || has_changed_before || !self.is_descending {
                record(self.progress(None, None))?;
            }
            if !has_changed {
                return Ok(());
            }
            has_changed_before = true;
        }
    }

    fn by_worklist(&mut self, strategy: Strategy, record: Record<A::State>) -> Result<(), String> {
        let FirstWork {
            ready: mut worklist,
            mut unreached,
        } = self.first_work(strategy);
        if self.is_descending || self.stage > 0 {
            let restart = if self.is_descending {
                Restart::Narrowing
            } else {
                Restart::NextLoop
            };
            record(Progress {
                restart: Some(restart),
                ..self.progress(None, Some(worklist.clone().into()))
            })?;
        }
        loop {
            while let Some(taken) = worklist.pop_front() {
                for unknown in self.take(taken, &mut unreached) {
                    if strategy.algorithm == Algorithm::Worklist {
                        for to in self.targets(unknown).into_iter().rev() {
                            worklist.push_front(Work::Edge { from: unknown, to });
                        }
                    } else if !worklist.contains(&Work::Unknown(unknown)) {
                        worklist.push_back(Work::Unknown(unknown));
                    }
                }
                record(self.progress(Some(taken), Some(worklist.clone().into())))?;
            }
            if unreached.is_empty() {
                return Ok(());
            }
            worklist = std::mem::take(&mut unreached);
            record(Progress {
                restart: Some(Restart::Unreached),
                ..self.progress(None, Some(worklist.clone().into()))
            })?;
        }
    }

    /// Does one piece of work, and gives the unknowns that have to be passed on. Those are the changed ones, and those that
    /// are reached for the first time, since their blocks may generate facts even from the bottom.
    fn take(&mut self, work: Work, unreached: &mut VecDeque<Work>) -> Vec<usize> {
        let (from, targets) = match work {
            Work::Edge { from, to } => (from, vec![to]),
            Work::Unknown(from) => (from, self.targets(from)),
        };
        let mut onward = Vec::new();
        for to in targets {
            // A value can only shrink if it is computed afresh from all its edges.
            let sources = if self.is_descending {
                &self.system.unknowns[to].sources
            } else {
                &vec![from]
            };
            self.update(to, sources, None);
            let waiting = unreached.len();
            unreached.retain(|it| it.source() != to);
            if self.changed.contains(&to) || unreached.len() < waiting {
                onward.push(to);
            }
        }
        onward
    }

    fn is_in_stage(&self, unknown: usize) -> bool {
        self.system.unknowns[unknown].stage == self.stage
    }

    /// The unknowns of this stage that an unknown leads to.
    fn targets(&self, from: usize) -> Vec<usize> {
        let onward = self.system.unknowns[from].onward.iter().copied();
        onward.filter(|&to| self.is_in_stage(to)).collect()
    }

    /// The initial worklist. When ascending, that is the whole stage. When descending, it is what leads to a widening
    /// point.
    fn first_work(
        &self,
        Strategy {
            algorithm,
            starts_at_entry,
        }: Strategy,
    ) -> FirstWork {
        let mut first = FirstWork::default();
        for from in 0..self.values.len() {
            let waits = starts_at_entry
                && !self.is_descending
                && self.is_in_stage(from)
                && !self.system.unknowns[from].is_extremal;
            let work = if waits { &mut first.unreached } else { &mut first.ready };
            let mut targets = self.targets(from);
            targets.retain(|&to| !self.is_descending || self.system.unknowns[to].widener.is_some());
            if algorithm == Algorithm::Worklist {
                work.extend(targets.into_iter().map(|to| Work::Edge { from, to }));
            } else if !targets.is_empty() || (self.is_in_stage(from) && !self.is_descending) {
                work.push_back(Work::Unknown(from));
            }
        }
        first
    }

    /// Gives an unknown its next value, from what these sources bring. `earlier` has their values of the last round.
    fn update(&mut self, to: usize, sources: &[usize], earlier: Option<&[InEachContext<A::State>]>) {
        let (system, analysis) = (self.system, self.system.analysis);
        let (unknown, values) = (&system.unknowns[to], earlier.unwrap_or(&self.values));
        let (mut entering, mut around) = (unknown.initial.clone(), system.bottom(unknown));
        for &from in sources {
            let is_around = unknown.widener.is_some() && system.leads_back(from, to);
            system.join_edge(
                from,
                to,
                &values[from],
                if is_around { &mut around } else { &mut entering },
            );
        }
        for (context, value) in self.values[to].iter_mut().enumerate() {
            let (entering, around) = (&entering[context], &around[context]);
            let new = analysis.join(entering, around);
            let widener = &mut self.wideners[to][context];
            let widenings = |widener: &Option<Widener>| Some(widener.as_ref()?.widenings(analysis.widening()?));
            let widenings_before = widenings(widener);
            let next = match widener.as_mut().zip(analysis.widening()) {
                None if self.is_descending => new.clone(),
                None => analysis.join(value, &new),
                Some((widener, how)) if self.is_descending => widener.lower(analysis, how, value, &new),
                Some((widener, how)) => widener.pass(analysis, how, value, entering, around),
            };
            if next == *value {
                continue;
            }
            self.changed.push(to);
            if unknown.widener.is_some() && self.is_descending {
                self.narrowed.push(to);
            } else if widenings(widener) != widenings_before {
                self.widened.push(to);
            }
            *value = next;
        }
        self.changed.dedup();
    }

    /// What has happened since the last step, with values joined over their contexts.
    fn progress(&mut self, taken: Option<Work>, worklist: Option<Vec<Work>>) -> Progress<A::State> {
        base::cancel::checkpoint();
        let analysis = self.system.analysis;
        let joined = |unknown: usize| {
            let bottom = analysis.bottom(self.system.unknowns[unknown].procedure);
            (
                unknown,
                self.values[unknown]
                    .iter()
                    .fold(bottom, |all, state| analysis.join(&all, state)),
            )
        };
        Progress {
            changed: self.changed.drain(..).map(joined).collect(),
            taken,
            worklist,
            restart: None,
            widened: self.widened.drain(..).dedup().collect(),
            narrowed: self.narrowed.drain(..).dedup().collect(),
        }
    }
}
