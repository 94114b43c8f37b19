//! Makes the parse of the whole new file from the parse of an excerpt and the old parse.
//!
//! It walks the old tree and the excerpt's tree side by side, and puts the old nodes back at each cut. The errors,
//! ambiguities and comments of both are merged by their offsets. Outside the *window*, which is the edited lines and a
//! margin around them, the two parses have to agree. If they do not, the edit has a distant effect, and the answer is
//! `None`.

use base::text::{Edit, TextRange, TextSize};
use rowan::{GreenNode, GreenNodeData, NodeOrToken};

use super::excerpt::{Excerpt, PrunedNode};
use crate::sharing::{self, Child, Green};
use crate::{Ambiguity, SyntaxError};

/// Something that the parser found at an offset, such as an error or a comment.
pub(super) trait Positioned: PartialEq + Sized {
    fn place(&self) -> TextSize;

    fn moved(&self, to: &impl Fn(TextRange) -> TextRange) -> Self;
}

impl Positioned for TextSize {
    fn place(&self) -> TextSize {
        *self
    }

    fn moved(&self, to: &impl Fn(TextRange) -> TextRange) -> Self {
        to(TextRange::empty(*self)).start()
    }
}

impl Positioned for TextRange {
    fn place(&self) -> TextSize {
        // A comment can start just where a cut does.
        self.end()
    }

    fn moved(&self, to: &impl Fn(TextRange) -> TextRange) -> Self {
        to(*self)
    }
}

impl Positioned for SyntaxError {
    fn place(&self) -> TextSize {
        self.range.start()
    }

    fn moved(&self, to: &impl Fn(TextRange) -> TextRange) -> Self {
        let mut error = self.clone();
        error.range = to(error.range);
        if let Some(repair) = &mut error.repair {
            repair.edit.range = to(repair.edit.range);
        }
        error
    }
}

impl Positioned for Ambiguity {
    fn place(&self) -> TextSize {
        self.cause.start()
    }

    fn moved(&self, to: &impl Fn(TextRange) -> TextRange) -> Self {
        Self {
            kind: self.kind,
            range: to(self.range),
            cause: to(self.cause),
        }
    }
}

/// Converts between offsets in the old text, the new text and the excerpt of the new text.
pub(super) struct Splice<'a> {
    pub excerpt: &'a Excerpt,
    pub edit: &'a Edit,
}

impl Splice<'_> {
    fn old_to_new(&self, at: TextSize) -> TextSize {
        if at < self.edit.range.end() {
            at
        } else {
            at + TextSize::of(&self.edit.text) - self.edit.range.len()
        }
    }

    fn old_to_excerpt(&self, at: TextSize) -> TextSize {
        let earlier_cuts = self.excerpt.cuts.iter().take_while(|cut| cut.end() <= at);
        self.old_to_new(at) - earlier_cuts.map(|cut| cut.len()).sum::<TextSize>()
    }

    fn excerpt_to_new(&self, mut at: TextSize) -> TextSize {
        for cut in &self.excerpt.cuts {
            if self.old_to_new(cut.start()) < at {
                at += cut.len();
            }
        }
        at
    }

    /// Whether a note of the excerpt depends on lines that were cut out.
    pub fn cuts_lines_of(&self, note: &Ambiguity) -> bool {
        let lines = note.cause.cover(note.range);
        let mut cut_offsets = self.excerpt.cuts.iter().map(|cut| self.old_to_excerpt(cut.start()));
        !note.is_local() && cut_offsets.any(|cut_at| lines.contains(cut_at))
    }

    /// The items of the whole new text. `None` if those of the excerpt differ from the old ones outside the window.
    pub fn merge<T: Positioned>(&self, old: &[T], of_excerpt: &[T]) -> Option<Vec<T>> {
        let Excerpt { window, cuts, .. } = self.excerpt;
        let from_old = |it: TextRange| TextRange::at(self.old_to_new(it.start()), it.len());
        let from_excerpt =
            |it: TextRange| TextRange::new(self.excerpt_to_new(it.start()), self.excerpt_to_new(it.end()));
        let (mut all, mut expected) = (Vec::new(), Vec::new());
        for item in old.iter().filter(|it| !window.contains_inclusive(it.place())) {
            let is_cut_out = cuts
                .iter()
                .any(|cut| cut.start() < item.place() && item.place() <= cut.end());
            let list = if is_cut_out { &mut all } else { &mut expected };
            list.push(item.moved(&from_old));
        }
        let mut found: Vec<_> = of_excerpt.iter().map(|it| it.moved(&from_excerpt)).collect();
        found.sort_by_key(T::place);
        let new_window = TextRange::new(window.start(), self.old_to_new(window.end()));
        if !found
            .iter()
            .filter(|it| !new_window.contains_inclusive(it.place()))
            .eq(&expected)
        {
            return None;
        }
        all.extend(found);
        all.sort_by_key(T::place);
        Some(all)
    }

    /// The tree of the new text. `None` if that of the excerpt differs from the old one outside the window.
    pub fn tree(&self, of_excerpt: &GreenNodeData) -> Option<GreenNode> {
        self.restore(&self.excerpt.root, of_excerpt, TextSize::default())
    }

    /// `new` is the excerpt's version of the node, and starts at `start` in the excerpt.
    fn restore(&self, old: &PrunedNode, new: &GreenNodeData, start: TextSize) -> Option<GreenNode> {
        let green = old.node.green();
        if new.kind() != green.kind() {
            return None;
        }
        let old_children = Vec::from_iter(green.children());
        let mut rest = Rest {
            children: &Vec::from_iter(new.children()),
            start,
        };
        let mut children: Vec<Green> = Vec::with_capacity(old_children.len() + 2);
        let (mut index, mut old_start) = (0, old.node.text_range().start());
        for omission in &old.omissions {
            let cut_at = self.old_to_excerpt(omission.first_cut().start());
            let between = rest.take_before(cut_at);
            children.extend(self.compare(&old_children[index..omission.children.start], old_start, between)?);
            if let Some(pruned) = &omission.partly {
                let start = rest.start;
                children.push(self.restore(pruned, rest.take_node()?, start)?.into());
            } else if rest.start == cut_at {
                children.extend(sharing::owned(&old_children[omission.children.clone()]));
            } else {
                return None;
            }
            (index, old_start) = (omission.children.end, omission.range.end());
        }
        children.extend(self.compare(&old_children[index..], old_start, rest.children)?);
        if self.excerpt.window.intersect(old.node.text_range()).is_none() {
            return (children.len() == old_children.len()).then(|| green.to_owned());
        }
        Some(GreenNode::new(green.kind(), children))
    }

    /// The new children, made of the old nodes as far as possible, if they differ only in the window.
    fn compare(&self, old: &[Child], old_start: TextSize, new: &[Child]) -> Option<Vec<Green>> {
        let (mut before, mut after, mut at) = (0, 0, old_start);
        for child in old {
            let range = TextRange::at(at, child.text_len());
            before += usize::from(range.end() < self.excerpt.window.start());
            after += usize::from(range.start() > self.excerpt.window.end());
            at = range.end();
        }
        let is_same = new.starts_with(&old[..before]) && new[before..].ends_with(&old[old.len() - after..]);
        is_same.then(|| sharing::shared_children(old, new))
    }
}

/// The children of a node of the excerpt that are still to be matched with old ones.
struct Rest<'a> {
    children: &'a [Child<'a>],
    start: TextSize,
}

impl<'a> Rest<'a> {
    /// The children that end at or before an offset.
    fn take_before(&mut self, end: TextSize) -> &'a [Child<'a>] {
        let mut count = 0;
        while let Some(child) = self.children.get(count).filter(|it| self.start + it.text_len() <= end) {
            self.start += child.text_len();
            count += 1;
        }
        let (taken, rest) = self.children.split_at(count);
        self.children = rest;
        taken
    }

    fn take_node(&mut self) -> Option<&'a GreenNodeData> {
        let NodeOrToken::Node(node) = *self.children.split_off_first()? else {
            return None;
        };
        self.start += node.text_len();
        Some(node)
    }
}
