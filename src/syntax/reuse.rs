//! Takes the parts that an edit did not touch from the previous tree.
//!
//! Where a body ends can depend on any token of the file, so the whole text is always parsed again. That is cheap.
//! Building nodes is not, so a node is reused if its text, its tokens and its shapes all came out as before.
//! The result is therefore the tree that a fresh parse gives.

use rowan::{GreenNode, GreenNodeData};

use super::element::Children;
use super::lexer::Token;
use super::parser::Shape;
use super::{Element, Kind};
use crate::text::{TextRange, TextSize, common_prefix, common_suffix, offset};

/// What a tree was built from.
#[derive(Debug)]
pub(crate) struct Blueprint {
    pub(super) text: String,
    pub(super) tokens: Vec<Token>,
    pub(super) kinds: Vec<Kind>,
    pub(super) shapes: Vec<Shape>,
    pub(super) green: GreenNode,
}

/// How far a sequence is as before, from its start and from its end. Both are indices into the new sequence,
/// and the two parts may overlap.
#[derive(Clone, Copy)]
struct Unchanged {
    until: usize,
    from: usize,
}

impl Unchanged {
    fn of<T>(old: &[T], new: &[T], is_same: impl Fn(&T, &T) -> bool, is_shifted: impl Fn(&T, &T) -> bool) -> Self {
        let until = old.iter().zip(new).take_while(|(old, new)| is_same(old, new)).count();
        let suffix = old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| is_shifted(old, new));
        Self { until, from: new.len() - suffix.count() }
    }

    fn of_plain<T: PartialEq>(old: &[T], new: &[T]) -> Self {
        Self { until: common_prefix(old, new), from: new.len() - common_suffix(old, new) }
    }
}

pub(super) struct Reuse<'a> {
    bytes: Unchanged,
    tokens: Unchanged,
    old_shapes: &'a [Shape],
    new_shapes: &'a [Shape],
    old_tokens: u32,
    new_tokens: u32,
    old_length: TextSize,
    new_length: TextSize,
    /// A walk through the old tree that only goes forwards.
    walk: Vec<std::iter::Peekable<Children<'a>>>,
}

impl<'a> Reuse<'a> {
    pub fn new(old: &'a Blueprint, text: &str, tokens: &[Token], kinds: &[Kind], shapes: &'a [Shape]) -> Self {
        let (old_length, new_length) = (TextSize::of(&old.text), TextSize::of(text));
        let is_moved = |old: &Token, new: &Token| old.range + new_length == new.range + old_length;
        let ranges = Unchanged::of(&old.tokens, tokens, |old, new| old.range == new.range, is_moved);
        let roles = Unchanged::of_plain(&old.kinds, kinds);
        Self {
            bytes: Unchanged::of_plain(old.text.as_bytes(), text.as_bytes()),
            tokens: Unchanged { until: ranges.until.min(roles.until), from: ranges.from.max(roles.from) },
            old_shapes: &old.shapes,
            new_shapes: shapes,
            old_tokens: old.tokens.len() as u32,
            new_tokens: tokens.len() as u32,
            old_length,
            new_length,
            walk: vec![Element::new(&old.green, TextSize::default()).children().peekable()],
        }
    }

    fn ends_with_moved(&self, old: &[Shape], new: &[Shape]) -> bool {
        let moved = |shape: &Shape, by: u32| Shape {
            first_token: shape.first_token + by,
            end_token: shape.end_token + by,
            ..*shape
        };
        old.len() >= new.len()
            && old
                .iter()
                .rev()
                .zip(new.iter().rev())
                .all(|(old, new)| moved(old, self.new_tokens) == moved(new, self.old_tokens))
    }

    /// The old node for the shape at `index`, which covers `range` of the new text. Calls come in text order.
    #[inline]
    pub fn node(&mut self, index: usize, shape: Shape, range: TextRange) -> Option<&'a GreenNodeData> {
        let (own, old) = (&self.new_shapes[index - shape.descendants as usize..=index], self.old_shapes);
        let is_before = range.end() <= offset(self.bytes.until)
            && shape.end_token as usize <= self.tokens.until
            && old.get(..=index).is_some_and(|old| old.ends_with(own));
        let is_after = !is_before
            && range.start() >= offset(self.bytes.from)
            && shape.first_token as usize >= self.tokens.from
            && (old.len() + index)
                .checked_sub(self.new_shapes.len())
                .is_some_and(|last| self.ends_with_moved(&old[..=last], own));
        // Only an unreadable node can hold another of the same kind and range.
        if !(is_before || is_after) || shape.kind == Kind::Unreadable {
            return None;
        }
        let wanted = if is_before { range } else { range + self.old_length - self.new_length };
        loop {
            let siblings = self.walk.last_mut()?;
            let Some(old) = siblings.next_if(|old| old.range().start() <= wanted.start()) else {
                if siblings.peek().is_some() {
                    return None;
                }
                self.walk.pop();
                continue;
            };
            if (old.kind(), old.range()) == (shape.kind, wanted) {
                return old.green();
            } else if old.range().end() > wanted.start() {
                self.walk.push(old.children().peekable());
            }
        }
    }
}
