//! A set of ids: a trie of 64-bit words.

use std::fmt;
use std::marker::PhantomData;

use super::Id;
use super::trie::{Keep, Trie};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Set<T> {
    words: Trie<u64>,
    element: PhantomData<T>,
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self { words: Trie::Empty, element: PhantomData }
    }
}

fn word_and_bit(element: impl Id) -> (u32, u64) {
    ((element.index() / 64) as u32, 1 << (element.index() % 64))
}

fn nonzero(word: u64) -> Option<u64> {
    (word != 0).then_some(word)
}

impl<T: Id> Set<T> {
    pub fn of(element: T) -> Self {
        let (key, bit) = word_and_bit(element);
        Self::new(Trie::Leaf(key, bit))
    }

    fn new(words: Trie<u64>) -> Self {
        Self { words, element: PhantomData }
    }

    fn word(&self, key: u32) -> u64 {
        self.words.get(key).copied().unwrap_or(0)
    }

    pub fn is_empty(&self) -> bool {
        matches!(self.words, Trie::Empty)
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|(_, word)| word.count_ones() as usize).sum()
    }

    pub fn contains(&self, element: T) -> bool {
        let (key, bit) = word_and_bit(element);
        self.word(key) & bit != 0
    }

    pub fn insert(&mut self, element: T) {
        let (key, bit) = word_and_bit(element);
        let word = self.word(key);
        if word & bit == 0 {
            self.words.set(key, Some(word | bit));
        }
    }

    pub fn remove(&mut self, element: T) {
        let (key, bit) = word_and_bit(element);
        self.clear_bits(key, bit);
    }

    #[inline]
    fn clear_bits(&mut self, key: u32, bits: u64) {
        let word = self.word(key);
        if word & bits != 0 {
            self.words.set(key, nonzero(word & !bits));
        }
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::new(self.words.merge(&other.words, Keep::UNION, &|left, right| Some(left | right)))
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self::new(self.words.merge(&other.words, Keep::INTERSECTION, &|left, right| nonzero(left & right)))
    }

    pub fn difference(&self, other: &Self) -> Self {
        Self::new(self.words.merge(&other.words, Keep::DIFFERENCE, &|left, right| nonzero(left & !right)))
    }

    /// Like `difference`, but in place where that is cheaper.
    #[inline]
    pub fn subtract(&mut self, other: &Self) {
        match other.words {
            Trie::Empty => {}
            Trie::Leaf(key, bits) => self.clear_bits(key, bits),
            Trie::Branch(..) => *self = self.difference(other),
        }
    }

    pub fn intersects(&self, other: &Self) -> bool {
        !self.intersection(other).is_empty()
    }

    /// The elements below `bound`, and the others. The bound is a multiple of 64.
    pub fn split(&self, bound: T) -> [Self; 2] {
        self.words.split(word_and_bit(bound).0).map(Self::new)
    }

    pub fn iter(&self) -> impl Iterator<Item = T> {
        self.words.iter().flat_map(|(key, &word)| {
            std::iter::successors(Some(word), |rest| nonzero(rest & (rest - 1)))
                .map(move |rest| T::from_index(key as usize * 64 + rest.trailing_zeros() as usize))
        })
    }
}

impl<T: Id> Extend<T> for Set<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, elements: I) {
        elements.into_iter().for_each(|element| self.insert(element));
    }
}

impl<T: Id> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        let mut set = Self::default();
        set.extend(elements);
        set
    }
}

impl<T: Id> fmt::Debug for Set<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter().map(Id::index)).finish()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    crate::collections::id!(Number);

    fn random_pair(rng: &mut fastrand::Rng) -> (Set<Number>, BTreeSet<Number>) {
        let (mut set, mut model) = (Set::default(), BTreeSet::new());
        let range = [70, 700, 1 << 30][rng.usize(..3)];
        for _ in 0..rng.usize(..80) {
            let number = Number(rng.u32(..range));
            if rng.u8(..4) == 0 {
                set.remove(number);
                model.remove(&number);
            } else {
                set.insert(number);
                model.insert(number);
            }
        }
        (set, model)
    }

    #[test]
    fn behaves_like_an_ordered_set() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let ((left, left_model), (right, right_model)) = (random_pair(&mut rng), random_pair(&mut rng));
            let bound = Number(rng.u32(..12) * 64);
            let [below, above] = left.split(bound);
            for (set, model) in [
                (left.union(&right), &left_model | &right_model),
                (left.intersection(&right), &left_model & &right_model),
                (left.difference(&right), &left_model - &right_model),
                (left.union(&right).difference(&left), &right_model - &left_model),
                (below, left_model.range(..bound).copied().collect()),
                (above, left_model.range(bound..).copied().collect()),
            ] {
                assert!(set.iter().eq(model.iter().copied()));
                assert_eq!(set.len(), model.len());
                assert_eq!(set, model.into_iter().rev().collect(), "the shape depends only on the elements");
            }
        }
    }
}
