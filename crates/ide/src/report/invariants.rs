//! Lists the loop invariants and variants that the verifier has inferred, by line, for `prove --invariants`.

use itertools::Itertools;
use serde::Serialize;
use verifier::FoundInvariant;

use super::markup::terminal;
use crate::db::Document;

#[derive(Serialize)]
pub struct Row {
    line: u32,
    invariant: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    variant: Option<String>,
}

/// In the order of the text.
pub fn rows(document: &Document) -> Vec<Row> {
    let start = |found: &&FoundInvariant| document.range_of_place(found.place).start();
    let row = |found: &FoundInvariant| Row {
        line: document.line_number(start(&found)),
        invariant: found.formula.clone(),
        variant: found.variant.clone(),
    };
    document.invariants().iter().sorted_by_key(start).map(row).collect()
}

pub fn text(document: &Document, file: &str) -> String {
    let mut text = String::new();
    for Row {
        line,
        invariant,
        variant,
    } in rows(document)
    {
        if invariant != "true" {
            text += &format!("{file}:{line}: inv {invariant}\n");
        }
        text.extend(variant.map(|it| format!("{file}:{line}: decreases {it}\n")));
    }
    if text.is_empty() {
        "No invariant was found.\n".to_owned()
    } else {
        terminal(&text)
    }
}
