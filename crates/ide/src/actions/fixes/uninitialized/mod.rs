//! Lists the quick fixes of `possibly-uninitialized`: correct a misspelled name, assign 0 first, declare the variable
//! an input, or let all variables start at 0.

mod initialize;
mod misspelling;

use super::declare;
use crate::actions::action::CodeAction;
use crate::db::Document;
use crate::diagnostics::Diagnostic;

pub(super) fn fixes(document: &Document, diagnostic: &Diagnostic) -> Vec<CodeAction> {
    let mut fixes = Vec::new();
    fixes.extend(misspelling::fix(document, diagnostic));
    fixes.extend(initialize::fix(document, diagnostic));
    fixes.extend(declare::input(document, diagnostic));
    fixes.extend(declare::all_inputs(document, diagnostic));
    fixes.extend(declare::zeros(document, diagnostic));
    fixes
}
