//! Edits to a text: applying them, finding those between two texts, and following an offset through them.

use super::{TextRange, TextSize, offset, span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub range: TextRange,
    pub text: String,
}

impl Edit {
    pub fn replace(range: TextRange, text: impl Into<String>) -> Self {
        Self {
            range,
            text: text.into(),
        }
    }

    pub fn insert(at: TextSize, text: impl Into<String>) -> Self {
        Self::replace(TextRange::empty(at), text)
    }

    pub fn delete(range: TextRange) -> Self {
        Self::replace(range, "")
    }

    /// The one smallest edit that turns `old` into `new`.
    pub fn between(old: &str, new: &str) -> Self {
        let start = old.floor_char_boundary(common_prefix(old.as_bytes(), new.as_bytes()));
        let suffix = common_suffix(&old.as_bytes()[start..], &new.as_bytes()[start..]);
        let end = old.ceil_char_boundary(old.len() - suffix);
        Self::replace(span(start, end), &new[start..new.len() - (old.len() - end)])
    }
}

/// Comparing many bytes at a time is several times faster than one by one.
const STRIDE: usize = 256;

fn common_prefix(left: &[u8], right: &[u8]) -> usize {
    let whole = STRIDE
        * left
            .chunks_exact(STRIDE)
            .zip(right.chunks_exact(STRIDE))
            .take_while(|(a, b)| a == b)
            .count();
    whole
        + left[whole..]
            .iter()
            .zip(&right[whole..])
            .take_while(|(a, b)| a == b)
            .count()
}

fn common_suffix(left: &[u8], right: &[u8]) -> usize {
    let whole = STRIDE
        * left
            .rchunks_exact(STRIDE)
            .zip(right.rchunks_exact(STRIDE))
            .take_while(|(a, b)| a == b)
            .count();
    whole
        + left
            .iter()
            .rev()
            .zip(right.iter().rev())
            .skip(whole)
            .take_while(|(a, b)| a == b)
            .count()
}

/// Edits to one text, in order and without overlap.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Edits {
    edits: Vec<Edit>,
}

impl FromIterator<Edit> for Edits {
    /// Insertions at one place keep their order. Where edits overlap, the text is removed once.
    fn from_iter<I: IntoIterator<Item = Edit>>(edits: I) -> Self {
        let mut edits: Vec<Edit> = edits.into_iter().collect();
        edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        // The middle of `0 <= i < n` is read twice, so a rewrite can ask twice to replace it.
        edits.dedup_by(|next, kept| next == kept && !next.range.is_empty());
        let mut end = TextSize::default();
        for edit in &mut edits {
            edit.range = TextRange::new(edit.range.start().max(end), edit.range.end().max(end));
            end = edit.range.end();
        }
        Self { edits }
    }
}

impl From<Edit> for Edits {
    fn from(edit: Edit) -> Self {
        Self::from_iter([edit])
    }
}

impl IntoIterator for Edits {
    type Item = Edit;
    type IntoIter = std::vec::IntoIter<Edit>;

    fn into_iter(self) -> Self::IntoIter {
        self.edits.into_iter()
    }
}

/// Maps an offset in a text to its offset after some edits.
pub struct Shift {
    /// What each edit replaces, and what it becomes.
    stretches: Vec<Stretch>,
}

struct Stretch {
    old: TextRange,
    new: TextRange,
}

impl Shift {
    /// An offset moves past text that is inserted at it. One in a replaced range goes to the start of the replacement.
    pub fn of(&self, at: TextSize) -> TextSize {
        self.past(self.stretches.partition_point(|stretch| stretch.old.end() <= at), at)
    }

    /// Like `of`, but the offset stays before text that is inserted at it.
    pub fn before_insertions(&self, at: TextSize) -> TextSize {
        self.past(
            self.stretches
                .partition_point(|it| it.old.end() <= at && it.old.start() < at),
            at,
        )
    }

    fn past(&self, stretches: usize, at: TextSize) -> TextSize {
        match (self.stretches[..stretches].last(), self.stretches.get(stretches)) {
            (_, Some(next)) if next.old.start() <= at => next.new.start(),
            (Some(last), _) => last.new.end() + (at - last.old.end()),
            (None, _) => at,
        }
    }

    /// Whether no edit changes anything inside the range.
    pub fn keeps(&self, range: TextRange) -> bool {
        let next = self
            .stretches
            .get(self.stretches.partition_point(|it| it.old.end() <= range.start()));
        next.is_none_or(|stretch| stretch.old.start() >= range.end())
    }
}

impl Edits {
    pub fn shift(&self) -> Shift {
        let mut stretches: Vec<Stretch> = Vec::with_capacity(self.edits.len());
        for Edit { range: old, text } in &self.edits {
            let start = stretches
                .last()
                .map_or(old.start(), |last| last.new.end() + (old.start() - last.old.end()));
            stretches.push(Stretch {
                old: *old,
                new: TextRange::at(start, TextSize::of(text)),
            });
        }
        Shift { stretches }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Edit> {
        self.edits.iter()
    }

    pub fn is_empty(&self) -> bool {
        self.edits.is_empty()
    }

    pub fn apply(&self, text: &str) -> String {
        let mut result = String::with_capacity(text.len());
        let mut copied = 0;
        for edit in &self.edits {
            result.push_str(&text[copied..edit.range.start().into()]);
            result.push_str(&edit.text);
            copied = edit.range.end().into();
        }
        result + &text[copied..]
    }

    /// The edits that turn `old` into `new`, one for each stretch of changed lines.
    pub fn between(old: &str, new: &str) -> Self {
        let (old_lines, new_lines) = (lines(old), lines(new));
        let starts = |lines: &[&str]| -> Vec<usize> {
            let ends = lines
                .iter()
                .scan(0, |end, line| Some(*end + line.len()).inspect(|&next| *end = next));
            std::iter::once(0).chain(ends).collect()
        };
        let (old_starts, new_starts) = (starts(&old_lines), starts(&new_lines));
        let mut input = imara_diff::InternedInput::default();
        input.update_before(old_lines.into_iter());
        input.update_after(new_lines.into_iter());
        let diff = imara_diff::Diff::compute(imara_diff::Algorithm::Myers, &input);
        let edits = diff.hunks().map(|hunk| {
            let range = span(
                old_starts[hunk.before.start as usize],
                old_starts[hunk.before.end as usize],
            );
            let text = &new[new_starts[hunk.after.start as usize]..new_starts[hunk.after.end as usize]];
            without_common_start(old, range, text)
        });
        edits.collect()
    }
}

fn lines(text: &str) -> Vec<&str> {
    text.split_inclusive(if text.contains('\n') { '\n' } else { '\r' })
        .collect()
}

fn without_common_start(old: &str, range: TextRange, text: &str) -> Edit {
    // A position between CR and LF cannot be named, so the common part stops at the line's end.
    let common = old[range]
        .chars()
        .zip(text.chars())
        .take_while(|&(left, right)| left == right && left != '\r');
    let length: usize = common.map(|(character, _)| character.len_utf8()).sum();
    Edit::replace(
        TextRange::new(range.start() + offset(length), range.end()),
        &text[length..],
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_may_overlap_and_come_in_any_order() {
        let edits: Edits = [
            Edit::delete(span(2, 4)),
            Edit::insert(offset(0), "<"),
            Edit::delete(span(3, 5)),
        ]
        .into_iter()
        .collect();
        assert_eq!(edits.apply("abcdefg"), "<abfg");
    }

    #[test]
    fn the_difference_leaves_equal_lines_alone() {
        let (old, new) = ("a\nbé\nc\nd\n", "a\nbè\nc\n");
        let edits = Edits::between(old, new);
        assert_eq!(edits.apply(old), new);
        assert_eq!(
            edits.iter().map(|edit| &old[edit.range]).collect::<Vec<_>>(),
            ["é\n", "d\n"]
        );
    }
}
