//! The loops of a flow graph, for counting how often a path goes round each.
//!
//! A depth-first search finds the edges that lead back. The loop of such an edge is its *natural loop*: the nodes that
//! reach it without passing its head (section 9.6 of Aho, Lam, Sethi and Ullman).

use base::collections::Id;
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::ir::{Action, Body, Next, NodeId};

#[derive(Default)]
pub(super) struct Loops {
    back_edges: FxHashSet<(NodeId, NodeId)>,
    /// The edge from a loop's first test into its body, with the loop's head.
    starts_of_rounds: FxHashMap<(NodeId, NodeId), NodeId>,
    /// The heads, and whether each starts with a test.
    heads: FxHashMap<NodeId, bool>,
}

impl Loops {
    pub fn new(body: &Body) -> Self {
        let mut loops = Self {
            back_edges: back_edges(body),
            ..Self::default()
        };
        let mut predecessors = vec![Vec::new(); body.nodes.len()];
        for node in body.node_ids() {
            body[node]
                .next
                .nodes()
                .for_each(|next| predecessors[next.index()].push(node));
        }
        let mut members: FxHashMap<NodeId, FxHashSet<NodeId>> = FxHashMap::default();
        for &(last, head) in &loops.back_edges {
            let (inside, mut waiting) = (
                members.entry(head).or_insert_with(|| FxHashSet::from_iter([head])),
                vec![last],
            );
            while let Some(node) = waiting.pop() {
                if inside.insert(node) {
                    waiting.extend(&predecessors[node.index()]);
                }
            }
        }
        for (head, inside) in members {
            let edge = first_test(body, head).and_then(|test| {
                let mut inward = body[test].next.nodes().filter(|it| inside.contains(it));
                Some((test, inward.next()?)).filter(|_| inward.next().is_none())
            });
            loops.starts_of_rounds.extend(edge.map(|edge| (edge, head)));
            loops.heads.insert(head, edge.is_some());
        }
        loops
    }

    /// Counts the edge. False if it would start a round after the first `most`.
    pub fn may_follow(
        &self,
        edge: (NodeId, NodeId),
        rounds: &mut std::collections::BTreeMap<NodeId, usize>,
        most: usize,
    ) -> bool {
        if self
            .starts_of_rounds
            .get(&edge)
            .is_some_and(|head| rounds.get(head).is_some_and(|&it| it >= most))
        {
            return false;
        }
        let Some(&starts_with_test) = self.heads.get(&edge.1) else {
            return true;
        };
        let count = rounds.entry(edge.1).or_default();
        *count = if self.back_edges.contains(&edge) { *count + 1 } else { 0 };
        starts_with_test || *count < most.max(1)
    }
}

/// The test of the first block from here on that is no assertion, if it has one.
fn first_test(body: &Body, mut node: NodeId) -> Option<NodeId> {
    for _ in 0..body.nodes.len() {
        node = match (&body[node].action, body[node].next) {
            _ if body[node].is_leading() => NodeId::from_index(node.index() + 1),
            (Action::Assert(_), Next::Node(next)) => next,
            (Action::Test(_), _) => return Some(node),
            _ => return None,
        };
    }
    None
}

fn back_edges(body: &Body) -> FxHashSet<(NodeId, NodeId)> {
    let (mut found, mut seen, mut open) = (FxHashSet::default(), FxHashSet::default(), FxHashSet::default());
    let mut stack = vec![(NodeId::ENTRY, body[NodeId::ENTRY].next.nodes())];
    while let Some((node, successors)) = stack.last_mut() {
        let node = *node;
        match successors.next() {
            Some(next) if open.contains(&next) => _ = found.insert((node, next)),
            Some(next) if seen.insert(next) => {
                open.insert(next);
                stack.push((next, body[next].next.nodes()));
            }
            Some(_) => {}
            None => {
                open.remove(&node);
                stack.pop();
            }
        }
    }
    found
}
