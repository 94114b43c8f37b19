//! Register allocation by graph colouring. Variables that are live together interfere, and need different registers.
//! The graph is coloured by backtracking, with one colour fewer each time, until that fails or takes too long.
//!
//! ```text
//! a := 1; b := 2; c := a + b; print c      a and b interfere, and c can share a register with either
//! ```
//!
//! See Chaitin, "Register allocation and spilling via graph coloring" (1982).

use base::collections::Set;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::ir::{NodeId, Passing, Procedure, Var};

use crate::analyses::LiveVariables;
use crate::analyses::support::{Fixpoint, Relation};
use crate::dataflow::Side;

/// The search for a colouring with fewer colours gives up after this many steps.
const SEARCH_STEPS: usize = 200_000;

/// Shows `visit` the variables that are live at each point of a procedure, and those that have just been assigned.
fn for_each_point(live: &Fixpoint<LiveVariables>, procedure: &Procedure, mut visit: impl FnMut(&Set<Var>, Set<Var>)) {
    let mut states = live.reader(procedure);
    visit(
        &states.node(NodeId::ENTRY).exit,
        procedure.body.parameters(Passing::Value),
    );
    for block in procedure.blocks() {
        let sides = states.block(block);
        visit(&sides.entry, Set::default());
        visit(&sides.exit, procedure.assigned_in(block));
    }
    visit(&states.node(procedure.body.exit()).entry, Set::default());
}

/// The largest number of variables that are live at one point of the procedure.
pub fn most_live(live: &Fixpoint<LiveVariables>, procedure: &Procedure) -> usize {
    let hidden = live
        .subject
        .program
        .hidden_globals(procedure.id())
        .union(&procedure.body.temporaries);
    let (mut most, mut counted) = (0, Set::default());
    live.results
        .for_each_side(&live.analysis, procedure, |site, side, variables| {
            let is_point = match side {
                Side::In => site.starts_block() || site.id == procedure.body.exit(),
                Side::Out => site.ends_block() || site.id == NodeId::ENTRY,
            };
            // Neighbours mostly share their set, and counting a large one again is slow.
            if is_point && *variables != counted {
                counted = variables.clone();
                most = most.max(variables.difference(&hidden).len());
            }
        });
    most
}

/// A node of the interference graph.
pub struct Allocated {
    pub variable: Var,
    /// The positions of the variables that cannot share its register, ascending.
    pub conflicts: Vec<usize>,
    /// Counted from 0.
    pub register: usize,
}

/// Two variables interfere if both are live at once, or one is assigned while the other is live.
/// The result is sorted by name.
pub fn allocate(live: &Fixpoint<LiveVariables>, procedure: &Procedure) -> Vec<Allocated> {
    let program = &live.subject.program;
    let hidden = program
        .hidden_globals(procedure.id())
        .union(&procedure.body.temporaries);
    let (mut variables, mut conflicts) = (procedure.body.variables.clone(), Relation::default());
    for_each_point(live, procedure, |live, assigned| {
        let mut together = live.difference(&hidden).union(&assigned);
        // A returned value is a temporary, also in a function that has no `return e`.
        together = together.difference(&Set::of(program.names.returned_by(procedure.id())));
        variables = variables.union(&together);
        together.for_each(|variable| conflicts.add(variable, &together));
    });
    let variables = variables
        .iter()
        .sorted_by_key(|&variable| program.names.of(variable))
        .collect_vec();
    let positions: FxHashMap<Var, usize> = variables.iter().copied().zip(0..).collect();
    let node = |&variable: &Var| {
        let others = conflicts.of(variable).difference(&Set::of(variable));
        Allocated {
            variable,
            conflicts: others.iter().map(|other| positions[&other]).sorted().collect(),
            register: 0,
        }
    };
    let mut graph = variables.iter().map(node).collect_vec();
    for (position, colour) in colour(&graph).into_iter().enumerate() {
        graph[position].register = colour.unwrap_or(0);
    }
    graph
}

/// A colouring with as few colours as a bounded search finds. For the graphs of a course that is the minimum.
fn colour(graph: &[Allocated]) -> Vec<Option<usize>> {
    let order = (0..graph.len())
        .sorted_by_key(|&node| std::cmp::Reverse(graph[node].conflicts.len()))
        .collect_vec();
    let mut search = Colouring {
        graph,
        colours: vec![None; graph.len()],
        allowed: graph.len(),
        steps: 0,
    };
    let mut best = Vec::new();
    while !graph.is_empty() && search.extend(&order, 0) {
        best = std::mem::replace(&mut search.colours, vec![None; graph.len()]);
        search.allowed = best.iter().flatten().copied().max().unwrap_or(0);
    }
    best
}

struct Colouring<'a> {
    graph: &'a [Allocated],
    colours: Vec<Option<usize>>,
    /// How many colours this attempt may use.
    allowed: usize,
    steps: usize,
}

impl Colouring<'_> {
    /// Tries to colour the rest of the nodes, when the others have `used` colours.
    fn extend(&mut self, rest: &[usize], used: usize) -> bool {
        let [node, rest @ ..] = rest else { return true };
        let taken: FxHashSet<usize> = self.graph[*node]
            .conflicts
            .iter()
            .filter_map(|&it| self.colours[it])
            .collect();
        for colour in (0..self.allowed.min(used + 1)).filter(|colour| !taken.contains(colour)) {
            self.colours[*node] = Some(colour);
            self.steps += 1;
            if self.steps < SEARCH_STEPS && self.extend(rest, used.max(colour + 1)) {
                return true;
            }
        }
        self.colours[*node] = None;
        false
    }
}
