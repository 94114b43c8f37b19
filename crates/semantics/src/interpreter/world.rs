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

/// The values that a run can choose from.
#[derive(Clone, Copy)]
pub enum ChoiceRange<'a> {
    Truth,
    AnyNumber,
    Between(&'a BigInt, &'a BigInt),
}
