//! Chooses the lines that can be cut out of a file without changing how the statements around an edit are parsed.
//!
//! It walks down the old tree, and in each sequence of statements cuts the runs of whole lines that are far from the
//! edit. Headers and closers are never cut apart from their construct, and a line stays on each side of each cut. So
//! the parser reaches the edit in the same state as in the whole file. The parent module has an example.

use std::iter::successors;
use std::ops::Range;

use base::text::{TextRange, TextSize, line_end, line_start, offset, span};
use rowan::Direction;

use crate::ast::Statement;
use crate::{Kind, SyntaxElement, SyntaxNode, SyntaxToken};

/// All ranges are those of the text before the edit.
pub(super) struct Excerpt {
    /// The edited lines and a margin, in which the parse may change. Everything else has to come out as before.
    pub window: TextRange,
    pub root: PrunedNode,
    /// What the excerpt leaves out, in text order.
    pub cuts: Vec<TextRange>,
}

/// A node with cuts in it.
pub(super) struct PrunedNode {
    pub node: SyntaxNode,
    pub omissions: Vec<Omission>,
}

/// Children that the excerpt lacks, or one child of which it lacks a part.
pub(super) struct Omission {
    pub children: Range<usize>,
    pub range: TextRange,
    pub partly: Option<PrunedNode>,
}

impl Excerpt {
    /// Keeps `margin` tokens on each side of the window and of each of the `places`. `None` if that leaves out nothing.
    pub fn around(edit: TextRange, places: &[TextSize], margin: usize, text: &str, tree: &SyntaxNode) -> Option<Self> {
        let window = widen(touched(edit, text, tree), margin, tree);
        let mut kept = vec![widen(window, margin, tree)];
        for &place in places {
            if !window.contains(place) {
                kept.push(widen(TextRange::empty(place), margin, tree));
            }
        }
        let root = prune(tree, &kept)?;
        let mut cuts = Vec::new();
        root.list_cuts(&mut cuts);
        Some(Self { window, root, cuts })
    }
}

impl Omission {
    pub fn first_cut(&self) -> TextRange {
        self.partly
            .as_ref()
            .map_or(self.range, |child| child.omissions[0].first_cut())
    }
}

impl PrunedNode {
    fn list_cuts(&self, cuts: &mut Vec<TextRange>) {
        for omission in &self.omissions {
            match &omission.partly {
                Some(child) => child.list_cuts(cuts),
                None => cuts.push(omission.range),
            }
        }
    }
}

/// The lines of the edit, and the bodies whose headers are on them.
fn touched(edit: TextRange, text: &str, tree: &SyntaxNode) -> TextRange {
    let lines = span(line_start(text, edit.start().into()), line_end(text, edit.end().into()));
    let mut end = lines.end();
    for token in tokens_from(lines.start(), Direction::Next, tree) {
        let is_on_lines = token.text_range().start() <= lines.end();
        for node in token.parent_ancestors() {
            // Where an open body ends depends on the column of its first statement.
            let starts_open_body = is_open_body(&node) && lines.start() <= node.text_range().start();
            if (is_on_lines && !is_sequence(&node)) || starts_open_body {
                end = end.max(node.text_range().end());
            } else if is_sequence(&node) {
                break;
            }
        }
        if !is_on_lines {
            break;
        }
    }
    lines.cover_offset(end)
}

fn is_open_body(node: &SyntaxNode) -> bool {
    let last_of_parent = node.parent().and_then(|parent| parent.last_child_or_token());
    node.kind() == Kind::Body && last_of_parent.is_some_and(|last| last.kind() == Kind::Body)
}

/// The range with so many more tokens on each side.
fn widen(range: TextRange, tokens: usize, tree: &SyntaxNode) -> TextRange {
    let first = tokens_from(range.start(), Direction::Prev, tree).nth(tokens);
    let last = tokens_from(range.end(), Direction::Next, tree).nth(tokens);
    TextRange::new(
        first.map_or(offset(0), |token| token.text_range().start()),
        last.map_or(tree.text_range().end(), |token| token.text_range().end()),
    )
}

/// The tokens on one side of an offset, the nearest first, without white space and comments.
fn tokens_from(at: TextSize, direction: Direction, tree: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> {
    let beside = move |at: TextSize| {
        let byte = match direction {
            Direction::Next => at,
            Direction::Prev => at.checked_sub(offset(1))?,
        };
        let byte = Some(TextRange::at(byte, offset(1))).filter(|&it| tree.text_range().contains_range(it))?;
        tree.covering_element(byte).into_token()
    };
    // rowan's own steps are quicker, but stop at a node without tokens.
    let next = move |token: &SyntaxToken| match direction {
        Direction::Next => token.next_token().or_else(|| beside(token.text_range().end())),
        Direction::Prev => token.prev_token().or_else(|| beside(token.text_range().start())),
    };
    successors(beside(at), next).filter(|token| !token.kind().is_trivia())
}

/// `None` if nothing can be cut out of the node.
fn prune(node: &SyntaxNode, kept: &[TextRange]) -> Option<PrunedNode> {
    if kept.iter().any(|range| range.contains_range(node.text_range())) {
        return None;
    }
    let mut omissions = Vec::new();
    let mut next = node.first_child();
    while let Some(child) = next {
        next = child.next_sibling();
        if let Some(pruned) = prune(&child, kept) {
            omissions.push(Omission {
                children: child.index()..child.index() + 1,
                range: child.text_range(),
                partly: Some(pruned),
            });
        }
        if is_sequence(node)
            && let Some(cut) = cut_after(&child, node, kept)
        {
            next = node
                .child_or_token_at_range(TextRange::at(cut.range.end(), offset(1)))
                .and_then(next_node);
            omissions.push(cut);
        }
    }
    (!omissions.is_empty()).then(|| PrunedNode {
        node: node.clone(),
        omissions,
    })
}

fn next_node(element: SyntaxElement) -> Option<SyntaxNode> {
    successors(Some(element), SyntaxElement::next_sibling_or_token).find_map(SyntaxElement::into_node)
}

/// The cut that starts on the line after this statement, and ends a line before the next range that is `kept`.
fn cut_after(statement: &SyntaxNode, sequence: &SyntaxNode, kept: &[TextRange]) -> Option<Omission> {
    let range = statement.text_range();
    let starts_line = statement.index() == 0 || line_break_before(statement).is_some();
    if !starts_line || kept.iter().any(|it| it.intersect(range).is_some()) {
        return None;
    }
    let later_starts = kept.iter().map(|it| it.start()).filter(|&start| start > range.end());
    let limit = later_starts.fold(sequence.text_range().end(), TextSize::min);
    let at_limit = sequence.child_or_token_at_range(TextRange::at(limit.checked_sub(offset(1))?, offset(1)));

    let first = successors(statement.next_sibling(), SyntaxNode::next_sibling).find_map(|it| line_break_before(&it))?;
    let last = successors(at_limit, SyntaxElement::prev_sibling_or_token)
        .filter_map(SyntaxElement::into_node)
        .filter(|it| it.text_range().end() <= limit)
        .find_map(|it| line_break_before(&it))?;
    (first.index() < last.index()).then(|| Omission {
        children: first.index()..last.index(),
        range: TextRange::new(first.text_range().start(), last.text_range().start()),
        partly: None,
    })
}

/// The white space before a statement that starts a line.
fn line_break_before(node: &SyntaxNode) -> Option<SyntaxToken> {
    Statement::cast(node.into())?;
    let space = node.prev_sibling_or_token()?.into_token()?;
    (space.kind() == Kind::Whitespace && space.text().contains(['\n', '\r'])).then_some(space)
}

fn is_sequence(node: &SyntaxNode) -> bool {
    matches!(node.kind(), Kind::File | Kind::Body)
}
