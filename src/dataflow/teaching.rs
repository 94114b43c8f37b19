//! The equations over labels, and the four textbook ways to solve them, step by step.
//!
//! Each procedure is a system of its own: its boundary value and its callees' summaries come from the fast solver.
//! A procedure with several contexts is solved for all of them side by side.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Analysis, Context, Lattice, Results, Side};
use crate::ir::{Call, Point, Program, Site};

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
            Self::Chaotic => ("chaotic", "each pass goes through the labels in order and uses new values at once"),
            Self::Worklist => ("worklist", "each step takes the first edge of a list, and adds edges in front"),
            Self::Nodes => ("nodes", "each step takes the first label of a queue, and passes its value on"),
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|algorithm| algorithm.describe().0 == name)
    }
}

/// An entry of a worklist, by indices of blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Work {
    Edge(usize, usize),
    Label(usize),
}

pub(crate) struct Step<S> {
    /// The unknowns that have a new value. In the first step, all of them.
    pub changed: Vec<(usize, S)>,
    pub taken: Option<Work>,
    pub worklist: Option<Vec<Work>>,
}

/// A callee's last state, for a call in one context.
pub(crate) type Callee<'a, S> = &'a dyn Fn(&Context<S>, Site, &Call, S) -> S;

/// One state for each context of the block's procedure.
type Value<S> = Vec<S>;

pub(crate) struct System<'a, A: Analysis> {
    analysis: &'a A,
    results: &'a Results<A::State>,
    callee: Callee<'a, A::State>,
    sites: Vec<Site<'a>>,
    /// In the analysis's direction, and ascending.
    onward: Vec<Vec<usize>>,
    sources: Vec<Vec<usize>>,
    bottom: Vec<Value<A::State>>,
    /// The bottom, joined with the boundary value at the extremal labels.
    initial: Vec<Value<A::State>>,
}

impl<'a, A: Analysis> System<'a, A> {
    /// `blocks` are in the order of their labels.
    pub fn new(
        analysis: &'a A,
        program: &'a Program,
        results: &'a Results<A::State>,
        callee: Callee<'a, A::State>,
        blocks: &[Point],
    ) -> Self {
        let index: FxHashMap<Point, usize> = blocks.iter().copied().zip(0..).collect();
        let sites = blocks.iter().map(|&block| program.site(block)).collect_vec();
        let neighbours = |direction| {
            let of = |site: &Site| {
                site.procedure
                    .cfg
                    .onward_nodes(site.id, direction)
                    .into_iter()
                    .filter_map(|node| index.get(&site.procedure.site(node).point()).copied())
                    .sorted()
                    .collect_vec()
            };
            sites.iter().map(of).collect_vec()
        };
        let bottom = sites
            .iter()
            .map(|site| vec![analysis.bottom(site.procedure); results.contexts(site.body().id).len()])
            .collect_vec();
        let initial = sites.iter().map(|&site| {
            let from_outside = |context: &Context<A::State>| {
                let before = site
                    .procedure
                    .cfg
                    .onward_nodes(site.id, A::DIRECTION.reversed())
                    .into_iter()
                    .map(|node| site.procedure.site(node));
                let values = before
                    .filter(|it| !it.action().is_block())
                    .map(|it| context.at(analysis, it).get(Side::first(A::DIRECTION).other()).clone());
                values.fold(analysis.bottom(site.procedure), |all, value| all.join(&value))
            };
            results.contexts(site.body().id).iter().map(from_outside).collect()
        });
        let (onward, sources) = (neighbours(A::DIRECTION), neighbours(A::DIRECTION.reversed()));
        Self { analysis, results, callee, onward, sources, bottom, initial: initial.collect(), sites }
    }

    /// Joins what flows along one edge into `target`.
    fn flow(&self, (from, to): (usize, usize), source: &Value<A::State>, target: &Value<A::State>) -> Value<A::State> {
        let site = self.sites[from];
        let contexts = self.results.contexts(site.body().id);
        let join = |(context, before, known): (&Context<A::State>, &A::State, &A::State)| {
            let mut state = before.clone();
            match site.action().call() {
                _ if state.is_unreachable() => {}
                Some(call) => {
                    let last = (self.callee)(context, site, call, self.analysis.enter(site, call, before));
                    state = self.analysis.combine(site, call, before, &last);
                }
                None => self.analysis.transfer(site, &mut state),
            }
            let passes = self.analysis.passes(site.procedure, A::DIRECTION.edge(site.id, self.sites[to].id), &state);
            if passes { known.join(&state) } else { known.clone() }
        };
        itertools::izip!(contexts, source, target).map(join).collect()
    }

    /// The right-hand side of one label's equation.
    fn equation(&self, label: usize, values: &[Value<A::State>]) -> Value<A::State> {
        self.sources[label]
            .iter()
            .fold(self.initial[label].clone(), |value, &from| self.flow((from, label), &values[from], &value))
    }

    fn shown(&self, label: usize, values: &[Value<A::State>]) -> (usize, A::State) {
        (
            label,
            values[label].iter().fold(self.analysis.bottom(self.sites[label].procedure), |all, state| all.join(state)),
        )
    }

    /// Gives each step to `record`, which can stop the solver.
    pub fn solve<E>(
        &self,
        algorithm: Algorithm,
        record: &mut dyn FnMut(Step<A::State>) -> Result<(), E>,
    ) -> Result<(), E> {
        let labels = 0..self.sites.len();
        let edges_from = |from: usize| self.onward[from].iter().map(move |&to| Work::Edge(from, to));
        let (mut values, mut worklist): (_, Option<VecDeque<_>>) = match algorithm {
            Algorithm::Jacobi | Algorithm::Chaotic => (self.bottom.clone(), None),
            Algorithm::Worklist => (self.initial.clone(), Some(labels.clone().flat_map(edges_from).collect())),
            Algorithm::Nodes => (self.initial.clone(), Some(labels.clone().map(Work::Label).collect())),
        };
        let (mut changed, mut taken) = (labels.clone().collect_vec(), None);
        loop {
            crate::cancel::checkpoint();
            let shown = changed.iter().map(|&label| self.shown(label, &values)).collect();
            record(Step { changed: shown, taken, worklist: worklist.clone().map(Vec::from) })?;
            let Some(worklist) = &mut worklist else {
                if changed.is_empty() {
                    return Ok(());
                }
                changed = self.round(&mut values, algorithm == Algorithm::Chaotic);
                continue;
            };
            taken = worklist.pop_front();
            changed = match taken {
                None => return Ok(()),
                Some(Work::Edge(from, to)) => self.pass_on(&mut values, from, &[to]),
                Some(Work::Label(from)) => self.pass_on(&mut values, from, &self.onward[from]),
            };
            for &grown in &changed {
                match algorithm {
                    Algorithm::Worklist => edges_from(grown).rev().for_each(|edge| worklist.push_front(edge)),
                    _ => worklist.extend((!worklist.contains(&Work::Label(grown))).then_some(Work::Label(grown))),
                }
            }
        }
    }

    /// Recomputes every label, and gives those that changed.
    fn round(&self, values: &mut [Value<A::State>], uses_new_values: bool) -> Vec<usize> {
        let old = values.to_vec();
        for label in 0..values.len() {
            values[label] = self.equation(label, if uses_new_values { values } else { &old });
        }
        (0..values.len()).filter(|&label| values[label] != old[label]).collect()
    }

    /// Gives the targets that grew.
    fn pass_on(&self, values: &mut [Value<A::State>], from: usize, targets: &[usize]) -> Vec<usize> {
        let grows = |&to: &usize| {
            let new = self.flow((from, to), &values[from], &values[to]);
            std::mem::replace(&mut values[to], new) != values[to]
        };
        targets.iter().copied().filter(grows).collect()
    }
}
