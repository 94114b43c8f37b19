//! What an editor or a command asks about a document, answered in byte offsets and plain types.

pub(crate) mod action;
pub(crate) mod actions;
pub(crate) mod call_hierarchy;
pub(crate) mod completion;
pub(crate) mod debugging;
pub(crate) mod definitions;
pub(crate) mod diagnostics;
mod editing;
pub(crate) mod editor_settings;
pub(crate) mod exercises;
pub(crate) mod fixes;
pub(crate) mod hints;
pub(crate) mod hover;
pub(crate) mod lenses;
pub(crate) mod navigation;
mod occurrences;
mod readings;
pub(crate) mod refactorings;
pub(crate) mod rename;
pub(crate) mod semantic_tokens;
pub(crate) mod signature_help;
pub(crate) mod splitting;
pub(crate) mod structure;
pub(crate) mod ticks;
pub(crate) mod views;

#[cfg(test)]
mod tests;

use crate::db::Document;
use crate::ir::Block;
use crate::syntax::{SyntaxNode, SyntaxToken};
use crate::text::{TextRange, TextSize, line_end, line_start, offset, span};

/// The token that holds the byte at an offset. rowan's own `token_at_offset` is linear in the number of siblings.
fn token_at(tree: &SyntaxNode, at: TextSize) -> Option<SyntaxToken> {
    let byte = TextRange::at(at, offset(1));
    tree.text_range()
        .contains_range(byte)
        .then(|| tree.covering_element(byte).into_token())?
}

/// The tokens on the right and on the left of a cursor.
fn tokens_around(tree: &SyntaxNode, at: TextSize) -> impl Iterator<Item = SyntaxToken> + use<> {
    [
        token_at(tree, at),
        at.checked_sub(offset(1)).and_then(|before| token_at(tree, before)),
    ]
    .into_iter()
    .flatten()
}

/// The blocks that touch a range, in text order.
fn blocks_in(document: &Document, range: TextRange) -> Vec<Block> {
    let procedures = document
        .procedures()
        .filter(|located| located.range.intersect(range).is_some());
    let mut blocks: Vec<_> = procedures.flat_map(|located| located.blocks_in(range)).collect();
    blocks.sort_by_cached_key(|&block| document.range_of(block).start());
    blocks
}

fn first_block_on_line(document: &Document, at: TextSize) -> Option<Block> {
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
pub(crate) fn block_at(document: &Document, at: TextSize) -> Option<Block> {
    use crate::syntax::Kind::*;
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
