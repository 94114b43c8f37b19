//! The backward slice, as a program that can run.
//!
//! A variable is *relevant* at a point if its value there can affect the criterion. A node that writes a relevant
//! variable is kept, and so are those that decide whether a kept one runs. What a kept node reads is relevant before
//! it. See Weiser, "Program slicing".
//!
//! A call is kept only if its effect is relevant, or if it leads to the criterion. So a search that has entered a
//! callee does not spread to its other calls (Horwitz, Reps and Binkley). A procedure has only one text, so each kept
//! call passes all that this text needs (Binkley, "Precise executable interprocedural slices").

use std::collections::BTreeSet;

use base::collections::{Id, Set};
use rustc_hash::FxHashSet;
use semantics::hir::StatementId;
use semantics::ir::{Block, ByScope, Call, Direction, NodeId, Point, ProcId, Site, Var};

use super::structure::Structure;
use super::{Criterion, Subject};
use crate::control::may_stop;
use crate::effects::Effects;

/// What is known of one procedure.
struct Progress<'a> {
    structure: Structure<'a>,
    controllers: Vec<Vec<usize>>,
    /// Before each node.
    relevant: Vec<Set<Var>>,
    is_kept: Vec<bool>,
    kept_calls_of_it: Vec<Point>,
}

struct Search<'a> {
    subject: &'a Subject<'a>,
    effects: Effects<'a>,
    /// Filled when the search first gets to a procedure.
    progress: Vec<Option<Progress<'a>>>,
    /// Later nodes go first, since relevance flows backward.
    changed: BTreeSet<Point>,
    to_keep: Vec<Point>,
    kept_units: FxHashSet<(ProcId, StatementId)>,
    slice: FxHashSet<Block>,
}

pub fn backward(subject: &Subject, criterion: &Criterion) -> FxHashSet<Block> {
    let (program, Criterion { block, variables }) = (subject.program, criterion);
    let (changed, to_keep, kept_units, slice) = Default::default();
    let progress = program.procedures.iter().map(|_| None).collect();
    let mut search = Search {
        subject,
        effects: Effects::new(program),
        progress,
        changed,
        to_keep,
        kept_units,
        slice,
    };
    let (procedure, node) = (
        block.procedure,
        program[block.procedure].first_node(*block, Direction::Forward),
    );
    match variables {
        None => search.to_keep.push(Point::from(*block)),
        Some(variables) => {
            search.keep_what_leads_to(Point { procedure, node });
            search.make_relevant(Point { procedure, node }, variables);
        }
    }
    search.keep_calls_that_lead_to(procedure);
    loop {
        base::cancel::checkpoint();
        if let Some(point) = search.to_keep.pop() {
            search.keep(point);
        } else if let Some(point) = search.changed.pop_last() {
            search.transfer(program.site(point));
        } else {
            return search.slice;
        }
    }
}

impl<'a> Search<'a> {
    fn of(&mut self, id: ProcId) -> &mut Progress<'a> {
        let Subject { program, trees, maps } = self.subject;
        let (index, nodes) = (program.calls.position(id), program[id].body.nodes.len());
        self.progress[index].get_or_insert_with(|| {
            let structure = Structure::new(&program[id], trees[index], maps[index]);
            let controllers = structure.controllers(program, &program[id], true);
            Progress {
                structure,
                controllers,
                relevant: vec![Set::default(); nodes],
                is_kept: vec![false; nodes],
                kept_calls_of_it: Vec::new(),
            }
        })
    }

    fn keep_calls_that_lead_to(&mut self, procedure: ProcId) {
        let (program, mut leading, mut waiting) = (self.subject.program, Set::of(procedure), vec![procedure]);
        while let Some(callee) = waiting.pop() {
            for &caller in program.calls.callers(callee) {
                let calls = program[caller].body.calls().filter(|(_, call)| call.callee == callee);
                self.to_keep.extend(calls.map(|(node, _)| Point {
                    procedure: caller,
                    node,
                }));
                waiting.extend((!leading.contains(caller)).then_some(caller));
                leading.insert(caller);
            }
        }
    }

    fn keep_unit(&mut self, procedure: ProcId, unit: StatementId) {
        if self.kept_units.insert((procedure, unit)) {
            let structure = &self.of(procedure).structure;
            let (nodes, around) = (structure.nodes_of[unit.index()].clone(), structure.needed_around(unit));
            self.to_keep
                .extend(nodes.into_iter().map(|node| Point { procedure, node }));
            around.for_each(|it| self.keep_unit(procedure, it));
        }
    }

    fn keep_what_leads_to(&mut self, Point { procedure, node }: Point) {
        let progress = self.of(procedure);
        let (controllers, unit) = (
            progress.controllers[node.index()].clone(),
            progress.structure.unit_of[node.index()],
        );
        let around = unit.map(|it| progress.structure.needed_around(it));
        self.to_keep.extend(controllers.into_iter().map(|it| Point {
            procedure,
            node: NodeId::from_index(it),
        }));
        around
            .into_iter()
            .flatten()
            .for_each(|it| self.keep_unit(procedure, it));
    }

    fn keep(&mut self, point: Point) {
        let (program, progress) = (self.subject.program, self.of(point.procedure));
        if std::mem::replace(&mut progress.is_kept[point.node.index()], true) {
            return;
        }
        if let Some(unit) = progress.structure.unit_of[point.node.index()] {
            self.keep_unit(point.procedure, unit);
        }
        self.keep_what_leads_to(point);
        self.slice.extend(program.site(point).block());
        self.changed.insert(point);
        if let Some(call) = program.site(point).action().call() {
            let earlier = &mut self.of(call.callee).kept_calls_of_it;
            earlier.push(point);
            if earlier.len() == 1 {
                self.to_keep.extend(
                    program[call.callee]
                        .sites()
                        .filter(|&it| may_stop(program, it))
                        .map(Site::point),
                );
            }
        }
    }

    /// Adds variables to those that are relevant before a node.
    fn make_relevant(&mut self, Point { procedure, node }: Point, variables: &Set<Var>) {
        let progress = self.of(procedure);
        let (old, new) = (
            &progress.relevant[node.index()],
            progress.relevant[node.index()].union(variables),
        );
        if new == *old {
            return;
        }
        progress.relevant[node.index()] = new;
        let calls = if node == NodeId::ENTRY {
            progress.kept_calls_of_it.clone()
        } else {
            Vec::new()
        };
        let earlier = self.subject.program[procedure]
            .cfg
            .onward_nodes(node, Direction::Backward);
        self.changed
            .extend(earlier.into_iter().map(|node| Point { procedure, node }).chain(calls));
    }

    fn transfer(&mut self, site: Site) {
        let progress = self.of(site.body().id);
        let after = site
            .node
            .next
            .nodes()
            .fold(Set::default(), |all, next| all.union(&progress.relevant[next.index()]));
        let (is_kept, call) = (progress.is_kept[site.id.index()], site.action().call());
        let changes_relevant = |changed: &Set<Var>| changed.intersects(&after);
        if !is_kept
            && (changes_relevant(&self.effects.writes(site))
                || call.is_some_and(|it| changes_relevant(self.effects.changed_by(it.callee))))
        {
            return self.to_keep.push(site.point());
        }
        let before = match call {
            _ if !is_kept => after,
            Some(call) => self.before_call(site, call, &after),
            None => after
                .difference(&self.effects.overwrites(site))
                .union(&self.effects.reads(site)),
        };
        self.make_relevant(site.point(), &before);
    }

    fn before_call(&mut self, site: Site, call: &Call, after: &Set<Var>) -> Set<Var> {
        let (body, callee) = (site.body(), call.callee);
        let passing = after.difference(&self.effects.overwrites(site));
        let through_callee = passing.intersection(self.effects.changed_by(callee));
        let results = call
            .results
            .iter()
            .filter(|it| after.contains(it.target))
            .map(|it| it.parameter);
        let exit = Point {
            procedure: callee,
            node: self.subject.program[callee].body.exit(),
        };
        self.make_relevant(exit, &through_callee.union(&results.collect()));

        let at_entry = self.of(callee).relevant[NodeId::ENTRY.index()].clone();
        // A local of the caller may have a namesake in the callee, so it also goes around the call.
        let mut before = passing
            .difference(&through_callee.globals())
            .union(&self.effects.shared(&at_entry));
        for argument in &call.arguments {
            // With other values than in the whole program, an argument that can fail might do so.
            if at_entry.contains(argument.parameter) || site.procedure.may_fail(argument.value) {
                before = body
                    .parts(argument.value)
                    .fold(before, |all, it| all.union(&self.effects.reads_of(site, body[it])));
            }
        }
        before.union(&self.effects.streams(site))
    }
}
