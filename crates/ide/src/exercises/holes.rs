//! A *hole* is the `?` of `{ ? }`, `inv ?` or `decreases ?`, in whose place a student writes a formula. This file finds
//! the holes, fills in a student's formulas, and judges them by their verification conditions.

use base::text::{Edit, Edits, TextRange};
use semantics::hir::{Check, ProcId, StatementId};
use syntax::Kind;
use syntax::ast::{self, Statement};
use verifier::{Condition, Solver, Verdict};

use crate::db::Document;

#[derive(Clone, Copy)]
pub(crate) struct Hole {
    pub procedure: ProcId,
    pub statement: StatementId,
    pub check: Check,
    /// That of the `?`.
    pub range: TextRange,
}

/// What the verifier makes of a formula. The best comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outcome {
    Valid,
    Undecided,
    Invalid,
    Unreadable,
}

/// In text order.
pub(crate) fn holes(document: &Document) -> Vec<Hole> {
    let mut holes = Vec::new();
    for tree in document.trees().filter(|tree| tree.has_specifications) {
        let located = document.located(tree.id);
        for (statement, check) in tree.checks().filter(|(_, check)| check.is_specification()) {
            let range = located.in_file(located.tree_map.term(check.condition));
            if &document.text()[range] == "?" {
                holes.push(Hole {
                    procedure: tree.id,
                    statement,
                    check,
                    range,
                });
            }
        }
    }
    holes.sort_by_key(|hole| hole.range.start());
    holes
}

/// Whether the text is one formula and nothing more, so that it can change no code around it.
pub(crate) fn is_formula(document: &Document, text: &str) -> bool {
    let parse = syntax::parse_with(&format!("assert ({text})"), document.spellings());
    let is_one =
        |statement| matches!(statement, Statement::Check { condition, .. } if condition.kind() == Kind::Parenthesized);
    let mut statements = parse.root().children().filter_map(ast::Statement::cast);
    parse.errors.is_empty()
        && parse.comments.is_empty()
        && statements.next().is_some_and(is_one)
        && statements.next().is_none()
}

/// The text with a formula in each hole.
pub(crate) fn filled(document: &Document, holes: &[Hole], formulas: &[&str]) -> String {
    let edits: Edits = holes
        .iter()
        .zip(formulas)
        .map(|(hole, formula)| Edit::replace(hole.range, *formula))
        .collect();
    edits.apply(document.text())
}

/// The worst verdict among the conditions that count.
pub(crate) fn decide(
    document: &mut Document,
    solver: Option<&dyn Solver>,
    counts: impl Fn(&Condition) -> bool,
) -> Outcome {
    let worst = |document: &Document| {
        let outcome = |condition: &Condition| match condition.verdict {
            Verdict::Valid | Verdict::Framed(_) => Outcome::Valid,
            Verdict::Unknown(_) => Outcome::Undecided,
            Verdict::Invalid(_) => Outcome::Invalid,
        };
        document
            .verification()
            .conditions
            .iter()
            .filter(|it| counts(it))
            .map(outcome)
            .max()
            .unwrap_or(Outcome::Valid)
    };
    if worst(document) == Outcome::Undecided && solver.is_some_and(|it| document.consult(it)) {
        document.accept_replies();
    }
    worst(document)
}
