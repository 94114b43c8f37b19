//! What the debugger does and shows, apart from its protocol. `motion` moves through a run, `inspection` lists its
//! state, and `watch` evaluates expressions. This file finds the block at which a breakpoint stops.

pub mod inspection;
pub mod motion;
pub mod watch;

use crate::cursor::{blocks_in, token_at};
use crate::db::Document;

use base::text::{TextRange, TextSize, line_end, line_start, offset};
use semantics::ir::{Action, Block};
use syntax::{Kind, SyntaxToken};

/// The blocks that start in a range, in text order.
pub fn blocks_starting_in(document: &Document, range: TextRange) -> Vec<Block> {
    let mut blocks = blocks_in(document, range);
    blocks.retain(|&block| range.contains_inclusive(document.range_of(block).start()));
    blocks
}

/// The block for a breakpoint: the one that holds the place, or else the next of the same procedure. A place at the end
/// of a line that has a block means that block.
pub fn block_for_breakpoint(document: &Document, at: TextSize) -> Option<Block> {
    let text = document.text();
    let rest_of_line = TextRange::new(at, offset(line_end(text, at.into())));
    let ahead = blocks_in(document, rest_of_line)
        .into_iter()
        .find(|&block| document.range_of(block).end() > at);
    let behind = || blocks_in(document, TextRange::new(offset(line_start(text, at.into())), at)).pop();
    ahead.or_else(behind).or_else(|| next_block_of_procedure(document, at))
}

/// The procedure is that of the first word or sign from this place on.
fn next_block_of_procedure(document: &Document, at: TextSize) -> Option<Block> {
    let mut tokens = std::iter::successors(token_at(&document.parse().tree(), at), SyntaxToken::next_token);
    let start = tokens.find(|token| !token.kind().is_trivia())?.text_range().start();
    let mut blocks = document
        .procedure_at(start)
        .blocks_in(TextRange::new(start, TextSize::of(document.text())));
    blocks.find(|&block| document.range_of(block).start() >= start)
}

/// The block for a breakpoint on a whole line. The first block of a `for` runs only once, so its test is taken instead.
pub fn block_for_line(document: &Document, line_start: TextSize) -> Option<Block> {
    let first = block_for_breakpoint(document, line_start)?;
    Some(test_in_same_header(document, first).unwrap_or(first))
}

fn test_in_same_header(document: &Document, block: Block) -> Option<Block> {
    let start = document.range_of(block).start();
    let mut around = token_at(&document.parse().tree(), start)?.parent_ancestors();
    let header = around
        .find(|node| node.kind().holds_statements())
        .filter(|node| node.kind() == Kind::Loop)?;
    let body = header.children().find(|child| child.kind() == Kind::Body)?.text_range();
    let end_of_line = offset(line_end(document.text(), start.into()));
    let rest_of_header = TextRange::new(start, body.start().clamp(start, end_of_line));
    blocks_starting_in(document, rest_of_header)
        .into_iter()
        .find(|&it| matches!(document.program().site(it).action(), Action::Test(_)))
}
