//! Turns the points-to solution into what each node may read and assign. That is how every other analysis takes
//! pointers into account. An unreadable statement is treated the same way: it may read and assign anything.
//! So is `print_state`, which reads everything.

use std::sync::Arc;

use base::collections::Set;
use rustc_hash::FxHashMap;
use semantics::ir::{
    Access, Action, Body, ByScope, Expr, ExprId, Indirect, Place, ProcId, Procedure, Program, Site, Var,
};

use crate::analyses::points_to::{PointsTo, targets};
use crate::analyses::support::Relation;
use crate::dataflow::Results;
use crate::dataflow::contexts::{self, Sensitivity};

/// The program as the other analyses need it. The database does the same for one procedure at a time.
pub fn with_indirect_effects(plain: Arc<Program>) -> Arc<Program> {
    let mut effects = indirect_effects(&plain);
    let mut procedures = plain.procedures.clone();
    for procedure in &mut procedures {
        procedure.indirect = effects.remove(&procedure.id()).unwrap_or_default().into();
    }
    Program::new(plain.names.clone(), plain.calls.clone(), procedures).into()
}

pub fn indirect_effects(program: &Arc<Program>) -> FxHashMap<ProcId, Indirect> {
    let has_pointers = !program.address_taken.is_empty();
    if !has_pointers && !program.has_unreadable && !program.prints_state {
        return FxHashMap::default();
    }
    let analysis = PointsTo::new(program.clone());
    let results = has_pointers.then(|| contexts::solve(&analysis, program, Sensitivity::FirstStates));
    let affected = program.procedures.iter().filter(|procedure| {
        has_pointers || procedure.body.prints_state || (program.has_unreadable && may_be_affected(&procedure.body))
    });
    let mut effects: FxHashMap<_, _> = affected
        .map(|procedure| {
            (
                procedure.id(),
                own_effects(program, procedure, &analysis, results.as_ref()),
            )
        })
        .collect();
    if has_pointers {
        add_effects_of_callees(program, &mut effects);
    }
    for (&id, indirect) in &mut effects {
        let variables = program.variables(id);
        for access in indirect.accesses.values_mut() {
            access.reads = access.reads.intersection(&variables);
            access.writes = access.writes.intersection(&variables);
        }
    }
    effects
}

/// Without any `&`, a pointer can still get its target in a statement that we cannot read.
fn may_be_affected(body: &Body) -> bool {
    body.has_unreadable || body.follows_pointers
}

fn own_effects(
    program: &Program,
    procedure: &Procedure,
    analysis: &PointsTo,
    results: Option<&Results<Option<Relation>>>,
) -> Indirect {
    let mut indirect = Indirect::default();
    let anything = program.variables(procedure.id()).union(&program.address_taken);
    if let Some(results) = results {
        results.for_each_before(analysis, procedure, |site, before| {
            let Some(edges) = before else { return };
            indirect
                .pointers
                .extend(site.named_reads().filter(|&variable| !edges.of(variable).is_empty()));
            // After an unreadable statement a pointer may point anywhere.
            let follow = |pointer| {
                if program.has_unreadable {
                    anything.clone()
                } else {
                    targets(site.body(), pointer, edges)
                }
            };
            if let Some(access) = access(site, follow) {
                indirect.accesses.insert(site.id, access);
            }
        });
    } else if program.has_unreadable {
        let accesses = procedure
            .sites()
            .filter_map(|site| Some((site.id, access(site, |_| anything.clone())?)));
        indirect.accesses.extend(accesses);
    }
    for site in procedure.sites().filter(|site| *site.action() == Action::Unreadable) {
        let access = Access {
            reads: anything.clone(),
            writes: anything.clone(),
            targets: anything.clone(),
        };
        indirect.accesses.insert(site.id, access);
    }
    for site in procedure.sites().filter(|site| *site.action() == Action::PrintState) {
        indirect.accesses.insert(
            site.id,
            Access {
                reads: program.variables(procedure.id()),
                ..Access::default()
            },
        );
    }
    indirect
}

fn access(site: Site, follow: impl Fn(ExprId) -> Set<Var>) -> Option<Access> {
    let mut access = Access::default();
    for expr in site.node.exprs() {
        if let Expr::Load(pointer) = site.body()[expr] {
            access.reads = access.reads.union(&follow(pointer));
        }
    }
    if let Some(Place::Pointee(pointer)) = site.action().place() {
        access.writes = follow(pointer);
    }
    access.targets = access.writes.clone();
    (access != Access::default()).then_some(access)
}

/// A caller's locals do not pass through the callee, so the call itself stands for what happens to them.
fn add_effects_of_callees(program: &Program, effects: &mut FxHashMap<ProcId, Indirect>) {
    let reachable_locals = program.address_taken.locals();
    let mut reached: FxHashMap<ProcId, Access> = FxHashMap::default();
    program.calls.settle_upwards(|id| {
        let of_callees = program
            .calls
            .callees(id)
            .iter()
            .filter_map(|callee| reached.get(callee));
        let mut all = Access::default();
        for access in effects[&id].accesses.values().chain(of_callees) {
            all.reads = all.reads.union(&access.reads.intersection(&reachable_locals));
            all.writes = all.writes.union(&access.writes.intersection(&reachable_locals));
        }
        reached.insert(id, all.clone()) != Some(all)
    });
    for (id, indirect) in effects {
        for (node, call) in program[*id].body.calls() {
            let access = indirect.accesses.entry(node).or_default();
            access.reads = access.reads.union(&reached[&call.callee].reads);
            access.writes = access.writes.union(&reached[&call.callee].writes);
        }
    }
}
