//! A recursive-descent parser that never fails. It says which tokens form which nodes; `tree` builds them.

mod bodies;
mod control;
mod expressions;
mod labels;
mod procedures;
mod recovery;
mod statements;
mod unsupported;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Kind::{self, *};
use super::layout::Line;
use super::lexer::Lexed;
use super::reading::Reading;
use super::token::Token;
use super::{Ambiguity, AmbiguityKind, SyntaxError};
use crate::text::{TextRange, TextSize};

/// A node, as a range of tokens. Nodes are listed children first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    pub kind: Kind,
    pub first_token: u32,
    pub end_token: u32,
    pub descendants: u32,
}

#[derive(Default)]
pub(super) struct Parsed {
    pub reading: Reading,
    /// The kind of each token, now that its role is known.
    pub kinds: Vec<Kind>,
    pub shapes: Vec<Shape>,
    pub errors: Vec<SyntaxError>,
    pub ambiguities: Vec<Ambiguity>,
    /// A limit that ended the parse.
    pub limit: Option<SyntaxError>,
    pub assigns_with_arrow: bool,
    /// A mistake leaves it open which statements belong to which body.
    pub structure_in_doubt: bool,

    /// Errors, with those that are not reported because they follow from another.
    pub failures: usize,
    /// The failures that are a missing or a stray closer.
    pub unbalanced: usize,
    /// Closers that start a line at another depth than their header.
    pub misaligned: usize,
    pub met_leading_group: bool,
    pub statements: usize,
    /// Something was decided by searching the whole file.
    looked_far: bool,
}

impl Parsed {
    /// Whether each part of the text was read without regard to anything far away from it.
    pub fn is_local(&self, lexed: &Lexed) -> bool {
        let is_whole = self.unbalanced == 0 && !self.structure_in_doubt && self.limit.is_none();
        is_whole && !self.looked_far && lexed.is_local()
    }
}

pub(super) fn parse(text: &str, lexed: &Lexed, reading: Reading) -> Parsed {
    let mut parser = Parser {
        text,
        tokens: &lexed.tokens,
        lexed,
        at: 0,
        out: Parsed { reading, ..Parsed::default() },
        awaited: Vec::new(),
        open_branches: Vec::new(),
        place: Place::default(),
        wrapped: Wrapped::default(),
        expression: expressions::Context::default(),
        recovery: recovery::State::default(),
        reported_functions: FxHashSet::default(),
        closer_spellings: FxHashMap::default(),
        unfinished: None,
        ticker: crate::cancel::Ticker::default(),
    };
    parser.out.kinds.reserve(lexed.tokens.len());
    parser.out.shapes.reserve(lexed.tokens.len() / 2);
    parser.file();
    parser.out
}

struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Token],
    lexed: &'a Lexed,
    at: usize,
    out: Parsed,
    /// The closers that the enclosing constructs wait for. Any other closer is stray.
    awaited: Vec<Kind>,
    /// The branches that an `else` here could belong to, the nearest last.
    open_branches: Vec<control::OpenBranch>,
    place: Place,
    wrapped: Wrapped,
    expression: expressions::Context,
    recovery: recovery::State,
    reported_functions: FxHashSet<&'a str>,
    closer_spellings: FxHashMap<Kind, &'a str>,
    /// The innermost construct that the file ends in. Someone is still typing it, and those around it.
    /// It is reported only if the last line has no mistake of its own.
    unfinished: Option<SyntaxError>,
    ticker: crate::cancel::Ticker,
}

/// What the current statement is inside of.
#[derive(Clone, Copy, Default)]
struct Place {
    depth: usize,
    /// In a branch, a loop or a procedure, where no procedure can be defined.
    in_body: bool,
    /// The token that names the enclosing procedure.
    procedure: Option<usize>,
    /// In an open body, the column that its lines stand to the right of.
    open_depth: Option<u32>,
    /// The column of the last statement of this sequence that starts a line with no prefix.
    sibling_column: Option<u32>,
}

/// The lines of the last simple statement or test. All of them count as its first.
#[derive(Clone, Copy, Default)]
struct Wrapped {
    first_line: u32,
    last_line: u32,
}

/// The start of a node whose kind is not known yet.
#[derive(Clone, Copy)]
struct Mark {
    token: usize,
    shapes: usize,
    failures: usize,
}

impl<'a> Parser<'a> {
    #[inline]
    fn token(&self, ahead: usize) -> Token {
        self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    #[inline]
    fn kind(&self) -> Kind {
        self.tokens[self.at].kind
    }

    #[inline]
    fn at(&self, kind: Kind) -> bool {
        self.kind() == kind
    }

    fn rest(&self) -> &'a [Token] {
        &self.tokens[self.at..]
    }

    fn previous(&self) -> Token {
        self.tokens[self.at.saturating_sub(1)]
    }

    fn spelling(&self, token: usize) -> &'a str {
        &self.text[self.tokens[token].range]
    }

    /// Whether the current token is a name that spells one of `words`.
    fn at_word(&self, words: &[&str]) -> bool {
        self.at(Name) && words.iter().any(|word| word.eq_ignore_ascii_case(self.spelling(self.at)))
    }

    #[inline]
    fn starts_line(&self, token: usize) -> bool {
        token == 0 || self.tokens[token - 1].line != self.tokens[token].line
    }

    #[inline]
    fn on_new_line(&self) -> bool {
        self.starts_line(self.at)
    }

    /// Whether the current token is `kind`, on the line of the token before it.
    #[inline]
    fn continues_with(&self, kind: Kind) -> bool {
        self.at(kind) && !self.on_new_line()
    }

    /// The indentation of the line that a token is on.
    fn indent(&self, token: usize) -> u32 {
        self.line(self.tokens[token].line).column
    }

    fn line(&self, number: u32) -> Line {
        self.lexed.lines.get(number as usize).copied().unwrap_or_default()
    }

    /// The line that a token counts as being on: its own, or the first of a wrapped statement that ends there.
    fn line_number(&self, token: usize) -> u32 {
        let line = self.tokens[token].line;
        if line == self.wrapped.last_line { self.wrapped.first_line } else { line }
    }

    /// Makes the lines from this token up to here count as one.
    fn join_lines_from(&mut self, token: usize) {
        self.wrapped = Wrapped { first_line: self.line_number(token), last_line: self.previous().line };
    }

    fn note(&mut self, kind: AmbiguityKind, range: TextRange) {
        self.out.ambiguities.push(Ambiguity { kind, range, cause: range });
    }

    /// The end of the last token that was taken.
    fn end(&self) -> TextSize {
        self.previous().range.end()
    }

    fn range_from(&self, token: usize) -> TextRange {
        self.tokens[token].range.cover_offset(self.end())
    }

    #[inline]
    fn bump(&mut self) {
        self.bump_as(self.kind());
    }

    #[inline]
    fn bump_as(&mut self, kind: Kind) {
        if !self.at(EndOfFile) {
            self.out.kinds.push(kind);
            self.at += 1;
        }
    }

    #[inline]
    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    #[inline]
    fn mark(&self) -> Mark {
        Mark { token: self.at, shapes: self.out.shapes.len(), failures: self.out.failures }
    }

    #[inline]
    fn finish(&mut self, mark: Mark, kind: Kind) {
        let descendants = (self.out.shapes.len() - mark.shapes) as u32;
        self.out.shapes.push(Shape { kind, first_token: mark.token as u32, end_token: self.at as u32, descendants });
    }

    fn failed_since(&self, mark: Mark) -> bool {
        self.out.failures > mark.failures
    }

    /// Runs `parse`, and takes back all that it did unless it returns true.
    fn attempt(&mut self, parse: impl FnOnce(&mut Self) -> bool) -> bool {
        let (mark, recovery) = (self.mark(), self.recovery);
        let (errors, ambiguities) = (self.out.errors.len(), self.out.ambiguities.len());
        let succeeded = parse(self) || self.out.limit.is_some();
        if !succeeded {
            self.at = mark.token;
            self.recovery = recovery;
            self.out.failures = mark.failures;
            self.out.kinds.truncate(mark.token);
            self.out.shapes.truncate(mark.shapes);
            self.out.errors.truncate(errors);
            self.out.ambiguities.truncate(ambiguities);
        }
        succeeded
    }

    /// Runs `parse` inside a construct that one of `closers` will end.
    fn awaiting<T>(&mut self, closers: &[Kind], parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.awaited.len();
        self.awaited.extend(closers);
        let result = parse(self);
        self.awaited.truncate(outer);
        result
    }

    fn in_place<T>(&mut self, place: Place, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.place, place);
        let result = parse(self);
        self.place = outer;
        result
    }
}
