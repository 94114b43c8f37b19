//! Looks up the invariant and the variant that the verifier has inferred for the loop whose header is under the cursor,
//! and puts them into a sentence for the hover.

use base::collections::Id;
use base::text::TextSize;
use prover::ClaimKind;
use semantics::hir::Statement;
use verifier::{FoundInvariant, Source};

use crate::db::Document;
use crate::errors::errors;
use crate::exercises::Withheld;

/// That of the loop whose header is at this place. An editor looks for invariants only in a file with an assertion.
pub(crate) fn at(document: &Document, at: TextSize) -> Option<&FoundInvariant> {
    let located = document.procedure_at(at);
    let covers = |statement| located.statement(statement).contains(at);
    let has_checks = document.trees().any(|tree| tree.checks().next().is_some());
    if !has_checks
        || document.is_long()
        || Withheld::of(document).has_holes
        || located.tree.checks().any(|(it, _)| covers(it))
    {
        return None;
    }
    let is_header = |(id, statement): &(_, &Statement)| matches!(statement, &&Statement::Loop(it) if covers(*id) && !covers(located.tree[it].body));
    let ids = (0..).map(Id::from_index);
    let (statement, _) = ids.zip(located.tree.statements()).find(is_header)?;
    let has_assertion = || {
        document
            .verdicts()
            .iter()
            .any(|it| it.claim.kind == ClaimKind::Assertion)
    };
    let all = if errors(document).is_empty() && has_assertion() {
        document.invariants()
    } else {
        &[]
    };
    all.iter()
        .find(|it| it.place.procedure == located.id() && it.place.source == Source::Statement(statement))
}

/// `None` if the author has written all of it.
pub(super) fn sentence(found: &FoundInvariant) -> Option<String> {
    match (found.addition.is_some(), &found.variant) {
        (true, Some(variant)) => Some(format!(
            "The loop has the invariant `{}`, and the variant `{variant}`.",
            found.formula
        )),
        (true, None) => Some(format!("The loop has the invariant `{}`.", found.formula)),
        (false, variant) => variant.as_ref().map(|it| format!("The loop has the variant `{it}`.")),
    }
}
