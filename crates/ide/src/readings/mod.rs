//! For each ambiguous construct, the edits that write out each of its possible meanings. One meaning is a *reading*.
//!
//! ```text
//! a or b and c      ⇒      a or (b and c), as it is read now      or      (a or b) and c
//! ```
//!
//! The user gets these edits as quick fixes (`actions/fixes/notes.rs`). Applying one to a copy of the file gives the
//! program that another course would see. That copy is analyzed too, to tell whether a warning holds and whether a
//! refactoring is safe in every reading.

mod bodies;
mod locals;
mod loops;
mod operators;

pub(crate) use locals::scope_readings;
pub(crate) use loops::loop_readings;

use crate::ambiguities::{AmbiguousLoop, ambiguous_loops, ambiguous_scope};
use crate::db::Document;
use crate::diagnostic::Code;

use base::text::{Edit, Edits, Shift, TextRange};
use syntax::{Ambiguity, AmbiguityKind};

/// One reading of a construct, with the edits after which the text has no other.
pub(crate) struct ExplicitReading {
    pub title: String,
    /// This is how the text is read now.
    pub is_current: bool,
    pub edits: Edits,
}

impl ExplicitReading {
    fn current(title: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Self {
        Self {
            title: title.into(),
            is_current: true,
            edits: edits.into_iter().collect(),
        }
    }

    fn other(title: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Self {
        Self {
            is_current: false,
            ..Self::current(title, edits)
        }
    }
}

/// The current reading comes first.
pub(crate) fn of(document: &Document, ambiguity: &Ambiguity) -> Vec<ExplicitReading> {
    let readings = match ambiguity.kind {
        AmbiguityKind::Body { is_inside, reason } => bodies::body(document, ambiguity, is_inside, reason),
        AmbiguityKind::Else => bodies::dangling_else(document, ambiguity),
        AmbiguityKind::SecondGroup => bodies::second_group(document, ambiguity.range),
        AmbiguityKind::Stars => Some(operators::stars(ambiguity.range)),
        AmbiguityKind::AndOr => operators::and_or(document, ambiguity.range),
        AmbiguityKind::Tilde => operators::tilde(document, ambiguity.range),
        AmbiguityKind::Decrement => operators::decrement(document, ambiguity.range),
        AmbiguityKind::Dashes => Some(operators::dashes(ambiguity.range)),
        AmbiguityKind::LeadingDashes => operators::leading_dashes(document, ambiguity.range),
        AmbiguityKind::Braces => operators::braces(document, ambiguity.range),
        AmbiguityKind::BracedStatement => operators::braced_statement(document, ambiguity.range),
        AmbiguityKind::ContractAsLabel => operators::contract_as_label(document, ambiguity.range),
        AmbiguityKind::ContractAsComment => Some(operators::contract_as_comment(ambiguity.range)),
        AmbiguityKind::Implication => Some(operators::implication(ambiguity.range)),
        AmbiguityKind::Negation => operators::negation(document, ambiguity.range),
        AmbiguityKind::Hash => Some(operators::hash(document, ambiguity.range)),
        AmbiguityKind::Percent => Some(operators::percent(document, ambiguity.range)),
        AmbiguityKind::Comparisons => operators::comparisons(document, ambiguity.range),
        AmbiguityKind::Product => Some(operators::product(document, ambiguity.range)),
        AmbiguityKind::SharedReference => Some(operators::shared_reference(document, ambiguity.range)),
        AmbiguityKind::Assignments => operators::assignments(document, ambiguity.range),
    };
    let mut readings = readings.unwrap_or_default();
    readings.sort_by_key(|reading| !reading.is_current);
    readings
}

/// The file as another course would read it.
pub(crate) struct OtherProgram {
    /// Where the construct is that is read differently. Of several, the first.
    pub note: TextRange,
    pub code: Code,
    pub document: Document,
    /// Maps offsets in the file to offsets in `document`.
    pub shift: Shift,
}

/// The file with one of its first few ambiguous constructs read another way. If its syntax has several, there is also
/// one program with all of those changed.
pub(crate) fn other_programs(document: &Document) -> impl Iterator<Item = OtherProgram> {
    const MOST_SINGLE_NOTES: usize = 16;
    let notes = &document.parse().ambiguities;
    let program = |note: &Ambiguity, edits: Edits| OtherProgram {
        note: note.range,
        code: code(note),
        document: document.with_text(edits.apply(document.text())),
        shift: edits.shift(),
    };
    let others = |note: &Ambiguity| of(document, note).into_iter().filter(|reading| !reading.is_current);
    let singles = notes.iter().take(MOST_SINGLE_NOTES);
    let singles = singles.flat_map(move |note| others(note).map(move |reading| program(note, reading.edits)));
    let together = notes.first().filter(|_| notes.len() > 1).into_iter().map(move |first| {
        // Inner groups have to close first, and they start last.
        let widest = notes.iter().rev().filter_map(|note| others(note).next_back());
        program(first, widest.flat_map(|reading| reading.edits).collect())
    });
    let loops = std::iter::once_with(|| ambiguous_loops(document).into_iter().take(MOST_SINGLE_NOTES)).flatten();
    let loops = loops.filter_map(|ambiguous| with_fixed_rounds(document, &ambiguous));
    singles
        .chain(together)
        .chain(loops)
        .chain(std::iter::once_with(|| with_other_locals(document)).flatten())
}

fn with_fixed_rounds(document: &Document, ambiguous: &AmbiguousLoop) -> Option<OtherProgram> {
    let edits = loop_readings(document, ambiguous)
        .into_iter()
        .find(|reading| !reading.is_current)?
        .edits;
    let other = document.with_text(edits.apply(document.text()));
    Some(OtherProgram {
        note: ambiguous.bound,
        code: Code::AmbiguousLoop,
        document: other,
        shift: edits.shift(),
    })
}

fn with_other_locals(document: &Document) -> Option<OtherProgram> {
    let note = ambiguous_scope(document)?.call;
    let [_, ExplicitReading { edits, .. }] = scope_readings(document);
    let other = document.with_text(edits.apply(document.text()));
    Some(OtherProgram {
        note,
        code: Code::AmbiguousScope,
        document: other,
        shift: edits.shift(),
    })
}

pub(crate) fn has_other_programs(document: &Document) -> bool {
    !document.parse().ambiguities.is_empty()
        || ambiguous_scope(document).is_some()
        || !ambiguous_loops(document).is_empty()
}

/// Whether the other programs are few and short enough to analyze them all while an editor waits.
pub(crate) fn are_quick_to_analyze(document: &Document) -> bool {
    const MOST_BYTES: usize = 256 << 10;
    let notes = document.parse().ambiguities.len()
        + ambiguous_loops(document).len()
        + usize::from(document.evident_globals().is_some() || ambiguous_scope(document).is_some());
    notes * document.text().len() <= MOST_BYTES
}

pub(crate) fn code(ambiguity: &Ambiguity) -> Code {
    match ambiguity.kind {
        AmbiguityKind::Body { .. } | AmbiguityKind::Else | AmbiguityKind::SecondGroup => Code::AmbiguousBody,
        AmbiguityKind::AndOr => Code::MixedAndOr,
        AmbiguityKind::SharedReference => Code::AmbiguousScope,
        _ => Code::AmbiguousOperator,
    }
}

/// Puts a stretch of text in parentheses.
fn parenthesize(range: TextRange) -> [Edit; 2] {
    [Edit::insert(range.start(), "("), Edit::insert(range.end(), ")")]
}
