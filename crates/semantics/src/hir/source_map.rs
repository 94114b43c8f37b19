//! Where the parts of a tree are in the text.

use std::ops::Range;

use base::collections::Id;
use base::text::TextRange;

use super::{LoopId, OccurrenceId, StatementId, TermId};

/// Its ranges count from the start of the procedure, so that it survives edits before that.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SourceMap {
    pub(super) statements: Vec<TextRange>,
    pub(super) terms: Vec<TextRange>,
    /// The terms that stand in parentheses, in order, with the range that includes those.
    pub(super) parenthesized: Vec<(TermId, TextRange)>,
    pub(super) loops: Vec<LoopHeader>,
    pub(super) occurrences: Vec<TextRange>,
}

/// The places of the blocks that a loop's header stands for without writing them out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LoopHeader {
    /// The `to n` of a `for`, the gap in `for (;;)`, or the `do` of `loop n do`.
    pub test: TextRange,
    /// The `by k` of a `for` or else its `do`, or the `loop n` that sets the number of rounds.
    pub counting: TextRange,
}

impl SourceMap {
    #[inline]
    pub fn statement(&self, statement: StatementId) -> TextRange {
        self.statements[statement.index()]
    }

    #[inline]
    pub fn term(&self, term: TermId) -> TextRange {
        self.terms[term.index()]
    }

    pub fn term_with_parentheses(&self, term: TermId) -> TextRange {
        match self.parenthesized.binary_search_by_key(&term, |&(id, _)| id) {
            Ok(index) => self.parenthesized[index].1,
            Err(_) => self.term(term),
        }
    }

    pub fn header(&self, id: LoopId) -> LoopHeader {
        self.loops[id.index()]
    }

    #[inline]
    pub fn occurrence(&self, occurrence: OccurrenceId) -> TextRange {
        self.occurrences[occurrence.index()]
    }

    /// The indices of the occurrences that touch a range.
    pub fn occurrences_in(&self, range: TextRange) -> Range<usize> {
        let first = self.occurrences.partition_point(|name| name.end() < range.start());
        let end = self.occurrences.partition_point(|name| name.start() <= range.end());
        first..end
    }
}
