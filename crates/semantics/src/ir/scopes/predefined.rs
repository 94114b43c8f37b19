//! Words that have a meaning of their own only in a file that has no variable of that name.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use syntax::Element;

use super::mentions::{self, Usage, Visitor};
use crate::ir::Signatures;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predefined {
    /// A number from the input.
    Input,
    Truth(bool),
    AnyNumber,
    AnyTruth,
    /// The pointer to nothing, which is 0.
    Null,
}

const WORDS: [(&str, Predefined); 6] = [
    ("input", Predefined::Input),
    ("tt", Predefined::Truth(true)),
    ("ff", Predefined::Truth(false)),
    ("random", Predefined::AnyNumber),
    ("brandom", Predefined::AnyTruth),
    ("null", Predefined::Null),
];

/// These are written with `()`, and have their meaning in a file that has no procedure of that name.
const FUNCTIONS: [(&str, Predefined); 7] = [
    ("input", Predefined::Input),
    ("rand", Predefined::AnyNumber),
    ("random", Predefined::AnyNumber),
    ("randint", Predefined::AnyNumber),
    ("unknown", Predefined::AnyNumber),
    ("nondet", Predefined::AnyNumber),
    ("brandom", Predefined::AnyTruth),
];

impl Predefined {
    pub fn function_named(name: &str) -> Option<Self> {
        FUNCTIONS
            .iter()
            .find(|(word, _)| word.eq_ignore_ascii_case(name))
            .map(|&(_, meaning)| meaning)
    }

    #[inline]
    pub fn named(name: &str) -> Option<Self> {
        WORDS
            .iter()
            .find(|(word, _)| word.eq_ignore_ascii_case(name))
            .map(|&(_, meaning)| meaning)
    }
}

/// The predefined words that a procedure, or the top level, assigns or declares.
pub fn taken_words(unit: Element, signatures: &Signatures) -> FxHashSet<SmolStr> {
    let mut taken = Taken::default();
    mentions::walk(unit, signatures, &mut taken);
    taken.0
}

#[derive(Default)]
struct Taken(FxHashSet<SmolStr>);

impl Visitor<'_> for Taken {
    fn name(&mut self, name: Element, usage: Usage) {
        if usage != Usage::Read && Predefined::named(name.text()).is_some() {
            self.0.insert(name.text().into());
        }
    }
}
