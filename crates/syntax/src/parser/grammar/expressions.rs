//! Parses expressions by precedence climbing. `binary(weakest)` parses an operand, and then takes each operator that
//! binds at least as tightly as `weakest`. For the right side it calls itself with the next tighter level, or
//! with the same if the operator groups to the right.
//!
//! ```text
//! a - b * c - d        is        (a - (b * c)) - d
//! ```
//!
//! Since `;` is optional, it also has to tell whether a new line continues the expression or starts a statement. And it
//! records an ambiguity wherever languages differ, as on `a or b and c` or `a < b < c`.

use base::limits;

use super::Parser;
use crate::Kind::{self, *};
use crate::error::{Construct, Limit, Problem, Wanted};
use crate::kind::{ATOMS, BODY_OPENERS, CLEAR_ASSIGNMENTS, SEQUENCE_ENDS, STATEMENT_KEYWORDS};
use crate::token::{LOOKAHEAD, is_assigned, is_quantifier, items_in_brackets};
use crate::{AmbiguityKind, Operator, Precedence};

#[derive(Default)]
pub(in crate::parser) struct CurrentExpression {
    /// In a test, which may have a label, as in `[b]^2`, or be the nondeterministic choice `*`.
    in_test: bool,
    /// A `then`, a `do` or a body follows, so no statement starts on a line of the expression.
    in_header: bool,
    /// In a specification, an `assert`, an `assume` or the definition of a function.
    pub(super) is_formula: bool,
    /// A formula in a comment ends with this line.
    last_line: Option<u32>,
    /// The first token.
    pub(super) start: usize,
    /// How many brackets are open. Inside one, a line break never ends the expression.
    brackets: usize,
    operators: usize,
    /// How many `?`s wait for their `:`.
    open_conditionals: usize,
    /// How many operands are being read, one inside the other.
    depth: usize,
    noted_and_or: bool,
    noted_comparisons: bool,
}

impl CurrentExpression {
    /// Whether the last expression is a formula, and starts no later than this token.
    pub fn is_in_formula(&self, token: usize) -> bool {
        self.is_formula && self.start <= token
    }
}

impl Parser<'_> {
    /// `a + 1 < b`
    pub fn expression(&mut self) {
        self.whole_expression(CurrentExpression::default(), Precedence::Conditional);
        self.note_comment_signs(self.expression.start);
    }

    /// `forall i. 0 <= i < n => A[i] > 0`
    pub(super) fn formula(&mut self, last_line: Option<u32>) {
        let formula = CurrentExpression {
            is_formula: true,
            last_line,
            ..CurrentExpression::default()
        };
        self.whole_expression(formula, Precedence::Conditional);
        self.note_comment_signs(self.expression.start);
    }

    /// The formula between two braces.
    pub(super) fn enclosed_formula(&mut self) {
        let formula = CurrentExpression {
            is_formula: true,
            brackets: 1,
            ..CurrentExpression::default()
        };
        self.whole_expression(formula, Precedence::Conditional);
    }

    fn whole_expression(&mut self, expression: CurrentExpression, weakest: Precedence) {
        self.expression = CurrentExpression {
            start: self.at,
            ..expression
        };
        self.binary(weakest);
    }

    /// The expression of a test, with the operators that bind at least as tightly as `weakest`.
    pub(super) fn test_expression(&mut self, weakest: Precedence) {
        let test = CurrentExpression {
            in_test: true,
            in_header: true,
            ..CurrentExpression::default()
        };
        self.whole_expression(test, weakest);
    }

    /// The test that ends `repeat S until b` or `do S while b`.
    pub(super) fn last_test(&mut self) {
        let test = CurrentExpression {
            in_test: true,
            ..CurrentExpression::default()
        };
        self.whole_expression(test, Precedence::Conditional);
    }

    /// `x`, `A[i]`, `*p`, `(*p)`
    pub(super) fn target(&mut self) {
        self.expression = CurrentExpression {
            start: self.at,
            ..CurrentExpression::default()
        };
        match self.kind() {
            Name => self.name_or_cell(),
            Star => self.unary(Precedence::Unary),
            OpenParen => self.operand(Precedence::Unary),
            _ => self.expected(Wanted::Variable),
        }
    }

    /// `a * b + c`. Returns the precedence of the operator that was applied last.
    pub(super) fn binary(&mut self, weakest: Precedence) -> Option<Precedence> {
        let mark = self.mark();
        let mut applied = None;
        self.operand(weakest);
        while let Some(operator) = self.operator(weakest) {
            if !self.count_operator() {
                break;
            }
            let precedence = operator.precedence();
            self.note_and_or(precedence, applied, mark.token);
            let is_chain = precedence == Precedence::Comparison && applied == Some(precedence);
            if is_chain && !self.expression.noted_comparisons && !self.expression.is_formula {
                self.expression.noted_comparisons = true;
                self.note(AmbiguityKind::Comparisons, self.token(0).range);
            }
            self.take_operator(operator);
            if operator.groups_to_the_right() {
                self.deeper(|parser| _ = parser.binary(operator.right_precedence()));
            } else {
                let right_start = self.at;
                let right = self.binary(operator.right_precedence());
                self.note_and_or(precedence, right, right_start);
            }
            self.finish(mark, Binary);
            applied = Some(precedence);
        }
        if weakest == Precedence::Conditional && self.at(Question) && self.count_operator() {
            self.deeper(Self::alternatives);
            self.finish(mark, Conditional);
            applied = Some(Precedence::Conditional);
        }
        applied
    }

    /// The `? x : y` of `b ? x : y`
    fn alternatives(&mut self) {
        let question = self.token(0).range;
        self.bump();
        self.expression.open_conditionals += 1;
        self.binary(Precedence::Conditional);
        self.expression.open_conditionals -= 1;
        if self.eat(Colon) {
            self.binary(Precedence::Conditional);
        } else {
            self.error(Problem::NoPartner(":".into()), question);
        }
    }

    /// The operator that goes on with the expression here, if it binds at least as tightly as `weakest`.
    #[inline]
    fn operator(&self, weakest: Precedence) -> Option<Operator> {
        let operator = match self.kind() {
            Caret => Operator::Power,
            Star if self.token(0).range.is_empty() => Operator::Multiply,
            Star if self.at_next_statement() => return None,
            Star if weakest <= Precedence::Power && self.at_power_of_stars() => Operator::Power,
            Minus if self.expression.is_formula && self.at_pair(Minus, Greater) => Operator::Implies,
            kind => Operator::of(kind)?,
        };
        let is_past_comment = self.expression.last_line.is_some_and(|line| self.token(0).line > line);
        (operator.precedence() >= weakest && !is_past_comment).then_some(operator)
    }

    /// `x ** n` is a power, unless `n` can be a pointer.
    fn at_power_of_stars(&self) -> bool {
        let can_be_pointer = matches!(self.token(2).kind, Name | Star | OpenParen | Ampersand);
        self.at_pair(Star, Star) && !(can_be_pointer && self.has_pointers())
    }

    fn take_operator(&mut self, operator: Operator) {
        match (self.kind(), operator) {
            (Star, _) if self.token(0).range.is_empty() && self.previous().kind == Number => {
                self.note(AmbiguityKind::Product, self.previous().range.cover(self.token(1).range));
                self.bump();
            }
            (Star, Operator::Power) => self.bump_pair_as(Power),
            (Minus, Operator::Implies) => self.bump_pair_as(Implies),
            (Caret, _) => self.bump_as(Power),
            (DivideBecomes, _) => self.bump_as(NotEqual),
            (Star, _) if self.at_pair(Star, Star) => {
                self.note(AmbiguityKind::Stars, self.token(0).range.cover(self.token(1).range));
                self.bump();
            }
            (Implies, _) => {
                self.check_implication();
                self.bump();
            }
            _ => self.bump(),
        }
    }

    #[inline]
    fn note_and_or(&mut self, outer: Precedence, inner: Option<Precedence>, operand: usize) {
        if outer == Precedence::Or && inner == Some(Precedence::And) && !self.expression.noted_and_or {
            self.expression.noted_and_or = true;
            self.note(AmbiguityKind::AndOr, self.range_from(operand));
        }
    }

    /// Notes the signs that mean something else in other languages. The current token is a unary operator.
    fn note_sign(&mut self) {
        let sign = self.token(0);
        let next = self.token(1);
        if self.spelling(self.at) == "~" && next.kind == Number {
            self.note(AmbiguityKind::Tilde, sign.range);
        }
        let dashes = self.previous().range.cover(sign.range);
        if &self.text[dashes] != "--" || self.at < 2 {
            return;
        }
        let before = self.tokens[self.at - 2];
        let subtracts = ATOMS.with(&[Read, CloseParen, CloseBracket]).contains(before.kind);
        let is_arrow = self.out.kinds.last() == Some(&Glued);
        if subtracts
            && self.starts_line(self.at - 1)
            && self.expression.brackets == 0
            && !self.expression.in_header
            && next.kind == Name
        {
            self.note(AmbiguityKind::LeadingDashes, dashes);
        } else if subtracts && before.range.end() < dashes.start() {
            self.note(AmbiguityKind::Dashes, dashes);
        } else if !subtracts && !is_arrow && next.kind == Name {
            self.note(AmbiguityKind::Decrement, dashes);
        }
    }

    /// Notes a `!` that has taken in a binary operator, if the code looks like C.
    fn note_negation(&mut self, sign: usize) {
        if self.spelling(sign) != "!" {
            return;
        }
        let has_c_operator = (sign..self.at).any(|token| matches!(self.spelling(token), "==" | "!="));
        let is_in_c_header = self.expression.in_test && self.at(CloseParen) && {
            let mut after = self
                .rest()
                .iter()
                .take(LOOKAHEAD)
                .take_while(|token| token.line == self.token(0).line);
            !after.any(|token| matches!(token.kind, Then | Do))
        };
        if has_c_operator || is_in_c_header {
            self.note(AmbiguityKind::Negation, self.tokens[sign].range);
        }
    }

    #[inline]
    pub(super) fn count_operator(&mut self) -> bool {
        self.expression.operators += 1;
        if self.expression.operators > limits::OPERATORS {
            self.give_up(Limit::Operators);
        }
        self.expression.operators <= limits::OPERATORS
    }

    /// Whether an assignment starts here that cannot be a part of the current expression.
    #[inline]
    fn at_next_statement(&self) -> bool {
        if !self.on_new_line() || (self.expression.is_formula && self.at == self.expression.start) {
            return false;
        }
        let stars = self
            .rest()
            .iter()
            .take(8)
            .take_while(|token| token.kind == Star)
            .count();
        let target = &self.rest()[stars..];
        let after_connective = matches!(self.previous().kind, And | Or | Not | Ampersand | Implies | Equivalent);
        let is_due_in_test = self.expression.in_test && self.after_operator();
        let could_compare =
            self.expression.in_header || is_due_in_test || self.expression.brackets > 0 || after_connective;
        if self.expression.brackets == 0 && self.several_targets().is_some() {
            return true;
        }
        is_assigned(target) && (!could_compare || CLEAR_ASSIGNMENTS.contains(target[1].kind))
    }

    fn operand(&mut self, weakest: Precedence) {
        self.deeper(|parser| parser.choose_operand(weakest));
    }

    /// Runs a rule that can lead back to itself, unless that is too deep.
    #[inline]
    fn deeper(&mut self, rule: impl FnOnce(&mut Self)) {
        if self.expression.depth > limits::OPERAND_NESTING {
            return self.give_up(Limit::OperandNesting);
        }
        self.expression.depth += 1;
        rule(self);
        self.expression.depth -= 1;
    }

    /// `x`, `1`, `f(a)`, `read()`, `?`, `[a, b]`, `-e`, `(e)`, and in a test `*` and `[b]^2`
    fn choose_operand(&mut self, weakest: Precedence) {
        let mark = self.mark();
        match self.kind() {
            Name | Forall | Exists if is_quantifier(self.rest()) => self.quantified(),
            Name | Star if self.after_operator() && self.at_next_statement() => self.expected(Wanted::Expression),
            Name if self.at_length() => self.length(),
            Name if self.followed_by(OpenParen) && !self.is_before_group() => self.function_call(),
            Name => self.name_or_cell(),
            Number if self.at_line_number() => self.expected(Wanted::Expression),
            Number if self.spelling(self.at).len() > limits::NUMBER_DIGITS => self.give_up(Limit::Digits),
            Number | True | False => self.bump(),
            Read if !self.followed_by(Name) => {
                self.bump();
                if self.continues_with(OpenParen) && self.token(1).kind == CloseParen {
                    self.bump_many(2);
                }
                self.finish(mark, ReadExpression);
            }
            OpenBracket if self.at_range() => self.range(),
            Star | Question if self.at(Question) || self.at_free_choice() => {
                self.bump();
                self.finish(mark, Choice);
            }
            Star if self.at_any_number() => {
                self.bump_as(Question);
                self.finish(mark, Choice);
            }
            Minus | Star | Ampersand | Not => self.unary(weakest),
            OpenParen => {
                self.in_brackets(CloseParen);
                self.finish(mark, Parenthesized);
            }
            OpenBracket if self.expression.in_test && !self.at_labelled_statement() => {
                self.in_brackets(CloseBracket);
                self.tag();
                self.finish(mark, Bracketed);
            }
            Text | Increment => self.unexpected(),
            _ => self.expected(Wanted::Expression),
        }
    }

    /// Whether the number here labels the next statement. A `:` at the end of a line can also end a header.
    fn at_line_number(&self) -> bool {
        match self.token(1).kind {
            Dot => self.on_new_line(),
            Colon if self.expression.open_conditionals > 0 => false,
            Colon => self.on_new_line() && !(self.expression.in_header && self.starts_line(self.at + 2)),
            _ => false,
        }
    }

    /// Whether the `(` after this name starts statements, as in `while b (x := 1)` with its `do` left out.
    fn is_before_group(&self) -> bool {
        let starts_statements = self.starts_line(self.at + 2) || CLEAR_ASSIGNMENTS.contains(self.token(3).kind);
        !self.token(0).touches(self.token(1))
            && starts_statements
            && self.expression.in_test
            && self.expression.brackets == 0
    }

    /// `f(a, b)`
    fn function_call(&mut self) {
        let mark = self.mark();
        if !self.count_operator() {
            return;
        }
        self.bump_as(ProcedureName);
        self.expression.brackets += 1;
        self.arguments(|parser| _ = parser.binary(Precedence::Conditional));
        self.expression.brackets -= 1;
        self.finish(mark, CallExpression);
    }

    /// Whether the brackets here hold two values, where those of a label hold a statement or a test.
    pub(super) fn at_range(&self) -> bool {
        let is_statement = STATEMENT_KEYWORDS.contains(self.token(1).kind)
            && (self.token(1).kind != Read || self.token(2).kind == Name);
        self.at(OpenBracket) && items_in_brackets(self.rest()) == Some(2) && !is_statement
    }

    /// `[a, b]`, `[a; b]`
    fn range(&mut self) {
        let mark = self.mark();
        if !self.count_operator() {
            return;
        }
        self.bump();
        self.expression.brackets += 1;
        self.binary(Precedence::Conditional);
        if self.eat(Comma) || self.eat(Semicolon) {
            self.binary(Precedence::Conditional);
        } else {
            self.unexpected();
        }
        self.expression.brackets -= 1;
        self.close_bracket(mark.token, CloseBracket);
        self.finish(mark, Range);
    }

    fn after_operator(&self) -> bool {
        let kind = self.previous().kind;
        self.at > 0
            && (kind.is_binary_operator()
                || kind.is_assignment_operator()
                || matches!(kind, If | ElseIf | While | Until | Not))
    }

    fn at_labelled_statement(&self) -> bool {
        self.token(1).kind == Skip || CLEAR_ASSIGNMENTS.contains(self.token(2).kind)
    }

    /// Whether the `*` here is a whole test that can go either way, as in `if * then`.
    fn at_free_choice(&self) -> bool {
        let is_before_body = (2..4).any(|ahead| CLEAR_ASSIGNMENTS.contains(self.token(ahead).kind));
        let is_at_end = BODY_OPENERS
            .with(&[CloseParen, CloseBracket, Semicolon, Colon, EndOfFile])
            .contains(self.token(1).kind)
            || (self.previous().kind == Until && self.starts_line(self.at + 1))
            || (matches!(self.previous().kind, While | Until) && !self.is_pointer_next());
        let is_at_start = matches!(
            self.previous().kind,
            If | ElseIf | While | Until | Semicolon | OpenParen | OpenBracket
        );
        self.expression.in_test && is_at_start && (is_at_end || is_before_body)
    }

    /// The `*` of `x := *`
    fn at_any_number(&self) -> bool {
        let next = self.token(1);
        let is_pointer_below = next.kind == Name
            && !is_assigned(&self.rest()[1..])
            && next.word == Name
            && self.token(2).kind != OpenParen;
        let ends_statement = next.kind == Semicolon
            || SEQUENCE_ENDS.contains(next.kind)
            || (self.starts_line(self.at + 1) && !is_pointer_below);
        self.at == self.expression.start
            && !self.expression.in_test
            && ends_statement
            && self
                .out
                .kinds
                .last()
                .is_some_and(|&it| matches!(it, Becomes | Equals | Arrow | Glued))
    }

    /// Whether the `*` after `while` dereferences a pointer. In `do S while *`, no word marks the end of the test.
    fn is_pointer_next(&self) -> bool {
        let (next, after) = (self.token(1), self.token(2));
        let goes_on = after.kind.is_binary_operator() || matches!(after.kind, Do | OpenBrace);
        match next.kind {
            Name if self.starts_line(self.at + 1) => goes_on && !is_assigned(&self.rest()[1..]),
            Name if next.word == Invariant => goes_on || after.line != next.line,
            kind => matches!(kind, Name | Star | OpenParen | Ampersand) && !self.starts_line(self.at + 1),
        }
    }

    /// `-e`, `*p`, `&x`, `not b`
    fn unary(&mut self, weakest: Precedence) {
        let mark = self.mark();
        let operator = self.token(0);
        if !self.count_operator() {
            return;
        }
        self.note_sign();
        self.bump();
        if operator.kind == Ampersand
            && !(self.at(Name) && self.token(1).kind != OpenBracket && !self.followed_by(OpenParen))
        {
            self.error(Problem::AddressOfExpression, operator.range);
        } else if operator.kind == Not {
            if self.binary(weakest.max(Precedence::Comparison)).is_some() {
                self.note_negation(mark.token);
            }
        } else if operator.kind == Minus {
            self.binary(Precedence::Power);
        } else {
            self.operand(Precedence::Unary);
        }
        self.finish(mark, Unary);
    }

    /// `x`, `A[i]`
    #[inline]
    fn name_or_cell(&mut self) {
        if !self.followed_by(OpenBracket) {
            return self.bump();
        }
        let mark = self.mark();
        self.bump_as(ArrayName);
        self.in_brackets(CloseBracket);
        while self.at(OpenBracket) && (self.previous().touches(self.token(0)) || self.at_spaced_index()) {
            self.error(Problem::Unsupported(Construct::Matrices), self.token(0).range);
            self.in_brackets(CloseBracket);
        }
        self.finish(mark, Indexed);
    }

    /// The `[j]` of `M[i] [j]`
    fn at_spaced_index(&self) -> bool {
        !self.on_new_line() && ATOMS.contains(self.token(1).kind) && self.token(2).kind == CloseBracket
    }

    /// `(e)`, `[e]`, and for a whole test `(4: e)`
    fn in_brackets(&mut self, closer: Kind) {
        let opener = self.at;
        if !self.count_operator() {
            return;
        }
        self.bump();
        if self.expression.in_test && opener == self.expression.start && self.at(Number) && self.token(1).kind == Colon
        {
            self.label_name();
            self.bump();
        }
        self.expression.brackets += 1;
        self.binary(Precedence::Conditional);
        self.expression.brackets -= 1;
        self.close_bracket(opener, closer);
    }
}
