//! Gives the text of each statement of a derivation, and its place in the file. A long one gets a name, such as `S₁`.
//!
//! A simple statement or an expression is copied from the source. A compound statement is put together from its parts
//! in textbook syntax, since a step can make one that no one wrote, as when it unfolds a `while` into an `if`.

use base::collections::Id;
use base::text::TextRange;
use derivations::{At, Loop, Statement, StatementId, Statements, Test};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use semantics::hir;
use semantics::ir::Action;
use unicode_width::UnicodeWidthStr;

use super::legend::Legend;
use crate::db::Document;
use crate::report::block_text;

/// About the width of a name such as `S₁`.
const NAME_WIDTH: usize = 3;

enum Piece {
    Text(String),
    /// It gets parentheses if it is a sequence.
    Enclosed(StatementId),
    Bare(StatementId),
}

pub(super) struct Phrases<'a> {
    document: &'a Document,
    pub statements: Statements,
    /// The test and the step that the header of each `for` stands for.
    counter_tests: FxHashMap<At<hir::StatementId>, String>,
    counter_steps: FxHashMap<At<hir::StatementId>, String>,
    /// For each statement, its width with names for the long ones inside it.
    widths: Vec<usize>,
    ranges: Vec<Option<TextRange>>,
    /// A wider statement gets a name.
    widest: usize,
    legend: Legend<StatementId>,
}

impl<'a> Phrases<'a> {
    pub fn new(document: &'a Document, statements: Statements, widest: usize) -> Self {
        let (counter_tests, counter_steps, widths, ranges) = Default::default();
        let legend = Legend::new('S');
        let mut phrases = Self {
            document,
            statements,
            counter_tests,
            counter_steps,
            widths,
            ranges,
            widest,
            legend,
        };
        for &block in &document.labels().blocks {
            let (site, map) = (document.program().site(block), document.located(block.procedure).map);
            if map.implied(site.id).is_some() {
                let is_test = matches!(site.action(), Action::Test(_));
                let texts = if is_test {
                    &mut phrases.counter_tests
                } else {
                    &mut phrases.counter_steps
                };
                texts.insert(
                    At {
                        procedure: block.procedure,
                        id: map.statement(site.id),
                    },
                    block_text(document, block),
                );
            }
        }
        for id in (0..phrases.statements.iter().len()).map(StatementId::from_index) {
            let width = phrases.pieces(id).iter().map(|it| phrases.width_of(it)).sum();
            phrases.widths.push(width);
            phrases.ranges.push(phrases.find_range(id));
        }
        phrases
    }

    fn is_named(&self, id: StatementId) -> bool {
        self.widths[id.index()] > self.widest
    }

    fn is_sequence(&self, id: StatementId) -> bool {
        matches!(
            self.statements[id],
            Statement::Comp(..) | Statement::Round(..) | Statement::TopLevel(..)
        )
    }

    fn width_of(&self, piece: &Piece) -> usize {
        match *piece {
            Piece::Text(ref text) => text.width(),
            Piece::Enclosed(id) | Piece::Bare(id) if self.is_named(id) => NAME_WIDTH,
            Piece::Enclosed(id) if self.is_sequence(id) => self.widths[id.index()] + 2,
            Piece::Enclosed(id) | Piece::Bare(id) => self.widths[id.index()],
        }
    }

    fn range_of_source(&self, at: At<hir::StatementId>) -> TextRange {
        let located = self.document.located(at.procedure);
        located.statement(at.id)
    }

    pub fn range_of_test(&self, test: Test) -> Option<TextRange> {
        match test {
            Test::Term(At { procedure, id }) => {
                let located = self.document.located(procedure);
                Some(located.in_file(located.tree_map.term(id)))
            }
            Test::Counter(at) => Some(self.range_of_source(at)),
            Test::Always => None,
        }
    }

    /// `None` for a `skip` that no one wrote.
    pub fn range(&self, id: StatementId) -> Option<TextRange> {
        self.ranges[id.index()]
    }

    fn find_range(&self, id: StatementId) -> Option<TextRange> {
        use Statement::*;
        let cover = |all: &[Option<TextRange>]| all.iter().flatten().copied().reduce(TextRange::cover);
        match self.statements[id] {
            Skip(at) => at.map(|it| self.range_of_source(it)),
            Basic(at) | Call(at) | Step(at) | For(at, _) | Assertion(at) => Some(self.range_of_source(at)),
            While(it) | Counting(it) | Times(_, it) | Repeat { repetition: it, .. } => {
                Some(self.range_of_source(it.source))
            }
            Main(procedure) => self.document.located(procedure).name,
            Comp(first, second) | Round(first, second) => cover(&[self.range(first), self.range(second)]),
            If(test, then, otherwise) => cover(&[self.range_of_test(test), self.range(then), self.range(otherwise)]),
            Block(_, inner) | TopLevel(inner, _) | InCall { rest: inner, .. } => self.range(inner),
        }
    }

    pub fn test(&self, test: Test) -> String {
        match test {
            Test::Counter(at) => self.counter_tests.get(&at).cloned().unwrap_or_default(),
            _ => self
                .range_of_test(test)
                .map_or_else(|| "true".to_owned(), |it| self.document.code_in(it)),
        }
    }

    fn pieces(&self, id: StatementId) -> Vec<Piece> {
        use Piece::{Bare, Enclosed, Text};
        use Statement::*;
        let (names, text) = (&self.document.program().names, |words: &str| Text(words.to_owned()));
        match self.statements[id] {
            Skip(_) => vec![text("skip")],
            Basic(at) | Call(at) | For(at, _) | Assertion(at) => {
                vec![text(
                    self.document
                        .code_in(self.range_of_source(at))
                        .trim_end_matches([';', ' ']),
                )]
            }
            Main(procedure) => vec![Text(format!("{}()", names.of_procedure(procedure)))],
            Step(at) => vec![Text(self.counter_steps.get(&at).cloned().unwrap_or_default())],
            Comp(first, second) | TopLevel(first, second) => vec![Enclosed(first), text("; "), Bare(second)],
            Round(round, rest) => vec![Enclosed(round), text(" ▷ "), Enclosed(rest)],
            If(test, then, otherwise) => {
                vec![
                    Text(format!("if {} then ", self.test(test))),
                    Enclosed(then),
                    text(" else "),
                    Enclosed(otherwise),
                ]
            }
            While(Loop {
                test,
                body,
                step: Some(step),
                ..
            }) => {
                vec![
                    Text(format!("for (; {}; ", self.test(test))),
                    Enclosed(step),
                    text(") "),
                    Enclosed(body),
                ]
            }
            While(it) => vec![Text(format!("while {} do ", self.test(it.test))), Enclosed(it.body)],
            Repeat { repetition, goes_on_if } => {
                let [opener, closer] = if goes_on_if {
                    ["do ", "while"]
                } else {
                    ["repeat ", "until"]
                };
                vec![
                    text(opener),
                    Enclosed(repetition.body),
                    Text(format!(" {closer} {}", self.test(repetition.test))),
                ]
            }
            Counting(it) => vec![Text(format!("loop {} do ", self.test(it.test))), Enclosed(it.body)],
            Times(ref count, it) => vec![Text(format!("loop {count} do ")), Enclosed(it.body)],
            Block(ref variables, inner) => {
                let declared = variables.iter().map(|&it| names.of(it)).join(", ");
                vec![Text(format!("begin var {declared}; ")), Bare(inner), text(" end")]
            }
            InCall { call, rest, .. } => vec![text("in "), Bare(call), text(" do "), Enclosed(rest)],
        }
    }

    /// The statement written out. With `uses_names`, the long statements inside it are not.
    pub fn written(&mut self, id: StatementId, uses_names: bool) -> String {
        let (mut written, mut waiting) = (String::new(), self.pieces(id));
        waiting.reverse();
        while let Some(piece) = waiting.pop() {
            match piece {
                Piece::Text(text) => written += &text,
                Piece::Enclosed(inner) | Piece::Bare(inner) if uses_names && self.is_named(inner) => {
                    written += &self.legend.name(inner)
                }
                Piece::Enclosed(inner) if self.is_sequence(inner) => {
                    written.push('(');
                    waiting.extend([Piece::Text(")".to_owned()), Piece::Bare(inner)]);
                }
                Piece::Enclosed(inner) | Piece::Bare(inner) => waiting.extend(self.pieces(inner).into_iter().rev()),
            }
        }
        written
    }

    /// The statement, or its name if it is long.
    pub fn brief(&mut self, id: StatementId) -> String {
        if self.is_named(id) {
            self.legend.name(id)
        } else {
            self.written(id, true)
        }
    }

    /// A line for each name that has been used, here or in such a line.
    pub fn legend(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        while let Some(&id) = self.legend.named.get(lines.len()) {
            lines.push(format!("{} = {}", self.legend.name(id), self.written(id, true)));
        }
        lines
    }
}
