//! Finds the names in a file, each with the variable, array, procedure or label that it means: the name under the
//! cursor, those in a range, or all that mean the same. It merges the results of name resolution for each procedure
//! with the names in `while:` comments, in text order. It also says what sort of variable a name is, such as a
//! parameter.

use std::cell::LazyCell;

use base::collections::{Id, Set};
use base::text::{TextRange, TextSize, offset};
use semantics::hir::{OccurrenceId, Passing, ProcId, ResolvedName, Term, Tree, Var};
pub(crate) use semantics::hir::{Role, Symbol};
use syntax::settings::DirectiveKind;
use syntax::{Kind, Label, ast, continues_word};

use crate::cursor::token_at;
use crate::db::{Document, Located};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Occurrence {
    pub symbol: Symbol,
    pub range: TextRange,
    pub role: Role,
}

pub(crate) fn at(document: &Document, at: TextSize) -> Option<Occurrence> {
    let touching = within(document, TextRange::empty(at));
    touching.into_iter().rfind(|it| it.range.contains_inclusive(at))
}

pub(crate) fn of(document: &Document, symbol: &Symbol) -> Vec<Occurrence> {
    matching(document, document.parse().root().range(), |it| it.symbol == *symbol)
}

/// The occurrences that mean the same as this one. Two quantifiers bind two variables, even if these share a symbol.
pub(crate) fn like(document: &Document, occurrence: &Occurrence) -> Vec<Occurrence> {
    let mut all = of(document, &occurrence.symbol);
    if let Some(own) = binder(document, occurrence.range) {
        all.retain(|it| binder(document, it.range) == Some(own));
    }
    all
}

/// The name after the quantifier that binds this name, if one does.
pub(crate) fn binder(document: &Document, name: TextRange) -> Option<TextRange> {
    let token = token_at(&document.parse().tree(), name.start()).filter(|it| it.kind() == Kind::Name)?;
    token
        .parent_ancestors()
        .filter(|it| it.kind() == Kind::Quantified)
        .find_map(|quantified| {
            let binders = ast::bound_names((&quantified).into()).filter(|it| it.text() == token.text());
            binders.map(|it| it.range()).last()
        })
}

fn bound_variables(tree: &Tree) -> Set<Var> {
    let bound = tree.terms.iter().filter_map(|term| match term {
        Term::Quantified(_, variable, _) => Some(variable),
        _ => None,
    });
    bound.collect()
}

/// The occurrences that touch a range, in text order.
pub(crate) fn within(document: &Document, range: TextRange) -> Vec<Occurrence> {
    matching(document, range, |_| true)
}

/// Those of them that are wanted. The ones in the code are judged first, in text order.
pub(crate) fn matching(
    document: &Document,
    range: TextRange,
    mut is_wanted: impl FnMut(&Occurrence) -> bool,
) -> Vec<Occurrence> {
    let mut found = Vec::new();
    for_each_in_code(document, range, |_, occurrence| {
        if !matches!(occurrence.symbol, Symbol::Predefined | Symbol::Undefined) && is_wanted(&occurrence) {
            found.push(occurrence);
        }
    });
    found.extend(in_comments(document, range).into_iter().filter(is_wanted));
    found.sort_by_key(|occurrence| occurrence.range.start());
    found
}

/// "`x` is a global variable."
pub(crate) fn describe(document: &Document, variable: Var) -> String {
    format!(
        "`{}` is a {}.",
        document.program().names.of(variable),
        sort_of(document, variable)
    )
}

pub(crate) fn sort_of(document: &Document, variable: Var) -> &'static str {
    let program = document.program();
    if program.names.shadows_another(variable) {
        return "variable of an inner group";
    }
    if program.specified.logical.contains(variable) {
        return "variable of the specifications, which stands for any value";
    }
    let Some(owner) = program.names.owner(variable) else {
        return "global variable";
    };
    match program[owner]
        .body
        .parameters
        .iter()
        .find(|parameter| parameter.variable == variable)
    {
        Some(parameter) if parameter.passing != Passing::Value => "result parameter",
        Some(parameter) if parameter.is_reference => "reference parameter",
        Some(_) => "value parameter",
        None if !program[owner].body.variables.contains(variable)
            && bound_variables(document.located(owner).tree).contains(variable) =>
        {
            "variable of a quantifier"
        }
        None => "local variable",
    }
}

/// Visits each name that touches a range, in text order, with the procedure that it stands in.
pub(crate) fn for_each_in_code(document: &Document, range: TextRange, mut visit: impl FnMut(&Located, Occurrence)) {
    let top_level = document.located(ProcId::TOP_LEVEL);
    let mut outside = in_table(document, top_level, range).peekable();
    for procedure in document.procedures_in(range) {
        while let Some(earlier) = outside.next_if(|it| it.range.start() < procedure.range.start()) {
            visit(&top_level, earlier);
        }
        in_table(document, procedure, range).for_each(|occurrence| visit(&procedure, occurrence));
    }
    outside.for_each(|occurrence| visit(&top_level, occurrence));
}

fn in_table<'a>(document: &'a Document, located: Located<'a>, range: TextRange) -> impl Iterator<Item = Occurrence> {
    let (globals, own) = (&document.program().globals, &located.procedure.body.variables);
    let inside = located.range.intersect(range).map(|it| it - located.range.start());
    let indices = inside.map_or(0..0, |inside| located.tree_map.occurrences_in(inside));
    let bound = LazyCell::new(move || bound_variables(located.tree));
    let is_known = move |variable| {
        let is_specified = || document.program().specified.logical.contains(variable) || bound.contains(variable);
        own.contains(variable) || globals.contains(variable) || located.tree.inputs.contains(variable) || is_specified()
    };
    indices.map(move |index| {
        let ResolvedName { mut symbol, role } = located.tree.occurrences[index];
        // No analysis knows a name that stands only in statements with mistakes.
        if matches!(symbol, Symbol::Variable(it) if !is_known(it)) {
            symbol = Symbol::Undefined;
        }
        let range = located.in_file(located.tree_map.occurrence(OccurrenceId::from_index(index)));
        Occurrence { symbol, range, role }
    })
}

/// The names in the `while:` comments that touch a range.
pub(crate) fn in_comments(document: &Document, within: TextRange) -> Vec<Occurrence> {
    let (text, mut found) = (document.text(), Vec::new());
    for directive in document
        .directives()
        .iter()
        .filter(|it| it.range.intersect(within).is_some())
    {
        let mut value = directive.value;
        let (procedure, label) = match directive.kind {
            DirectiveKind::Setting { name } if ["inputs", "live-at-exit", "secret"].contains(&&text[name]) => {
                (ProcId::TOP_LEVEL, None)
            }
            DirectiveKind::Expect { label, .. } => {
                let Some(Ok(exercise)) = crate::exercises::read(document, directive) else {
                    continue;
                };
                value = exercise.answer_range();
                (
                    exercise.question.block.map_or(ProcId::TOP_LEVEL, |it| it.procedure),
                    label,
                )
            }
            _ => continue,
        };
        if ["all", "none", "unreachable"].contains(&&text[value]) {
            continue;
        }
        for range in words(text, value).chain(label) {
            // In `(x,3)` the number is a label.
            let is_label = Some(range) == label
                || (text[..range.start().into()].trim_end().ends_with(',')
                    && text[range.end().into()..].trim_start().starts_with(')'));
            let label = Label::new(&text[range]);
            let label_in = |owner| Symbol::Label(owner, document.program().names.name(&label.to_string()));
            let symbol = match label {
                Label::Number(number) if is_label => document.labels().find(number).map(|it| label_in(it.procedure)),
                Label::Name(_) if is_label => Some(label_in(procedure)),
                _ if text[range].starts_with('#') => None,
                _ => document
                    .program()
                    .resolve(procedure, &text[range])
                    .map(Symbol::Variable),
            };
            found.extend(symbol.map(|symbol| Occurrence {
                symbol,
                range,
                role: Role::Mention,
            }));
        }
    }
    found
}

fn words(text: &str, range: TextRange) -> impl Iterator<Item = TextRange> {
    let pieces = text[range]
        .split(|character| !continues_word(character) && character != '#')
        .filter(|word| !word.is_empty());
    pieces.map(|word| TextRange::at(offset(word.as_ptr().addr() - text.as_ptr().addr()), TextSize::of(word)))
}
