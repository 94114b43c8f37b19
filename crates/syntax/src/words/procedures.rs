//! Finds the procedures that are named like a contextual word. In a file that has `proc loop(n)`, the text `loop(3)` is
//! a call, and not the start of a loop.
//!
//! Each use of such a word is classed as a definition, a call or neither, by the tokens before it and after its
//! parentheses.

use base::text::indentation;
use rustc_hash::FxHashSet;

use crate::Kind::*;
use crate::formulas::{Braces, Reading, braces};
use crate::token::{Token, is_label, items_in_brackets, parenthesized_length};

/// The contextual words that the file uses like the names of procedures.
#[derive(Default)]
pub(super) struct KeywordProcedures<'a> {
    defined: FxHashSet<&'a str>,
    /// `loop(n) { S }` can be a definition or a loop. It is a definition if there is a call too.
    with_body: FxHashSet<&'a str>,
    called: FxHashSet<&'a str>,
}

impl<'a> KeywordProcedures<'a> {
    pub fn of(text: &'a str, tokens: &[Token], words: &[usize]) -> Self {
        let mut procedures = Self::default();
        for &index in words.iter().filter(|&&index| tokens[index].kind == Name) {
            procedures.note(text, tokens, index);
        }
        procedures
    }

    fn note(&mut self, text: &'a str, tokens: &[Token], index: usize) {
        let word = tokens[index];
        let spelling = &text[word.range];
        let previous = tokens[..index].last().filter(|previous| previous.line == word.line);
        if previous.is_some_and(|it| it.kind == Proc || is_function_header(*it, tokens[index + 1])) {
            self.defined.insert(spelling);
        }
        let Some(length) = parenthesized_length(&tokens[index + 1..]) else {
            return;
        };
        let (close, next) = (tokens[index + length], tokens[index + 1 + length]);
        // The braces of `until (b) { P }` are no body.
        let is_assertion = |it: Braces| it.reading == Reading::Formula || !word.touches(tokens[index + 1]);
        if matches!(word.word, Until | In | EndWhile) && braces(&tokens[index + 1 + length..]).is_some_and(is_assertion)
        {
            return;
        }
        let ends_line = next.line != close.line && next.kind != OpenBrace;
        let depth = |token: Token| indentation(text, token.range.start().into()).len();
        let has_body_below = || {
            matches!(next.kind, Then | Colon)
                || is_label(&tokens[index + 1 + length..])
                || (next.kind != EndOfFile && depth(next) > depth(word))
        };
        let is_call = previous.is_some_and(|it| it.kind == Call)
            || next.kind == Semicolon
            || next.kind.is_closer()
            || (ends_line && (word.word != ElseIf || !has_body_below()))
            || previous.is_some_and(|it| it.kind.is_assignment_operator());
        let has_several = items_in_brackets(&tokens[index + 1..]) > Some(1);
        let inside = &tokens[index + 2..index + length];
        let has_only_names = inside
            .iter()
            .all(|it| it.is_word || matches!(it.kind, Colon | Semicolon | Star));
        let set = match word.word {
            _ if length == 2 => &mut self.defined,
            ElseIf | LoopWord | Repeat if next.kind == OpenBrace && has_several => &mut self.defined,
            Until | EndWhile | In if next.kind == OpenBrace && next.line == close.line => &mut self.defined,
            ElseIf if next.kind == OpenBrace && !tokens[..index].iter().rev().any(|it| it.kind == If) => {
                &mut self.defined
            }
            ElseIf | LoopWord | Repeat if next.kind == OpenBrace && has_only_names => &mut self.with_body,
            ElseIf | LoopWord | Repeat if is_call => &mut self.called,
            _ => return,
        };
        set.insert(spelling);
    }

    pub fn is_empty(&self) -> bool {
        self.defined.is_empty() && self.called.is_empty()
    }

    pub fn contains(&self, spelling: &str) -> bool {
        self.defined.contains(spelling) || (self.with_body.contains(spelling) && self.called.contains(spelling))
    }
}

/// Whether arguments follow the word, and no `do` follows those.
pub(super) fn looks_called(tokens: &[Token], index: usize) -> bool {
    parenthesized_length(&tokens[index + 1..]).is_some_and(|length| {
        let (close, next) = (tokens[index + length], tokens[index + 1 + length]);
        next.kind != Do || next.line != close.line
    })
}

/// Whether the word between these two is the name in `fun mod(` or `int div(`.
pub(super) fn is_function_header(previous: Token, next: Token) -> bool {
    matches!(previous.word, Proc | Type) && next.kind == OpenParen
}
