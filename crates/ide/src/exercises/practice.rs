//! Judges the exercises of a file for the editor: a warning for each wrong answer, a ✓ for each right one, and a count
//! such as "3 of 7 right".
//!
//! `Withheld` lists what hints and hovers must not show while a question is open or wrong: the analysis that it asks
//! about, and related ones that would give the answer away.

use analysis::analyses::AnalysisId;
use base::text::{TextRange, TextSize};
use syntax::settings::{Directive, DirectiveKind, TOPICS};

use super::answers::Answer;
use super::judging::{Judgement, Status, judge};
use super::solutions::solution;
use super::{Exercise, Topic, all, holes, read};
use crate::db::Document;
use crate::diagnostic::{Code, Diagnostic};
use crate::errors::errors;
use crate::report::{Grid, Page, trouble};

const OF_NUMBERS: &[&str] = &["constant-propagation", "signs", "intervals", "octagons", "parity"];
/// The sets of one analysis in a row give away those of the others.
const RELATED: [&[&str]; 5] = [
    &["live-variables", "strongly-live-variables"],
    &["available-expressions", "partially-available-expressions"],
    &["very-busy-expressions", "anticipated"],
    OF_NUMBERS,
    &["reaching-definitions", "definitely-assigned"],
];

impl Exercise<'_> {
    /// The error says why the question has no answer.
    pub fn judgement(&self, document: &Document) -> Result<Judgement, String> {
        let solution = solution(document, self.question)?;
        Ok(judge(document, self.question, &solution, &self.typed.answer, None))
    }

    fn is_right(&self, document: &Document) -> bool {
        !self.is_open()
            && !self.lacks_braces()
            && errors(document).is_empty()
            && self.judgement(document).is_ok_and(|it| it.status == Status::Right)
    }

    pub fn lacks_braces(&self) -> bool {
        matches!(self.typed.answer, Answer::Unenclosed(_))
    }
}

/// A warning for each wrong answer, whose message does not give the solution away, and for each question without one.
pub(crate) fn wrong_answers(document: &Document) -> impl Iterator<Item = Diagnostic> {
    all(document).filter(|it| !it.lacks_braces()).filter_map(|exercise| {
        let (asked, range) = (exercise.question.describe(document), exercise.answer_range());
        let diagnostic = match exercise.judgement(document) {
            Ok(it) if it.is_mistaken() => Diagnostic::new(
                Code::WrongAnswer,
                range,
                format!("this is not {asked}: {}", it.feedback),
            ),
            Ok(it) if it.status == Status::Undecided => Diagnostic::new(
                Code::UndecidedCondition,
                range,
                format!("this may be {asked}, but {}", it.feedback),
            ),
            Ok(_) => return None,
            // A definition that does not work has a warning of its own.
            Err(_) if matches!(exercise.question.topic, Topic::Set(it, _) if trouble::check(document, it).is_err()) => {
                return None;
            }
            Err(cause) => Diagnostic::new(Code::BadDirective, exercise.directive.range, cause),
        };
        Some(Diagnostic {
            block: exercise.question.block,
            ..diagnostic
        })
    })
}

/// The facts that are missing from the answer at this place, or extra.
pub fn reveal(document: &Document, at: TextSize) -> Option<String> {
    let exercise = all(document).find(|it| it.directive.range.contains_inclusive(at))?;
    exercise
        .judgement(document)
        .ok()
        .filter(Judgement::is_mistaken)
        .map(|it| it.details)
}

/// The ranges of their directives.
pub(crate) fn right_answers(document: &Document) -> impl Iterator<Item = TextRange> {
    all(document)
        .filter(|it| it.is_right(document))
        .map(|it| it.directive.range)
}

/// A hint for each answer and each annotation that is still `?`.
pub fn open_questions(document: &Document) -> Vec<Diagnostic> {
    let in_comment = |it: Exercise| Diagnostic {
        block: it.question.block,
        ..Diagnostic::new(
            Code::OpenQuestion,
            it.answer_range(),
            format!("{} is still open", it.question.describe(document)),
        )
    };
    let in_hole = |it: holes::Hole| Diagnostic::new(Code::OpenQuestion, it.range, "this formula is still open");
    all(document)
        .filter(Exercise::is_open)
        .map(in_comment)
        .chain(holes::holes(document).into_iter().map(in_hole))
        .collect()
}

pub struct Progress {
    pub right: usize,
    pub total: usize,
    /// That of the first question.
    pub range: TextRange,
}

impl std::fmt::Display for Progress {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{} of {} right", self.right, self.total)
    }
}

/// It counts the questions in comments. A formula that has been filled in is no longer known as a question.
pub fn progress(document: &Document) -> Option<Progress> {
    let mut questions = document
        .directives()
        .iter()
        .filter(|it| subject_of(document, it).is_some());
    let range = questions.next()?.range;
    Some(Progress {
        right: right_answers(document).count(),
        total: 1 + questions.count(),
        range,
    })
}

/// The count, and a row for each question.
pub fn overview(document: &Document) -> Page {
    let (mut page, mut grid) = (Page::default(), Grid::new(["line", "question", "answer"]));
    page.heading(progress(document).map_or("There is no question.".to_owned(), |it| it.to_string()));
    for exercise in all(document) {
        let outcome = match exercise.judgement(document) {
            _ if exercise.lacks_braces() => "✗ a brace is missing".to_owned(),
            Ok(it) if it.status == Status::Right => "✓".to_owned(),
            Ok(it) if it.status == Status::Blank => "?".to_owned(),
            Ok(it) => format!("✗ {}", it.feedback),
            Err(cause) => cause,
        };
        let (line, subject) = (
            document.line_number(exercise.directive.range.start()),
            subject_of(document, exercise.directive),
        );
        let asked = format!(
            "{}: {}",
            subject.unwrap_or_default(),
            exercise.question.describe(document)
        );
        grid.rows
            .push(vec![line.to_string().into(), asked.into(), outcome.into()]);
    }
    page.grid(grid);
    page
}

/// The word after `expect`, also in a comment that is half typed.
fn subject_of<'a>(document: &'a Document, directive: &Directive) -> Option<&'a str> {
    let text = document.text();
    match directive.kind {
        DirectiveKind::Expect { subject, .. } => Some(&text[subject]),
        DirectiveKind::Malformed => text[directive.value].strip_prefix("expect")?.split_whitespace().next(),
        _ => None,
    }
}

/// What hints, hovers and views keep to themselves, because it would answer a question that is open or wrong.
#[derive(Default)]
pub(crate) struct Withheld {
    analyses: Vec<AnalysisId>,
    topics: Vec<Topic>,
    pub has_holes: bool,
}

impl Withheld {
    pub fn of(document: &Document) -> Self {
        let mut withheld = Self::default();
        if document.settings().show_answers == Some(true) {
            return withheld;
        }
        withheld.has_holes = !holes::holes(document).is_empty();
        for directive in document.directives() {
            let Some(subject) = subject_of(document, directive) else {
                continue;
            };
            let is_topic = TOPICS.iter().any(|it| it.eq_ignore_ascii_case(subject));
            let topic = match read(document, directive) {
                Some(Ok(exercise))
                    if withheld.topics.contains(&exercise.question.topic) || exercise.is_right(document) =>
                {
                    continue;
                }
                Some(Ok(exercise)) => Ok(exercise.question.topic),
                _ => Topic::named(document, subject, (!is_topic).then_some("in")),
            };
            withheld.add(document, topic.ok());
        }
        withheld
    }

    fn add(&mut self, document: &Document, topic: Option<Topic>) {
        let names = match topic {
            Some(Topic::Set(analysis, _)) => {
                self.analyses.push(analysis);
                let name = document.analyses()[analysis].name.as_str();
                self.topics.extend((name == "dominators").then_some(Topic::Dominator));
                RELATED.into_iter().find(|it| it.contains(&name)).unwrap_or_default()
            }
            Some(Topic::State) => OF_NUMBERS,
            Some(Topic::Dominator) => &["dominators"],
            _ => &[],
        };
        self.analyses
            .extend(names.iter().filter_map(|it| document.analyses().named(it)));
        self.topics.extend(topic);
    }

    pub fn is_empty(&self) -> bool {
        self.topics.is_empty() && !self.has_holes
    }

    pub fn has_analysis(&self, analysis: AnalysisId) -> bool {
        self.analyses.contains(&analysis)
    }

    /// For a topic that is no analysis.
    pub fn has(&self, topic: Topic) -> bool {
        self.topics.contains(&topic) || (topic == Topic::Precondition && self.has_holes)
    }
}
