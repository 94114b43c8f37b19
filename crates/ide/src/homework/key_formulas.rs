//! Finds the sample solution (the key) for the holes of a sheet, which are the `?` that stand for missing formulas.
//!
//! Loop invariants and variants come from the verifier's inference. Missing assertions and preconditions are then
//! computed as weakest preconditions, from the last to the first. The formulas are kept only if the whole proof is
//! valid.

use base::text::{Edit, Edits};
use itertools::Itertools;
use semantics::hir::{CheckKind, Placement, Statement, StatementId};
use verifier::{FoundInvariant, Mark, Preconditions, Source};

use crate::db::Document;
use crate::errors::errors;
use crate::exercises::holes::{self, Hole, Outcome};

pub(super) fn is_variant(hole: &Hole) -> bool {
    hole.check.kind == CheckKind::Variant
}

/// What stands in a hole that has no formula.
pub(super) fn neutral(hole: &Hole) -> &'static str {
    if is_variant(hole) { "0" } else { "true" }
}

/// `None` unless they make a whole proof.
pub(super) fn find(sheet: &Document, holes: &[Hole]) -> Option<Vec<String>> {
    // Inference works on the loops alone, and an assertion `true` would make it forget what it knows.
    let left_out = |hole: &Hole| match hole.check.kind {
        CheckKind::Invariant => Edit::replace(hole.range, "true"),
        _ => Edit::delete(sheet.located(hole.procedure).statement(hole.statement)),
    };
    let probe = sheet.with_text(holes.iter().map(left_out).collect::<Edits>().apply(sheet.text()));
    if holes.is_empty() || !errors(&probe).is_empty() {
        return None;
    }
    let mut formulas = Vec::new();
    for hole in holes {
        let found = found_for(sheet, &probe, hole).and_then(|it| {
            if is_variant(hole) {
                it.variant.clone()
            } else {
                it.addition.clone()
            }
        });
        formulas.push(found.unwrap_or_else(|| neutral(hole).to_owned()));
    }
    let with = |formulas: &[String]| {
        sheet.with_text(holes::filled(
            sheet,
            holes,
            &formulas.iter().map(String::as_str).collect_vec(),
        ))
    };
    for (index, hole) in holes.iter().enumerate().rev() {
        let mark = match hole.check.placement {
            Placement::InPlace if hole.check.kind == CheckKind::Assert => Mark::After(hole.statement),
            Placement::Entry if !is_variant(hole) => Mark::Before(sheet.located(hole.procedure).tree.root),
            _ => continue,
        };
        let so_far = with(&formulas);
        formulas[index] = Preconditions::new(&so_far.verified_subject())
            .at(hole.procedure, mark)?
            .ok()?
            .simplified;
    }
    let mut key = with(&formulas);
    (errors(&key).is_empty() && holes::decide(&mut key, None, |_| true) == Outcome::Valid).then_some(formulas)
}

/// What has been found for the loop of a hole. The probe has the same loops as the sheet.
fn found_for<'a>(sheet: &Document, probe: &'a Document, hole: &Hole) -> Option<&'a FoundInvariant> {
    let loops = |document: &Document| {
        let statements = document
            .located(hole.procedure)
            .tree
            .statements()
            .zip((0..).map(base::collections::Id::from_index));
        let loops = statements.filter_map(|(it, id)| {
            if let Statement::Loop(own) = *it {
                Some((id, own))
            } else {
                None
            }
        });
        loops.collect::<Vec<(StatementId, _)>>()
    };
    let tree = sheet.located(hole.procedure).tree;
    let position = loops(sheet).iter().position(|&(_, it)| {
        tree[it]
            .invariants
            .iter()
            .chain(&tree[it].variants)
            .contains(&hole.statement)
    })?;
    let source = Source::Statement(loops(probe).get(position)?.0);
    probe
        .invariants()
        .iter()
        .find(|it| it.place.procedure == hole.procedure && it.place.source == source)
}
