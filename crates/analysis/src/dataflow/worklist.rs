//! The order in which the solver visits basic blocks: reverse postorder, in which a block comes after its predecessors
//! except along a loop's back edge. A loop's head is visited again only after its whole body.
//!
//! ```text
//! 1: while b do  2: if c then  3: … fi  4: … od  5: …      1 2 3 4, again until nothing changes, and then 5
//! ```

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use base::collections::Id;
use semantics::ir::{BasicBlock, Cfg, Direction};

/// When a block is visited again: at a position of the reverse postorder, or just after it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Priority {
    position: u32,
    is_after: bool,
}

impl Priority {
    pub fn at(position: u32) -> Self {
        Self {
            position,
            is_after: false,
        }
    }

    pub fn after(position: u32) -> Self {
        Self {
            position,
            is_after: true,
        }
    }
}

/// The head of a loop waits until the last edge back to it has been taken.
#[inline]
pub(super) fn priority(cfg: &Cfg, direction: Direction, from: BasicBlock, to: BasicBlock) -> Priority {
    let position = |block: &BasicBlock| cfg.order(direction).position[block.index()];
    if position(&from) < position(&to) {
        return Priority::at(position(&to));
    }
    let last_source = cfg.onward(to, direction.reversed()).iter().map(position).max();
    Priority::after(last_source.unwrap_or(0))
}

/// A priority queue without duplicates that starts with every block.
pub(super) struct Worklist {
    /// The blocks from this position on have yet to be visited for the first time.
    unvisited: usize,
    again: BinaryHeap<Reverse<(Priority, BasicBlock)>>,
    is_queued: Vec<bool>,
}

impl Worklist {
    pub fn full(blocks: usize) -> Self {
        Self {
            unvisited: 0,
            again: BinaryHeap::new(),
            is_queued: vec![true; blocks],
        }
    }

    pub fn is_empty(&self) -> bool {
        self.again.is_empty() && self.unvisited == self.is_queued.len()
    }

    #[inline]
    pub fn push(&mut self, block: BasicBlock, priority: Priority) {
        if !std::mem::replace(&mut self.is_queued[block.index()], true) {
            self.again.push(Reverse((priority, block)));
        }
    }

    /// `order` may stop short, and then the later blocks wait.
    #[inline]
    pub fn pop(&mut self, order: &[BasicBlock]) -> Option<BasicBlock> {
        let is_due =
            |&Reverse((priority, _)): &Reverse<(Priority, BasicBlock)>| (priority.position as usize) < self.unvisited;
        let block = if self.again.peek().is_some_and(is_due) {
            self.again.pop()?.0.1
        } else {
            let block = *order.get(self.unvisited)?;
            self.unvisited += 1;
            block
        };
        self.is_queued[block.index()] = false;
        Some(block)
    }
}
