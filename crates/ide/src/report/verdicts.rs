//! Puts the prover's verdict on each claim into words: the facts that prove it, the input with which it fails, or why
//! it is unknown.
//!
//! A *claim* is that an assertion holds, that a call meets a precondition, that a divisor is not 0, that an exponent
//! is not negative, or that an index is within bounds. Diagnostics and the command `prove` use the same sentences.

use base::text::{TextRange, abbreviate, count, listing};
use itertools::Itertools;
use prover::{Claim, ClaimKind, Evidence, Judged, Verdict, WhyUnknown, Witness};
use semantics::ir::{Action, Expr, Place, Point, Site};
use serde::Serialize;

use super::choices::Choices;
use super::{block_text, evidence, expression_text, label, run};
use crate::db::Document;

#[derive(Serialize)]
pub struct Row {
    label: String,
    pub line: u32,
    kind: &'static str,
    pub verdict: &'static str,
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<Replay>,
    #[serde(skip)]
    pub code: String,
}

/// The arguments and the standard input with which `run` repeats a witness.
#[derive(Serialize)]
pub struct Replay {
    pub args: Vec<String>,
    pub input: String,
}

const VERDICTS: [&str; 3] = ["proved", "fails", "unknown"];

impl Row {
    pub fn is_proved(&self) -> bool {
        self.verdict == VERDICTS[0]
    }
}

/// In the order of the text.
pub fn rows(document: &Document) -> Vec<Row> {
    let in_order = document
        .verdicts()
        .iter()
        .sorted_by_cached_key(|it| range(document, &it.claim).start());
    in_order.map(|judged| row(document, judged)).collect()
}

fn row(document: &Document, judged: &Judged) -> Row {
    let (claim, [proved, fails, unknown]) = (&judged.claim, VERDICTS);
    let (verdict, witness) = match &judged.verdict {
        Verdict::Proved(_) => (proved, None),
        Verdict::Fails { witness, .. } => (fails, Some(replay(witness))),
        Verdict::Unknown(_) => (unknown, None),
    };
    let (kind, code) = match claim.kind {
        ClaimKind::Assertion => ("assert", block_text(document, claim.point)),
        ClaimKind::Division { whole } => ("division", expression_text(document, claim.point.procedure, whole)),
        ClaimKind::Power { whole } => ("power", expression_text(document, claim.point.procedure, whole)),
        ClaimKind::Precondition { .. } => ("requires", document.code_in(range(document, claim))),
        ClaimKind::Index { .. } => ("index", cell_text(document, claim)),
    };
    let block = site(document, claim).and_then(Site::block);
    Row {
        label: block.map_or_else(String::new, |block| label(document, block)),
        line: document.line_number(range(document, claim).start()),
        kind,
        verdict,
        message: message(document, judged),
        witness,
        code,
    }
}

pub fn summary(rows: &[Row]) -> String {
    if rows.is_empty() {
        return "Nothing to prove: there is no assertion, no division, and no index into an array with a size."
            .to_owned();
    }
    let total = |verdict| rows.iter().filter(|row| row.verdict == verdict).count();
    let totals = VERDICTS
        .into_iter()
        .zip(["proved", "failing", "unknown"])
        .filter(|&(verdict, _)| total(verdict) > 0);
    format!(
        "{}: {}.",
        count(rows.len(), "claim"),
        listing(
            totals.map(|(verdict, word)| format!("{} {word}", total(verdict))),
            "and"
        )
    )
}

/// `None` for an assertion in braces.
pub fn site<'a>(document: &'a Document, claim: &Claim) -> Option<Site<'a>> {
    let program = document.program();
    (!program.is_in_braces(claim.point)).then(|| program.site(claim.point))
}

/// The assertion, the call, the whole division or power, or the index.
pub fn range(document: &Document, claim: &Claim) -> TextRange {
    let located = document.located(claim.point.procedure);
    let own = match claim.kind {
        ClaimKind::Assertion => None,
        ClaimKind::Precondition { .. } => {
            let site = located.procedure.site(claim.point.node);
            let value = site.action().call().and_then(|call| call.results.last());
            value
                .and_then(|it| site.use_of(it.target).filter(|_| site.node.is_leading()))
                .map(|call| located.expr(call))
        }
        ClaimKind::Division { whole } | ClaimKind::Power { whole } => Some(located.expr(whole)),
        ClaimKind::Index { .. } => Some(located.expr(claim.expr)),
    };
    own.filter(|range| !range.is_empty())
        .unwrap_or(located.node(claim.point.node))
}

fn cell_text(document: &Document, claim: &Claim) -> String {
    let site = document.program().site(claim.point);
    let read = site.node.exprs().find_map(|expr| match site.body()[expr] {
        Expr::Cell(array, index) if index == claim.expr => Some(array),
        _ => None,
    });
    let assigned = match *site.action() {
        Action::Assign(Place::Cell(array, _), _) | Action::Input(Place::Cell(array, _)) => Some(array),
        _ => None,
    };
    let name = read
        .or(assigned)
        .map(|array| document.program().names.written(site.body()[array].variable))
        .unwrap_or_default();
    format!(
        "{name}[{}]",
        expression_text(document, claim.point.procedure, claim.expr)
    )
}

pub fn message(
    document: &Document,
    Judged {
        claim,
        verdict,
        rests_on,
    }: &Judged,
) -> String {
    match verdict {
        Verdict::Proved(evidence) => proof(document, claim, evidence) + &reliance(document, rests_on),
        Verdict::Fails {
            witness,
            out_of_bounds,
            values,
        } => {
            let when = occasion(witness);
            let failure = match claim.kind {
                ClaimKind::Precondition { .. } => format!("this call breaks {}", precondition(document, claim)),
                _ => "this assertion fails".to_owned(),
            };
            let named = values.iter().map(|(expr, value)| {
                let name = abbreviate(&expression_text(document, claim.point.procedure, *expr), 30);
                format!("`{name}` is {}", abbreviate(&value.to_string(), 24))
            });
            match (&claim.kind, out_of_bounds) {
                (_, Some(access)) => format!("{when}, {}", run::out_of_bounds(access)),
                (ClaimKind::Division { .. }, _) => format!("this divides by zero {when}"),
                (ClaimKind::Power { .. }, _) => format!("the exponent is negative {when}"),
                _ if values.is_empty() => format!("{failure} {when}"),
                _ => format!("{failure} {when}: {}", listing(named.take(6), "and")),
            }
        }
        Verdict::Unknown(WhyUnknown::Open) if matches!(claim.kind, ClaimKind::Precondition { .. }) => format!(
            "no proof was found that this call meets {}, and no run on which it does not",
            precondition(document, claim)
        ),
        Verdict::Unknown(doubt) => match doubt {
            WhyUnknown::Open => "no proof was found, and no run on which this fails",
            WhyUnknown::TooLarge => {
                "the program is too large for a full attempt at a proof, and no run was found on which this fails"
            }
            WhyUnknown::OwnDivision => "this holds whenever it has a value, but a division in it may fail",
            WhyUnknown::UnknownSize => "the size of the array is neither a number nor a variable that keeps its value",
            WhyUnknown::NeverCalled => {
                "no proof was found, and since nothing calls this procedure, no run can show a failure"
            }
        }
        .to_owned(),
    }
}

fn precondition(document: &Document, claim: &Claim) -> String {
    let callee = claim.written_at().procedure;
    let condition = abbreviate(&expression_text(document, callee, claim.expr), 40);
    format!(
        "the precondition `{condition}` of `{}`",
        document.program().names.of_procedure(callee)
    )
}

fn proof(document: &Document, claim: &Claim, evidence: &Evidence) -> String {
    let what = match claim.kind {
        ClaimKind::Precondition { .. } => &format!("this call always meets {}", precondition(document, claim)),
        ClaimKind::Power { .. } => "the exponent is never negative",
        ClaimKind::Assertion => "this always holds",
        ClaimKind::Division { .. } => "the divisor is never 0",
        ClaimKind::Index { .. } => "the index is always within bounds",
    };
    match evidence {
        Evidence::Unreachable { stopper: None } => "this never fails, since no run gets here".to_owned(),
        Evidence::Unreachable { stopper: Some(point) } => format!(
            "this never fails, but only because no run gets past `{}` on line {}",
            abbreviate(&block_text(document, *point), 40),
            document.line_of(*point)
        ),
        Evidence::OnlyRun => format!("{what}: the program has only one run, and that was tried"),
        Evidence::Induction(invariants) if invariants.is_empty() => format!("{what}, by the rules of Hoare logic"),
        Evidence::Induction(invariants) => {
            let located = document.located(claim.point.procedure);
            let each = invariants.iter().map(|it| {
                let line = document.line_number(located.statement(it.statement).start());
                format!(
                    "the invariant `{}` of the loop on line {line}",
                    abbreviate(&it.formula, 160)
                )
            });
            format!("{what}, by {}", listing(each.take(4), "and"))
        }
        _ => match evidence::facts(document, claim.written_at().procedure, evidence) {
            Some(facts) => format!("{what}, since here {facts}"),
            None => what.to_owned(),
        },
    }
}

fn reliance(document: &Document, unproved: &[Point]) -> String {
    let lines = unproved
        .iter()
        .map(|&it| document.line_of(it))
        .sorted()
        .dedup()
        .collect_vec();
    match lines[..] {
        [] => String::new(),
        [only] => format!("; but the proof rests on the claim on line {only}, which is not proved"),
        _ => format!(
            "; but the proof rests on a claim that is not proved, on line {}",
            listing(lines, "or")
        ),
    }
}

/// Words that continue "this fails", such as "with the input 3".
pub(crate) fn occasion(witness: &Witness) -> String {
    run_with(witness).map_or("when the program runs".to_owned(), |run| format!("with {run}"))
}

/// Words that continue "with", such as "the input 3". `None` if the run needs no input and makes no choice.
pub(crate) fn run_with(witness: &Witness) -> Option<String> {
    let mut parts = Vec::new();
    if !witness.variables.is_empty() {
        let values = witness
            .variables
            .iter()
            .map(|(name, value)| format!("{name} = {value}"))
            .join(", ");
        parts.push(format!("{} at the start", abbreviate(&values, 60)));
    }
    if !witness.input.is_empty() {
        parts.push(format!("the input {}", abbreviate(&witness.input.iter().join(" "), 40)));
    }
    if !witness.choices.is_empty() {
        let noun = if witness.choices.len() == 1 {
            "choice"
        } else {
            "choices"
        };
        parts.push(format!(
            "the {noun} {}",
            abbreviate(&Choices::of(&witness.choices).to_string(), 40)
        ));
    }
    (!parts.is_empty()).then(|| listing(parts, "and"))
}

pub(super) fn replay(witness: &Witness) -> Replay {
    let mut args = Vec::new();
    for (name, value) in &witness.variables {
        args.extend(["--var".to_owned(), format!("{name}={value}")]);
    }
    if !witness.choices.is_empty() {
        args.extend(["--choices".to_owned(), Choices::of(&witness.choices).to_string()]);
    }
    Replay {
        args,
        input: witness.input.iter().join(" "),
    }
}
