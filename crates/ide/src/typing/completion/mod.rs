//! Completion of names, of statements in the file's own spelling, and of `while:` comments.
//!
//! Half-typed code has no reliable tree, so the token before the word decides what is offered: labels after `goto`,
//! operands after an operator, statements after `;`.

mod comments;
mod snippets;

use base::text::{TextRange, TextSize, line_start, offset, span};
use itertools::Itertools;
use semantics::ir::{Body, ProcId};
use syntax::{Kind, Style, continues_word};

use crate::cursor::token_at;
use crate::db::Document;
use crate::occurrences::{self, sort_of};
use crate::report::summary::signature;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Variable,
    Procedure,
    Label,
    Keyword,
    Snippet,
    Setting,
    Value,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    pub label: String,
    pub kind: ItemKind,
    pub detail: String,
    /// What to insert in place of the label, with `${1:placeholders}`.
    pub snippet: Option<String>,
}

pub(crate) fn item(label: impl Into<String>, kind: ItemKind, detail: impl Into<String>) -> Item {
    Item {
        label: label.into(),
        kind,
        detail: detail.into(),
        snippet: None,
    }
}

/// The items, and the part of a word that they replace.
pub fn complete(document: &Document, at: TextSize) -> (TextRange, Vec<Item>) {
    let (text, tree) = (document.text(), document.parse().tree());
    let before = |at: TextSize| token_at(&tree, at.checked_sub(offset(1))?);
    let typed = |is_part: fn(char) -> bool| span(text[..at.into()].trim_end_matches(is_part).len(), at.into());
    match before(at) {
        Some(token) if token.kind() == Kind::Comment => {
            let word = typed(|character| continues_word(character) || character == '-');
            let start = line_start(text, at.into()).max(token.text_range().start().into());
            return (
                word,
                comments::in_comment(document, text.get(start..word.start().into()).unwrap_or("")),
            );
        }
        Some(token) if token.text() == "@" => {
            return (
                TextRange::empty(at),
                snippets::specifications(&Style::of(text, document.parse())),
            );
        }
        Some(token) if matches!(token.kind(), Kind::Text | Kind::Unknown | Kind::Number) => {
            return (TextRange::empty(at), Vec::new());
        }
        _ => {}
    }
    let word = typed(continues_word);
    let earlier = std::iter::successors(before(word.start()), |token| before(token.text_range().start()));
    let previous = earlier.take(100).find(|token| !token.kind().is_trivia());
    let is_new_line = previous
        .as_ref()
        .is_none_or(|it| text[it.text_range().cover_offset(word.start())].contains(['\n', '\r']));
    let is_group = |it: &syntax::SyntaxToken| {
        it.parent()
            .is_some_and(|it| matches!(it.kind(), Kind::Group | Kind::Labelled))
    };
    let procedure = document.procedure_at(
        word.start()
            .min(previous.as_ref().map_or(at, |it| it.text_range().end())),
    );
    let procedure = if procedure.range.contains_inclusive(at) {
        procedure.id()
    } else {
        document.procedure_at(at).id()
    };

    let style = Style::of(text, document.parse());
    let operands = || {
        [
            variables(document, procedure, word),
            procedures(document, "", Body::gives_value),
            if previous.as_ref().is_some_and(is_in_formula) {
                snippets::formulas(&style)
            } else {
                Vec::new()
            },
        ]
        .concat()
    };
    let items = match previous.as_ref().map(|token| token.kind()) {
        Some(Kind::Goto) => labels(document, procedure),
        _ if previous
            .as_ref()
            .is_some_and(|it| it.kind() == Kind::Marker || it.text() == "@") =>
        {
            snippets::specifications(&style)
        }
        Some(Kind::Forall | Kind::Exists) => Vec::new(),
        Some(Kind::Call) => procedures(document, "", |_| true),
        Some(Kind::Proc | Kind::Var | Kind::Type | Kind::Val | Kind::Res) if !is_new_line => Vec::new(),
        Some(kind) if kind.is_binary_operator() || kind.is_assignment_operator() => operands(),
        Some(kind) if !is_new_line && !starts_statement(kind) && !previous.as_ref().is_some_and(is_group) => operands(),
        _ => {
            let keyword = if style.has(Kind::Call) {
                format!("{} ", style.word(Kind::Call))
            } else {
                String::new()
            };
            [
                variables(document, procedure, word),
                procedures(document, &keyword, |_| true),
                snippets::statements(&style),
            ]
            .concat()
        }
    };
    (word, items)
}

/// Whether the token is in a specification, an `assert`, an `assume` or a definition, which may be half typed.
fn is_in_formula(token: &syntax::SyntaxToken) -> bool {
    use Kind::*;
    token.parent_ancestors().any(|node| match node.kind() {
        Unreadable => node.first_token().is_some_and(|first| {
            matches!(
                first.kind(),
                OpenBrace | Marker | Assert | Assume | Requires | Ensures | Invariant | Variant
            )
        }),
        kind => matches!(kind, Check | Assertion | Definition),
    })
}

fn starts_statement(previous: Kind) -> bool {
    use Kind::*;
    matches!(
        previous,
        Semicolon | Then | Else | Do | Is | In | Times | Repeat | CloseBrace | CloseParen | End | EndIf | EndWhile
    )
}

/// The word that is being typed is no suggestion, unless it occurs elsewhere too.
fn variables(document: &Document, procedure: ProcId, typed: TextRange) -> Vec<Item> {
    let (program, scope) = (document.program(), document.scope(procedure));
    let own = occurrences::at(document, typed.end())
        .filter(|it| !typed.is_empty() && occurrences::of(document, &it.symbol).len() == 1);
    // An inner variable is written like the one that it shadows, which is offered already.
    let is_outermost = |variable| !program.names.shadows_another(variable);
    let variables = program.variables(procedure);
    let variables = variables.iter().filter(|&it| is_outermost(it)).filter(|&it| {
        own.as_ref()
            .is_none_or(|own| own.symbol != occurrences::Symbol::Variable(it))
    });
    let variables = variables.filter_map(|it| {
        Some(item(
            scope.variable(it)?.name,
            ItemKind::Variable,
            sort_of(document, it),
        ))
    });
    let arrays = program.procedures.iter().flat_map(|it| {
        it.body
            .arrays
            .iter()
            .filter(move |array| !array.is_local || it.id() == procedure)
    });
    let arrays = arrays
        .filter(|array| is_outermost(array.variable))
        .map(|array| &array.name)
        .unique()
        .map(|name| item(name.clone(), ItemKind::Variable, "array"));
    let items = variables.chain(arrays);
    items.sorted_by(|left, right| left.label.cmp(&right.label)).collect()
}

fn procedures(document: &Document, keyword: &str, is_wanted: fn(&Body) -> bool) -> Vec<Item> {
    let call = |located: crate::db::Located| {
        let (name, (detail, parameters)) = (&document.text()[located.name?], signature(document, located.id()));
        let arguments = parameters
            .into_iter()
            .zip(1..)
            .map(|(range, stop)| format!("${{{stop}:{}}}", &detail[range]))
            .join(", ");
        Some(Item {
            snippet: Some(format!("{keyword}{name}({arguments})")),
            ..item(name, ItemKind::Procedure, detail)
        })
    };
    document
        .procedures()
        .filter(|it| is_wanted(&it.procedure.body))
        .filter_map(call)
        .collect()
}

fn labels(document: &Document, procedure: ProcId) -> Vec<Item> {
    let located = document.located(procedure);
    let line = |range| format!("line {}", document.line_number(located.in_file(range).start()));
    located
        .map
        .labels
        .iter()
        .map(|written| item(written.label.to_string(), ItemKind::Label, line(written.range)))
        .collect()
}
