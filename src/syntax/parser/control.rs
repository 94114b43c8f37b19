//! Branches and loops.

use smallvec::SmallVec;

use super::bodies::{Ending, Header};
use super::recovery::is_else_if;
use super::{Mark, Parser, Place};
use crate::syntax::Kind::{self, *};
use crate::syntax::layout::Line;
use crate::syntax::reading::Closers;
use crate::syntax::{Ambiguity, AmbiguityKind, Precedence, SyntaxError, spellings};
use crate::text::{Edit, line_start, width};

pub(super) fn closer_kinds(closers: Closers, own: Kind) -> SmallVec<[Kind; 2]> {
    [(closers.own, own), (closers.end, End)].into_iter().filter(|&(used, _)| used).map(|(_, kind)| kind).collect()
}

/// An `if` that has no `else` yet.
#[derive(Clone, Copy)]
pub(super) struct OpenBranch {
    keyword: usize,
    line: Line,
}

impl Parser<'_> {
    pub(super) fn repetition(&mut self) {
        let mark = self.mark();
        let header = self.header(While, Do);
        let closers = closer_kinds(self.out.reading.loops, EndWhile);
        let header = Header { closers: &closers, ..header };
        let body = self.mark();
        // An `else` cannot reach out of a loop that has yet to be closed.
        let hidden = (!closers.is_empty()).then(|| std::mem::take(&mut self.open_branches));
        if self.inner_body(header) == Ending::NeedsCloser {
            self.close(header, body);
        }
        if let Some(hidden) = hidden {
            self.open_branches = hidden;
        }
        self.finish(mark, Loop);
    }

    pub(super) fn branch(&mut self) {
        let mark = self.mark();
        let header = self.header(If, Then);
        let mut closers = closer_kinds(self.out.reading.branches, EndIf);
        if self.at_bare_jump(&closers) {
            closers.clear();
        }
        let header = Header { closers: &closers, ..header };
        let hidden = (!closers.is_empty()).then(|| std::mem::take(&mut self.open_branches));

        let mut body = self.mark();
        self.open_branches.push(OpenBranch { keyword: mark.token, line: self.line(header.line) });
        let first = self.awaiting(&[Else], |parser| parser.inner_body(header));
        let mut needs_closer = first == Ending::NeedsCloser;
        let has_else = self.at(Else) && self.owns_else(hidden.as_deref().unwrap_or_default(), needs_closer);
        self.open_branches.pop();
        if has_else {
            // An `else` under a labelled `if` stands in the same margin.
            let (own, of_if) = (self.line_number(self.at), self.line(header.line));
            let line = if of_if.has_prefix() && self.line(own).start == of_if.column { header.line } else { own };
            self.recovery.quiet &= !self.on_new_line();
            self.bump();
            body = self.mark();
            needs_closer |= self.else_body(Header { line, ..header }, first) == Ending::NeedsCloser;
        } else if self.at(Else) && header.is_bare && closers.is_empty() {
            let (range, cause) = (self.token(0).range, self.tokens[mark.token].range);
            self.note_once(Ambiguity { kind: AmbiguityKind::Else, range, cause });
            self.out.looked_far = true;
        }
        if needs_closer {
            self.close(header, body);
        }
        if let Some(hidden) = hidden {
            self.open_branches = hidden;
        }
        self.finish(mark, Branch);
    }

    /// `if b goto 3` needs no closer, even in a file whose other branches have one.
    fn at_bare_jump(&self, closers: &[Kind]) -> bool {
        let after = self.token(2);
        let is_closed = closers.contains(&after.kind) && after.line == self.token(0).line;
        self.at(Goto) && self.previous().kind != Then && (!is_closed || self.awaited.contains(&after.kind))
    }

    fn inner_body(&mut self, header: Header) -> Ending {
        self.in_place(Place { in_body: true, ..self.place }, |parser| parser.body(header))
    }

    fn else_body(&mut self, header: Header, first: Ending) -> Ending {
        // In `if a { … } else if b { … }` the groups have shown that this branch has no closer.
        if first == Ending::Complete && self.continues_with(If) && self.tokens[self.at - 2].kind == CloseBrace {
            return self.inner_body(Header { closers: &[], ..header });
        }
        let ending = self.inner_body(header);
        if first == Ending::NeedsCloser { Ending::NeedsCloser } else { ending }
    }

    /// An `else` at the start of a line belongs to the open `if` with the same indentation, otherwise to the nearest.
    fn owns_else(&self, hidden: &[OpenBranch], needs_closer: bool) -> bool {
        let Some(nearest) = self.open_branches.last() else { return true };
        if !self.on_new_line() || (needs_closer && !self.out.reading.trusts_indentation) {
            return true;
        }
        let own = self.line(self.token(0).line);
        let candidates = || hidden.iter().chain(&self.open_branches).rev();
        let with_start = || candidates().find(|it| it.line.start == own.start);
        let aligned = if own.has_prefix() { with_start() } else { None };
        let aligned = aligned
            .or_else(|| candidates().find(|it| it.line.column <= own.column && self.column(it.keyword) == own.column))
            .or_else(|| candidates().find(|it| it.line.column == own.column))
            .or_else(with_start);
        aligned.is_none_or(|it| it.keyword == nearest.keyword)
    }

    fn column(&self, token: usize) -> u32 {
        let start = self.tokens[token].range.start().into();
        width(&self.text[line_start(self.text, start)..start])
    }

    /// `if b then` or `while b do`.
    fn header(&mut self, keyword: Kind, opener: Kind) -> Header<'static> {
        let first = self.at;
        let header = self.header_at(first, &[]);
        if self.eat(keyword) {
            self.test(first, opener);
        } else {
            self.headless_test(keyword);
        }
        self.join_lines_from(first);
        if !self.at(Then) && !self.at(Do) {
            return Header { is_bare: true, ..header };
        }
        if !self.at(opener) {
            let (found, wanted, range) = (self.spelling(self.at), spellings::usual(opener), self.token(0).range);
            let message = format!("`{}` goes with `{wanted}`, not `{found}`", self.spelling(first));
            let repair = format!("Replace `{found}` with `{wanted}`");
            self.error(SyntaxError::at(range, message).with_repair(repair, Edit::replace(range, wanted)));
        }
        self.bump_as(opener);
        header
    }

    /// What stands before a `then` or `do` whose keyword is missing or misspelled.
    fn headless_test(&mut self, keyword: Kind) {
        let (mark, first) = (self.mark(), self.token(0));
        let distance = self.distance_to_opener(first.line).unwrap_or(0);
        let (keyword, word) = (spellings::usual(keyword), self.spelling(self.at));
        let error = if is_else_if(word) {
            SyntaxError::at(first.range, format!("WHILE has no `{word}`; write `else if`"))
        } else if let Some(typo) = self.misspelling_of(keyword).filter(|_| distance > 1) {
            typo
        } else if self.token(distance).kind == OpenBrace {
            SyntaxError::at(first.range, "expected `if`, `while` or a procedure's name before this `(`")
        } else {
            let message = format!("this `{}` has no `{keyword}`", self.spelling(self.at + distance));
            SyntaxError::at(self.token(distance).range, message)
        };
        self.error(error);
        self.out.structure_in_doubt = true;
        (0..distance).for_each(|_| self.bump());
        self.finish(mark, Unreadable);
    }

    /// A test is the longest expression if an opener follows that, and otherwise ends at its `)`.
    fn test(&mut self, keyword: usize, opener: Kind) {
        let mark = self.mark();
        let is_enclosed = matches!(self.kind(), OpenParen | OpenBracket);
        let is_longest = self.attempt(|parser| {
            parser.test_expression(Precedence::Or);
            !is_enclosed || parser.at_opener()
        });
        if !is_longest {
            let is_alone = self.attempt(|parser| {
                parser.test_expression(Precedence::Unary);
                parser.at(Star) || !parser.kind().is_binary_operator()
            });
            if is_alone && (self.at_clear_statement() || self.distance_to_opener(self.previous().line).is_none()) {
                self.invariant();
                return self.finish_test(mark);
            }
            if !is_alone {
                self.test_expression(Precedence::Or);
            }
        }
        if !self.invariant() && !self.at_opener() {
            self.missing_opener(keyword, opener);
        }
        self.finish_test(mark);
    }

    fn at_opener(&self) -> bool {
        matches!(self.kind(), Then | Do | OpenBrace | Goto)
    }

    fn missing_opener(&mut self, keyword: usize, opener: Kind) {
        let on_this_line = !self.on_new_line();
        if let Some(distance) = self.distance_to_opener(self.previous().line) {
            if self.at(Becomes) {
                let error = SyntaxError::at(self.token(0).range, "`:=` assigns; a test compares with `=`");
                self.error(error.with_repair("Replace `:=` with `=`", Edit::replace(self.token(0).range, "=")));
            }
            self.unexpected();
            (0..distance).for_each(|_| self.bump());
        } else if on_this_line && self.at(CloseParen) && !self.awaited.contains(&CloseParen) {
            self.error(SyntaxError::at(self.token(0).range, "this `)` has no `(`"));
            self.bump();
        } else {
            let opener = spellings::usual(opener);
            let message = format!("this `{}` needs `{opener}` after its test", self.spelling(keyword));
            let repair = Edit::insert(self.end(), format!(" {opener}"));
            self.error(
                SyntaxError::at(self.previous().range, message).with_repair(format!("Insert `{opener}`"), repair),
            );
        }
    }

    fn finish_test(&mut self, mark: Mark) {
        if self.failed_since(mark) {
            self.finish(mark, Unreadable);
        }
    }
}
