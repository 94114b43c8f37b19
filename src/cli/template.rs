//! `template`

use std::io::Write;

use super::arguments::Template;
use super::{Outcome, Status, Stop};

use base::text::listing;
use ide::definition_files::templates;

pub(super) fn run(arguments: &Template, out: &mut dyn Write) -> Outcome {
    let all = templates(Some(&arguments.name)).map_err(|message| Stop::Error(Status::Misuse, message))?;
    let Some(template) = all.iter().find(|template| template.name == arguments.template) else {
        let names = listing(all.iter().map(|template| &template.name), "and");
        let message = format!(
            "there is no template `{}`; the templates are {names}",
            arguments.template
        );
        return Err(Stop::Error(Status::Misuse, message));
    };
    out.write_all(template.text.as_bytes())?;
    Ok(Status::Fine)
}
