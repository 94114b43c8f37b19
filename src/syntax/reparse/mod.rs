//! Reads only the statements around an edit, where that is sure to give what reading the whole file gives.
//!
//! The parser decides from the tokens nearby, from the constructs that are open, and from the file's [`Reading`].
//! An [`Excerpt`] reproduces the first two, and the [`Census`] tells the third. The margins of the excerpt have to come
//! out as before, which shows that the edit changes nothing beyond them.
//!
//! [`Reading`]: super::Reading

mod excerpt;

use itertools::Itertools;

use excerpt::Excerpt;

use super::lexer::lex;
use super::reading::Census;
use super::token::LOOKAHEAD;
use super::{Parse, SyntaxElement, SyntaxError, SyntaxNode, other_languages, parser, sharing, tree};
use crate::limits;
use crate::text::{Edit, Edits, TextRange, TextSize};

/// What the parts of a file add up to. Only a file whose parts can be read apart has one.
#[derive(Clone, Debug)]
pub(super) struct Totals {
    pub census: Census,
    /// This and the next are upper bounds, because each edit adds those of its whole excerpt.
    pub statements: usize,
    pub misaligned: usize,
}

/// In a text without mistakes, the parser looks ahead at most this many tokens, or into the next statement.
/// A bracket without a partner makes it look as far as `LOOKAHEAD`.
const USUAL_LOOKAHEAD: usize = 8;

pub(super) fn around_edit(text: &str, old_text: &str, old: &Parse) -> Option<Parse> {
    let edit = Some(Edit::between(old_text, text)).filter(|edit| edit.range.len() <= TextSize::of(text))?;
    let attempt = |margin| with_margin(margin, &edit, text, old_text, old);
    let usual = old.errors.is_empty().then(|| attempt(USUAL_LOOKAHEAD)).flatten();
    usual.filter(|new| new.errors.is_empty()).or_else(|| attempt(LOOKAHEAD))
}

fn with_margin(margin: usize, edit: &Edit, text: &str, old_text: &str, old: &Parse) -> Option<Parse> {
    let totals = old.totals.as_ref()?;
    let excerpt = Excerpt::around(edit.range, margin, old_text, &old.tree())?;
    let short: String = excerpt.cuts.iter().cloned().chain([edit.clone()]).collect::<Edits>().apply(old_text);
    let (lexed, before) = (lex(&short), lex(&excerpt.cuts.apply(old_text)));
    let parsed = parser::parse(&short, &lexed, old.reading);
    let totals = Totals {
        census: totals.census.replacing(&Census::of(&before), &Census::of(&lexed)),
        statements: totals.statements + parsed.statements,
        misaligned: totals.misaligned + parsed.misaligned,
    };
    let has_errors = !parsed.errors.is_empty() || !old.errors.is_empty();
    let is_conclusive = parsed.is_local(&lexed)
        && totals.census.settles(old.reading, totals.misaligned)
        && totals.statements <= limits::STATEMENTS
        && old.errors.len() + parsed.errors.len() <= limits::SYNTAX_ERRORS
        && text.len() <= limits::FILE_BYTES
        && (parsed.assigns_with_arrow || !old.assigns_with_arrow)
        && !(has_errors && other_languages::might_recognize(text, &lexed.tokens));
    if !is_conclusive {
        return None;
    }

    let places = Places { excerpt: &excerpt, skipped: excerpt.skipped(), edit };
    // How a mistake is reported depends on its neighbours, which the excerpt may lack.
    let is_in_margin = |error: &SyntaxError, [window, touched]: [TextRange; 2]| {
        window.contains_inclusive(error.range.start()) && !touched.contains_inclusive(error.range.start())
    };
    let parts = [excerpt.window, excerpt.touched];
    if old.errors.iter().any(|error| is_in_margin(error, parts))
        || parsed.errors.iter().any(|error| is_in_margin(error, parts.map(|part| places.in_excerpt(part))))
    {
        return None;
    }
    let (touched, children) = places.children(&SyntaxNode::new_root(tree::build(&short, &lexed, &parsed)))?;
    Some(Parse {
        green: excerpt.sequence.replace_with(excerpt.sequence.green().splice_children(touched, children)),
        errors: places.merge(&old.errors, &parsed.errors, |error| error.range, |error, moved| error.moved(moved)),
        ambiguities: places.merge(&old.ambiguities, &parsed.ambiguities, |it| it.cause, |it, moved| it.moved(moved)),
        comments: places.merge(&old.comments, &lexed.comments, |&range| range, |&range, moved| moved(range)),
        reading: old.reading,
        assigns_with_arrow: parsed.assigns_with_arrow,
        structure_in_doubt: false,
        totals: Some(totals),
    })
}

/// Relates the old text, the new text and the excerpt of the new text.
struct Places<'a> {
    excerpt: &'a Excerpt,
    skipped: TextSize,
    edit: &'a Edit,
}

impl Places<'_> {
    fn after_edit(&self, at: TextSize) -> TextSize {
        at + TextSize::of(&self.edit.text) - self.edit.range.len()
    }

    /// Where a range that holds the edit is in the excerpt.
    fn in_excerpt(&self, old: TextRange) -> TextRange {
        TextRange::new(old.start(), self.after_edit(old.end())) - self.skipped
    }

    /// The indices of the sequence's touched children, and what replaces them. `None` if anything else has changed.
    fn children(&self, short: &SyntaxNode) -> Option<(std::ops::Range<usize>, Vec<sharing::Green>)> {
        let Excerpt { sequence, touched, window, .. } = self.excerpt;
        let kinds = |node: &SyntaxNode| node.ancestors().map(|it| it.kind()).collect_vec();
        let new_window = Some(self.in_excerpt(*window)).filter(|&it| short.text_range().contains_range(it))?;
        let new_sequence = short.covering_element(new_window).ancestors().find(|it| kinds(it) == kinds(sequence))?;

        let [old_before, old, old_after] = divide(sequence, *window, *touched)?;
        let [new_before, new, new_after] = divide(&new_sequence, new_window, self.in_excerpt(*touched))?;
        let margins_are_equal = greens(&old_before) == greens(&new_before) && greens(&old_after) == greens(&new_after);
        let indices = old.first()?.index()..old.last()?.index() + 1;
        margins_are_equal.then(|| (indices, sharing::shared_children(&greens(&old), &greens(&new))))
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
        let shift = |range: TextRange| match range.start() < self.edit.range.end() {
            true => range,
            false => TextRange::at(self.after_edit(range.start()), range.len()),
        };
        let outside = old.iter().filter(|it| !window.contains_inclusive(place(it).start())).map(|it| moved(it, &shift));
        let inside = new.iter().filter(|it| self.in_excerpt(window).contains_inclusive(place(it).start()));
        let inside = inside.map(|it| moved(it, &|range| range + self.skipped));
        outside.chain(inside).sorted_by_key(|it| place(it).start()).collect()
    }
}

/// The children in the window before `middle`, in it, and after it. `None` if one of them straddles a border.
fn divide(sequence: &SyntaxNode, window: TextRange, middle: TextRange) -> Option<[Vec<SyntaxElement>; 3]> {
    let first = sequence.child_or_token_at_range(TextRange::at(window.start(), 1.into()));
    let mut children = std::iter::successors(first, SyntaxElement::next_sibling_or_token).peekable();
    let mut at = window.start();
    let mut take_until = |end: TextSize| {
        let part = children.peeking_take_while(|child| child.text_range().end() <= end).collect_vec();
        let start = std::mem::replace(&mut at, end);
        let covered = part.iter().map(SyntaxElement::text_range).reduce(TextRange::cover);
        (covered.unwrap_or(TextRange::empty(start)) == TextRange::new(start, end)).then_some(part)
    };
    Some([take_until(middle.start())?, take_until(middle.end())?, take_until(window.end())?])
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
