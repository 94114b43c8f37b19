//! A recursive-descent parser that never fails. It says which tokens form which nodes; `tree` builds them.
//!
//! This file moves through the tokens. `grammar` has the rules, which ask `bodies` where a body ends and leave
//! mistakes to `recovery`. Those two keep their state to themselves.

mod bodies;
mod foreign;
mod grammar;
mod recovery;
mod unsupported;
mod whole_file;

use crate::Kind::{self, *};
use crate::kind::KindSet;
use crate::lexer::Lexed;
use crate::reading::Reading;
use crate::token::Token;
use crate::{Ambiguity, AmbiguityKind};

use base::text::{TextRange, TextSize};

/// A node, as a range of tokens. Nodes are listed children first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub kind: Kind,
    pub first_token: u32,
    pub end_token: u32,
    pub descendants: u32,
}

#[derive(Default)]
pub(crate) struct Parsed {
    pub reading: Reading,
    /// The kind of each token, now that its role is known.
    pub kinds: Vec<Kind>,
    pub shapes: Vec<Shape>,
    pub mistakes: recovery::Mistakes,
    pub ambiguities: Vec<Ambiguity>,
    pub assigns_with_arrow: bool,
    /// Closers whose indentation, or that of the lines before them, speaks against this reading.
    pub misaligned: usize,
    pub met_leading_group: bool,
    /// An `else if` stands in a branch that needs a closer.
    pub met_else_if: bool,
    /// The places at which a reading with the same closers could go another way.
    pub forks: Vec<TextSize>,
    pub statements: usize,
    /// Each part of the text was read without regard to anything far away from it.
    pub is_local: bool,
}

pub(crate) fn parse(text: &str, lexed: &Lexed, reading: Reading) -> Parsed {
    let mut parser = Parser {
        text,
        tokens: &lexed.tokens,
        lexed,
        at: 0,
        depth: 0,
        procedure: None,
        out: Parsed {
            reading,
            ..Parsed::default()
        },
        expression: Default::default(),
        bodies: Default::default(),
        recovery: Default::default(),
        whole_file: Default::default(),
        ticker: Default::default(),
    };
    parser.out.kinds.reserve(lexed.tokens.len());
    parser.out.shapes.reserve(lexed.tokens.len() / 2);
    parser.file();
    let mut parsed = Parsed {
        mistakes: parser.recovery.into_mistakes(),
        ..parser.out
    };
    parsed.is_local = lexed.is_local() && !parser.whole_file.was_consulted() && parsed.mistakes.are_local();
    // Where several bodies end at one place, only the innermost keeps its note.
    parsed
        .ambiguities
        .dedup_by(|note, inner| note.range == inner.range && note.cause != note.range);
    parsed
}

struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Token],
    lexed: &'a Lexed,
    at: usize,
    /// How many statements enclose the current token.
    depth: usize,
    /// The token that names the enclosing procedure.
    procedure: Option<usize>,
    out: Parsed,
    expression: grammar::CurrentExpression,
    bodies: bodies::Bodies,
    recovery: recovery::Recovery,
    whole_file: whole_file::WholeFile<'a>,
    ticker: base::cancel::Ticker,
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

    #[inline]
    fn at_any(&self, kinds: KindSet) -> bool {
        kinds.contains(self.kind())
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

    /// The current kind, where a name such as `val` counts as the keyword that it spells.
    fn word(&self) -> Kind {
        self.tokens[self.at].word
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

    /// Whether the next token is `kind`, on the line of the current one.
    #[inline]
    fn followed_by(&self, kind: Kind) -> bool {
        self.token(1).kind == kind && self.token(1).line == self.token(0).line
    }

    fn note(&mut self, kind: AmbiguityKind, range: TextRange) {
        self.out.ambiguities.push(Ambiguity {
            kind,
            range,
            cause: range,
        });
    }

    /// Notes that what happens at this token depends on the reading.
    fn fork(&mut self) {
        self.out.forks.push(self.token(0).range.start());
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

    /// Takes two tokens, such as `<` and `-`, as one.
    fn bump_pair_as(&mut self, kind: Kind) {
        self.bump_as(kind);
        self.bump_as(Glued);
    }

    /// Whether these two tokens come next, with nothing between them.
    fn at_pair(&self, first: Kind, second: Kind) -> bool {
        self.at(first) && self.token(1).kind == second && self.token(0).touches(self.token(1))
    }

    fn bump_many(&mut self, count: usize) {
        for _ in 0..count {
            self.bump();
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

    fn eat_on_line(&mut self, kind: Kind) -> bool {
        !self.on_new_line() && self.eat(kind)
    }

    fn eat_word(&mut self, kind: Kind) -> bool {
        let found = self.word() == kind;
        if found {
            self.bump_as(kind);
        }
        found
    }

    #[inline]
    fn mark(&self) -> Mark {
        Mark {
            token: self.at,
            shapes: self.out.shapes.len(),
            failures: self.recovery.failures(),
        }
    }

    #[inline]
    fn finish(&mut self, mark: Mark, kind: Kind) {
        let descendants = (self.out.shapes.len() - mark.shapes) as u32;
        self.out.shapes.push(Shape {
            kind,
            first_token: mark.token as u32,
            end_token: self.at as u32,
            descendants,
        });
    }

    fn just_finished(&self, kind: Kind) -> bool {
        self.out.shapes.last().is_some_and(|last| last.kind == kind)
    }
}
