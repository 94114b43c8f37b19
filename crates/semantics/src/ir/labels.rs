//! The number of each block. A written number is kept, and the other blocks take the free numbers in text order.

use base::collections::Id;
use base::text::TextSize;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::Label;

use super::{Block, Point, ProcId, Procedure, SourceMap};

#[derive(Debug, PartialEq, Eq)]
pub struct Labels {
    /// For each procedure, the number of the block that ends at each node.
    numbers: FxHashMap<ProcId, Vec<Option<u32>>>,
    /// Every block of the file, in text order.
    pub blocks: Vec<Block>,
}

/// A procedure, and where its parts are in the file.
pub struct Placed<'a> {
    pub procedure: &'a Procedure,
    pub map: &'a SourceMap,
    pub start: TextSize,
}

struct WrittenNumber {
    at: TextSize,
    number: u32,
    block: Option<Block>,
}

impl Labels {
    pub fn new<'a>(procedures: impl Iterator<Item = Placed<'a>>) -> Self {
        let mut labels = Self {
            numbers: FxHashMap::default(),
            blocks: Vec::new(),
        };
        let mut blocks = Vec::new();
        let mut written = Vec::new();
        for Placed { procedure, map, start } in procedures {
            labels
                .numbers
                .insert(procedure.id(), vec![None; procedure.body.nodes.len()]);
            blocks.extend(
                procedure
                    .blocks()
                    .map(|block| (start + map.block(block).start(), block)),
            );
            for label in &map.labels {
                if let Label::Number(number) = label.label {
                    let block = label.node.and_then(|node| procedure.site(node).block());
                    written.push(WrittenNumber {
                        at: start + label.range.start(),
                        number,
                        block,
                    });
                }
            }
        }
        written.sort_by_key(|written| written.at);
        blocks.sort_by_key(|&(start, _)| start);

        let mut taken = FxHashSet::default();
        for WrittenNumber { number, block, .. } in written {
            if taken.insert(number)
                && let Some(block) = block
            {
                labels.give(block, || number);
            }
        }
        let mut free = (1..).filter(|number| !taken.contains(number));
        for (_, block) in blocks {
            labels.give(block, || free.next().unwrap_or(0));
            labels.blocks.push(block);
        }
        labels
    }

    /// A block keeps the first number that it is given.
    fn give(&mut self, block: Block, number: impl FnOnce() -> u32) {
        if let Some(numbers) = self.numbers.get_mut(&block.procedure) {
            numbers[Point::from(block).node.index()].get_or_insert_with(number);
        }
    }

    pub fn of(&self, block: Block) -> u32 {
        self.numbers[&block.procedure][Point::from(block).node.index()].unwrap_or(0)
    }

    pub fn find(&self, number: u32) -> Option<Block> {
        self.blocks.iter().copied().find(|&block| self.of(block) == number)
    }
}
