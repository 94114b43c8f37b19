//! Adds nodes and the edges between them, and lowers tests and `if`. Each new node becomes the target of all edges that
//! are still waiting for one, the *holes*.

use std::ops::Range;

use base::collections::Id;
use base::text::TextRange;

use super::Lowering;
use crate::hir::{StatementId, Term, Test};
use crate::ir::{Action, Expr, Next, Node, NodeId, Role};

/// Something that waits to learn which node comes next.
#[derive(Clone, Copy)]
pub(super) enum Hole {
    After(NodeId),
    IfTrue(NodeId),
    IfFalse(NodeId),
    Label(usize),
    LoopStart(usize),
    AfterBraces(usize),
}

impl Hole {
    /// The edge that a test takes if it comes out this way.
    pub fn on(test: NodeId, outcome: bool) -> Self {
        if outcome {
            Self::IfTrue(test)
        } else {
            Self::IfFalse(test)
        }
    }
}

/// Nodes that run somewhere else than where they are written. No edge leads to them yet.
pub(super) struct Detached {
    first: NodeId,
    exits: Vec<Hole>,
}

impl Lowering<'_> {
    /// Adds the last node of a block.
    #[inline]
    pub(super) fn push(&mut self, action: Action, block: TextRange) -> NodeId {
        self.push_as(Role::Last, action, block)
    }

    pub(super) fn push_unwritten(&mut self, action: Action) {
        let range = TextRange::empty(self.map.end_of_last_node());
        self.push_as(Role::Unwritten, action, range);
    }

    /// Adds a node that evaluates the expressions since the last one, and comes next.
    #[inline]
    pub(super) fn push_as(&mut self, role: Role, mut action: Action, range: TextRange) -> NodeId {
        if role == Role::Last && self.block.finish() {
            action = Action::Unreadable;
        }
        let exprs = self.new_exprs();
        let id = self.body.add_node(Node {
            action,
            next: Next::Nothing,
            role,
            exprs,
        });
        self.map.nodes.push(range);
        self.map.statements.push(self.statement);
        self.fill_holes(id);
        self.holes.push(Hole::After(id));
        id
    }

    /// The expressions since the last node.
    #[inline]
    pub(super) fn new_exprs(&self) -> Range<u32> {
        self.body.nodes.last().map_or(0, |last| last.exprs.end)..self.body.exprs.len() as u32
    }

    #[inline]
    pub(super) fn fill_holes(&mut self, target: NodeId) {
        for hole in self.holes.drain(..) {
            let node = match hole {
                Hole::After(node) | Hole::IfTrue(node) | Hole::IfFalse(node) => node,
                Hole::Label(label) => {
                    self.jumps.label_targets[label] = target;
                    continue;
                }
                Hole::LoopStart(index) => {
                    self.jumps.loop_starts[index] = target;
                    continue;
                }
                Hole::AfterBraces(index) => {
                    self.braces[index].next = target;
                    continue;
                }
            };
            match (hole, &mut self.body.nodes[node.index()].next) {
                (Hole::IfTrue(_), Next::Branch { if_true, .. }) => *if_true = target,
                (Hole::IfFalse(_), Next::Branch { if_false, .. }) => *if_false = target,
                (_, next) => *next = Next::Node(target),
            }
        }
    }

    pub(super) fn next_node(&self) -> NodeId {
        NodeId::from_index(self.body.nodes.len())
    }

    /// Runs `lower` outside the flow. `None` if it adds no node.
    pub(super) fn detached(&mut self, lower: impl FnOnce(&mut Self)) -> Option<Detached> {
        let (first, outer) = (self.next_node(), std::mem::take(&mut self.holes));
        lower(self);
        let exits = std::mem::replace(&mut self.holes, outer);
        (first != self.next_node()).then_some(Detached { first, exits })
    }

    /// Makes the nodes come next.
    pub(super) fn attach(&mut self, nodes: Detached) {
        self.fill_holes(nodes.first);
        self.holes = nodes.exits;
    }

    /// Gives the last node two edges. They point back at it until the caller adds their holes and those are filled.
    pub(super) fn make_branch(&mut self, test: NodeId) {
        self.body.nodes[test.index()].next = Next::Branch {
            if_true: test,
            if_false: test,
        };
        self.holes.clear();
    }

    /// Gives the node that branches.
    pub(super) fn test(&mut self, test: &Test) -> NodeId {
        let (condition, block) = (test.condition, self.resolved.map.term(test.condition));
        self.labelled(&test.labels, |lowering| {
            lowering.make_calls(&[condition], block);
            let condition = match lowering.tree[condition] {
                // A test that is only `?` or `unknown()` is a free choice, as `*` is.
                Term::Any => lowering.push_expr(Expr::Choice, block),
                _ => lowering.expression(condition),
            };
            lowering.push(Action::Test(condition), block);
        });
        let id = NodeId::from_index(self.body.nodes.len() - 1);
        self.make_branch(id);
        id
    }

    pub(super) fn branch(&mut self, test: &Test, then: StatementId, otherwise: Option<StatementId>) {
        let test = self.test(test);
        self.body_of_branch(Hole::IfTrue(test), Some(then));
        let after_then = std::mem::take(&mut self.holes);
        self.body_of_branch(Hole::IfFalse(test), otherwise);
        self.holes.extend(after_then);
    }

    fn body_of_branch(&mut self, edge: Hole, body: Option<StatementId>) {
        if let Some(label) = body.and_then(|it| self.tree.joined_jump(it)) {
            return self.jump_along(edge, label);
        }
        self.holes.push(edge);
        if let Some(body) = body {
            self.statement(body);
        }
    }

    pub(super) fn stop(&mut self, action: Action, block: TextRange) {
        self.push(action, block);
        self.holes.clear();
    }
}
