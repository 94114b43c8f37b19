//! Blocks, and the nodes that they are made of.
//!
//! A *block* is what the author wrote, and has a label and a row in the tables. A *node* is one step for the solvers
//! and the interpreter. Most blocks are one node, but `read i, A[i]` is three: `t := i`, `read i` and `read A[t]`.
//! `x := f(a) + 1` is two: `t := f(a)` and `x := t + 1`. A call after `and` or `or` takes a test, which jumps ahead.
//! A block's nodes are next to each other. A run enters it at the first, and leaves it from the last.

use base::collections::{Id, Set};
use smallvec::SmallVec;

use super::{Call, Direction, Expr, ExprId, NodeId, Point, ProcId, Procedure, Role, Site, Var};

/// Blocks of one procedure sort in text order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Block {
    pub procedure: ProcId,
    last: NodeId,
}

/// The last node of a block does what its statement is about: it assigns, tests, prints or calls.
impl From<Block> for Point {
    fn from(block: Block) -> Self {
        Self {
            procedure: block.procedure,
            node: block.last,
        }
    }
}

impl Site<'_> {
    /// `None` for a node that no one wrote, such as the entry.
    pub fn block(self) -> Option<Block> {
        let later = &self.body().nodes[self.id.index()..];
        let distance = later.iter().position(|node| node.role != Role::Leading)?;
        let last = NodeId::from_index(self.id.index() + distance);
        (self.node.role != Role::Unwritten).then_some(Block {
            procedure: self.body().id,
            last,
        })
    }

    /// Where the block reads a temporary. For that of a call, this expression has the text of the call.
    pub fn use_of(self, temporary: Var) -> Option<ExprId> {
        let mut exprs = self
            .procedure
            .sites_of(self.block()?)
            .flat_map(|site| site.node.exprs());
        exprs.find(|&expr| self.body()[expr] == Expr::Variable(temporary))
    }

    /// The temporaries that the block has read and that mean nothing after this node, if it is the block's last.
    pub fn spent_temporaries(self) -> Set<Var> {
        let body = self.body();
        let sites = self
            .block()
            .filter(|_| self.ends_block())
            .into_iter()
            .flat_map(|block| self.procedure.sites_of(block));
        let read = sites.flat_map(Site::named_reads);
        read.filter(|&it| body.is_temporary(it) && !body.counters.contains(it) && body.returned != Some(it))
            .collect()
    }

    #[inline]
    pub fn starts_block(self) -> bool {
        self.node.is_written() && !self.body().nodes[self.id.index() - 1].is_leading()
    }

    #[inline]
    pub fn ends_block(self) -> bool {
        self.node.role == Role::Last
    }
}

impl Procedure {
    /// In text order.
    pub fn blocks(&self) -> impl Iterator<Item = Block> {
        self.sites().filter(|site| site.ends_block()).filter_map(Site::block)
    }

    pub fn sites_of(&self, block: Block) -> impl DoubleEndedIterator<Item = Site<'_>> {
        let first = self.first_node(block, Direction::Forward);
        (first.index()..=block.last.index()).map(|index| self.site(NodeId::from_index(index)))
    }

    /// In the order in which an analysis passes them.
    pub fn sites_in_flow_order(&self, block: Block, direction: Direction) -> SmallVec<[Site<'_>; 2]> {
        match direction {
            Direction::Forward => self.sites_of(block).collect(),
            Direction::Backward => self.sites_of(block).rev().collect(),
        }
    }

    /// In the order in which they are made.
    pub fn calls_in(&self, block: Block) -> impl Iterator<Item = (Site<'_>, &Call)> {
        self.sites_of(block)
            .filter_map(|site| Some((site, site.action().call()?)))
    }

    /// The node at which an analysis enters the block.
    pub fn first_node(&self, block: Block, direction: Direction) -> NodeId {
        if direction == Direction::Backward {
            return block.last;
        }
        let earlier = self.body.nodes[..block.last.index()].iter().rev();
        NodeId::from_index(block.last.index() - earlier.take_while(|node| node.role == Role::Leading).count())
    }

    /// The nodes outside the block that information flows to from it.
    pub fn onward_sites(&self, block: Block, direction: Direction) -> SmallVec<[Site<'_>; 2]> {
        let onward = self
            .cfg
            .onward_nodes(self.first_node(block, direction.reversed()), direction);
        onward.into_iter().map(|node| self.site(node)).collect()
    }

    /// The variables that the block always assigns.
    pub fn assigned_in(&self, block: Block) -> Set<Var> {
        let assigned = self.sites_of(block).flat_map(|site| site.action().assigned());
        assigned.filter(|&variable| !self.body.is_temporary(variable)).collect()
    }

    /// The same, with those that it may assign through a pointer.
    pub fn maybe_assigned_in(&self, block: Block) -> Set<Var> {
        self.sites_of(block)
            .fold(self.assigned_in(block), |all, site| all.union(&site.hidden_writes()))
    }
}
