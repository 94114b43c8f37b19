//! `template`: prints a definition to start one's own analysis from.

use std::io::Write;

use super::arguments::Template;
use super::{CommandResult, Failure, Status};

use base::text::listing;
use ide::definition_files::templates;

pub(super) fn run(arguments: &Template, out: &mut dyn Write) -> CommandResult {
    let all = templates(Some(&arguments.name)).map_err(|message| Failure::Error(Status::Misuse, message))?;
    let Some(template) = all.iter().find(|template| template.name == arguments.template) else {
        let names = listing(all.iter().map(|template| &template.name), "and");
        let message = format!(
            "there is no template `{}`; the templates are {names}",
            arguments.template
        );
        return Err(Failure::Error(Status::Misuse, message));
    };
    out.write_all(template.text.as_bytes())?;
    Ok(Status::Fine)
}
