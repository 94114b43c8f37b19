//! Marks one student's file: a score and feedback for each question, their sum, and problems for the teacher to look
//! at.
//!
//! `submission.rs` finds the answers. One in a comment is judged against the sheet's solution, and a formula is judged
//! by `formulas.rs`. Each earns a share of its question's points. Of several answers to one question, the worst counts.

use itertools::Itertools;
use serde::{Serialize, Serializer};
use verifier::Solver;

use super::sheet::PosedQuestion;
use super::{Sheet, Status};
use crate::exercises::answers::{self, Answer};
use crate::exercises::judging::{Judgement, judge};
use crate::report::typed;

/// More answers to one question are not even compared.
const MOST_ANSWERS: usize = 8;

#[derive(Clone, Default, Serialize)]
pub struct Marked {
    #[serde(serialize_with = "as_number")]
    pub score: f64,
    #[serde(serialize_with = "as_number")]
    pub max: f64,
    pub problems: Vec<String>,
    /// In the order of the sheet.
    pub questions: Vec<Mark>,
}

#[derive(Clone, Serialize)]
pub struct Mark {
    /// That of the sheet.
    pub line: u32,
    pub status: Status,
    #[serde(serialize_with = "as_number")]
    pub score: f64,
    #[serde(serialize_with = "as_number")]
    pub max: f64,
    pub feedback: String,
    /// A wrong answer, in a form in which the order of its facts makes no difference.
    #[serde(skip)]
    pub mistake: Option<String>,
}

/// A whole number has no `.0`.
fn as_number<S: Serializer>(number: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    if number.fract() == 0.0 {
        serializer.serialize_u64(*number as u64)
    } else {
        serializer.serialize_f64(*number)
    }
}

fn rounded(score: f64) -> f64 {
    (score * 10_000.0).round() / 10_000.0
}

impl Sheet {
    pub fn mark(&self, submission: &str, solver: Option<&dyn Solver>) -> Marked {
        let mut found = self.answers_in(submission);
        let mut marks = Vec::new();
        for (posed, typed) in self.questions.iter().zip(&found.in_comments) {
            let line = self.document.line_number(posed.range.start());
            let (judgement, answer) = self.judge_answers(posed, typed, solver);
            if let Some(problem) = self.problem_with(posed, typed, &judgement) {
                found.problems.push(format!("the question of line {line} {problem}"));
            }
            marks.push((posed.range.start(), mark(line, posed.points, judgement, answer)));
        }
        for (hole, judgement, formula) in
            itertools::izip!(&self.holes, self.judge_holes(&found.formulas, solver), found.formulas)
        {
            let line = self.document.line_number(hole.range.start());
            marks.push((
                hole.range.start(),
                mark(
                    line,
                    self.points_of(hole),
                    judgement,
                    typed::plain(&formula.unwrap_or_default()),
                ),
            ));
        }
        let questions = marks.into_iter().sorted_by_key(|it| it.0).map(|it| it.1).collect_vec();
        let undecided = questions.iter().filter(|it| it.status == Status::Undecided);
        found
            .problems
            .extend(undecided.map(|it| format!("the answer of line {} is undecided, and needs a look", it.line)));
        Marked {
            score: rounded(questions.iter().map(|it| it.score).sum()),
            max: rounded(questions.iter().map(|it| it.max).sum()),
            problems: found.problems,
            questions,
        }
    }

    /// The row of a student or a file that has nothing to mark.
    pub fn unmarked(&self, problem: String) -> Marked {
        Marked {
            problems: vec![problem],
            ..self.mark(self.text(), None)
        }
    }

    fn given<'a>(&self, posed: &PosedQuestion, typed: &[&'a str]) -> Vec<Answer<'a>> {
        let all = typed.iter().unique().take(MOST_ANSWERS + 1);
        let answers = all.map(|it| answers::split(it, posed.question.topic, self.document.spellings()).answer);
        answers.filter(|it| *it != Answer::Open).dedup().collect()
    }

    /// Of several answers the worst counts, so that guessing twice gains nothing.
    fn judge_answers(&self, posed: &PosedQuestion, typed: &[&str], solver: Option<&dyn Solver>) -> (Judgement, String) {
        if typed.iter().unique().count() > MOST_ANSWERS {
            return (
                Judgement::new(Status::Wrong, "there are too many answers"),
                String::new(),
            );
        }
        let judged = |answer: Answer| {
            (
                judge(&self.document, posed.question, &posed.solution, &answer, solver),
                comparable(&answer),
            )
        };
        let worst = self
            .given(posed, typed)
            .into_iter()
            .map(judged)
            .min_by(|left, right| left.0.share.total_cmp(&right.0.share));
        worst.unwrap_or_else(|| (Judgement::blank(), String::new()))
    }

    fn problem_with(&self, posed: &PosedQuestion, typed: &[&str], judgement: &Judgement) -> Option<&'static str> {
        match &self.given(posed, typed)[..] {
            [_, _, ..] => Some("has several answers, of which the worst counts"),
            [Answer::Unenclosed(_)] if judgement.is_mistaken() => {
                Some("has an answer that is no set in braces, and may have been misread")
            }
            _ => None,
        }
    }
}

fn comparable(answer: &Answer) -> String {
    match answer {
        Answer::Set(facts) | Answer::Unenclosed(facts) => facts.iter().map(|it| typed::plain(it)).sorted().join(","),
        Answer::Text(text) => typed::plain(text),
        Answer::Open | Answer::Unreachable => format!("{answer:?}"),
    }
}

fn mark(line: u32, points: f64, judgement: Judgement, answer: String) -> Mark {
    Mark {
        line,
        status: judgement.status,
        score: rounded(points * judgement.share),
        max: points,
        mistake: judgement.is_mistaken().then(|| base::text::abbreviate(&answer, 1_000)),
        feedback: judgement.feedback,
    }
}
