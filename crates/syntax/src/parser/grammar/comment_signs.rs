//! Records an ambiguity where `#` or `%` could be either an operator or the start of a comment. Courses use both ways.
//!
//! ```text
//! assert x # y        read as a comment, but could mean x ≠ y
//! x := 7
//!   % y               read as a remainder, but could be a comment
//! ```
//!
//! The lexer has chosen already. After an expression that ends its line, this file checks whether the other choice
//! would make sense too: for `#`, whether the comment is an expression made of the program's names.

use super::Parser;
use crate::Kind::*;
use crate::kind::COMPARISONS;
use crate::token::Token;
use crate::{AmbiguityKind, lexer, operands};

use base::text::{line_end, span};

impl Parser<'_> {
    /// Looks at the expression from the token `start` up to here, which is not the test of a branch or a loop.
    pub(super) fn note_comment_signs(&mut self, start: usize) {
        if self.on_new_line() && start < self.at {
            self.note_percent(start);
            self.note_hash(start);
        }
    }

    /// A last line such as `% x` could be a comment, unless the line above starts with an operator too.
    fn note_percent(&mut self, start: usize) {
        let last_line = self.previous().line;
        let mut line_starts = (start + 1..self.at).rev().filter(|&token| self.starts_line(token));
        let Some(sign) = line_starts.next().filter(|&token| self.tokens[token].line == last_line) else {
            return;
        };
        let is_in_column = line_starts
            .next()
            .is_some_and(|token| self.tokens[token].kind.is_binary_operator());
        let count = |kind| {
            self.tokens[sign..self.at]
                .iter()
                .filter(|token| token.kind == kind)
                .count()
        };
        if self.spelling(sign) == "%" && !is_in_column && count(OpenParen) == count(CloseParen) {
            self.note(AmbiguityKind::Percent, self.tokens[sign].range);
        }
    }

    /// Notes `assert x # z` and `b := x # y`, where the comment is an operand that is made of the program's variables.
    fn note_hash(&mut self, start: usize) {
        let after = self.text[self.end().into()..].trim_start_matches([' ', '\t']);
        if !after.starts_with('#') {
            return;
        }
        let left = &self.tokens[start..self.at];
        let mut last_condition = left.iter().rev().take_while(|token| !matches!(token.kind, And | Or));
        if last_condition.any(|token| COMPARISONS.contains(token.kind)) || !left.iter().any(|it| it.kind == Name) {
            return;
        }
        let sign = self.text.len() - after.len();
        let comment = &self.text[sign + 1..line_end(self.text, sign)];
        let Some(names) = names_of_operand(comment) else { return };
        let is_condition = start > 0
            && matches!(
                self.tokens[start - 1].word,
                Assert | Assume | Until | While | Requires | Ensures | Invariant | Colon
            );
        // A comment often repeats a name of its line.
        let own_line = self.tokens[..self.at]
            .iter()
            .rev()
            .take_while(|token| token.line == self.previous().line);
        let is_new = |name: &&str| !own_line.clone().any(|token| self.text[token.range] == **name);
        if !is_condition && (!names.iter().any(is_new) || self.has_hash_comment_line()) {
            return;
        }
        if names.iter().all(|name| self.has_name(name)) {
            self.note(AmbiguityKind::Hash, span(sign, sign + 1));
        }
    }
}

/// The names in a text that could follow `≠` up to the end of a statement. `None` if it could not.
fn names_of_operand(text: &str) -> Option<Vec<&str>> {
    let tokens = lexer::lex(text, &Default::default()).tokens;
    let length = operands::rest_of_expression(&tokens)?;
    let (operand, rest) = tokens.split_at(length);
    let ends_statement = rest
        .first()
        .is_some_and(|next| matches!(next.kind, Semicolon | EndOfFile));
    let is_name = |token: &&Token| token.is_word && !token.kind.is_binary_operator() && token.kind != Not;
    let compares_again = operand
        .iter()
        .take_while(|it| !matches!(it.kind, And | Or))
        .any(|it| COMPARISONS.contains(it.kind));
    (ends_statement && !compares_again).then(|| operand.iter().filter(is_name).map(|it| &text[it.range]).collect())
}
