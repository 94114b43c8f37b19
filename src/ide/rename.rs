//! Renames a variable, an array, a procedure or a label, in the code and in `while:` comments.
//!
//! The new text is read again, and the rename is refused unless every name still stands for what it did.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::diagnostics;
use super::editing::outline;
use super::occurrences::{self, Occurrence, Symbol};
use crate::db::Document;
use crate::syntax::{Label, is_word, spellings};
use crate::text::{Edit, Edits, TextRange, TextSize};

/// The name that would be renamed.
pub(crate) fn prepare(document: &Document, at: TextSize) -> Result<Option<TextRange>, String> {
    Ok(target(document, at)?.map(|occurrence| occurrence.range))
}

fn target(document: &Document, at: TextSize) -> Result<Option<Occurrence>, String> {
    if let Some(error) = document.parse().errors.first() {
        let line = document.line_number(error.range.start());
        return Err(format!("line {line} has an error that may hide a use of the name; mend that first"));
    }
    Ok(occurrences::at(document, at))
}

pub(crate) fn rename(document: &Document, at: TextSize, new_name: &str) -> Result<Edits, String> {
    let Occurrence { symbol, .. } = target(document, at)?.ok_or("there is no variable, procedure or label here")?;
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
        Symbol::Label(_, Label::Number(_)) if is_number => {
            Edit::replace(occurrence.range, spellings::like(&text[occurrence.range], new_name))
        }
        _ => Edit::replace(occurrence.range, new_name),
    };
    let edits: Edits = occurrences::of(document, &symbol).into_iter().map(renamed).collect();
    check(document, &document.with_text(edits.apply(text)), new_name).map(|()| edits)
}

fn check(old: &Document, new: &Document, new_name: &str) -> Result<(), String> {
    if let Some(error) = diagnostics::errors(new).get(diagnostics::errors(old).len()..).and_then(<[_]>::first) {
        return Err(format!("`{new_name}` cannot be used here: {}", error.message));
    }
    let everything =
        |document: &Document| occurrences::within(document, TextRange::up_to(TextSize::of(document.text())));
    let (before, after) = (everything(old), everything(new));
    if old.runs_main() != new.runs_main() {
        return Err("this would change what the program runs, because it starts `main` by that name".to_owned());
    } else if before.len() != after.len() || outline(old.parse().root()) != outline(new.parse().root()) {
        return Err(format!("`{new_name}` already has a meaning in this file"));
    }
    let is_global = |symbol: &Symbol| matches!(symbol, Symbol::Variable(variable) if variable.is_global());
    let (mut forward, mut backward) = (FxHashMap::default(), FxHashMap::default());
    for (before, after) in before.iter().zip_eq(&after) {
        let line = old.line_number(before.range.start());
        if is_global(&before.symbol) != is_global(&after.symbol)
            && old.capitalized_locals()
            && old.text()[before.range].starts_with(char::is_uppercase) != new_name.starts_with(char::is_uppercase)
        {
            return Err(
                "in this file a capital letter makes a variable local, so the name has to keep its case".to_owned()
            );
        }
        let is_split = *forward.entry(&before.symbol).or_insert(&after.symbol) != &after.symbol;
        let is_merged = *backward.entry(&after.symbol).or_insert(&before.symbol) != &before.symbol;
        if is_split || is_merged || is_global(&before.symbol) != is_global(&after.symbol) {
            return Err(format!(
                "`{new_name}` is already in use, and the name on line {line} would change its meaning"
            ));
        }
    }
    Ok(())
}
