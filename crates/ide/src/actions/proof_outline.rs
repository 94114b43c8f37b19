//! The action that writes a Hoare proof outline into the file: the weakest precondition before each statement, as an
//! assertion. `report/proof_outline.rs` makes the edits. This file refuses them if the new text has an error, nests its
//! statements differently, or has an invalid verification condition where the old text had a proof.

use base::text::Edits;
use semantics::ir::{Action, Block};
use syntax::Kind;
use verifier::Preconditions;

use super::action::{ActionKind, CodeAction};
use crate::db::Document;
use crate::editing::UNSAFE_LAYOUT;
use crate::errors::errors;
use crate::report::{preconditions, proof_outline};

/// For a file with a postcondition, unless each statement has its assertion already.
pub(super) fn action(document: &Document) -> Option<CodeAction> {
    let has_postcondition = || document.trees().any(|tree| !tree.contract.ensures.is_empty());
    if document.is_long() || !document.has_specifications() || !has_postcondition() || !errors(document).is_empty() {
        return None;
    }
    let edits = checked_edits(document);
    let has_work = !edits.as_ref().is_ok_and(Edits::is_empty);
    has_work.then(|| {
        CodeAction::new(
            ActionKind::Rewrite,
            "Write the proof outline: an assertion before each statement",
            edits,
        )
    })
}

fn checked_edits(old: &Document) -> Result<Edits, String> {
    let subject = old.verified_subject();
    let mut all = Preconditions::new(&subject);
    let edits = proof_outline::edits(old, &mut |procedure, mark| {
        preconditions::at(old, &mut all, procedure, mark)
    })?;
    let new = old.with_text(edits.apply(old.text()));
    if !errors(&new).is_empty() || depths(old) != depths(&new) {
        return Err(UNSAFE_LAYOUT.to_owned());
    }
    let is_proof = |document: &Document| {
        document
            .verification()
            .conditions
            .iter()
            .all(|it| it.verdict.is_valid())
    };
    let is_refuted = || {
        new.verification()
            .conditions
            .iter()
            .any(|it| matches!(it.verdict, verifier::Verdict::Invalid(_)))
    };
    if is_proof(old) && is_refuted() {
        return Err("a step of the outline cannot be written as an assertion".to_owned());
    }
    Ok(edits)
}

/// For each block that is no check, how many branches and loops are around it.
pub(super) fn depths(document: &Document) -> Vec<usize> {
    let (tree, mut depths) = (document.parse().tree(), Vec::new());
    let is_check = |&&block: &&Block| matches!(document.program().site(block).action(), Action::Assert(_));
    for &block in document.labels().blocks.iter().filter(|it| !is_check(it)) {
        let range = document.range_of(block);
        // An implied block has an empty range, which lies between two nodes.
        let around = tree.covering_element(range).ancestors().filter(|_| !range.is_empty());
        depths.push(
            around
                .filter(|it| matches!(it.kind(), Kind::Branch | Kind::Loop))
                .count(),
        );
    }
    depths
}
