//! Makes as many of some changes as can be made safely.
//!
//! Checking an edit means parsing the file again, so all changes are tried at once. If that is refused, bisection finds
//! the batches that are accepted.

use base::text::Edits;

/// If `make` accepts several batches but refuses them together, the result is the first.
pub(crate) fn as_many_as_possible<T>(changes: &[T], make: &MakeEdits<T>) -> Option<Edits> {
    let (all, mut safe) = (Vec::from_iter(changes), Vec::new());
    find_safe(&all, make, &mut safe);
    if safe.len() > 1
        && let Ok(edits) = make(&Vec::from_iter(
            safe.iter().flat_map(|batch| batch.changes.iter().copied()),
        ))
    {
        return Some(edits);
    }
    safe.into_iter().next().map(|batch| batch.edits)
}

type MakeEdits<'m, T> = dyn Fn(&[&T]) -> Result<Edits, String> + 'm;

/// Some changes that can be made together.
struct Batch<'a, T> {
    changes: &'a [&'a T],
    edits: Edits,
}

fn find_safe<'a, T>(changes: &'a [&'a T], make: &MakeEdits<T>, safe: &mut Vec<Batch<'a, T>>) {
    match make(changes) {
        Ok(edits) if !edits.is_empty() => safe.push(Batch { changes, edits }),
        Err(_) if changes.len() > 1 => {
            let (front, back) = changes.split_at(changes.len() / 2);
            find_safe(front, make, safe);
            find_safe(back, make, safe);
        }
        _ => {}
    }
}
