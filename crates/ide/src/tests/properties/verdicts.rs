//! No run contradicts a proof or a softened warning, and `run` repeats every witness.

use itertools::Itertools;
use prover::{ClaimKind, Read, Verdict, Witness};
use semantics::interpreter::Cause;
use semantics::ir::CheckKind;
use testkit::{arithmetic_text, for_each_seed, watch_run};

use super::assert_no_errors;
use crate::db::Document;
use crate::report::choices::Choices;
use crate::report::{run, verdicts};
use crate::testing::document;

fn replay(document: &Document, witness: &Witness, max_steps: u64) -> run::Outcome {
    let options = run::Options {
        variables: witness.variables.clone(),
        choices: Choices::of(&witness.choices).to_string().parse().unwrap(),
        max_steps,
        ..run::Options::default()
    };
    run::run(document, &options, &mut witness.input.iter().join(" ").as_bytes(), None)
}

#[test]
fn no_run_contradicts_a_verdict_or_a_softened_warning() {
    let (mut proved, mut failing, mut softened) = (0, 0, 0);
    for_each_seed(40, |rng| {
        let document = document(&arithmetic_text(rng));
        assert_no_errors(&document);
        let text = document.text().replace('\r', "\n");
        let mut proofs = Vec::new();
        for judged in document.verdicts() {
            let (message, line) = (
                verdicts::message(&document, judged),
                document.line_of(judged.claim.point),
            );
            match &judged.verdict {
                Verdict::Proved(_) => proofs.push(&judged.claim),
                Verdict::Fails { witness, .. } => {
                    let wanted = match judged.claim.kind {
                        ClaimKind::Assertion => match document.program().specification(judged.claim.point) {
                            Some(it) if it.kind != CheckKind::Assert => "assertion failed",
                            _ => "the assertion does not hold",
                        },
                        ClaimKind::Precondition { .. } => "assertion failed: this call breaks",
                        ClaimKind::Power { .. } => "negative exponent",
                        ClaimKind::Division { .. } => "division by zero",
                        ClaimKind::Index { .. } => "the index",
                    };
                    // A run goes on after a bad index, perhaps for long.
                    let is_repeated = (3..20).any(|power| {
                        let outcome = replay(&document, witness, 1 << power);
                        let mut said = outcome.error.iter().chain(&outcome.warnings);
                        said.any(|it| it.starts_with(&format!("line {line}: {wanted}")))
                    });
                    assert!(is_repeated, "{message} in\n{text}");
                    failing += 1;
                }
                Verdict::Unknown(_) => {}
            }
        }
        proved += proofs.len();
        softened += document.harmless_reads().len();

        for round in 0..20 {
            let (mut stop, leaves_unassigned) = (None, round % 2 == 0);
            let failure = watch_run(document.program(), rng, leaves_unassigned, |machine| {
                stop = Some(machine.point());
                for &(point, variable) in &machine.all_unassigned_reads {
                    let is_softened = document.harmless_reads().contains_key(&Read { point, variable });
                    assert!(!is_softened, "a read on line {} of\n{text}", document.line_of(point));
                }
                for access in machine.out_of_bounds() {
                    let mut indices = proofs.iter().filter(|it| matches!(it.kind, ClaimKind::Index { .. }));
                    assert!(
                        !indices.any(|it| (it.point, it.expr) == (access.point, access.expr)),
                        "{access:?} in\n{text}"
                    );
                }
            });
            let (cause, check) = (failure.as_ref().map(|it| it.cause), failure.and_then(|it| it.check));
            for claim in &proofs {
                let is_here = Some(claim.point) == stop;
                let is_refuted = match (&claim.kind, cause) {
                    (ClaimKind::Assertion, Some(Cause::Assertion)) => check == Some(claim.point),
                    (ClaimKind::Assertion, Some(Cause::DivisionByZero { .. } | Cause::NegativeExponent { .. })) => {
                        is_here
                    }
                    (&ClaimKind::Precondition { requires }, Some(Cause::Precondition)) => {
                        is_here && check == Some(requires)
                    }
                    (ClaimKind::Division { .. }, Some(Cause::DivisionByZero { divisor })) => {
                        is_here && divisor == claim.expr
                    }
                    (ClaimKind::Power { .. }, Some(Cause::NegativeExponent { exponent })) => {
                        is_here && exponent == claim.expr
                    }
                    _ => false,
                };
                assert!(
                    !is_refuted,
                    "{claim:?} on line {} of\n{text}",
                    document.line_of(claim.point)
                );
            }
        }
    });
    println!("{proved} proved, {failing} failing, {softened} softened");
    assert!(proved > 20 && failing > 10 && softened > 3);
}
