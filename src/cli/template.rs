//! `template`

use std::io::Write;

use super::arguments::Template;
use super::{Outcome, Status, Stop};

use base::text::listing;
use ide::definition_files::templates;

pub(super) fn run(arguments: &Template, out: &mut dyn Write) -> Outcome {
    let is_part = |character: char| character.is_alphanumeric() || "-_".contains(character);
    if !arguments.name.starts_with(char::is_alphabetic) || !arguments.name.chars().all(is_part) {
        let message = format!(
            "`{}` cannot be a name: use a letter, and then letters, digits, `_` and `-`",
            arguments.name
        );
        return Err(Stop::Error(Status::Misuse, message));
    }
    let all = templates(Some(&arguments.name));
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
