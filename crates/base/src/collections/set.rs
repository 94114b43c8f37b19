//! A persistent set of ids, as a sparse bit set: a trie maps `id / 1024` to a page, in which `id % 1024` is a bit.

use std::fmt;
use std::marker::PhantomData;

use super::Id;
use super::page::{self, Page};
use super::trie::{Keep, Trie};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Set<T> {
    pages: Trie<Page>,
    element: PhantomData<T>,
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self {
            pages: Trie::Empty,
            element: PhantomData,
        }
    }
}

#[inline]
fn key(element: impl Id) -> u32 {
    (element.index() / page::BITS) as u32
}

#[inline]
fn element<T: Id>(key: u32, bit: usize) -> T {
    T::from_index(key as usize * page::BITS + bit)
}

impl<T: Id> Set<T> {
    #[inline]
    pub fn of(element: T) -> Self {
        Self::new(Trie::Leaf(key(element), Page::of(element.index())))
    }

    #[inline]
    fn new(pages: Trie<Page>) -> Self {
        Self {
            pages,
            element: PhantomData,
        }
    }

    /// The same numbers, as another type of id.
    pub fn cast<U: Id>(&self) -> Set<U> {
        Set::new(self.pages.clone())
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        matches!(self.pages, Trie::Empty)
    }

    pub fn len(&self) -> usize {
        self.pages.iter().map(|(_, page)| page.len()).sum()
    }

    #[inline]
    pub fn contains(&self, element: T) -> bool {
        self.pages
            .get(key(element))
            .is_some_and(|page| page.contains(element.index()))
    }

    #[inline]
    pub fn insert(&mut self, element: T) {
        if self.is_empty() {
            *self = Self::of(element);
        } else if !self.contains(element) {
            let added = Page::of(element.index());
            self.pages.update(key(element), |page| match page {
                Some(page) => page.update(&added, |own, added| own | added),
                None => Some(added),
            });
        }
    }

    #[inline]
    pub fn remove(&mut self, element: T) {
        if self.contains(element) {
            self.clear(key(element), &Page::of(element.index()));
        }
    }

    #[inline]
    fn clear(&mut self, key: u32, removed: &Page) {
        self.pages
            .update(key, |page| page?.update(removed, |own, removed| own & !removed));
    }

    fn merge(&self, other: &Self, keep: Keep, operation: impl Fn(u64, u64) -> u64) -> Self {
        Self::new(
            self.pages
                .merge(&other.pages, keep, &|left, right| left.combine(right, &operation)),
        )
    }

    #[inline]
    pub fn union(&self, other: &Self) -> Self {
        if self.is_empty() {
            return Self::new(other.pages.clone());
        }
        self.merge(other, Keep::UNION, |left, right| left | right)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.merge(other, Keep::INTERSECTION, |left, right| left & right)
    }

    pub fn difference(&self, other: &Self) -> Self {
        self.merge(other, Keep::DIFFERENCE, |left, right| left & !right)
    }

    /// Like `difference`, but in place.
    #[inline]
    pub fn subtract(&mut self, other: &Self) {
        match &other.pages {
            Trie::Empty => {}
            Trie::Leaf(key, removed) => {
                if self.pages.get(*key).is_some_and(|own| own.intersects(removed)) {
                    self.clear(*key, removed);
                }
            }
            pages => {
                let mut overlaps = smallvec::SmallVec::<[_; 8]>::new();
                self.pages.for_each_common(pages, &mut |key, own, removed| {
                    if own.intersects(removed) {
                        overlaps.push((key, removed));
                    }
                });
                for (key, removed) in overlaps {
                    self.clear(key, removed);
                }
            }
        }
    }

    pub fn intersects(&self, other: &Self) -> bool {
        let mut found = false;
        self.pages
            .for_each_common(&other.pages, &mut |_, left, right| found |= left.intersects(right));
        found
    }

    /// The union of the sets that belong to the elements.
    #[inline]
    pub fn union_of<'a, U: Id + 'a>(&self, set_of: impl Fn(T) -> Option<&'a Set<U>>) -> Set<U> {
        let mut all = Set::default();
        self.for_each(|element| {
            if let Some(more) = set_of(element) {
                all = all.union(more);
            }
        });
        all
    }

    /// The element, if there is just one.
    #[inline]
    pub fn only(&self) -> Option<T> {
        let Trie::Leaf(key, page) = &self.pages else {
            return None;
        };
        page.only().map(|bit| element(*key, bit))
    }

    /// Faster than `iter` for the sets of one element that transfer functions mostly see.
    #[inline]
    pub fn for_each(&self, mut visit: impl FnMut(T)) {
        match self.only() {
            Some(only) => visit(only),
            None if self.is_empty() => {}
            None => self.iter().for_each(visit),
        }
    }

    /// The elements below `bound`, and the others. The bound is the start of a page.
    pub fn split(&self, bound: T) -> [Self; 2] {
        self.pages.split(key(bound)).map(Self::new)
    }

    pub fn iter(&self) -> impl Iterator<Item = T> {
        self.pages
            .iter()
            .flat_map(|(key, page)| page.iter().map(move |bit| element(key, bit)))
    }
}

impl<T: Id> Extend<T> for Set<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, elements: I) {
        for element in elements {
            self.insert(element);
        }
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
        let range = [70, 700, 7_000, 1 << 30][rng.usize(..4)];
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
            let bound = Number(rng.u32(..8) * page::BITS as u32);
            let [below, above] = left.split(bound);
            let mut subtracted = left.clone();
            subtracted.subtract(&right);
            assert_eq!(left.intersects(&right), !left_model.is_disjoint(&right_model));
            for (set, model) in [
                (subtracted, &left_model - &right_model),
                (left.union(&right), &left_model | &right_model),
                (left.intersection(&right), &left_model & &right_model),
                (left.difference(&right), &left_model - &right_model),
                (left.union(&right).difference(&left), &right_model - &left_model),
                (below, left_model.range(..bound).copied().collect()),
                (above, left_model.range(bound..).copied().collect()),
            ] {
                assert!(set.iter().eq(model.iter().copied()));
                assert_eq!(set.len(), model.len());
                assert_eq!(
                    set,
                    model.into_iter().rev().collect(),
                    "the shape depends only on the elements"
                );
            }
        }
    }
}
