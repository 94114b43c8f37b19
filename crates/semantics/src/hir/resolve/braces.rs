//! Decides which assertions in braces are the precondition, the postcondition and the invariants.
//!
//! ```text
//! { n >= 0 }                 the precondition, since no code comes before it
//! i := 0;
//! { i <= n }                 the invariant, since the loop has no `inv` and its body starts with no assertion
//! while i < n do
//!   i := i + 1;
//!   { i > 0 }                an assertion
//! od
//! { i = n }                  the postcondition, since no code comes after it
//! ```

use base::collections::Id;
use rustc_hash::FxHashMap;

use crate::hir::{CheckKind, LoopForm, LoopId, Placement, Statement, StatementId, Tree, Unresolved};

/// The specifications with a keyword must have their places.
pub(super) fn place(tree: &mut Tree, written: &Unresolved) {
    if tree.contract.requires.is_empty()
        && let Some(first) = opening_assertion(tree, tree.root)
    {
        tree.add_to_contract(first, CheckKind::Requires);
    }
    if let Some(last) = closing_assertion(tree, tree.root).filter(|&it| is_free(tree, it)) {
        tree.add_to_contract(last, CheckKind::Ensures);
    }
    let mut before_loops = FxHashMap::default();
    find_assertions_before_loops(tree, written, tree.root, &mut None, &mut before_loops);
    // A loop is numbered after those inside it, and has the first choice of an assertion that could serve both.
    for id in (0..written.parts.loops.len()).rev().map(LoopId::from_index) {
        choose_invariant(tree, id, before_loops.get(&id).copied());
    }
}

fn is_in_braces(tree: &Tree, id: StatementId) -> bool {
    tree.check(id).is_some_and(|it| it.is_in_braces)
}

/// Whether neither the contract nor a loop has taken the assertion.
fn is_free(tree: &Tree, id: StatementId) -> bool {
    tree.check(id).is_some_and(|it| it.kind == CheckKind::Assert)
}

/// The first assertion in braces, if it comes before all the code of a statement.
fn opening_assertion(tree: &Tree, statement: StatementId) -> Option<StatementId> {
    let mut pending = vec![statement];
    while let Some(id) = pending.pop() {
        match tree[id] {
            Statement::Sequence(ref inner) | Statement::Group(ref inner) | Statement::Declarations(ref inner) => {
                pending.extend(inner.iter().rev());
            }
            Statement::Labelled { statement, .. } => pending.extend(statement),
            Statement::Check(check) if check.is_in_braces => return Some(id),
            Statement::Check(check) if check.is_specification() => {}
            // What a loop's body declares cannot be named at its test.
            Statement::Declare { value: None, .. } | Statement::DeclareArray { .. } if statement == tree.root => {}
            Statement::Procedure => {}
            _ => break,
        }
    }
    None
}

fn closing_assertion(tree: &Tree, statement: StatementId) -> Option<StatementId> {
    let closing = tree.closing_specifications(statement);
    closing.into_iter().find(|&it| is_in_braces(tree, it))
}

/// Walks in text order. `last` is the latest assertion in braces, until code follows it.
fn find_assertions_before_loops(
    tree: &Tree,
    written: &Unresolved,
    id: StatementId,
    last: &mut Option<StatementId>,
    found: &mut FxHashMap<LoopId, StatementId>,
) {
    let is_code = match tree[id] {
        Statement::Check(check) if check.is_in_braces && check.placement != Placement::LoopHeader => {
            *last = Some(id);
            false
        }
        Statement::Check(check) => !check.is_specification(),
        Statement::Loop(repetition) => {
            found.extend(last.map(|assertion| (repetition, assertion)));
            true
        }
        Statement::Sequence(_) | Statement::Group(_) | Statement::Labelled { .. } | Statement::Procedure => false,
        _ => true,
    };
    for child in written.children(id) {
        if is_code {
            *last = None;
        }
        find_assertions_before_loops(tree, written, child, last, found);
    }
    if is_code {
        *last = None;
    }
}

fn choose_invariant(tree: &mut Tree, id: LoopId, before: Option<StatementId>) {
    let (body, in_header) = (tree[id].body, tree[id].invariants.clone());
    let has_keyword = in_header.iter().any(|&it| !is_in_braces(tree, it));
    let is_test_last = matches!(tree[id].form, LoopForm::TestLast { .. });
    if has_keyword || (is_test_last && !in_header.is_empty()) {
        for assertion in in_header {
            if is_free(tree, assertion) {
                tree.change_check(assertion, CheckKind::Invariant, Placement::LoopHeader);
            }
        }
        return;
    }
    let before = before.filter(|&it| is_free(tree, it) || tree.contract.requires.contains(&it));
    let inside = in_header.first().copied().or_else(|| opening_assertion(tree, body));
    let is_outline = closing_assertion(tree, body).is_some_and(|last| Some(last) != inside);
    let chosen = if is_outline {
        before.or(inside)
    } else {
        inside.or(before)
    };
    let Some(chosen) = chosen else { return };

    tree.loop_mut(id).invariants.clear();
    tree.leading_invariants.insert(chosen);
    if tree.contract.requires.contains(&chosen) {
        tree.loop_mut(id).invariants.push(chosen);
    } else if in_header.contains(&chosen) {
        tree.add_to_loop(id, chosen, Placement::LoopHeader);
    } else if Some(chosen) == before {
        tree.add_to_loop(id, chosen, Placement::NextLoop);
    } else {
        tree.add_to_loop(id, chosen, Placement::EnclosingLoop);
    }
    for &other in in_header.iter().rev().filter(|&&it| it != chosen) {
        start_body_with(tree, body, other);
    }
}

/// An assertion after a loop's test that is not its invariant holds where the body starts.
fn start_body_with(tree: &mut Tree, body: StatementId, assertion: StatementId) {
    if let Statement::Group(mut statements) = tree[body].clone() {
        statements.insert(0, assertion);
        tree.changed_statements.insert(body, Statement::Group(statements));
        tree.change_check(assertion, CheckKind::Assert, Placement::InPlace);
    }
}
