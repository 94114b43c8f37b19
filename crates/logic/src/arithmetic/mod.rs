//! Whether constraints `polynomial >= 0` have a common solution in the integers. It knows no formulas.

mod branching;
mod elimination;
mod products;
mod row;
mod simplex;
mod solution;

pub(crate) use branching::branch;
pub(crate) use products::{Refutation, refute};
pub(crate) use simplex::Simplex;
pub(crate) use solution::Solution;
