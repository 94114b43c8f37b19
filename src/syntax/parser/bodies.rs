//! Sequences of statements, and where each kind of body ends.

use super::{Mark, Parser, Place};
use crate::syntax::Kind::{self, *};
use crate::syntax::layout::{OpenBody, Verdict};
use crate::syntax::reading::LeadingGroup;
use crate::syntax::{Ambiguity, AmbiguityKind, Doubt, SyntaxError, spellings};
use crate::text::{Edit, indentation, line_end, usual_line_break};

/// What a body belongs to.
#[derive(Clone, Copy)]
pub(super) struct Header<'c> {
    /// The token that errors point to, such as the `while`.
    pub keyword: usize,
    /// The line that the body's indentation is measured against.
    pub line: u32,
    /// It has no `do` or `then`, as in C.
    pub is_bare: bool,
    /// What may close the body. With none, the body is open.
    pub closers: &'c [Kind],
}

/// How a body ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// It is open or one group, and needs no closer.
    Complete,
    NeedsCloser,
}

impl<'a> Parser<'a> {
    /// The header that starts with this token.
    pub(super) fn header_at<'c>(&self, keyword: usize, closers: &'c [Kind]) -> Header<'c> {
        Header { keyword, line: self.line_number(keyword), is_bare: false, closers }
    }

    pub(super) fn file(&mut self) {
        let mark = self.mark();
        self.sequence(false, |_| false);
        let last_line = self.tokens.partition_point(|token| token.line < self.previous().line);
        let is_on_last_line = |error: &SyntaxError| error.range.start() >= self.tokens[last_line].range.start();
        if let Some(crate::syntax::lexer::UnclosedComment { opener, closer }) = self.lexed.unclosed_comment {
            self.out.errors.retain(|error| !is_on_last_line(error));
            self.recovery.quiet = false;
            self.error(SyntaxError::at(opener, format!("this comment has no `{closer}`")));
            self.finish(self.mark(), Gap);
        } else if !self.out.errors.iter().any(is_on_last_line) {
            self.out.errors.extend(self.unfinished.take());
        }
        self.finish(mark, File);
    }

    pub(super) fn at_list_end(&self) -> bool {
        self.kind().is_closer() || matches!(self.kind(), Else | EndOfFile)
    }

    /// Statements up to a closer that something waits for, or until `stop` says so.
    pub(super) fn sequence(&mut self, mut after_statement: bool, stop: impl Fn(&Self) -> bool) {
        loop {
            while self.eat(Semicolon) {
                after_statement = false;
                self.recovery.quiet = false;
            }
            if self.at(EndOfFile) || stop(self) {
                return;
            }
            if self.at_list_end() {
                if self.awaited.contains(&self.kind()) {
                    return;
                }
                self.recovery.quiet &= !self.on_new_line();
                self.stray();
            } else if self.place.in_body && self.at_procedure() {
                return;
            } else {
                if after_statement {
                    self.require_separator();
                }
                self.statement();
            }
            after_statement = true;
        }
    }

    fn require_separator(&mut self) {
        let after_closer = matches!(self.out.kinds.last(), Some(CloseBrace | End | EndIf | EndWhile));
        if self.on_new_line() || after_closer || self.after_procedure() || self.at_unsupported_infix() {
            return;
        }
        if self.at_clear_statement() || matches!(self.kind(), OpenParen | OpenBrace | Star) {
            // What is missing might as well be an `else`.
            let after_branch = self.out.shapes.last().is_some_and(|last| last.kind == Branch);
            self.out.structure_in_doubt |= after_branch || !self.open_branches.is_empty();
            let error = SyntaxError::at(self.previous().range, "a `;` is missing between these statements");
            self.error(error.with_repair("Insert `;`", Edit::insert(self.end(), ";")));
        }
    }

    fn after_procedure(&self) -> bool {
        self.out.shapes.last().is_some_and(|last| last.kind == Procedure)
    }

    /// The body of a branch, a loop or a procedure, without its closer.
    pub(super) fn body(&mut self, header: Header) -> Ending {
        let mark = self.mark();
        let ending = if header.closers.is_empty() {
            self.open_body(header);
            Ending::Complete
        } else {
            self.awaiting(header.closers, |parser| parser.in_sequence(None, |parser| parser.closed_body(header)))
        };
        let after = self.after_semicolons();
        if self.tokens[after].kind == Else && self.awaited.last() == Some(&Else) {
            self.take_semicolons();
        }
        self.finish(mark, Body);
        ending
    }

    fn after_semicolons(&self) -> usize {
        self.at + self.rest().iter().take_while(|token| token.kind == Semicolon).count()
    }

    pub(super) fn take_semicolons(&mut self) {
        while self.eat(Semicolon) {}
    }

    /// Parses the first statement of a body, and tells whether it is a group.
    fn first_statement(&mut self) -> bool {
        self.statement();
        self.out.shapes.last().is_some_and(|shape| shape.kind == Group)
    }

    /// Runs `parse` on the statements of a new body.
    fn in_sequence<T>(&mut self, open_depth: Option<u32>, parse: impl FnOnce(&mut Self) -> T) -> T {
        self.in_place(Place { open_depth, sibling_column: None, ..self.place }, parse)
    }

    /// The first statement, and the following lines that are indented deeper than the header's.
    fn open_body(&mut self, header: Header) {
        if self.at(EndOfFile) || self.at_procedure() {
            self.expected("a statement");
            return self.finish(self.mark(), Gap);
        }
        let layout = OpenBody {
            header: self.line(header.line),
            opener: self.line(self.previous().line),
            below: self.line(self.previous().line + 1),
            starts_below: self.on_new_line(),
            sibling_column: self.place.sibling_column,
        };
        // The sibling can be far above.
        self.out.looked_far |= layout.header.has_prefix();
        self.in_sequence(Some(layout.depth()), |parser| parser.open_statements(header, &layout));
    }

    fn open_statements(&mut self, header: Header, layout: &OpenBody) {
        let (opener, first) = (self.previous(), self.kind());
        let is_empty = self.at(Semicolon) || self.at_list_end();
        let is_jump_on_header_line = first == Goto && !layout.starts_below;
        if (!is_empty && self.first_statement()) || is_jump_on_header_line {
            return;
        }
        let is_flush = layout.starts_below && !layout.holds(layout.below).is_inside;
        // What follows a jump cannot be meant for the same body, and `else if` is one word to most readers.
        let may_go_on =
            !is_empty && !matches!((opener.kind, first), (Else, If) | (_, Goto | Break | Continue | Return));
        let (mut is_second, mut has_note) = (true, false);
        loop {
            let next = self.after_semicolons();
            let (token, is_separated) = (self.tokens[next], next > self.at);
            if token.kind.is_closer() || matches!(token.kind, Else | EndOfFile) {
                return;
            }
            let is_on_header_line = token.line == opener.line;
            let number = if self.line_number(next) == header.line { token.line } else { self.line_number(next) };
            let line = self.line(number);
            let verdict = if is_on_header_line { Verdict::OUTSIDE } else { layout.holds(line) };
            let is_inside = verdict.is_inside
                && self.attempt(|parser| {
                    parser.take_semicolons();
                    !parser.at_procedure()
                });
            let doubt = if !std::mem::take(&mut is_second) {
                verdict.doubt
            } else if !layout.starts_below && !is_empty && (is_inside || (is_on_header_line && is_separated)) {
                Some(Doubt::StartsOnHeaderLine)
            } else if header.is_bare && is_inside {
                Some(Doubt::NoBraces)
            } else if is_flush && may_go_on && layout.is_level_with(line) {
                Some(Doubt::NotIndented)
            } else {
                verdict.doubt
            };
            if let Some(doubt) = doubt.filter(|_| !has_note && !self.is_procedure(next)) {
                let kind = AmbiguityKind::Body { is_inside, doubt };
                self.note_once(Ambiguity { kind, range: token.range, cause: opener.range });
                self.out.looked_far |= doubt != Doubt::StartsOnHeaderLine;
                has_note = true;
            }
            if !is_inside {
                return;
            }
            if is_separated {
                self.recovery.quiet = false;
            } else {
                self.require_separator();
            }
            self.statement();
        }
    }

    fn is_procedure(&mut self, token: usize) -> bool {
        let here = std::mem::replace(&mut self.at, token);
        let is_procedure = self.at_procedure();
        self.at = here;
        is_procedure
    }

    /// Where several bodies end at one place, only the innermost gets the note.
    pub(super) fn note_once(&mut self, note: Ambiguity) {
        if self.out.ambiguities.last().is_none_or(|last| last.range != note.range) && !self.recovery.muted {
            self.out.ambiguities.push(note);
        }
    }

    /// Whether a line starts here that is no deeper than the header.
    fn is_flush(&self, header: Header) -> bool {
        self.on_new_line() && self.indent(self.at) <= self.indent(header.keyword)
    }

    fn closed_body(&mut self, header: Header) -> Ending {
        let is_flush = self.is_flush(header);
        let starts_with_bracket = matches!(self.kind(), OpenParen | OpenBrace | Begin);
        if starts_with_bracket && self.first_statement() && self.group_ends_body(header) {
            return Ending::Complete;
        }
        self.delimited(header, starts_with_bracket, is_flush && !starts_with_bracket);
        Ending::NeedsCloser
    }

    fn group_ends_body(&mut self, header: Header) -> bool {
        let next = self.after_semicolons();
        let kind = self.tokens[next].kind;
        let is_outdented = self.starts_line(next) && self.indent(next) < self.indent(header.keyword);
        self.out.met_leading_group = true;
        if header.closers.contains(&kind) || kind == Else {
            // The closer can also be that of an enclosing construct.
            let enclosing = &self.awaited[..self.awaited.len() - header.closers.len()];
            return kind == Else || (is_outdented && enclosing.contains(&kind));
        }
        match self.out.reading.leading_group {
            LeadingGroup::EndsBody => true,
            LeadingGroup::EndsBodyUnlessIndented => {
                self.starts_line(next) && self.indent(next) <= self.indent(header.keyword)
            }
            LeadingGroup::IsFirstStatement => false,
        }
    }

    /// Statements up to the header's closer. `is_flush` says that they are not indented.
    fn delimited(&mut self, header: Header, after_statement: bool, is_flush: bool) {
        let by_indentation = self.out.reading.trusts_indentation && !is_flush;
        self.sequence(after_statement, |parser| by_indentation && parser.is_flush(header));
    }

    /// Takes the closer of the construct whose last body started at `body`, or reports that it is missing.
    pub(super) fn close(&mut self, header: Header, body: Mark) {
        let depth = self.indent(header.keyword);
        let by_indentation = self.out.reading.trusts_indentation && self.on_new_line();
        if header.closers.contains(&self.kind()) && !(by_indentation && self.indent(self.at) < depth) {
            self.out.misaligned += usize::from(self.on_new_line() && self.indent(self.at) != depth);
            return self.take_closer();
        }
        let keyword = self.spelling(header.keyword);
        let closer = self.spelling_in_file(header.closers[0]);
        let is_aligned = self.indent(self.at) == depth;
        self.recovery.quiet &= !self.on_new_line() || self.at(EndOfFile);
        if self.kind().is_closer() && by_indentation && is_aligned && !self.awaited.contains(&self.kind()) {
            let (found, range) = (self.spelling(self.at), self.token(0).range);
            let message = format!("`{found}` cannot close `{keyword}`, which ends with `{closer}`");
            let repair = format!("Replace `{found}` with `{closer}`");
            self.unbalanced(SyntaxError::at(range, message).with_repair(repair, Edit::replace(range, closer)));
            return self.bump();
        }
        if self.at_procedure() && self.indent(self.at) > depth {
            let message = "a procedure cannot be defined inside a procedure, a branch or a loop";
            self.unbalanced(SyntaxError::at(self.token(0).range, message));
            return self.lose_structure();
        }
        self.missing_closer(header, body, closer);
    }

    pub(super) fn take_closer(&mut self) {
        let is_end = self.at(End);
        self.bump();
        // `end while` and `end if`
        let ends_there = self.token(1).kind == Semicolon || self.token(1).line != self.token(0).line;
        if is_end && (self.continues_with(While) || self.continues_with(If)) && ends_there {
            self.bump_as(End);
        }
    }

    fn missing_closer(&mut self, header: Header, body: Mark, closer: &str) {
        let depth = self.indent(header.keyword);
        let is_indented = |token: usize| self.starts_line(token) && self.indent(token) > depth;
        let is_certain = is_indented(body.token)
            && self.on_new_line()
            && (body.token..self.at).all(|token| !self.starts_line(token) || is_indented(token));
        let end = self.end();
        let edit = if self.previous().line == self.tokens[header.keyword].line || closer == ")" {
            Edit::insert(end, if closer == ")" { closer.to_owned() } else { format!(" {closer}") })
        } else {
            let rest_of_line = line_end(self.text, end.into());
            let at = if self.on_new_line() && !self.in_comment(rest_of_line) { rest_of_line } else { end.into() };
            let newline = usual_line_break(self.text);
            let margin = indentation(self.text, self.tokens[header.keyword].range.start().into());
            Edit::insert(crate::text::offset(at), format!("{newline}{margin}{closer}"))
        };
        let message = format!("this `{}` has no `{closer}`", self.spelling(header.keyword));
        let error = SyntaxError::at(self.tokens[header.keyword].range, message);
        let reported = self.out.errors.len();
        self.unbalanced(error.with_repair(format!("Insert `{closer}`"), edit));
        self.out.structure_in_doubt |= !is_certain;
        if self.token(0).line + 1 >= self.tokens[self.tokens.len() - 1].line {
            self.unfinished = self.unfinished.take().or(self.out.errors.drain(reported..).next());
            self.finish(self.mark(), Gap);
        } else if !is_certain {
            self.recovery.excuses = 1;
        }
    }

    fn in_comment(&self, at: usize) -> bool {
        let comments = &self.lexed.comments;
        let after = comments.partition_point(|comment| usize::from(comment.end()) <= at);
        comments.get(after).is_some_and(|comment| usize::from(comment.start()) < at)
    }

    /// How this file writes a closer.
    fn spelling_in_file(&mut self, kind: Kind) -> &'a str {
        let (text, tokens) = (self.text, self.tokens);
        self.closer_spellings.entry(kind).or_insert_with(|| {
            tokens.iter().find(|token| token.kind == kind).map_or(spellings::usual(kind), |token| &text[token.range])
        })
    }

    /// `( S )`, `{ S }` or `begin S end`.
    pub(super) fn group(&mut self) {
        let mark = self.mark();
        let closer = match self.kind() {
            OpenParen => CloseParen,
            OpenBrace => CloseBrace,
            _ => End,
        };
        let closers = [closer];
        let header = self.header_at(self.at, &closers);
        self.bump();
        let body = self.enclosed(header);
        self.close(header, body);
        self.eat_final_dot();
        self.finish(mark, Group);
    }

    /// The statements between an opener and its closer. No `else` inside belongs to an `if` outside.
    pub(super) fn enclosed(&mut self, header: Header) -> Mark {
        let body = self.mark();
        let is_flush = self.is_flush(header);
        let open_branches = std::mem::take(&mut self.open_branches);
        self.awaiting(header.closers, |parser| {
            parser.in_sequence(None, |parser| parser.delimited(header, false, is_flush));
        });
        self.open_branches = open_branches;
        self.finish(body, Body);
        body
    }

    /// The dot of Pascal's `end.`
    pub(super) fn eat_final_dot(&mut self) {
        if self.previous().kind == End && self.token(1).kind == EndOfFile {
            self.eat(Dot);
        }
    }
}
