//! The notes that say where an analysis widens and narrows, and where a limit on contexts, steps or numbers has made
//! its result less precise.

use analysis::analyses::Scope;
use analysis::analyses::support::Solved;
use analysis::dataflow::{Loss, LossKind, Method};
use base::limits;
use base::text::{count, listing};
use itertools::Itertools;
use semantics::ir::ProcId;
use syntax::settings::ContextSetting;

use super::{label, sets};
use crate::db::Document;

/// The notes under a table.
pub(super) fn notes(document: &Document, solved: &dyn Solved) -> Vec<String> {
    let overflows = solved
        .overflowed()
        .iter()
        .map(|&procedure| overflow_note(document, procedure));
    let losses = solved.losses().into_iter().sorted().collect_vec();
    let by_kind = losses.chunk_by(|left, right| left.kind == right.kind);
    overflows
        .chain(by_kind.map(|losses| loss_note(document, losses)))
        .collect()
}

pub(crate) fn overflow_note(document: &Document, procedure: ProcId) -> String {
    let (limit, what) = match document.settings().context.unwrap_or_default() {
        ContextSetting::Functional => (limits::ENTRY_STATES, "entry states"),
        ContextSetting::CallStrings(_) => (limits::CALL_STRINGS, "call strings"),
    };
    let name = document.program().names.of_procedure(procedure);
    format!(
        "`{name}` has more than {limit} {what}. The others were merged, so the result is safe but may be less precise."
    )
}

/// The losses are of one kind.
fn loss_note(document: &Document, losses: &[Loss]) -> String {
    const MOST_LINES: usize = 5;
    let lines = losses
        .iter()
        .map(|loss| document.line_of(loss.point))
        .sorted()
        .dedup()
        .collect_vec();
    let more = (lines.len() > MOST_LINES).then(|| format!("{} more", lines.len() - MOST_LINES));
    let listed = listing(lines.iter().take(MOST_LINES).map(u32::to_string).chain(more), "and");
    let place = format!("{} {listed}", if lines.len() == 1 { "line" } else { "lines" });
    let cause = match losses[0].kind {
        LossKind::ThresholdSteps => "after many steps, a bound that still grew went straight to infinity".to_owned(),
        LossKind::NarrowingSteps => format!("narrowing was stopped after {} passes", limits::NARROWING_STEPS),
        LossKind::LargeNumber => format!("a bound of more than {} bits was dropped", limits::CONSTANT_BITS),
        LossKind::Relations => format!(
            "from there on, the variables are related only within groups of at most {}",
            limits::RELATED_VARIABLES
        ),
    };
    format!("Precision was given up on {place}: {cause}. The result is still safe.")
}

/// How the equations of a procedure are solved, if that takes widening.
pub(super) fn widening(document: &Document, solved: &dyn Solved, scope: &Scope) -> Option<String> {
    let (how, points) = (solved.widening()?, solved.widening_points(scope));
    if points.is_empty() {
        return Some("none, since there is no loop".to_owned());
    }
    let labels = points.iter().map(|point| label(document, point.block)).collect_vec();
    let mut text = format!("∇ at {}", sets::brief(&Some(labels), 60));
    if how.delay > 0 {
        text += &format!(" after {}", count(how.delay as usize, "join"));
    }
    if how.method == Method::Thresholds {
        let thresholds = points
            .iter()
            .flat_map(|point| point.thresholds.iter())
            .sorted()
            .dedup()
            .collect_vec();
        text += &format!(" with the thresholds {}", sets::brief(&Some(thresholds), 100));
    }
    text += &match how.narrowings {
        None => ", then Δ until nothing changes".to_owned(),
        Some(0) => ", and no narrowing".to_owned(),
        Some(1) => ", then Δ once".to_owned(),
        Some(most) => format!(", then Δ at most {most} times"),
    };
    Some(text)
}
