//! Makes the edits that write exercises into a file. `pose` appends a `while: expect` comment for the IN and the OUT
//! set of each block, with `?` or the solution as its answer. `solve` puts the solution in the place of an answer that
//! is open or wrong.

use analysis::analyses::AnalysisId;
use analysis::dataflow::Side;
use base::text::{Edit, Edits, TextRange, TextSize};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use semantics::ir::Block;
use syntax::Style;
use syntax::settings::MARKER;

use super::judging::Status;
use super::solutions::solution;
use super::{Column, Exercise, Question, Topic, all};
use crate::db::Document;
use crate::report;

impl Exercise<'_> {
    /// Puts another answer in the place of this one, and keeps the remark.
    pub fn rewritten(&self, document: &Document, answer: &str) -> Edit {
        let range = self.answer_range();
        let before = if document.text()[..range.start().into()].ends_with('=') && range.is_empty() {
            " "
        } else {
            ""
        };
        let after = if self.typed.remark.starts_with('(') { " " } else { "" };
        Edit::replace(range, format!("{before}{answer}{after}"))
    }
}

/// Writes the solution into the comments that touch the range.
pub(crate) fn solve(document: &Document, range: TextRange) -> Edits {
    let unsolved = all(document).filter(|it| it.directive.range.intersect(range).is_some());
    let unsolved = unsolved.filter(|it| it.judgement(document).is_ok_and(|it| it.status != Status::Right));
    unsolved
        .filter_map(|it| Some(it.rewritten(document, &solution(document, it.question).ok()?.written())))
        .collect()
}

/// Adds a comment for each set of an analysis that has none yet, at the end of the file.
pub(crate) fn pose(document: &Document, analysis: AnalysisId, with_solution: bool) -> Edits {
    let (text, style) = (document.text(), Style::of(document.text(), document.parse()));
    let asked: FxHashSet<_> = all(document).map(|it| it.question).collect();
    let line = |(&block, side): (&Block, Side)| {
        let question = Question {
            topic: Topic::Set(analysis, Column::Side(side)),
            block: Some(block),
        };
        let answer = if with_solution {
            solution(document, question).ok()?.written()
        } else {
            "?".to_owned()
        };
        let (name, side, label) = (
            &document.analyses()[analysis].short,
            side.name().to_lowercase(),
            report::label(document, block),
        );
        let line = format!(
            "{} {MARKER} expect {name} {side} {label} = {answer}{}",
            style.line_comment, style.newline
        );
        (!asked.contains(&question)).then_some(line)
    };
    let lines: String = document
        .labels()
        .blocks
        .iter()
        .cartesian_product(Side::BOTH)
        .filter_map(line)
        .collect();
    let gap = style.newline.repeat(if text.ends_with(['\n', '\r']) { 1 } else { 2 });
    (!lines.is_empty())
        .then(|| Edit::insert(TextSize::of(text), gap + &lines))
        .into_iter()
        .collect()
}
