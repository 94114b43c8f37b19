//! Answers the parser's questions about the whole file, by searching all tokens. For example, `x**p` is a product only
//! if the file uses pointers somewhere.
//!
//! It records that such a question was asked. `reparse` shows the parser only an excerpt, in which the answer could
//! differ, so a file that has needed one is parsed as a whole after every edit.

use std::cell::{Cell, OnceCell};

use rustc_hash::FxHashSet;

use super::Parser;
use crate::Kind::*;
use crate::kind::CLEAR_ASSIGNMENTS;
use crate::token::{Token, parenthesized_length};

#[derive(Default)]
pub(super) struct WholeFile<'a> {
    was_consulted: Cell<bool>,
    names: OnceCell<FxHashSet<&'a str>>,
    has_hash_comment_line: OnceCell<bool>,
    has_clear_assignment: OnceCell<bool>,
    has_pointers: OnceCell<bool>,
}

/// A value that may come from any number of lines away. Only `WholeFile::recall` can read it, which records the use.
#[derive(Clone, Copy, Default)]
pub(super) struct Distant<T>(T);

impl<T> Distant<T> {
    pub fn new(value: T) -> Self {
        Self(value)
    }
}

impl WholeFile<'_> {
    pub fn was_consulted(&self) -> bool {
        self.was_consulted.get()
    }

    pub fn note_use(&self) {
        self.was_consulted.set(true);
    }

    pub fn recall<T>(&self, distant: Distant<T>) -> T {
        self.note_use();
        distant.0
    }
}

impl<'a> Parser<'a> {
    pub fn all_tokens(&self) -> &'a [Token] {
        self.whole_file.recall(Distant(self.tokens))
    }

    pub fn has_name(&self, name: &str) -> bool {
        let names = self.all_tokens().iter().filter(|token| token.kind == Name);
        self.whole_file
            .names
            .get_or_init(|| names.map(|token| &self.text[token.range]).collect())
            .contains(name)
    }

    /// Whether some line is only a `#` comment, which shows that the author uses `#` for comments.
    pub fn has_hash_comment_line(&self) -> bool {
        let text = self.whole_file.recall(Distant(self.text));
        let find = || text.split(['\n', '\r']).any(|line| line.trim_start().starts_with('#'));
        *self.whole_file.has_hash_comment_line.get_or_init(find)
    }

    /// Whether the file has a `:=` or a `←`.
    pub fn has_clear_assignment(&self) -> bool {
        let tokens = self.all_tokens();
        let find = || tokens.iter().any(|token| CLEAR_ASSIGNMENTS.contains(token.kind));
        *self.whole_file.has_clear_assignment.get_or_init(find)
    }

    /// Whether the file has a `&x` or a `*p`, apart from the second star of `**`.
    pub fn has_pointers(&self) -> bool {
        let is_pointer = |three: &[Token]| {
            let follows_operand = matches!(three[0].kind, Name | Number | CloseParen | CloseBracket);
            let is_second_star = three[0].kind == Star && three[0].touches(three[1]);
            let is_unary = (!follows_operand || three[0].line != three[1].line) && !is_second_star;
            is_unary && matches!(three[1].kind, Ampersand | Star) && three[2].kind == Name
        };
        let tokens = self.all_tokens();
        *self
            .whole_file
            .has_pointers
            .get_or_init(|| tokens.windows(3).any(is_pointer))
    }

    /// Whether the word at this token calls a procedure of the file, as `inv(x)` does where the file defines `inv`.
    pub fn calls_own_procedure(&self, word: usize) -> bool {
        self.tokens[word + 1].kind == OpenParen && self.defines_procedure(self.spelling(word))
    }

    /// Without `proc`, `name(…) { … }` counts as a definition only if the file also calls the name.
    fn defines_procedure(&self, name: &str) -> bool {
        let tokens = self.all_tokens();
        let mut has_body = false;
        let mut is_called = false;
        for (index, token) in tokens
            .iter()
            .enumerate()
            .filter(|(_, token)| &self.text[token.range] == name)
        {
            if index > 0 && tokens[index - 1].word == Proc {
                return true;
            }
            match parenthesized_length(&tokens[index + 1..]).map(|length| tokens[index + 1 + length]) {
                Some(next) if next.kind == OpenBrace => has_body = true,
                Some(next) => is_called |= next.kind == Semicolon || next.kind.is_closer() || next.line != token.line,
                None => {}
            }
        }
        has_body && is_called
    }
}
