//! Reports each construct that other courses read differently, such as `a or b and c`. Such a diagnostic is a *note*.
//! The parser and `ambiguities/` find the constructs, and the fixes are in `actions/fixes/notes.rs`.
//!
//! It also finds the warnings that depend on such a construct. It checks the file again with the construct read the
//! other way, and a warning that is missing there gets a link to the note.

use base::text::count;
use rustc_hash::FxHashSet;
use syntax::{Ambiguity, AmbiguityKind, BodyAmbiguity};

use super::{Allowances, Code, Diagnostic};
use crate::ambiguities::{self, AmbiguousLoop, AmbiguousScope, ScopeReading};
use crate::db::Document;
use crate::readings;

/// A file with a syntax error gets no notes on its syntax.
pub(super) fn notes(document: &Document) -> impl Iterator<Item = Diagnostic> {
    let ambiguities = document
        .parse()
        .ambiguities
        .iter()
        .filter(|_| document.parse().errors.is_empty());
    let notes = ambiguities.map(|ambiguity| note(document, ambiguity));
    let loops = ambiguities::ambiguous_loops(document)
        .into_iter()
        .map(|ambiguous| about_loop(document, &ambiguous));
    notes
        .chain(loops)
        .chain(ambiguities::ambiguous_scope(document).map(about_scope))
}

/// A line for each of the first few notes, for a front that answers without showing diagnostics.
pub fn notes_in_brief(document: &Document) -> Vec<String> {
    const MOST_SHOWN: usize = 5;
    let mut all = Allowances::of(document).filter(notes(document).collect());
    all.sort_by(super::order);
    let mut lines = Vec::new();
    for note in all.iter().take(MOST_SHOWN) {
        let line = document.line_number(note.range.start());
        lines.push(format!("line {line}: {} [{}]", note.message, note.code.name()));
    }
    if let Some(next) = all.get(MOST_SHOWN) {
        let (line, more) = (
            document.line_number(next.range.start()),
            count(all.len() - MOST_SHOWN, "more place"),
        );
        lines.push(format!(
            "line {line} and on: {more} can be read in two ways; `while-lsp check` lists all"
        ));
    }
    lines
}

fn about_loop(document: &Document, ambiguous: &AmbiguousLoop) -> Diagnostic {
    let counter = document.program().names.of(ambiguous.counter);
    let reading = match (ambiguous.changes_bound, ambiguous.changes_counter) {
        (true, false) => "this bound can change, and is evaluated again in each round".to_owned(),
        (false, _) => format!("the body can change `{counter}`, and the loop counts on from the new value"),
        (true, true) => {
            format!("the body can change `{counter}` and this bound, and the loop goes by their new values")
        }
    };
    Diagnostic::new(
        Code::AmbiguousLoop,
        ambiguous.bound,
        reading + "; some courses fix the rounds when the loop starts",
    )
}

fn about_scope(
    AmbiguousScope {
        call,
        callee,
        variable,
        reading,
    }: AmbiguousScope,
) -> Diagnostic {
    let message = match reading {
        ScopeReading::Global => format!(
            "`{variable}` is not declared, so it is read as a global that this call of `{callee}` overwrites; some courses make it local"
        ),
        ScopeReading::Local => format!(
            "the variables of procedures are read as local, so this call of `{callee}` leaves `{variable}` as it is; \
             some courses make them global"
        ),
        ScopeReading::GlobalBecauseOf(evidence) => format!(
            "undeclared variables are read as global, since `{evidence}` seems to be shared, so this call of \
             `{callee}` can change `{variable}`; some courses make them local"
        ),
    };
    Diagnostic::new(Code::AmbiguousScope, call, message)
}

fn note(document: &Document, ambiguity: &Ambiguity) -> Diagnostic {
    let mut related = Vec::new();
    let message = match ambiguity.kind {
        AmbiguityKind::Body { is_inside, reason } => {
            related.push((ambiguity.cause, "the body starts here".to_owned()));
            &about_body(&document.text()[ambiguity.cause], is_inside, reason)
        }
        AmbiguityKind::Else => {
            related.push((ambiguity.cause, "this is the nearest `if`".to_owned()));
            "this `else` is read as belonging to the `if` that it lines up with; C gives it to the nearest"
        }
        AmbiguityKind::SecondGroup => {
            "this group is read as following the `if`, so it always runs; some courses leave the word `else` out"
        }
        AmbiguityKind::Stars => "`**` is read as a product with what a pointer points to; a power is `^`",
        AmbiguityKind::AndOr => "`and` is read as binding tighter than `or`; some courses read this differently",
        AmbiguityKind::Tilde => "`~` is read as `not`; some courses write a negative number with it",
        AmbiguityKind::Decrement => "`--` is read as two minus signs, so it leaves the variable as it is",
        AmbiguityKind::Dashes => "`--` is read as two minus signs; a comment needs a space after it",
        AmbiguityKind::LeadingDashes => {
            "`--` is read as two minus signs that go on with the line above; a statement needs a `;` before it"
        }
        AmbiguityKind::Braces => "this `=` is read as an assignment; in Hoare logic, braces hold a condition",
        AmbiguityKind::BracedStatement => "these braces are read as a statement; in Hoare logic, they hold a condition",
        AmbiguityKind::ContractAsLabel => {
            "this is read as a label and a statement; without the `:` it is a specification"
        }
        AmbiguityKind::ContractAsComment => "this is read as a comment, since not all of it parses as a specification",
        AmbiguityKind::Implication => "`=>` is read as \"implies\"; \"at least\" is written `>=`",
        AmbiguityKind::Negation => {
            "`!` is read as negating the whole operation after it; in C it negates only the first operand"
        }
        AmbiguityKind::Hash => "`#` is read as the start of a comment; some courses write \"not equal\" with it",
        AmbiguityKind::Percent => {
            "`%` is read as the remainder of the line above; some courses start a comment with it"
        }
        AmbiguityKind::Comparisons => "this is read as comparing the 0 or 1 that the comparison before it gives",
        AmbiguityKind::Product => "a number with a name right after it is read as their product",
        AmbiguityKind::SharedReference => {
            "the `var` before this parameter is read as making it a reference too; some courses pass it by value"
        }
        AmbiguityKind::Assignments => "this `=` is read as a comparison; in C it would assign",
    };
    Diagnostic {
        related,
        ..Diagnostic::new(readings::code(ambiguity), ambiguity.range, message)
    }
}

fn about_body(opener: &str, is_inside: bool, reason: BodyAmbiguity) -> String {
    let is_keyword = syntax::spellings::keyword(opener).is_some();
    let body = if is_keyword {
        format!("the body after `{opener}`")
    } else {
        "the body before it".to_owned()
    };
    let reading = match is_inside {
        true if reason == BodyAmbiguity::Prefix => format!("this statement is read as part of {body}"),
        true => format!("this statement is read as part of {body}, because it is indented"),
        false => format!("this statement is read as following {body}, not as part of it"),
    };
    let explanation = match reason {
        BodyAmbiguity::StartsOnHeaderLine => "",
        BodyAmbiguity::NoBraces => "; without braces, C takes only the first statement",
        BodyAmbiguity::NotIndented => "; a body that is not indented holds one statement",
        BodyAmbiguity::WrappedHeader => " deeper than the first line of the header",
        BodyAmbiguity::AfterGroup => "; a body that starts with a group ends with that group",
        BodyAmbiguity::Prefix => "; a label or a comment hides how deep it is meant to be",
        BodyAmbiguity::Tabs => "; a tab counts as 8 columns here, and your editor may show it narrower",
    };
    reading + explanation
}

/// `find` has given the `warnings`. One that it does not give in another reading is made to point to the note.
pub(super) fn point_to_notes(document: &Document, warnings: &mut [Diagnostic], find: fn(&Document) -> Vec<Diagnostic>) {
    if warnings.is_empty() || !document.parse().errors.is_empty() || !readings::are_quick_to_analyze(document) {
        return;
    }
    let allowances = Allowances::of(document);
    let mut certain: Vec<&mut Diagnostic> = warnings.iter_mut().collect();
    for other in readings::other_programs(document) {
        if allowances.allows(other.code, other.note.start()) {
            continue;
        }
        let found = find(&other.document);
        let places: FxHashSet<_> = found.iter().map(|it| (it.code, it.range.start())).collect();
        let line = document.line_number(other.note.start());
        certain.retain_mut(|warning| {
            // If the other reading has rewritten the warning's text, match it by its variable instead of its place.
            let holds = places.contains(&(warning.code, other.shift.of(warning.range.start())))
                || !other.shift.keeps(warning.range)
                    && found
                        .iter()
                        .any(|it| (it.code, it.variable) == (warning.code, warning.variable));
            if !holds {
                warning.message += &format!("; this depends on how line {line} is read: see the note there");
                warning
                    .related
                    .push((other.note, "this can be read in two ways".to_owned()));
            }
            holds
        });
    }
}
