//! Exercises: a student answers a question in a comment, or writes a formula in the place of a `?`.
//!
//! ```text
//! x := a        // while: expect lv in = {x}        1 fact is missing and 1 fact is extra
//! ```
//!
//! This file reads what a comment asks. `solutions` works out the right answer, `answers` cuts up what the student has
//! typed, and `judging` compares the two. `practice` is what an editor makes of that, and `homework/` gives marks for
//! it.

pub(crate) mod answers;
mod claim;
pub(crate) mod holes;
pub(crate) mod judging;
mod posing;
mod practice;
mod preconditions;
pub(crate) mod solutions;
mod states;

use analysis::analyses::AnalysisId;
use analysis::dataflow::Side;
use base::text::TextRange;
use semantics::ir::Block;
use syntax::settings::{Directive, DirectiveKind};

pub(crate) use posing::{pose, solve};
pub use practice::{Progress, open_questions, overview, progress, reveal};
pub(crate) use practice::{Withheld, right_answers, wrong_answers};

use crate::cursor::first_block_on_line;
use crate::db::Document;
use crate::report::typed::block_labelled;
use crate::report::{self, find_analysis};
use answers::{Answer, Typed};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Topic {
    Set(AnalysisId, Column),
    Flow,
    Dominator,
    Slice,
    State,
    Precondition,
}

/// One of a block's sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Column {
    Side(Side),
    Gen,
    Kill,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Question {
    pub topic: Topic,
    /// `None` if it is about the whole program.
    pub block: Option<Block>,
}

/// What one comment asks, and what it answers.
pub(crate) struct Exercise<'a> {
    pub directive: &'a Directive,
    pub question: Question,
    pub typed: Typed<'a>,
}

impl Topic {
    /// From the words after `expect`.
    pub fn named(document: &Document, subject: &str, side: Option<&str>) -> Result<Self, String> {
        let Some(side) = side else {
            return Ok(match subject.to_lowercase().as_str() {
                "flow" => Self::Flow,
                "idom" => Self::Dominator,
                "slice" => Self::Slice,
                "state" => Self::State,
                _ => Self::Precondition,
            });
        };
        let analysis = find_analysis(document.analyses(), subject)?;
        let column = match side.to_lowercase().as_str() {
            "gen" => Column::Gen,
            "kill" => Column::Kill,
            _ => Column::Side(Side::from_name(side)?),
        };
        Ok(Self::Set(analysis, column))
    }
}

impl Question {
    /// Such as "the OUT of block 3".
    pub fn describe(self, document: &Document) -> String {
        let block = self.block.map(|it| format!("block {}", report::label(document, it)));
        match (self.topic, block) {
            (Topic::Set(_, Column::Side(side)), Some(block)) => format!("the {} of {block}", side.name()),
            (Topic::Set(_, Column::Gen), Some(block)) => format!("the gen set of {block}"),
            (Topic::Set(_, Column::Kill), Some(block)) => format!("the kill set of {block}"),
            (Topic::Dominator, Some(block)) => format!("the immediate dominator of {block}"),
            (Topic::Slice, Some(block)) => format!("the slice for {block}"),
            (Topic::State, Some(block)) => format!("the state before {block}"),
            (Topic::State, None) => "the state at the end".to_owned(),
            (Topic::Precondition, Some(block)) => format!("the weakest precondition before {block}"),
            (Topic::Precondition, None) => "the weakest precondition of the program".to_owned(),
            _ => "the flow of the program".to_owned(),
        }
    }
}

/// The block that an answer is about: the one with its label, or the first on its line.
pub(crate) fn block_of(document: &Document, directive: &Directive) -> Result<Block, String> {
    let text = document.text();
    if let DirectiveKind::Expect { label: Some(label), .. } = directive.kind {
        return block_labelled(document, &text[label]);
    }
    first_block_on_line(document, document.subject_of(directive))
        .ok_or_else(|| "there is no block on this line; name one, as in `expect lv in 3 = {x}`".to_owned())
}

/// `None` if the directive is no `expect`.
pub(crate) fn read<'a>(document: &'a Document, directive: &'a Directive) -> Option<Result<Exercise<'a>, String>> {
    let DirectiveKind::Expect { subject, side, label } = directive.kind else {
        return None;
    };
    let text = document.text();
    let exercise = || {
        let topic = Topic::named(document, &text[subject], side.map(|it| &text[it]))?;
        let block = match topic {
            Topic::Flow => None,
            Topic::State | Topic::Precondition if label.is_none() => block_of(document, directive).ok(),
            _ => Some(block_of(document, directive)?),
        };
        let typed = answers::split(&text[directive.value], topic, document.spellings());
        Ok(Exercise {
            directive,
            question: Question { topic, block },
            typed,
        })
    };
    Some(exercise())
}

pub(crate) fn all(document: &Document) -> impl Iterator<Item = Exercise<'_>> {
    document
        .directives()
        .iter()
        .filter_map(|directive| read(document, directive)?.ok())
}

impl Exercise<'_> {
    pub fn is_open(&self) -> bool {
        self.typed.answer == Answer::Open
    }

    /// Without a remark after it.
    pub fn answer_range(&self) -> TextRange {
        TextRange::at(self.directive.value.start(), base::text::TextSize::of(self.typed.text))
    }
}
