//! The equations over labels, and the four textbook ways to solve them, step by step.
//!
//! Each procedure is a system of its own: its boundary value and its callees' summaries come from the fast solver.
//! A procedure with several contexts is solved for all of them side by side.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Analysis, Context, Reader, Results, Side, flow, stops, through_block};
use crate::ir::{Block, Call, Point, Procedure, Program, Site};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Algorithm {
    Jacobi,
    Chaotic,
    Worklist,
    Nodes,
}

impl Algorithm {
    pub const ALL: [Self; 4] = [Self::Jacobi, Self::Chaotic, Self::Worklist, Self::Nodes];

    /// Its name, and what it does.
    pub fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Jacobi => ("jacobi", "each round recomputes every label from the round before"),
            Self::Chaotic => (
                "chaotic",
                "each pass goes through the labels in order and uses new values at once",
            ),
            Self::Worklist => (
                "worklist",
                "each step takes the first edge of a list, and adds edges in front",
            ),
            Self::Nodes => (
                "nodes",
                "each step takes the first label of a queue, and passes its value on",
            ),
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|algorithm| algorithm.describe().0 == name)
    }
}

/// An entry of a worklist. Unknowns are counted in the order of their labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Work {
    Edge { from: usize, to: usize },
    Unknown(usize),
}

/// What one step or one round of a solver does.
pub(crate) struct Progress<S> {
    /// The new value of each unknown that has one. At the start, that is all of them.
    pub changed: Vec<(usize, S)>,
    pub taken: Option<Work>,
    pub worklist: Option<Vec<Work>>,
}

/// Is told of each step. An error stops the solver.
pub(crate) type Record<'a, S> = &'a mut dyn FnMut(Progress<S>) -> Result<(), String>;

/// Gives a callee's last state for its first, at a call in one context.
pub(crate) type Returns<'a, S> = &'a dyn Fn(&Context<S>, Site, &Call, S) -> S;

/// One state for each context of a procedure.
type InEachContext<S> = Vec<S>;

/// The state at which the analysis enters one block.
struct Unknown<'a, S> {
    block: Block,
    procedure: &'a Procedure,
    /// The unknowns that its block leads to in the analysis's direction, and those that lead to it. Both ascend.
    onward: Vec<usize>,
    sources: Vec<usize>,
    /// The bottom, joined with the boundary value at an extremal label.
    initial: InEachContext<S>,
}

pub(crate) struct System<'a, A: Analysis> {
    analysis: &'a A,
    results: &'a Results<A::State>,
    returns: Returns<'a, A::State>,
    unknowns: Vec<Unknown<'a, A::State>>,
}

impl<'a, A: Analysis> System<'a, A> {
    /// `blocks` are in the order of their labels.
    pub fn new(
        analysis: &'a A,
        program: &'a Program,
        results: &'a Results<A::State>,
        returns: Returns<'a, A::State>,
        blocks: &[Block],
    ) -> Self {
        let direction = analysis.direction();
        let index: FxHashMap<Block, usize> = blocks.iter().copied().zip(0..).collect();
        let mut unknowns = Vec::new();
        for &block in blocks {
            let procedure = &program[block.procedure];
            let neighbours = |direction| {
                let sites = procedure.onward_sites(block, direction).into_iter();
                sites
                    .filter_map(|site| Some(index[&site.block()?]))
                    .sorted()
                    .collect_vec()
            };
            let from_outside = |context| {
                let mut states = Reader::new(analysis, procedure, std::slice::from_ref(context));
                let is_stop = stops(analysis, procedure).contains(&Point::from(block).node);
                let mut value = if is_stop {
                    analysis.at_stop(procedure)
                } else {
                    analysis.bottom(procedure)
                };
                for site in procedure
                    .onward_sites(block, direction.reversed())
                    .iter()
                    .filter(|it| it.block().is_none())
                {
                    value = analysis.join(&value, states.node(site.id).get(Side::last(direction)));
                }
                value
            };
            let initial = results.contexts(block.procedure).iter().map(from_outside).collect();
            let (onward, sources) = (neighbours(direction), neighbours(direction.reversed()));
            unknowns.push(Unknown {
                block,
                procedure,
                onward,
                sources,
                initial,
            });
        }
        Self {
            analysis,
            results,
            returns,
            unknowns,
        }
    }

    /// What flows from a block to the next, given the state before the first.
    fn through(&self, context: &Context<A::State>, from: usize, to: usize, before: &A::State) -> Option<A::State> {
        let Unknown { block, procedure, .. } = self.unknowns[from];
        let direction = self.analysis.direction();
        let after = through_block(self.analysis, procedure, block, before, |site, call, first| {
            (self.returns)(context, site, call, first)
        });
        let source = procedure.site(procedure.first_node(block, direction.reversed()));
        let mut arriving = flow(
            self.analysis,
            source,
            procedure.first_node(self.unknowns[to].block, direction),
            &after,
        )?
        .into_owned();
        self.analysis.drop_temporaries(&procedure.body.scratch(), &mut arriving);
        Some(arriving)
    }

    /// Joins what flows along one edge into `target`, and tells whether that has grown.
    fn join_edge(&self, from: usize, to: usize, source: &[A::State], target: &mut [A::State]) -> bool {
        let mut has_grown = false;
        for (index, context) in self
            .results
            .contexts(self.unknowns[from].block.procedure)
            .iter()
            .enumerate()
        {
            if let Some(arriving) = self.through(context, from, to, &source[index]) {
                let joined = self.analysis.join(&target[index], &arriving);
                has_grown |= joined != target[index];
                target[index] = joined;
            }
        }
        has_grown
    }

    /// Gives the start and then each step to `record`.
    pub fn solve(&self, algorithm: Algorithm, record: Record<A::State>) -> Result<(), String> {
        let all = 0..self.unknowns.len();
        match algorithm {
            Algorithm::Jacobi | Algorithm::Chaotic => self.by_rounds(algorithm, record),
            Algorithm::Worklist => self.by_worklist(all.flat_map(|from| self.edges_from(from)).collect(), record),
            Algorithm::Nodes => self.by_worklist(all.map(Work::Unknown).collect(), record),
        }
    }

    fn by_rounds(&self, algorithm: Algorithm, record: Record<A::State>) -> Result<(), String> {
        let bottom = |unknown: &Unknown<_>| vec![self.analysis.bottom(unknown.procedure); unknown.initial.len()];
        let mut values = self.unknowns.iter().map(bottom).collect_vec();
        let mut changed = (0..values.len()).collect_vec();
        loop {
            record(Progress {
                changed: self.shown(&changed, &values),
                taken: None,
                worklist: None,
            })?;
            if changed.is_empty() {
                return Ok(());
            }
            changed = self.round(&mut values, algorithm == Algorithm::Chaotic);
        }
    }

    fn by_worklist(&self, mut worklist: VecDeque<Work>, record: Record<A::State>) -> Result<(), String> {
        let mut values = self
            .unknowns
            .iter()
            .map(|unknown| unknown.initial.clone())
            .collect_vec();
        let changed = self.shown(&(0..values.len()).collect_vec(), &values);
        record(Progress {
            changed,
            taken: None,
            worklist: Some(worklist.clone().into()),
        })?;
        while let Some(taken) = worklist.pop_front() {
            let grown = match taken {
                Work::Edge { from, to } => self.pass_on(&mut values, from, &[to]),
                Work::Unknown(from) => self.pass_on(&mut values, from, &self.unknowns[from].onward),
            };
            for &unknown in &grown {
                if let Work::Edge { .. } = taken {
                    for edge in self.edges_from(unknown).rev() {
                        worklist.push_front(edge);
                    }
                } else if !worklist.contains(&Work::Unknown(unknown)) {
                    worklist.push_back(Work::Unknown(unknown));
                }
            }
            let changed = self.shown(&grown, &values);
            record(Progress {
                changed,
                taken: Some(taken),
                worklist: Some(worklist.clone().into()),
            })?;
        }
        Ok(())
    }

    fn edges_from(&self, from: usize) -> impl DoubleEndedIterator<Item = Work> {
        self.unknowns[from]
            .onward
            .iter()
            .map(move |&to| Work::Edge { from, to })
    }

    /// The values of these unknowns, joined over their contexts.
    fn shown(&self, unknowns: &[usize], values: &[InEachContext<A::State>]) -> Vec<(usize, A::State)> {
        crate::cancel::checkpoint();
        let joined = |unknown: usize| {
            let bottom = self.analysis.bottom(self.unknowns[unknown].procedure);
            values[unknown]
                .iter()
                .fold(bottom, |all, state| self.analysis.join(&all, state))
        };
        unknowns.iter().map(|&unknown| (unknown, joined(unknown))).collect()
    }

    /// Recomputes every unknown from its equation, and gives those that changed.
    fn round(&self, values: &mut [InEachContext<A::State>], uses_new_values: bool) -> Vec<usize> {
        let old = values.to_vec();
        for (to, unknown) in self.unknowns.iter().enumerate() {
            let mut value = unknown.initial.clone();
            for &from in &unknown.sources {
                self.join_edge(
                    from,
                    to,
                    if uses_new_values { &values[from] } else { &old[from] },
                    &mut value,
                );
            }
            values[to] = value;
        }
        (0..values.len())
            .filter(|&unknown| values[unknown] != old[unknown])
            .collect()
    }

    /// Gives the targets that grew.
    fn pass_on(&self, values: &mut [InEachContext<A::State>], from: usize, targets: &[usize]) -> Vec<usize> {
        let mut grown = Vec::new();
        for &to in targets {
            if self.join_edge(from, to, &values[from].clone(), &mut values[to]) {
                grown.push(to);
            }
        }
        grown
    }
}
