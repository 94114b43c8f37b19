//! Guesses from a course's example files how it writes comments, and which lines to ignore, such as those with
//! `import`.
//!
//! A candidate is a short run of signs, or a word such as `rem`, that has words after it. The most frequent are tried
//! first. Any text parses once all of it is a comment, so one is kept only if most of what it would hide looks like
//! prose.

use base::text::{is_blank, line_start, offset};
use itertools::Itertools;
use syntax::spellings::keyword;
use syntax::{Spellings, continues_word, is_word};

use super::lexicon::{COMMENT_WORDS, PREAMBLE};
use super::{Entry, Example, Rule, spellings_of};

const LONGEST_SIGN: usize = 4;
const MOST_CANDIDATES: usize = 30;
const SAMPLE: usize = 12;

pub(super) fn find(examples: &[Example], read_before: &[bool]) -> Vec<Entry> {
    let unread = || (0..examples.len()).filter(|&it| !read_before[it]);
    let suggestions = unread()
        .flat_map(|it| suggestions(it, &examples[it].text))
        .collect_vec();
    let counts = suggestions.iter().map(|it| it.rule.text().to_owned()).counts();
    let distinct = suggestions.into_iter().unique_by(|it| it.rule.text().to_owned());
    let mut entries: Vec<Entry> = Vec::new();
    for mut entry in distinct
        .sorted_by_key(|it| std::cmp::Reverse(counts[it.rule.text()]))
        .take(MOST_CANDIDATES)
    {
        let has_it = |&it: &usize| {
            examples[it]
                .text
                .to_lowercase()
                .contains(&entry.rule.text().to_lowercase())
        };
        let sample = unread()
            .filter(has_it)
            .take(SAMPLE)
            .map(|it| examples[it].text.as_str())
            .collect_vec();
        if let Rule::Comment { opener, closer } = &mut entry.rule {
            *closer = closer_of(opener, &sample);
            let with = spellings_of(&[entries.clone(), vec![entry.clone()]].concat());
            if !hides_prose(entry.rule.text(), &with, &sample) {
                continue;
            }
        }
        entries.push(entry);
    }
    entries
}

fn is_sign(character: char) -> bool {
    !is_blank(character) && (!continues_word(character) || character == '\'')
}

/// What starts a line or follows a `;`, and has words after it.
fn suggestions(example: usize, text: &str) -> Vec<Entry> {
    let (mut found, known) = (Vec::new(), syntax::comments(text, &Spellings::default()));
    for (at, first) in text.char_indices().filter(|&(_, it)| !is_blank(it)) {
        let before = &text[..at];
        if !before.is_empty() && !before.ends_with(is_blank) || known.iter().any(|it| it.contains(offset(at))) {
            continue;
        }
        let rest = text[at..].split(['\n', '\r']).next().unwrap_or_default();
        let length = rest
            .find(|it| {
                if is_sign(first) {
                    !is_sign(it)
                } else {
                    !continues_word(it)
                }
            })
            .unwrap_or(rest.len());
        let (start, after) = (rest[..length].to_lowercase(), rest[length..].trim_start());
        let starts_line = before[line_start(text, at)..].trim().is_empty();
        let words = after
            .split_whitespace()
            .take_while(|it| it.starts_with(char::is_alphabetic))
            .count();
        let rule = if starts_line
            && PREAMBLE.contains(&start.as_str())
            && !rest.contains('=')
            && !after.starts_with(['(', '<', '['])
        {
            Rule::Ignore {
                word: rest[..length].to_owned(),
            }
        } else if (is_sign(first) && start.chars().count() <= LONGEST_SIGN || COMMENT_WORDS.contains(&start.as_str()))
            && words
                >= if starts_line || before.trim_end().ends_with(';') {
                    1
                } else {
                    3
                }
        {
            Rule::Comment {
                opener: start,
                closer: String::new(),
            }
        } else {
            continue;
        };
        found.push(Entry {
            rule,
            place: (example, offset(at)),
            rivals: Vec::new(),
        });
    }
    found
}

/// The opener's mirror image, if the files have about as many of those. Otherwise the comment ends with its line.
fn closer_of(opener: &str, sample: &[&str]) -> String {
    let flipped = |character: char| {
        let pair = ["()", "[]", "{}", "<>", "«»"]
            .into_iter()
            .find(|it| it.starts_with(character));
        pair.and_then(|it| it.chars().last()).unwrap_or(character)
    };
    let mirrored: String = opener.chars().rev().map(flipped).collect();
    let count = |sign: &str| sample.iter().map(|it| it.matches(sign).count()).sum::<usize>();
    if opener == "<!--" {
        return "-->".to_owned();
    }
    let ends_lines = || {
        sample
            .iter()
            .flat_map(|it| it.lines())
            .filter(|it| it.trim_end().ends_with(opener) && it.matches(opener).count() == 2)
            .count()
    };
    let is_block = if mirrored == opener {
        2 * ends_lines() == count(opener)
    } else {
        count(&mirrored) >= count(opener)
    };
    if is_block && !is_word(opener) {
        mirrored
    } else {
        String::new()
    }
}

/// Whether two in three of these comments are words, and have no assignment or keyword to start with.
fn hides_prose(opener: &str, spellings: &Spellings, sample: &[&str]) -> bool {
    let (mut all, mut prose, mut stands_apart) = (0, 0, false);
    for text in sample {
        for range in syntax::comments(text, spellings) {
            let Some(inside) = text[range]
                .get(opener.len()..)
                .filter(|_| text[range].to_lowercase().starts_with(opener))
            else {
                continue;
            };
            let before = text[line_start(text, range.start().into())..range.start().into()].trim();
            let words = inside
                .split_whitespace()
                .filter(|it| it.contains(char::is_alphanumeric))
                .collect_vec();
            let is_code = inside.contains(":=")
                || inside.contains(';')
                || words.first().is_some_and(|it| keyword(it).is_some() && words.len() < 4);
            let long_words = words
                .iter()
                .filter(|it| it.chars().filter(|it| it.is_alphabetic()).count() > 1)
                .count();
            all += 1;
            prose += usize::from(
                !is_code
                    && 2 * long_words > words.len()
                    && (before.is_empty() || before.ends_with(';') || long_words > 1),
            );
            stands_apart |= before.is_empty() || before.ends_with(';');
        }
    }
    stands_apart && 3 * prose >= 2 * all
}
