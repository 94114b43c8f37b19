//! Register allocation from live variables.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::graph::{Graph, Node};
use super::graphs::{drawn_procedures, group};
use crate::analyses::LiveVariables;
use crate::collections::Set;
use crate::dataflow::Relation;
use crate::db::Document;
use crate::ir::{Action, Procedure, Var};
use crate::text::count;

const MOST_VARIABLES: usize = 1_000;
/// The search for a colouring with fewer colours gives up after this many steps.
const SEARCH_STEPS: usize = 200_000;

/// The largest number of variables that are live at one point of the procedure.
pub(crate) fn most_live(document: &Document, procedure: &Procedure) -> usize {
    let (solved, hidden) = (document.shown::<LiveVariables>(), document.program().hidden_globals(procedure.id()));
    // Neighbours mostly share their set, and counting a large one again is slow.
    let (mut most, mut counted) = (0, Set::default());
    solved.results.for_each(&solved.analysis, procedure, |_, live| {
        for set in [&live.entry.0, &live.exit.0] {
            if *set != counted {
                counted = set.clone();
                most = most.max(set.difference(&hidden).len());
            }
        }
    });
    most
}

/// Two variables interfere if both are live at once, or one is assigned while the other is live.
fn conflicts(document: &Document, procedure: &Procedure) -> (Set<Var>, Relation) {
    let (solved, hidden) = (document.shown::<LiveVariables>(), document.program().hidden_globals(procedure.id()));
    let (mut variables, mut conflicts) = (procedure.body.variables.clone(), Relation::default());
    solved.results.for_each(&solved.analysis, procedure, |site, live| {
        let (before, after) = (live.entry.0.difference(&hidden), live.exit.0.difference(&hidden));
        let passed = if *site.action() == Action::Entry {
            site.body().parameters(crate::ir::Passing::Value)
        } else {
            site.assigns()
        };
        for together in [before, after.union(&passed)] {
            variables = variables.union(&together);
            together.iter().for_each(|variable| conflicts.add(variable, &together));
        }
    });
    (variables, conflicts)
}

pub(super) fn interference(document: &Document) -> Result<Graph, String> {
    let (program, mut graph) = (document.program(), Graph { is_directed: false, ..Graph::default() });
    let mut needs = Vec::new();
    for procedure in drawn_procedures(document) {
        if program.variables(procedure.id()).len() > MOST_VARIABLES {
            return Err(format!("an interference graph can have at most {MOST_VARIABLES} variables in a procedure"));
        }
        let (variables, conflicts) = conflicts(document, procedure);
        let variables = variables.iter().sorted_by_key(|&variable| program.names.of(variable)).collect_vec();
        let index: FxHashMap<Var, usize> = variables.iter().copied().zip(0..).collect();
        let others = |&variable: &Var| {
            conflicts.of(variable).iter().filter(|&it| it != variable).map(|it| index[&it]).sorted().collect_vec()
        };
        let neighbours = variables.iter().map(others).collect_vec();
        let colours = colour(&neighbours);
        let id = |index: usize| format!("p{}v{index}", program.calls.position(procedure.id()));
        for (index, &variable) in variables.iter().enumerate() {
            let lines = vec![program.names.of(variable).into(), format!("R{}", colours[index] + 1)];
            graph.nodes.push(Node {
                lines,
                group: group(document, procedure.id()),
                colour: Some(colours[index]),
                ..Node::new(id(index), "")
            });
            neighbours[index]
                .iter()
                .filter(|&&other| other > index)
                .for_each(|&other| _ = graph.connect(id(index), id(other), ""));
        }
        needs.push((
            program.names.of_procedure(procedure.id()),
            count(colours.iter().max().map_or(0, |last| last + 1), "register"),
        ));
    }
    graph.caption = match &needs[..] {
        [(_, registers)] => registers.clone(),
        several => several.iter().map(|(name, registers)| format!("{name}: {registers}")).join(", "),
    };
    Ok(graph)
}

/// A colouring with as few colours as a bounded search finds. For the graphs of a course that is the minimum.
fn colour(neighbours: &[Vec<usize>]) -> Vec<usize> {
    let order = (0..neighbours.len()).sorted_by_key(|&node| std::cmp::Reverse(neighbours[node].len())).collect_vec();
    let (mut best, mut allowed, mut steps) = (Vec::new(), neighbours.len(), 0);
    loop {
        let mut colours = vec![usize::MAX; neighbours.len()];
        if neighbours.is_empty() || !extend(neighbours, &order, &mut colours, (0, allowed), &mut steps) {
            return best;
        }
        (allowed, best) = (colours.iter().copied().max().unwrap_or(0), colours);
    }
}

fn extend(
    neighbours: &[Vec<usize>],
    rest: &[usize],
    colours: &mut [usize],
    (used, allowed): (usize, usize),
    steps: &mut usize,
) -> bool {
    let [node, rest @ ..] = rest else { return true };
    let taken: rustc_hash::FxHashSet<usize> = neighbours[*node].iter().map(|&other| colours[other]).collect();
    for colour in (0..allowed.min(used + 1)).filter(|colour| !taken.contains(colour)) {
        (colours[*node], *steps) = (colour, *steps + 1);
        if *steps < SEARCH_STEPS && extend(neighbours, rest, colours, (used.max(colour + 1), allowed), steps) {
            return true;
        }
    }
    colours[*node] = usize::MAX;
    false
}
