//! What each token is, as the parser read it. This corrects the editor's grammar where that can only guess.

use super::occurrences::{self, Role, Symbol};
use crate::db::Document;
use crate::syntax::{Element, Kind};
use crate::text::{TextRange, is_blank, line_end, span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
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
pub(crate) struct Token {
    /// Never more than one line.
    pub range: TextRange,
    pub class: Class,
    pub role: Option<Role>,
}

pub(crate) fn tokens(document: &Document, range: TextRange) -> Vec<Token> {
    let (text, program) = (document.text(), document.program());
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
    lexical(document.parse().root(), range, &mut tokens);
    for occurrence in occurrences::within(document, range) {
        let class = match occurrence.symbol {
            Symbol::Variable(variable) => match program.names.owner(variable) {
                None => Class::Global,
                Some(owner) if program[owner].body.parameters.iter().any(|it| it.variable == variable) => {
                    Class::Parameter
                }
                Some(_) => Class::Local,
            },
            Symbol::Array(None, _) => Class::Global,
            Symbol::Array(..) => Class::Local,
            Symbol::Procedure(_) => Class::Procedure,
            Symbol::Label(..) => Class::Label,
        };
        tokens.push(Token {
            range: occurrence.range,
            class,
            role: Some(occurrence.role),
        });
    }
    // What is known about a name beats its plain class, and a name inside a comment stays comment.
    tokens.sort_by_key(|token| (token.range.start(), token.role.is_none()));
    tokens.dedup_by(|later, earlier| later.range.start() < earlier.range.end());
    tokens
}

fn lexical(parent: Element, range: TextRange, tokens: &mut Vec<Token>) {
    for child in parent
        .children()
        .filter(|child| child.range().intersect(range).is_some())
    {
        let is_word = child.text().starts_with(char::is_alphabetic);
        let class = match child.kind() {
            Kind::Type => Class::Type,
            Kind::Number => Class::Number,
            Kind::Text => Class::Text,
            Kind::Name => Class::Global,
            Kind::ProcedureName | Kind::ProgramName => Class::Procedure,
            Kind::Is if !is_word => Class::Operator,
            kind if kind.is_keyword() || is_word && kind != Kind::Unknown => Class::Keyword,
            kind if kind.is_binary_operator()
                || kind.is_assignment_operator()
                || kind.is_step()
                || kind == Kind::Not =>
            {
                Class::Operator
            }
            _ => {
                lexical(child, range, tokens);
                continue;
            }
        };
        tokens.push(Token {
            range: child.range(),
            class,
            role: None,
        });
    }
}
