//! Words that have a meaning of their own only in a file that has no variable of that name.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::mentions::{self, Usage, Visitor};
use crate::ir::Signatures;
use crate::syntax::Element;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Predefined {
    /// A number from the input.
    Input,
    Truth(bool),
}

const WORDS: [(&str, Predefined); 3] = [
    ("input", Predefined::Input),
    ("tt", Predefined::Truth(true)),
    ("ff", Predefined::Truth(false)),
];

impl Predefined {
    #[inline]
    pub fn named(name: &str) -> Option<Self> {
        WORDS
            .iter()
            .find(|(word, _)| word.eq_ignore_ascii_case(name))
            .map(|&(_, meaning)| meaning)
    }
}

/// The predefined words that a procedure, or the top level, assigns or declares.
pub(crate) fn taken_words(unit: Element, signatures: &Signatures) -> FxHashSet<SmolStr> {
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
