//! Finds data dependences by reaching definitions. A block B is *data dependent* on a block A if B reads a variable,
//! and A's definition of that variable reaches B.
//!
//! With control dependence, this makes the program dependence graph of Ferrante, Ottenstein and Warren. An array counts
//! as one variable, and a call reads and writes all that its callee may.

use base::collections::{Id, Set, id};
use rustc_hash::FxHashMap;
use semantics::ir::{Block, Direction, Program, Var};

use crate::blocks::BlockGraph;
use crate::effects::Effects;
use crate::equations::{self, Join};

id!(DefinitionId);

/// The ends are vertices of the [`BlockGraph`].
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct DataDependence {
    pub from: usize,
    pub to: usize,
    pub variable: Var,
}

#[derive(Default)]
struct Access {
    reads: Set<Var>,
    writes: Set<Var>,
    overwrites: Set<Var>,
}

/// The dependences in each of the graphs, sorted. `None` if there are more than `limit`.
pub fn dependences(program: &Program, graphs: &[BlockGraph], limit: usize) -> Option<Vec<Vec<DataDependence>>> {
    let (effects, mut left) = (Effects::new(program), limit);
    graphs
        .iter()
        .map(|graph| in_graph(program, &effects, graph, &mut left))
        .collect()
}

fn access(program: &Program, effects: &Effects, block: Block) -> Access {
    let (procedure, mut access) = (&program[block.procedure], Access::default());
    for site in procedure.sites_of(block) {
        let (mut reads, mut writes) = (effects.reads(site), effects.writes(site));
        if let Some(call) = site.action().call() {
            reads = reads.union(effects.used_by(call.callee));
            writes = writes.union(effects.changed_by(call.callee));
        }
        access.reads = access.reads.union(&reads.difference(&access.overwrites));
        access.writes = access.writes.union(&writes);
        access.overwrites = access.overwrites.union(&effects.overwrites(site));
    }
    let is_shown = |&it: &Var| {
        !effects.is_stream(it) && (!procedure.body.is_temporary(it) || procedure.body.counters.contains(it))
    };
    access.writes = access.writes.iter().filter(is_shown).collect();
    access
}

fn in_graph(
    program: &Program,
    effects: &Effects,
    blocks: &BlockGraph,
    left: &mut usize,
) -> Option<Vec<DataDependence>> {
    let access_at = |vertex| {
        blocks
            .block(vertex)
            .map(|it| access(program, effects, it))
            .unwrap_or_default()
    };
    let accesses: Vec<Access> = (0..=blocks.graph.exit()).map(access_at).collect();
    let (mut definers, mut generated) = (Vec::new(), vec![Set::default(); accesses.len()]);
    let mut definitions_of: FxHashMap<Var, Set<DefinitionId>> = FxHashMap::default();
    for (vertex, access) in accesses.iter().enumerate() {
        for variable in access.writes.iter() {
            let id = DefinitionId::from_index(definers.len());
            definers.push(vertex);
            generated[vertex].insert(id);
            definitions_of.entry(variable).or_default().insert(id);
        }
    }
    let reaching = equations::solve(&blocks.graph, Direction::Forward, &Join::Union, |vertex, before| {
        let killed = accesses[vertex].overwrites.union_of(|it| definitions_of.get(&it));
        before.difference(&killed).union(&generated[vertex])
    });
    let mut found = Vec::new();
    for (to, access) in accesses.iter().enumerate() {
        for variable in access.reads.iter() {
            let Some(own) = definitions_of.get(&variable) else {
                continue;
            };
            for id in reaching[to].intersection(own).iter() {
                *left = left.checked_sub(1)?;
                found.push(DataDependence {
                    from: definers[id.index()],
                    to,
                    variable,
                });
            }
        }
    }
    found.sort();
    Some(found)
}
