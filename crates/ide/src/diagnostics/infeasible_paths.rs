//! Makes a hint of an uninitialized read or a missing `return` that no run meets, and gives the input for a read that
//! some run does perform.

use analysis::analyses::checks::MaybeAssigned;
use base::text::{TextRange, abbreviate};
use prover::{Barrier, Read};
use semantics::ir::{Action, Point, ProcId};

use super::{Code, Diagnostic, Severity};
use crate::db::Document;
use crate::report::{block_text, expression_text, verdicts};

/// The read that a diagnostic stands for, if the prover may refine it.
fn read_of(document: &Document, diagnostic: &Diagnostic) -> Option<Read> {
    let is_refined =
        diagnostic.code == Code::PossiblyUninitialized && document.settings().refine_warnings != Some(false);
    let (point, variable) = diagnostic.point.zip(diagnostic.variable).filter(|_| is_refined)?;
    Some(Read { point, variable })
}

/// The function that a diagnostic is about, if it returns a value on some paths and the prover may refine that.
fn function_of(document: &Document, diagnostic: &Diagnostic) -> Option<ProcId> {
    let is_refined = diagnostic.code == Code::MissingReturn && document.settings().refine_warnings != Some(false);
    let call = document
        .program()
        .site(diagnostic.point.filter(|_| is_refined)?)
        .action()
        .call()?;
    document.program()[call.callee].body.returned.map(|_| call.callee)
}

pub fn can_be_refined(diagnostic: &Diagnostic) -> bool {
    matches!(diagnostic.code, Code::PossiblyUninitialized | Code::MissingReturn)
}

/// Whether it is about a read or a call that some paths have a value for.
pub fn depends_on_path(document: &Document, diagnostic: &Diagnostic) -> bool {
    function_of(document, diagnostic).is_some()
        || read_of(document, diagnostic).is_some_and(|Read { point, variable }| {
            let assigned = document
                .maybe_assigned()
                .at(&MaybeAssigned, document.program().site(point));
            assigned.entry.contains(variable)
        })
}

pub fn refine(document: &Document, diagnostics: &mut [Diagnostic]) {
    // A run of a file with errors cannot be repeated.
    let can_run = std::cell::LazyCell::new(|| super::errors(document).is_empty());
    for diagnostic in diagnostics {
        soften(document, diagnostic);
        if let Some(read) = read_of(document, diagnostic).filter(|_| *can_run)
            && let Some(witness) = document.witnesses_of_reads().get(&read)
        {
            if depends_on_path(document, diagnostic) {
                let run = verdicts::occasion(witness);
                diagnostic.message += &format!("; that happens {run}");
            }
            diagnostic.witness = Some(witness.clone());
        }
    }
}

pub fn soften(document: &Document, diagnostic: &mut Diagnostic) {
    let names = &document.program().names;
    let (claim, Cause { text, place }) = if let Some(read) = read_of(document, diagnostic)
        && let Some(&barrier) = document.harmless_reads().get(&read)
    {
        let name = names.of(read.variable);
        let claim =
            format!("`({name},?)` reaches this point in the equations, but no run reads `{name}` here without a value");
        (claim, cause(document, read.point.procedure, barrier))
    } else if let Some(function) = function_of(document, diagnostic)
        && let Some(&barrier) = document.harmless_ends().get(&function)
    {
        let name = names.of_procedure(function);
        let claim = format!("a path through `{name}` has no `return`, but no run of it ends without a value");
        (claim, cause(document, function, barrier))
    } else {
        return;
    };
    diagnostic.severity = Severity::Hint;
    diagnostic.message = format!("{claim}: {text}");
    diagnostic.related = Vec::from_iter(place.map(|range| (range, "this rules the path out".to_owned())));
}

struct Cause {
    text: String,
    place: Option<TextRange>,
}

fn cause(document: &Document, procedure: ProcId, barrier: Barrier) -> Cause {
    let program = document.program();
    let named = |point: Point| {
        format!(
            "`{}` on line {}",
            abbreviate(&block_text(document, point), 40),
            document.line_of(point)
        )
    };
    let (text, place) = match barrier {
        Barrier::Test { point, outcome } => (
            format!("as long as it has none, {} is never {outcome}", named(point)),
            Some(document.range_of(point)),
        ),
        Barrier::Guard(guard) => {
            let condition = abbreviate(&expression_text(document, procedure, guard.condition), 40);
            let range = document.located(procedure).expr(guard.condition);
            (
                format!("as long as it has none, `{condition}` is never {}", guard.truth),
                Some(range),
            )
        }
        Barrier::Node(point) if program.site(point).block().is_some() => {
            let effect = match program.site(point).action() {
                Action::Assert(_) | Action::Assume(_) => "stops every run in which it has none",
                Action::Call(_) => "returns only once it has one",
                _ => "always gives it one",
            };
            (format!("{} {effect}", named(point)), Some(document.range_of(point)))
        }
        Barrier::Node(_) | Barrier::Calls if procedure == ProcId::TOP_LEVEL => {
            ("every run that lacks one stops earlier".to_owned(), None)
        }
        Barrier::Node(_) | Barrier::Calls => (
            format!(
                "no run calls `{}` before it has one",
                program.names.of_procedure(procedure)
            ),
            None,
        ),
    };
    Cause { text, place }
}
