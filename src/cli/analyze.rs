//! `analyze`

use std::io::Write;

use itertools::Itertools;

use super::arguments::Analyze;
use super::files::Source;
use super::{Outcome, Status, Stop, write_json};
use crate::analyses;
use crate::report::table::{self, Options};
use crate::settings::Settings;

pub(super) fn run(arguments: &Analyze, flags: &Settings, out: &mut dyn Write) -> Outcome {
    let source = Source::read(&arguments.file)?;
    let document = source.valid_document(flags)?;
    let options = Options { contexts: arguments.show_contexts, gen_and_kill: arguments.format.page().is_none() };
    let kinds = arguments.analysis.as_ref().map_or(analyses::classical(), std::slice::from_ref);
    let tables: Result<Vec<_>, _> = kinds.iter().map(|&kind| table::table(&document, kind, options)).collect();
    let tables = tables.map_err(|limit| Stop::limit(&source, limit))?;
    match (arguments.format.page(), &tables[..]) {
        (Some(format), _) => write!(out, "{}", tables.iter().map(|table| table.page().write(format)).join("\n"))?,
        (None, [table]) => write_json(out, table)?,
        (None, _) => write_json(out, &tables)?,
    }
    Ok(Status::Fine)
}
