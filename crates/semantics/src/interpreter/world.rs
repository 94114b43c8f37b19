//! What a run takes from outside and gives to it: input, output and choices.

use num_bigint::BigInt;

use super::Event;
use crate::ir::{ExprId, Point, ProcId};

/// Where input comes from and output goes.
pub trait World {
    /// The next number, or why there is none.
    fn read(&mut self) -> Result<BigInt, String>;
    fn print(&mut self, line: String) -> Result<(), String>;
    /// Decides a test that is a lone `*`.
    fn choose(&mut self) -> bool;
    /// Any number below `count`, which is at least 1.
    fn draw(&mut self, count: u64) -> u64;

    /// The next value of a `*`, a `?` or a range, if this world fixes it. With `None`, the value is random.
    fn dictate(&mut self, _point: Point, _range: ChoiceRange) -> Option<BigInt> {
        None
    }

    /// What a cell of a global array has held from the start, if this world fills cells as they are read.
    fn fill(&mut self, _array: &str, _index: &BigInt) -> Option<BigInt> {
        None
    }

    /// Sees the operands of each comparison, divisor and index, if the machine `reports_operands`.
    fn measure(&mut self, _procedure: ProcId, _expr: ExprId, _left: &BigInt, _right: &BigInt) {}

    /// Sees each step of a traced run, and can stop it.
    fn observe(&mut self, _event: Event) -> Result<(), String> {
        Ok(())
    }
}

impl dyn World + '_ {
    pub fn any_truth(&mut self, point: Point) -> bool {
        match self.dictate(point, ChoiceRange::Truth) {
            Some(value) => value != BigInt::ZERO,
            None => self.choose(),
        }
    }

    pub fn any_number(&mut self, point: Point) -> BigInt {
        match self.dictate(point, ChoiceRange::AnyNumber) {
            Some(value) => value,
            // Zero comes up often, so that a test of such a value can fail.
            None if self.draw(4) == 0 => BigInt::ZERO,
            None => BigInt::from(self.draw(201)) - 100,
        }
    }

    pub fn any_between(&mut self, point: Point, low: BigInt, high: BigInt) -> Result<BigInt, String> {
        if low > high {
            return Err("this range is empty: its first bound is above its second".to_owned());
        }
        if let Some(value) = self.dictate(point, ChoiceRange::Between(&low, &high)) {
            if value < low || value > high {
                return Err(format!("the given choice {value} is not in this range"));
            }
            return Ok(value);
        }
        let count = u64::try_from(high - &low + 1).unwrap_or(u64::MAX);
        Ok(low + self.draw(count))
    }
}

/// The values that a run can choose from.
#[derive(Clone, Copy)]
pub enum ChoiceRange<'a> {
    Truth,
    AnyNumber,
    Between(&'a BigInt, &'a BigInt),
}
