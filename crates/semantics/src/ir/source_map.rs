//! Where the parts of a body are in the text.

use super::{Block, ExprId, NodeId, Point, Var};
use crate::hir::{NameError, StatementId};

use base::collections::Id;
use base::text::{TextRange, TextSize};
use syntax::Label;

/// Its ranges count from the start of the procedure, so that it survives edits before that.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct SourceMap {
    /// Each node has the range of its block, or an empty one.
    pub(super) nodes: Vec<TextRange>,
    /// The same for the assertions in braces, which are numbered after the nodes.
    pub(super) braces: Vec<TextRange>,
    /// The innermost statement that each node comes from.
    pub(super) statements: Vec<StatementId>,
    pub(super) exprs: Vec<TextRange>,
    /// In text order.
    pub labels: Vec<WrittenLabel>,
    pub errors: Vec<NameError>,
    /// The blocks that a loop's header stands for without writing them out, in text order.
    pub(super) implied: Vec<(NodeId, Implied)>,
    /// The assignments that are no statement of their own, in text order.
    pub(super) embedded: Vec<(NodeId, Embedding)>,
    pub counted_loops: Vec<CountedLoop>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Implied {
    /// The `i <= n` and the `i := i + 1` of a `for`.
    Code,
    /// The same, where the test and the step both evaluate the `k` of `by k`. No edit can change it for this block alone.
    SharedCode,
    /// The `i := i - |k|` of `downto b by k`.
    StepDown,
    /// The test of `loop n`, which counts the rounds in a temporary.
    AnotherRound,
}

/// What an assignment is a part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Embedding {
    /// A loop's header, a `return`, or a simultaneous assignment.
    Control,
    /// A declaration of several names, or one that no statement can be put before.
    Declaration,
}

/// A `for i := a to b`. The nodes after `step` and before `end` are its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CountedLoop {
    pub counter: Var,
    pub test: NodeId,
    pub step: NodeId,
    pub end: NodeId,
}

#[derive(Debug, PartialEq, Eq)]
pub struct WrittenLabel {
    pub label: Label,
    pub range: TextRange,
    /// The first node of the block that it is written on. `end^8` and a call's second label are on none.
    pub node: Option<NodeId>,
    pub is_target: bool,
}

impl SourceMap {
    pub fn node(&self, node: NodeId) -> TextRange {
        match self.nodes.get(node.index()) {
            Some(&range) => range,
            None => self.braces[node.index() - self.nodes.len()],
        }
    }

    pub fn statement(&self, node: NodeId) -> StatementId {
        self.statements[node.index()]
    }

    pub fn block(&self, block: Block) -> TextRange {
        self.node(Point::from(block).node)
    }

    pub fn embedding(&self, node: NodeId) -> Option<Embedding> {
        self.embedded
            .binary_search_by_key(&node, |&(id, _)| id)
            .ok()
            .map(|index| self.embedded[index].1)
    }

    pub fn implied(&self, node: NodeId) -> Option<Implied> {
        self.implied
            .binary_search_by_key(&node, |&(id, _)| id)
            .ok()
            .map(|index| self.implied[index].1)
    }

    /// A temporary has the range of what it holds. The range is empty for what no one wrote, such as the `1` of `x++`.
    pub fn expr(&self, expr: ExprId) -> TextRange {
        self.exprs[expr.index()]
    }

    /// The nodes that touch `range`, in text order.
    pub fn nodes_in(&self, range: TextRange) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        let first = self.nodes.partition_point(|node| node.end() < range.start());
        let end = self.nodes.partition_point(|node| node.start() <= range.end());
        (first..end).map(NodeId::from_index)
    }

    pub(super) fn end_of_last_node(&self) -> TextSize {
        self.nodes.last().map_or_else(TextSize::default, |range| range.end())
    }
}
