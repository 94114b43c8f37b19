//! Reads only the statements around an edit, where that is sure to give what reading the whole file gives.
//!
//! The parser decides from the tokens nearby, from the constructs that are open, and from the file's [`Reading`].
//! An [`Excerpt`] reproduces the first two, and the [`Census`] tells the third. The margins of the excerpt have to come
//! out as before, which shows that the edit changes nothing beyond them. A text that needed more has no [`Totals`].
//!
//! [`Reading`]: super::Reading

mod excerpt;

use itertools::Itertools;

use excerpt::Excerpt;

use super::best_reading::Census;
use super::lexer::lex;
use super::parser::{self, Parsed};
use super::sharing::{self, Thirds};
use super::token::LOOKAHEAD;
use super::{Ambiguity, Parse, SyntaxElement, SyntaxError, SyntaxNode, other_languages, tree};
use crate::limits;
use crate::text::{Edit, Edits, TextRange, TextSize};

/// What the parts of a file add up to. Only a file whose parts can be read apart has one.
#[derive(Clone, Debug)]
pub(super) struct Totals {
    census: Census,
    /// The three counts are upper bounds, because each edit adds those of its whole excerpt.
    statements: usize,
    errors: usize,
    misaligned: usize,
}

impl Totals {
    pub fn of(census: Census, file: &Parsed) -> Option<Self> {
        Self {
            census,
            statements: 0,
            errors: 0,
            misaligned: 0,
        }
        .adding(file)
    }

    /// `None` unless the sum shows that a parse of the whole file would read the part in the same way.
    fn adding(mut self, part: &Parsed) -> Option<Self> {
        self.statements += part.statements;
        self.errors += part.mistakes.errors.len();
        self.misaligned += part.misaligned;
        let is_within_limits = self.statements <= limits::STATEMENTS && self.errors <= limits::SYNTAX_ERRORS;
        (part.is_local && is_within_limits && self.census.settles(part.reading, self.misaligned)).then_some(self)
    }
}

/// In a text without mistakes, the parser looks ahead at most this many tokens, or into the next statement.
/// A bracket without a partner makes it look as far as `LOOKAHEAD`.
const USUAL_LOOKAHEAD: usize = 8;

pub(super) fn around_edit(text: &str, old_text: &str, old: &Parse) -> Option<Parse> {
    let edit = Edit::between(old_text, text);
    if edit.range.len() > TextSize::of(text) || text.len() > limits::FILE_BYTES {
        return None;
    }
    if old.errors.is_empty()
        && let Some(new) = with_margin(USUAL_LOOKAHEAD, &edit, text, old_text, old)
        && new.errors.is_empty()
    {
        return Some(new);
    }
    with_margin(LOOKAHEAD, &edit, text, old_text, old)
}

fn with_margin(margin: usize, edit: &Edit, text: &str, old_text: &str, old: &Parse) -> Option<Parse> {
    let totals = old.totals.as_ref()?;
    let excerpt = Excerpt::around(edit.range, margin, old_text, &old.tree())?;
    let short: String = excerpt
        .cuts
        .iter()
        .cloned()
        .chain([edit.clone()])
        .collect::<Edits>()
        .apply(old_text);
    let lexed = lex(&short, &old.spellings);
    let parsed = parser::parse(&short, &lexed, old.reading);
    let census = totals.census.replacing(
        &Census::of(&lex(&excerpt.cuts.apply(old_text), &old.spellings)),
        &Census::of(&lexed),
    );
    let totals = Totals { census, ..*totals }.adding(&parsed)?;
    let errors = &parsed.mistakes.errors;
    // No total tells whether an arrow is left elsewhere, or whether the errors are those of another language.
    let may_lose_arrow = old.assigns_with_arrow && !parsed.assigns_with_arrow;
    if may_lose_arrow || (errors.len() + old.errors.len() > 0 && other_languages::might_recognize(text, &lexed.tokens))
    {
        return None;
    }

    let splice = Splice {
        excerpt: &excerpt,
        skipped: excerpt.skipped(),
        edit,
    };
    if has_error_in_margin(&old.errors, excerpt.window, excerpt.touched)
        || has_error_in_margin(
            errors,
            splice.in_excerpt(excerpt.window),
            splice.in_excerpt(excerpt.touched),
        )
    {
        return None;
    }
    Some(Parse {
        green: splice.tree(&SyntaxNode::new_root(tree::build(&short, &lexed, &parsed)))?,
        errors: splice.merge(&old.errors, errors, |error| error.range, move_error),
        ambiguities: splice.merge(&old.ambiguities, &parsed.ambiguities, |note| note.cause, move_note),
        comments: splice.merge(
            &old.comments,
            &lexed.comments,
            |&range| range,
            |&range, moved| moved(range),
        ),
        reading: old.reading,
        assigns_with_arrow: parsed.assigns_with_arrow,
        structure_in_doubt: false,
        spellings: old.spellings.clone(),
        totals: Some(totals),
    })
}

/// How a mistake is reported depends on its neighbours, which the excerpt may lack in its margins.
fn has_error_in_margin(errors: &[SyntaxError], window: TextRange, touched: TextRange) -> bool {
    let mut starts = errors.iter().map(|error| error.range.start());
    starts.any(|start| window.contains_inclusive(start) && !touched.contains_inclusive(start))
}

fn move_error(error: &SyntaxError, moved: &dyn Fn(TextRange) -> TextRange) -> SyntaxError {
    let mut error = error.clone();
    error.range = moved(error.range);
    if let Some(repair) = &mut error.repair {
        repair.edit.range = moved(repair.edit.range);
    }
    error
}

fn move_note(note: &Ambiguity, moved: &dyn Fn(TextRange) -> TextRange) -> Ambiguity {
    Ambiguity {
        kind: note.kind,
        range: moved(note.range),
        cause: moved(note.cause),
    }
}

/// Relates the old text, the new text and the excerpt of the new text.
struct Splice<'a> {
    excerpt: &'a Excerpt,
    skipped: TextSize,
    edit: &'a Edit,
}

impl Splice<'_> {
    fn after_edit(&self, at: TextSize) -> TextSize {
        at + TextSize::of(&self.edit.text) - self.edit.range.len()
    }

    /// Where a range that holds the edit is in the excerpt.
    fn in_excerpt(&self, old: TextRange) -> TextRange {
        TextRange::new(old.start(), self.after_edit(old.end())) - self.skipped
    }

    /// The old tree with the excerpt's version of the touched children. `None` if anything else has changed.
    fn tree(&self, short: &SyntaxNode) -> Option<rowan::GreenNode> {
        let Excerpt {
            sequence,
            touched,
            window,
            ..
        } = self.excerpt;
        let kinds = |node: &SyntaxNode| node.ancestors().map(|it| it.kind()).collect_vec();
        let new_window = Some(self.in_excerpt(*window)).filter(|&it| short.text_range().contains_range(it))?;
        let new_sequence = short
            .covering_element(new_window)
            .ancestors()
            .find(|it| kinds(it) == kinds(sequence))?;

        let old = divide(sequence, *window, *touched)?;
        let new = divide(&new_sequence, new_window, self.in_excerpt(*touched))?;
        if greens(&old.before) != greens(&new.before) || greens(&old.after) != greens(&new.after) {
            return None;
        }
        let indices = old.changed.first()?.index()..old.changed.last()?.index() + 1;
        let children = sharing::shared_children(&greens(&old.changed), &greens(&new.changed));
        Some(sequence.replace_with(sequence.green().splice_children(indices, children)))
    }

    /// The new findings for the window, between the old ones for the rest of the file.
    fn merge<T>(
        &self,
        old: &[T],
        new: &[T],
        place: impl Fn(&T) -> TextRange,
        moved: impl Fn(&T, &dyn Fn(TextRange) -> TextRange) -> T,
    ) -> Vec<T> {
        let window = self.excerpt.window;
        let start = |old: TextSize| {
            if old < self.edit.range.end() {
                old
            } else {
                self.after_edit(old)
            }
        };
        let shift = |range: TextRange| TextRange::at(start(range.start()), range.len());
        let outside = old
            .iter()
            .filter(|it| !window.contains_inclusive(place(it).start()))
            .map(|it| moved(it, &shift));
        let inside = new
            .iter()
            .filter(|it| self.in_excerpt(window).contains_inclusive(place(it).start()));
        let inside = inside.map(|it| moved(it, &|range| range + self.skipped));
        outside.chain(inside).sorted_by_key(|it| place(it).start()).collect()
    }
}

/// The children in the window before `middle`, in it, and after it. `None` if one of them straddles a border.
fn divide(sequence: &SyntaxNode, window: TextRange, middle: TextRange) -> Option<Thirds<Vec<SyntaxElement>>> {
    let first = sequence.child_or_token_at_range(TextRange::at(window.start(), 1.into()));
    let mut children = std::iter::successors(first, SyntaxElement::next_sibling_or_token).peekable();
    let mut at = window.start();
    let mut take_until = |end: TextSize| {
        let part = children
            .peeking_take_while(|child| child.text_range().end() <= end)
            .collect_vec();
        let start = std::mem::replace(&mut at, end);
        let covered = part.iter().map(SyntaxElement::text_range).reduce(TextRange::cover);
        (covered.unwrap_or(TextRange::empty(start)) == TextRange::new(start, end)).then_some(part)
    };
    let before = take_until(middle.start())?;
    Some(Thirds {
        before,
        changed: take_until(middle.end())?,
        after: take_until(window.end())?,
    })
}

fn greens(children: &[SyntaxElement]) -> Vec<sharing::Child<'_>> {
    let greens = children.iter().map(|child| match child {
        SyntaxElement::Node(node) => rowan::NodeOrToken::Node(node.green()),
        SyntaxElement::Token(token) => rowan::NodeOrToken::Token(token.green()),
    });
    greens.collect()
}

#[cfg(test)]
mod tests;
