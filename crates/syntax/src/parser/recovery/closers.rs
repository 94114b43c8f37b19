//! Reports a closer or a closing bracket that is missing, wrong or left over, with the edit that mends it.
//!
//! ```text
//! x := (a + b         "this `(` has no `)`"; the fix inserts one
//! x := 1 }            "this `}` has no `{`"; the fix removes it
//! ```
//!
//! The parser goes on as if a missing closer were there, and puts a left-over one into a `Stray` node. It counts each
//! such error of a body, and `best_convention` prefers the convention that has the fewest.

use crate::Kind::{self, *};
use crate::error::{Problem, SyntaxError};
use crate::kind::OPENING_BRACKETS;
use crate::parser::Parser;
use crate::parser::bodies::ParsedBody;
use crate::spellings;
use crate::token::LOOKAHEAD;

use base::text::{Edit, indentation, line_end, offset, usual_line_break};

impl Parser<'_> {
    /// Reports a stray or missing closer, unless an earlier mistake explains it.
    fn unbalanced(&mut self, error: SyntaxError) {
        self.recovery.mistakes.unbalanced += 1;
        self.recovery
            .mistakes
            .places_to_reparse
            .push(self.token(0).range.start());
        if self.recovery.explained_closers > 0 {
            self.recovery.explained_closers -= 1;
            self.recovery.has_reported = true;
        }
        self.report(error);
    }

    /// Takes a closer or an `else` that nothing waits for.
    pub fn stray(&mut self) {
        let mark = self.mark();
        let token = self.token(0);
        self.resume_on_new_line();
        self.unbalanced(SyntaxError::new(Problem::Stray(token.kind), token.range, self.text));
        self.bump();
        self.tag();
        self.finish(mark, Stray);
        self.put_structure_in_doubt();
        if matches!(token.kind, Else | ElseIf) || self.at(Else) {
            self.assume_lost_opener();
        }
    }

    /// Takes the bracket that closes the one at `opener`, or reports that it is missing.
    pub fn close_bracket(&mut self, opener: usize, closer: Kind) {
        if self.eat(closer) {
            return;
        }
        let ends_search = OPENING_BRACKETS.with(&[Semicolon, Then, Do, OpenBrace]);
        let on_line = self
            .rest()
            .iter()
            .take(LOOKAHEAD)
            .take_while(|token| token.line == self.previous().line);
        let distance = on_line
            .take_while(|it| !ends_search.contains(it.kind))
            .position(|it| it.kind == closer);
        if let Some(distance) = distance.filter(|_| !self.at_clear_statement()) {
            self.unexpected();
            return self.bump_many(distance + 1);
        }
        let closer = spellings::usual(closer);
        let edit = Edit::insert(self.end(), closer);
        self.report(SyntaxError::unclosed(
            self.tokens[opener].range,
            closer,
            edit,
            self.text,
        ));
    }

    /// Reports that the body's closer does not come here.
    pub fn unclosed(&mut self, body: ParsedBody) {
        let keyword = body.owner.keyword;
        let kind = body.owner.closers[0];
        let closer = self.lexed.vocabulary.spelling(kind).unwrap_or(spellings::usual(kind));
        let is_aligned = self.on_new_line() && self.indent(self.at) == self.indent(keyword);
        if self.on_new_line() && !self.at(EndOfFile) {
            self.resume();
        }
        if self.kind().is_closer() && self.out.convention.trusts_indentation && is_aligned && !self.at_awaited() {
            let problem = Problem::WrongCloser {
                keyword: self.spelling(keyword).into(),
                closer: closer.into(),
            };
            self.unbalanced(SyntaxError::new(problem, self.token(0).range, self.text));
            self.bump();
        } else if self.starts_procedure(self.at) && self.indent(self.at) > self.indent(keyword) {
            self.unbalanced(SyntaxError::new(
                Problem::NestedProcedure,
                self.token(0).range,
                self.text,
            ));
            self.assume_lost_opener();
        } else {
            self.missing_closer(body, closer);
        }
    }

    /// Where the closer belongs is certain only if the whole body is indented under the header.
    fn missing_closer(&mut self, body: ParsedBody, closer: &str) {
        let keyword = body.owner.keyword;
        let flush = (body.first_token..self.at.max(body.first_token + 1)).find(|&token| self.is_flush(token, keyword));
        self.recovery
            .mistakes
            .places_to_reparse
            .extend(flush.map(|token| self.tokens[token].range.start()));
        let is_certain = self.starts_line(body.first_token) && self.on_new_line() && flush.is_none();
        let edit = self.insertion(closer, keyword);
        let reported = self.recovery.mistakes.errors.len();
        self.unbalanced(SyntaxError::unclosed(
            self.tokens[keyword].range,
            closer,
            edit,
            self.text,
        ));
        if !is_certain {
            self.put_structure_in_doubt();
        }
        let is_on_last_line = self.token(0).line + 1 >= self.tokens[self.tokens.len() - 1].line;
        if is_on_last_line {
            let error = self.recovery.mistakes.errors.drain(reported..).next();
            self.recovery.unfinished = self.recovery.unfinished.take().or(error);
            self.finish(self.mark(), Gap);
        } else if !is_certain {
            self.recovery.explained_closers = 1;
        }
    }

    /// The edit that puts the closer after the last token, on a line of its own if the construct has several lines.
    fn insertion(&self, closer: &str, keyword: usize) -> Edit {
        if closer == ")" {
            return Edit::insert(self.end(), closer);
        } else if self.previous().line == self.tokens[keyword].line {
            return Edit::insert(self.end(), format!(" {closer}"));
        }
        let end_of_line = offset(line_end(self.text, self.end().into()));
        let comment = self
            .lexed
            .comments
            .get(self.lexed.comments.partition_point(|it| it.end() <= end_of_line));
        let is_in_comment = comment.is_some_and(|comment| comment.start() < end_of_line);
        let at = if self.on_new_line() && !is_in_comment {
            end_of_line
        } else {
            self.end()
        };
        let margin = indentation(self.text, self.tokens[keyword].range.start().into());
        Edit::insert(at, format!("{}{margin}{closer}", usual_line_break(self.text)))
    }
}
