//! Offers to run or debug the program with the input that makes it go wrong. The prover has found that input, and
//! `diagnostics/verdicts.rs` or `diagnostics/infeasible_paths.rs` has put it into the diagnostic.

use prover::Witness;

use crate::actions::action::{ActionKind, CodeAction, Effect};
use crate::diagnostics::Code;
use crate::report::verdicts::run_with;

pub(super) fn repeat_run(code: Code, witness: &Witness) -> [CodeAction; 2] {
    let title = run_with(witness).map_or("Run the program".to_owned(), |run| format!("Run with {run}"));
    let debug = Effect::Debug {
        witness: witness.clone(),
        stops_at_warning: matches!(code, Code::PossiblyUninitialized | Code::IndexOutOfBounds),
    };
    [
        CodeAction::new(ActionKind::QuickFix, title, Effect::Run(witness.clone())),
        CodeAction::new(ActionKind::QuickFix, "Debug this run", debug),
    ]
}
