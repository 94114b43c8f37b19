//! The forward slice. A node is *affected* if it reads an affected variable, or if an affected test decides whether it
//! runs. What it writes is affected after it.
//!
//! A callee is searched once for each thing that can enter it, and what gets to its exit goes back only to the calls
//! that passed that thing in. These are the summary edges of Horwitz, Reps and Binkley, found on demand.

use std::collections::BTreeSet;

use base::collections::{Id, Set};
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::ir::{Action, Block, ByScope, Call, Direction, NodeId, ProcId, Site, Var};

use super::structure::Structure;
use super::{Criterion, Subject};
use crate::control::may_stop;
use crate::effects::Effects;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Origin {
    /// It is in this procedure, or in one that this calls.
    Criterion,
    /// The variable is affected at the entry.
    Variable(Var),
    /// An affected test decides whether the procedure is called.
    Control,
}

/// The search in one procedure from one origin.
struct Spread {
    procedure: ProcId,
    origin: Origin,
    /// Before each node.
    affected: Vec<Set<Var>>,
    /// The nodes that may run or not run, depending on the origin.
    controlled: Set<NodeId>,
    /// Whether the origin decides if the program ends in here.
    decides_stop: bool,
    /// The calls that wait for its results, each with the position of its spread.
    callers: FxHashSet<(usize, NodeId)>,
}

struct Search<'a> {
    subject: &'a Subject<'a>,
    effects: Effects<'a>,
    /// For each procedure that has been entered, the nodes that each node controls.
    controls: FxHashMap<ProcId, Vec<Vec<NodeId>>>,
    spreads: Vec<Spread>,
    positions: FxHashMap<(ProcId, Origin), usize>,
    changed: BTreeSet<(usize, NodeId)>,
    slice: FxHashSet<Block>,
}

pub fn forward(subject: &Subject, Criterion { block, variables }: &Criterion) -> FxHashSet<Block> {
    let (controls, spreads, positions, changed, slice) = Default::default();
    let mut search = Search {
        subject,
        effects: Effects::new(subject.program),
        controls,
        spreads,
        positions,
        changed,
        slice,
    };
    let (procedure, first) = (
        &subject.program[block.procedure],
        search.spread(block.procedure, Origin::Criterion),
    );
    match variables {
        Some(variables) => search.affect(first, procedure.first_node(*block, Direction::Forward), variables),
        None => {
            for site in procedure.sites_of(*block) {
                // Only the value that it reads is in question, and not how much of the input is left.
                let written = search.effects.writes(site).difference(&search.effects.streams(site));
                search.mark(first, site, written);
                search.changed.insert((first, site.id));
                search.spreads[first]
                    .controlled
                    .extend(site.action().call().map(|_| site.id));
            }
        }
    }
    while let Some((position, node)) = search.changed.pop_first() {
        base::cancel::checkpoint();
        search.transfer(position, subject.program[search.spreads[position].procedure].site(node));
    }
    search.slice
}

impl Search<'_> {
    /// Gives its position, and starts it if it is new.
    fn spread(&mut self, id: ProcId, origin: Origin) -> usize {
        if let Some(&known) = self.positions.get(&(id, origin)) {
            return known;
        }
        let Subject { program, trees, maps } = self.subject;
        let (index, body, position) = (program.calls.position(id), &program[id].body, self.spreads.len());
        self.controls.entry(id).or_insert_with(|| {
            let (structure, mut controls) = (
                Structure::new(&program[id], trees[index], maps[index]),
                vec![Vec::new(); body.nodes.len()],
            );
            for (node, tests) in body.node_ids().zip(structure.controllers(program, &program[id], false)) {
                tests.into_iter().for_each(|it| controls[it].push(node));
            }
            controls
        });
        let (affected, controlled, callers) = (
            vec![Set::default(); body.nodes.len()],
            Set::default(),
            FxHashSet::default(),
        );
        self.spreads.push(Spread {
            procedure: id,
            origin,
            affected,
            controlled,
            decides_stop: false,
            callers,
        });
        self.positions.insert((id, origin), position);
        match origin {
            Origin::Variable(variable) => self.affect(position, NodeId::ENTRY, &Set::of(variable)),
            Origin::Control => self.control(position, body.node_ids()),
            Origin::Criterion => {}
        }
        position
    }

    fn affect(&mut self, position: usize, node: NodeId, variables: &Set<Var>) {
        let old = &mut self.spreads[position].affected[node.index()];
        let new = old.union(variables);
        if std::mem::replace(old, new.clone()) != new {
            self.changed.insert((position, node));
        }
    }

    fn control(&mut self, position: usize, nodes: impl Iterator<Item = NodeId>) {
        let (program, spread) = (self.subject.program, &mut self.spreads[position]);
        for node in nodes {
            if !spread.controlled.contains(node) {
                spread.controlled.insert(node);
                self.changed.insert((position, node));
                if may_stop(program, program[spread.procedure].site(node))
                    && !std::mem::replace(&mut spread.decides_stop, true)
                {
                    self.changed.insert((position, program[spread.procedure].body.exit()));
                }
            }
        }
    }

    /// Puts the node into the slice. `written` is affected after it.
    fn mark(&mut self, position: usize, site: Site, written: Set<Var>) {
        self.slice.extend(site.block());
        let decides = site.action().call().is_none() || self.spreads[position].controlled.contains(site.id);
        let controlled = if decides {
            self.controls[&site.body().id][site.id.index()].clone()
        } else {
            Vec::new()
        };
        self.control(position, controlled.into_iter());
        site.node
            .next
            .nodes()
            .for_each(|next| self.affect(position, next, &written));
    }

    fn transfer(&mut self, position: usize, site: Site) {
        let spread = &self.spreads[position];
        let (before, is_controlled) = (
            spread.affected[site.id.index()].clone(),
            spread.controlled.contains(site.id),
        );
        let mut passing = before.difference(&self.effects.overwrites(site));
        if let Some(call) = site.action().call() {
            passing.subtract(&self.effects.changed_by(call.callee).globals());
            self.enter(position, site, call, &before, is_controlled);
        } else if *site.action() == Action::Exit {
            self.leave(position);
        } else if is_controlled || before.intersects(&self.effects.reads(site)) {
            self.mark(position, site, self.effects.writes(site));
        }
        site.node
            .next
            .nodes()
            .for_each(|next| self.affect(position, next, &passing));
    }

    fn enter(&mut self, position: usize, site: Site, call: &Call, before: &Set<Var>, is_controlled: bool) {
        let (body, effects) = (site.body(), &self.effects);
        // In `p(h > 0 ? input : 0)`, `h` decides how much of the input is left.
        let streams = if before.intersects(&effects.reads(site)) {
            effects.streams(site)
        } else {
            Set::default()
        };
        let before = &before.union(&streams);
        let is_affected = |value| {
            body.parts(value)
                .any(|it| effects.reads_of(site, body[it]).intersects(before))
                || effects.streams(site).intersects(before)
        };
        let parameters = call
            .arguments
            .iter()
            .filter(|it| is_affected(it.value))
            .map(|it| it.parameter);
        let shared = before.intersection(&effects.used_by(call.callee).union(effects.changed_by(call.callee)));
        let origins: Vec<_> = shared
            .iter()
            .chain(parameters)
            .map(Origin::Variable)
            .chain(is_controlled.then_some(Origin::Control))
            .collect();
        let reads_affected =
            is_controlled || before.intersects(&effects.reads(site).union(effects.used_by(call.callee)));
        if reads_affected {
            let written = if is_controlled { effects.writes(site) } else { streams };
            self.mark(position, site, written);
        }
        for origin in origins {
            let callee = self.spread(call.callee, origin);
            self.spreads[callee].callers.insert((position, site.id));
            self.take_results(callee, position, site);
        }
    }

    fn leave(&mut self, callee: usize) {
        let (program, Spread { procedure, origin, .. }) = (self.subject.program, &self.spreads[callee]);
        let (procedure, mut callers) = (*procedure, Vec::from_iter(self.spreads[callee].callers.iter().copied()));
        if *origin == Origin::Criterion {
            for &caller in program.calls.callers(procedure) {
                let (position, calls) = (self.spread(caller, Origin::Criterion), program[caller].body.calls());
                callers.extend(
                    calls
                        .filter(|(_, call)| call.callee == procedure)
                        .map(|(node, _)| (position, node)),
                );
            }
        }
        for (position, node) in callers {
            self.take_results(callee, position, program[self.spreads[position].procedure].site(node));
        }
    }

    fn take_results(&mut self, callee: usize, position: usize, site: Site) {
        let Spread {
            affected, decides_stop, ..
        } = &self.spreads[callee];
        let (at_exit, decides_stop) = (&affected[affected.len() - 1], *decides_stop);
        let results = site
            .action()
            .call()
            .into_iter()
            .flat_map(|it| &it.results)
            .filter(|it| at_exit.contains(it.parameter));
        let targets: Set<Var> = results.map(|it| it.target).collect();
        let shared = self.effects.shared(at_exit).difference(&self.effects.overwrites(site));
        site.node
            .next
            .nodes()
            .for_each(|next| self.affect(position, next, &shared));
        if !targets.is_empty() {
            self.mark(position, site, targets);
        }
        if decides_stop {
            let controlled = self.controls[&site.body().id][site.id.index()].clone();
            self.control(position, controlled.into_iter());
            if !std::mem::replace(&mut self.spreads[position].decides_stop, true) {
                self.changed.insert((position, site.body().exit()));
            }
        }
    }
}
