//! The control flow graph of a body, in basic blocks. It may be irreducible.
//!
//! A basic block ends at a branch or a jump, before the target of one, before and after a call, and at a limit on its
//! length. A depth-first search in each direction gives the reverse postorder, in which solvers visit basic blocks. An
//! edge that leads back in the forward order closes a loop.

use base::collections::{Id, id};
use smallvec::SmallVec;

use super::{Body, Next, Node, NodeId};

id! {
    /// Nodes that always run one after the other. A call is a basic block of its own.
    BasicBlock
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// A longer stretch is cut, because finding the state at one node means replaying its basic block.
const MOST_NODES: usize = 1_024;

type Neighbours = SmallVec<[BasicBlock; 2]>;

#[derive(Debug, PartialEq, Eq)]
pub struct Cfg {
    /// The first node of each basic block, and then the number of nodes.
    starts: Vec<u32>,
    containing: Vec<BasicBlock>,
    successors: Vec<Neighbours>,
    predecessors: Vec<Neighbours>,
    forward: Order,
    backward: Order,
}

/// Reverse postorder, with each loop's body before what follows the loop.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Order {
    pub blocks: Vec<BasicBlock>,
    pub position: Vec<u32>,
    /// How many blocks the start leads to. They come first.
    connected: usize,
}

/// The nodes at which a basic block has to end, in order. A [`Cfg`] depends on nothing else, so it outlasts an edit
/// inside a statement.
#[derive(Debug, PartialEq, Eq)]
pub struct BlockEnds(Vec<BlockEnd>);

#[derive(Debug, PartialEq, Eq)]
struct BlockEnd {
    node: NodeId,
    next: Next,
}

impl BlockEnds {
    pub fn of(body: &Body) -> Self {
        Self::with_cuts(body, |index| (index + 1).is_multiple_of(MOST_NODES))
    }

    /// `is_cut` tells after which nodes a basic block ends although it could go on.
    fn with_cuts(body: &Body, is_cut: impl Fn(usize) -> bool) -> Self {
        let is_call = |index: usize| body.nodes.get(index).is_some_and(|it| it.action.call().is_some());
        let mut ends = Vec::new();
        for (index, &Node { next, .. }) in body.nodes.iter().enumerate() {
            let goes_on = next == Next::Node(NodeId::from_index(index + 1));
            if !goes_on || is_cut(index) || is_call(index) || is_call(index + 1) {
                let node = NodeId::from_index(index);
                ends.push(BlockEnd { node, next });
            }
        }
        Self(ends)
    }
}

impl Cfg {
    pub fn new(body: &Body) -> Self {
        Self::from_ends(&BlockEnds::of(body))
    }

    /// Each block is a basic block or several, so that a solver keeps a state before it.
    pub fn by_blocks(body: &Body) -> Self {
        Self::from_ends(&BlockEnds::with_cuts(body, |index| !body.nodes[index].is_leading()))
    }

    pub fn from_ends(BlockEnds(ends): &BlockEnds) -> Self {
        // The last node is the exit, which does not go on.
        let nodes = ends.last().map_or(0, |exit| exit.node.index() + 1);
        let mut is_start = vec![false; nodes + 1];
        is_start[0] = true;
        for end in ends {
            is_start[end.node.index() + 1] = true;
            for next in end.next.nodes() {
                is_start[next.index()] = true;
            }
        }
        let starts: Vec<u32> = (0..is_start.len() as u32)
            .filter(|&node| is_start[node as usize])
            .collect();
        let mut containing = Vec::with_capacity(nodes);
        for (block, &end) in starts[1..].iter().enumerate() {
            containing.resize(end as usize, BasicBlock::from_index(block));
        }
        // A basic block that ends only because a jump leads to the next one goes on into that.
        let onward = |block| Neighbours::from_elem(BasicBlock::from_index(block), 1);
        let mut successors: Vec<Neighbours> = (1..starts.len()).map(onward).collect();
        for end in ends {
            let targets = end.next.nodes().map(|next| containing[next.index()]);
            successors[containing[end.node.index()].index()] = targets.collect();
        }
        let mut predecessors = vec![Neighbours::new(); successors.len()];
        for (block, targets) in successors.iter().enumerate() {
            for target in targets {
                predecessors[target.index()].push(BasicBlock::from_index(block));
            }
        }
        let blocks = || (0..successors.len()).map(BasicBlock::from_index);
        let forward = Order::new(blocks(), |block, nth| {
            successors[block.index()].iter().nth_back(nth).copied()
        });
        let backward = Order::new(blocks().rev(), |block, nth| {
            predecessors[block.index()].get(nth).copied()
        });
        Self {
            starts,
            containing,
            successors,
            predecessors,
            forward,
            backward,
        }
    }

    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = BasicBlock> + ExactSizeIterator + use<> {
        (0..self.successors.len()).map(BasicBlock::from_index)
    }

    pub fn containing(&self, node: NodeId) -> BasicBlock {
        self.containing[node.index()]
    }

    /// The nodes of a basic block, in the order in which an analysis meets them.
    #[inline]
    pub fn nodes(&self, block: BasicBlock, direction: Direction) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        let (start, end) = (
            self.starts[block.index()] as usize,
            self.starts[block.index() + 1] as usize,
        );
        (start..end).map(move |index| match direction {
            Direction::Forward => NodeId::from_index(index),
            Direction::Backward => NodeId::from_index(start + end - 1 - index),
        })
    }

    pub fn first(&self, block: BasicBlock) -> NodeId {
        NodeId::from_index(self.starts[block.index()] as usize)
    }

    pub fn last(&self, block: BasicBlock) -> NodeId {
        NodeId::from_index(self.starts[block.index() + 1] as usize - 1)
    }

    /// The first and the last node of the basic block, had it not been cut for its length.
    pub fn uncut(&self, block: BasicBlock) -> (NodeId, NodeId) {
        let continues = |later: &usize| {
            (self.starts[*later] as usize).is_multiple_of(MOST_NODES)
                && self.predecessors[*later][..] == [BasicBlock::from_index(later - 1)]
                && self.successors[later - 1].len() == 1
        };
        let first = block.index() - (1..=block.index()).rev().take_while(continues).count();
        let last = block.index() + (block.index() + 1..self.successors.len()).take_while(continues).count();
        (
            self.first(BasicBlock::from_index(first)),
            self.last(BasicBlock::from_index(last)),
        )
    }

    /// The blocks that information flows to.
    #[inline]
    pub fn onward(&self, block: BasicBlock, direction: Direction) -> &[BasicBlock] {
        match direction {
            Direction::Forward => &self.successors[block.index()],
            Direction::Backward => &self.predecessors[block.index()],
        }
    }

    /// The nodes that information flows to.
    #[inline]
    pub fn onward_nodes(&self, node: NodeId, direction: Direction) -> SmallVec<[NodeId; 2]> {
        let block = self.containing(node);
        let onward = self.onward(block, direction).iter();
        match direction {
            Direction::Forward if node == self.last(block) => onward.map(|&next| self.first(next)).collect(),
            Direction::Backward if node == self.first(block) => onward.map(|&next| self.last(next)).collect(),
            Direction::Forward => SmallVec::from_slice(&[NodeId::from_index(node.index() + 1)]),
            Direction::Backward => SmallVec::from_slice(&[NodeId::from_index(node.index() - 1)]),
        }
    }

    pub fn order(&self, direction: Direction) -> &Order {
        match direction {
            Direction::Forward => &self.forward,
            Direction::Backward => &self.backward,
        }
    }

    /// The place of a basic block in the forward order.
    pub fn position(&self, block: BasicBlock) -> usize {
        self.forward.position[block.index()] as usize
    }

    /// Whether an edge closes a cycle. Code that the entry does not lead to comes last in the order, but closes none.
    pub fn leads_back(&self, from: BasicBlock, to: BasicBlock) -> bool {
        (self.position(to)..self.forward.connected).contains(&self.position(from))
    }

    /// Every cycle has a head, even among jumps.
    pub fn is_loop_head(&self, node: NodeId) -> bool {
        let block = self.containing(node);
        self.first(block) == node
            && self.predecessors[block.index()]
                .iter()
                .any(|&from| self.leads_back(from, block))
    }

    pub fn exit_is_reachable(&self) -> bool {
        self.forward
            .position
            .last()
            .is_some_and(|&exit| (exit as usize) < self.forward.connected)
    }

    /// Which basic blocks the entry leads to, if only those that are `passable` can be left.
    pub fn reachable(&self, passable: impl Fn(BasicBlock) -> bool) -> Vec<bool> {
        let mut reached = vec![false; self.successors.len()];
        let mut pending = vec![BasicBlock(0)];
        while let Some(block) = pending.pop() {
            if !std::mem::replace(&mut reached[block.index()], true) && passable(block) {
                pending.extend(&self.successors[block.index()]);
            }
        }
        reached
    }
}

impl Direction {
    pub fn reversed(self) -> Self {
        match self {
            Self::Forward => Self::Backward,
            Self::Backward => Self::Forward,
        }
    }

    /// The node at which an analysis starts.
    pub fn start(self, body: &Body) -> NodeId {
        match self {
            Self::Forward => NodeId::ENTRY,
            Self::Backward => body.exit(),
        }
    }

    pub fn end(self, body: &Body) -> NodeId {
        self.reversed().start(body)
    }
}

impl Order {
    fn new(
        roots: impl ExactSizeIterator<Item = BasicBlock>,
        neighbour: impl Fn(BasicBlock, usize) -> Option<BasicBlock>,
    ) -> Self {
        let mut seen = vec![false; roots.len()];
        let mut blocks = Vec::with_capacity(roots.len());
        let mut path = Vec::new();
        let mut connected = None;
        for root in roots {
            let done = blocks.len();
            if !std::mem::replace(&mut seen[root.index()], true) {
                path.push((root, 0));
            }
            while let Some((block, tried)) = path.last_mut() {
                let next = neighbour(*block, *tried);
                *tried += 1;
                match next {
                    Some(next) if !std::mem::replace(&mut seen[next.index()], true) => path.push((next, 0)),
                    Some(_) => {}
                    None => blocks.extend(path.pop().map(|(block, _)| block)),
                }
            }
            blocks[done..].reverse();
            connected.get_or_insert(blocks.len());
        }
        let mut position = vec![0; blocks.len()];
        for (index, block) in blocks.iter().enumerate() {
            position[block.index()] = index as u32;
        }
        Self {
            blocks,
            position,
            connected: connected.unwrap_or(0),
        }
    }
}
