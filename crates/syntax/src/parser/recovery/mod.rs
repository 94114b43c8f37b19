//! Error recovery: reports a syntax error and lets the parse go on, so that one mistake gives one error.
//!
//! ```text
//! x := 1 + * ;        one error, and the statement becomes an `Unreadable` node
//! y := 2              parsed as usual
//! ```
//!
//! This is panic-mode recovery. After an error, further ones are counted but not reported until the next statement
//! starts (`resume`). `statements` skips to that place, and `closers` handles a closer that is missing or left over.
//! This file holds the errors, and `attempt`, with which any rule can backtrack.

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
    /// The places that make the file unbalanced or put its structure in doubt, and others that a distant edit can
    /// change. `reparse` keeps them in every excerpt.
    pub places_to_reparse: Vec<TextSize>,
}

impl Mistakes {
    /// Whether each error follows from the lines around it and around the `places_to_reparse`.
    pub(super) fn are_local(&self) -> bool {
        self.limit.is_none() && self.errors.iter().all(|error| error.kind() == ErrorKind::Syntax)
    }
}

#[derive(Default)]
pub(super) struct Recovery {
    mistakes: Mistakes,
    /// The current statement has had its error, so further ones are not reported.
    has_reported: bool,
    /// Inside an unsupported construct, whose contents get no errors.
    muted: bool,
    /// How many stray or missing closers the last mistake may still explain.
    explained_closers: u8,
    /// The missing closer of the innermost construct that the file ends in. The user is still typing, so those of the
    /// constructs around it are not reported.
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
        if !self.recovery.has_reported && !self.recovery.muted {
            let foreign = self.foreign_construct().filter(|_| error.kind() == ErrorKind::Syntax);
            self.recovery.mistakes.errors.push(foreign.unwrap_or(error));
        }
        self.fail_silently();
        if self.recovery.mistakes.errors.len() > limits::SYNTAX_ERRORS {
            self.give_up(Limit::Errors);
        }
    }

    /// Reports an error even if the statement has had one, because it cannot follow from that.
    pub fn independent_error(&mut self, problem: Problem, range: TextRange) {
        self.recovery
            .mistakes
            .errors
            .push(SyntaxError::new(problem, range, self.text));
        self.fail_silently();
    }

    /// Counts an error without reporting it.
    pub fn fail_silently(&mut self) {
        self.recovery.mistakes.failures += 1;
        self.recovery.has_reported = true;
    }

    pub fn failed_since(&self, mark: Mark) -> bool {
        self.recovery.failures() > mark.failures
    }

    /// A new statement starts, which may have an error of its own.
    pub fn resume(&mut self) {
        self.recovery.has_reported = false;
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

    /// Records that the last error leaves it open which statements belong to which body.
    pub fn put_structure_in_doubt(&mut self) {
        self.recovery.mistakes.structure_in_doubt = true;
        self.reparse_after_every_edit();
    }

    /// Makes the current token a part of every excerpt that `reparse` takes.
    pub fn reparse_after_every_edit(&mut self) {
        self.recovery
            .mistakes
            .places_to_reparse
            .push(self.token(0).range.start());
    }

    /// The last error may have hidden a header or an opening bracket. Its `else` and its closer then get no errors.
    pub fn assume_lost_opener(&mut self) {
        self.put_structure_in_doubt();
        self.recovery.explained_closers = 2;
    }

    /// Ends the parse at a limit.
    pub fn give_up(&mut self, limit: Limit) {
        let error = SyntaxError::new(Problem::Limit(limit), self.token(0).range, self.text);
        self.recovery.mistakes.limit.get_or_insert(error);
        self.bump_many(self.rest().len());
    }

    /// Backtracking: runs `parse`, and takes back its tokens, nodes, errors and notes unless it returns true.
    pub fn attempt(&mut self, parse: impl FnOnce(&mut Self) -> bool) -> bool {
        let mark = self.mark();
        let Recovery {
            has_reported,
            explained_closers,
            ..
        } = self.recovery;
        let errors = self.recovery.mistakes.errors.len();
        let places_to_reparse = self.recovery.mistakes.places_to_reparse.len();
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
            self.out.nodes.truncate(mark.nodes);
            self.out.ambiguities.truncate(ambiguities);
            self.recovery.mistakes.errors.truncate(errors);
            self.recovery.mistakes.places_to_reparse.truncate(places_to_reparse);
            self.recovery.mistakes.failures = mark.failures;
            self.recovery.mistakes.unbalanced = unbalanced;
            self.recovery.mistakes.structure_in_doubt = structure_in_doubt;
            (self.out.misaligned, self.recovery.unfinished) = (misaligned, unfinished);
            self.recovery.has_reported = has_reported;
            self.recovery.explained_closers = explained_closers;
        }
        succeeded
    }

    /// Reports a comment or a construct that the file ends in. The last line gets one error at most: that of an
    /// unclosed comment, or else its own, or else that of a missing closer.
    pub fn end_of_file(&mut self) {
        let last_line = self.tokens.partition_point(|token| token.line < self.previous().line);
        let is_on_last_line = |error: &SyntaxError| error.range.start() >= self.tokens[last_line].range.start();
        let errors = &mut self.recovery.mistakes.errors;
        if let Some(comment) = self.lexed.unclosed_comment.clone() {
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
