//! Lazy code motion finds where to compute each expression so that no path computes it more often than it has to, and
//! as late as that allows. It is by Knoop, Rüthing and Steffen.
//!
//! It computes six sets in turn: the expressions that are anticipated, available, earliest, postponable, latest and
//! used. The library's `.analysis` files have the same equations, and show them on the blocks as they are written. Here
//! each edge into a join gets an empty vertex first, so that code can be put on that edge alone.

use base::collections::{Id, Set};
use semantics::ir::Direction::{Backward, Forward};

use crate::equations::{Join, solve};
use crate::graph::{ENTRY, FlowGraph};

/// What a vertex does to the expressions.
#[derive(Clone)]
pub struct Behaviour<E> {
    /// It always computes these, before it assigns anything.
    pub uses: Set<E>,
    /// It may assign a variable of these.
    pub kills: Set<E>,
    /// These must not be moved up past it, although it leaves their values alone. For example, it may end the run.
    pub holds_back: Set<E>,
}

impl<E: Id> Default for Behaviour<E> {
    fn default() -> Self {
        Self {
            uses: Set::default(),
            kills: Set::default(),
            holds_back: Set::default(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Before(usize),
    OnEdge { from: usize, to: usize },
}

pub struct Placement<E> {
    /// Where `t := e` goes, for these expressions.
    pub insertions: Vec<(Position, Set<E>)>,
    /// The vertices in which `t` takes the place of these expressions.
    pub replacements: Vec<(usize, Set<E>)>,
}

pub fn place<E: Id + PartialEq>(original: &FlowGraph, behaviours: &[Behaviour<E>]) -> Placement<E> {
    let (graph, positions) = with_vertices_on_edges(original);
    let nothing = Behaviour::default();
    let of = |vertex: usize| match positions[vertex] {
        Position::Before(own) => &behaviours[own],
        Position::OnEdge { .. } => &nothing,
    };
    let each = |set: &dyn Fn(usize) -> Set<E>| (0..positions.len()).map(set).collect::<Vec<_>>();
    let all = behaviours.iter().fold(Set::default(), |all, it| all.union(&it.uses));
    let on_all_paths = Join::Intersection(all.clone());

    let anticipated_before = |vertex, after: &Set<E>| {
        let Behaviour {
            uses,
            kills,
            holds_back,
        } = of(vertex);
        after.difference(kills).difference(holds_back).union(uses)
    };
    let anticipated_out = solve(&graph, Backward, &on_all_paths, anticipated_before);
    let anticipated = each(&|vertex| anticipated_before(vertex, &anticipated_out[vertex]));
    let available = solve(&graph, Forward, &on_all_paths, |vertex, before| {
        before.union(&anticipated[vertex]).difference(&of(vertex).kills)
    });
    let earliest = each(&|vertex| anticipated[vertex].difference(&available[vertex]));
    let postponable = solve(&graph, Forward, &on_all_paths, |vertex, before| {
        before.union(&earliest[vertex]).difference(&of(vertex).uses)
    });
    let possible = each(&|vertex| earliest[vertex].union(&postponable[vertex]));
    let latest = each(&|vertex| {
        let in_all_successors = graph.successors[vertex]
            .iter()
            .fold(all.clone(), |all, &it| all.intersection(&possible[it]));
        possible[vertex].difference(&in_all_successors.difference(&of(vertex).uses))
    });
    let used_out = solve(&graph, Backward, &Join::Union, |vertex, after| {
        after.union(&of(vertex).uses).difference(&latest[vertex])
    });

    let mut placement = Placement {
        insertions: Vec::new(),
        replacements: Vec::new(),
    };
    for (vertex, &position) in positions.iter().enumerate() {
        let inserted = latest[vertex].intersection(&used_out[vertex]);
        let replaced = of(vertex).uses.difference(&latest[vertex].difference(&inserted));
        if !inserted.is_empty() {
            placement.insertions.push((position, inserted));
        }
        if let (Position::Before(own), false) = (position, replaced.is_empty()) {
            placement.replacements.push((own, replaced));
        }
    }
    placement
}

/// The part of the graph that the entry leads to, with the new vertices, and what each of its vertices stands for.
fn with_vertices_on_edges(original: &FlowGraph) -> (FlowGraph, Vec<Position>) {
    let original = original.with_ways_out();
    let (mut is_reached, mut waiting) = (vec![false; original.exit() + 1], vec![ENTRY]);
    while let Some(vertex) = waiting.pop() {
        if !std::mem::replace(&mut is_reached[vertex], true) {
            waiting.extend(&original.successors[vertex]);
        }
    }
    let is_join = |vertex: usize| original.predecessors[vertex].len() > 1;
    let (mut positions, mut new_vertex) = (Vec::new(), vec![0; is_reached.len()]);
    for from in (0..is_reached.len()).filter(|&it| is_reached[it]) {
        new_vertex[from] = positions.len();
        positions.push(Position::Before(from));
        let joins = original.successors[from].iter().filter(|&&to| is_join(to));
        positions.extend(joins.map(|&to| Position::OnEdge { from, to }));
    }
    let mut graph = FlowGraph::new(positions.len());
    for (vertex, position) in positions.iter().enumerate() {
        match *position {
            Position::Before(from) => {
                for &to in original.successors[from].iter().filter(|&&to| !is_join(to)) {
                    graph.connect(vertex, new_vertex[to]);
                }
            }
            Position::OnEdge { from, to } => {
                graph.connect(new_vertex[from], vertex);
                graph.connect(vertex, new_vertex[to]);
            }
        }
    }
    (graph, positions)
}
