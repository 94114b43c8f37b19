//! `dominance`, `ssa` and `slice`.

use std::io::Write;

use ide::actions::slices;
use ide::cursor::block_on_line;
use ide::report::{dominance, ssa};

use super::arguments::{Dominance, Slice, Ssa, SsaKind};
use super::setup::Setup;
use super::views::{block, misuse, open, write, write_page};
use super::{CommandResult, Failure, Status, write_json};

pub(super) fn dominance(arguments: &Dominance, setup: &mut Setup, out: &mut dyn Write) -> CommandResult {
    let (_, document) = open(&arguments.file, setup)?;
    match arguments.format.page() {
        Some(format) => write_page(dominance::page(&document), format, out)?,
        None => write_json(out, &dominance::rows(&document))?,
    }
    Ok(Status::Fine)
}

pub(super) fn ssa(arguments: &Ssa, setup: &mut Setup, out: &mut dyn Write) -> CommandResult {
    let (_, document) = open(&arguments.file, setup)?;
    write(
        out,
        arguments.format,
        &ssa::report(&document, arguments.kind == SsaKind::Pruned),
        ssa::Report::page,
    )
}

pub(super) fn slice(arguments: &Slice, setup: &mut Setup, out: &mut dyn Write) -> CommandResult {
    let (source, document) = open(&arguments.file, setup)?;
    let at = match &arguments.at {
        Some(label) => block(&source, &document, label)?,
        None => block_on_line(&document, arguments.line.unwrap_or(1)).map_err(|cause| misuse(&source, cause))?,
    };
    let variables = arguments
        .variables
        .as_ref()
        .map(|names| slices::variables_named(&document, at, names));
    let variables = variables.transpose().map_err(|cause| misuse(&source, cause))?;
    let report = slices::slice(&document, at, variables, arguments.forward).report();
    write(out, arguments.format, &report, slices::Report::page)?;
    report.obstacle.map_or(Ok(Status::Fine), |cause| {
        Err(Failure::Error(Status::Problem, format!("{}: {cause}", source.name)))
    })
}
