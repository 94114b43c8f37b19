//! Checks that an edit does not change what a specification means, by comparing the kind of each, and where it is
//! checked, in the old and the new text. Both depend on the statements around it:
//!
//! ```text
//! x := 1; { y > 0 } print y        without `x := 1`, the assertion would be the precondition
//! ```
//!
//! It also finds the procedures that specifications call, which refactorings leave alone.

use base::collections::Set;
use base::text::{Edits, TextRange};
use rustc_hash::FxHashMap;
use semantics::hir::{Check, CheckKind, Placement, Statement, StatementId, Term};
use semantics::ir::{Point, ProcId};

use crate::db::{Document, Located};

#[derive(PartialEq, Eq)]
struct Meaning {
    kind: CheckKind,
    placement: Placement,
    /// A precondition in braces can serve as an invariant too.
    is_invariant: bool,
}

/// Whether a specification is checked at another place, or has become another kind of specification.
pub(super) fn are_moved(old: &Document, edits: &Edits, new: &Document) -> bool {
    let mut trees = old.trees().zip(new.trees());
    // An edit may have copied a specification, and then only its number tells which one it is.
    if trees
        .any(|(old, new)| old.placements().count() == new.placements().count() && old.placements().ne(new.placements()))
    {
        return true;
    }
    let shift = edits.shift();
    let after: FxHashMap<_, _> = meanings(new).map(|(range, meaning)| (range.start(), meaning)).collect();
    meanings(old).any(|(range, before)| shift.keeps(range) && after.get(&shift.of(range.start())) != Some(&before))
}

/// The `assert`, `assume` or specification that a node comes from.
pub(crate) fn check_at(document: &Document, point: Point) -> Option<Check> {
    let located = document.located(point.procedure);
    located.tree.check(located.map.statement(point.node))
}

/// The procedures that a specification or a quantifier calls, directly or not. An analysis does not see all those calls,
/// so what it finds there may not hold for them.
pub(crate) fn procedures_of_formulas(document: &Document) -> Set<ProcId> {
    let mut called = Set::default();
    for tree in document.trees() {
        let checks = tree
            .checks()
            .map(|(_, check)| (check.condition, check.is_specification()));
        for (formula, is_specification) in checks.chain(tree.definition.map(|it| (it, false))) {
            let is_hidden = |term| matches!(term, Term::Quantified(..) | Term::Old(_));
            if !is_specification && !tree.terms.contains(formula, &is_hidden) {
                continue;
            }
            for part in tree.terms.parts(formula) {
                if let Term::Call(call) = tree[part]
                    && !called.contains(tree.terms[call].callee)
                {
                    called.extend(document.program().calls.reachable_from(tree.terms[call].callee));
                }
            }
        }
    }
    called
}

fn meanings(document: &Document) -> impl Iterator<Item = (TextRange, Meaning)> {
    let specified = document.procedures().filter(|located| located.tree.has_specifications);
    specified.flat_map(meanings_in)
}

fn meanings_in(located: Located) -> Vec<(TextRange, Meaning)> {
    let mut invariants = Set::<StatementId>::default();
    for statement in located.tree.statements() {
        if let &Statement::Loop(id) = statement {
            invariants.extend(located.tree[id].invariants.iter().copied());
        }
    }
    let mut meanings = Vec::new();
    for (id, check) in located.tree.checks().filter(|(_, check)| check.is_specification()) {
        let meaning = Meaning {
            kind: check.kind,
            placement: check.placement,
            is_invariant: invariants.contains(id),
        };
        meanings.push((located.statement(id), meaning));
    }
    meanings
}
