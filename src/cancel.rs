//! Lets long computations stop when their answer is no longer wanted.

/// Unwinds if the document has changed or the request was cancelled. Long loops call this now and then.
pub(crate) fn checkpoint() {
    salsa::with_attached_database(|db| db.unwind_if_revision_cancelled());
}

/// A checkpoint for tight loops, which looks only once in a while.
#[derive(Default)]
pub(crate) struct Ticker(u8);

impl Ticker {
    #[inline]
    pub fn tick(&mut self) {
        self.0 = self.0.wrapping_add(1);
        if self.0 == 0 {
            checkpoint();
        }
    }
}
