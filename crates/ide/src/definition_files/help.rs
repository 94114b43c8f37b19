//! Syntax highlighting, hover and completion in a `.analysis` file, in which a user defines a dataflow analysis.
//!
//! Highlighting and hover go by the lexer's tokens, and completion by the words before the cursor on its line. The
//! keywords come from `vocabulary.rs`, and the other names from the file's `value` lines and the current rule's
//! pattern.

use analysis::definitions::ItemKind as Declaration;
use analysis::definitions::lexer::{self, Class as Lexical};
use base::text::{TextRange, TextSize, line_start, span};
use itertools::Itertools;

use super::DefinitionFile;
use super::vocabulary::{Place, WORDS};
use crate::annotations::semantic_tokens::{Class, Token};
use crate::report::Page;
use crate::typing::completion::{Item, ItemKind, item};

const PATTERN_WORDS: [&str; 6] = ["read", "print", "test", "skip", "true", "false"];
const SHOWN_NUMBERS: usize = 6;

pub fn tokens(file: &DefinitionFile) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut previous = "";
    for token in lexer::tokens(file.text()) {
        let is_known = PATTERN_WORDS.contains(&token.plain) || WORDS.iter().any(|word| word.text == token.plain);
        let class = match token.class {
            Lexical::Comment => Class::Comment,
            Lexical::Text => Class::Text,
            Lexical::Symbol if "[]{}(),".contains(token.plain) => continue,
            Lexical::Symbol => Class::Operator,
            Lexical::Word if previous == "analysis" => Class::Procedure,
            Lexical::Word if token.plain.starts_with(char::is_numeric) => Class::Number,
            Lexical::Word if is_known && token.plain.starts_with(char::is_uppercase) => Class::Type,
            Lexical::Word if is_known => Class::Keyword,
            Lexical::Word => Class::Local,
        };
        tokens.push(Token {
            range: token.range,
            class,
            role: None,
        });
        previous = token.plain;
    }
    tokens
}

/// Each declared value, with its condition.
fn values(file: &DefinitionFile) -> impl Iterator<Item = (&str, &str)> {
    file.definition.items.iter().filter_map(|item| match &item.kind {
        Declaration::Value { name, condition } => Some((name.text.as_str(), condition.text.as_str())),
        _ => None,
    })
}

/// The names in the pattern of the rule that goes on at this place, each with what it stands for.
fn pattern_names(text: &str, at: TextSize) -> Vec<(&str, &'static str)> {
    let tokens = lexer::tokens(text);
    let start = tokens
        .iter()
        .rposition(|it| it.plain == "[" && it.range.start() <= at)
        .unwrap_or(tokens.len());
    match tokens[start..].iter().map(|token| token.plain).take(4).collect_vec()[..] {
        [_, target, ":=", value] => vec![
            (target, "The variable that the block assigns."),
            (value, "The expression that it assigns."),
        ],
        [_, "read", target, ..] => vec![(target, "The variable that the block reads into.")],
        [_, "print", value, ..] => vec![(value, "What the block prints.")],
        [_, "test", value, ..] => vec![(value, "The condition of the test.")],
        _ => Vec::new(),
    }
}

pub fn hover(file: &DefinitionFile, at: TextSize) -> Option<(TextRange, Page)> {
    let tokens = lexer::tokens(file.text());
    let token = tokens.iter().find(|token| token.range.contains(at))?;
    let mut page = Page::default();
    if let Some((name, condition)) = values(file).find(|&(name, _)| name == token.plain) {
        page.code(format!("value {name} when {condition}"));
        let examples = file.definition.examples_of(name);
        if !examples.is_empty() {
            page.sentence(format!(
                "Numbers that have it: {}.",
                examples.iter().take(SHOWN_NUMBERS).join(", ")
            ));
        }
    } else if let Some((_, meaning)) = pattern_names(file.text(), at)
        .into_iter()
        .find(|&(name, _)| name == token.plain)
    {
        page.sentence(meaning);
    } else {
        let is_meant = |text: &str| text == token.plain || text.starts_with(&format!("[{}", token.plain));
        page.sentence(
            WORDS
                .iter()
                .find(|word| token.plain != "x" && is_meant(word.text))?
                .meaning,
        );
    }
    Some((token.range, page))
}

/// The items, and the part of a word that they replace.
pub fn complete(file: &DefinitionFile, at: TextSize) -> (TextRange, Vec<Item>) {
    let (text, end) = (file.text(), usize::from(at));
    let start = text[..end]
        .trim_end_matches(|it: char| it.is_alphanumeric() || it == '_')
        .len();
    let before = &text[line_start(text, end)..start];
    let words = |place| {
        let own = WORDS.iter().filter(move |word| word.place == place);
        own.map(|word| item(word.text, ItemKind::Keyword, word.meaning))
    };
    let value_names = || values(file).map(|(name, condition)| item(name, ItemKind::Value, condition));
    let in_rule = || {
        let names = pattern_names(text, at)
            .into_iter()
            .map(|(name, meaning)| item(name, ItemKind::Variable, meaning));
        names.chain(words(Place::Rule))
    };
    let is_about_values = file.definition.is_about_values();
    let items = match before.split_whitespace().collect_vec()[..] {
        _ if before.contains("//") => Vec::new(),
        ["analysis", ..] | ["value"] | ["value", _, _, ..] => Vec::new(),
        ["value", _] => words(Place::After("value")).collect(),
        ["direction"] => words(Place::After("direction")).collect(),
        ["join"] => words(Place::After("join")).collect(),
        ["facts", ..] => words(Place::After("facts")).collect(),
        [] if is_about_values => words(Place::ValuesLine).chain(value_names()).collect(),
        [] if before.is_empty() => words(Place::SetsLine).chain(words(Place::ValuesLine)).collect(),
        ["["] => PATTERN_WORDS[..4]
            .iter()
            .map(|&word| item(word, ItemKind::Keyword, ""))
            .collect(),
        [.., "=>"] if is_about_values => value_names().chain(words(Place::Result)).collect(),
        _ if is_about_values => value_names().collect(),
        _ if before.contains('[') && !before.contains(']') => Vec::new(),
        _ => in_rule().collect(),
    };
    (span(start, end), items)
}
