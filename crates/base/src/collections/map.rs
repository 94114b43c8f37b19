//! A persistent map from ids to values, as a Patricia trie.

use std::marker::PhantomData;

use super::Id;
use super::trie::{Keep, Trie};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Map<K, V> {
    entries: Trie<V>,
    key: PhantomData<K>,
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self {
            entries: Trie::Empty,
            key: PhantomData,
        }
    }
}

impl<K: Id, V: Clone + Eq> Map<K, V> {
    fn new(entries: Trie<V>) -> Self {
        Self {
            entries,
            key: PhantomData,
        }
    }

    pub fn get(&self, key: K) -> Option<&V> {
        self.entries.get(key.index() as u32)
    }

    pub fn is_empty(&self) -> bool {
        matches!(self.entries, Trie::Empty)
    }

    /// The keys for which the two maps do not have the same value, in order.
    pub fn differences(&self, other: &Self) -> Vec<K> {
        let differing = |left: &V, right: &V| (left != right).then(|| left.clone());
        let entries = self.entries.merge(&other.entries, Keep::NOT_SHARED, &differing);
        entries.iter().map(|(key, _)| K::from_index(key as usize)).collect()
    }

    /// Gives the key a value, or removes it.
    pub fn set(&mut self, key: K, value: Option<V>) {
        if self.get(key) != value.as_ref() {
            self.entries.update(key.index() as u32, |_| value);
        }
    }

    /// The keys of either map. `both` must give `value` for `(value, value)`.
    pub fn union(&self, other: &Self, both: impl Fn(&V, &V) -> V) -> Self {
        Self::new(
            self.entries
                .merge(&other.entries, Keep::UNION, &|left, right| Some(both(left, right))),
        )
    }

    /// The keys of both maps for which `both` gives a value. It must give `value` for `(value, value)`.
    pub fn intersection(&self, other: &Self, both: impl Fn(&V, &V) -> Option<V>) -> Self {
        Self::new(self.entries.merge(&other.entries, Keep::INTERSECTION, &both))
    }

    /// The keys below `bound`, and the others.
    pub fn split(&self, bound: K) -> [Self; 2] {
        self.entries.split(bound.index() as u32).map(Self::new)
    }

    pub fn iter(&self) -> impl Iterator<Item = (K, &V)> {
        self.entries
            .iter()
            .map(|(key, value)| (K::from_index(key as usize), value))
    }
}

impl<K: Id, V: Clone + Eq> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        for (key, value) in entries {
            map.set(key, Some(value));
        }
        map
    }
}
