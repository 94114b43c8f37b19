//! What each token is, as the parser read it. This corrects the editor's grammar where that can only guess.

use crate::db::Document;
use crate::occurrences::{Occurrence, Resolver, Symbol};

use base::text::{TextRange, is_blank, line_end, span};
use semantics::ir::Body;
use syntax::{Kind, Leaf, Role};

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
    for located in document.procedures() {
        let words = located.map.predefined.iter().map(|&word| located.in_file(word));
        let words = words.filter(|word| word.intersect(range).is_some());
        tokens.extend(words.map(|range| Token {
            range,
            class: Class::Keyword,
            role: None,
        }));
    }
    let (leaves, mut resolver) = (document.leaves_in(range), Resolver::new(document));
    let is_all_code = tokens.is_empty();
    tokens.reserve(leaves.len());
    for &leaf in leaves.iter() {
        if let Some(occurrence) = resolver.occurrence(leaf) {
            tokens.push(named(&occurrence, &resolver.located.procedure.body));
        } else if let Some(class) = plain_class(leaf) {
            tokens.push(Token {
                range: leaf.range,
                class,
                role: None,
            });
        }
    }
    if !is_all_code {
        // What is known about a name beats its plain class.
        tokens.sort_by_key(|token| (token.range.start(), token.role.is_none()));
        tokens.dedup_by(|later, earlier| later.range.start() < earlier.range.end());
    }
    tokens
}

fn named(occurrence: &Occurrence, body: &Body) -> Token {
    let class = match occurrence.symbol {
        Symbol::Variable(variable) if variable.is_global() => Class::Global,
        Symbol::Variable(variable) if body.parameters.iter().any(|it| it.variable == variable) => Class::Parameter,
        Symbol::Array(None, _) => Class::Global,
        Symbol::Variable(_) | Symbol::Array(..) => Class::Local,
        Symbol::Procedure(_) => Class::Procedure,
        Symbol::Label(..) => Class::Label,
    };
    Token {
        range: occurrence.range,
        class,
        role: Some(occurrence.role),
    }
}

fn plain_class(Leaf { kind, is_word, .. }: Leaf) -> Option<Class> {
    let is_operator =
        || kind.is_binary_operator() || kind.is_assignment_operator() || kind.is_step() || kind == Kind::Not;
    Some(match kind {
        Kind::Type => Class::Type,
        Kind::Number => Class::Number,
        Kind::Text => Class::Text,
        Kind::Name => Class::Global,
        Kind::ProcedureName | Kind::ProgramName => Class::Procedure,
        Kind::Is if !is_word => Class::Operator,
        _ if kind.is_keyword() || (is_word && kind != Kind::Unknown) => Class::Keyword,
        _ if is_operator() => Class::Operator,
        _ => return None,
    })
}
