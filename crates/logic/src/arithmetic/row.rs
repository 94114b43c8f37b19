//! A row of a simplex tableau. It has one denominator, so that all its numbers are integers.

use itertools::{EitherOrBoth, Itertools};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::polynomial::common_divisor;

/// `denominator * basic` is the sum of the entries, whose present value is `numerator`.
#[derive(Clone)]
pub(super) struct Row {
    pub basic: usize,
    pub denominator: BigInt,
    /// By ascending unknown.
    pub entries: Vec<Entry>,
    pub numerator: BigInt,
}

#[derive(Clone)]
pub(super) struct Entry {
    pub unknown: usize,
    pub coefficient: BigInt,
}

impl Row {
    pub fn position_of(&self, unknown: usize) -> Option<usize> {
        self.entries.binary_search_by_key(&unknown, |entry| entry.unknown).ok()
    }

    /// Turns `d * b = c * x + rest` into `c * x = d * b - rest`, with a positive number on the left.
    pub fn solve_for(&mut self, position: usize) {
        let Entry { unknown, coefficient } = self.entries.remove(position);
        let former = Entry {
            unknown: std::mem::replace(&mut self.basic, unknown),
            coefficient: -std::mem::replace(&mut self.denominator, coefficient.abs()),
        };
        let place = self.entries.partition_point(|entry| entry.unknown < former.unknown);
        self.entries.insert(place, former);
        if coefficient.is_positive() {
            for entry in &mut self.entries {
                entry.coefficient = -std::mem::take(&mut entry.coefficient);
            }
        }
    }

    /// Replaces the basic unknown of the other row by what that row says. False if it does not occur.
    pub fn substitute(&mut self, other: &Row) -> bool {
        let Some(position) = self.position_of(other.basic) else {
            return false;
        };
        let factor = self.entries.remove(position).coefficient;
        let pairs = self
            .entries
            .iter()
            .merge_join_by(&other.entries, |a, b| a.unknown.cmp(&b.unknown));
        let entries = pairs.map(|pair| {
            let (unknown, coefficient) = match pair {
                EitherOrBoth::Left(a) => (a.unknown, &a.coefficient * &other.denominator),
                EitherOrBoth::Right(b) => (b.unknown, &b.coefficient * &factor),
                EitherOrBoth::Both(a, b) => (
                    a.unknown,
                    &a.coefficient * &other.denominator + &b.coefficient * &factor,
                ),
            };
            Entry { unknown, coefficient }
        });
        self.entries = entries.filter(|entry| !entry.coefficient.is_zero()).collect();
        self.denominator *= &other.denominator;
        true
    }

    /// Cancels common factors, and computes the numerator.
    pub fn update<'v>(&mut self, value_of: impl Fn(usize) -> &'v BigInt) {
        let coefficients = self.entries.iter().map(|entry| &entry.coefficient);
        let common = common_divisor(std::iter::once(&self.denominator).chain(coefficients));
        if !common.is_one() {
            self.denominator /= &common;
            for entry in &mut self.entries {
                entry.coefficient /= &common;
            }
        }
        let values = self.entries.iter().map(|it| &it.coefficient * value_of(it.unknown));
        self.numerator = values.sum();
    }
}
