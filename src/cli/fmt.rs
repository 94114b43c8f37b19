//! `fmt`: formats programs in place, or prints them for a handout.

use std::io::Write;
use std::path::Path;

use super::arguments::{Fmt, ListingFormat};
use super::files::{self, InputFile};
use super::setup::Setup;
use super::{CommandResult, Failure, Status, folders, note};

use ide::actions::splitting;
use ide::report::{self, Format, Page};
use syntax::Breaks;

pub(super) fn run(arguments: &Fmt, setup: &mut Setup) -> CommandResult {
    let mut status = Status::Fine;
    for path in folders::expand(&arguments.paths, &mut |path| folders::is_program(path, setup)) {
        let outcome = path.and_then(|path| format_file(arguments, &path, setup));
        status = status.max(outcome.unwrap_or_else(Failure::report));
    }
    Ok(status)
}

fn format_file(arguments: &Fmt, path: &Path, setup: &mut Setup) -> CommandResult {
    let bytes = files::read_bytes(path)?;
    let outcome = InputFile::from_bytes(path, &bytes, setup).and_then(|source| {
        source.require_valid_config(setup)?;
        format(arguments, &source)
    });
    // An editor that filters its buffer through this command must get the text back.
    if matches!(outcome, Err(Failure::Error(..) | Failure::Reported(_)))
        && super::names::is_standard_input(path)
        && !(arguments.check || arguments.labels || arguments.format.is_some())
    {
        files::pass_input_through(&bytes)?;
    }
    outcome
}

fn format(arguments: &Fmt, source: &InputFile) -> CommandResult {
    let document = source.document();
    let parsed = document.parse();
    let formatted = match arguments.statement_per_line {
        true => splitting::split_lines(&document, arguments.indent),
        false => syntax::format(&source.text, parsed, arguments.indent, Breaks::AsWritten),
    };
    let formatted = formatted
        .map_err(|reason| Failure::Error(Status::Problem, format!("{}: left alone: {reason}", source.name)))?;
    if arguments.labels || arguments.format.is_some() {
        source.valid_document()?;
        let text = if arguments.labels {
            report::with_labels(&document.with_text(formatted))
        } else {
            formatted
        };
        let format = match arguments.format.unwrap_or(ListingFormat::Text) {
            ListingFormat::Text => Format::Text,
            ListingFormat::Markdown => Format::Markdown,
            ListingFormat::Latex => Format::Latex,
            ListingFormat::Beamer => Format::Beamer,
        };
        std::io::stdout().write_all(Page::of_program(&text).write(format).as_bytes())?;
    } else if !arguments.check {
        source.replace(&formatted)?;
        if arguments.statement_per_line
            && document.with_text(formatted).parse().ambiguities.len() < parsed.ambiguities.len()
        {
            let advice = "a body could be read in two ways; check that the indentation shows the one that you mean";
            note(&format!("note: {}: {advice}", source.name));
        }
    } else if formatted != source.text {
        writeln!(std::io::stdout(), "{} would be formatted", source.name)?;
        return Ok(Status::Problem);
    }
    Ok(Status::Fine)
}
