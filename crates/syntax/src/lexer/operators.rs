//! Tells whether a `%` or a `#` is an operator or starts a comment.
//!
//! ```text
//! x := a % 2        % a comment        if a # b then        # a comment
//! ```
//!
//! It asks `operands` whether an operand has just ended, and may lex ahead to see whether the rest makes sense as code.

use base::text::{indentation, line_end, width};

use super::{Lexed, Lexer};
use crate::Kind::{self, *};
use crate::kind::COMPARISONS;
use crate::token::{LOOKAHEAD, Token};
use crate::{formulas, operands};

impl Lexer<'_> {
    /// `#` means ≠ between two operands of a test, if `then` or `do` comes after the test.
    pub(super) fn hash_is_operator(&self) -> bool {
        const LONGEST_TEST: usize = 1_000;
        let before = &self.lexed.tokens;
        if !operands::end_in_operand(before) || !operands::end_before_comparison(before) {
            return false;
        }
        if self.is_looking_ahead {
            return !self.on_new_line;
        }
        let end = if self.on_new_line {
            line_end(self.text, self.at)
        } else {
            self.at + LONGEST_TEST
        };
        let after = self.tokens_after(NotEqual, end);
        let next = operands::rest_of_expression(&after).and_then(|length| after.get(length));
        next.is_some_and(|next| matches!(next.kind, Then | Do))
    }

    /// The `%=` of `x %= 2`
    pub(super) fn at_remainder_update(&self) -> bool {
        // After `*p` or `i++, j` the target looks like an operand, and no remainder is followed by `=`.
        let tokens = &self.lexed.tokens;
        self.rest().starts_with("%=")
            && !self.on_new_line
            && (operands::end_in_target(tokens) || operands::end_in_operand(tokens))
    }

    /// `%` is the remainder after an operand. At the start of a line, the rest has to look like code too.
    pub(super) fn percent_is_operator(&mut self) -> bool {
        if !operands::end_in_operand(&self.lexed.tokens) {
            return self.is_in_first_operand() || self.is_in_test_without_keyword() || self.is_in_count();
        }
        if !self.on_new_line || self.is_looking_ahead {
            return !self.on_new_line;
        }
        let after = self.tokens_after(Remainder, line_end(self.text, self.at));
        let Some(length) = operands::rest_of_expression(&after).filter(|&length| length > 0) else {
            return false;
        };
        let (expression, rest) = after.split_at(length);
        let count = |kind| expression.iter().filter(|token| token.kind == kind).count();
        match rest.first().map(|token| token.kind) {
            Some(Then | Do) => true,
            None | Some(Semicolon | OpenBrace) if count(CloseParen) > count(OpenParen) => true,
            None | Some(Semicolon) => self.continues_arithmetic(expression),
            _ => false,
        }
    }

    /// The `%` of `{ x % 2 = 0 }` or of `fun f(n) = n % 2`, where a statement could have started as well.
    fn is_in_first_operand(&mut self) -> bool {
        let Some(operand) = operands::first_operand_of_formula(&self.lexed.tokens).filter(|_| !self.on_new_line) else {
            return false;
        };
        let is_call_or_group = operand.last().is_some_and(|it| it.kind == CloseParen);
        let may_be_statement = is_call_or_group || (operand[0].is_word && formulas::may_be_keyword(operand[0]));
        if !may_be_statement || self.is_looking_ahead {
            return !may_be_statement;
        }
        let follows_brace = self.lexed.tokens[self.lexed.tokens.len() - operand.len() - 1].kind == OpenBrace;
        // A comment can follow a call. The rest of the line is code if it compares, or calculates with known names.
        let mut after = self.tokens_after(Remainder, line_end(self.text, self.at));
        after.pop_if(|last| last.kind == Dot);
        for token in after.iter_mut().filter(|token| matches!(token.kind, Print | Input)) {
            token.kind = Name;
        }
        let (formula, rest) = after.split_at(formulas::formula_length(&after));
        let mut names = formula.iter().filter(|token| token.kind == Name);
        match rest.first().map(|token| token.kind) {
            _ if formula.is_empty() => false,
            Some(CloseBrace) => true,
            None | Some(Semicolon) if formula.iter().any(|token| COMPARISONS.contains(token.kind)) => true,
            None | Some(Semicolon) => {
                !follows_brace && names.all(|name| self.lexed.has_word(self.text, &self.text[name.range]))
            }
            _ => false,
        }
    }

    /// The `%` of `x % 2 = 0 then`, whose `if` is missing or is an unknown word
    fn is_in_test_without_keyword(&self) -> bool {
        if self.on_new_line || self.is_looking_ahead || !operands::end_in_target(&self.lexed.tokens) {
            return false;
        }
        let after = self.tokens_after(Remainder, line_end(self.text, self.at));
        let next = operands::rest_of_expression(&after).and_then(|length| after.get(length));
        let compares = after.iter().any(|token| COMPARISONS.contains(token.kind));
        compares && next.is_some_and(|next| matches!(next.kind, Then | Do))
    }

    /// The `%` of `repeat (a + b) % 2 times` or of `error (a + b) % 2`. After a call it would start a comment.
    fn is_in_count(&self) -> bool {
        if self.on_new_line || self.is_looking_ahead || !operands::end_in_word_with_arguments(&self.lexed.tokens) {
            return false;
        }
        let after = self.tokens_after(Remainder, line_end(self.text, self.at));
        let Some(length) = operands::rest_of_expression(&after) else {
            return false;
        };
        let is_no_prose = after
            .first()
            .is_some_and(|first| matches!(first.kind, Number | OpenParen));
        match after.get(length).map(|next| next.word) {
            Some(Times | Do | Colon | OpenBrace | Invariant | Variant) => true,
            None | Some(Semicolon | CloseBrace) => is_no_prose && operands::end_in_spaced_error(&self.lexed.tokens),
            Some(_) => false,
        }
    }

    /// Whether this line is indented like the rest of a wrapped statement, and calculates with known names.
    fn continues_arithmetic(&mut self, expression: &[Token]) -> bool {
        let Some(above) = self.line_starts.last().map(|&first| self.lexed.tokens[first]) else {
            return false;
        };
        let depth = indentation(self.text, self.at);
        let depth_above = indentation(self.text, above.range.start().into());
        let is_wrapped = width(depth) > width(depth_above) || (depth == depth_above && above.kind.is_binary_operator());
        let compares = expression.iter().any(|token| COMPARISONS.contains(token.kind));
        if !is_wrapped || compares || matches!(above.kind, If | While | Else | CloseBrace) {
            return false;
        }
        let mut names = expression.iter().filter(|token| token.is_word).peekable();
        names.all(|name| self.lexed.has_word(self.text, &self.text[name.range]))
    }

    /// The tokens up to `end` that would follow, if the character here were this operator.
    fn tokens_after(&self, operator: Kind, end: usize) -> Vec<Token> {
        let text = &self.text[..self.text.floor_char_boundary(end)];
        let before = &self.lexed.tokens[self.lexed.tokens.len().saturating_sub(LOOKAHEAD)..];
        let lexed = Lexed {
            tokens: before.to_vec(),
            ..Lexed::default()
        };
        let mut trial = Lexer {
            at: self.at,
            is_looking_ahead: true,
            lexed,
            ..Lexer::new(text, self.own_spellings)
        };
        trial.push(operator, 1);
        trial.run();
        trial.lexed.tokens.split_off(before.len() + 1)
    }
}
