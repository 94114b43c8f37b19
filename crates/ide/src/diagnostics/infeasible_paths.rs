//! Refines the warnings `possibly-uninitialized` and `missing-return` with the prover.
//!
//! The analyses follow every path, even an infeasible one, which no run takes:
//!
//! ```text
//! if n > 0 then x := 1; if n > 0 then print x
//! ```
//!
//! If the prover shows that all paths without a value are infeasible, the warning becomes a hint that says why. If it
//! finds a run that reads the variable without a value, the warning gets the input of that run.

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

/// Whether only some of the paths to the read, or through the function, lack a value.
pub fn depends_on_path(document: &Document, diagnostic: &Diagnostic) -> bool {
    function_of(document, diagnostic).is_some()
        || read_of(document, diagnostic).is_some_and(|Read { point, variable }| {
            let assigned = document
                .maybe_assigned()
                .at(&MaybeAssigned, document.program().site(point));
            assigned.entry.contains(variable)
        })
}

/// Softens each warning that no run meets, and adds the input to each that some run is known to meet.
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

/// Makes a hint of the warning if no run meets it.
pub fn soften(document: &Document, diagnostic: &mut Diagnostic) {
    let names = &document.program().names;
    let (claim, Obstacle { text, place }) = if let Some(read) = read_of(document, diagnostic)
        && let Some(&barrier) = document.harmless_reads().get(&read)
    {
        let name = names.of(read.variable);
        let claim =
            format!("`({name},?)` reaches this point in the equations, but no run reads `{name}` here without a value");
        (claim, obstacle(document, read.point.procedure, barrier))
    } else if let Some(function) = function_of(document, diagnostic)
        && let Some(&barrier) = document.harmless_ends().get(&function)
    {
        let name = names.of_procedure(function);
        let claim = format!("a path through `{name}` has no `return`, but no run of it ends without a value");
        (claim, obstacle(document, function, barrier))
    } else {
        return;
    };
    diagnostic.severity = Severity::Hint;
    diagnostic.message = format!("{claim}: {text}");
    diagnostic.related = Vec::from_iter(place.map(|range| (range, "this rules the path out".to_owned())));
}

/// What keeps every run off the paths without a value.
struct Obstacle {
    text: String,
    place: Option<TextRange>,
}

fn obstacle(document: &Document, procedure: ProcId, barrier: Barrier) -> Obstacle {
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
    Obstacle { text, place }
}
