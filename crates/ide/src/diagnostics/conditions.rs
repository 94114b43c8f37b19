//! Turns the verification conditions of Hoare logic into diagnostics. It reports a condition that is invalid,
//! undecided, or valid only with facts from before its loop (*framed*). It also reports a specification that nothing
//! satisfies, and a function that may not end. None is a warning: a program whose annotations make no proof may well be
//! right.

use base::text::TextRange;
use itertools::Itertools;
use rustc_hash::FxHashSet;
use semantics::hir::Statement;
use verifier::{Condition, Origin, Place, Remark, Source, Verdict};

use super::{Code, Diagnostic};
use crate::db::Document;
use crate::report::conditions;

/// `diagnostics` are the prover's. It need not say that it has found no proof of a claim that has conditions.
pub(super) fn add(document: &Document, diagnostics: &mut Vec<Diagnostic>) {
    if !document.has_specifications() {
        return;
    }
    let verification = document.verification();
    let range = |condition: &Condition| document.range_of_place(condition.claim.place);
    let claims: FxHashSet<TextRange> = verification.conditions.iter().map(range).collect();
    diagnostics.retain(|it| it.code != Code::AssertionUnproved || !claims.contains(&it.range));

    let mut added = Vec::new();
    for condition in &verification.conditions {
        let code = match condition.verdict {
            Verdict::Invalid(_) => Code::InvalidCondition,
            Verdict::Unknown(_) => Code::UndecidedCondition,
            Verdict::Valid | Verdict::Framed(_) => continue,
        };
        added.push(Diagnostic::new(
            code,
            range(condition),
            conditions::message(document, condition),
        ));
    }
    added.extend(framed(document, &verification.conditions));
    for remark in &verification.remarks {
        let (code, range) = match *remark {
            Remark::Unsatisfiable { place, .. } => (Code::Unsatisfiable, Some(document.range_of_place(place))),
            Remark::PartialFunction { function, domain: None } => {
                (Code::EndlessFunction, document.located(function).name)
            }
            Remark::PartialFunction { .. } => continue,
        };
        added.extend(range.map(|range| Diagnostic::new(code, range, conditions::remark(document, remark))));
    }
    diagnostics.extend(added.into_iter().unique_by(|it| (it.range, it.message.clone())));
}

/// One hint for each loop, on its last invariant, with all the facts that its conditions need from before it.
fn framed(document: &Document, all: &[Condition]) -> Vec<Diagnostic> {
    let mut needs = Vec::new();
    for condition in all {
        if let Verdict::Framed(facts) = &condition.verdict {
            needs.push((hinted_range(document, condition), facts));
        }
    }
    let mut hints = Vec::new();
    for (range, needs) in needs.into_iter().into_group_map() {
        let facts = needs.into_iter().flatten().unique().join(" and ");
        let how = conditions::framing(Some(&*facts).filter(|it| !it.is_empty()));
        hints.push(Diagnostic::new(
            Code::FramedCondition,
            range,
            format!("the proof works {how}"),
        ));
    }
    hints.sort_by(super::order);
    hints
}

fn hinted_range(document: &Document, condition: &Condition) -> TextRange {
    let place = condition.claim.place;
    let tree = document.located(place.procedure).tree;
    let invariant = match condition.origin {
        Origin::Head { statement, .. } if let Statement::Loop(id) = tree[statement] => tree[id].invariants.last(),
        _ => None,
    };
    let source = invariant.map_or(place.source, |&it| Source::Statement(it));
    document.range_of_place(Place { source, ..place })
}

/// Whether an annotation, a call or the name of a procedure can be in the range.
pub(super) fn may_be_about(document: &Document, range: TextRange) -> bool {
    if !document.has_specifications() {
        return false;
    }
    let located = document.procedure_at(range.start());
    let checks = located.tree.checks().map(|(it, _)| located.statement(it));
    let calls = located.procedure.body.calls.iter().map(|&it| located.node(it));
    !located.range.contains_range(range)
        || checks
            .chain(calls)
            .chain(located.name)
            .any(|it| it.intersect(range).is_some())
}
