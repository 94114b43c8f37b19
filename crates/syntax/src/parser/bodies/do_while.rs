//! Tells the loop `do S while b` from the loop `while b do S`, which has the same two words.
//!
//! ```text
//! do x := 1; while (b);               this `while` ends the loop, since no body follows its test
//! do while (b) { x := 1 } while (c)   the first `while` has a body, so it starts an inner loop
//! if (a) do x := 1; while (b);        this `do` starts a loop, and is not the end of a header
//! ```
//!
//! It looks ahead through the tokens without parsing them. A `while` starts a loop if a body follows its test
//! (`has_body`). A `do` starts a loop if a `while` without a body, or an `until` that no other loop needs, comes later.

use super::Parser;
use crate::Kind::*;
use crate::formulas::Reading;
use crate::kind::{BODY_CLOSERS, KindSet, LOOP_SPECIFICATION_WORDS};
use crate::operands::{Due, due_after};
use crate::token::{LOOKAHEAD, is_assigned, is_stepped, parenthesized_length};

const AFTER_TEST: KindSet = BODY_CLOSERS.with(&[Semicolon, Else, ElseIf, Until, EndOfFile]);
const BEFORE_STATEMENT: KindSet = BODY_CLOSERS.with(&[
    Semicolon, Colon, Do, Then, Else, Times, Repeat, In, Is, Begin, OpenBrace, OpenParen,
]);
/// How many tokens are searched for the test of a `do`.
const FAR: usize = 10_000;

impl Parser<'_> {
    /// Whether the `while` at `keyword` ends the loop that starts at `do_keyword`.
    pub(super) fn is_test_of_do(&self, keyword: usize, do_keyword: usize) -> bool {
        let is_after_only_group = self.out.nodes.last().is_some_and(|last| {
            last.kind == Group && last.first_token as usize == do_keyword + 1 && last.end_token as usize == keyword
        });
        // A comment before the `while` does not indent it.
        let [own_line, do_line] = [keyword, do_keyword].map(|token| self.line(self.tokens[token].line));
        let is_indented =
            self.starts_line(keyword) && !self.is_flush(keyword, do_keyword) && own_line.start > do_line.column;
        (is_after_only_group && self.tokens[keyword - 1].kind == CloseBrace)
            || (!is_indented && !self.has_body(keyword))
    }

    /// Whether the `do` after a header starts a loop of its own, as in `for (;;) do S; while (b);`. If so, this records
    /// it.
    pub fn leave_do_to_body(&mut self, header: usize) -> bool {
        if !self.at(Do) {
            return false;
        }
        let is_group_below = self.token(1).kind == OpenBrace && self.on_new_line() && !self.is_flush(self.at, header);
        if self.previous().kind != CloseParen && !is_group_below {
            return false;
        }
        let Some(test) = self.word_after_body_of_do() else {
            return false;
        };
        // A `do` or a `repeat` further out may be waiting for the same word.
        let is_own = if self.tokens[test].kind == While {
            let outer_do = self.bodies.enclosing.open_do;
            let is_next_loop = self.tokens[header].kind != If && self.is_flush(test, header);
            !is_next_loop
                && self.clearly_has_no_body(test)
                && outer_do.is_none_or(|outer| self.indent(test) > self.indent(outer))
        } else {
            !self.awaits(Until)
        };
        if is_own {
            // The test can be any number of lines away, so an excerpt might lack it.
            self.whole_file.note_use();
            self.bodies.do_as_body = Some(self.at);
        }
        is_own
    }

    /// The `while` or `until` that comes after the braces of the current `do`, or after the statements under it.
    fn word_after_body_of_do(&self) -> Option<usize> {
        let (first, has_braces) = (self.at + 1, self.token(1).kind == OpenBrace);
        let (mut depth, mut tokens_beside_do) = (0, 0);
        for token in first..self.tokens.len() {
            let kind = self.tokens[token].kind;
            let is_after_braces = has_braces && token > first;
            let is_under_do = self.indent(token) > self.indent(self.at);
            if depth == 0 && is_after_braces {
                return matches!(kind, While | Until).then_some(token);
            } else if depth == 0 && !has_braces && !is_under_do {
                if matches!(kind, While | Until) && token > first {
                    return (self.indent(token) == self.indent(self.at)).then_some(token);
                }
                tokens_beside_do += 1;
                let is_other_loop = matches!(kind, While | Do | Repeat | EndWhile | End);
                if is_other_loop || self.starts_line(token) || tokens_beside_do > LOOKAHEAD {
                    return None;
                }
            }
            match kind {
                OpenBrace | OpenParen => depth += 1,
                CloseBrace | CloseParen if depth == 0 => return None,
                CloseBrace | CloseParen => depth -= 1,
                _ => {}
            }
        }
        None
    }

    /// Whether the test after this `while` is in parentheses, and is followed by no body, not even on the next line.
    pub fn clearly_has_no_body(&self, keyword: usize) -> bool {
        let Some(length) = parenthesized_length(&self.tokens[keyword + 1..]) else {
            return false;
        };
        let next = keyword + 1 + length;
        let ends_there =
            AFTER_TEST.contains(self.tokens[next].kind) || self.is_flush(next, keyword) || self.is_invariant(next);
        ends_there && self.tokens[next].kind != Do && !self.has_body(keyword)
    }

    /// Whether an invariant or a variant starts at this token. `inv` can also be a variable or a procedure.
    fn is_invariant(&self, token: usize) -> bool {
        let rest = &self.tokens[token..];
        if rest[0].kind == Marker {
            return LOOP_SPECIFICATION_WORDS.contains(rest[1].word);
        }
        LOOP_SPECIFICATION_WORDS.contains(rest[0].word)
            && !is_assigned(rest)
            && !is_stepped(rest)
            && !self.calls_own_procedure(token)
    }

    /// Whether the `do` here starts a loop of its own. Otherwise the header before it has a mistake.
    pub fn at_do_while(&self) -> bool {
        self.bodies.do_as_body == Some(self.at) || self.is_do_while(self.at)
    }

    pub fn is_do_while(&self, keyword: usize) -> bool {
        if self.tokens[keyword + 1].kind == OpenBrace && !self.out.convention.loops.any() {
            return true;
        }
        // An `until` goes with this `do` only if no other loop waits for it.
        let mut repeats = self.bodies.awaited.iter().filter(|&&kind| kind == Until).count();
        for token in (keyword..self.tokens.len()).take(FAR) {
            match self.tokens[token].kind {
                While if !self.has_body(token) => return true,
                Until if repeats == 0 => return true,
                Until => repeats -= 1,
                Repeat if !self.has_count(token) => repeats += 1,
                _ => {}
            }
        }
        // An excerpt that has a loop has its test too. Only where none was found could the rest of the file have one.
        self.whole_file.note_use();
        false
    }

    /// Whether the `do` of `repeat 3 times do` has a `while` or an `until` of its own, beside those of the loops around it.
    pub fn has_own_last_test(&self) -> bool {
        let mut waiting = self.bodies.awaited.iter().filter(|&&kind| kind == Until).count();
        for token in (self.at..self.all_tokens().len()).take(FAR) {
            let starts_statement = || BEFORE_STATEMENT.contains(self.tokens[token - 1].word) || self.starts_line(token);
            match self.tokens[token].kind {
                Do if starts_statement() => waiting += 1,
                Repeat if !self.has_count(token) => waiting += 1,
                Until => waiting -= 1,
                While if !self.has_body(token) => waiting -= 1,
                _ => {}
            }
            if waiting == 0 {
                return true;
            }
        }
        false
    }

    /// The token after the braces that follow a test, if they hold an assertion and so are no body.
    fn after_assertion(&self, brace: usize) -> Option<usize> {
        let braces = self.braces_at(brace)?;
        let is_clear = braces.reading == Reading::Formula || self.starts_line(brace);
        (is_clear && self.holds_condition(brace, braces)).then_some(brace + braces.length)
    }

    /// Whether something that can only be a body follows the test after this `while`.
    fn has_body(&self, keyword: usize) -> bool {
        let test = &self.tokens[keyword + 1..];
        if let Some(length) = parenthesized_length(test) {
            let (next, is_on_line) = (test[length], test[length].line == test[length - 1].line);
            if is_on_line
                && !self.is_invariant(keyword + 1 + length)
                && (next.kind == Name
                    || (next.is_word && !AFTER_TEST.contains(next.kind) && !next.kind.is_binary_operator()))
            {
                return true;
            }
        }
        let mut open_brackets = 0;
        for (index, token) in test.iter().enumerate().take(LOOKAHEAD) {
            let is_last = self.starts_line(keyword + 1 + index)
                && index > 0
                && open_brackets == 0
                && !(test[index - 1].kind.is_binary_operator() && index > 1)
                && !token.kind.is_binary_operator();
            let opens_group = token.kind == OpenBrace && (index == 0 || !self.is_invariant(keyword + index));
            let here = keyword + 1 + index;
            if opens_group && let Some(after) = self.after_assertion(here) {
                return matches!(self.tokens[after].kind, Do | OpenBrace) && !self.starts_line(after);
            }
            let is_opener =
                token.kind == Do || (token.kind == Colon && due_after(&self.tokens[..=here]) != Due::Operand);
            if opens_group || (is_opener && !is_last) {
                return true;
            }
            match token.kind {
                _ if is_last => break,
                OpenParen | OpenBracket => open_brackets += 1,
                CloseParen | CloseBracket if open_brackets > 0 => open_brackets -= 1,
                kind if AFTER_TEST.contains(kind) => break,
                _ => {}
            }
        }
        false
    }
}
