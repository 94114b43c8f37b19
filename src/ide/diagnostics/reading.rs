//! Errors in the text and in its names, and notes on text that could be read in two ways.

use rustc_hash::FxHashMap;

use super::{Code, Diagnostic};
use crate::db::Document;
use crate::ir::NameErrorKind;
use crate::syntax::{Ambiguity, ErrorKind, Label};
use crate::text::TextRange;

pub(super) fn errors(document: &Document) -> Vec<Diagnostic> {
    let code = |kind| match kind {
        ErrorKind::Syntax => Code::Syntax,
        ErrorKind::Unsupported => Code::Unsupported,
        ErrorKind::Limit => Code::Limit,
    };
    let errors = &document.parse().errors;
    // A name may seem undefined only because its definition cannot be read.
    if errors.is_empty() {
        return name_errors(document);
    }
    errors.iter().map(|error| Diagnostic::new(code(error.kind), error.range, &error.message)).collect()
}

fn name_errors(document: &Document) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    let mut definitions = Vec::new();
    for (start, name, map) in document.source_maps() {
        for error in &map.errors {
            let code = match error.kind {
                NameErrorKind::UndefinedProcedure => Code::UndefinedProcedure,
                NameErrorKind::UndefinedLabel => Code::UndefinedLabel,
                NameErrorKind::DuplicateDefinition => Code::DuplicateDefinition,
                NameErrorKind::BadArguments => Code::BadArguments,
                NameErrorKind::JumpOutsideLoop => Code::Syntax,
            };
            let related = error.earlier.iter().map(|&earlier| first_definition(earlier + start)).collect();
            errors.push(Diagnostic { related, ..Diagnostic::new(code, error.range + start, &error.message) });
        }
        definitions.extend(name.map(|name| (name, "procedure", Label::Name(document.text()[name].into()))));
        let numbers = map.labels.iter().filter(|written| matches!(written.label, Label::Number(_)));
        definitions.extend(numbers.map(|written| (written.range + start, "label", written.label.clone())));
    }
    definitions.sort_by_key(|(range, ..)| range.start());
    let mut first = FxHashMap::default();
    for (range, what, name) in &definitions {
        let earlier = *first.entry(name).or_insert(*range);
        if earlier != *range {
            let error =
                Diagnostic::new(Code::DuplicateDefinition, *range, format!("there is already a {what} `{name}`"));
            errors.push(Diagnostic { related: vec![first_definition(earlier)], ..error });
        }
    }
    errors.sort_by_key(|error| error.range.start());
    errors
}

fn first_definition(range: TextRange) -> (TextRange, String) {
    (range, "the first one is here".to_owned())
}

pub(super) fn ambiguities(document: &Document) -> impl Iterator<Item = Diagnostic> {
    let ambiguities = document.parse().ambiguities.iter().filter(|_| document.parse().errors.is_empty());
    ambiguities.map(|ambiguity| match *ambiguity {
        Ambiguity::Body { opener, next, is_inside } => {
            let body = match &document.text()[opener] {
                word if word.starts_with(char::is_alphabetic) => format!("the body after `{word}`"),
                _ => "the body before it".to_owned(),
            };
            let message = match is_inside {
                true => format!("this statement is read as part of {body}, because it is indented"),
                false => format!("this statement is read as following {body}, not as part of it"),
            };
            let related = vec![(opener, "the body starts here".to_owned())];
            Diagnostic { related, ..Diagnostic::new(Code::AmbiguousBody, next, message) }
        }
        Ambiguity::AndOr { conjunction } => {
            let message = "`and` is read as binding tighter than `or`; some courses read this differently";
            Diagnostic::new(Code::MixedAndOr, conjunction, message)
        }
    })
}
