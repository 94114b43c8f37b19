//! Renames a variable, an array, a procedure or a label, in the code and in `while:` comments.
//!
//! The new text is read again, and the rename is refused unless every name still stands for what it did.

use crate::db::Document;
use crate::diagnostics;
use crate::editing::{Pairing, all_occurrences, outline};
use crate::occurrences::{self, Occurrence, Symbol};

use base::text::{Edit, Edits, TextRange, TextSize};
use syntax::{Element, Label, is_word, spellings};

/// The name that would be renamed.
pub fn prepare(document: &Document, at: TextSize) -> Result<Option<TextRange>, String> {
    Ok(target(document, at)?.map(|occurrence| occurrence.range))
}

fn target(document: &Document, at: TextSize) -> Result<Option<Occurrence>, String> {
    if let Some(error) = document.parse().errors.first() {
        let line = document.line_number(error.range.start());
        return Err(format!(
            "line {line} has an error that may hide a use of the name; mend that first"
        ));
    }
    if let Some(cause) = diagnostics::unread_settings(document) {
        return Err(format!("{cause}; mend that first"));
    }
    Ok(occurrences::at(document, at))
}

pub fn rename(document: &Document, at: TextSize, new_name: &str) -> Result<Edits, String> {
    let occurrence @ Occurrence { symbol, .. } =
        target(document, at)?.ok_or("there is no variable, procedure or label here")?;
    let (text, new_name) = (document.text(), new_name.trim());
    let is_number = !new_name.is_empty() && new_name.bytes().all(|byte| byte.is_ascii_digit());
    if spellings::is_reserved(new_name) {
        return Err(format!("`{new_name}` is a keyword"));
    } else if !(is_word(new_name) || (is_number && matches!(symbol, Symbol::Label(..)))) {
        return Err(format!(
            "`{new_name}` is not a name: a name starts with a letter, and has letters, digits and `_`"
        ));
    }
    let renamed = |occurrence: Occurrence| match symbol {
        Symbol::Label(..) if is_number && matches!(Label::new(&text[occurrence.range]), Label::Number(_)) => {
            Edit::replace(occurrence.range, spellings::like(&text[occurrence.range], new_name))
        }
        _ => Edit::replace(occurrence.range, new_name),
    };
    let edits: Edits = occurrences::like(document, &occurrence)
        .into_iter()
        .map(renamed)
        .collect();
    check(document, &document.with_text(edits.apply(text)), new_name).map(|()| edits)
}

/// Which of all the occurrences binds this one, if it is the variable of a quantifier.
fn binder_index(document: &Document, all: &[Occurrence], name: &Occurrence) -> Option<usize> {
    let binder = occurrences::binder(document, name.range)?;
    Some(all.partition_point(|it| it.range.start() < binder.start()))
}

fn check(old: &Document, new: &Document, new_name: &str) -> Result<(), String> {
    let (old_tree, new_tree) = (old.parse().root(), new.parse().root());
    let is_restructured = outline(old_tree) != outline(new_tree) || !new.parse().errors.is_empty();
    if is_restructured
        && old_tree
            .tokens()
            .map(Element::kind)
            .eq(new_tree.tokens().map(Element::kind))
    {
        return Err(format!(
            "a name as long as `{new_name}` would shift the code after it, and here its column decides which body it is \
             in; put that body in a group, or the name on a line of its own"
        ));
    }
    if let Some(error) = diagnostics::errors(new)
        .get(diagnostics::errors(old).len()..)
        .and_then(<[_]>::first)
    {
        return Err(format!("`{new_name}` cannot be used here: {}", error.message));
    }
    let (before, after) = (all_occurrences(old), all_occurrences(new));
    if old.runs_main() != new.runs_main() {
        return Err("this would change what the program runs, because it starts `main` by that name".to_owned());
    } else if before.len() != after.len() || is_restructured {
        return Err(format!("`{new_name}` already has a meaning in this file"));
    }
    let mut pairing = Pairing::default();
    let mut keeps_meaning = |old_name: &Occurrence, new_name: &Occurrence| match (
        binder_index(old, &before, old_name),
        binder_index(new, &after, new_name),
    ) {
        (None, None) => pairing.add(&old_name.symbol, &new_name.symbol),
        (old_binder, new_binder) => old_binder == new_binder,
    };
    let Some((before, after)) = before.iter().zip(&after).find(|(old, new)| !keeps_meaning(old, new)) else {
        return Ok(());
    };
    let (old_name, line) = (&old.text()[before.range], old.line_number(before.range.start()));
    let changes_case = old.locals().include(old_name) != old.locals().include(&new.text()[after.range]);
    Err(
        if before.symbol.is_global() != after.symbol.is_global() && changes_case {
            "in this file a capital letter makes a variable local, so the name has to keep its case".to_owned()
        } else {
            format!("`{new_name}` is already in use, and the name on line {line} would change its meaning")
        },
    )
}
