//! `rewrite`: applies refactorings to a whole program.

use std::io::Write;

use super::arguments::{Rewrite, TextOrJson};
use super::files::InputFile;
use super::setup::Setup;
use super::{CommandResult, Failure, Status, write_json};

use ide::actions::refactorings;
use ide::diagnostics;

pub(super) fn run(arguments: &Rewrite, setup: &mut Setup, out: &mut dyn Write) -> CommandResult {
    let source = InputFile::read(&arguments.file, setup)?;
    let document = source.valid_document()?;
    if let Some(cause) = diagnostics::unread_settings(&document) {
        let message = format!("{}: left alone, because {cause}", source.name);
        return Err(Failure::Error(Status::Problem, message));
    }
    let text = refactorings::rewrite(&document, &arguments.passes);
    let text = text.map_err(|limit| Failure::limit(&source, limit))?;
    if arguments.write {
        source.replace(&text)?;
    }
    match arguments.format {
        TextOrJson::Json => write_json(out, &serde_json::json!({"text": text, "changed": text != source.text}))?,
        TextOrJson::Text if !arguments.write => source.print(&text)?,
        TextOrJson::Text => {}
    }
    Ok(Status::Fine)
}
