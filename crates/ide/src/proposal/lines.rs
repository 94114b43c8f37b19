//! Splits an example file into lines of tokens, each line with its indentation. It uses only the lexer, since the file
//! may not parse yet. Signs that touch, as in `=/=`, are joined into one token, which may be an unknown operator.

use base::text::{LineIndex, TextRange, indentation, width};
use itertools::Itertools;
use syntax::spellings::{kind_of, prints_by_rule};
use syntax::{Kind, Spellings, is_word};

use super::lexicon;

/// A token, or signs that touch each other and make no token together.
#[derive(Clone)]
pub(super) struct Piece {
    /// In lower case.
    pub text: String,
    pub range: TextRange,
    /// `Name` for a name of the program, and `Unknown` for what has to be given a meaning.
    pub kind: Kind,
}

pub(super) struct Line {
    pub pieces: Vec<Piece>,
    pub indent: u32,
}

pub(super) fn lines(text: &str, spellings: &Spellings) -> Vec<Line> {
    let (index, mut lines) = (LineIndex::new(text), Vec::new());
    let is_sign =
        |range: TextRange| !text[range].contains(|it: char| it.is_alphanumeric() || "()[]{};,\"'_".contains(it));
    let tokens = syntax::tokens(text, spellings).into_iter().filter(|it| !it.is_empty());
    let runs = tokens.coalesce(|left, right| {
        if left.end() == right.start() && is_sign(left) && is_sign(right) {
            Ok(left.cover(right))
        } else {
            Err((left, right))
        }
    });
    for (_, ranges) in &runs.chunk_by(|it| index.line(it.start())) {
        let pieces = ranges
            .map(|range| Piece {
                text: text[range].to_lowercase(),
                range,
                kind: kind(&text[range]),
            })
            .collect_vec();
        lines.push(Line {
            indent: width(indentation(text, pieces[0].range.start().into())),
            pieces,
        });
    }
    lines
}

fn kind(text: &str) -> Kind {
    // An operator can touch the sign of its operand, as in `x:=-1`.
    let before_sign =
        || kind_of(text.strip_suffix(['-', '!', '*', '&'])?).filter(|_| lexicon::meanings(text).next().is_none());
    match kind_of(text).filter(|_| !prints_by_rule(text) || lexicon::meanings(text).next().is_none()) {
        Some(kind) => kind,
        None if is_word(text) => Kind::Name,
        None if text.starts_with(['"', '\'']) || text.starts_with(char::is_numeric) => Kind::Number,
        None => before_sign().unwrap_or(Kind::Unknown),
    }
}
