//! Work is bounded by a count and never by the clock, so that a program gets the same verdicts on every machine.

use std::cell::Cell;

pub(super) struct Budget(Cell<usize>);

impl Budget {
    /// A unit is about one multiplication.
    pub fn new(units: usize) -> Self {
        Self(Cell::new(units))
    }

    pub fn spend(&self, units: usize) {
        self.0.set(self.0.get().saturating_sub(units));
    }

    pub fn is_spent(&self) -> bool {
        self.0.get() == 0
    }
}
