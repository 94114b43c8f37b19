//! Finds out how a file is written, so that a fix can write new code in the same way: `:=` or `=`, `od` or braces, and
//! so on. It mostly goes by the first example of each kind of token.

use base::text::{TextSize, indentation, usual_line_break};
use rustc_hash::FxHashMap;

use crate::spellings::{self, LINE_COMMENTS};
use crate::{Element, Kind, Parse};

/// Only so many nodes and tokens at the start of a file are looked at.
const SAMPLE: usize = 5_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Semicolons {
    AfterEach,
    Between,
    /// Only between statements on one line.
    Rare,
}

pub struct Style<'a> {
    text: &'a str,
    /// The first token or node of each kind.
    first: FxHashMap<Kind, Element<'a>>,
    pub semicolons: Semicolons,
    pub newline: &'static str,
    pub indent: String,
    pub line_comment: &'static str,
    /// Tests stand in parentheses, with no `then` or `do`.
    pub is_c_like: bool,
    group: Kind,
    convention: crate::Convention,
    spellings: &'a crate::Spellings,
}

impl<'a> Style<'a> {
    pub fn of(text: &'a str, parse: &'a Parse) -> Self {
        let mut first = FxHashMap::default();
        let mut last_loop = None;
        let mut formula_end = TextSize::default();
        let mut group = None;
        let mut step = None;
        let mut has_final_semicolon = false;
        let mut has_bare_end = false;
        let mut has_semicolon_at_line_end = false;
        for element in parse.root().descendants().take(SAMPLE) {
            // The `do` of `do S while b` says nothing about headers.
            let starts_loop = element.kind() == Kind::Do && last_loop == Some(element.range().start());
            if element.kind() == Kind::Loop {
                last_loop = Some(element.range().start());
            }
            // The `=` before a function's body is no way to write `is`.
            let is_stand_in = element.kind() == Kind::Is && !element.text().starts_with(char::is_alphabetic);
            // Nor do the braces of an assertion show how the file groups statements.
            if matches!(
                element.kind(),
                Kind::Assertion | Kind::Check | Kind::Definition | Kind::BracedLevel
            ) {
                formula_end = element.range().end();
            }
            let is_around_formula = element.kind() == Kind::OpenBrace && element.range().start() < formula_end;
            // A spelling of several tokens is no way to write one of them, and `..` needs its `in`.
            let is_partial = element.green().is_none()
                && (matches!(element.text(), "" | "..")
                    || parse.spellings.known(element.text()).contains(' ') && element.kind() != Kind::Text);
            if !starts_loop && !is_stand_in && !is_around_formula && !is_partial {
                first.entry(element.kind()).or_insert(element);
            }
            let after = || text[element.range().end().into()..].trim_start_matches([' ', '\t']);
            match element.kind() {
                Kind::Semicolon => has_semicolon_at_line_end |= after().starts_with(['\r', '\n', '/', '#']),
                Kind::Branch | Kind::Loop | Kind::Procedure => {
                    let body = element.child(Kind::Body);
                    let opener = body.and_then(|it| it.child(Kind::Group)?.children().next());
                    group = group.or(opener.map(Element::kind));
                    step = step.or_else(|| indentation_step(text, element, body?));
                }
                Kind::File | Kind::Body => match element.children().take(SAMPLE).last().map(Element::kind) {
                    Some(Kind::Semicolon) => has_final_semicolon = true,
                    Some(Kind::Assignment | Kind::Bracketed) => has_bare_end |= is_enclosed(text, element),
                    _ => {}
                },
                _ => {}
            }
        }
        let has = |kind| first.contains_key(&kind);
        let is_c_like =
            !has(Kind::Then) && !has(Kind::Do) && (has(Kind::If) || has(Kind::While) || has(Kind::OpenBrace));
        let is_one_line = !text.trim().contains(['\n', '\r']);
        let marker = |comment: &base::text::TextRange| LINE_COMMENTS.iter().find(|it| text[*comment].starts_with(**it));
        Self {
            text,
            semicolons: if has_final_semicolon && !has_bare_end {
                Semicolons::AfterEach
            } else if has_semicolon_at_line_end || is_one_line || !has(Kind::Assignment) {
                Semicolons::Between
            } else {
                Semicolons::Rare
            },
            newline: usual_line_break(text),
            indent: step.unwrap_or("  ").to_owned(),
            line_comment: parse.comments.iter().find_map(marker).unwrap_or(&"//"),
            is_c_like,
            group: group.unwrap_or(if is_c_like { Kind::OpenBrace } else { Kind::OpenParen }),
            convention: parse.convention,
            spellings: &parse.spellings,
            first,
        }
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.first.contains_key(&kind)
    }

    /// A token as the file writes it. A keyword that it does not use follows the letter case of those it does.
    pub fn word(&self, kind: Kind) -> String {
        if let Some(token) = self.first.get(&kind) {
            return token.text().to_owned();
        }
        if let Some(own) = self.spellings.written(kind) {
            return own.to_owned();
        }
        let usual = spellings::usual(kind);
        let sample = [Kind::While, Kind::If, Kind::Skip, Kind::Print]
            .iter()
            .find_map(|kind| self.first.get(kind));
        match sample.map(|token| token.text()) {
            Some(word) if word.chars().all(char::is_uppercase) => usual.to_uppercase(),
            Some(word) if word.starts_with(char::is_uppercase) => usual[..1].to_uppercase() + &usual[1..],
            _ => usual.to_owned(),
        }
    }

    pub fn assignment(&self, target: &str, value: &str) -> String {
        let is_plain = |token: &Element| matches!(token.kind(), Kind::Becomes | Kind::Arrow | Kind::Equals);
        let example = [Kind::Assignment, Kind::Declarator]
            .iter()
            .find_map(|kind| self.first.get(kind)?.children().find(is_plain));
        let example = example.or_else(|| {
            [Kind::Becomes, Kind::Arrow]
                .iter()
                .find_map(|kind| self.first.get(kind).copied())
        });
        let is_tight = example.is_some_and(|operator| !self.text[..operator.range().start().into()].ends_with(' '));
        let operator = example
            .map(Element::text)
            .or(self.spellings.written(Kind::Becomes))
            .unwrap_or(if self.is_c_like { "=" } else { ":=" });
        if is_tight {
            format!("{target}{operator}{value}")
        } else {
            format!("{target} {operator} {value}")
        }
    }

    pub fn declaration(&self, names: &str) -> String {
        let keyword = self
            .first
            .get(&Kind::Declaration)
            .and_then(|declaration| declaration.children().find(|it| it.kind() != Kind::Level));
        let is_boolean = keyword.is_some_and(|word| word.text().to_lowercase().starts_with("bool"));
        format!(
            "{} {names}",
            keyword
                .filter(|_| !is_boolean)
                .map_or(self.word(Kind::Var), |word| word.text().to_owned())
        )
    }

    /// What opens and closes a group.
    pub fn group(&self) -> (String, String) {
        match self.group {
            Kind::Begin => (self.word(Kind::Begin), self.word(Kind::End)),
            Kind::OpenBrace => ("{".to_owned(), "}".to_owned()),
            _ => ("(".to_owned(), ")".to_owned()),
        }
    }

    /// Whether bodies are written as groups.
    pub fn groups_bodies(&self) -> bool {
        self.is_c_like || self.group != Kind::OpenParen || self.has(Kind::Group)
    }

    /// What closes a `Loop` or a `Branch`, if anything does.
    pub fn closer(&self, construct: Kind) -> Option<String> {
        let (closers, own) = match construct {
            Kind::Loop => (self.convention.loops, Kind::EndWhile),
            _ => (self.convention.branches, Kind::EndIf),
        };
        // A file that has only one of the two constructs so far is likely to close the other in the same way.
        let other = if construct == Kind::Loop {
            self.convention.branches
        } else {
            self.convention.loops
        };
        let closers = if self.has(construct) { closers } else { other };
        closers
            .any()
            .then(|| self.word(if closers.own { own } else { Kind::End }))
    }

    /// What stands after a statement when the next one is on a new line.
    pub fn line_separator(&self) -> &'static str {
        if self.semicolons == Semicolons::Rare { "" } else { ";" }
    }
}

/// The `;` after an open body belongs to the enclosing sequence, so only other bodies show how a sequence ends.
fn is_enclosed(text: &str, body: Element) -> bool {
    !text[body.range().end().into()..].trim_start().starts_with(';')
}

/// How much deeper a body is indented than its header.
fn indentation_step<'a>(text: &'a str, header: Element, body: Element) -> Option<&'a str> {
    let inner = body
        .child(Kind::Group)
        .and_then(|group| group.child(Kind::Body))
        .unwrap_or(body);
    let outer = indentation(text, header.range().start().into());
    indentation(text, inner.range().start().into())
        .strip_prefix(outer)
        .filter(|step| !step.is_empty())
}
