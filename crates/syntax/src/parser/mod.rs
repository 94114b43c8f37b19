//! A recursive-descent parser that never fails. It takes the tokens and a [`Convention`], which says which bodies end
//! with a word such as `od`, and gives a flat list of nodes, each a range of tokens, from which `tree` builds the tree.
//! A rule sets a `mark`, takes tokens with `bump`, and calls `finish`, which appends the node:
//!
//! ```text
//! x := a + 1        Binary 2..5, Assignment 0..5, File 0..5
//! ```
//!
//! This file has the state and the steps through the tokens. `grammar` has the rules. They ask `bodies` where a body
//! ends, and leave syntax errors to `recovery`. Where looking ahead is not enough, a rule backtracks with `attempt`.
//!
//! Some large rules are `#[inline(never)]`. Inlined, their variables would take room at each level of a nested program,
//! and a browser's stack is small.

mod bodies;
mod braces;
mod foreign;
mod grammar;
mod recovery;
mod unsupported;
mod whole_file;

use crate::Kind::{self, *};
use crate::convention::Convention;
use crate::kind::KindSet;
use crate::lexer::Lexed;
use crate::token::Token;
use crate::{Ambiguity, AmbiguityKind};

use base::text::{TextRange, TextSize};

/// A node, as a range of tokens. It is listed right after its `descendants`, in postorder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ParsedNode {
    pub kind: Kind,
    pub first_token: u32,
    pub end_token: u32,
    pub descendants: u32,
}

#[derive(Default)]
pub(crate) struct Parsed {
    pub convention: Convention,
    /// The final kind of each token. The parser refines some: a `Name` can become an `ArrayName`.
    pub kinds: Vec<Kind>,
    pub nodes: Vec<ParsedNode>,
    pub mistakes: recovery::Mistakes,
    pub ambiguities: Vec<Ambiguity>,
    pub assigns_with_arrow: bool,
    /// How often indentation speaks against this convention, as when a closer does not line up with its header.
    pub misaligned: usize,
    /// A body that could have a closer starts with a group.
    pub met_leading_group: bool,
    /// An `else if` stands in a branch that needs a closer.
    pub met_else_if: bool,
    /// The places that another convention with the same closers might parse differently.
    pub choice_points: Vec<TextSize>,
    pub statements: usize,
    /// No decision has depended on distant text, so the file can be parsed again in excerpts.
    pub is_local: bool,
}

impl Parsed {
    /// The children of the node that was finished last, from the last to the first.
    pub fn children_of_last(&self) -> impl Iterator<Item = ParsedNode> {
        let mut inside = match &self.nodes[..] {
            [before @ .., last] => &before[before.len() - last.descendants as usize..],
            [] => &[],
        };
        std::iter::from_fn(move || {
            let (&child, before) = inside.split_last()?;
            inside = &before[..before.len() - child.descendants as usize];
            Some(child)
        })
    }
}

pub(crate) fn parse(text: &str, lexed: &Lexed, convention: Convention) -> Parsed {
    let mut parser = Parser {
        text,
        tokens: &lexed.tokens,
        lexed,
        at: 0,
        depth: 0,
        procedure: None,
        procedure_body: None,
        out: Parsed {
            convention,
            ..Parsed::default()
        },
        expression: Default::default(),
        bodies: Default::default(),
        recovery: Default::default(),
        whole_file: Default::default(),
        ticker: Default::default(),
    };
    parser.out.kinds.reserve(lexed.tokens.len());
    parser.out.nodes.reserve(lexed.tokens.len() / 2);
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
    /// The opener of the last group that is the body of a procedure.
    procedure_body: Option<usize>,
    out: Parsed,
    expression: grammar::CurrentExpression,
    bodies: bodies::BodyState,
    recovery: recovery::Recovery,
    whole_file: whole_file::WholeFile<'a>,
    ticker: base::cancel::Ticker,
}

/// The start of a node whose kind is not known yet.
#[derive(Clone, Copy)]
struct Mark {
    token: usize,
    nodes: usize,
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

    /// The first token of the line after this token's.
    fn next_line(&self, token: usize) -> usize {
        let line = self.tokens[token].line;
        self.tokens.partition_point(|it| it.line <= line)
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

    /// Records that another convention might parse the current token differently.
    fn note_choice_point(&mut self) {
        self.out.choice_points.push(self.token(0).range.start());
    }

    /// The end of the last token that was taken.
    fn end(&self) -> TextSize {
        self.previous().range.end()
    }

    fn range_from(&self, token: usize) -> TextRange {
        self.tokens[token].range.cover_offset(self.end())
    }

    /// Takes the current token.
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

    /// Takes the current token if it is of this kind, and tells whether it was.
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
            nodes: self.out.nodes.len(),
            failures: self.recovery.failures(),
        }
    }

    /// Makes a node of the tokens since the mark.
    #[inline]
    fn finish(&mut self, mark: Mark, kind: Kind) {
        let descendants = (self.out.nodes.len() - mark.nodes) as u32;
        self.out.nodes.push(ParsedNode {
            kind,
            first_token: mark.token as u32,
            end_token: self.at as u32,
            descendants,
        });
    }

    fn just_finished(&self, kind: Kind) -> bool {
        self.out.nodes.last().is_some_and(|last| last.kind == kind)
    }
}
