//! Counts the uses of words that bear on the whole file. After one `output := 1`, for example, `output` can be a
//! variable on any line. `reparse` keeps these counts up to date, and parses an excerpt with those of the whole file.

use std::collections::BTreeMap;

use smol_str::SmolStr;

use crate::Kind;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum WordUse {
    /// A keyword that is assigned, as in `output := 1`, or defined, and so can be a name anywhere.
    Assigned(SmolStr),
    /// A spelling of a closer, such as `done` for `od`.
    Closer(Kind, SmolStr),
    /// A name that is a keyword of another language.
    Foreign,
    /// A name with an index after it.
    Indexed,
}

/// How often each usage occurs. None has the count zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Vocabulary(BTreeMap<WordUse, usize>);

impl Vocabulary {
    pub fn add(&mut self, word_use: WordUse) {
        self.add_times(word_use, 1);
    }

    pub fn add_times(&mut self, word_use: WordUse, times: usize) {
        if times > 0 {
            *self.0.entry(word_use).or_default() += times;
        }
    }

    pub fn has(&self, word_use: &WordUse) -> bool {
        self.0.contains_key(word_use)
    }

    pub fn assigned(&self) -> impl Iterator<Item = &str> {
        self.0.keys().filter_map(|word_use| match word_use {
            WordUse::Assigned(word) => Some(word.as_str()),
            _ => None,
        })
    }

    /// The spelling of a closer that the file has most often.
    pub fn spelling(&self, closer: Kind) -> Option<&str> {
        let (mut best, mut most) = (None, 0);
        for (word_use, &count) in &self.0 {
            if let WordUse::Closer(kind, spelling) = word_use
                && *kind == closer
                && count > most
            {
                (best, most) = (Some(spelling.as_str()), count);
            }
        }
        best
    }

    /// The vocabulary of the file after one part of it has been replaced by another.
    pub fn replacing(&self, old: &Self, new: &Self) -> Self {
        let mut counts = self.0.clone();
        for (word_use, count) in &old.0 {
            let left = counts.entry(word_use.clone()).or_default();
            *left = left.saturating_sub(*count);
        }
        for (word_use, count) in &new.0 {
            *counts.entry(word_use.clone()).or_default() += count;
        }
        counts.retain(|_, count| *count > 0);
        Self(counts)
    }
}
