//! Reads only the statements around an edit, where that is sure to give what reading the whole file gives.
//!
//! The parser decides from the tokens nearby, from the constructs that are open, and from the file's words. An
//! [`Excerpt`] reproduces the first two, and the [`Totals`] tell the third. The margins of the excerpt have to come out
//! as before, which shows that the edit changes nothing beyond them.

mod excerpt;
mod splice;

use excerpt::Excerpt;
use splice::Splice;

use crate::best_reading::{self, Census};
use crate::lexer::{Lexed, lex_part};
use crate::parser::Parsed;
use crate::token::LOOKAHEAD;
use crate::vocabulary::Vocabulary;
use crate::{Parse, other_languages, tree};

use base::limits;
use base::text::{Edit, Edits, TextSize};

/// What the parts of a file add up to. Only a file whose parts can be read apart has one.
#[derive(Clone, Debug)]
pub(crate) struct Totals {
    census: Census,
    vocabulary: Vocabulary,
    /// The places that decide whether the file balances. Every excerpt holds them.
    doubts: Vec<TextSize>,
    /// The places that readings differ in. An excerpt that holds them can tell which reading is best.
    forks: Vec<TextSize>,
    /// The three counts are upper bounds, because each edit adds those of its whole excerpt.
    statements: usize,
    errors: usize,
    misaligned: usize,
}

/// With more doubts or forks than this, an excerpt would be no shorter than the file.
const MOST_PLACES: usize = 12;

impl Totals {
    pub fn of(census: Census, lexed: &Lexed, file: &Parsed) -> Option<Self> {
        let sorted = |places: &[TextSize]| itertools::sorted(places.to_vec()).collect();
        let totals = Self {
            census,
            vocabulary: lexed.vocabulary.clone(),
            doubts: sorted(&file.mistakes.doubts),
            forks: sorted(&file.forks),
            statements: 0,
            errors: 0,
            misaligned: 0,
        };
        totals.adding(file)
    }

    fn adding(mut self, part: &Parsed) -> Option<Self> {
        self.statements += part.statements;
        self.errors += part.mistakes.errors.len();
        self.misaligned += part.misaligned;
        let is_within_limits = self.statements <= limits::STATEMENTS && self.errors <= limits::SYNTAX_ERRORS;
        (part.is_local && is_within_limits && self.doubts.len() <= MOST_PLACES).then_some(self)
    }
}

/// In a text without mistakes, the parser looks ahead at most this many tokens, or into the next statement.
/// A bracket without a partner makes it look as far as `LOOKAHEAD`.
const USUAL_LOOKAHEAD: usize = 8;

pub(crate) fn around_edit(text: &str, old_text: &str, old: &Parse) -> Option<Parse> {
    let edit = Edit::between(old_text, text);
    if edit.range.len() > TextSize::of(text) || text.len() > limits::FILE_BYTES {
        return None;
    }
    if old.errors.is_empty()
        && let Some(new) = with_margin(USUAL_LOOKAHEAD, &edit, old_text, old)
        && new.errors.is_empty()
    {
        return Some(new);
    }
    with_margin(LOOKAHEAD, &edit, old_text, old)
}

fn with_margin(margin: usize, edit: &Edit, old_text: &str, old: &Parse) -> Option<Parse> {
    let totals = old.totals.as_ref()?;
    let holds_forks = totals.forks.len() <= MOST_PLACES;
    let places = [&totals.doubts[..], if holds_forks { &totals.forks } else { &[] }].concat();
    let excerpt = Excerpt::around(edit.range, &places, margin, old_text, &old.tree())?;
    let cuts = || excerpt.cuts.iter().copied().map(Edit::delete);
    let old_short = Edits::from_iter(cuts()).apply(old_text);
    let short = Edits::from_iter(cuts().chain([edit.clone()])).apply(old_text);

    let [old_lexed, mut lexed] = [&old_short, &short].map(|text| lex_part(text, &old.spellings, &totals.vocabulary));
    let census = totals.census.replacing(&Census::of(&old_lexed), &Census::of(&lexed));
    lexed.vocabulary = totals.vocabulary.replacing(&old_lexed.vocabulary, &lexed.vocabulary);
    let parsed = best_reading::parse(&short, &lexed, &census);
    let has_errors = !parsed.mistakes.errors.is_empty() || !old.errors.is_empty();
    // No total tells whether an arrow is left elsewhere, or whether the errors are those of another language.
    if !lexed.vocabulary.assigned().eq(totals.vocabulary.assigned())
        || (old.assigns_with_arrow && !parsed.assigns_with_arrow)
        || (has_errors && other_languages::might_recognize(&lexed.vocabulary, &lexed.tokens))
    {
        return None;
    }

    let splice = Splice {
        excerpt: &excerpt,
        edit,
    };
    let totals = Totals {
        census,
        vocabulary: lexed.vocabulary.clone(),
        doubts: splice.findings(&totals.doubts, &parsed.mistakes.doubts)?,
        forks: splice.findings(&totals.forks, &parsed.forks)?,
        ..*totals
    };
    let totals = totals.adding(&parsed)?;
    let is_balanced = parsed.mistakes.unbalanced == 0 && parsed.reading == old.reading;
    let is_only_reading = is_balanced && totals.census.settles(old.reading, totals.misaligned);
    let tries_the_same = parsed.mistakes.unbalanced > 0 || totals.misaligned == 0 || !totals.census.minds_alignment();
    let is_best_reading = holds_forks && tries_the_same && totals.census.settles_closers(old.reading);
    if (!is_only_reading && !is_best_reading) || parsed.ambiguities.iter().any(|note| splice.lacks_lines_of(note)) {
        return None;
    }
    Some(Parse {
        errors: splice.findings(&old.errors, &parsed.mistakes.errors)?,
        ambiguities: splice.findings(&old.ambiguities, &parsed.ambiguities)?,
        comments: splice.findings(&old.comments, &lexed.comments)?,
        green: splice.tree(&tree::build(&short, &lexed, &parsed))?,
        reading: parsed.reading,
        assigns_with_arrow: parsed.assigns_with_arrow,
        structure_in_doubt: parsed.mistakes.structure_in_doubt,
        spellings: old.spellings.clone(),
        totals: Some(totals),
    })
}

#[cfg(test)]
mod tests;
