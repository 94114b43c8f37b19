//! Copies the nodes of the statements that an edit did not touch, which is much faster than walking their tree.
//!
//! Only assignments, `skip`, branches and loops are copied. They mean the same wherever they stand, as long as the
//! procedure declares the same names.

use std::ops::Range;

use super::{Hole, Lowered, Lowering};
use crate::collections::Id;
use crate::ir::{Action, Expr, Next, Node, NodeId, Place};
use crate::syntax::{Element, shared_ends};
use crate::text::{TextRange, TextSize};

pub(super) struct Reuse<'a> {
    old: &'a Lowered,
    /// Every statement that lies clear of this range is one of the old tree.
    changed: TextRange,
    new_length: TextSize,
    /// The old nodes before this one belong to statements that have been passed.
    passed: usize,
}

impl Reuse<'_> {
    /// The old nodes of a statement that can be copied, and where it started. Calls come in text order.
    #[inline]
    fn find(&mut self, statement: TextRange) -> Option<(Range<usize>, TextSize)> {
        let Lowered { body, source_map: map, obstacles, tree, .. } = self.old;
        if statement.intersect(self.changed).is_some() {
            return None;
        }
        let is_before = statement.end() < self.changed.start();
        let old = if is_before { statement } else { statement + tree.text_len() - self.new_length };
        let before =
            |from: usize, end: TextSize| from + map.nodes[from..].iter().take_while(|it| it.start() < end).count();
        self.passed = before(self.passed, old.start());
        let nodes = self.passed..before(self.passed, old.end());
        let is_plain = |node: &Node| matches!(node.action, Action::Assign(..) | Action::Test(_) | Action::Skip);
        let can_be_copied = !nodes.is_empty()
            && body.nodes[nodes.clone()].iter().all(is_plain)
            && !has_one_in(old, &map.labels, |label| label.range.start())
            && !has_one_in(old, obstacles, |&start| start);
        can_be_copied.then_some((nodes, old.start()))
    }
}

/// Where a stretch of the old nodes or expressions goes.
struct Move {
    from: Range<usize>,
    to: usize,
}

impl Move {
    #[inline]
    fn index(&self, old: usize) -> usize {
        old - self.from.start + self.to
    }

    #[inline]
    fn of<I: Id>(&self, old: I) -> I {
        I::from_index(self.index(old.index()))
    }
}

fn has_one_in<T>(range: TextRange, sorted: &[T], start: impl Fn(&T) -> TextSize) -> bool {
    sorted.get(sorted.partition_point(|it| start(it) < range.start())).is_some_and(|it| start(it) <= range.end())
}

impl<'a> Lowering<'a> {
    pub(super) fn start_from(&mut self, old: &'a Lowered, element: Element) {
        let Some([start, end]) = element.green().map(|new| shared_ends(&old.tree, new)) else { return };
        let new_length = element.range().len();
        self.reuse = Some(Reuse { old, changed: TextRange::new(start, new_length - end), new_length, passed: 0 });
        let with_room = |old: usize| old + old / 64 + 16;
        self.body.nodes.reserve(with_room(old.body.nodes.len()));
        self.map.nodes.reserve(with_room(old.body.nodes.len()));
        self.body.exprs.reserve(with_room(old.body.exprs.len()));
        self.map.exprs.reserve(with_room(old.body.exprs.len()));
    }

    /// Copies the statement with this range, if it can.
    #[inline]
    pub(super) fn copy(&mut self, statement: TextRange) -> bool {
        let Some((old, (nodes, old_start))) = self.reuse.as_mut().and_then(|it| Some((it.old, it.find(statement)?)))
        else {
            return false;
        };
        let exprs = old.body.nodes[nodes.start].exprs.start as usize..old.body.nodes[nodes.end - 1].exprs.end as usize;
        let in_new_text = |range: &TextRange| *range - old_start + statement.start();
        self.map.nodes.extend(old.source_map.nodes[nodes.clone()].iter().map(in_new_text));
        self.map.exprs.extend(old.source_map.exprs[exprs.clone()].iter().map(in_new_text));

        let nodes = Move { from: nodes, to: self.body.nodes.len() };
        let exprs = Move { from: exprs, to: self.body.exprs.len() };
        self.fill_holes(NodeId::from_index(nodes.to));
        old.body.exprs[exprs.from.clone()].iter().for_each(|&expr| self.copy_expr(old, expr, &exprs));
        old.body.nodes[nodes.from.clone()].iter().for_each(|node| self.copy_node(old, node, &nodes, &exprs));
        true
    }

    #[inline]
    fn copy_node(&mut self, old: &'a Lowered, node: &Node, nodes: &Move, exprs: &Move) {
        let id = NodeId::from_index(self.body.nodes.len());
        let action = match node.action {
            Action::Assign(place, value) => Action::Assign(self.copy_place(old, place, exprs), exprs.of(value)),
            Action::Test(test) => Action::Test(exprs.of(test)),
            _ => Action::Skip,
        };
        // An edge that leaves the statement leads to whatever follows it now.
        let mut edge = |target: NodeId, hole: Hole| {
            if nodes.from.contains(&target.index()) {
                return nodes.of(target);
            }
            self.holes.push(hole);
            id
        };
        let next = match node.next {
            Next::Nothing => Next::Nothing,
            Next::Node(next) => Next::Node(edge(next, Hole::After(id))),
            Next::Branch { if_true, if_false } => {
                Next::Branch { if_true: edge(if_true, Hole::IfTrue(id)), if_false: edge(if_false, Hole::IfFalse(id)) }
            }
        };
        let [start, end] = [node.exprs.start, node.exprs.end].map(|index| exprs.index(index as usize) as u32);
        self.body.nodes.push(Node { action, next, exprs: start..end });
    }

    #[inline]
    fn copy_expr(&mut self, old: &'a Lowered, expr: Expr, exprs: &Move) {
        let copy = match expr {
            Expr::Variable(variable) => Expr::Variable(self.mention(variable)),
            Expr::Number(number) => self.number(old.body[number].clone()),
            Expr::Binary(left, operator, right) => Expr::Binary(exprs.of(left), operator, exprs.of(right)),
            Expr::Negation(operand) => Expr::Negation(exprs.of(operand)),
            Expr::Not(operand) => Expr::Not(exprs.of(operand)),
            Expr::Address(variable) => self.address(variable),
            Expr::Load(pointer) => Expr::Load(self.follow(exprs.of(pointer))),
            Expr::Cell(array, index) => Expr::Cell(self.array(&old.body[array].name), exprs.of(index)),
            Expr::Boolean(_) | Expr::Read | Expr::Choice => expr,
        };
        self.body.exprs.push(copy);
    }

    #[inline]
    fn copy_place(&mut self, old: &'a Lowered, place: Place, exprs: &Move) -> Place {
        match place {
            Place::Variable(variable) => {
                self.body.assigned.insert(variable);
                Place::Variable(self.mention(variable))
            }
            Place::Cell(array, index) => Place::Cell(self.array(&old.body[array].name), exprs.of(index)),
            Place::Pointee(pointer) => Place::Pointee(self.follow(exprs.of(pointer))),
        }
    }
}
