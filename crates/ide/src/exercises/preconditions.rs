//! Solves and judges the exercises that ask for a weakest precondition. The verifier computes the solution. To judge an
//! answer, this file writes a small program that ends in `ensures (answer) <=> (solution)`, and verifies that.

use itertools::Itertools;
use semantics::hir::{CheckKind, Term};
use semantics::ir::{Block, ProcId};
use verifier::{Mark, Preconditions, Solver};

use super::holes::{self, Outcome};
use crate::db::Document;
use crate::errors::errors;
use crate::report::preconditions::{at, main_unit, mark_of};

pub(super) fn before(document: &Document, block: Option<Block>) -> Result<String, String> {
    if document.trees().all(|tree| tree.checks().next().is_none()) {
        return Err("there is no postcondition; end the program with one, as in `{ x > 0 }`".to_owned());
    } else if !holes::holes(document).is_empty() {
        return Err("there is no weakest precondition while an annotation is still `?`".to_owned());
    }
    let (subject, unit) = (
        document.verified_subject(),
        block.map_or_else(|| main_unit(document), |it| it.procedure),
    );
    let mark = block.map_or(Some(Mark::Before(document.located(unit).tree.root)), |it| {
        mark_of(document, it)
    });
    let found = mark
        .map(|it| at(document, &mut Preconditions::new(&subject), unit, it))
        .transpose()?;
    Ok(found
        .flatten()
        .ok_or("there is no weakest precondition at this place")?
        .simplified)
}

/// It verifies a program of its own, which has the functions of this one and claims that the two are equivalent.
pub(super) fn compare(document: &Document, answer: &str, right: &str, solver: Option<&dyn Solver>) -> Outcome {
    if !holes::is_formula(document, answer) {
        return Outcome::Unreadable;
    }
    let program = document.program();
    let is_function =
        |id| id != ProcId::TOP_LEVEL && program[id].body.gives_value() && Some(id) != document.procedure_named("main");
    let functions = document
        .procedures()
        .filter(|it| is_function(it.id()))
        .map(|it| &document.text()[it.range])
        .join(";\n");
    // Without new values, `old(x)` and `x` would be the same.
    let variables = program.procedures.iter().flat_map(|it| it.body.variables.iter());
    let reads = variables
        .map(|it| format!("read {};\n", program.names.written(it)))
        .unique()
        .join("");
    let text = format!("{functions};\n{reads}skip;\nensures (({answer}) <=> ({right}))\n");
    let mut trial = document.with_flags(text, document.settings().clone());
    let tree = trial.located(ProcId::TOP_LEVEL).tree;
    let has_effect = |(_, check): (_, semantics::hir::Check)| {
        check.kind != CheckKind::Ensures || tree.terms.contains(check.condition, &Term::reads_or_draws)
    };
    if !errors(&trial).is_empty() || tree.checks().any(has_effect) {
        return Outcome::Unreadable;
    }
    holes::decide(&mut trial, solver, |it| {
        it.claim.place.procedure == ProcId::TOP_LEVEL && !it.claim.kind.is_about_safety()
    })
}
