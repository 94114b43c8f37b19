//! A bit set of 1,024 neighbouring ids, which is one leaf of a `Set`. A page that has bits in only one 64-bit word, as
//! in most gen and kill sets, needs no allocation.

use std::sync::Arc;

const WORDS: usize = 16;
pub(super) const BITS: usize = 64 * WORDS;

/// A page is never empty, and `Many` has bits in several words. So equal sets have equal representations.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Page {
    One(u8, u64),
    Many(Arc<[u64; WORDS]>),
}

#[inline]
fn word_and_bit(index: usize) -> (usize, u64) {
    (index / 64 % WORDS, 1 << (index % 64))
}

impl Page {
    #[inline]
    pub fn of(index: usize) -> Self {
        let (word, bit) = word_and_bit(index);
        Self::One(word as u8, bit)
    }

    fn from_words(words: [u64; WORDS]) -> Option<Self> {
        let mut used = (0..WORDS).filter(|&word| words[word] != 0);
        let first = used.next()?;
        Some(if used.next().is_none() {
            Self::One(first as u8, words[first])
        } else {
            Self::Many(words.into())
        })
    }

    #[inline]
    fn word(&self, word: usize) -> u64 {
        match self {
            Self::One(own, bits) => u64::from(usize::from(*own) == word) * bits,
            Self::Many(words) => words[word],
        }
    }

    #[inline]
    fn words(&self) -> [u64; WORDS] {
        match self {
            Self::One(word, bits) => {
                let mut words = [0; WORDS];
                words[usize::from(*word)] = *bits;
                words
            }
            Self::Many(words) => **words,
        }
    }

    #[inline]
    pub fn contains(&self, index: usize) -> bool {
        let (word, bit) = word_and_bit(index);
        self.word(word) & bit != 0
    }

    #[inline]
    pub fn intersects(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::One(word, bits), page) | (page, Self::One(word, bits)) => page.word((*word).into()) & bits != 0,
            (Self::Many(left), Self::Many(right)) => {
                left.iter().zip(&**right).fold(0, |all, (a, b)| all | (a & b)) != 0
            }
        }
    }

    /// Applies an operation word by word. A result that equals one side shares that side's memory.
    #[inline]
    pub fn combine(&self, other: &Self, operation: impl Fn(u64, u64) -> u64) -> Option<Self> {
        if let (&Self::One(word, left), &Self::One(other_word, right)) = (self, other)
            && word == other_word
        {
            return Some(operation(left, right))
                .filter(|&bits| bits != 0)
                .map(|bits| Self::One(word, bits));
        }
        let (left, right) = (self.words(), other.words());
        match std::array::from_fn(|word| operation(left[word], right[word])) {
            words if words == left => Some(self.clone()),
            words if words == right => Some(other.clone()),
            words => Self::from_words(words),
        }
    }

    /// Like `combine`, but in place. The operation must leave a word as it is where the other page has no bits.
    #[inline]
    pub fn update(mut self, other: &Self, operation: impl Fn(u64, u64) -> u64) -> Option<Self> {
        match (&mut self, other) {
            (Self::Many(words), &Self::One(word, bits)) => {
                let new = operation(words[usize::from(word)], bits);
                if new == 0 {
                    return self.combine(other, operation);
                }
                Arc::make_mut(words)[usize::from(word)] = new;
            }
            (Self::Many(words), Self::Many(others)) => {
                let new = std::array::from_fn(|word| operation(words[word], others[word]));
                if new.iter().filter(|&&bits| bits != 0).count() < 2 {
                    return Self::from_words(new);
                }
                *Arc::make_mut(words) = new;
            }
            (Self::One(..), _) => return self.combine(other, operation),
        }
        Some(self)
    }

    /// The position of its bit, if it has just one.
    #[inline]
    pub fn only(&self) -> Option<usize> {
        let &Self::One(word, bits) = self else { return None };
        bits.is_power_of_two()
            .then(|| usize::from(word) * 64 + bits.trailing_zeros() as usize)
    }

    pub fn len(&self) -> usize {
        self.words().iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The positions of its bits, in order.
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let (first, words) = match self {
            Self::One(word, bits) => (usize::from(*word), std::slice::from_ref(bits)),
            Self::Many(words) => (0, &words[..]),
        };
        words.iter().zip(first..).flat_map(|(&bits, word)| {
            let nonzero = |bits: u64| (bits != 0).then_some(bits);
            let remaining = std::iter::successors(nonzero(bits), move |rest| nonzero(rest & (rest - 1)));
            remaining.map(move |rest| word * 64 + rest.trailing_zeros() as usize)
        })
    }
}
