//! The tokens and the bodies of a tree as flat lists. Punctuation such as `;` is left out.
//!
//! Syntax highlighting and code folding go through all of them after each edit. A list is many times quicker for that
//! than a tree, and only the part that an edit has changed is made again.

use base::text::TextRange;
use itertools::Itertools;

use crate::sharing::shared_ends;
use crate::{Element, Kind};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Flat {
    /// In text order.
    pub leaves: Vec<Leaf>,
    pub bodies: Vec<Foldable>,
}

/// A body that an editor can fold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Foldable {
    /// From the end of the header to the end of the body.
    pub range: TextRange,
    /// The statement that it belongs to.
    owner: TextRange,
}

/// A token that is no punctuation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leaf {
    pub range: TextRange,
    pub kind: Kind,
    pub is_word: bool,
}

impl Flat {
    /// The leaves that touch a range, and the bodies of the statements that do.
    pub fn of(root: Element, range: TextRange) -> Self {
        let mut flat = Self::default();
        flat.collect(root, range);
        flat
    }

    /// All of a tree, given all of an earlier version of it.
    pub fn again(root: Element, old_root: Element, old: &Self) -> Self {
        let ends = old_root
            .green()
            .zip(root.green())
            .map(|(old, new)| shared_ends(old, new));
        let [start, end] = ends.unwrap_or_default();
        let (old_length, length) = (old_root.range().len(), root.range().len());
        let is_before = |old: TextRange| old.end() < start;
        let is_after = |old: TextRange| old.start() > old_length - end;
        let moved = |old: TextRange| old + length - old_length;

        let mut flat = Self::default();
        flat.leaves.reserve(old.leaves.len() + 16);
        flat.leaves
            .extend(&old.leaves[..old.leaves.partition_point(|leaf| is_before(leaf.range))]);
        flat.bodies
            .extend(old.bodies.iter().filter(|body| is_before(body.owner)));
        flat.collect(root, TextRange::new(start, length - end));
        let later = &old.leaves[old.leaves.partition_point(|leaf| !is_after(leaf.range))..];
        flat.leaves.extend(later.iter().map(|&leaf| Leaf {
            range: moved(leaf.range),
            ..leaf
        }));
        for body in old.bodies.iter().filter(|body| is_after(body.owner)) {
            flat.bodies.push(Foldable {
                range: moved(body.range),
                owner: moved(body.owner),
            });
        }
        flat
    }

    fn collect(&mut self, parent: Element, range: TextRange) {
        if parent.kind().holds_statements() && !matches!(parent.kind(), Kind::File | Kind::Body) {
            self.bodies.extend(bodies_of(parent));
        }
        for child in parent.children() {
            if child.range().end() < range.start() {
                continue;
            } else if child.range().start() > range.end() {
                break;
            }
            if child.green().is_some() {
                self.collect(child, range);
            } else {
                self.leaves.extend(leaf(child));
            }
        }
    }
}

fn bodies_of(owner: Element) -> impl Iterator<Item = Foldable> {
    // A group folds by itself and leaves its closer in sight, and so does an `elif`.
    let folds_by_itself = |first: Element| first.kind() == Kind::Group || first.child(Kind::ElseIf).is_some();
    owner.children().tuple_windows().filter_map(move |(header, body)| {
        let has_lines = || owner.kind() == Kind::Group || body.children().next().is_some_and(|it| !folds_by_itself(it));
        (body.kind() == Kind::Body && has_lines()).then(|| Foldable {
            range: TextRange::new(header.range().end(), body.range().end()),
            owner: owner.range(),
        })
    })
}

fn leaf(token: Element) -> Option<Leaf> {
    use Kind::*;
    let kind = token.kind();
    let is_punctuation = matches!(
        kind,
        Semicolon | Comma | OpenParen | CloseParen | OpenBrace | CloseBrace
    );
    let is_word = token.text().starts_with(char::is_alphabetic);
    ((is_word || !is_punctuation) && !token.range().is_empty()).then_some(Leaf {
        range: token.range(),
        kind,
        is_word,
    })
}
