//! Finds the comments that start with `while:`, such as `// while: inputs = a`, and cuts each into its parts.

use super::keys::KEYS;
use super::uses::USE;
use crate::Spellings;
use crate::spellings::{BLOCK_COMMENTS, LINE_COMMENTS};

use base::text::{TextRange, is_blank, range_in};

pub const MARKER: &str = "while:";
/// What an `expect` can ask about, besides the sets of an analysis.
pub const TOPICS: [&str; 5] = ["flow", "idom", "slice", "state", "wp"];
pub const SIDES: [&str; 4] = ["in", "out", "gen", "kill"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Directive {
    pub kind: DirectiveKind,
    pub comment: TextRange,
    /// From `while:` to the end of the value.
    pub range: TextRange,
    /// What follows the `=` or the `allow`.
    pub value: TextRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DirectiveKind {
    Setting {
        name: TextRange,
    },
    Allow,
    /// `use = FILE, FILE`
    Use,
    /// `spell WORD = KNOWN`. The known word is the directive's value.
    Spell {
        word: TextRange,
    },
    /// `expect ANALYSIS SIDE [LABEL] = ANSWER`, or `expect TOPIC [LABEL] = ANSWER`. The answer is the directive's value.
    Expect {
        subject: TextRange,
        side: Option<TextRange>,
        label: Option<TextRange>,
    },
    Malformed,
}

/// Each line of a comment that starts with `while:`.
pub fn directives(text: &str, comments: &[TextRange], spellings: &Spellings) -> Vec<Directive> {
    let mut found = Vec::new();
    for &comment in comments.iter().filter(|&&comment| text[comment].contains([':', '='])) {
        let whole = &text[comment];
        let own = spellings
            .comment_at(whole)
            .and_then(|(opener, it)| whole[opener..].strip_suffix(it.closer.as_str()));
        let block = own.or_else(|| {
            BLOCK_COMMENTS
                .iter()
                .find_map(|(opening, closing)| whole.strip_prefix(opening)?.strip_suffix(closing))
        });
        let is_decoration = |c: char| is_blank(c) || c == '*' || LINE_COMMENTS.iter().any(|marker| marker.contains(c));
        for line in block.unwrap_or(whole).split(['\n', '\r']) {
            let line = line.trim_start_matches(is_decoration).trim_end_matches(is_blank);
            found.extend(after_marker(line).map(|rest| directive(text, comment, line, rest)));
        }
    }
    found
}

/// Each directive that runs to the end of a line, wherever it starts. A stray quote or comment sign cannot hide one.
pub fn directives_in_raw_text(text: &str, spellings: &Spellings) -> Vec<Directive> {
    let mut found = Vec::new();
    for line in text.split(['\n', '\r']) {
        let mut starts = line.match_indices(['w', 'W']).map(|(at, _)| &line[at..]);
        let Some(mut own) = starts.find(|it| after_marker(it).is_some()) else {
            continue;
        };
        let before = &line[..line.len() - own.len()];
        let blocks = BLOCK_COMMENTS.iter().copied().chain(spellings.block_comments());
        for (_, closing) in blocks.filter(|(opening, _)| before.contains(opening)) {
            own = own.rsplit_once(closing).map_or(own, |(before, _)| before);
        }
        let own = own.trim_end_matches(is_blank);
        found.extend(after_marker(own).map(|rest| directive(text, range_in(text, own), own, rest)));
    }
    found
}

/// What follows `while:`. A slip such as `While :` counts too, unless the rest is prose.
fn after_marker(line: &str) -> Option<&str> {
    if let Some(rest) = line.strip_prefix(MARKER) {
        return Some(rest.trim_matches(is_blank));
    }
    let (_, rest) = line
        .split_at_checked("while".len())
        .filter(|it| it.0.eq_ignore_ascii_case("while"))?;
    let rest = rest.trim_start_matches(is_blank);
    let (has_colon, rest) = (
        rest.starts_with(':'),
        rest.trim_start_matches(':').trim_matches(is_blank),
    );
    let first = rest.split(|it| is_blank(it) || it == '=').next()?.to_lowercase();
    let is_known = ["allow", "spell", USE].contains(&first.as_str()) || KEYS.iter().any(|key| key.name == first);
    let is_directive = (first == "expect" && (has_colon || rest.contains('=')))
        || (has_colon && is_known && (first == "allow" || rest.contains('=')));
    is_directive.then_some(rest)
}

/// From the words between `expect` and `=`.
fn question(text: &str, words: &[&str]) -> Option<DirectiveKind> {
    let is_one_of = |all: &[&str], word: &str| all.iter().any(|it| it.eq_ignore_ascii_case(word));
    let (subject, side, label) = match *words {
        [topic] if is_one_of(&TOPICS, topic) => (topic, None, None),
        [topic, label] if is_one_of(&TOPICS, topic) && !is_one_of(&SIDES, label) => (topic, None, Some(label)),
        [analysis, side] => (analysis, Some(side), None),
        [analysis, side, label] => (analysis, Some(side), Some(label)),
        _ => return None,
    };
    let [side, label] = [side, label].map(|word| word.map(|it| range_in(text, it)));
    Some(DirectiveKind::Expect {
        subject: range_in(text, subject),
        side,
        label,
    })
}

fn directive(text: &str, comment: TextRange, line: &str, rest: &str) -> Directive {
    let range_of = |piece: &str| range_in(text, piece);
    let (word, after) = rest.split_at(rest.find(is_blank).unwrap_or(rest.len()));
    let (kind, value) = match (word, rest.split_once('=')) {
        ("allow", _) => (DirectiveKind::Allow, after),
        // Both sides can have a `=` in them, as in `spell =/= = !=`.
        ("spell", _) if let [word, "=", known] = *after.split_whitespace().collect::<Vec<_>>() => (
            DirectiveKind::Spell {
                word: range_of(unquoted(word)),
            },
            unquoted(known),
        ),
        ("spell", _) => match after.split_once(" = ").or_else(|| after.split_once('=')) {
            Some((word, known)) => (
                DirectiveKind::Spell {
                    word: range_of(unquoted(word)),
                },
                unquoted(known),
            ),
            None => (DirectiveKind::Malformed, rest),
        },
        (_, Some((asked, answer))) if word.eq_ignore_ascii_case("expect") => {
            let words: Vec<_> = asked.split_whitespace().skip(1).collect();
            question(text, &words).map_or((DirectiveKind::Malformed, rest), |kind| (kind, answer))
        }
        (_, Some((name, value))) if name.trim_end_matches(is_blank) == USE => (DirectiveKind::Use, value),
        (_, Some((name, value))) => (
            DirectiveKind::Setting {
                name: range_of(name.trim_end_matches(is_blank)),
            },
            value,
        ),
        _ => (DirectiveKind::Malformed, rest),
    };
    let value = value.trim_start_matches(is_blank);
    let value = if value.is_empty() {
        TextRange::empty(range_of(line).end())
    } else {
        range_of(value)
    };
    Directive {
        kind,
        comment,
        range: range_of(line),
        value,
    }
}

/// A spelling may have the quotes that `while.toml` needs.
fn unquoted(text: &str) -> &str {
    let text = text.trim_matches(is_blank);
    text.strip_prefix('"')
        .and_then(|it| it.strip_suffix('"'))
        .unwrap_or(text)
}
