//! The two quick fixes for a wrong answer to an exercise: show which facts are missing or extra, and replace the answer
//! by the solution. `exercises/` works out both.

use super::quick_fix;
use crate::actions::action::{ActionKind, CodeAction, Effect};
use crate::db::Document;
use crate::diagnostics::Diagnostic;
use crate::exercises;

pub(super) fn fixes(document: &Document, diagnostic: &Diagnostic) -> [CodeAction; 2] {
    let reveal = Effect::Reveal(diagnostic.range.start());
    let solution = exercises::solve(document, diagnostic.range);
    [
        CodeAction::new(ActionKind::QuickFix, "Show which facts are missing or extra", reveal),
        quick_fix("Replace the answer by the solution", Ok(solution)),
    ]
}
