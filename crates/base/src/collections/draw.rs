//! Random choices from a slice that are the same on every machine. `fastrand`'s own depend on the width of `usize`.

use fastrand::Rng;

pub fn index(random: &mut Rng, length: usize) -> usize {
    random.u64(..length as u64) as usize
}

pub fn one_of<'a, T>(random: &mut Rng, items: &'a [T]) -> Option<&'a T> {
    (!items.is_empty()).then(|| &items[index(random, items.len())])
}

pub fn shuffle<T>(random: &mut Rng, items: &mut [T]) {
    for last in 1..items.len() {
        items.swap(last, index(random, last + 1));
    }
}
