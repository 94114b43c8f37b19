//! What a debugger does and shows, in plain types: moving through a run, its state beside the facts, and watches.

pub(crate) mod inspection;
pub(crate) mod motion;
pub(crate) mod watch;

use super::blocks_in;
use crate::db::Document;
use crate::ir::Block;
use crate::text::{TextRange, TextSize, line_end, line_start, offset};

/// The blocks that start in a range, in text order.
pub(crate) fn blocks_starting_in(document: &Document, range: TextRange) -> Vec<Block> {
    let mut blocks = blocks_in(document, range);
    blocks.retain(|&block| range.contains_inclusive(document.range_of(block).start()));
    blocks
}

/// The block for a breakpoint: the one that holds the place, or else the next. A place at the end of a line that has a
/// block means that block.
pub(crate) fn block_for_breakpoint(document: &Document, at: TextSize) -> Option<Block> {
    let text = document.text();
    let rest_of_line = TextRange::new(at, offset(line_end(text, at.into())));
    let ahead = blocks_in(document, rest_of_line)
        .into_iter()
        .find(|&block| document.range_of(block).end() > at);
    let behind = || blocks_in(document, TextRange::new(offset(line_start(text, at.into())), at)).pop();
    let later = || {
        blocks_starting_in(document, TextRange::new(at, TextSize::of(text)))
            .first()
            .copied()
    };
    ahead.or_else(behind).or_else(later)
}
