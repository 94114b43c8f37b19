//! Constructs of other WHILE dialects that we do not read. Each gets one error and becomes one unreadable statement.

use super::Parser;
use crate::syntax::Kind::{self, *};
use crate::syntax::error::Problem;
use crate::syntax::spellings;
use crate::syntax::token::{Token, bracketed_length, is_assigned, parenthesized_length};
use crate::text::TextRange;

impl Parser<'_> {
    /// Whether `word(…) {` starts a procedure, and no construct of that name.
    pub fn can_name_procedure(&self, word: usize) -> bool {
        match self.tokens[word].word {
            For => false,
            CountedLoop | Repeat => self.defines_procedure(self.spelling(word)),
            _ => true,
        }
    }

    /// A word that continues a construct after one of its statements.
    pub fn at_unsupported_infix(&self) -> bool {
        self.word() == Par || (self.recovery.is_muted() && matches!(self.word(), Until | Catch | Finally | With))
    }

    /// Reports a function once, whether it is met at its definition, a `return` or a call.
    pub fn function(&mut self, name: usize, range: TextRange) {
        if self.is_first_mention(self.spelling(name)) {
            self.independent_error(Problem::Unsupported(Function), range);
        } else {
            self.fail_silently();
        }
    }

    /// The `e` of `return e`
    pub fn returned_value(&mut self) {
        self.function(self.procedure.unwrap_or(self.at - 1), self.previous().range);
        self.skip_statement();
    }

    /// `f(x)` as an operand
    pub fn function_call(&mut self) {
        self.function(self.at, self.token(0).range);
        self.bump_many(1 + bracketed_length(&self.rest()[1..]).unwrap_or(0));
    }

    /// `invariant b` or `@inv { b }` between a loop's test and its body. Tells whether there is one.
    pub fn skip_invariant(&mut self) -> bool {
        let found = self.attempt(|parser| {
            if parser.spelling(parser.at) == "@" {
                parser.bump();
            }
            parser.word() == Invariant && !is_assigned(parser.rest())
        });
        if found {
            self.independent_error(Problem::Unsupported(Invariant), self.token(0).range);
            while self.word() == Invariant {
                self.bump_as(Foreign);
                let braced = self.at(OpenBrace);
                while !self.on_new_line() && !self.at(Do) && (braced || !self.at(OpenBrace)) {
                    self.bump();
                }
            }
        }
        found
    }

    /// The keyword of the statement that starts here, if it is one that we do not read.
    pub fn unsupported_construct(&self) -> Option<Kind> {
        let is_definition = self.token(1).kind == Name && self.token(2).kind == OpenParen;
        match self.word() {
            Type | Function if is_definition => Some(Function),
            word @ (For | Repeat | CountedLoop | Try | Par | Invariant) => {
                (!is_assigned(self.rest()) && !self.at_call()).then_some(word)
            }
            _ => None,
        }
    }

    /// Whether a word such as `loop` is the name of a procedure here.
    fn at_call(&self) -> bool {
        let Some(length) = parenthesized_length(&self.rest()[1..]) else {
            return false;
        };
        length == 2 || (self.token(1 + length).kind != Do && self.defines_procedure(self.spelling(self.at)))
    }

    pub fn unsupported_statement(&mut self, construct: Kind) {
        let mark = self.mark();
        match construct {
            Function => self.function(self.at + 1, self.token(0).range.cover(self.token(1).range)),
            _ => self.independent_error(Problem::Unsupported(construct), self.token(0).range),
        }
        self.bump_as(Foreign);
        self.muted(|parser| match construct {
            For | CountedLoop => parser.counting_loop(mark.token),
            Repeat => parser.two_parts(mark.token, Until),
            Try => parser.two_parts(mark.token, Catch),
            Par => parser.parallel(mark.token),
            Function => parser.function_definition(mark.token),
            _ => parser.skip_statement(),
        });
        self.finish(mark, Unreadable);
    }

    fn skip_parentheses(&mut self) {
        self.bump_many(parenthesized_length(self.rest()).unwrap_or(0));
    }

    /// `for i := 1 to 9 do S`, `loop n do S`
    fn counting_loop(&mut self, keyword: usize) {
        if self.distance_to_opener(self.previous().line).is_none() {
            self.skip_parentheses();
        }
        self.bump_many(self.distance_to_opener(self.previous().line).unwrap_or(0));
        self.eat(Do);
        self.foreign_body(keyword);
    }

    /// A body that may or may not have a closer: that is not worth a second error.
    fn foreign_body(&mut self, keyword: usize) {
        let loops = self.out.reading.loops;
        let runs_to_closer = loops.own && !self.on_new_line() && !self.at(OpenBrace);
        let closers = if runs_to_closer || self.is_flush(self.at, keyword) {
            loops.kinds(&[EndWhile, End])
        } else {
            &[]
        };
        let body = self.body(self.owner(keyword, closers));
        if runs_to_closer && !body.needs_closer {
            return;
        }
        self.attempt(|parser| {
            parser.take_semicolons();
            let is_own = !parser.at_awaited() || parser.indent(parser.at) == parser.indent(keyword);
            let closes = matches!(parser.word(), End | EndWhile | EndForeign);
            parser.closer();
            if matches!(parser.word(), For | CountedLoop | Try) && !parser.on_new_line() {
                parser.bump();
            }
            closes && is_own
        });
    }

    /// `repeat S until b`, `try S catch S`
    fn two_parts(&mut self, keyword: usize, divider: Kind) {
        let word = spellings::usual(divider);
        let is_divider = |token: &Token| self.text[token.range].eq_ignore_ascii_case(word);
        if !self.all_tokens()[self.at..].iter().take(10_000).any(is_divider) {
            return self.counting_loop(keyword);
        }
        self.sequence(false, |parser| parser.word() == divider);
        if self.word() != divider {
            return;
        }
        let anchor = self.at;
        self.bump_as(Foreign);
        if divider == Until {
            return self.expression();
        }
        if self.token(2).kind == CloseParen {
            self.skip_parentheses();
        }
        self.foreign_body(anchor);
    }

    /// `S par S`, whose left side has been read already, and `par { S } { S }`
    fn parallel(&mut self, keyword: usize) {
        self.doubt_structure();
        self.foreign_body(keyword);
        while self.continues_with(OpenBrace) || matches!(self.word(), With | Par | And | Or) {
            if !self.at(OpenBrace) {
                self.bump_as(Foreign);
            }
            self.foreign_body(keyword);
        }
    }

    /// `int f(int a) { S }`
    fn function_definition(&mut self, keyword: usize) {
        let outer = self.procedure.replace(self.at);
        self.bump();
        self.skip_parentheses();
        while !self.on_new_line() && !matches!(self.kind(), OpenBrace | Begin | Semicolon) {
            self.bump();
        }
        self.foreign_body(keyword);
        self.procedure = outer;
    }
}
