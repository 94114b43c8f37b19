//! `run`: runs a program on standard input and output.

use std::io::{self, Write};

use super::arguments::{Run, TextOrJson};
use super::files::InputFile;
use super::setup::Setup;
use super::{CommandResult, Failure, Status, note, write_json};

use ide::db::Document;
use ide::report::run::{self, Options};
use num_bigint::BigInt;

/// The program, for which these variables are inputs.
pub(super) fn document_with(source: &InputFile, variables: &[(String, BigInt)]) -> Result<Document, Failure> {
    let document = source
        .valid_document()?
        .with_inputs(variables.iter().map(|(name, _)| name.as_str()));
    for warning in run::unknown_variables(&document, variables) {
        note(&format!("warning: {}: {warning}", source.name));
    }
    Ok(document)
}

pub(super) fn run(arguments: Run, setup: &mut Setup, out: &mut dyn Write) -> CommandResult {
    let source = InputFile::read(&arguments.file, setup)?;
    let document = document_with(&source, &arguments.variables)?;
    let Run {
        variables,
        max_steps,
        choices,
        seed,
        trace,
        format,
        ..
    } = arguments;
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
        Err(Failure::Error(Status::Problem, format!("{}, {error}", source.name)))
    })
}
