//! Parses a list that is assigned to an array, and the length of an array.
//!
//! ```text
//! A := [1, 2, 3]        int A[] = {1, 2, 3}        len(A)
//! ```
//!
//! `[1, 2]` is also a range of numbers. It is a list only if the file uses its target as an array and in no other way.

use super::Parser;
use crate::Kind::*;
use crate::token::{Token, bracketed_length, is_assignment_operator, items_in_brackets};
use crate::vocabulary::WordUse;

const LENGTH_WORDS: [&str; 3] = ["len", "length", "size"];

/// How many tokens `:=`, `=` or `<-` has, if one of them starts here.
fn plain_operator_length(tokens: &[Token]) -> Option<usize> {
    match tokens.first()?.kind {
        Becomes | Equals | Arrow => Some(1),
        Less if is_assignment_operator(tokens) => Some(2),
        _ => None,
    }
}

impl Parser<'_> {
    /// `A := [1, 2, 3]`
    pub(super) fn at_list_assignment(&self) -> bool {
        plain_operator_length(&self.rest()[1..]).is_some_and(|length| self.is_list(self.at + 1 + length, self.at))
    }

    /// Whether `:=` and a list are here, after the name of a declaration.
    pub(super) fn at_list_after(&self, name: usize, is_array: bool) -> bool {
        plain_operator_length(self.rest())
            .filter(|_| !self.on_new_line())
            .is_some_and(|length| {
                (is_array && matches!(self.token(length).kind, OpenBracket | OpenBrace))
                    || self.is_list(self.at + length, name)
            })
    }

    fn is_list(&self, opener: usize, name: usize) -> bool {
        let list = &self.tokens[opener..];
        if list[0].kind != OpenBracket {
            return false;
        }
        let is_operand = bracketed_length(list)
            .is_some_and(|it| list[it].kind.is_binary_operator() && list[it].line == list[it - 1].line);
        let may_be_range = items_in_brackets(list) == Some(2);
        !is_operand && (!may_be_range || (self.lexed.vocabulary.has(&WordUse::Indexed) && self.is_only_an_array(name)))
    }

    fn is_only_an_array(&self, name: usize) -> bool {
        let is_indexed = |&token: &usize| self.tokens[token + 1].kind == OpenBracket;
        let is_no_number = |&token: &usize| {
            let is_given_list = plain_operator_length(&self.tokens[token + 1..])
                .is_some_and(|it| self.tokens[token + 1 + it].kind == OpenBracket);
            is_indexed(&token)
                || is_given_list
                || (token >= 2 && self.is_length(token - 2))
                || (token >= 1 && matches!(self.tokens[token - 1].word, Var | Type))
        };
        self.all_occurrences_are(name, is_no_number) && self.occurrences(self.spelling(name)).iter().any(is_indexed)
    }

    pub(super) fn list_assignment(&mut self) {
        self.bump_as(ArrayName);
        self.assignment_operator();
        self.list();
    }

    /// `[1, 2, 3]`, `{1, 2, 3}`
    pub(super) fn list(&mut self) {
        let (mark, closer) = (self.mark(), if self.at(OpenBrace) { CloseBrace } else { CloseBracket });
        self.bump();
        if !self.at(closer) {
            self.comma_separated(Self::expression);
        }
        self.close_bracket(mark.token, closer);
        self.finish(mark, List);
    }

    /// `len(A)`, in a file that defines no `len` of its own
    pub(super) fn at_length(&self) -> bool {
        self.is_length(self.at)
            && !self.is_defined_elsewhere(self.at)
            && !self.lexed.spellings.is_external(self.spelling(self.at))
    }

    #[inline]
    fn is_length(&self, word: usize) -> bool {
        let kinds = self.tokens[word..].iter().map(|it| it.kind).take(4);
        kinds.eq([Name, OpenParen, Name, CloseParen])
            && LENGTH_WORDS
                .iter()
                .any(|it| it.eq_ignore_ascii_case(self.spelling(word)))
    }

    pub(super) fn length(&mut self) {
        let mark = self.mark();
        for kind in [ProcedureName, OpenParen, ArrayName, CloseParen] {
            self.bump_as(kind);
        }
        self.finish(mark, CallExpression);
    }
}
