//! Chooses the error for a broken statement or header, and skips to where parsing can go on.
//!
//! ```text
//! prnt x; y := 1          "did you mean `print`?"; skips to the `;`
//! x > 0 then y := 1       "this `then` has no `if`"; skips to the `then`, and parses a branch
//! ```
//!
//! The error is chosen from the few tokens around the mistake. Skipping stops at the end of the statement or the line,
//! and at words such as `then` and `do`, so that the bodies around the mistake keep their shape.

use crate::Kind::{self, *};
use crate::error::{Problem, Wanted};
use crate::kind::{
    BODY_CLOSERS, CLEAR_ASSIGNMENTS, COMPARISONS, KindSet, LOOP_SPECIFICATION_WORDS, SEQUENCE_ENDS,
    SPECIFICATION_WORDS, STATEMENT_KEYWORDS,
};
use crate::parser::{Mark, Parser};
use crate::spellings::{self, QUOTES};
use crate::token::{LOOKAHEAD, is_assigned, is_label, parenthesized_length, step_length};

/// None of these can stand before the `then` or `do` of a header.
const HEADER_ENDS: KindSet = KindSet::of(&[
    Semicolon, Skip, If, While, For, LoopWord, Repeat, Else, ElseIf, Begin, End, EndOfFile,
]);

impl Parser<'_> {
    pub fn expected(&mut self, wanted: Wanted) {
        if self.at(Unknown) {
            self.unexpected();
        } else if wanted == Wanted::Expression && self.is_after_decrement() {
            self.error(Problem::StepInExpression, self.range_from(self.at - 2));
        } else if !self.report_mistyped_operator() {
            self.error(Problem::Expected(wanted), self.previous().range);
        }
    }

    /// Whether the last tokens are like `i--`.
    fn is_after_decrement(&self) -> bool {
        let [.., name, first, second] = self.tokens[..self.at] else {
            return false;
        };
        name.kind == Name && name.touches(first) && step_length(&[first, second]) == Some(2)
    }

    /// Tells whether the last token and this one are an operator with its halves swapped or apart.
    fn report_mistyped_operator(&mut self) -> bool {
        let meant = match (self.previous().kind, self.kind()) {
            _ if self.on_new_line() => return false,
            (Equals, Greater) | (Greater, Equals) => GreaterEqual,
            (Equals, Less) | (Less, Equals) => LessEqual,
            (Equals, Colon) | (Colon, Equals) => Becomes,
            _ => return false,
        };
        self.error(
            Problem::MistypedOperator(meant),
            self.previous().range.cover(self.token(0).range),
        );
        true
    }

    /// Whether the current word is one typing error away from the keyword.
    fn misspells(&self, keyword: &str) -> bool {
        let word = self.spelling(self.at);
        word.len() > 1 && strsim::osa_distance(&word.to_lowercase(), keyword) == 1
    }

    /// Reports that the current token does not belong here.
    pub fn unexpected(&mut self) {
        let after_operand = !self.on_new_line() && matches!(self.previous().kind, Name | Number | CloseParen);
        let is_quote = QUOTES
            .iter()
            .any(|&(quote, _)| self.spelling(self.at).starts_with(quote));
        let problem = match self.kind() {
            Unknown if is_quote => Problem::UnclosedString,
            Unknown => Problem::UnknownCharacter,
            Text => Problem::MisplacedString,
            Increment => Problem::StepInExpression,
            Becomes | Arrow if after_operand => Problem::AssignmentInExpression,
            Name | Number | OpenParen if after_operand => Problem::NoOperator,
            _ => Problem::Unexpected,
        };
        self.error(problem, self.token(0).range);
    }

    /// Whether the next tokens look like the start of a statement, such as a keyword, `x :=` or `f(`.
    pub fn at_clear_statement(&self) -> bool {
        let is_call = self.at(Name) && self.token(1).kind == OpenParen;
        self.at_any(STATEMENT_KEYWORDS)
            || is_call
            || self.at(OpenBracket)
            || is_assigned(self.rest())
            || self.at_step()
            || self.at_any(SPECIFICATION_WORDS.with(&[Marker]))
            || (self.at(Name) && self.several_targets().is_some())
            || self.at_contextual_statement()
    }

    pub fn at_statement_end(&self) -> bool {
        matches!(self.kind(), Semicolon | Else | ElseIf | Until | In)
            || self.at_any(BODY_CLOSERS)
            || self.on_new_line()
            || self.at_awaited()
            || self.at_assertion()
    }

    /// Reports a missing `;` between two statements. None is needed at a line break or after a closer.
    pub fn require_separator(&mut self) {
        let after_closer = self.out.kinds.last().is_some_and(|&kind| BODY_CLOSERS.contains(kind));
        if self.on_new_line()
            || after_closer
            || self.just_finished(Procedure)
            || self.at_unsupported_infix()
            || self.at_assertion()
        {
            return;
        }
        if self.at_clear_statement() || matches!(self.kind(), OpenParen | OpenBrace | Star) {
            // What is missing might as well be an `else`.
            if self.just_finished(Branch) || !self.reachable_branches().is_empty() {
                self.put_structure_in_doubt();
            }
            self.error(Problem::NoSeparator, self.previous().range);
        }
    }

    /// Runs the rule for a statement that has no body. With a mistake in it, the statement is unreadable as a whole.
    #[inline(never)]
    pub fn simple(&mut self, kind: Kind, rule: impl FnOnce(&mut Self)) {
        let mark = self.mark();
        rule(self);
        // Without its declaration a local would pass for a global, which changes every set.
        if kind == Declaration && self.failed_since(mark) && self.procedure.is_some() {
            self.put_structure_in_doubt();
        }
        if !self.at_statement_end() {
            let next_follows = self.at_clear_statement() || self.at_unsupported_infix();
            if self.failed_since(mark) || !next_follows {
                self.unexpected();
                self.skip_statement();
            }
        }
        self.join_lines_from(mark.token);
        if !self.failed_since(mark) {
            return self.finish(mark, kind);
        }
        // What looks like a broken statement with lines indented below it was probably a header.
        let next = self.at + usize::from(self.at(Semicolon));
        if (self.at(OpenBrace) && !self.at_assertion()) || (self.starts_line(next) && !self.is_flush(next, mark.token))
        {
            self.assume_lost_opener();
        }
        self.finish(mark, Unreadable);
    }

    /// Skips to the end of the statement, or to a word that gives the program structure.
    pub fn skip_statement(&mut self) {
        let mut depth = 0;
        while !self.on_new_line() && !matches!(self.kind(), If | While | Then | Do | Begin | OpenBrace) {
            match self.kind() {
                OpenParen | OpenBracket => depth += 1,
                CloseParen | CloseBracket if depth > 0 => depth -= 1,
                _ if self.at_statement_end() => break,
                CloseParen | Goto => self.assume_lost_opener(),
                _ => {}
            }
            self.bump();
        }
        if depth > 0 {
            self.assume_lost_opener();
        }
    }

    /// The rule for a statement that no other rule fits.
    pub fn not_a_statement(&mut self) {
        let token = self.token(0);
        let next = self.token(1);
        let has_operand = [Name, Number, Text].into_iter().any(|kind| self.followed_by(kind));
        let meant = ["print", "write", "read", "goto"]
            .into_iter()
            .find(|it| has_operand && self.misspells(it));
        match token.kind {
            Name if next.kind == Equal => self.error(Problem::ComparisonAsStatement, next.range),
            Name if self.followed_by(Unknown) => {
                self.bump();
                self.unexpected();
            }
            Name => {
                let problem = meant.map_or_else(|| self.lone_name(), Problem::Misspelled);
                self.error(problem, token.range)
            }
            Unknown | Text => self.unexpected(),
            kind if kind.is_assignment_operator() => {
                if !self.report_mistyped_operator() {
                    self.error(Problem::NoTarget, token.range);
                }
            }
            _ => self.error(Problem::NoStatement, token.range),
        }
        // This may be the test of a loop that has lost its `until`.
        if self.awaits(Until) {
            self.assume_lost_opener();
        }
        if !self.at_any(SEQUENCE_ENDS) {
            self.bump();
            self.skip_statement();
        }
    }

    /// The error for a name that starts a statement and is not assigned. It may be a course's own keyword.
    fn lone_name(&self) -> Problem {
        let line = self
            .rest()
            .iter()
            .skip(1)
            .take(LOOKAHEAD)
            .take_while(|it| it.line == self.token(0).line && it.kind != Semicolon);
        let mut line = line.peekable();
        match line.peek().map(|next| next.kind) {
            Some(kind) if kind.is_binary_operator() && kind != Minus || matches!(kind, Colon | Dot | Comma) => {
                Problem::Expected(Wanted::Token(Becomes))
            }
            Some(kind) if !SEQUENCE_ENDS.contains(kind) => {
                let compares = line.any(|token| COMPARISONS.contains(token.kind));
                Problem::LoneWord(if compares {
                    &[While, If, Assert]
                } else {
                    &[Print, Read, Var]
                })
            }
            _ => Problem::LoneWord(&[Skip, Halt, Else, End]),
        }
    }

    /// How many tokens ahead the `then`, `do` or `{` of a header is, if no statement comes first.
    pub fn distance_to_opener(&self, line: u32) -> Option<usize> {
        for (distance, token) in self.rest().iter().take(LOOKAHEAD).enumerate() {
            if matches!(token.kind, Then | Do) || (token.kind == OpenBrace && token.line == line) {
                let is_tag = token.kind == OpenBrace && distance > 0 && self.token(distance - 1).kind == Caret;
                return (!is_tag && !self.is_assertion(self.at + distance)).then_some(distance);
            }
            let ends_header = HEADER_ENDS.contains(token.kind);
            let ends_group = token.kind == CloseBrace && (distance < 3 || self.token(distance - 3).kind != Caret);
            if token.line != line {
                return self.distance_to_do_below();
            } else if ends_header || ends_group || is_label(&self.rest()[distance..]) {
                break;
            }
        }
        None
    }

    /// How many tokens ahead the `do` is, in a loop's header whose invariants have lines of their own.
    pub fn distance_to_do_below(&self) -> Option<usize> {
        let ends_header = |kind| kind == Do || HEADER_ENDS.contains(kind) || CLEAR_ASSIGNMENTS.contains(kind);
        let distance = self.rest().iter().take(LOOKAHEAD).position(|it| ends_header(it.kind))?;
        let line = self.tokens[self.at.saturating_sub(1)].line;
        let mut header = self.tokens.partition_point(|it| it.line < line)..self.at + distance;
        let is_specification =
            |it: usize| LOOP_SPECIFICATION_WORDS.contains(self.tokens[it].word) && self.starts_line(it);
        let is_opener = self.token(distance).kind == Do && header.any(is_specification);
        (is_opener && !self.is_do_while(self.at + distance)).then_some(distance)
    }

    /// The `if` or `while` that is missing, if the rest of a header starts here.
    #[inline(never)]
    pub fn missing_keyword(&self) -> Option<Kind> {
        let distance = self.distance_to_opener(self.token(0).line)?;
        match self.token(distance).kind {
            // After `(` or a whole line, a `do` may start a loop of its own.
            Do if (self.starts_line(self.at + distance)
                || matches!(self.token(distance.saturating_sub(1)).kind, OpenParen | Colon))
                && self.is_do_while(self.at + distance) =>
            {
                None
            }
            Do => Some(While),
            Then => Some(If),
            _ => (parenthesized_length(self.rest()) == Some(distance)).then_some(If),
        }
    }

    /// Skips what stands before a `then` or `do` whose keyword is missing or misspelled.
    pub fn test_without_keyword(&mut self, keyword: Kind) {
        let mark = self.mark();
        let first = self.token(0);
        let distance = self.distance_to_opener(first.line).unwrap_or(0);
        let meant: &[Kind] = if keyword == While { &[While, For] } else { &[If, ElseIf] };
        let keyword = spellings::usual(keyword);
        if distance > 1 && self.misspells(keyword) {
            self.error(Problem::Misspelled(keyword), first.range);
        } else if distance > 1 && first.kind == Name && matches!(self.token(1).kind, Name | Number | Not) {
            self.error(Problem::LoneWord(meant), first.range);
        } else if self.token(distance).kind == OpenBrace {
            self.error(Problem::NoKeyword, first.range);
        } else {
            self.error(Problem::NoPartner(keyword.into()), self.token(distance).range);
        }
        self.put_structure_in_doubt();
        // What is missing can also be an `elif`, which has no closer of its own.
        if !self.reachable_branches().is_empty() {
            self.assume_lost_opener();
        }
        self.bump_many(distance);
        self.finish(mark, Unreadable);
    }

    /// Reports that a test has ended and its body does not start.
    pub fn missing_opener(&mut self, keyword: usize, opener: Kind) {
        if let Some(distance) = self.distance_to_opener(self.previous().line) {
            if self.at(Becomes) {
                self.error(Problem::AssignmentAsTest, self.token(0).range);
            }
            self.unexpected();
            self.bump_many(distance);
        } else if self.continues_with(CloseParen) && !self.at_awaited() {
            self.error(Problem::NoPartner("(".into()), self.token(0).range);
            self.bump();
        } else {
            self.error(
                Problem::NoOpener {
                    keyword: self.spelling(keyword).into(),
                    opener,
                },
                self.previous().range,
            );
            // A last word may be an `inv` that is still being typed.
            if opener == Do && matches!(self.kind(), Name | In) && self.token(1).kind == EndOfFile {
                self.bump();
            }
        }
    }

    /// Skips the rest of a `for` that has a mistake, over any `;` in it.
    pub fn skip_loop_header(&mut self, header: Mark) {
        let closed_at = parenthesized_length(&self.tokens[header.token..]).map(|length| header.token + length);
        let on_line = self
            .rest()
            .iter()
            .take(LOOKAHEAD)
            .take_while(|token| token.line == self.previous().line);
        let opener = on_line
            .take_while(|it| !matches!(it.kind, If | While | For))
            .position(|it| matches!(it.kind, Do | OpenBrace));
        self.bump_many(
            opener
                .or(closed_at.and_then(|end| end.checked_sub(self.at)))
                .unwrap_or(0),
        );
    }

    /// Skips the rest of a procedure's header that has a mistake.
    pub fn skip_to_procedure_body(&mut self, header: Mark) {
        if self.failed_since(header) {
            self.put_structure_in_doubt();
            while !self.on_new_line() && !matches!(self.word(), Is | OpenBrace | Begin | Equals) {
                self.bump();
            }
        }
    }

    /// Skips the arguments of `call f a)`.
    pub fn missing_parenthesis(&mut self) {
        self.expected(Wanted::Token(OpenParen));
        self.skip_statement();
        self.eat_on_line(CloseParen);
    }
}
