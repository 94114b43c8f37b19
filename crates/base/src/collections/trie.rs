//! A persistent map from integers, as a big-endian Patricia trie (Okasaki and Gill, "Fast Mergeable Integer Maps").
//!
//! Each branch splits its keys at the highest bit in which they differ:
//!
//! ```text
//! {001, 100, 101}  =  Branch(001, Branch(100, 101))
//! ```
//!
//! So the shape depends only on the keys, and a merge can skip every subtree that its two sides share.

use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Trie<V> {
    #[default]
    Empty,
    Leaf(u32, V),
    /// Two tries that are not empty: the keys with a 0 at the span's bit, and those with a 1.
    Branch(Span, Arc<[Trie<V>; 2]>),
}

/// The keys that agree with `prefix` above `bit`. A span with no bit is one key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Span {
    prefix: u32,
    bit: u32,
}

impl Span {
    fn of(key: u32) -> Self {
        Self { prefix: key, bit: 0 }
    }

    fn around(key: u32, bit: u32) -> Self {
        Self {
            prefix: key & !(bit | (bit - 1)),
            bit,
        }
    }

    /// Which half of this span `inner` lies in, if it lies in one.
    fn half_of(self, inner: Span) -> Option<usize> {
        (self.bit > inner.bit && Self::around(inner.prefix, self.bit) == self)
            .then_some(usize::from(inner.prefix & self.bit != 0))
    }
}

/// What a merge does with keys that only one side has, and with a part that both sides share.
#[derive(Clone, Copy)]
pub(super) struct Keep {
    pub left: bool,
    pub right: bool,
    pub shared: bool,
}

impl Keep {
    pub const UNION: Self = Self {
        left: true,
        right: true,
        shared: true,
    };
    pub const INTERSECTION: Self = Self {
        left: false,
        right: false,
        shared: true,
    };
    pub const NOT_SHARED: Self = Self {
        left: true,
        right: true,
        shared: false,
    };
    pub const DIFFERENCE: Self = Self {
        left: true,
        right: false,
        shared: false,
    };
}

impl<V: Clone + Eq> Trie<V> {
    #[inline]
    pub fn get(&self, key: u32) -> Option<&V> {
        let mut trie = self;
        loop {
            match trie {
                Self::Empty => return None,
                Self::Leaf(found, value) => return (*found == key).then_some(value),
                Self::Branch(span, halves) => trie = &halves[usize::from(key & span.bit != 0)],
            }
        }
    }

    /// Sets or removes a key, copying only the nodes on its path that another trie shares.
    pub fn update(&mut self, key: u32, change: impl FnOnce(Option<V>) -> Option<V>) {
        let leaf = |value: Option<V>| value.map_or(Self::Empty, |value| Self::Leaf(key, value));
        if let Self::Branch(span, halves) = self
            && let Some(half) = span.half_of(Span::of(key))
        {
            let halves = Arc::make_mut(halves);
            halves[half].update(key, change);
            if matches!(halves[half], Self::Empty) {
                *self = std::mem::take(&mut halves[1 - half]);
            }
            return;
        }
        *self = match std::mem::take(self) {
            Self::Leaf(found, value) if found == key => leaf(change(Some(value))),
            others => Self::link(others, leaf(change(None))),
        };
    }

    /// Visits the keys that both tries have.
    pub fn for_each_common<'a>(&self, other: &'a Self, visit: &mut impl FnMut(u32, &V, &'a V)) {
        match (self, other) {
            (Self::Leaf(key, own), _) => {
                if let Some(value) = other.get(*key) {
                    visit(*key, own, value);
                }
            }
            (_, Self::Leaf(key, value)) => {
                if let Some(own) = self.get(*key) {
                    visit(*key, own, value);
                }
            }
            (Self::Branch(span, left), Self::Branch(other_span, right)) if span == other_span => {
                for (left, right) in left.iter().zip(&**right) {
                    left.for_each_common(right, visit);
                }
            }
            _ => {
                if let Some((inside, halves)) = self.half_around(other) {
                    halves[inside].for_each_common(other, visit);
                } else if let Some((inside, halves)) = other.half_around(self) {
                    self.for_each_common(&halves[inside], visit);
                }
            }
        }
    }

    /// Combines two tries. `both` decides the keys that both have. The result reuses what it can of either.
    pub fn merge(&self, other: &Self, keep: Keep, both: &impl Fn(&V, &V) -> Option<V>) -> Self {
        let kept = |trie: &Self, wanted: bool| if wanted { trie.clone() } else { Self::Empty };
        match (self, other) {
            (Self::Leaf(key, left), Self::Leaf(other_key, right)) if key == other_key => {
                both(left, right).map_or(Self::Empty, |value| Self::Leaf(*key, value))
            }
            (Self::Branch(span, left), Self::Branch(other_span, right)) if span == other_span => {
                if Arc::ptr_eq(left, right) {
                    return kept(self, keep.shared);
                }
                let halves = [
                    left[0].merge(&right[0], keep, both),
                    left[1].merge(&right[1], keep, both),
                ];
                if self.has_halves(&halves) {
                    self.clone()
                } else {
                    other.with_halves(halves)
                }
            }
            _ => {
                if let Some((inside, halves)) = self.half_around(other) {
                    let merged = halves[inside].merge(other, keep, both);
                    self.with_halves(ordered(inside, merged, kept(&halves[1 - inside], keep.left)))
                } else if let Some((inside, halves)) = other.half_around(self) {
                    let merged = self.merge(&halves[inside], keep, both);
                    other.with_halves(ordered(inside, merged, kept(&halves[1 - inside], keep.right)))
                } else {
                    Self::link(kept(self, keep.left), kept(other, keep.right))
                }
            }
        }
    }

    /// The keys below `key`, and the others.
    pub fn split(&self, key: u32) -> [Self; 2] {
        if let Self::Branch(span, halves) = self
            && let Some(half) = span.half_of(Span::of(key))
        {
            let [below, above] = halves[half].split(key);
            return match half {
                0 => [below, self.with_halves([above, halves[1].clone()])],
                _ => [self.with_halves([halves[0].clone(), below]), above],
            };
        }
        let is_below = self.span().is_some_and(|span| span.prefix < key);
        ordered(usize::from(!is_below), self.clone(), Self::Empty)
    }

    /// The entries in the order of their keys.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &V)> {
        let mut pending = smallvec::SmallVec::<[&Self; 16]>::from_elem(self, 1);
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Self::Empty => {}
                    Self::Leaf(key, value) => return Some((*key, value)),
                    Self::Branch(_, halves) => pending.extend(halves.iter().rev()),
                }
            }
        })
    }

    /// Whether these are one and the same trie, which a merge that changes nothing guarantees.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Branch(_, left), Self::Branch(_, right)) => Arc::ptr_eq(left, right),
            _ => self == other,
        }
    }

    fn span(&self) -> Option<Span> {
        match self {
            Self::Empty => None,
            Self::Leaf(key, _) => Some(Span::of(*key)),
            Self::Branch(span, _) => Some(*span),
        }
    }

    fn half_around(&self, inner: &Self) -> Option<(usize, &[Self; 2])> {
        let Self::Branch(span, halves) = self else { return None };
        Some((span.half_of(inner.span()?)?, halves))
    }

    fn has_halves(&self, halves: &[Self; 2]) -> bool {
        matches!(self, Self::Branch(_, own) if own[0].is(&halves[0]) && own[1].is(&halves[1]))
    }

    fn with_halves(&self, halves: [Self; 2]) -> Self {
        if self.has_halves(&halves) {
            return self.clone();
        }
        let [low, high] = halves;
        Self::link(low, high)
    }

    /// Joins two tries whose spans do not overlap.
    fn link(first: Self, second: Self) -> Self {
        let Some(first_span) = first.span() else { return second };
        let Some(second_span) = second.span() else { return first };
        let bit = 1 << (first_span.prefix ^ second_span.prefix).ilog2();
        let halves = ordered(usize::from(first_span.prefix & bit != 0), first, second);
        Self::Branch(Span::around(first_span.prefix, bit), Arc::new(halves))
    }
}

/// A pair with `chosen` at `index`.
fn ordered<T>(index: usize, chosen: T, other: T) -> [T; 2] {
    if index == 0 { [chosen, other] } else { [other, chosen] }
}
