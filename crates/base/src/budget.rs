//! The work that a computation may still do. It is a count and not a time, so that a program gets the same verdicts on
//! every machine.
//!
//! Each operation subtracts an estimate of its cost. At zero, the operations give up and the attempt is thrown away.

use std::cell::Cell;

pub struct Budget(Cell<usize>);

impl Budget {
    /// A unit is about one multiplication.
    pub fn new(units: usize) -> Self {
        Self(Cell::new(units))
    }

    #[inline]
    pub fn spend(&self, units: usize) {
        const BETWEEN_CHECKPOINTS: usize = 1 << 14;
        let before = self.0.replace(self.0.get().saturating_sub(units));
        // An edit has to wait for this work, so it must be able to cancel it.
        if before / BETWEEN_CHECKPOINTS != self.0.get() / BETWEEN_CHECKPOINTS {
            crate::cancel::checkpoint();
        }
    }

    #[inline]
    pub fn is_spent(&self) -> bool {
        self.0.get() == 0
    }

    /// Lets an attempt spend at most so many of the units, so that some are left for the next.
    pub fn lend<T>(&self, units: usize, attempt: impl FnOnce(&Self) -> T) -> T {
        let lent = units.min(self.0.get());
        let part = Self::new(lent);
        let result = attempt(&part);
        self.spend(lent - part.0.get());
        result
    }
}
