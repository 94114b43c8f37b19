//! Decides where an editor shows a ✓, and with what reason: after an assertion that the prover has proved, an
//! annotation whose verification conditions are all valid, and a right answer to an exercise.
//!
//! The verification conditions can overrule the prover: an invariant may hold in every run and still make no proof.

use base::text::TextRange;
use prover::{ClaimKind, Judged, Verdict};
use semantics::ir::{Action, Block};

use crate::db::Document;
use crate::diagnostics;
use crate::exercises::{holes, right_answers};
use crate::report::verdicts;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tick {
    /// That of the assertion or the answer.
    pub range: TextRange,
    pub message: String,
}

/// The verdicts on the assertions. A file with errors has none.
fn assertions(document: &Document) -> impl Iterator<Item = &Judged> {
    let has_some = || {
        document
            .program()
            .sites()
            .any(|site| matches!(site.action(), Action::Assert(_)))
    };
    let all = if diagnostics::errors(document).is_empty() && has_some() {
        document.verdicts()
    } else {
        &[]
    };
    all.iter().filter(|judged| judged.claim.kind == ClaimKind::Assertion)
}

pub fn ticks(document: &Document) -> Vec<Tick> {
    let of_answer = |range| Tick {
        range,
        message: "This answer is right.".to_owned(),
    };
    let mut ticks = if holes::holes(document).is_empty() {
        of_proofs(document)
    } else {
        Vec::new()
    };
    ticks.extend(right_answers(document).map(of_answer));
    ticks
}

fn of_proofs(document: &Document) -> Vec<Tick> {
    let mut ticks = of_prover(document);
    if !document.has_specifications() || !diagnostics::errors(document).is_empty() {
        return ticks;
    }
    // An invariant that holds in every run need not make a proof, so there the conditions decide.
    for annotation in super::conditions::annotations(document) {
        let proved = ticks.iter().position(|tick| tick.range == annotation.range);
        match proved {
            None if annotation.is_valid() => ticks.push(Tick {
                range: annotation.range,
                message: annotation.summary(document),
            }),
            Some(index) if !annotation.is_valid() && (annotation.is_specification || annotation.is_invalid()) => {
                ticks.remove(index);
            }
            _ => {}
        }
    }
    ticks
}

fn of_prover(document: &Document) -> Vec<Tick> {
    let proved = assertions(document).filter(|judged| matches!(judged.verdict, Verdict::Proved(_)));
    let tick = |judged: &Judged| Tick {
        range: verdicts::range(document, &judged.claim),
        message: format!("Proved: {}.", verdicts::message(document, judged)),
    };
    proved.map(tick).collect()
}

/// Why the prover holds that a block never fails, if it does.
pub(super) fn proof_of(document: &Document, block: Block) -> Option<String> {
    let is_assertion = matches!(document.program().site(block).action(), Action::Assert(_));
    let all = if is_assertion { of_prover(document) } else { Vec::new() };
    all.into_iter()
        .find(|tick| tick.range == document.range_of(block))
        .map(|tick| tick.message)
}
