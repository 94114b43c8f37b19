//! Incremental parsing: after an edit, gives what a parse of the whole file would give, but parses only a few lines.
//!
//! It cuts the lines that are far from the edit out of the text, parses the [`Excerpt`] that is left, and puts the old
//! nodes of the cut lines back into the new tree ([`Splice`]).
//!
//! ```text
//! the file                  the excerpt
//! while a do                while a do        the headers and closers around the edit stay
//!   (1,000 lines)             (a few lines)   a margin, which has to parse as it did before
//!   z := 7   <- the edit      z := 7
//!   (1,000 lines)             (a few lines)
//! od                        od
//! ```
//!
//! The parser decides from the tokens nearby, from the constructs that are open, and from facts about the whole file,
//! such as how many `od`s it has. The excerpt has the first two, and the [`Totals`] keep the third up to date. Where
//! that might not be enough the answer is `None`, and the caller parses the whole file. The predicates below check for
//! that, and the comment of each gives an edit as an example.

mod excerpt;
mod splice;

use excerpt::Excerpt;
use splice::Splice;

use crate::Kind;
use crate::best_convention::{self, TokenCounts};
use crate::lexer::Lexed;
use crate::parser::Parsed;
use crate::token::LOOKAHEAD;
use crate::vocabulary::{Vocabulary, WordUse};
use crate::{Parse, commented_specifications, other_languages, tree};

use base::limits;
use base::text::{Edit, Edits, TextSize};

/// In a text without errors, the parser looks ahead at most this many tokens, or into the next statement.
/// A bracket without a partner makes it look as far as `LOOKAHEAD`.
const USUAL_LOOKAHEAD: usize = 8;

/// An excerpt holds at most this many places of each sort besides the edit. With more it would save little.
const MOST_PLACES: usize = 12;

pub(crate) fn around_edit(text: &str, old_text: &str, old: &Parse) -> Option<Parse> {
    let edit = Edit::between(old_text, text);
    if removes_most_of_file(&edit, text) || text.len() > limits::FILE_BYTES {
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

/// Tries an excerpt that has `margin` tokens on each side of the edit.
fn with_margin(margin: usize, edit: &Edit, old_text: &str, old: &Parse) -> Option<Parse> {
    let old_totals = old.totals.as_ref()?;
    let excerpt = Excerpt::around(edit.range, &old_totals.places_to_keep(), margin, old_text, &old.tree())?;
    let cuts = || excerpt.cuts.iter().copied().map(Edit::delete);
    let old_short = Edits::from_iter(cuts()).apply(old_text);
    let short = Edits::from_iter(cuts().chain([edit.clone()])).apply(old_text);

    // The excerpt is parsed with the token counts and the vocabulary of the whole new file.
    let [old_lexed, mut lexed] =
        [&old_short, &short].map(|it| commented_specifications::lex(it, &old.spellings, &old_totals.vocabulary));
    let counts = old_totals
        .counts
        .replacing(&TokenCounts::of(&old_lexed), &TokenCounts::of(&lexed));
    lexed.vocabulary = old_totals
        .vocabulary
        .replacing(&old_lexed.vocabulary, &lexed.vocabulary);
    let parsed = best_convention::parse(&short, &lexed, &counts);

    let splice = Splice {
        excerpt: &excerpt,
        edit,
    };
    if changes_assigned_keywords(old_totals, &lexed)
        || may_fit_rare_convention(&counts, &lexed, &parsed)
        || may_remove_last_arrow(old, &parsed)
        || may_be_another_language(old, &lexed, &parsed)
        || has_note_across_cut(&splice, &parsed)
    {
        return None;
    }
    let totals = Totals {
        counts,
        vocabulary: lexed.vocabulary.clone(),
        places_to_reparse: splice.merge(&old_totals.places_to_reparse, &parsed.mistakes.places_to_reparse)?,
        choice_points: splice.merge(&old_totals.choice_points, &parsed.choice_points)?,
        ..*old_totals
    };
    let totals = totals.adding(&parsed)?;
    if !keeps_convention(old, &totals, &parsed) && !ranks_conventions_like_file(old, old_totals, &totals, &parsed) {
        return None;
    }
    Some(Parse {
        errors: splice.merge(&old.errors, &parsed.mistakes.errors)?,
        ambiguities: splice.merge(&old.ambiguities, &parsed.ambiguities)?,
        comments: splice.merge(&old.comments, &lexed.comments)?,
        green: splice.tree(&tree::build(&short, &lexed, &parsed))?,
        convention: parsed.convention,
        assigns_with_arrow: parsed.assigns_with_arrow,
        structure_in_doubt: parsed.mistakes.structure_in_doubt,
        spellings: old.spellings.clone(),
        totals: Some(totals),
    })
}

/// Deleting all but a few lines. The excerpt is lexed with the deleted text too, which costs more than the new file.
fn removes_most_of_file(edit: &Edit, text: &str) -> bool {
    edit.range.len() > TextSize::of(text)
}

/// Typing `not := 7`, which turns a distant `print not` from an error into a read of a variable. Or typing the file's
/// first `A[0]`, which can turn a distant `A := [1, 2]` into a list.
fn changes_assigned_keywords(old: &Totals, lexed: &Lexed) -> bool {
    let [was_indexed, is_indexed] = [&old.vocabulary, &lexed.vocabulary].map(|it| it.has(&WordUse::Indexed));
    !lexed.vocabulary.assigned().eq(old.vocabulary.assigned()) || was_indexed != is_indexed
}

/// Deleting the `end` of the last procedure that had one. Only the whole file can show that none needs it.
fn may_fit_rare_convention(counts: &TokenCounts, lexed: &Lexed, excerpt: &Parsed) -> bool {
    let is_cut_out = |kind| TokenCounts::of(lexed).count(kind) < counts.count(kind);
    excerpt.mistakes.unbalanced > 0
        && !counts.rare_conventions().is_empty()
        && (is_cut_out(Kind::Is) || is_cut_out(Kind::Until))
}

/// Changing `z <- 7` into `z := 7`. The totals do not tell whether another line assigns with an arrow.
fn may_remove_last_arrow(old: &Parse, excerpt: &Parsed) -> bool {
    old.assigns_with_arrow && !excerpt.assigns_with_arrow
}

/// Typing `z := hd y`. A file in another language gets one error that says so, in place of all others.
fn may_be_another_language(old: &Parse, lexed: &Lexed, excerpt: &Parsed) -> bool {
    let has_errors = !excerpt.mistakes.errors.is_empty() || !old.errors.is_empty();
    has_errors && other_languages::might_recognize(&lexed.vocabulary, &lexed.tokens)
}

/// Indenting a line with a tab, far down in a body that is indented with spaces. A body gets a note only for its first
/// ambiguous line, and that may have been cut out.
fn has_note_across_cut(splice: &Splice, excerpt: &Parsed) -> bool {
    excerpt.ambiguities.iter().any(|note| splice.cuts_lines_of(note))
}

/// Whether the file still balances under its old convention, and a whole parse would try no other. Typing a file's
/// first `od` fails this, since every other loop then needs one too.
fn keeps_convention(old: &Parse, totals: &Totals, excerpt: &Parsed) -> bool {
    excerpt.mistakes.unbalanced == 0
        && excerpt.convention == old.convention
        && totals.counts.is_only_one_tried(old.convention, totals.misaligned)
}

/// Whether the convention that is best for the excerpt is best for the file too. Typing `if (a) {` needs this: until
/// its `}` is there the file does not balance, so several conventions are tried.
fn ranks_conventions_like_file(old: &Parse, old_totals: &Totals, totals: &Totals, excerpt: &Parsed) -> bool {
    // A misaligned closer among the cut lines would make a whole parse try more conventions than the excerpt has.
    let tries_the_same =
        excerpt.mistakes.unbalanced > 0 || totals.misaligned == 0 || !totals.counts.has_several_candidates();
    old_totals.has_few_choice_points() && tries_the_same && totals.counts.all_have_closers_of(old.convention)
}

/// What the parse of an excerpt has to know about the whole file. A file that cannot be parsed in excerpts has none.
#[derive(Clone, Debug)]
pub(crate) struct Totals {
    counts: TokenCounts,
    vocabulary: Vocabulary,
    /// Every excerpt holds these places, such as that of a missing `}`, because an edit anywhere can change them.
    places_to_reparse: Vec<TextSize>,
    /// The places that conventions parse differently. An excerpt that holds them can tell which convention is best.
    choice_points: Vec<TextSize>,
    /// The three counts are upper bounds, because each edit adds those of its whole excerpt.
    statements: usize,
    errors: usize,
    misaligned: usize,
}

impl Totals {
    pub fn of(counts: TokenCounts, lexed: &Lexed, file: &Parsed) -> Option<Self> {
        let sorted = |places: &[TextSize]| itertools::sorted(places.to_vec()).collect();
        let totals = Self {
            counts,
            vocabulary: lexed.vocabulary.clone(),
            places_to_reparse: sorted(&file.mistakes.places_to_reparse),
            choice_points: sorted(&file.choice_points),
            statements: 0,
            errors: 0,
            misaligned: 0,
        };
        totals.adding(file)
    }

    /// `None` if the part's parse has looked at distant text, as that of `do S while b` does.
    fn adding(mut self, part: &Parsed) -> Option<Self> {
        self.statements += part.statements;
        self.errors += part.mistakes.errors.len();
        self.misaligned += part.misaligned;
        let is_usable = part.is_local && !self.may_exceed_limit() && self.places_to_reparse.len() <= MOST_PLACES;
        is_usable.then_some(self)
    }

    /// Adding one statement too many. Only a whole parse can tell where the limit is passed.
    fn may_exceed_limit(&self) -> bool {
        self.statements > limits::STATEMENTS || self.errors > limits::SYNTAX_ERRORS
    }

    fn has_few_choice_points(&self) -> bool {
        self.choice_points.len() <= MOST_PLACES
    }

    fn places_to_keep(&self) -> Vec<TextSize> {
        let mut places = self.places_to_reparse.clone();
        if self.has_few_choice_points() {
            places.extend(&self.choice_points);
        }
        places
    }
}

#[cfg(test)]
mod tests;
