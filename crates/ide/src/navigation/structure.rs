//! The shape of a file, read from its tree: the symbols for an outline, the ranges that fold, and how a selection
//! grows.

use base::text::{TextRange, TextSize};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use semantics::ir::{ByScope, ProcId};
use syntax::{Kind, Label};

use crate::cursor::tokens_around;
use crate::db::Document;
use crate::occurrences::{self, Occurrence, Role, Symbol};
use crate::report::summary::signature;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Procedure,
    Variable,
    Array,
    Label,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DocumentSymbol {
    pub name: String,
    pub detail: String,
    pub kind: SymbolKind,
    pub range: TextRange,
    pub name_range: TextRange,
    pub children: Vec<DocumentSymbol>,
}

/// Each procedure with its own names inside, and the globals where they first occur.
///
/// A program with many locals lists none of them. The whole outline is sent after each key, and they would be most of it.
pub fn symbols(document: &Document) -> Vec<DocumentSymbol> {
    const MOST_LOCALS: usize = 100;
    let (text, names) = (document.text(), &document.program().names);
    let locals = document
        .program()
        .procedures
        .iter()
        .map(|it| it.body.variables.locals().len());
    let (mut seen, lists_locals) = (FxHashSet::default(), locals.sum::<usize>() <= MOST_LOCALS);
    let is_first = |it: &Occurrence| {
        let is_listed = match it.symbol {
            Symbol::Variable(name) | Symbol::Array(name) if !lists_locals && !name.is_global() => false,
            Symbol::Label(..) => it.role == Role::Definition,
            _ => it.role != Role::Mention,
        };
        is_listed && seen.insert(it.symbol) && occurrences::binder(document, it.range).is_none()
    };
    let owned = occurrences::matching(document, TextRange::up_to(TextSize::of(text)), is_first)
        .into_iter()
        .filter_map(|occurrence| {
            let (owner, kind, detail) = match occurrence.symbol {
                Symbol::Variable(variable) => (
                    names.owner(variable),
                    SymbolKind::Variable,
                    occurrences::sort_of(document, variable),
                ),
                Symbol::Array(array) => (names.owner(array), SymbolKind::Array, "array"),
                Symbol::Label(owner, name) if matches!(Label::new(&names.text(name)), Label::Name(_)) => {
                    (Some(owner), SymbolKind::Label, "label")
                }
                _ => return None,
            };
            let (range, name) = (occurrence.range, text[occurrence.range].to_owned());
            let symbol = DocumentSymbol {
                name,
                detail: detail.to_owned(),
                kind,
                range,
                name_range: range,
                children: Vec::new(),
            };
            Some((owner.unwrap_or(ProcId::TOP_LEVEL), symbol))
        });
    let mut owned = owned.into_group_map();
    let mut symbols = owned.remove(&ProcId::TOP_LEVEL).unwrap_or_default();
    for located in document.procedures() {
        symbols.extend(located.name.map(|name_range| DocumentSymbol {
            name: text[name_range].to_owned(),
            detail: signature(document, located.id()).0,
            kind: SymbolKind::Procedure,
            range: located.range,
            name_range,
            children: owned.remove(&located.id()).unwrap_or_default(),
        }));
    }
    symbols.sort_by_key(|symbol| symbol.range.start());
    symbols
}

/// Lines that can be folded, counted from 0. The first stays visible.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fold {
    pub first: u32,
    pub last: u32,
    pub is_comment: bool,
}

pub fn folds(document: &Document) -> Vec<Fold> {
    let lines = document.lines();
    let line = |at| lines.line(at);
    let mut folds = Vec::new();
    for body in &document.flat().bodies {
        folds.push(Fold {
            first: line(body.range.start()),
            last: line(body.range.end()),
            is_comment: false,
        });
    }
    let text = document.text();
    let stands_alone = |it: &&TextRange| {
        text[base::text::line_start(text, it.start().into())..it.start().into()]
            .trim()
            .is_empty()
    };
    let comments = document.parse().comments.iter().filter(stands_alone);
    let comments = comments.map(|it| Fold {
        first: line(it.start()),
        last: line(it.end()),
        is_comment: true,
    });
    folds.extend(comments.coalesce(|above, below| match below.first <= above.last + 1 {
        true => Ok(Fold {
            last: below.last,
            ..above
        }),
        false => Err((above, below)),
    }));
    folds.retain(|fold| fold.first < fold.last);
    folds.sort();
    folds.dedup_by_key(|fold| fold.first);
    folds
}

/// Ever larger ranges around the cursor, the smallest first.
pub fn selections(document: &Document, at: TextSize) -> Vec<TextRange> {
    let tree = document.parse().tree();
    let token = tokens_around(&tree, at).min_by_key(|it| {
        (
            it.kind() == Kind::Whitespace,
            !it.text().starts_with(char::is_alphanumeric),
        )
    });
    let Some(token) = token else {
        return vec![TextRange::empty(at)];
    };
    let own = (token.kind() != Kind::Whitespace).then(|| token.text_range());
    own.into_iter()
        .chain(token.parent_ancestors().map(|node| node.text_range()))
        .dedup()
        .collect()
}
