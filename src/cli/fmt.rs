//! `fmt`

use std::io::Write;
use std::path::PathBuf;

use super::arguments::Fmt;
use super::files::{self, Source};
use super::{Outcome, Status, Stop};
use crate::syntax;

pub(super) fn run(arguments: &Fmt) -> Outcome {
    let each =
        files::expand(&arguments.paths).into_iter().map(|path| format(arguments, path).unwrap_or_else(Stop::report));
    Ok(each.max().unwrap_or(Status::Fine))
}

fn format(arguments: &Fmt, path: Result<PathBuf, Stop>) -> Outcome {
    let source = Source::read(&path?)?;
    match syntax::format(&source.text, &syntax::parse(&source.text), arguments.indent) {
        Ok(formatted) if arguments.check && formatted != source.text => {
            writeln!(std::io::stdout(), "{} would be formatted", source.name)?;
            Ok(Status::Problem)
        }
        Ok(_) if arguments.check => Ok(Status::Fine),
        Ok(formatted) => source.replace(&formatted).map(|()| Status::Fine),
        Err(reason) => {
            // An editor that filters its buffer through this command must get the text back.
            if !arguments.check {
                source.replace(&source.text)?;
            }
            Err(Stop::Error(Status::Problem, format!("{}: left alone: {reason}", source.name)))
        }
    }
}
