//! Cuts the text of a definition into tokens.

use base::text::{TextRange, is_blank, line_end, span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Word,
    Symbol,
    Text,
    Comment,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub class: Class,
    /// Of several spellings, the plain one: `union` for `∪`.
    pub plain: &'a str,
    pub range: TextRange,
    pub starts_line: bool,
}

/// Each symbol that is not its own plain spelling or has two characters, with the plain spelling.
const SYMBOLS: [(&str, &str); 30] = [
    ("=>", "=>"),
    (":=", ":="),
    ("!=", "!="),
    ("<=", "<="),
    (">=", ">="),
    ("==", "="),
    ("<>", "!="),
    ("⇒", "=>"),
    ("≔", ":="),
    ("∪", "union"),
    ("∩", "inter"),
    ("∖", "minus"),
    ("\\", "minus"),
    ("×", "times"),
    ("∈", "in"),
    ("∉", "∉"),
    ("⊆", "subset"),
    ("≠", "!="),
    ("∅", "∅"),
    ("Ø", "∅"),
    ("∧", "and"),
    ("∨", "or"),
    ("¬", "not"),
    ("≤", "<="),
    ("≥", ">="),
    ("−", "-"),
    ("⊤", "top"),
    ("⊥", "bottom"),
    ("⊏", "<"),
    ("⊑", "<"),
];

/// A `-` between two letters or digits belongs to the word only in the name of an analysis.
fn word_length(text: &str, takes_hyphens: bool) -> usize {
    let is_part = |it: char| it.is_alphanumeric() || it == '_' || it == '\'' || (takes_hyphens && it == '-');
    text.find(|it| !is_part(it)).unwrap_or(text.len())
}

pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens: Vec<Token> = Vec::new();
    let (mut at, mut starts_line) = (0, true);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        if is_blank(first) {
            starts_line |= first == '\n' || first == '\r';
            at += first.len_utf8();
            continue;
        }
        let symbol = SYMBOLS.iter().find(|(written, _)| rest.starts_with(written));
        let line = || &rest[..line_end(rest, 0)];
        let (class, length) = if let Some((written, _)) = symbol {
            (Class::Symbol, written.len())
        } else if rest.starts_with("//") {
            (Class::Comment, line().len())
        } else if first == '"' {
            (
                Class::Text,
                line()[1..].find('"').map_or(line().len(), |closing| closing + 2),
            )
        } else if first.is_alphanumeric() || first == '_' {
            let is_name = match tokens[..] {
                [.., side, opener] if opener.plain == "(" => ["IN", "OUT"].contains(&side.plain),
                [.., before] => before.plain == "analysis",
                [] => false,
            };
            (Class::Word, word_length(rest, is_name))
        } else {
            (Class::Symbol, first.len_utf8())
        };
        tokens.push(Token {
            class,
            plain: symbol.map_or(&rest[..length], |(_, plain)| plain),
            range: span(at, at + length),
            starts_line,
        });
        (at, starts_line) = (at + length, false);
    }
    tokens
}
