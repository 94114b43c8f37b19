//! Errors in the text and in its names.

use rustc_hash::FxHashMap;

use super::{Code, Diagnostic};
use crate::db::Document;
use crate::ir::NameErrorKind;
use crate::syntax::{ErrorKind, Label};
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
    errors
        .iter()
        .map(|error| Diagnostic::new(code(error.kind()), error.range, error.message()))
        .collect()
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
            let related = error
                .earlier
                .iter()
                .map(|&earlier| first_definition(earlier + start))
                .collect();
            errors.push(Diagnostic {
                related,
                ..Diagnostic::new(code, error.range + start, &error.message)
            });
        }
        definitions.extend(name.map(|name| (name, "procedure", Label::Name(document.text()[name].into()))));
        let numbers = map
            .labels
            .iter()
            .filter(|written| matches!(written.label, Label::Number(_)));
        definitions.extend(numbers.map(|written| (written.range + start, "label", written.label.clone())));
    }
    definitions.sort_by_key(|(range, ..)| range.start());
    let mut first = FxHashMap::default();
    for (range, what, name) in &definitions {
        let earlier = *first.entry(name).or_insert(*range);
        if earlier != *range {
            let error = Diagnostic::new(
                Code::DuplicateDefinition,
                *range,
                format!("there is already a {what} `{name}`"),
            );
            errors.push(Diagnostic {
                related: vec![first_definition(earlier)],
                ..error
            });
        }
    }
    errors.sort_by_key(|error| error.range.start());
    errors
}

fn first_definition(range: TextRange) -> (TextRange, String) {
    (range, "the first one is here".to_owned())
}
