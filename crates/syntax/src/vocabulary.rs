//! How a file uses some words. That bears on how every part of it is read, so an excerpt is read with the file's.

use std::collections::BTreeMap;

use smol_str::SmolStr;

use crate::Kind;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Usage {
    /// A keyword that is assigned, as in `output := 1`, and so can be a variable anywhere.
    Assigned(SmolStr),
    /// A spelling of a closer, such as `done` for `od`.
    Closer(Kind, SmolStr),
    /// A name that is a keyword of another language.
    Foreign,
}

/// How often each usage occurs. None has the count zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Vocabulary(BTreeMap<Usage, usize>);

impl Vocabulary {
    pub fn add(&mut self, usage: Usage) {
        *self.0.entry(usage).or_default() += 1;
    }

    pub fn has(&self, usage: &Usage) -> bool {
        self.0.contains_key(usage)
    }

    pub fn assigned(&self) -> impl Iterator<Item = &str> {
        self.0.keys().filter_map(|usage| match usage {
            Usage::Assigned(word) => Some(word.as_str()),
            _ => None,
        })
    }

    /// The spelling of a closer that the file has most often.
    pub fn spelling(&self, closer: Kind) -> Option<&str> {
        let (mut best, mut most) = (None, 0);
        for (usage, &count) in &self.0 {
            if let Usage::Closer(kind, spelling) = usage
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
        for (usage, count) in &old.0 {
            let left = counts.entry(usage.clone()).or_default();
            *left = left.saturating_sub(*count);
        }
        for (usage, count) in &new.0 {
            *counts.entry(usage.clone()).or_default() += count;
        }
        counts.retain(|_, count| *count > 0);
        Self(counts)
    }
}
