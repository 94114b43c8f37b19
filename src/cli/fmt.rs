//! `fmt`

use std::io::Write;
use std::path::Path;

use super::arguments::Fmt;
use super::files::{self, Source};
use super::{Outcome, Status, Stop, folders, note};
use crate::db::Document;
use crate::ide::splitting;
use crate::settings::Settings;
use crate::syntax::{self, Breaks};

pub(super) fn run(arguments: &Fmt) -> Outcome {
    let mut status = Status::Fine;
    for path in folders::expand(&arguments.paths) {
        let outcome = path.and_then(|path| format_file(arguments, &path));
        status = status.max(outcome.unwrap_or_else(Stop::report));
    }
    Ok(status)
}

fn format_file(arguments: &Fmt, path: &Path) -> Outcome {
    let bytes = files::read_bytes(path)?;
    let outcome = Source::from_bytes(path, &bytes).and_then(|source| format(arguments, &source));
    // An editor that filters its buffer through this command must get the text back.
    if matches!(outcome, Err(Stop::Error(..))) && super::names::is_standard_input(path) && !arguments.check {
        files::pass_input_through(&bytes)?;
    }
    outcome
}

fn format(arguments: &Fmt, source: &Source) -> Outcome {
    let document = Document::new(source.text.clone(), Settings::default(), Settings::default());
    let parsed = document.parse();
    let formatted = match arguments.statement_per_line {
        true => splitting::split_lines(&document, arguments.indent),
        false => syntax::format(&source.text, parsed, arguments.indent, Breaks::AsWritten),
    };
    let formatted =
        formatted.map_err(|reason| Stop::Error(Status::Problem, format!("{}: left alone: {reason}", source.name)))?;
    if !arguments.check {
        source.replace(&formatted)?;
        if arguments.statement_per_line
            && syntax::parse_with(&formatted, &parsed.spellings).ambiguities.len() < parsed.ambiguities.len()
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
