//! Cuts the errors of a file in an unsupported dialect down to three, which name the causes.
//!
//! Errors with the same message become one, which lists the other places. Syntax errors that likely follow from an
//! unsupported construct are dropped.

use base::text::abbreviate;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::db::Document;
use crate::diagnostic::{Code, Diagnostic, order};

const MOST_ERRORS: usize = 3;
const MOST_PLACES: usize = 100;

/// One error for each construct or word, with its other places.
pub(super) fn gathered(document: &Document, errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let (unsupported, mut others): (Vec<_>, Vec<_>) = errors.into_iter().partition(|it| it.code == Code::Unsupported);
    if unsupported.is_empty() {
        return others;
    }
    let lines: FxHashSet<u32> = unsupported
        .iter()
        .map(|it| document.line_number(it.range.start()))
        .collect();
    let mut gathered = Vec::new();
    for same in unsupported
        .into_iter()
        .into_group_map_by(|it| it.message.clone())
        .into_values()
    {
        let related = same[1..]
            .iter()
            .take(MOST_PLACES)
            .map(|it| (it.range, "it is used here too".to_owned()));
        gathered.push(Diagnostic {
            related: related.collect(),
            ..same[0].clone()
        });
    }
    gathered.sort_by(order);
    let rest = gathered.split_off(gathered.len().min(MOST_ERRORS));
    if let Some(last) = gathered.last_mut().filter(|_| !rest.is_empty()) {
        let names = rest
            .iter()
            .filter_map(|it| it.message.split(" is not").next()?.split(" are not").next())
            .join(", ");
        last.message += &format!("; also not read: {}", abbreviate(&names, 200));
        last.related
            .extend(rest.into_iter().take(MOST_PLACES).map(|it| (it.range, it.message)));
    }
    // Other errors nearby, or after the structure is lost, most likely follow from these.
    others
        .retain(|it| !document.parse().structure_in_doubt && !lines.contains(&document.line_number(it.range.start())));
    others.truncate(MOST_ERRORS - gathered.len());
    gathered.extend(others);
    gathered.sort_by(order);
    gathered
}
