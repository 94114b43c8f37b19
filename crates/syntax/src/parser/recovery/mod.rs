//! Reports errors so that one mistake gives one error, and finds a place to go on from.

mod closers;
mod statements;

use base::limits;
use base::text::{TextRange, TextSize};

use super::{Mark, Parser};
use crate::Kind::*;
use crate::error::{ErrorKind, Limit, Problem, SyntaxError};

#[derive(Default)]
pub(crate) struct Mistakes {
    pub errors: Vec<SyntaxError>,
    /// A limit that ended the parse.
    pub limit: Option<SyntaxError>,
    /// A mistake leaves it open which statements belong to which body.
    pub structure_in_doubt: bool,
    /// Errors, with those that are not reported because they follow from another.
    pub failures: usize,
    /// The failures that are a missing or a stray closer.
    pub unbalanced: usize,
    /// The places that make the file unbalanced, put its structure in doubt, or that a distant edit can change.
    pub doubts: Vec<TextSize>,
}

impl Mistakes {
    /// Whether each mistake can be told from the lines around it, and those around the `doubts`.
    pub(super) fn are_local(&self) -> bool {
        self.limit.is_none() && self.errors.iter().all(|error| error.kind() == ErrorKind::Syntax)
    }
}

#[derive(Default)]
pub(super) struct Recovery {
    mistakes: Mistakes,
    /// The current statement has had its error.
    quiet: bool,
    /// Inside a construct that we do not read, whose contents we do not judge.
    muted: bool,
    /// How many stray or missing closers the last mistake may still explain.
    excuses: u8,
    /// The error for the innermost construct that the file ends in. Someone is still typing that, and those around it.
    unfinished: Option<SyntaxError>,
}

impl Recovery {
    pub fn failures(&self) -> usize {
        self.mistakes.failures
    }

    pub fn is_muted(&self) -> bool {
        self.muted
    }

    pub fn into_mistakes(self) -> Mistakes {
        self.mistakes
    }
}

impl Parser<'_> {
    pub fn error(&mut self, problem: Problem, range: TextRange) {
        self.report(SyntaxError::new(problem, range, self.text));
    }

    fn report(&mut self, error: SyntaxError) {
        if !self.recovery.quiet && !self.recovery.muted {
            let foreign = self.foreign_construct().filter(|_| error.kind() == ErrorKind::Syntax);
            self.recovery.mistakes.errors.push(foreign.unwrap_or(error));
        }
        self.fail_silently();
        if self.recovery.mistakes.errors.len() > limits::SYNTAX_ERRORS {
            self.give_up(Limit::Errors);
        }
    }

    /// Reports what cannot be the consequence of an earlier mistake.
    pub fn independent_error(&mut self, problem: Problem, range: TextRange) {
        self.recovery
            .mistakes
            .errors
            .push(SyntaxError::new(problem, range, self.text));
        self.fail_silently();
    }

    pub fn fail_silently(&mut self) {
        self.recovery.mistakes.failures += 1;
        self.recovery.quiet = true;
    }

    pub fn failed_since(&self, mark: Mark) -> bool {
        self.recovery.failures() > mark.failures
    }

    /// A new statement starts, which may have an error of its own.
    pub fn resume(&mut self) {
        self.recovery.quiet = false;
    }

    /// Resumes if a line starts here that is not the rest of a header.
    pub fn resume_on_new_line(&mut self) {
        if self.on_new_line() && !matches!(self.kind(), Then | Do | OpenBrace) {
            self.resume();
        }
    }

    /// Runs `parse` on a construct whose contents get no errors and no notes on their bodies.
    pub fn muted(&mut self, parse: impl FnOnce(&mut Self)) {
        let was_muted = std::mem::replace(&mut self.recovery.muted, true);
        parse(self);
        self.recovery.muted = was_muted;
    }

    pub fn doubt_structure(&mut self) {
        self.recovery.mistakes.structure_in_doubt = true;
        self.keep_in_every_excerpt();
    }

    /// After an edit only an excerpt of the file is read again. This makes the current token a part of it.
    pub fn keep_in_every_excerpt(&mut self) {
        self.recovery.mistakes.doubts.push(self.token(0).range.start());
    }

    /// The mistake may have cost an opener, so up to an `else` and a closer can be left over.
    pub fn lose_structure(&mut self) {
        self.doubt_structure();
        self.recovery.excuses = 2;
    }

    /// Ends the parse at a limit.
    pub fn give_up(&mut self, limit: Limit) {
        let error = SyntaxError::new(Problem::Limit(limit), self.token(0).range, self.text);
        self.recovery.mistakes.limit.get_or_insert(error);
        self.bump_many(self.rest().len());
    }

    /// Runs `parse`, and takes back its nodes, errors and notes unless it returns true.
    pub fn attempt(&mut self, parse: impl FnOnce(&mut Self) -> bool) -> bool {
        let mark = self.mark();
        let Recovery { quiet, excuses, .. } = self.recovery;
        let errors = self.recovery.mistakes.errors.len();
        let doubts = self.recovery.mistakes.doubts.len();
        let ambiguities = self.out.ambiguities.len();
        let Mistakes {
            unbalanced,
            structure_in_doubt,
            ..
        } = self.recovery.mistakes;
        let (misaligned, unfinished) = (self.out.misaligned, self.recovery.unfinished.clone());
        let succeeded = parse(self) || self.recovery.mistakes.limit.is_some();
        if !succeeded {
            self.at = mark.token;
            self.out.kinds.truncate(mark.token);
            self.out.shapes.truncate(mark.shapes);
            self.out.ambiguities.truncate(ambiguities);
            self.recovery.mistakes.errors.truncate(errors);
            self.recovery.mistakes.doubts.truncate(doubts);
            self.recovery.mistakes.failures = mark.failures;
            self.recovery.mistakes.unbalanced = unbalanced;
            self.recovery.mistakes.structure_in_doubt = structure_in_doubt;
            (self.out.misaligned, self.recovery.unfinished) = (misaligned, unfinished);
            self.recovery.quiet = quiet;
            self.recovery.excuses = excuses;
        }
        succeeded
    }

    /// Reports what the file ends in the middle of. The last line gets one error: for a comment, its own, or a closer.
    pub fn end_of_file(&mut self) {
        let last_line = self.tokens.partition_point(|token| token.line < self.previous().line);
        let is_on_last_line = |error: &SyntaxError| error.range.start() >= self.tokens[last_line].range.start();
        let errors = &mut self.recovery.mistakes.errors;
        if let Some(comment) = self.lexed.unclosed_comment {
            errors.retain(|error| !is_on_last_line(error));
            self.resume();
            self.error(Problem::UnclosedComment(comment.closer), comment.opener);
            self.finish(self.mark(), Gap);
        } else if !errors.iter().any(is_on_last_line)
            && let Some(error) = self.recovery.unfinished.take()
        {
            errors.push(error);
        }
    }
}
