//! Collects the errors of a file. These are the parser's, if it has any. Otherwise they are those of name resolution,
//! such as an undefined label or wrong arguments, a procedure or label that is defined twice, and an array that is used
//! as a whole.
//!
//! They stand apart from `diagnostics/` because `editing/` checks each edit for new ones. Their fixes are in
//! `actions/fixes/`.

mod unsupported;

use analysis::analyses::checks::whole_arrays::WholeArray;
use base::text::{TextRange, abbreviate};
use rustc_hash::FxHashMap;
use semantics::hir::NameErrorKind;
use syntax::{Construct, ErrorKind, Label, SyntaxError, ast};

use crate::db::Document;
use crate::diagnostic::{Code, Diagnostic};

pub fn errors(document: &Document) -> Vec<Diagnostic> {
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
                NameErrorKind::BadTargets | NameErrorKind::JumpOutsideLoop | NameErrorKind::Misplaced => Code::Syntax,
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
    errors.extend(
        document
            .whole_arrays()
            .iter()
            .map(|&found| whole_array(document, found)),
    );
    errors.sort_by_key(|error| error.range.start());
    errors
}

fn whole_array(document: &Document, found: WholeArray) -> Diagnostic {
    let range = match found {
        WholeArray::Read(procedure, expr) => document.located(procedure).expr(expr),
        WholeArray::Assigned(point) => document.range_of(point),
        WholeArray::Pointer(point) => {
            let message = "an index on a pointer is not supported; write `*p`, or give the array another name";
            return Diagnostic::new(Code::Unsupported, document.range_of(point), message);
        }
        WholeArray::Parameter(procedure, variable) => {
            let (whole, name) = (document.located(procedure).range, document.program().names.of(variable));
            let tree = document.parse().tree().covering_element(whole).into_node();
            let mut parameters = tree.iter().flat_map(|it| ast::parameters(it.into()));
            let parameter = parameters.find(|(parameter, _)| parameter.text() == name);
            parameter.map_or(whole, |(parameter, _)| parameter.range())
        }
    };
    Diagnostic::new(Code::Unsupported, range, Construct::ArrayValues.message())
}

fn first_definition(range: TextRange) -> (TextRange, String) {
    (range, "the first one is here".to_owned())
}
