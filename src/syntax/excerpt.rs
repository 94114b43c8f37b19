//! A short text in which the statements around an edit are read just as they are in the whole file.
//!
//! It holds a window of whole lines around the edit, and the headers and closers of all that encloses them.
//! Those put the parser into the state that it would have there.

use std::iter::successors;
use std::ops::Range;

use super::ast::Statement;
use super::words::LOOKAHEAD;
use super::{Element, Kind, SyntaxElement, SyntaxNode};
use crate::text::{Edit, Edits, TextRange, TextSize, line_start, offset};

/// All ranges are those of the text before the edit.
pub(super) struct Excerpt {
    /// The body, or the file, that the window is a part of.
    pub sequence: SyntaxNode,
    /// The children of the sequence that the edit touches.
    pub touched: TextRange,
    /// Those, and a margin of whole statements on each side.
    pub window: TextRange,
    /// What the excerpt leaves out.
    pub cuts: Edits,
}

impl Excerpt {
    /// Takes the innermost sequence that has room for margins of more than `margin` tokens.
    pub fn around(edit: TextRange, margin: usize, text: &str, tree: &SyntaxNode) -> Option<Self> {
        let with_neighbours = TextRange::new(
            edit.start().checked_sub(offset(1)).unwrap_or_default(),
            tree.text_range().end().min(edit.end() + offset(1)),
        );
        let mut sequences = tree.covering_element(with_neighbours).ancestors().filter(is_sequence);
        sequences.find_map(|sequence| Self::within(sequence, with_neighbours, margin, text))
    }

    fn within(sequence: SyntaxNode, edit: TextRange, margin: usize, text: &str) -> Option<Self> {
        let child_at = |byte| sequence.child_or_token_at_range(TextRange::at(byte, offset(1)));
        let (first, last) = (child_at(edit.start())?, child_at(edit.end().checked_sub(offset(1))?)?);
        let before = with_distances(successors(first.prev_sibling_or_token(), SyntaxElement::prev_sibling_or_token));
        let before =
            before.filter(|(_, distance)| distance.end > margin).map(|(statement, _)| statement).find(starts_line);
        let after = with_distances(successors(last.next_sibling_or_token(), SyntaxElement::next_sibling_or_token));
        let after =
            after.filter(|(_, distance)| distance.start > margin).map(|(statement, _)| statement).find(starts_line);
        if sequence.kind() != Kind::File && (before.is_none() || after.is_none()) {
            return None;
        }

        let whole = sequence.text_range();
        let start_of_line = |statement: &SyntaxNode| offset(line_start(text, statement.text_range().start().into()));
        let lines_before = |statement: &SyntaxNode| {
            // The first statement of a body has a say in how the body ends, so it stays.
            let sequence = statement.parent()?;
            let first = sequence.children().skip(usize::from(sequence.kind() == Kind::Body)).find(starts_line)?;
            let kept = successors(Some(statement.clone()), SyntaxNode::prev_sibling).find(starts_line)?;
            (first.index() < kept.index()).then(|| TextRange::new(start_of_line(&first), start_of_line(&kept)))
        };
        let mut cuts = Vec::from_iter(before.as_ref().and_then(lines_before));
        cuts.extend(after.as_ref().map(|after| TextRange::new(start_of_line(after), whole.end())));
        for statement in sequence.ancestors() {
            if let Some(outer) = statement.parent().filter(is_sequence) {
                cuts.extend(lines_before(&statement));
                cuts.push(TextRange::new(statement.text_range().end(), outer.text_range().end()));
            }
        }
        let window = TextRange::new(
            before.map_or(whole.start(), |statement| statement.text_range().start()),
            after.and_then(|statement| statement.prev_sibling()).map_or(whole.end(), |it| it.text_range().end()),
        );
        let touched = first.text_range().cover(last.text_range());
        Some(Self { sequence, touched, window, cuts: cuts.into_iter().map(Edit::delete).collect() })
    }

    /// How much is left out before the window.
    pub fn skipped(&self) -> TextSize {
        self.cuts.iter().filter(|cut| cut.range.end() <= self.window.start()).map(|cut| cut.range.len()).sum()
    }
}

fn is_sequence(node: &SyntaxNode) -> bool {
    matches!(node.kind(), Kind::File | Kind::Body)
}

fn starts_line(statement: &SyntaxNode) -> bool {
    let space = statement.first_token().and_then(|token| token.prev_token());
    space.map_or(statement.text_range().start() == offset(0), |space| {
        space.kind() == Kind::Whitespace && space.text().contains(['\n', '\r'])
    })
}

/// The statements among siblings that lead away from the edit. Each spans at least these numbers of tokens from it.
fn with_distances(siblings: impl Iterator<Item = SyntaxElement>) -> impl Iterator<Item = (SyntaxNode, Range<usize>)> {
    let statements = siblings.filter_map(SyntaxElement::into_node).filter(|it| Statement::cast(it.into()).is_some());
    statements.scan(0, |tokens, statement| {
        let near = *tokens;
        *tokens += Element::from(&statement).tokens().take(LOOKAHEAD + 1).count();
        Some((statement, near..*tokens))
    })
}
