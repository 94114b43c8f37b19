//! Static single assignment: each assignment makes a new *version* of its variable, and where versions meet, a
//! φ-function makes another.
//!
//! ```text
//! if c0 > 0 then t1 := 1 else t2 := 2 fi;  t3 := φ(t1, t2);  print t3
//! ```
//!
//! The φs of a variable go to the iterated dominance frontier of its assignments. Then a walk down the dominator tree
//! finds the version that each use sees. See Cytron, Ferrante, Rosen, Wegman and Zadeck, "Efficiently computing static
//! single assignment form and the control dependence graph".

use base::collections::Set;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::ir::{Block, Procedure, Program, Var};

use crate::blocks::BlockGraph;
use crate::dominators::Dominators;
use crate::graph::ENTRY;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Version {
    pub variable: Var,
    /// 0 is the value at the entry. The others count in text order.
    pub number: usize,
}

pub struct Phi {
    pub target: Version,
    /// For each vertex that leads here, the number of the version that it brings.
    pub sources: Vec<(usize, usize)>,
}

#[derive(Default)]
pub struct Numbered {
    pub phis: Vec<Phi>,
    pub uses: Vec<Version>,
    pub definitions: Vec<Version>,
}

/// One for each vertex. The pruned form leaves out a φ whose variable is not live, which `is_live` tells.
///
/// A variable that a pointer or a callee can change has no versions, since no text shows those assignments.
pub fn ssa(
    program: &Program,
    procedure: &Procedure,
    graph: &BlockGraph,
    is_live: &dyn Fn(Block, Var) -> bool,
) -> Vec<Numbered> {
    let calls = procedure.body.calls().filter(|(_, call)| !call.is_implicit);
    let changed = calls.fold(Set::default(), |all, (_, call)| {
        all.union(&program.footprint(call.callee).assigns)
    });
    let numbered = procedure
        .body
        .variables
        .difference(&program.address_taken)
        .difference(&changed);
    let (dominators, at_start) = (Dominators::of(&graph.graph), |variable| Version { variable, number: 0 });
    let mut all: Vec<_> = graph.graph.successors.iter().map(|_| Numbered::default()).collect();
    for (vertex, block) in graph.vertices() {
        let reads = procedure
            .sites_of(block)
            .flat_map(|it| it.named_reads())
            .filter(|&it| numbered.contains(it));
        all[vertex].uses = reads.unique().map(at_start).collect();
        all[vertex].definitions = procedure
            .assigned_in(block)
            .intersection(&numbered)
            .iter()
            .map(at_start)
            .collect();
    }
    place_phis(&mut all, &dominators, |vertex, variable| {
        graph.block(vertex).is_some_and(|it| is_live(it, variable))
    });
    let mut latest: FxHashMap<Var, usize> = FxHashMap::default();
    for Numbered { phis, definitions, .. } in &mut all {
        phis.sort_by_cached_key(|it| program.names.of(it.target.variable));
        for version in phis.iter_mut().map(|it| &mut it.target).chain(definitions) {
            let number = latest.entry(version.variable).or_default();
            *number += 1;
            version.number = *number;
        }
    }
    rename(&mut all, graph, &dominators);
    all
}

fn place_phis(all: &mut [Numbered], dominators: &Dominators, is_wanted: impl Fn(usize, Var) -> bool) {
    let assignments = all
        .iter()
        .enumerate()
        .flat_map(|(vertex, it)| it.definitions.iter().map(move |it| (it.variable, vertex)));
    for (variable, mut waiting) in assignments.into_group_map() {
        base::cancel::checkpoint();
        let mut seen = FxHashSet::default();
        while let Some(vertex) = waiting.pop() {
            for &join in dominators.frontiers[vertex].iter().filter(|&&it| seen.insert(it)) {
                waiting.push(join);
                if is_wanted(join, variable) {
                    all[join].phis.push(Phi {
                        target: Version { variable, number: 0 },
                        sources: Vec::new(),
                    });
                }
            }
        }
    }
}

/// A use that no path reaches keeps the version 0.
fn rename(all: &mut [Numbered], graph: &BlockGraph, dominators: &Dominators) {
    enum Step {
        Visit(usize),
        /// The walk has left the subtree of a definition, so this version is seen again.
        Restore(Version),
    }
    let (mut current, mut steps) = (FxHashMap::<Var, usize>::default(), vec![Step::Visit(ENTRY)]);
    while let Some(step) = steps.pop() {
        let vertex = match step {
            Step::Visit(vertex) => vertex,
            Step::Restore(Version { variable, number }) => {
                current.insert(variable, number);
                continue;
            }
        };
        let mut define = |current: &mut FxHashMap<Var, usize>, Version { variable, number }| {
            let number = current.insert(variable, number).unwrap_or(0);
            steps.push(Step::Restore(Version { variable, number }));
        };
        let own = &mut all[vertex];
        own.phis.iter().for_each(|it| define(&mut current, it.target));
        own.uses
            .iter_mut()
            .for_each(|it| it.number = current.get(&it.variable).copied().unwrap_or(0));
        own.definitions.iter().for_each(|&it| define(&mut current, it));
        for &next in &graph.graph.successors[vertex] {
            for phi in &mut all[next].phis {
                phi.sources
                    .push((vertex, current.get(&phi.target.variable).copied().unwrap_or(0)));
            }
        }
        steps.extend(dominators.children[vertex].iter().map(|&it| Step::Visit(it)));
    }
    all.iter_mut()
        .flat_map(|it| &mut it.phis)
        .for_each(|it| it.sources.sort_unstable());
}
