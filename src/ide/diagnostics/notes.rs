//! Notes on text that could be read in two ways, and the warnings that hold under only one of them.

use rustc_hash::FxHashSet;

use super::{Allowances, Code, Diagnostic};
use crate::db::Document;
use crate::ide::readings;
use crate::syntax::{Ambiguity, AmbiguityKind, Doubt};

/// With an error in the file they would mean little.
pub(super) fn notes(document: &Document) -> impl Iterator<Item = Diagnostic> {
    let ambiguities = document.parse().ambiguities.iter().filter(|_| document.parse().errors.is_empty());
    ambiguities.map(|ambiguity| note(document, ambiguity))
}

fn code(ambiguity: &Ambiguity) -> Code {
    match ambiguity.kind {
        AmbiguityKind::Body { .. } | AmbiguityKind::Else => Code::AmbiguousBody,
        AmbiguityKind::AndOr => Code::MixedAndOr,
        _ => Code::AmbiguousOperator,
    }
}

fn note(document: &Document, ambiguity: &Ambiguity) -> Diagnostic {
    let mut related = Vec::new();
    let message = match ambiguity.kind {
        AmbiguityKind::Body { is_inside, doubt } => {
            related.push((ambiguity.cause, "the body starts here".to_owned()));
            &about_body(&document.text()[ambiguity.cause], is_inside, doubt)
        }
        AmbiguityKind::Else => {
            related.push((ambiguity.cause, "this is the nearest `if`".to_owned()));
            "this `else` is read as belonging to the `if` that it lines up with; C gives it to the nearest"
        }
        AmbiguityKind::AndOr => "`and` is read as binding tighter than `or`; some courses read this differently",
        AmbiguityKind::Tilde => "`~` is read as `not`; some courses write a negative number with it",
        AmbiguityKind::Decrement => "`--` is read as two minus signs, so it leaves the variable as it is",
        AmbiguityKind::Dashes => "`--` is read as two minus signs; a comment needs a space after it",
        AmbiguityKind::Comparisons => "this is read as comparing the 0 or 1 that the comparison before it gives",
        AmbiguityKind::Assignments => "this `=` is read as a comparison; in C it would assign",
    };
    Diagnostic { related, ..Diagnostic::new(code(ambiguity), ambiguity.range, message) }
}

fn about_body(opener: &str, is_inside: bool, doubt: Doubt) -> String {
    let is_keyword = crate::syntax::spellings::keyword(opener).is_some();
    let body = if is_keyword { format!("the body after `{opener}`") } else { "the body before it".to_owned() };
    let reading = match is_inside {
        true => format!("this statement is read as part of {body}, because it is indented"),
        false => format!("this statement is read as following {body}, not as part of it"),
    };
    let reason = match doubt {
        Doubt::StartsOnHeaderLine => "",
        Doubt::NoBraces => "; without braces, C takes only the first statement",
        Doubt::NotIndented => "; a body that is not indented holds one statement",
        Doubt::WrappedHeader => " deeper than the first line of the header",
        Doubt::Prefix => "; a label or a comment hides how deep it is meant to be",
        Doubt::Tabs => "; a tab counts as 8 columns here, and your editor may show it narrower",
    };
    reading + reason
}

/// Makes each warning point to the note under whose other reading `find` does not find it.
pub(super) fn point_to_notes(document: &Document, warnings: &mut [Diagnostic], find: fn(&Document) -> Vec<Diagnostic>) {
    /// Each reading is analyzed anew, which must not delay the warnings of a long file.
    const MOST_BYTES: usize = 256 << 10;
    let parse = document.parse();
    if warnings.is_empty() || !parse.errors.is_empty() || parse.ambiguities.len() * document.text().len() > MOST_BYTES {
        return;
    }
    let allowances = Allowances::of(document);
    let mut certain: Vec<&mut Diagnostic> = warnings.iter_mut().collect();
    for other in readings::other_programs(document) {
        if allowances.allows(code(&other.note), other.note.range.start()) {
            continue;
        }
        let found = find(&other.document);
        let places: FxHashSet<_> = found.iter().map(|it| (it.code, it.range.start())).collect();
        let line = document.line_number(other.note.range.start());
        certain.retain_mut(|warning| {
            // Where the other reading is written with new code, only the variable can tell.
            let holds = places.contains(&(warning.code, other.shift.of(warning.range.start())))
                || !other.shift.keeps(warning.range)
                    && found.iter().any(|it| (it.code, it.variable) == (warning.code, warning.variable));
            if !holds {
                warning.message += &format!("; this depends on how line {line} is read: see the note there");
                warning.related.push((other.note.range, "this can be read in two ways".to_owned()));
            }
            holds
        });
    }
}
