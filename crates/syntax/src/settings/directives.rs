//! Finds the comments that start with `while:`, such as `// while: inputs = a`, and cuts each into its parts.

use super::uses::USE;
use crate::spellings::{BLOCK_COMMENTS, LINE_COMMENTS};

use base::text::{TextRange, is_blank, span};

pub const MARKER: &str = "while:";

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
    /// `expect ANALYSIS SIDE [LABEL] = ANSWER`. The answer is the directive's value.
    Expect {
        analysis: TextRange,
        side: TextRange,
        label: Option<TextRange>,
    },
    Malformed,
}

/// Each line of a comment that starts with `while:`.
pub fn directives(text: &str, comments: &[TextRange]) -> Vec<Directive> {
    let mut found = Vec::new();
    for &comment in comments.iter().filter(|&&comment| text[comment].contains(MARKER)) {
        let whole = &text[comment];
        let block = BLOCK_COMMENTS
            .iter()
            .find_map(|(opening, closing)| whole.strip_prefix(opening)?.strip_suffix(closing));
        let is_decoration = |c: char| is_blank(c) || c == '*' || LINE_COMMENTS.iter().any(|marker| marker.contains(c));
        for line in block.unwrap_or(whole).split(['\n', '\r']) {
            let line = line.trim_start_matches(is_decoration).trim_end_matches(is_blank);
            if let Some(rest) = line.strip_prefix(MARKER) {
                found.push(directive(text, comment, line, rest.trim_matches(is_blank)));
            }
        }
    }
    found
}

fn directive(text: &str, comment: TextRange, line: &str, rest: &str) -> Directive {
    // Every piece is a slice of `text`, so its address tells where it is.
    let range_of = |piece: &str| {
        let start = piece.as_ptr().addr() - text.as_ptr().addr();
        span(start, start + piece.len())
    };
    let (word, after) = rest.split_at(rest.find(is_blank).unwrap_or(rest.len()));
    let (kind, value) = match (word, rest.split_once('=')) {
        ("allow", _) => (DirectiveKind::Allow, after),
        // Both sides can have a `=` in them, as in `spell =/= = !=`.
        ("spell", _) if let [word, "=", known] = *after.split_whitespace().collect::<Vec<_>>() => {
            (DirectiveKind::Spell { word: range_of(word) }, known)
        }
        ("spell", _) => match after.split_once('=') {
            Some((word, known)) => (
                DirectiveKind::Spell {
                    word: range_of(word.trim_matches(is_blank)),
                },
                known,
            ),
            None => (DirectiveKind::Malformed, rest),
        },
        ("expect", Some((question, answer))) => match *question.split_whitespace().map(range_of).collect::<Vec<_>>() {
            [_, analysis, side] => (
                DirectiveKind::Expect {
                    analysis,
                    side,
                    label: None,
                },
                answer,
            ),
            [_, analysis, side, label] => (
                DirectiveKind::Expect {
                    analysis,
                    side,
                    label: Some(label),
                },
                answer,
            ),
            _ => (DirectiveKind::Malformed, rest),
        },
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
