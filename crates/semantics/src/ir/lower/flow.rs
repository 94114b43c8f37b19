//! Nodes and the edges between them: branches, labels and jumps.

use base::collections::Id;
use base::text::TextRange;
use rustc_hash::FxHashMap;
use syntax::ast::{self, Expression, Statement};
use syntax::{Element, Kind, Label};

use super::Lowering;
use crate::ir::{
    Action, Embedding, Expr, ExprId, NameError, NameErrorKind, Next, Node, NodeId, Passing, Place, ProcId, Role,
    WrittenLabel,
};

/// Something that waits to learn which node comes next.
#[derive(Clone, Copy)]
pub(super) enum Hole {
    After(NodeId),
    IfTrue(NodeId),
    IfFalse(NodeId),
    Label(usize),
    LoopStart(usize),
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

/// A jump whose label may come later.
pub(super) struct Goto {
    node: NodeId,
    label: Label,
    range: TextRange,
}

/// Nodes that run somewhere else than where they are written. No edge leads to them yet.
pub(super) struct Detached {
    pub first: NodeId,
    exits: Vec<Hole>,
}

impl<'a> Lowering<'a> {
    /// Adds the last node of a block.
    #[inline]
    pub(super) fn push(&mut self, action: Action, block: TextRange) -> NodeId {
        self.push_as(Role::Last, action, block)
    }

    pub(super) fn push_unwritten(&mut self, action: Action) {
        let range = TextRange::empty(self.map.end_of_last_node());
        self.depends_on_surroundings(range);
        self.push_as(Role::Unwritten, action, range);
    }

    /// Adds a node that evaluates the expressions since the last one, and comes next.
    #[inline]
    pub(super) fn push_as(&mut self, role: Role, mut action: Action, range: TextRange) -> NodeId {
        if role == Role::Last {
            self.evaluated.clear();
            if std::mem::take(&mut self.has_bad_call) {
                action = Action::Unreadable;
            }
        }
        if action == Action::Unreadable {
            self.depends_on_surroundings(range);
        }
        let exprs = self.body.nodes.last().map_or(0, |last| last.exprs.end)..self.body.exprs.len() as u32;
        let id = self.body.add_node(Node {
            action,
            next: Next::Nothing,
            role,
            exprs,
        });
        self.map.nodes.push(range);
        self.fill_holes(id);
        self.holes.push(Hole::After(id));
        id
    }

    #[inline]
    pub(super) fn fill_holes(&mut self, target: NodeId) {
        for hole in self.holes.drain(..) {
            let node = match hole {
                Hole::After(node) | Hole::IfTrue(node) | Hole::IfFalse(node) => node,
                Hole::Label(label) => {
                    self.label_targets[label] = target;
                    continue;
                }
                Hole::LoopStart(index) => {
                    self.loop_starts[index] = target;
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

    /// Notes that the nodes from this one on are parts of a larger construct.
    pub(super) fn embed_from(&mut self, first: NodeId, embedding: Embedding) {
        let known = self.map.embedded.partition_point(|&(node, _)| node < first);
        self.map.embedded.truncate(known);
        self.map
            .embedded
            .extend((first.index()..self.body.nodes.len()).map(|index| (NodeId::from_index(index), embedding)));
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
    pub(super) fn test(&mut self, element: Element<'a>) -> NodeId {
        let (mut inner, mut labels) = (element, Vec::new());
        while let Some(Expression::Enclosed(next)) = Expression::cast(inner) {
            labels.extend(ast::labels(inner));
            inner = next;
        }
        if labels.is_empty() && inner.kind() == Kind::Unary {
            labels.extend(inner.child(Kind::Bracketed).into_iter().flat_map(ast::labels));
        }
        self.labelled(labels, |lowering| {
            let action = match inner.kind() {
                Kind::Unreadable => Action::Unreadable,
                _ => Action::Test(lowering.condition(inner)),
            };
            lowering.push(action, inner.range());
        });
        let id = NodeId::from_index(self.body.nodes.len() - 1);
        self.make_branch(id);
        id
    }

    fn condition(&mut self, element: Element<'a>) -> ExprId {
        self.make_calls([element], element.range());
        let condition = self.expression(element);
        // A test that is only `?` or `unknown()` is a free choice, as `*` is.
        if self.body[condition] == Expr::Any {
            self.body.exprs[condition.index()] = Expr::Choice;
        }
        condition
    }

    pub(super) fn branch(&mut self, test: Element<'a>, then: Element<'a>, otherwise: Option<Element<'a>>) {
        let test = self.test(test);
        self.holes.push(Hole::IfTrue(test));
        self.statement(then);
        let after_then = std::mem::replace(&mut self.holes, vec![Hole::IfFalse(test)]);
        if let Some(otherwise) = otherwise {
            self.statement(otherwise);
        }
        self.holes.extend(after_then);
    }

    pub(super) fn stop(&mut self, action: Action, block: TextRange) {
        self.push(action, block);
        self.holes.clear();
    }

    pub(super) fn jump(&mut self, statement: Statement<'a>, range: TextRange) {
        self.depends_on_surroundings(range);
        if matches!(statement, Statement::Break | Statement::Continue) && self.loops.is_empty() {
            let keyword = if matches!(statement, Statement::Break) {
                "break"
            } else {
                "continue"
            };
            self.error(
                NameErrorKind::JumpOutsideLoop,
                range,
                format!("this `{keyword}` is not inside a loop"),
            );
            self.push(Action::Unreadable, range);
            return;
        }
        let action = match statement {
            Statement::Return(Some(value)) => self.returning(value, range),
            _ => Action::Jump,
        };
        let node = self.push(action, range);
        if matches!(statement, Statement::Return(Some(_))) {
            self.embed_from(node, Embedding::Control);
        }
        // The jump's own edge is the only hole. Each arm hands it to what knows the target.
        match (statement, self.loops.last_mut()) {
            (Statement::Goto(label), _) => {
                self.holes.clear();
                self.gotos.push(Goto {
                    node,
                    label: Label::new(label.text()),
                    range: label.range(),
                });
            }
            (Statement::Break, Some(open)) => open.breaks.append(&mut self.holes),
            (Statement::Continue, Some(open)) => open.continues.append(&mut self.holes),
            _ => self.returns.append(&mut self.holes),
        }
    }

    fn returning(&mut self, value: Element<'a>, block: TextRange) -> Action {
        if self.body.parameters(Passing::Returned).len() > 1 {
            let message = "this procedure has several results; assign them, and return without a value".to_owned();
            self.bad_call(NameError::new(NameErrorKind::BadArguments, block, message));
        }
        self.make_calls([value], block);
        Action::Assign(Place::Variable(self.returned()), self.expression(value))
    }

    /// The first label names the first block that `lower` adds. Any other is the place after it.
    pub(super) fn labelled(&mut self, labels: Vec<Element<'a>>, lower: impl FnOnce(&mut Self)) {
        let first_node = self.body.nodes.len();
        let own = labels.first().map(|&label| self.label(label));
        lower(self);
        if let Some(own) = own {
            let is_block = self.body.nodes.get(first_node).is_some_and(Node::is_written);
            self.map.labels[own].node = is_block.then(|| NodeId::from_index(first_node));
        }
        for &label in labels.iter().skip(1) {
            self.label(label);
        }
    }

    pub(super) fn label(&mut self, name: Element<'a>) -> usize {
        self.depends_on_surroundings(name.range());
        let index = self.map.labels.len();
        self.map.labels.push(WrittenLabel {
            label: Label::new(name.text()),
            range: name.range(),
            node: None,
            is_target: false,
        });
        self.label_targets.push(NodeId::ENTRY);
        self.holes.push(Hole::Label(index));
        index
    }

    pub(super) fn resolve_gotos(&mut self) {
        let mut defined: FxHashMap<Label, usize> = FxHashMap::default();
        for index in 0..self.map.labels.len() {
            let WrittenLabel { label, range, .. } = &self.map.labels[index];
            let first = *defined.entry(label.clone()).or_insert(index);
            // Numbers must be unique in the whole file, which `Labels` checks.
            if first != index && matches!(label, Label::Name(_)) {
                self.duplicate(format!("label `{label}`"), *range, self.map.labels[first].range);
            }
        }
        for Goto { node: id, label, range } in std::mem::take(&mut self.gotos) {
            let exit = self.body.exit();
            let node = &mut self.body.nodes[id.index()];
            if let Some(&index) = defined.get(&label) {
                node.next = Next::Node(self.label_targets[index]);
                self.map.labels[index].is_target = true;
            } else {
                (node.action, node.next) = (Action::Unreadable, Next::Node(exit));
                self.body.has_unreadable = true;
                let scope = if self.body.id == ProcId::TOP_LEVEL {
                    ""
                } else {
                    " in this procedure"
                };
                self.error(
                    NameErrorKind::UndefinedLabel,
                    range,
                    format!("no statement{scope} has the label `{label}`"),
                );
            }
        }
        self.map.labels.sort_by_key(|label| label.range.start());
    }
}
