//! The quick fix for a misspelled variable, which is read but never assigned. It replaces each read in the procedure by
//! the similar name that `diagnostics/similar_names.rs` finds.
//!
//! ```text
//! count := 1;           count := 1;
//! print cuont     ⇒     print count
//! ```

use crate::actions::action::CodeAction;
use crate::actions::fixes::quick_fix;
use crate::db::Document;
use crate::diagnostics::{Diagnostic, meant_by};
use crate::occurrences::{self, Role, Symbol};

use base::text::Edit;

/// Corrects every read of the name in the procedure.
pub(super) fn fix(document: &Document, diagnostic: &Diagnostic) -> Option<CodeAction> {
    let (variable, procedure) = (diagnostic.variable?, diagnostic.block?.procedure);
    let meant = meant_by(document, procedure, variable)?;
    let mut reads = occurrences::of(document, &Symbol::Variable(variable));
    reads.retain(|it| it.role == Role::Read && document.procedure_at(it.range.start()).id() == procedure);
    let edits = reads.iter().map(|read| Edit::replace(read.range, meant.as_str()));
    Some(quick_fix(
        format!("Replace `{}` by `{meant}`", document.program().names.of(variable)),
        Ok(edits.collect()),
    ))
}
