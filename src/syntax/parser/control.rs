//! Branches and loops.

use smallvec::SmallVec;

use super::bodies::{Ending, Header};
use super::recovery::is_else_if;
use super::{Mark, Parser, Place};
use crate::syntax::Kind::{self, *};
use crate::syntax::reading::Closers;
use crate::syntax::{Precedence, SyntaxError, spellings};
use crate::text::{Edit, line_start, width};

pub(super) fn closer_kinds(closers: Closers, own: Kind) -> SmallVec<[Kind; 2]> {
    [(closers.own, own), (closers.end, End)].into_iter().filter(|&(used, _)| used).map(|(_, kind)| kind).collect()
}

impl Parser<'_> {
    pub(super) fn repetition(&mut self) {
        let mark = self.mark();
        let anchor = self.header(While, Do);
        let closers = closer_kinds(self.out.reading.loops, EndWhile);
        let header = Header { keyword: mark.token, anchor, closers: &closers };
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
        let anchor = self.header(If, Then);
        let mut closers = closer_kinds(self.out.reading.branches, EndIf);
        if self.at_bare_jump(&closers) {
            closers.clear();
        }
        let header = Header { keyword: mark.token, anchor, closers: &closers };
        let hidden = (!closers.is_empty()).then(|| std::mem::take(&mut self.open_branches));

        let mut body = self.mark();
        self.open_branches.push(mark.token);
        let first = self.awaiting(&[Else], |parser| parser.inner_body(header));
        let mut needs_closer = first == Ending::NeedsCloser;
        let has_else = self.at(Else) && self.owns_else(hidden.as_deref().unwrap_or_default(), needs_closer);
        self.open_branches.pop();
        if has_else {
            let anchor = self.at;
            self.bump();
            self.recovery.quiet &= !self.starts_line(anchor);
            body = self.mark();
            needs_closer |= self.else_body(Header { anchor, ..header }, first) == Ending::NeedsCloser;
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
    fn owns_else(&self, hidden: &[usize], needs_closer: bool) -> bool {
        let Some(&nearest) = self.open_branches.last() else { return true };
        if !self.on_new_line() || (needs_closer && !self.out.reading.trusts_indentation) {
            return true;
        }
        let depth = self.indent(self.at);
        let candidates = || hidden.iter().chain(&self.open_branches).rev();
        let aligned = candidates().find(|&&branch| self.indent(branch) <= depth && self.column(branch) == depth);
        aligned.or_else(|| candidates().find(|&&branch| self.indent(branch) == depth)).is_none_or(|&it| it == nearest)
    }

    fn column(&self, token: usize) -> u32 {
        let start = self.tokens[token].range.start().into();
        width(&self.text[line_start(self.text, start)..start])
    }

    /// `if b then` or `while b do`. Returns the token that an open body's indentation is measured against.
    fn header(&mut self, keyword: Kind, opener: Kind) -> usize {
        let first = self.at;
        if self.eat(keyword) {
            self.test(first, opener);
        } else {
            self.headless_test(keyword);
        }
        if !self.at(Then) && !self.at(Do) {
            return first;
        }
        if !self.at(opener) {
            let (found, wanted, range) = (self.spelling(self.at), spellings::usual(opener), self.token(0).range);
            let message = format!("`{}` goes with `{wanted}`, not `{found}`", self.spelling(first));
            let repair = format!("Replace `{found}` with `{wanted}`");
            self.error(SyntaxError::at(range, message).with_repair(repair, Edit::replace(range, wanted)));
        }
        self.bump_as(opener);
        self.at - 1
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
