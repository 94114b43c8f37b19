//! Decides whether a line with a label or a comment in the left margin still belongs to an open body.
//!
//! ```text
//! while a > 0 do
//!   if a = 2 goto next
//! next: a := a - 1        by its own indentation, this line would end the loop
//!   print a
//! ```
//!
//! It stays in the body if a later line returns to the body's column, as `print a` does. It also stays if the loop
//! jumps to it and no other statement changes the loop's test, since the loop could not end without it.

use super::open::{BodyLayout, Membership};
use super::{BodyOwner, Parser};
use crate::BodyAmbiguity;
use crate::Kind::*;
use crate::kind::KindSet;
use crate::operands::{self, Due};
use crate::token::{Token, is_assigned, is_label};

/// How many tokens are searched on each side of the line, which keeps parsing linear.
const REACH: usize = 2_000;

const HEADER_WORDS: KindSet = KindSet::of(&[
    While, Do, For, LoopWord, Repeat, In, ElseIf, Else, Begin, OpenBrace, Proc,
]);

impl Parser<'_> {
    /// `Some` if the lines around it show that the body holds the line that starts at the token `first`.
    pub(super) fn membership_by_neighbours(
        &self,
        owner: BodyOwner,
        layout: &BodyLayout,
        first: usize,
    ) -> Option<Membership> {
        let line = self.line(self.tokens[first].line);
        // Among numbered lines, the space after the number shows the depth.
        let is_numbered = self.tokens[first].kind == Number && self.line(self.previous().line).has_prefix();
        if !self.starts_line(first) || !layout.is_straddled_by(line) || is_numbered {
            return None;
        }
        let tokens = self.all_tokens();
        let after = &tokens[first..tokens.len().min(first + REACH)];
        if let Some(column) = layout
            .body_column()
            .filter(|&column| self.returns_to_body(after, layout, column))
        {
            // The later line might be lined up with the labelled statement, and not with the body.
            return Some(Membership::INSIDE.ambiguous_if(line.column == column, BodyAmbiguity::Prefix));
        }
        let so_far = &tokens[owner.keyword..first];
        let is_step = so_far.len() <= REACH && self.is_step_of_loop(so_far, after);
        is_step.then_some(Membership::INSIDE.ambiguous_if(true, BodyAmbiguity::Prefix))
    }

    /// Whether a statement at the body's column comes after the first of these lines, before the body clearly ends.
    fn returns_to_body(&self, tokens: &[Token], layout: &BodyLayout, body_column: u32) -> bool {
        let mut is_indentation_due = false;
        for line_tokens in tokens.chunk_by(|left, right| left.line == right.line) {
            let (first, line) = (line_tokens[0], self.line(line_tokens[0].line));
            let is_explained = is_indentation_due && line.column == body_column;
            if first.kind == EndOfFile || line.column <= layout.depth() || is_explained {
                return false;
            } else if line.start <= layout.depth() {
                is_indentation_due = self.asks_for_indentation(line_tokens);
            } else if line.start > body_column {
                // This may be the last line of a wrapped header.
                is_indentation_due = matches!(
                    line_tokens[line_tokens.len() - 1].kind,
                    Then | Do | OpenBrace | OpenParen | Begin
                );
            } else {
                let continues = first.kind.is_binary_operator()
                    || first.kind.is_closer()
                    || matches!(first.kind, Then | Do | Else | Comma);
                return line.start == body_column && !is_indentation_due && !continues;
            }
        }
        false
    }

    /// Whether the line is a header, or stops in the middle of a statement. That explains an indented line after it.
    fn asks_for_indentation(&self, line: &[Token]) -> bool {
        let has = |kind| line.iter().any(|token| token.kind == kind);
        let is_header = line.iter().any(|token| HEADER_WORDS.contains(token.kind)) || (has(If) && !has(Goto));
        is_header || operands::due_after(line) != Due::Nothing
    }

    /// Whether the loop jumps to the labelled statement, and only that assigns a variable of its test.
    fn is_step_of_loop(&self, so_far: &[Token], labelled: &[Token]) -> bool {
        if so_far.first().is_none_or(|keyword| keyword.kind != While)
            || !is_label(labelled)
            || !is_assigned(&labelled[2..])
        {
            return false;
        }
        let spelling = |token: &Token| &self.text[token.range];
        let test = so_far
            .iter()
            .take_while(|token| token.kind != Do && token.line == so_far[0].line);
        let tested: Vec<&str> = test.filter(|token| token.kind == Name).map(spelling).collect();
        let is_jumped_to = so_far
            .windows(2)
            .any(|pair| pair[0].kind == Goto && spelling(&pair[1]) == spelling(&labelled[0]));
        let changes_test = |index: usize| {
            // After an operator or `if`, a `=` compares.
            let is_target = || is_assigned(&so_far[index..]) && operands::due_after(&so_far[..index]) != Due::Operand;
            let is_input = || operands::due_after(&so_far[..index]) == Due::Variable;
            tested.contains(&spelling(&so_far[index])) && (is_target() || is_input())
        };
        is_jumped_to && tested.contains(&spelling(&labelled[2])) && !(0..so_far.len()).any(changes_test)
    }
}
