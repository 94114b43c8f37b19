//! Turns the prover's verdicts into diagnostics: an assertion, a division or an index that fails on some run, and an
//! assertion that is neither proved nor refuted.
//!
//! `report/verdicts.rs` words them, and `actions/fixes/verdicts.rs` offers to repeat the failing run.

use base::text::TextRange;
use prover::{ClaimKind, Verdict};
use rustc_hash::FxHashSet;
use semantics::ir::{Action, Expr, Operator, Place, Site};

use super::{Code, Diagnostic, Severity};
use crate::cursor::blocks_in;
use crate::db::Document;
use crate::report::verdicts;

pub(super) fn check(document: &Document, known: &[Diagnostic]) -> Vec<Diagnostic> {
    let divisions = known.iter().filter(|it| it.code == Code::DivisionByZero);
    let reported: FxHashSet<TextRange> = divisions.map(|it| it.range).collect();
    let mut diagnostics = Vec::new();
    for judged in document.verdicts() {
        let range = || verdicts::range(document, &judged.claim);
        let site = verdicts::site(document, &judged.claim);
        let (code, witness) = match (&judged.claim.kind, &judged.verdict) {
            // An assertion in braces is written for `verify`, which says whether it follows.
            (ClaimKind::Assertion | ClaimKind::Precondition { .. }, Verdict::Unknown(_)) if site.is_some() => {
                (Code::AssertionUnproved, None)
            }
            (ClaimKind::Assertion | ClaimKind::Precondition { .. }, Verdict::Fails { witness, .. }) => {
                (Code::AssertionFails, Some(witness))
            }
            (ClaimKind::Index { .. }, Verdict::Fails { witness, .. }) => (Code::IndexOutOfBounds, Some(witness)),
            (ClaimKind::Division { .. } | ClaimKind::Power { .. }, Verdict::Fails { witness, .. })
                if !reported.contains(&range()) =>
            {
                (Code::DivisionByZero, Some(witness))
            }
            _ => continue,
        };
        let mut diagnostic = Diagnostic::new(code, range(), verdicts::message(document, judged));
        // A division that fails only for some input is a hint, since textbook programs do not guard their divisions.
        if code == Code::DivisionByZero && witness.is_some_and(|it| !it.is_empty()) {
            diagnostic.severity = Severity::Hint;
        }
        diagnostic.witness = witness.cloned();
        if let Some(site) = site {
            diagnostic = diagnostic.about(None, site);
        }
        diagnostics.push(diagnostic);
    }
    // `A[i] += 1` has its index twice.
    diagnostics.dedup_by(|later, earlier| (later.code, later.range) == (earlier.code, earlier.range));
    diagnostics
}

/// Whether the file has specifications, or a block in the range asserts, divides, or has a power or an index.
pub(super) fn may_be_about(document: &Document, range: TextRange) -> bool {
    if document.has_specifications() {
        return true;
    }
    let has_claim = |site: Site| {
        let is_risky = |expr| match site.body()[expr] {
            Expr::Binary(_, operator, _) => operator.divides() || operator == Operator::Power,
            other => matches!(other, Expr::Cell(..)),
        };
        matches!(site.action(), Action::Assert(_))
            || matches!(site.action().place(), Some(Place::Cell(..)))
            || site.node.exprs().any(is_risky)
    };
    let mut blocks = blocks_in(document, range).into_iter();
    blocks.any(|block| document.program()[block.procedure].sites_of(block).any(has_claim))
}
