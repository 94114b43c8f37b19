//! `rewrite`

use std::io::Write;

use super::arguments::{Rewrite, TextOrJson};
use super::files::Source;
use super::{Outcome, Status, Stop, write_json};
use crate::ide::refactorings;
use crate::settings::Settings;

pub(super) fn run(arguments: &Rewrite, flags: &Settings, out: &mut dyn Write) -> Outcome {
    let source = Source::read(&arguments.file)?;
    let text = refactorings::rewrite(&source.valid_document(flags)?, &arguments.passes);
    let text = text.map_err(|limit| Stop::limit(&source, limit))?;
    if arguments.write {
        source.replace(&text)?;
    }
    match arguments.format {
        TextOrJson::Json => write_json(out, &serde_json::json!({"text": text, "changed": text != source.text}))?,
        // `out` would drop control characters, and a program's text has to stay as it is.
        TextOrJson::Text if !arguments.write => {
            std::io::stdout().write_all(text.as_bytes()).and_then(|()| std::io::stdout().flush())?
        }
        TextOrJson::Text => {}
    }
    Ok(Status::Fine)
}
