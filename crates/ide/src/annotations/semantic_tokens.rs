//! Semantic highlighting: gives tokens a class by which the editor colours them, such as keyword, global or parameter.
//! A name gets its class from name resolution, and any other token from the parser. This corrects the editor's own
//! highlighting, which can only guess.

use base::text::{TextRange, is_blank, line_end, span};
use semantics::ir::Body;
use syntax::{Kind, Leaf};

use crate::db::Document;
use crate::occurrences::{self, Occurrence, Role, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Keyword,
    Operator,
    Comment,
    Number,
    Text,
    Type,
    Global,
    Local,
    Parameter,
    Procedure,
    Label,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// Never more than one line.
    pub range: TextRange,
    pub class: Class,
    pub role: Option<Role>,
}

pub fn tokens(document: &Document, range: TextRange) -> Vec<Token> {
    let text = document.text();
    let mut tokens = Vec::new();
    for comment in document
        .parse()
        .comments
        .iter()
        .filter(|comment| comment.intersect(range).is_some())
    {
        let mut start = usize::from(comment.start());
        while start < comment.end().into() {
            let end = line_end(text, start).min(comment.end().into());
            tokens.push(Token {
                range: span(start, end),
                class: Class::Comment,
                role: None,
            });
            start = text.len() - text[end..].trim_start_matches(is_blank).len();
        }
    }
    let has_comments = !tokens.is_empty();
    let leaves = document.leaves_in(range);
    tokens.reserve(leaves.len());
    let mut leaves = leaves.iter().peekable();
    occurrences::for_each_in_code(document, range, |located, occurrence| {
        let Some(name) = named(&occurrence, &located.procedure.body) else {
            return;
        };
        while let Some(leaf) = leaves.next_if(|leaf| leaf.range.start() <= name.range.start()) {
            if leaf.range != name.range {
                tokens.extend(plain(*leaf));
            }
        }
        tokens.push(name);
    });
    tokens.extend(leaves.filter_map(|&leaf| plain(leaf)));
    if has_comments {
        tokens.sort_by_key(|token| token.range.start());
    }
    tokens
}

fn named(occurrence: &Occurrence, body: &Body) -> Option<Token> {
    let class = match occurrence.symbol {
        symbol if symbol.is_global() => Class::Global,
        Symbol::Variable(variable) if body.parameters.iter().any(|it| it.variable == variable) => Class::Parameter,
        Symbol::Variable(_) | Symbol::Array(_) => Class::Local,
        Symbol::Procedure(_) => Class::Procedure,
        Symbol::Label(..) => Class::Label,
        Symbol::Predefined => Class::Keyword,
        Symbol::Undefined => return None,
    };
    Some(Token {
        range: occurrence.range,
        class,
        role: (class != Class::Keyword).then_some(occurrence.role),
    })
}

/// A token that the syntax alone gives a class.
fn plain(Leaf { range, kind, is_word }: Leaf) -> Option<Token> {
    let is_operator =
        || kind.is_binary_operator() || kind.is_assignment_operator() || kind.is_step() || kind == Kind::Not;
    let class = match kind {
        Kind::Type => Class::Type,
        Kind::Number => Class::Number,
        Kind::Text => Class::Text,
        Kind::Name => Class::Global,
        Kind::ProcedureName | Kind::ProgramName => Class::Procedure,
        Kind::Is if !is_word => Class::Operator,
        Kind::Consequence => Class::Operator,
        Kind::Marker | Kind::Forall | Kind::Exists => Class::Keyword,
        _ if kind.is_keyword() || (is_word && kind != Kind::Unknown) => Class::Keyword,
        _ if is_operator() => Class::Operator,
        _ => return None,
    };
    Some(Token {
        range,
        class,
        role: None,
    })
}
