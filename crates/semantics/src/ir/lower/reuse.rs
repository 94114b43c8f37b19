//! Copies the nodes of the statements that an edit did not touch, which is much faster than walking their tree.
//!
//! This file knows no kind of statement. Lowering calls `depends_on_surroundings` wherever it looks beyond the
//! statement at hand. Any other statement means the same wherever it stands, as long as the procedure declares the
//! same names, and only the numbers of its nodes and expressions shift.

use std::ops::Range;

use base::collections::Id;
use base::text::{TextRange, TextSize};
use syntax::{Element, shared_ends};

use super::{Hole, Lowered, Lowering};
use crate::ir::{Expr, Next, Node, NodeId};

pub(super) struct Reuse<'a> {
    old: &'a Lowered,
    /// Every statement that lies clear of this range is one of the old tree.
    changed: TextRange,
    new_length: TextSize,
    /// The old nodes before this one belong to statements that have been passed.
    passed: usize,
}

/// A statement as it was lowered before the edit.
struct Original<'a> {
    lowered: &'a Lowered,
    nodes: Range<usize>,
    start: TextSize,
}

impl<'a> Reuse<'a> {
    /// `None` if the statement cannot be copied. Statements are asked for in text order.
    #[inline]
    fn find(&mut self, statement: TextRange) -> Option<Original<'a>> {
        let Lowered {
            source_map: map,
            obstacles,
            tree,
            ..
        } = self.old;
        if statement.intersect(self.changed).is_some() {
            return None;
        }
        let is_before = statement.end() < self.changed.start();
        let old = if is_before {
            statement
        } else {
            statement + tree.text_len() - self.new_length
        };
        let next_obstacle = obstacles.get(obstacles.partition_point(|&at| at < old.start()));
        if next_obstacle.is_some_and(|&at| at <= old.end()) {
            return None;
        }
        let first_at =
            |from: usize, at: TextSize| from + map.nodes[from..].iter().take_while(|it| it.start() < at).count();
        self.passed = first_at(self.passed, old.start());
        let nodes = self.passed..first_at(self.passed, old.end());
        (!nodes.is_empty()).then_some(Original {
            lowered: self.old,
            nodes,
            start: old.start(),
        })
    }
}

/// Where a stretch of the old nodes or expressions goes.
struct Shift {
    from: Range<usize>,
    to: usize,
}

impl Shift {
    #[inline]
    fn index(&self, old: usize) -> usize {
        old - self.from.start + self.to
    }

    #[inline]
    fn of<I: Id>(&self, old: I) -> I {
        I::from_index(self.index(old.index()))
    }
}

impl<'a> Lowering<'a> {
    /// No statement that has this range inside it will be copied after the next edit.
    #[inline]
    pub(super) fn depends_on_surroundings(&mut self, range: TextRange) {
        self.obstacles.push(range.start());
    }

    pub(super) fn start_from(&mut self, old: &'a Lowered, element: Element) {
        let Some([start, end]) = element.green().map(|new| shared_ends(&old.tree, new)) else {
            return;
        };
        let new_length = element.range().len();
        self.reuse = Some(Reuse {
            old,
            changed: TextRange::new(start, new_length - end),
            new_length,
            passed: 0,
        });
        let with_room = |old: usize| old + old / 64 + 16;
        self.body.nodes.reserve(with_room(old.body.nodes.len()));
        self.map.nodes.reserve(with_room(old.body.nodes.len()));
        self.body.exprs.reserve(with_room(old.body.exprs.len()));
        self.map.exprs.reserve(with_room(old.body.exprs.len()));
    }

    /// Copies the statement with this range, if it can.
    #[inline]
    pub(super) fn copy(&mut self, statement: TextRange) -> bool {
        let Some(Original { lowered, nodes, start }) = self.reuse.as_mut().and_then(|reuse| reuse.find(statement))
        else {
            return false;
        };
        let (old, old_map) = (&lowered.body, &lowered.source_map);
        let exprs = old.nodes[nodes.start].exprs.start as usize..old.nodes[nodes.end - 1].exprs.end as usize;
        let in_new_text = |range: &TextRange| *range - start + statement.start();
        self.map
            .nodes
            .extend(old_map.nodes[nodes.clone()].iter().map(in_new_text));
        self.map
            .exprs
            .extend(old_map.exprs[exprs.clone()].iter().map(in_new_text));

        let nodes = Shift {
            from: nodes,
            to: self.body.nodes.len(),
        };
        let exprs = Shift {
            from: exprs,
            to: self.body.exprs.len(),
        };
        self.fill_holes(NodeId::from_index(nodes.to));
        for &expr in &old.exprs[exprs.from.clone()] {
            let copy = match expr {
                Expr::Number(number) => Expr::Number(self.body.add_number(old[number].clone())),
                _ => expr.map_operands(|operand| exprs.of(operand)),
            };
            self.body.add_expr(copy);
        }
        for node in &old.nodes[nodes.from.clone()] {
            let next = self.copy_edges(node.next, &nodes);
            let [start, end] = [node.exprs.start, node.exprs.end].map(|index| exprs.index(index as usize) as u32);
            let action = node.action.map_operands(|operand| exprs.of(operand));
            self.body.add_node(Node {
                action,
                next,
                role: node.role,
                exprs: start..end,
            });
        }
        true
    }

    /// The edges of the node that is added next. One that leaves the statement leads to whatever follows it now.
    #[inline]
    fn copy_edges(&mut self, next: Next, nodes: &Shift) -> Next {
        let id = NodeId::from_index(self.body.nodes.len());
        let mut edge = |target: NodeId, hole: Hole| {
            if nodes.from.contains(&target.index()) {
                return nodes.of(target);
            }
            self.holes.push(hole);
            id
        };
        match next {
            Next::Nothing => Next::Nothing,
            Next::Node(next) => Next::Node(edge(next, Hole::After(id))),
            Next::Branch { if_true, if_false } => Next::Branch {
                if_true: edge(if_true, Hole::IfTrue(id)),
                if_false: edge(if_false, Hole::IfFalse(id)),
            },
        }
    }
}
