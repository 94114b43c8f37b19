//! A place among the tokens of a definition.

use crate::definitions::lexer::{Class, Token, tokens};
use crate::definitions::{Mistake, MistakeKind};

use base::text::{TextRange, abbreviate, offset};

pub(super) type ParseResult<T> = Result<T, Mistake>;

pub(super) const DECLARATIONS: [&str; 7] = ["analysis", "direction", "facts", "join", "boundary", "value", "order"];

pub(super) struct Cursor<'a> {
    pub text: &'a str,
    /// Without the comments.
    tokens: Vec<Token<'a>>,
    pub next: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut tokens = tokens(text);
        tokens.retain(|token| token.class != Class::Comment);
        Self { text, tokens, next: 0 }
    }

    pub fn peek(&self, ahead: usize) -> Option<Token<'a>> {
        self.tokens.get(self.next + ahead).copied()
    }

    /// The plain spelling of a token ahead, which is empty at the end of the file.
    pub fn plain(&self, ahead: usize) -> &'a str {
        self.peek(ahead).map_or("", |token| token.plain)
    }

    pub fn range(&self) -> TextRange {
        self.peek(0)
            .map_or(TextRange::empty(offset(self.text.len())), |token| token.range)
    }

    /// From the start of a range to the end of the last token that was taken.
    pub fn since(&self, start: TextRange) -> TextRange {
        self.next
            .checked_sub(1)
            .map_or(start, |last| start.cover(self.tokens[last].range))
    }

    pub fn is_at_line_start(&self) -> bool {
        self.peek(0).is_none_or(|token| token.starts_line)
    }

    /// Whether a declaration or a rule starts a line here.
    pub fn is_at_item(&self) -> bool {
        let is_operation = self.plain(3) == "=>" && self.plain(2) != "]" && self.plain(1) != "[";
        let starts_item = self.plain(0) == "[" || DECLARATIONS.contains(&self.plain(0)) || is_operation;
        self.peek(0).is_none() || (self.is_at_line_start() && starts_item)
    }

    pub fn eat(&mut self, plain: &str) -> bool {
        let is_there = self.plain(0) == plain;
        self.next += usize::from(is_there);
        is_there
    }

    pub fn expect(&mut self, plain: &str) -> ParseResult<()> {
        if self.eat(plain) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{plain}`")))
        }
    }

    /// Takes a word that does not start the next item.
    pub fn word(&mut self, wanted: &str) -> ParseResult<Token<'a>> {
        match self.peek(0) {
            Some(token) if token.class == Class::Word && !self.is_at_item() => {
                self.next += 1;
                Ok(token)
            }
            _ => Err(self.expected(wanted)),
        }
    }

    /// If the item stops too early, the mistake is at its last token and not on the next item's line.
    pub fn expected(&self, wanted: &str) -> Mistake {
        if self.is_at_item() && self.next > 0 {
            let last = self.tokens[self.next - 1].range;
            let message = format!("expected {wanted} after `{}`", abbreviate(&self.text[last], 30));
            return Mistake::new(MistakeKind::Syntax, last, message);
        }
        self.unexpected(wanted)
    }

    pub fn unexpected(&self, wanted: &str) -> Mistake {
        let found = abbreviate(&self.text[self.range()], 30);
        Mistake::new(
            MistakeKind::Syntax,
            self.range(),
            format!("expected {wanted}, but found `{found}`"),
        )
    }
}
