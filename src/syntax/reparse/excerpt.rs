//! A short text in which the statements around an edit are read just as they are in the whole file.
//!
//! It holds a window of whole lines around the edit, and the headers and closers of all that encloses them.
//! Those put the parser into the state that it would have there.

use std::iter::successors;
use std::ops::Range;

use itertools::Itertools;

use crate::syntax::ast::Statement;
use crate::syntax::token::LOOKAHEAD;
use crate::syntax::{Element, Kind, SyntaxElement, SyntaxNode};
use crate::text::{Edit, Edits, TextRange, TextSize, line_start, offset};

/// All ranges are those of the text before the edit.
pub(super) struct Excerpt {
    /// The body, or the file, that the window is a part of.
    pub sequence: SyntaxNode,
    /// The children of the sequence that the edit touches.
    pub touched: TextRange,
    /// The touched children, and a margin of whole statements on each side.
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
        let first = child_at(edit.start())?;
        let last = child_at(edit.end().checked_sub(offset(1))?)?;
        let start = margin_before(&first, margin);
        let beyond = margin_after(&last, margin);
        if sequence.kind() != Kind::File && (start.is_none() || beyond.is_none()) {
            return None;
        }
        let whole = sequence.text_range();
        let mut cuts = Vec::new();
        if let Some(range) = start.as_ref().and_then(|start| lines_before(start, text)) {
            cuts.push(range);
        }
        if let Some(beyond) = &beyond {
            cuts.push(TextRange::new(start_of_line(beyond, text), whole.end()));
        }
        // Of each enclosing sequence, only the statement that holds the window has to stay.
        for (statement, outer) in sequence
            .ancestors()
            .tuple_windows()
            .filter(|(_, outer)| is_sequence(outer))
        {
            if let Some(range) = lines_before(&statement, text) {
                cuts.push(range);
            }
            cuts.push(TextRange::new(statement.text_range().end(), outer.text_range().end()));
        }
        let cuts = cuts.into_iter().map(Edit::delete).collect();
        let window = TextRange::new(
            start.map_or(whole.start(), |first| first.text_range().start()),
            beyond
                .and_then(|beyond| beyond.prev_sibling())
                .map_or(whole.end(), |last| last.text_range().end()),
        );
        Some(Self {
            sequence,
            touched: first.text_range().cover(last.text_range()),
            window,
            cuts,
        })
    }

    /// How much is left out before the window.
    pub fn skipped(&self) -> TextSize {
        self.cuts
            .iter()
            .filter(|cut| cut.range.end() <= self.window.start())
            .map(|cut| cut.range.len())
            .sum()
    }
}

/// The first statement of the window.
fn margin_before(touched: &SyntaxElement, margin: usize) -> Option<SyntaxNode> {
    let mut lines = lines_among(successors(
        touched.prev_sibling_or_token(),
        SyntaxElement::prev_sibling_or_token,
    ));
    lines
        .find(|(_, distance)| distance.end > margin)
        .map(|(statement, _)| statement)
}

/// The first statement beyond the window.
fn margin_after(touched: &SyntaxElement, margin: usize) -> Option<SyntaxNode> {
    let lines = lines_among(successors(
        touched.next_sibling_or_token(),
        SyntaxElement::next_sibling_or_token,
    ));
    // The edit can change how deep the next statement is indented, and so which lines its body takes.
    // The window has to hold a line after that one to show it.
    let beyond_next = lines.filter(|(_, distance)| distance.start > 0);
    beyond_next
        .skip(1)
        .find(|(_, distance)| distance.start > margin)
        .map(|(statement, _)| statement)
}

/// The whole lines of the sequence that come before the statement.
fn lines_before(statement: &SyntaxNode, text: &str) -> Option<TextRange> {
    let sequence = statement.parent()?;
    // The first statement of a body has a say in how the body ends, so it stays.
    let first = sequence
        .children()
        .skip(usize::from(sequence.kind() == Kind::Body))
        .find(starts_line)?;
    let kept = successors(Some(statement.clone()), SyntaxNode::prev_sibling).find(starts_line)?;
    (first.index() < kept.index()).then(|| TextRange::new(start_of_line(&first, text), start_of_line(&kept, text)))
}

fn start_of_line(statement: &SyntaxNode, text: &str) -> TextSize {
    offset(line_start(text, statement.text_range().start().into()))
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

/// The statements that start a line, among siblings that lead away from the edit.
/// At least so many tokens lie between the edit and the near and the far end of each.
fn lines_among(siblings: impl Iterator<Item = SyntaxElement>) -> impl Iterator<Item = (SyntaxNode, Range<usize>)> {
    let statements = siblings
        .filter_map(SyntaxElement::into_node)
        .filter(|it| Statement::cast(it.into()).is_some());
    let with_distances = statements.scan(0, |tokens, statement| {
        let near = *tokens;
        *tokens += Element::from(&statement).tokens().take(LOOKAHEAD + 1).count();
        Some((statement, near..*tokens))
    });
    with_distances.filter(|(statement, _)| starts_line(statement))
}
