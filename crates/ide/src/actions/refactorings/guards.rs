//! The checks that all refactorings share. A refactoring is refused in three cases:
//!
//! - The file has an ambiguous construct, and the same change is not offered when that is read the other way.
//! - The new text has lost an ambiguity, so the change would choose a meaning for the author.
//! - The new text warns of an uninitialized variable whose warning the author had silenced.

use base::text::{Edits, TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::ir::{Point, Site, Var};

use super::{Finder, Offer};
use crate::ambiguities::{self, depends_on_note};
use crate::cursor::blocks_in;
use crate::db::Document;
use crate::diagnostics::{Allowances, Code};
use crate::editing::Rewrite;
use crate::readings::OtherProgram;

/// Equal for the same offer in two readings of a file.
#[derive(PartialEq, Eq, Hash)]
struct OfferKey {
    title: String,
    places: Vec<TextSize>,
}

fn key(offer: &Offer, place: impl Fn(TextSize) -> TextSize) -> Option<OfferKey> {
    let places = offer
        .change
        .as_ref()
        .ok()?
        .ranges
        .iter()
        .map(|range| place(range.start()))
        .collect();
    Some(OfferKey {
        title: offer.title.clone(),
        places,
    })
}

/// Refuses each of the offers at these sites that `find` does not make in the other program too.
pub(super) fn refuse_unless_in(
    other: &OtherProgram,
    document: &Document,
    find: Finder,
    sites: &[Site],
    offers: &mut [Offer],
) {
    let mut blocks = Vec::new();
    for site in sites {
        let start = other.shift.of(document.range_of(site.point()).start());
        blocks.extend(blocks_in(&other.document, TextRange::empty(start)).pop());
    }
    blocks.dedup();
    let sites: Vec<Site> = blocks
        .into_iter()
        .map(|block| other.document.program().site(block))
        .collect();
    let found = find(&Rewrite::new(&other.document), &sites);
    let found: FxHashSet<OfferKey> = found.iter().filter_map(|offer| key(offer, |at| at)).collect();
    for offer in offers {
        if key(offer, |at| other.shift.of(at)).is_some_and(|it| !found.contains(&it)) {
            offer.change = Err(depends_on_note(document, other.note));
        }
    }
}

pub(super) fn check(old: &Document, edits: &Edits) -> Result<(), String> {
    let ambiguous = ambiguities::ambiguous_scope(old);
    if ambiguous.is_none() && old.parse().ambiguities.is_empty() && old.directives().is_empty() {
        return Ok(());
    }
    let new = old.with_text(edits.apply(old.text()));
    if let Some(ambiguous) = ambiguous.filter(|_| ambiguities::ambiguous_scope(&new).is_none()) {
        return Err(depends_on_note(old, ambiguous.call));
    }
    check_notes(old, edits, &new)?;
    check_silenced_reads(old, &new)
}

/// An edit that does away with a note would choose one of its readings for the author.
fn check_notes(old: &Document, edits: &Edits, new: &Document) -> Result<(), String> {
    let (shift, notes) = (edits.shift(), &old.parse().ambiguities);
    if new.parse().ambiguities.len() >= notes.len() {
        return Ok(());
    }
    let kept: FxHashSet<TextSize> = new.parse().ambiguities.iter().map(|note| note.cause.start()).collect();
    let lost = notes
        .iter()
        .find(|note| !kept.contains(&shift.of(note.cause.start())))
        .or(notes.first());
    lost.map_or(Ok(()), |note| Err(depends_on_note(old, note.range)))
}

/// A variable whose reads are silenced must not be read where no comment silences it.
fn check_silenced_reads(old: &Document, new: &Document) -> Result<(), String> {
    let mut before = unassigned_reads(old);
    before.retain(|_, reads| reads.silenced > 0);
    if before.is_empty() {
        return Ok(());
    }
    let after = unassigned_reads(new);
    let exposed = before
        .iter()
        .filter(|(variable, reads)| after.get(variable).is_some_and(|it| it.shown > reads.shown));
    match exposed.map(|(&variable, _)| old.program().names.of(variable)).min() {
        Some(name) => Err(format!(
            "`{name}` may have no value, and would be read where that warning is not silenced"
        )),
        None => Ok(()),
    }
}

#[derive(Default)]
struct Reads {
    silenced: usize,
    shown: usize,
}

fn unassigned_reads(document: &Document) -> FxHashMap<Var, Reads> {
    let allowances = Allowances::of(document);
    let mut counts: FxHashMap<Var, Reads> = FxHashMap::default();
    for (procedure, read) in document.uninitialized_reads() {
        let block = document.range_of(Point {
            procedure: *procedure,
            node: read.node,
        });
        let reads = counts.entry(read.variable).or_default();
        // In a wrapped statement, the comment is on the line of the read.
        if [block.start(), block.end()]
            .iter()
            .any(|&at| allowances.allows(Code::PossiblyUninitialized, at))
        {
            reads.silenced += 1;
        } else {
            reads.shown += 1;
        }
    }
    counts
}
