//! Finds the token or the block that a user points to, with the cursor, a selection or a line number. It compares the
//! place with the text ranges of tokens and blocks. A keyword such as `while` counts as a part of its test.

use crate::db::Document;

use base::text::{TextRange, TextSize, line_end, line_start, offset, span};
use semantics::ir::Block;
use syntax::{SyntaxNode, SyntaxToken};

/// The token that holds the byte at an offset. rowan's own `token_at_offset` is linear in the number of siblings.
pub(crate) fn token_at(tree: &SyntaxNode, at: TextSize) -> Option<SyntaxToken> {
    let byte = TextRange::at(at, offset(1));
    tree.text_range()
        .contains_range(byte)
        .then(|| tree.covering_element(byte).into_token())?
}

/// The tokens on the right and on the left of a cursor.
pub(crate) fn tokens_around(tree: &SyntaxNode, at: TextSize) -> impl Iterator<Item = SyntaxToken> + use<> {
    [
        token_at(tree, at),
        at.checked_sub(offset(1)).and_then(|before| token_at(tree, before)),
    ]
    .into_iter()
    .flatten()
}

/// The blocks that touch a range, in text order.
pub(crate) fn blocks_in(document: &Document, range: TextRange) -> Vec<Block> {
    let procedures = document
        .procedures()
        .filter(|located| located.range.intersect(range).is_some());
    let mut blocks: Vec<_> = procedures.flat_map(|located| located.blocks_in(range)).collect();
    blocks.sort_by_cached_key(|&block| document.range_of(block).start());
    blocks
}

pub(crate) fn first_block_on_line(document: &Document, at: TextSize) -> Option<Block> {
    let text = document.text();
    blocks_in(document, span(line_start(text, at.into()), line_end(text, at.into())))
        .first()
        .copied()
}

/// The block that a question asked at the cursor is about.
pub(crate) fn block_near(document: &Document, at: TextSize) -> Option<Block> {
    block_at(document, at).or_else(|| first_block_on_line(document, at))
}

/// The block under the cursor. The keywords and labels around a block count as part of it.
pub fn block_at(document: &Document, at: TextSize) -> Option<Block> {
    use syntax::Kind::*;
    let exact = blocks_in(document, TextRange::empty(at)).pop();
    exact.or_else(|| {
        let token = tokens_around(&document.parse().tree(), at).find(|token| !token.kind().is_trivia())?;
        let owner = token
            .parent_ancestors()
            .find(|node| !matches!(node.kind(), Tag | Parenthesized))?;
        let is_header = matches!(
            token.kind(),
            If | ElseIf | Then | While | For | Do | OpenParen | CloseParen
        );
        let belongs =
            matches!(owner.kind(), Bracketed | Labelled) || (matches!(owner.kind(), Branch | Loop) && is_header);
        // In `repeat S until b`, the keyword goes with the test after it.
        let is_before_test = owner.kind() == Loop && matches!(token.kind(), While | Until);
        let from = if is_before_test {
            token.text_range().end()
        } else {
            owner.text_range().start()
        };
        let mut blocks = document
            .procedure_at(at)
            .blocks_in(TextRange::new(from, owner.text_range().end()));
        blocks.next().filter(|_| belongs || is_before_test)
    })
}

/// The first block on a line, which counts from 1.
pub fn block_on_line(document: &Document, line: u32) -> Result<Block, String> {
    let blocks = document.labels().blocks.iter().copied();
    match blocks.min_by_key(|&it| (document.line_of(it).abs_diff(line), document.range_of(it).start())) {
        Some(block) if document.line_of(block) == line => Ok(block),
        Some(block) => Err(format!(
            "no block starts on line {line}; the nearest is on line {}",
            document.line_of(block)
        )),
        None => Err("the program has no block".to_owned()),
    }
}
