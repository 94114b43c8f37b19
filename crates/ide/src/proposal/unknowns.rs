//! Lists the words and signs of the example files that may be keywords or operators in another spelling.
//!
//! A word is left out if the parser knows it, or if it is used as a name somewhere, as `sum` is in `sum := 0`. Each of
//! the others gets a list of possible meanings: first those from `lexicon.rs`, and then those that `roles.rs` finds for
//! the places where it stands most often.

use base::text::{TextRange, TextSize};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{Construct, ErrorKind, Kind, Spellings, is_word};

use super::lines::{Line, Piece, lines};
use super::roles::{self, Role};
use super::{Example, lexicon};

const MOST_UNKNOWNS: usize = 60;

pub(super) struct Unknown {
    pub written: String,
    /// As it is first written, with its capitals.
    pub spelled: String,
    pub place: (usize, TextSize),
    /// The examples that have it, the shortest first.
    pub examples: Vec<usize>,
    /// The likeliest comes first.
    pub meanings: Vec<&'static str>,
    /// For what may be `then` or `do`, the unknown word that starts its header.
    pub head: Option<String>,
}

pub(super) struct Unknowns {
    pub all: Vec<Unknown>,
    /// The keywords that the files write as we do.
    pub known: FxHashSet<Kind>,
}

struct Sighting {
    example: usize,
    range: TextRange,
    role: Role,
    head: Option<String>,
}

pub(super) fn find(examples: &[Example], read_before: &[bool], spellings: &Spellings) -> Unknowns {
    let usable = (0..examples.len()).filter(|&it| read_before[it] || !is_beyond_spelling(&examples[it], spellings));
    let mut files = usable
        .sorted_by_key(|&it| examples[it].text.len())
        .map(|it| (it, lines(&examples[it].text, spellings)))
        .collect_vec();
    let names: FxHashSet<String> = files
        .iter()
        .flat_map(|(example, lines)| names_in(lines, read_before[*example]))
        .collect();
    for piece in files
        .iter_mut()
        .flat_map(|(_, lines)| lines)
        .flat_map(|it| &mut it.pieces)
    {
        if piece.kind == Kind::Name && !names.contains(&piece.text) {
            piece.kind = Kind::Unknown;
        }
    }
    files.retain(|&(example, _)| !read_before[example]);
    join_phrases(&mut files.iter_mut().flat_map(|(_, lines)| lines).collect_vec());

    let (mut sightings, mut known) = (FxHashMap::<String, Vec<Sighting>>::default(), FxHashSet::default());
    for (example, lines) in &files {
        for (number, line) in lines.iter().enumerate() {
            known.extend(line.pieces.iter().map(|it| it.kind));
            for (index, piece) in line
                .pieces
                .iter()
                .enumerate()
                .filter(|(_, it)| it.kind == Kind::Unknown)
            {
                let head = line.pieces[..index]
                    .first()
                    .filter(|it| it.kind == Kind::Unknown)
                    .map(|it| it.text.clone());
                let sighting = Sighting {
                    example: *example,
                    range: piece.range,
                    role: roles::of(lines, number, index),
                    head,
                };
                sightings.entry(piece.text.clone()).or_default().push(sighting);
            }
        }
    }
    let most_seen = sightings
        .into_iter()
        .sorted_by_key(|(text, seen)| (std::cmp::Reverse(seen.len()), text.clone()));
    let all = most_seen
        .take(MOST_UNKNOWNS)
        .map(|(written, seen)| unknown(written, &seen, examples));
    Unknowns {
        all: all.sorted_by_key(|it| it.place).collect(),
        known,
    }
}

fn unknown(written: String, seen: &[Sighting], examples: &[Example]) -> Unknown {
    let votes = seen.iter().map(|it| it.role).counts();
    let roles = votes
        .into_iter()
        .sorted_by_key(|&(role, votes)| (std::cmp::Reverse(votes), role))
        .map(|(role, _)| role)
        .collect_vec();
    let by_role = roles.iter().take(2).flat_map(|it| it.meanings()).copied();
    let first = seen.iter().find(|it| it.role == roles[0]).unwrap_or(&seen[0]);
    Unknown {
        meanings: lexicon::meanings(&written).chain(by_role).unique().collect(),
        spelled: examples[first.example].text[first.range].to_owned(),
        place: (first.example, first.range.start()),
        examples: seen.iter().map(|it| it.example).dedup().collect(),
        head: first.head.clone().filter(|_| matches!(roles[0], Role::Then | Role::Do)),
        written,
    }
}

/// The words of a file with records or a heap would get meanings that they do not have.
fn is_beyond_spelling(example: &Example, spellings: &Spellings) -> bool {
    let may_be_spelling = [Construct::BracedText, Construct::GuardedCommands].map(Construct::message);
    let errors = syntax::parse_with(&example.text, spellings).errors;
    errors
        .iter()
        .any(|it| it.kind() != ErrorKind::Syntax && !may_be_spelling.contains(&it.message().as_str()))
}

/// The words that stand where only a name can. In a file that reads, that is all of them.
fn names_in(lines: &[Line], is_read: bool) -> Vec<String> {
    let mut names = Vec::new();
    for Line { pieces, .. } in lines {
        for (index, word) in pieces.iter().enumerate().filter(|(_, it)| it.kind == Kind::Name) {
            let is_operator = |it: &Piece| {
                it.kind.is_assignment_operator() || it.kind.is_binary_operator() || it.kind == Kind::Unknown
            };
            let (before, after) = (pieces[..index].last(), pieces.get(index + 1));
            let is_left = after.is_some_and(|it| {
                let is_tight = word.range.end() == it.range.start();
                let may_be_sign = matches!(it.kind, Kind::Minus | Kind::Star | Kind::Ampersand)
                    && !is_tight
                    && pieces
                        .get(index + 2)
                        .is_some_and(|next| it.range.end() == next.range.start());
                (is_operator(it) && !may_be_sign)
                    || matches!(it.kind, Kind::Comma | Kind::Increment)
                    || (is_tight && matches!(it.kind, Kind::OpenBracket | Kind::Colon) && index + 2 < pieces.len())
            });
            let is_right = before.is_some_and(|it| {
                (is_operator(it) && !matches!(it.kind, Kind::And | Kind::Or))
                    || matches!(
                        it.kind,
                        Kind::Proc | Kind::Type | Kind::Var | Kind::Read | Kind::Goto | Kind::Program
                    )
            });
            let is_defined = after.is_some_and(|it| it.kind == Kind::OpenParen && word.range.end() == it.range.start())
                && index == 1
                && pieces[0].kind == Kind::Name
                && lexicon::meanings(&pieces[0].text).any(|it| matches!(it, "proc" | "int"));
            if is_read
                || is_left
                || is_right
                || is_defined
                || word.text.chars().count() == 1 && lexicon::meanings(&word.text).next().is_none()
            {
                names.push(word.text.clone());
            }
        }
    }
    names
}

/// Makes one piece of unknown words in a row, such as `as long as`, unless one of them also stands alone.
fn join_phrases(lines: &mut [&mut Line]) {
    let is_word = |piece: &Piece| piece.kind == Kind::Unknown && is_word(&piece.text);
    let runs = lines
        .iter()
        .flat_map(|it| it.pieces.chunk_by(|left, right| is_word(left) && is_word(right)));
    let alone: FxHashSet<String> = runs.filter(|it| it.len() == 1).map(|it| it[0].text.clone()).collect();
    let is_operator = |word: &str| lexicon::meanings(word).any(|it| it == "not");
    let belongs = |piece: &Piece| is_word(piece) && !alone.contains(&piece.text) && !is_operator(&piece.text);
    for line in lines {
        let joined = |run: &[Piece]| Piece {
            text: run.iter().map(|it| &it.text).join(" "),
            range: run[0].range.cover(run[run.len() - 1].range),
            kind: run[0].kind,
        };
        line.pieces = line
            .pieces
            .chunk_by(|left, right| belongs(left) && belongs(right))
            .map(joined)
            .collect();
    }
}
