//! The formatter. It changes only white space: `statements` chooses the indentation, `spacing` the spaces within a
//! line, and `printer` keeps the author's line breaks and comments.
//!
//! Indentation can change what a WHILE program means. So the result is parsed again, and is refused unless it has the
//! same tree.

mod printer;
mod spacing;
mod statements;

use statements::Groups;

use crate::{Element, Kind, Parse, parse_with};

use base::text::LineIndex;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Indent {
    Spaces(u32),
    Tab,
}

/// Where lines end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breaks {
    AsWritten,
    /// Also before each statement, `else` and closer. The indentation then shows how each body is read.
    AtEachStatement,
}

/// The formatted text, or why the text has to stay as it is.
pub fn format(text: &str, parsed: &Parse, indent: Indent, breaks: Breaks) -> Result<String, String> {
    let line = |at| LineIndex::new(text).line_number(at);
    if let Some(error) = parsed.errors.first() {
        let line = line(error.range.start());
        return Err(format!(
            "line {line} has an error, so the layout may not show what is meant: {}",
            error.message()
        ));
    }
    let write = |groups| {
        let formatted = statements::write(text, parsed, indent, breaks, groups);
        let reparsed = parse_with(&formatted, &parsed.spellings);
        let is_same =
            structure(parsed.root()).eq(structure(reparsed.root())) && parsed.comments.len() == reparsed.comments.len();
        (is_same && reparsed.errors.is_empty()).then_some((formatted, reparsed))
    };
    let indented = write(Groups::Indented);
    let has_new_note = |(_, reparsed): &(String, Parse)| reparsed.ambiguities.len() > parsed.ambiguities.len();
    let written = match indented {
        Some(written) if !has_new_note(&written) => Some(written),
        _ => write(Groups::UnderFirstStatement)
            .filter(|it| indented.is_none() || !has_new_note(it))
            .or(indented),
    };
    let Some((formatted, reparsed)) = written else {
        return Err(
            "its layout carries meaning that regular indentation would change; put its bodies in groups".into(),
        );
    };
    if breaks == Breaks::AsWritten && reparsed.ambiguities.len() < parsed.ambiguities.len() {
        let kept = reparsed
            .ambiguities
            .iter()
            .zip(&parsed.ambiguities)
            .take_while(|(new, old)| new.kind == old.kind);
        let line = line(parsed.ambiguities[kept.count()].range.start());
        return Err(format!(
            "line {line} can be read in two ways, and formatting would hide that; choose one first"
        ));
    }
    Ok(formatted)
}

/// All that a tree says, apart from its white space and comments.
fn structure(root: Element<'_>) -> impl Iterator<Item = (Kind, &str, usize)> {
    root.descendants()
        .map(|element| (element.kind(), element.text(), element.children().count()))
}
