//! Short names, such as `S₁`, for the statements, states and formulas that are too long to repeat in a derivation.
//! Each gets a letter and a number, in the order of first use.

use std::hash::Hash;

use base::text::subscript;
use rustc_hash::FxHashMap;

pub(super) struct Legend<T> {
    letter: char,
    numbers: FxHashMap<T, usize>,
    /// In the order of their first uses.
    pub named: Vec<T>,
}

impl<T: Copy + Eq + Hash> Legend<T> {
    pub fn new(letter: char) -> Self {
        Self {
            letter,
            numbers: FxHashMap::default(),
            named: Vec::new(),
        }
    }

    pub fn name(&mut self, thing: T) -> String {
        let number = *self.numbers.entry(thing).or_insert_with(|| {
            self.named.push(thing);
            self.named.len()
        });
        format!("{}{}", self.letter, subscript(number))
    }
}
