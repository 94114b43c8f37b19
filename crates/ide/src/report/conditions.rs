//! Puts the verifier's results into words: what each verification condition claims, whether it is valid, and whether
//! the proof shows partial or total correctness. It can also write all conditions as one SMT-LIB script.
//!
//! The command `verify`, the view `conditions`, hovers and diagnostics use the same sentences.

use std::collections::BTreeMap;

use base::limits;
use base::text::{count, listing};
use itertools::Itertools;
use semantics::hir::Statement;
use serde::Serialize;
use verifier::{ClaimKind, Condition, Obstacle, Origin, Place, Remark, Source, Verdict, Verification, WhyUnknown};

use super::Page;
use super::counterexamples::{self, is_about_recursion, name};
use crate::db::Document;

pub struct Report {
    /// In the order of the text.
    pub rows: Vec<Row>,
    pub remarks: Vec<String>,
    summary: Vec<String>,
}

#[derive(Serialize)]
pub struct Row {
    kind: &'static str,
    procedure: String,
    line: u32,
    /// Empty if it is too large to write.
    formula: String,
    verdict: &'static str,
    by: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<BTreeMap<String, String>>,
    framed: bool,
    message: String,
    #[serde(skip)]
    script: Option<String>,
}

const VERDICTS: [&str; 3] = ["valid", "invalid", "unknown"];

pub fn report(document: &Document, verification: &Verification) -> Report {
    let in_order = verification
        .conditions
        .iter()
        .sorted_by_key(|it| document.range_of_place(it.claim.place).start());
    let rows = in_order.map(|it| row(document, verification, it)).collect_vec();
    let remarks = verification.remarks.iter().map(|it| remark(document, it)).collect();
    let mut notes = Vec::new();
    if verification.conditions.iter().any(|it| it.has_primes) {
        notes.push("A name with a prime is the value of that variable at another time.".to_owned());
    }
    notes.push(summary(document, verification, &rows));
    Report {
        rows,
        remarks,
        summary: notes,
    }
}

fn row(document: &Document, verification: &Verification, condition: &Condition) -> Row {
    let place = condition.claim.place;
    let counterexample = match &condition.verdict {
        Verdict::Invalid(example) => Some(
            example
                .values
                .iter()
                .map(|it| (it.name.clone(), it.value.to_string()))
                .collect(),
        ),
        _ => None,
    };
    let is_vacuous = |it: &&Remark| matches!(it, Remark::Unsatisfiable { origin, place: own } if (*origin, own.procedure) == (condition.origin, place.procedure));
    let vacuity = verification
        .remarks
        .iter()
        .find(is_vacuous)
        .map(|it| format!("; but {}", remark(document, it)));
    Row {
        kind: kind(condition.claim.kind),
        procedure: document.program().names.of_procedure(place.procedure).into(),
        line: line(document, place),
        formula: condition.formula.clone().unwrap_or_default(),
        verdict: verdict(&condition.verdict),
        by: condition.by.unwrap_or("built-in"),
        counterexample,
        framed: matches!(condition.verdict, Verdict::Framed(_)),
        message: message(document, condition) + &vacuity.unwrap_or_default(),
        script: condition.script.clone(),
    }
}

pub(crate) fn kind(kind: ClaimKind) -> &'static str {
    match kind {
        ClaimKind::Initially => "initially",
        ClaimKind::Preserved => "preserved",
        ClaimKind::Postcondition => "post",
        ClaimKind::Assertion => "assert",
        ClaimKind::Requires(_) => "requires",
        ClaimKind::Decreases => "decreases",
        ClaimKind::Bounded => "bounded",
        ClaimKind::Divisor | ClaimKind::Exponent | ClaimKind::Index => "safe",
    }
}

pub(crate) fn verdict(verdict: &Verdict) -> &'static str {
    let [valid, invalid, unknown] = VERDICTS;
    match verdict {
        Verdict::Valid | Verdict::Framed(_) => valid,
        Verdict::Invalid(_) => invalid,
        Verdict::Unknown(_) => unknown,
    }
}

pub(super) fn line(document: &Document, place: Place) -> u32 {
    document.line_number(document.range_of_place(place).start())
}

pub(crate) fn capitalized(clause: &str) -> String {
    let mut letters = clause.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).chain(['.']).collect()
}

/// What the condition says, as a clause.
pub(crate) fn claim(document: &Document, condition: &Condition) -> String {
    let is_recursion = is_about_recursion(document, condition);
    match condition.claim.kind {
        ClaimKind::Initially => "the invariant holds when the loop is reached",
        ClaimKind::Preserved => "a round of the loop keeps the invariant",
        ClaimKind::Postcondition => "the postcondition holds at the end",
        ClaimKind::Assertion => "the assertion holds",
        ClaimKind::Requires(callee) => return format!("the call meets the precondition of {}", name(document, callee)),
        ClaimKind::Decreases if is_recursion => "the recursive call has a smaller variant",
        ClaimKind::Decreases => "a round of the loop makes the variant smaller",
        ClaimKind::Bounded if is_recursion => "the variant is not negative when a recursive call is made",
        ClaimKind::Bounded => "the variant is not negative when a round starts",
        ClaimKind::Divisor => "the divisor is not 0",
        ClaimKind::Exponent => "the exponent is not negative",
        ClaimKind::Index => "the index is within bounds",
    }
    .to_owned()
}

pub(crate) fn message(document: &Document, condition: &Condition) -> String {
    let claim = claim(document, condition);
    let mut message = match &condition.verdict {
        Verdict::Valid => claim,
        Verdict::Framed(facts) => format!("{claim}, but {}", framing(facts.as_deref())),
        Verdict::Invalid(example) => counterexamples::as_step(document, condition, example),
        Verdict::Unknown(cause) => format!("it is not known whether {claim}: {}", why_unknown(document, cause)),
    };
    if let Some(head) = head_without_invariant(document, condition) {
        let is_loop = matches!(head.source, Source::Statement(it) if matches!(document.located(head.procedure).tree[it], Statement::Loop(_)));
        let (what, lacks) = if is_loop {
            ("loop", "invariant")
        } else {
            ("label", "assertion, which would be its invariant")
        };
        message += &format!(
            "; the {what} on line {} has no {lacks}, so it has `true`",
            line(document, head)
        );
    }
    message
}

pub(crate) fn framing(facts: Option<&str>) -> String {
    match facts {
        Some(facts) => format!("only with `{facts}` from before the loop, which a textbook proof would add to the invariant"),
        None => "only with what was known before the loop of the variables that it leaves alone, which a textbook proof would add to the invariant".to_owned(),
    }
}

/// The loop that the condition starts from or leads to, if that has no invariant.
fn head_without_invariant(document: &Document, condition: &Condition) -> Option<Place> {
    let place = condition.claim.place;
    match (condition.origin, place.source) {
        (
            Origin::Head {
                statement,
                has_invariant: false,
            },
            _,
        ) => Some(Place {
            source: Source::Statement(statement),
            ..place
        }),
        (_, Source::Statement(statement)) if document.located(place.procedure).tree.check(statement).is_none() => {
            Some(place)
        }
        _ => None,
    }
}

fn why_unknown(document: &Document, cause: &WhyUnknown) -> String {
    match cause {
        WhyUnknown::Undecided {
            built_in,
            of_solver,
            partial_functions,
        } => {
            let mut clauses = vec![match built_in.limit_name() {
                Some(limit) => format!("the built-in procedure reached {limit}"),
                None => "the built-in procedure found neither a proof nor a counterexample".to_owned(),
            }];
            clauses.extend(of_solver.clone());
            clauses.extend(
                partial_functions
                    .iter()
                    .map(|&it| format!("{} is not shown to end for all arguments", name(document, it))),
            );
            clauses.join("; ")
        }
        WhyUnknown::Obstacle(cause) => obstacle(document, *cause),
        WhyUnknown::TooLarge => format!(
            "the conditions of this procedure pass the limit of {} operators in all",
            limits::CONDITION_OPERATORS
        ),
        WhyUnknown::TooManyUndecided => format!(
            "it was not tried, since the limit of {} undecided conditions was reached",
            limits::UNDECIDED_CONDITIONS
        ),
    }
}

pub(super) fn obstacle(document: &Document, obstacle: Obstacle) -> String {
    match obstacle {
        Obstacle::Pointer => "Hoare's rules do not follow pointers".to_owned(),
        Obstacle::Call(callee) => format!(
            "a specification calls {}, which is not defined by an expression such as `fun f(n) = n + 1`",
            name(document, callee)
        ),
        Obstacle::Effect => "a specification takes input or makes a choice".to_owned(),
        Obstacle::EffectInTest => "a test has a call, an input or a choice in it".to_owned(),
        Obstacle::UnknownSize => {
            "the size of an array is neither a number nor a variable that keeps its value".to_owned()
        }
        Obstacle::Mistake => "the program has an error".to_owned(),
    }
}

pub(crate) fn remark(document: &Document, remark: &Remark) -> String {
    match remark {
        Remark::Unsatisfiable { origin, place } => format!(
            "nothing satisfies the {} on line {}, so anything follows from it",
            if *origin == Origin::Entry {
                "precondition"
            } else {
                "invariant"
            },
            line(document, *place)
        ),
        Remark::PartialFunction {
            function,
            domain: Some(domain),
        } => format!(
            "{} is shown to end only where `{domain}`, so a proof uses its definition only there",
            name(document, *function)
        ),
        Remark::PartialFunction { function, domain: None } => format!(
            "{} is not shown to end, so no proof uses its definition; a `requires` and a `decreases` can help",
            name(document, *function)
        ),
    }
}

fn summary(document: &Document, verification: &Verification, rows: &[Row]) -> String {
    if rows.is_empty() {
        return "Nothing to verify: there is no postcondition, assertion or loop, and nothing that could fail."
            .to_owned();
    }
    let total = |verdict: &str| rows.iter().filter(|row| row.verdict == verdict).count();
    let totals = VERDICTS
        .into_iter()
        .filter(|it| total(it) > 0)
        .map(|it| format!("{} {it}", total(it)));
    format!(
        "{}: {}. {}",
        count(rows.len(), "condition"),
        listing(totals, "and"),
        termination(document, verification)
    )
}

/// The conditions of a variant assume the invariants, so they show nothing unless all conditions are valid.
fn termination(document: &Document, verification: &Verification) -> String {
    let lines = verification
        .without_variant
        .iter()
        .map(|&it| line(document, it))
        .sorted()
        .dedup()
        .collect_vec();
    let is_valid = verification.conditions.iter().all(|it| it.verdict.is_valid());
    match lines[..] {
        [] if is_valid => "Termination is shown too: this is total correctness.".to_owned(),
        [] => "Termination is not shown.".to_owned(),
        _ => format!(
            "Termination is not shown, since {} {} {} no variant{}.",
            if lines.len() == 1 { "line" } else { "lines" },
            listing(lines.iter().take(8), "and"),
            if lines.len() == 1 { "has" } else { "have" },
            if is_valid { ": this is partial correctness" } else { "" }
        ),
    }
}

impl Row {
    fn title(&self) -> String {
        let solver = if self.by == "built-in" {
            String::new()
        } else {
            format!(" by {}", self.by)
        };
        format!("{}{solver}: {}", self.verdict, self.kind)
    }
}

impl Report {
    pub fn is_valid(&self) -> bool {
        self.rows.iter().all(|row| row.verdict == VERDICTS[0])
    }

    /// The sentences after the conditions.
    pub fn notes(&self) -> Vec<String> {
        let remarks = self.remarks.iter().map(|it| capitalized(it));
        remarks.chain(self.summary.clone()).collect()
    }

    /// With the name of the file, each entry starts as a compiler's message does.
    pub fn text(&self, file: Option<&str>) -> String {
        let mut text = String::new();
        for row in &self.rows {
            let place = file.map_or(format!("line {}", row.line), |file| format!("{file}:{}", row.line));
            let formula = Some(&row.formula).filter(|it| !it.is_empty());
            text += &format!(
                "{place}: {}\n  {}\n\n",
                row.title(),
                formula.into_iter().chain([&row.message]).join("\n  ")
            );
        }
        super::markup::terminal(&(text + &self.notes().join("\n") + "\n"))
    }

    pub fn page(&self) -> Page {
        let mut page = Page::default();
        for row in &self.rows {
            page.heading(format!("Line {}: {}", row.line, row.title()));
            if !row.formula.is_empty() {
                page.listing(&row.formula);
            }
            page.sentence(capitalized(&row.message));
        }
        for note in self.notes() {
            page.sentence(note);
        }
        page
    }

    /// One script, in which a solver answers `unsat` for each condition that is valid.
    pub fn smtlib(&self) -> String {
        let mut scripts = Vec::new();
        for row in &self.rows {
            let script = row.script.as_deref().unwrap_or("; It is too large to write.\n");
            // There is no model to ask for after `unsat`, and a solver would take that as an error.
            let end = script
                .rfind("(check-sat)")
                .map_or(script.len(), |at| at + "(check-sat)".len());
            scripts.push(format!(
                "; line {}: {}\n{}\n",
                row.line,
                row.kind,
                script[..end].trim_end()
            ));
        }
        scripts.join("(reset)\n\n")
    }
}
