//! Parses the quantifiers of a formula, and tells an implication from a mistyped `>=`.
//!
//! ```text
//! forall i, j. P        forall i j, P        ∀i: P        exists i: int :: P
//! ```
//!
//! A comma separates two bound variables if the next name is followed by a sign such as `,`, `.` or `:`. Otherwise it
//! starts the body.

use super::Parser;
use crate::Kind::{self, *};
use crate::error::{Problem, Wanted};
use crate::kind::{COMPARISONS, KindSet, QUANTIFIERS};
use crate::token::{LOOKAHEAD, Token, is_quantifier};
use crate::{AmbiguityKind, Precedence, spellings};

/// What only a condition has in it.
const LOGICAL: KindSet = COMPARISONS.with(&[True, False, Not, And, Or, Ampersand, Implies, Equivalent]);

impl Parser<'_> {
    /// `forall i, j. P`
    pub(super) fn quantified(&mut self) {
        let mark = self.mark();
        if !self.count_operator() {
            return;
        }
        if !self.expression.is_formula {
            self.error(Problem::QuantifierInProgram, self.token(0).range);
        }
        self.bump_as(self.word());
        self.binders();
        if self.at_pair(Colon, Colon) {
            self.bump_pair_as(Dot);
        } else if matches!(self.kind(), Dot | Colon | Comma) || matches!(self.spelling(self.at), "•" | "·" | "⋅") {
            self.bump_as(Dot);
        } else if !self.at(OpenParen) && !is_quantifier(self.rest()) {
            self.expected(Wanted::Token(Dot));
        }
        self.binary(Precedence::Conditional);
        self.finish(mark, Quantified);
    }

    /// `i, j`, `i j`, `i: int, j: int`
    fn binders(&mut self) {
        let mark = self.mark();
        if !self.at(Name) {
            self.expected(Wanted::Name);
        }
        while self.continues_with(Name) && (self.at == mark.token || !is_quantifier(self.rest())) {
            self.bump();
            self.type_of_binder();
            let is_name_next = self.token(1).kind == Name && matches!(self.token(2).kind, Comma | Dot | Colon);
            if is_name_next || matches!(self.spelling((self.at + 2).min(self.tokens.len() - 1)), "•") {
                self.eat(Comma);
            }
            if self.word() == In && self.previous().kind != Comma {
                self.error(Problem::RangeOfQuantifier, self.token(0).range);
            }
        }
        self.finish(mark, Binders);
    }

    /// `: int`, or nothing. Any other type would say something about the values, which the tree would lose.
    fn type_of_binder(&mut self) {
        if !self.at(Colon) || !self.token(1).is_word || !matches!(self.token(2).kind, Comma | Dot | Colon) {
            return;
        }
        let name = self.spelling(self.at + 1).to_lowercase();
        let is_type = spellings::keyword(&name).or(spellings::contextual(&name)) == Some(Type);
        if matches!(name.as_str(), "int" | "integer" | "z" | "ℤ") {
            self.bump();
            self.bump_as(Type);
        } else if is_type || matches!(name.as_str(), "n" | "ℕ") {
            self.error(Problem::RangeOfQuantifier, self.token(1).range);
            self.bump_many(2);
        }
    }

    /// Looks at the `=>` here. With no condition on either side, as in `x => 5`, it is more likely a mistyped `>=`.
    pub(super) fn check_implication(&mut self) {
        if self.spelling(self.at) != "=>" {
            return;
        }
        let sign = self.token(0).range;
        let left = self.tokens[self.expression.start..self.at].iter().rev();
        if is_condition(left, CloseParen, OpenParen) || is_condition(self.rest()[1..].iter(), OpenParen, CloseParen) {
            return;
        }
        let is_between_calls = self.previous().kind == CloseParen && self.token(2).kind == OpenParen;
        if !self.expression.is_formula {
            self.error(Problem::MistypedOperator(GreaterEqual), sign);
        } else if !is_between_calls {
            self.note(AmbiguityKind::Implication, sign);
        }
    }
}

/// Whether the operand that these tokens start with is clearly a condition. They lead away from an operator, to the
/// left or to the right, and `inwards` is the parenthesis that they meet first.
fn is_condition<'a>(tokens: impl Iterator<Item = &'a Token>, inwards: Kind, outwards: Kind) -> bool {
    let mut depth = 0;
    let mut previous = Implies;
    for token in tokens.take(LOOKAHEAD) {
        let is_next_statement = token.kind == Name && matches!(previous, Name | Number);
        match token.kind {
            kind if kind == inwards => depth += 1,
            kind if kind == outwards && depth > 0 => depth -= 1,
            And | Or | Ampersand | Implies | Equivalent if depth == 0 => return false,
            _ if is_next_statement => return false,
            kind if LOGICAL.contains(kind) || QUANTIFIERS.contains(token.word) => return true,
            Name | Number | OpenBracket | CloseBracket | Caret => {}
            kind if kind.is_binary_operator() || depth > 0 => {}
            _ => return false,
        }
        previous = token.kind;
    }
    false
}
