//! `verify` and `wp`: Hoare logic.

use std::io::Write;

use ide::db::Document;
use ide::diagnostics;
use ide::report::{Format, conditions, preconditions};

use super::arguments::{Verify, VerifyFormat, Wp};
use super::files::InputFile;
use super::setup::Setup;
use super::views::write;
use super::{CommandResult, Failure, Status, note, write_json};
use crate::platform;

/// Lets the solver decide what the built-in procedure has left unknown.
pub(super) fn consult_solver(document: &mut Document) {
    if platform::solver(document.settings().smt).is_some_and(|solver| document.consult(&*solver)) {
        document.accept_replies();
    }
}

pub(super) fn verify(arguments: &Verify, setup: &mut Setup, out: &mut dyn Write) -> CommandResult {
    let source = InputFile::read(&arguments.file, setup)?;
    let mut document = source.valid_document()?;
    consult_solver(&mut document);
    let report = match arguments.format {
        VerifyFormat::Smtlib => conditions::report(&document, &document.verification_with_scripts()),
        _ => conditions::report(&document, document.verification()),
    };
    match arguments.format {
        VerifyFormat::Text => out.write_all(report.text(Some(&source.name)).as_bytes())?,
        VerifyFormat::Markdown => out.write_all(report.page().write(Format::Markdown).as_bytes())?,
        VerifyFormat::Latex => out.write_all(report.page().write(Format::Latex).as_bytes())?,
        VerifyFormat::Beamer => out.write_all(report.page().write(Format::Beamer).as_bytes())?,
        VerifyFormat::Smtlib => out.write_all(report.smtlib().as_bytes())?,
        VerifyFormat::Json => {
            write_json(out, &report.rows)?;
            for remark in &report.remarks {
                note(&format!("note: {}: {remark}", source.name));
            }
        }
    }
    Ok(if report.is_valid() {
        Status::Fine
    } else {
        Status::Problem
    })
}

pub(super) fn wp(arguments: &Wp, setup: &mut Setup, out: &mut dyn Write) -> CommandResult {
    let source = InputFile::read(&arguments.file, setup)?;
    let fail = |status, message: &str| Failure::Error(status, format!("{}: {message}", source.name));
    let mut document = source.valid_document()?;
    if let Some(formula) = &arguments.post {
        document = with_postcondition(&document, formula).map_err(|cause| fail(Status::Misuse, &cause))?;
    } else if document.trees().all(|tree| tree.checks().next().is_none()) {
        let message = "there is no postcondition; end the program with one, as in `{ x > 0 }`, or give `--post`";
        return Err(fail(Status::Misuse, message));
    }
    let report = preconditions::report(&document).map_err(|cause| fail(Status::Problem, &cause))?;
    write(out, arguments.format, &report, preconditions::Report::page)
}

fn with_postcondition(old: &Document, formula: &str) -> Result<Document, String> {
    let mut cause = None;
    for text in preconditions::with_postcondition(old, formula) {
        let new = old.with_text(text);
        let errors = diagnostics::errors(&new);
        if errors.is_empty() && preconditions::has_only_new_postcondition(old, &new) {
            return Ok(new);
        }
        cause = cause.or(errors.into_iter().next().map(|error| format!(": {}", error.message)));
    }
    Err(format!("`--post {formula}` is no formula{}", cause.unwrap_or_default()))
}
