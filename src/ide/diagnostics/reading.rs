//! Errors in the text and in its names.

use rustc_hash::FxHashMap;

use super::{Code, Diagnostic, unsupported};
use crate::db::Document;
use crate::ir::NameErrorKind;
use crate::syntax::{ErrorKind, Label, SyntaxError};
use crate::text::{TextRange, abbreviate};

pub(super) fn errors(document: &Document) -> Vec<Diagnostic> {
    let errors = &document.parse().errors;
    // A name may seem undefined only because its definition cannot be read.
    let all = if errors.is_empty() {
        name_errors(document)
    } else {
        errors.iter().map(|error| syntax_error(document, error)).collect()
    };
    unsupported::gathered(document, all)
}

fn syntax_error(document: &Document, error: &SyntaxError) -> Diagnostic {
    let word = &document.text()[error.range];
    let is_variable = || {
        document
            .program()
            .resolve(document.procedure_at(error.range.start()).id(), word)
            .is_some()
    };
    if !error.may_spell().is_empty() && !is_variable() {
        let message = format!(
            "`{}` is not a keyword that while-lsp knows, and no `:=` follows it",
            abbreviate(word, 30)
        );
        return Diagnostic::new(Code::Unsupported, error.range, message);
    }
    let code = match error.kind() {
        ErrorKind::Syntax => Code::Syntax,
        ErrorKind::Unsupported => Code::Unsupported,
        ErrorKind::Limit => Code::Limit,
    };
    Diagnostic::new(code, error.range, error.message())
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
                NameErrorKind::Unsupported => Code::Unsupported,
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
