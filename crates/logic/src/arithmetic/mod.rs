//! Whether constraints `polynomial >= 0` have a common solution in the integers. The simplex method solves them over
//! the rationals, case splits exclude fractions, and multiplying constraints refutes nonlinear ones. It knows no
//! formulas.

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
