//! The trait by which an abstract domain gives numbers and operators their abstract values. For signs, a positive
//! number times a negative one is negative.

use std::fmt::Debug;
use std::hash::Hash;

use num_bigint::BigInt;
use semantics::ir::Operator;

/// `None` is the top: any value at all. Each operator must be monotone.
pub trait Arithmetic {
    type Value: Clone + Debug + Eq + Hash + Send + Sync + 'static;

    /// The least value that holds this number.
    fn number(&self, number: &BigInt) -> Option<Self::Value>;

    /// The right operand is evaluated only on demand, as for `and` and `or`.
    fn apply(
        &self,
        left: Option<Self::Value>,
        operator: Operator,
        right: impl FnOnce() -> Option<Self::Value>,
    ) -> Option<Self::Value>;

    /// `[low, high]`, which is any number between the two.
    fn between(&self, _low: Option<Self::Value>, _high: Option<Self::Value>) -> Option<Self::Value> {
        None
    }

    /// `*`, which is true or false.
    fn choice(&self) -> Option<Self::Value> {
        None
    }

    /// Turns a result into the form that states hold: the top becomes `None`, and huge numbers are given up.
    fn normalize(&self, value: Self::Value) -> Option<Self::Value>;
}
