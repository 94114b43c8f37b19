//! The call graph, and its strongly connected components, which show the recursion. It also iterates to a fixed point
//! over all procedures, one component at a time: callees first, or callers first.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ProcId;

#[derive(Debug, PartialEq, Eq)]
pub struct CallGraph {
    /// The top level, and then the procedures in text order.
    pub procedures: Vec<ProcId>,
    /// Groups of procedures that call one another, callees before their callers.
    components: Vec<Vec<ProcId>>,
    position: FxHashMap<ProcId, usize>,
    callees: Vec<Vec<ProcId>>,
    callers: Vec<Vec<ProcId>>,
    component: Vec<usize>,
    reached: FxHashSet<ProcId>,
}

impl CallGraph {
    /// Takes each procedure with its callees.
    pub fn new(calls: Vec<(ProcId, Vec<ProcId>)>) -> Self {
        let (procedures, callees): (Vec<_>, Vec<_>) = calls.into_iter().unzip();
        let position: FxHashMap<_, _> = procedures.iter().enumerate().map(|(index, &id)| (id, index)).collect();
        let mut graph = DiGraph::<ProcId, ()>::new();
        let mut callers = vec![Vec::new(); procedures.len()];
        for &id in procedures.iter() {
            graph.add_node(id);
        }
        for (caller, callees) in callees.iter().enumerate() {
            for callee in callees {
                graph.add_edge(NodeIndex::new(caller), NodeIndex::new(position[callee]), ());
                callers[position[callee]].push(procedures[caller]);
            }
        }
        let mut component = vec![0; procedures.len()];
        let mut components = Vec::new();
        for mut members in petgraph::algo::kosaraju_scc(&graph) {
            members.sort();
            for member in &members {
                component[member.index()] = components.len();
            }
            components.push(members.into_iter().map(|member| graph[member]).collect());
        }
        let mut calls = Self {
            procedures,
            components,
            position,
            callees,
            callers,
            component,
            reached: FxHashSet::default(),
        };
        calls.reached = calls.reachable_from(ProcId::TOP_LEVEL);
        calls
    }

    /// Where the procedure is in `procedures`.
    #[inline]
    pub fn position(&self, procedure: ProcId) -> usize {
        self.position[&procedure]
    }

    pub fn callees(&self, procedure: ProcId) -> &[ProcId] {
        &self.callees[self.position(procedure)]
    }

    pub fn callers(&self, procedure: ProcId) -> &[ProcId] {
        &self.callers[self.position(procedure)]
    }

    /// Whether a call from `caller` to `callee` can lead back to `caller`.
    pub fn is_recursive_call(&self, caller: ProcId, callee: ProcId) -> bool {
        self.component[self.position(caller)] == self.component[self.position(callee)]
    }

    /// The procedure, and those that it calls and that call it, directly or not.
    pub fn component_of(&self, procedure: ProcId) -> &[ProcId] {
        &self.components[self.component[self.position(procedure)]]
    }

    pub fn is_recursive(&self, procedure: ProcId) -> bool {
        self.callees(procedure)
            .iter()
            .any(|&callee| self.is_recursive_call(procedure, callee))
    }

    /// Whether a chain of calls leads from the top level to the procedure.
    pub fn is_reached(&self, procedure: ProcId) -> bool {
        self.reached.contains(&procedure)
    }

    /// The procedure, and all that it calls directly or not.
    pub fn reachable_from(&self, procedure: ProcId) -> FxHashSet<ProcId> {
        let (mut reached, mut pending) = (FxHashSet::default(), vec![procedure]);
        while let Some(next) = pending.pop() {
            if reached.insert(next) {
                pending.extend(self.callees(next));
            }
        }
        reached
    }

    /// Updates each procedure after its callees, and within recursion again until `update` reports no change.
    pub fn settle_upwards(&self, update: impl FnMut(ProcId) -> bool) {
        self.settle(self.components.iter(), Self::callers, update);
    }

    /// The same, with each procedure after its callers.
    pub fn settle_downwards(&self, update: impl FnMut(ProcId) -> bool) {
        self.settle(self.components.iter().rev(), Self::callees, update);
    }

    fn settle<'a>(
        &self,
        components: impl Iterator<Item = &'a Vec<ProcId>>,
        dependents: fn(&Self, ProcId) -> &[ProcId],
        mut update: impl FnMut(ProcId) -> bool,
    ) {
        let mut queue = std::collections::VecDeque::new();
        let mut queued = vec![true; self.procedures.len()];
        for component in components {
            queue.extend(component);
            while let Some(procedure) = queue.pop_front() {
                queued[self.position(procedure)] = false;
                if update(procedure) {
                    // Those of later components count as queued from the start.
                    for &dependent in dependents(self, procedure) {
                        if !std::mem::replace(&mut queued[self.position(dependent)], true) {
                            queue.push_back(dependent);
                        }
                    }
                }
            }
        }
    }
}
