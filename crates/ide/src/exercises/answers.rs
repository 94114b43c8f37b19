//! Parses what a student has typed after the `=` of a `while: expect` comment. It splits off a remark, and splits a set
//! at the commas outside brackets. A formula is the longest start of the text that parses.
//!
//! ```text
//! {x, (y,3)} because of the loop (2 points)        the facts `x` and `(y,3)`, and a remark that gives the points
//! ```

use base::text::is_blank;
use syntax::Spellings;

use super::Topic;
use crate::report::sets::UNREACHABLE;

/// Each word of a formula's remark costs a parse.
const MOST_REMARK_WORDS: usize = 40;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Answer<'a> {
    /// `?`, or nothing at all.
    Open,
    Unreachable,
    /// The facts as they are typed.
    Set(Vec<&'a str>),
    /// The same, where a brace is missing. An editor asks for the braces, but they earn no marks.
    Unenclosed(Vec<&'a str>),
    /// A label or a formula.
    Text(&'a str),
}

pub(crate) struct Typed<'a> {
    pub answer: Answer<'a>,
    /// The answer as it is typed.
    pub text: &'a str,
    pub remark: &'a str,
}

pub(crate) fn split<'a>(value: &'a str, topic: Topic, spellings: &Spellings) -> Typed<'a> {
    let word = &value[..value
        .find(|it| is_blank(it) || ".,;(".contains(it))
        .unwrap_or(value.len())];
    let (answer, length) = match topic {
        _ if points_at(value).is_some() || value.is_empty() => (Answer::Open, 0),
        _ if !word.is_empty() && word.chars().all(|it| it == '?') => (Answer::Open, word.len()),
        Topic::Precondition => formula(value, spellings),
        _ if word.eq_ignore_ascii_case(UNREACHABLE) || ["⊥", "bottom"].contains(&word) => {
            (Answer::Unreachable, word.len())
        }
        Topic::Dominator => {
            let length = if value.starts_with('{') {
                enclosed_length(value).unwrap_or(word.len())
            } else {
                word.len()
            };
            (
                Answer::Text(value[..length].trim_matches(|it| is_blank(it) || "{}".contains(it))),
                length,
            )
        }
        _ if ["∅", "Ø", "ø", "⌀", r"\emptyset", "empty"].contains(&word) => (Answer::Set(Vec::new()), word.len()),
        _ => set(value, topic),
    };
    Typed {
        answer,
        text: &value[..length],
        remark: &value[length..],
    }
}

fn set(value: &str, topic: Topic) -> (Answer<'_>, usize) {
    if let Some(length) = enclosed_length(value) {
        let facts = facts_in(&value[1..length - 1]);
        if value.starts_with('{') || (value.starts_with('[') && topic == Topic::State) {
            return (Answer::Set(facts), length);
        } else if value.starts_with('[') {
            return (Answer::Unenclosed(facts), length);
        }
    }
    let listed = before_remark(value);
    (
        Answer::Unenclosed(facts_in(listed.strip_prefix('{').unwrap_or(listed))),
        listed.len(),
    )
}

/// Up to a comment sign or the points.
fn before_remark(value: &str) -> &str {
    let is_remark = |&at: &usize| {
        ["//", " # ", " -- ", "/*"].iter().any(|it| value[at..].starts_with(it)) || points_at(&value[at..]).is_some()
    };
    let end = value.char_indices().map(|(at, _)| at).find(is_remark);
    value[..end.unwrap_or(value.len())].trim_end_matches(is_blank)
}

/// The formula is the longest start of the text that parses.
fn formula<'a>(value: &'a str, spellings: &Spellings) -> (Answer<'a>, usize) {
    if value.starts_with('{')
        && let Some(length) = enclosed_length(value)
    {
        return (Answer::Text(value[1..length - 1].trim_matches(is_blank)), length);
    }
    let whole = before_remark(value);
    let shorter = whole
        .rmatch_indices(|it| is_blank(it) || ",;.".contains(it))
        .map(|(at, _)| whole[..at].trim_end_matches(is_blank));
    // What follows a formula with a slip in it is no remark.
    let is_prose = |rest: &str| rest.is_empty() || !rest.trim_start().starts_with(|it| "<>=+-*/&|!∧∨".contains(it));
    let parses = |text: &&str| {
        is_prose(&whole[text.len()..])
            && syntax::parse_with(&format!("ensures ({text}\n)"), spellings)
                .errors
                .is_empty()
    };
    let text = [whole]
        .into_iter()
        .chain(shorter)
        .take(MOST_REMARK_WORDS)
        .find(parses)
        .unwrap_or(whole);
    (Answer::Text(text), text.len())
}

/// How deep in brackets the text is after each character.
fn depths(text: &str) -> impl Iterator<Item = (usize, char, i32)> {
    let (mut depth, mut previous) = (0, ':');
    text.char_indices().map(move |(at, character)| {
        // Some books write `]-inf,0]` and `[0,+inf[`, so a square bracket opens if it follows the name's `:`.
        let is_index =
            character == '[' && previous.is_alphabetic() && !text[..at].ends_with("inf") && !text[..at].ends_with("oo");
        let is_opening =
            matches!(character, '(' | '{') || is_index || (matches!(character, '[' | ']') && ":=∈↦".contains(previous));
        depth += if is_opening {
            1
        } else {
            -i32::from(matches!(character, ')' | '}' | '[' | ']'))
        };
        previous = if is_blank(character) { previous } else { character };
        (at, character, depth)
    })
}

/// From the `{` or `[` that the text starts with to its partner.
fn enclosed_length(text: &str) -> Option<usize> {
    if text.starts_with('[') {
        return depths(text).find(|&(_, _, depth)| depth == 0).map(|(at, ..)| at + 1);
    }
    let mut depth = 0;
    let end = text.find(|character| {
        depth += i32::from(character == '{') - i32::from(character == '}');
        depth == 0
    });
    end.filter(|_| text.starts_with('{')).map(|at| at + 1)
}

fn facts_in(inside: &str) -> Vec<&str> {
    let (mut facts, mut start) = (Vec::new(), 0);
    let commas = depths(inside).filter(|&(_, character, depth)| matches!(character, ',' | ';') && depth == 0);
    for end in commas.map(|(at, ..)| at).chain([inside.len()]) {
        facts.push(inside[start..end].trim_matches(is_blank));
        start = end + 1;
    }
    facts.retain(|fact| !fact.is_empty());
    facts
}

/// The number in a `(2 points)` at the start of the text.
fn points_at(text: &str) -> Option<f64> {
    const LONGEST: usize = 24;
    let (inside, _) = text[..text.floor_char_boundary(LONGEST)]
        .strip_prefix('(')?
        .split_once(')')?;
    let number = inside.trim_end_matches(|it: char| it.is_alphabetic() || it == '.');
    let is_unit = ["point", "points", "pt", "pts", "mark", "marks"]
        .contains(&inside[number.len()..].trim_end_matches('.').to_lowercase().as_str());
    number
        .trim()
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|it: &f64| is_unit && it.is_finite() && *it >= 0.0)
}

/// The `(2 points)` in a remark.
pub(crate) fn points(remark: &str) -> Option<f64> {
    remark.match_indices('(').find_map(|(at, _)| points_at(&remark[at..]))
}
