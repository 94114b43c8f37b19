//! Compares a student's answer with the solution, and gives a score from 0 to 1 with feedback. A label has to be the
//! same, and a formula equivalent. A set scores its right facts divided by all facts that are right, missing or extra.
//!
//! ```text
//! answer {x, y}      solution {x, z}      1 right, 1 missing and 1 extra: 1/3
//! ```

use base::text::{count, listing};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use serde::Serialize;
use verifier::Solver;

use super::answers::Answer;
use super::claim::Claim;
use super::holes::Outcome;
use super::solutions::{self, Solution};
use super::{Question, preconditions};
use crate::db::Document;
use crate::report::sets::UNREACHABLE;
use crate::report::typed;

/// An answer has at most this many facts more than the solution. Any further ones are extra without being read.
const MOST_EXTRA_FACTS: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Right,
    Partly,
    Wrong,
    Blank,
    Undecided,
}

#[derive(Clone, Debug)]
pub(crate) struct Judgement {
    pub status: Status,
    /// From 0 to 1.
    pub share: f64,
    /// This does not give the solution away.
    pub feedback: String,
    /// This does.
    pub details: String,
}

impl Judgement {
    pub fn new(status: Status, feedback: impl Into<String>) -> Self {
        Self {
            status,
            share: f64::from(status == Status::Right),
            feedback: feedback.into(),
            details: String::new(),
        }
    }

    pub fn blank() -> Self {
        Self::new(Status::Blank, "there is no answer")
    }

    /// `refuted` is the feedback if the verifier has found a counterexample.
    pub fn of_formula(outcome: Outcome, refuted: &str) -> Self {
        match outcome {
            Outcome::Valid => Self::new(Status::Right, ""),
            Outcome::Undecided => Self::new(Status::Undecided, "the verifier can neither prove nor refute it"),
            Outcome::Invalid => Self::new(Status::Wrong, refuted),
            Outcome::Unreadable => Self::new(Status::Wrong, "it cannot be read as a formula"),
        }
    }

    pub fn is_mistaken(&self) -> bool {
        matches!(self.status, Status::Wrong | Status::Partly)
    }

    fn with_details(self, details: String) -> Self {
        Self { details, ..self }
    }
}

pub(crate) fn judge(
    document: &Document,
    question: Question,
    solution: &Solution,
    answer: &Answer,
    solver: Option<&dyn Solver>,
) -> Judgement {
    let right = Judgement::new(Status::Right, "");
    let wrong = |feedback: &str| {
        Judgement::new(Status::Wrong, feedback).with_details(format!("The answer is {}.", solution.written()))
    };
    match (answer, solution) {
        (Answer::Open, _) => Judgement::blank(),
        (Answer::Text(text), Solution::Formula(formula)) => {
            let outcome = preconditions::compare(document, text, formula, solver);
            Judgement::of_formula(outcome, "it is not equivalent").with_details(format!("The answer is `{formula}`."))
        }
        (Answer::Text(text), Solution::Label(label)) if solutions::typed_label(document, text) == *label => right,
        (Answer::Unreachable, Solution::Label(label)) if label == UNREACHABLE => right,
        (_, Solution::Label(_) | Solution::Formula(_)) => wrong("it is another block"),
        (Answer::Set(given) | Answer::Unenclosed(given), Solution::Set(facts)) => {
            let known = facts.as_ref().map_or(0, Vec::len);
            let claim = |(index, text): (usize, &str)| match index < known + MOST_EXTRA_FACTS {
                true => solutions::claim(document, question, text),
                false => Claim::Unreadable,
            };
            let given = given.iter().copied().unique_by(|it| typed::plain(it)).collect_vec();
            let claims = given.iter().copied().enumerate().map(claim).collect_vec();
            match facts {
                Some(facts) => compare(&given, claims, facts),
                None if !claims.is_empty() && claims.iter().all(|it| matches!(it, Claim::Bottom)) => right,
                None => wrong("no set is the answer here").with_details("The point is unreachable.".to_owned()),
            }
        }
        (_, Solution::Set(None)) => right,
        _ => wrong("a run can get here").with_details(format!("The set is {}.", solution.written())),
    }
}

fn compare(given: &[&str], claims: Vec<Claim>, right: &[String]) -> Judgement {
    let (wanted, mut seen, mut extra) = (FxHashSet::from_iter(right), FxHashSet::default(), Vec::new());
    let valued: FxHashSet<String> = claims.iter().filter_map(valued_name).collect();
    for (&text, claim) in given.iter().zip(claims) {
        let is_extra = match claim {
            Claim::Fact(fact) => seen.insert(fact.clone()) && !wanted.contains(&fact),
            // To write both `y=5` and `y=⊤` is to guess twice.
            Claim::Unknown(name) => valued.contains(&name),
            Claim::Implied => false,
            Claim::Bottom | Claim::Unreadable => true,
        };
        if is_extra {
            extra.push(text);
        }
    }
    let missing = right
        .iter()
        .filter(|&fact| !seen.contains(fact))
        .map(String::as_str)
        .collect_vec();
    if missing.is_empty() && extra.is_empty() {
        return Judgement::new(Status::Right, "");
    }
    let share = (right.len() - missing.len()) as f64 / (right.len() + extra.len()) as f64;
    let (mut numbers, mut lists) = (Vec::new(), Vec::new());
    for (facts, what) in [(missing, "missing"), (extra, "extra")] {
        if !facts.is_empty() {
            numbers.push(format!(
                "{} {} {what}",
                count(facts.len(), "fact"),
                if facts.len() == 1 { "is" } else { "are" }
            ));
            lists.push(format!("{what}: {}", facts.join(", ")));
        }
    }
    Judgement {
        status: if share > 0.0 { Status::Partly } else { Status::Wrong },
        share,
        feedback: listing(numbers, "and"),
        details: lists.join("; "),
    }
}

fn valued_name(claim: &Claim) -> Option<String> {
    let Claim::Fact(fact) = claim else { return None };
    typed::binding(fact).map(|(name, _)| name.to_owned())
}
