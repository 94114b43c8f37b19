//! `run`

use std::io::{self, Write};

use super::arguments::{Run, TextOrJson};
use super::files::Source;
use super::setup::Setup;
use super::{Outcome, Status, Stop, note, write_json};
use crate::ir::{Passing, ProcId};
use crate::report::run::{self, Options};

pub(super) fn run(arguments: Run, setup: &mut Setup, out: &mut dyn Write) -> Outcome {
    let source = Source::read(&arguments.file, setup)?;
    let document = source.valid_document()?;
    let Run {
        variables,
        max_steps,
        choices,
        seed,
        trace,
        format,
        ..
    } = arguments;
    let document = document.with_inputs(variables.iter().map(|(name, _)| name.as_str()));
    let main = document.procedure_named("main").filter(|_| document.runs_main());
    let is_known = |name: &str| {
        let variable = document.program().resolve(main.unwrap_or(ProcId::TOP_LEVEL), name);
        let is_parameter =
            |it| main.is_some_and(|main| document.program()[main].body.parameters(Passing::Value).contains(it));
        variable.is_some_and(is_parameter) || document.program().resolve(ProcId::TOP_LEVEL, name).is_some()
    };
    for (name, _) in variables.iter().filter(|(name, _)| !is_known(name)) {
        note(&format!(
            "warning: {}: the program has no global variable `{name}`",
            source.name
        ));
    }
    let (options, input) = (
        Options {
            variables,
            max_steps,
            choices: choices.unwrap_or_default(),
            seed,
            trace,
            reads_inputs: false,
        },
        &mut io::stdin().lock(),
    );
    if format == TextOrJson::Json {
        let outcome = run::run(&document, &options, input, None);
        write_json(out, &outcome)?;
        return Ok(if outcome.error.is_some() {
            Status::Problem
        } else {
            Status::Fine
        });
    }
    let outcome = run::run(&document, &options, input, Some(out));
    if let Some(error) = outcome.output_error {
        return Err(error.into());
    }
    // A program without output shows its results as its final state.
    if outcome.error.is_none() && !document.program().has_output {
        write!(out, "{}", outcome.state())?;
    } else {
        write!(out, "{}", outcome.returned_line())?;
    }
    out.flush()?;
    for warning in &outcome.warnings {
        note(&format!("warning: {}, {warning}", source.name));
    }
    if outcome.has_unassigned_reads {
        note("note: `--var` gives a global variable a value before the run, as in `--var x=5`");
    }
    outcome.error.map_or(Ok(Status::Fine), |error| {
        Err(Stop::Error(Status::Problem, format!("{}, {error}", source.name)))
    })
}
