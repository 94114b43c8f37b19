//! Answers the parser's questions about the whole file, by searching all tokens. For example, `x**p` is `x * (*p)` if
//! the file uses pointers somewhere, and otherwise a power.
//!
//! It records that such a question was asked. `reparse` shows the parser only an excerpt, in which the answer could
//! differ, so a file that has needed one is parsed as a whole after every edit.

use std::cell::{Cell, OnceCell, RefCell};

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Parser;
use crate::Kind::*;
use crate::formulas::{self, Reading};
use crate::kind::{CLEAR_ASSIGNMENTS, SPECIFICATION_WORDS};
use crate::operands::{Due, due_after, end_in_target, follows_word_with_operand};
use crate::token::{Token, is_assigned, parenthesized_length};

#[derive(Default)]
pub(super) struct WholeFile<'a> {
    was_consulted: Cell<bool>,
    /// The tokens of each name.
    names: OnceCell<FxHashMap<&'a str, Vec<usize>>>,
    tested_names: RefCell<FxHashMap<&'a str, bool>>,
    defined_functions: OnceCell<FxHashSet<&'a str>>,
    used_as_values: OnceCell<FxHashSet<&'a str>>,
    /// The tokens that start the first two specifications.
    specifications: OnceCell<Vec<usize>>,
    has_hash_comment_line: OnceCell<bool>,
    has_clear_assignment: OnceCell<bool>,
    has_several_plain_assignments: OnceCell<bool>,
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

    /// The tokens that spell this name.
    pub fn occurrences(&self, name: &str) -> &[usize] {
        let tokens = self.all_tokens();
        let by_name = self.whole_file.names.get_or_init(|| {
            let mut by_name = FxHashMap::<_, Vec<_>>::default();
            for index in tokens.iter().positions(|token| token.kind == Name) {
                by_name.entry(self.spelling(index)).or_default().push(index);
            }
            by_name
        });
        by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// Whether each token that spells the same name as this one passes the test. A name is tested once, with whatever test.
    pub fn all_occurrences_are(&self, name: usize, test: impl FnMut(&usize) -> bool) -> bool {
        let (spelling, mut known) = (self.spelling(name), self.whole_file.tested_names.borrow_mut());
        *known
            .entry(spelling)
            .or_insert_with(|| self.occurrences(spelling).iter().all(test))
    }

    pub fn has_name(&self, name: &str) -> bool {
        !self.occurrences(name).is_empty()
    }

    pub fn is_repeated(&self, name: &str) -> bool {
        self.occurrences(name).len() > 1
    }

    /// Whether a call of this name is an operand somewhere.
    pub fn is_used_as_value(&self, name: &str) -> bool {
        let tokens = 0..self.all_tokens().len();
        let find = || {
            tokens
                .filter(|&it| self.is_call_in_expression(it))
                .map(|it| self.spelling(it))
                .collect()
        };
        self.whole_file.used_as_values.get_or_init(find).contains(name)
    }

    fn is_call_in_expression(&self, token: usize) -> bool {
        let (before, rest) = self.tokens.split_at(token);
        let is_header = before.last().is_some_and(|it| matches!(it.word, Proc | Type));
        if rest[0].kind != Name || rest[1].kind != OpenParen || is_header {
            return false;
        }
        due_after(before) == Due::Operand
            || follows_word_with_operand(self.tokens, token)
            || formulas::reading(rest) == Reading::Formula
    }

    /// Whether another place than this token defines a procedure of its name, with a keyword or with statements in braces.
    pub fn is_defined_elsewhere(&self, name: usize) -> bool {
        self.occurrences(self.spelling(name)).iter().any(|&token| {
            let after = parenthesized_length(&self.tokens[token + 1..]).map(|length| token + 1 + length);
            let has_keyword = token > 0 && matches!(self.tokens[token - 1].word, Proc | Type);
            let has_body = after.is_some_and(|it| self.tokens[it].kind == OpenBrace && self.braces_at(it).is_none());
            token != name && (has_keyword || has_body)
        })
    }

    /// Whether the file defines this name like `fun f(n) = n + 1`.
    pub fn is_defined_function(&self, name: &str) -> bool {
        let tokens = self.all_tokens();
        let find = || formulas::defined_functions(self.text, tokens);
        self.whole_file.defined_functions.get_or_init(find).contains(name)
    }

    /// Whether the file has a contract, an invariant, a variant or an assertion that does not start at this token.
    pub fn has_specification_besides(&self, own: usize) -> bool {
        let tokens = 0..self.all_tokens().len();
        let find = || {
            tokens
                .filter(|&token| self.starts_specification(token))
                .take(2)
                .collect()
        };
        self.whole_file
            .specifications
            .get_or_init(find)
            .iter()
            .any(|&token| token != own)
    }

    fn starts_specification(&self, token: usize) -> bool {
        let (rest, previous) = (&self.tokens[token..], self.tokens[token.saturating_sub(1)]);
        if SPECIFICATION_WORDS.contains(rest[0].word) {
            let has_operand = rest[1].line == rest[0].line
                && matches!(
                    rest[1].kind,
                    Name | Number | True | False | Not | OpenParen | OpenBrace | Forall | Exists
                );
            let is_variable = is_assigned(rest) || due_after(&self.tokens[..token]) != Due::Nothing;
            return rest[0].kind != Name || (has_operand && !is_variable && !self.calls_own_procedure(token));
        }
        // The inner pair of `{{ P }}` has been counted with the outer.
        let is_inner = token > 0 && previous.kind == OpenBrace && previous.touches(rest[0]);
        self.braces_at(token)
            .filter(|_| !is_inner)
            .is_some_and(|braces| match braces.reading {
                Reading::Formula => true,
                Reading::Equation => {
                    let may_be_body = matches!(previous.kind, CloseParen | Then | Else | Do);
                    let is_alone = previous.kind == Semicolon || (self.starts_line(token) && !may_be_body);
                    token == 0 || (is_alone && self.is_last_thing(token, braces))
                }
                Reading::Call(name) => self.is_defined_function(self.spelling(token + name)),
                Reading::Statement => false,
            })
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

    /// Whether the file has more than one statement like `x = e`, or braces with such an equation.
    pub fn has_several_plain_assignments(&self) -> bool {
        let tokens = self.all_tokens();
        let assigns = |&sign: &usize| tokens[sign].kind == Equals && end_in_target(&tokens[..sign]);
        let find = || (0..tokens.len()).filter(assigns).nth(1).is_some();
        *self.whole_file.has_several_plain_assignments.get_or_init(find)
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
