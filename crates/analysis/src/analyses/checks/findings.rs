//! Reads dead stores and uninitialized reads off the solutions for one procedure, and finds the cause of each by a
//! breadth-first search in the graph.
//!
//! ```text
//! x := 1; x := 2                  a dead store: going forward finds what overwrites it
//! if b then y := 1 fi; print y    an uninitialized read: going backward finds the test that skips y := 1
//! ```

use std::collections::VecDeque;

use base::collections::{Id, Set};
use itertools::Itertools;
use semantics::ir::{Action, BasicBlock, NodeId, Passing, Place, Procedure, Site, Var};
use smallvec::SmallVec;

use super::MaybeUnassigned;
use crate::analyses::LiveVariables;
use crate::dataflow::summaries::Task;
use crate::dataflow::{Direction, Solution};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeadStore {
    pub node: NodeId,
    pub variable: Var,
    /// `None` in a huge procedure with many warnings, where looking for every cause would take too long.
    pub fate: Option<WhyDead>,
}

/// What happens to a value that is never read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct WhyDead {
    pub overwritten_at: Vec<NodeId>,
    pub reaches_exit: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UninitializedRead {
    pub node: NodeId,
    pub variable: Var,
    /// `None` if no assignment of the same procedure reaches the read.
    pub cause: Option<WhyUninitialized>,
}

/// Why an assignment that reaches a read does not always come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhyUninitialized {
    Skipped {
        assignment: NodeId,
        test: NodeId,
    },
    /// It comes later in the same loop.
    FirstRound {
        assignment: NodeId,
    },
    Bypassed {
        assignment: NodeId,
    },
}

pub fn dead_stores(
    analysis: &LiveVariables,
    procedure: &Procedure,
    task: &Task<Set<Var>>,
    live: &Solution<Set<Var>>,
) -> Vec<DeadStore> {
    let mut dead = Vec::new();
    for block in procedure.cfg.blocks() {
        if has_only_lasting_stores(procedure, block, live.before(block)) {
            continue;
        }
        live.replay(analysis, procedure, block, |site, live_after| {
            if let Some(Place::Variable(variable)) = site.action().place()
                && !live_after.contains(variable)
                && !procedure.body.is_temporary(variable)
            {
                dead.push(DeadStore {
                    node: site.id,
                    variable,
                    fate: None,
                });
            }
        });
    }
    dead.sort_by_key(|store| store.node);
    let mut search = GraphSearch::new(procedure);
    for store in &mut dead {
        let mut fate = WhyDead::default();
        let is_complete = search.run(store.node, Direction::Forward, |site| {
            let is_overwritten = always_assigns(site, store.variable, task);
            if is_overwritten {
                fate.overwritten_at.push(site.id);
            }
            fate.reaches_exit |= *site.action() == Action::Exit || site.action().is_stop();
            !is_overwritten
        });
        fate.overwritten_at.sort();
        store.fate = is_complete.then_some(fate);
    }
    dead
}

/// Whether a short basic block assigns each variable at most once, and only those that are live at its end. Then it has
/// no dead store. Most are like that, and this is quicker than finding the state at each node.
fn has_only_lasting_stores(procedure: &Procedure, block: BasicBlock, live_at_end: &Set<Var>) -> bool {
    const MOST_STORES: usize = 32;
    let mut assigned = SmallVec::<[Var; MOST_STORES]>::new();
    for node in procedure.cfg.nodes(block, Direction::Forward) {
        if let Some(Place::Variable(variable)) = procedure.body[node].action.place() {
            if assigned.len() == MOST_STORES || assigned.contains(&variable) || !live_at_end.contains(variable) {
                return false;
            }
            assigned.push(variable);
        }
    }
    true
}

pub fn uninitialized_reads(
    procedure: &Procedure,
    task: &Task<Set<Var>>,
    unassigned: &Solution<Set<Var>>,
) -> Vec<UninitializedRead> {
    let mut reads = Vec::new();
    // Past the entry, variables only gain values. So most blocks can be ruled out by their first state.
    let may_have_one = |&block: &BasicBlock| {
        let mut nodes = procedure
            .cfg
            .nodes(block, Direction::Forward)
            .map(|node| procedure.site(node));
        let before = unassigned.before(block);
        if before.is_empty() && block != procedure.cfg.containing(NodeId::ENTRY) {
            return false;
        }
        nodes.any(|site| {
            !site.node.is_written() || site.access().is_some() || site.named_reads().any(|it| before.contains(it))
        })
    };
    for block in procedure.cfg.blocks().filter(may_have_one) {
        unassigned.replay(&MaybeUnassigned::default(), procedure, block, |site, unassigned| {
            if !unassigned.is_empty() {
                let variables = certain_reads(site)
                    .filter(|&variable| unassigned.contains(variable))
                    .unique();
                reads.extend(variables.map(|variable| UninitializedRead {
                    node: site.id,
                    variable,
                    cause: None,
                }));
            }
        });
    }
    let mut search = GraphSearch::new(procedure);
    // The order of one node's reads can depend on the numbers of the variables, so they get equal shares of the budget.
    for together in reads.chunk_by_mut(|left, right| left.node == right.node) {
        let share = search.budget / together.len();
        let unspent = together.iter_mut().map(|read| {
            search.budget = share;
            read.cause = cause_of(read, task, &mut search);
            search.budget
        });
        search.budget = unspent.sum();
    }
    reads
}

/// The reads that the node itself makes. What a callee, `print_state` or an unreadable statement might read is not
/// among them.
/// The exit reads the results, to copy them out.
fn certain_reads(site: Site<'_>) -> impl Iterator<Item = Var> {
    let loads = site
        .access()
        .filter(|_| !matches!(site.action(), Action::Call(_) | Action::PrintState | Action::Unreadable));
    let parameters = if *site.action() == Action::Exit {
        &site.body().parameters[..]
    } else {
        &[]
    };
    let results = parameters
        .iter()
        .filter(|it| it.passing != Passing::Value)
        .map(|it| it.variable);
    site.named_reads()
        .chain(loads.into_iter().flat_map(|access| access.reads.iter()))
        .chain(results)
}

fn cause_of(read: &UninitializedRead, task: &Task<Set<Var>>, search: &mut GraphSearch) -> Option<WhyUninitialized> {
    let cfg = &search.procedure.cfg;
    let rank = |node: NodeId| {
        (
            cfg.order(Direction::Forward).position[cfg.containing(node).index()],
            node,
        )
    };
    let (mut earlier, mut later) = (None, None);
    let is_complete = search.run(read.node, Direction::Backward, |site| {
        let assigns = always_assigns(site, read.variable, task);
        if assigns {
            if rank(site.id) < rank(read.node) {
                &mut earlier
            } else {
                &mut later
            }
            .get_or_insert(site.id);
        }
        !assigns
    });
    let assignment = earlier.or(later)?;
    let test = if is_complete {
        skipping_test(read.node, assignment, search)
    } else {
        None
    };
    let mut is_in_same_loop = false;
    if earlier.is_none() {
        search.run(read.node, Direction::Forward, |site| {
            is_in_same_loop |= site.id == assignment;
            !is_in_same_loop
        });
    }
    Some(match test {
        _ if is_in_same_loop => WhyUninitialized::FirstRound { assignment },
        Some(test) => WhyUninitialized::Skipped { assignment, test },
        None => WhyUninitialized::Bypassed { assignment },
    })
}

/// The test that skips an assignment: going backward from that, the first one from which the read can be reached
/// without any assignment. The previous search must have been the one that marked those nodes.
fn skipping_test(read: NodeId, assignment: NodeId, search: &mut GraphSearch) -> Option<NodeId> {
    let first_search = search.round;
    let mut pending = VecDeque::from([assignment]);
    search.round += 1;
    while let Some(node) = pending.pop_front().filter(|_| search.spend()) {
        for before in search.procedure.cfg.onward_nodes(node, Direction::Backward) {
            let site = search.procedure.site(before);
            let seen = std::mem::replace(&mut search.seen[before.index()], search.round);
            if seen == first_search && before != read && matches!(site.action(), Action::Test(_)) {
                return Some(before);
            }
            if seen != search.round && before != read {
                pending.push_back(before);
            }
        }
    }
    None
}

#[inline]
fn always_assigns(site: Site, variable: Var, task: &Task<Set<Var>>) -> bool {
    let by_callee = |call: &semantics::ir::Call| task.summary(call.callee).and_then(|summary| summary.killed.as_ref());
    site.action().assigned().any(|assigned| assigned == variable)
        || site
            .action()
            .call()
            .and_then(by_callee)
            .is_some_and(|killed| killed.contains(variable))
}

/// Breadth-first searches that share one budget, which keeps all of them together linear in the procedure's size.
struct GraphSearch<'a> {
    procedure: &'a Procedure,
    /// The last round that visited each node.
    seen: Vec<u32>,
    round: u32,
    budget: usize,
}

impl<'a> GraphSearch<'a> {
    fn new(procedure: &'a Procedure) -> Self {
        Self {
            procedure,
            seen: Vec::new(),
            round: 0,
            budget: 20_000 + 4 * procedure.body.nodes.len(),
        }
    }

    fn spend(&mut self) -> bool {
        self.budget = self.budget.saturating_sub(1);
        self.budget > 0
    }

    /// Visits the nodes beyond `start`, and goes past those that `visit` accepts. Tells whether the budget was enough.
    fn run(&mut self, start: NodeId, direction: Direction, mut visit: impl FnMut(Site) -> bool) -> bool {
        self.seen.resize(self.procedure.body.nodes.len(), 0);
        self.round += 1;
        // Most causes are near, so even the last of many searches may take a few steps.
        self.budget += 16;
        let mut pending = VecDeque::from([start]);
        while let Some(node) = pending.pop_front() {
            if !self.spend() {
                return false;
            }
            for next in self.procedure.cfg.onward_nodes(node, direction) {
                let is_new = std::mem::replace(&mut self.seen[next.index()], self.round) != self.round;
                if is_new && visit(self.procedure.site(next)) {
                    pending.push_back(next);
                }
            }
        }
        true
    }
}
