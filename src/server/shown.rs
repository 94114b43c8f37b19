//! The results that take long, as the editor shows them now. They stay until new ones are ready, so nothing flickers.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use base::text::{Edit, TextRange, TextSize};
use ide::annotations::ticks::Tick;
use ide::diagnostics::Diagnostic;

#[derive(Clone, Default)]
pub(super) struct SlowResults {
    pub slow: Vec<Diagnostic>,
    pub from_verdicts: Vec<Diagnostic>,
    /// The warnings that the prover can turn into hints, as it has left them.
    pub refinable: Vec<Diagnostic>,
    /// `None` until the prover has finished once.
    pub ticks: Option<Vec<Tick>>,
}

#[derive(Clone, Default)]
pub(super) struct ShownResults(Arc<Mutex<SlowResults>>);

impl ShownResults {
    pub fn lock(&self) -> MutexGuard<'_, SlowResults> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Moves the results along with an edit, and drops those of which nothing is left.
    pub fn follow(&self, edit: &Edit) {
        let SlowResults {
            slow,
            from_verdicts,
            refinable,
            ticks,
        } = &mut *self.lock();
        // What the prover has found about a piece of text does not hold once that is edited.
        refinable.retain(|it| edit.range.end() <= it.range.start() || it.range.end() <= edit.range.start());
        for diagnostics in [slow, from_verdicts, refinable] {
            diagnostics.retain_mut(|diagnostic| {
                diagnostic.range = moved(diagnostic.range, edit);
                for (range, _) in &mut diagnostic.related {
                    *range = moved(*range, edit);
                }
                !diagnostic.range.is_empty()
            });
        }
        if let Some(ticks) = ticks {
            // An assertion that has been edited has to be proved again.
            ticks.retain(|tick| tick.range.intersect(edit.range).is_none());
            for tick in ticks {
                tick.range = moved(tick.range, edit);
            }
        }
    }
}

/// Where a range is after an edit.
fn moved(range: TextRange, edit: &Edit) -> TextRange {
    let new_end = edit.range.start() + TextSize::of(&edit.text);
    let after = |at: TextSize| new_end + at.checked_sub(edit.range.end()).unwrap_or_default();
    let start = if range.start() < edit.range.start() {
        range.start()
    } else {
        after(range.start())
    };
    let end = if range.end() <= edit.range.start() {
        range.end()
    } else {
        after(range.end())
    };
    TextRange::new(start, end.max(start))
}
