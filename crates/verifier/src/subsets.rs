//! Finds a small subset of some items that still passes a test, such as the few facts that a proof needs. It halves the
//! list again and again, as Junker's QuickXplain does.

/// All the items together are taken to suffice. Where there is a choice, it keeps earlier ones. When the trials are used
/// up, it keeps all that it has not tried to do without.
pub(crate) fn small_subset<T: Clone>(items: &[T], mut trials: usize, mut suffices: impl FnMut(&[T]) -> bool) -> Vec<T> {
    let mut counted = |some: &[T]| {
        trials = trials.saturating_sub(1);
        trials > 0 && suffices(some)
    };
    if items.is_empty() || counted(&[]) {
        return Vec::new();
    }
    needed_beside(&[], items, &mut counted)
}

/// `given` alone does not suffice, and with all the items it does.
fn needed_beside<T: Clone>(given: &[T], items: &[T], suffices: &mut impl FnMut(&[T]) -> bool) -> Vec<T> {
    if items.len() == 1 {
        return items.to_vec();
    }
    let (early, late) = items.split_at(items.len() / 2);
    let with_early = [given, early].concat();
    if suffices(&with_early) {
        return needed_beside(given, early, suffices);
    }
    let of_late = needed_beside(&with_early, late, suffices);
    let with_late = [given, &of_late].concat();
    if suffices(&with_late) {
        return of_late;
    }
    [needed_beside(&with_late, early, suffices), of_late].concat()
}
