//! The number of each block. A written number is kept, and the other blocks take the free numbers in text order.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Body, NodeId, Point, ProcId, SourceMap};
use crate::collections::Id;
use crate::syntax::Label;
use crate::text::TextSize;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Labels {
    numbers: FxHashMap<ProcId, Vec<Option<u32>>>,
    /// Every block of the file, in text order.
    pub blocks: Vec<Point>,
}

impl Labels {
    /// Takes each body with its source map and the offset at which it starts.
    pub fn new(procedures: &[(&Body, &SourceMap, TextSize)]) -> Self {
        let mut numbers: FxHashMap<_, _> =
            procedures.iter().map(|(body, ..)| (body.id, vec![None; body.nodes.len()])).collect();
        let mut slot = |point: Point, number: &mut dyn FnMut() -> u32| {
            if let Some(nodes) = numbers.get_mut(&point.procedure) {
                nodes[point.node.index()].get_or_insert_with(number);
            }
        };
        let (mut written, mut blocks) = (Vec::new(), Vec::new());
        for &(body, map, start) in procedures {
            let point = |node: NodeId| Point { procedure: body.id, node };
            blocks.extend(body.blocks().map(|node| (start + map.node(node).start(), point(node))));
            for label in &map.labels {
                if let Label::Number(number) = label.label {
                    written.push((start + label.range.start(), number, label.block.map(point)));
                }
            }
        }
        written.sort_by_key(|&(at, ..)| at);
        blocks.sort_by_key(|&(at, _)| at);

        let mut taken = FxHashSet::default();
        for (_, number, block) in written {
            if let Some(block) = block.filter(|_| !taken.contains(&number)) {
                slot(block, &mut || number);
            }
            taken.insert(number);
        }
        let mut free = (1..).filter(|number| !taken.contains(number));
        blocks.iter().for_each(|&(_, block)| slot(block, &mut || free.next().unwrap_or(0)));
        Self { numbers, blocks: blocks.into_iter().map(|(_, block)| block).collect() }
    }

    /// `None` for a node that is no block.
    pub fn of(&self, point: Point) -> Option<u32> {
        self.numbers[&point.procedure][point.node.index()]
    }

    pub fn find(&self, number: u32) -> Option<Point> {
        self.blocks.iter().copied().find(|&block| self.of(block) == Some(number))
    }
}
