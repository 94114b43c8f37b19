//! Constructs of other WHILE dialects that we do not read. Each gets one error and becomes one unreadable statement.

use super::Parser;
use super::bodies::{Ending, Header};
use super::control::closer_kinds;
use crate::syntax::Kind::*;
use crate::syntax::token::{bracketed_length, is_assigned, parenthesized_length};
use crate::syntax::{ErrorKind, SyntaxError};
use crate::text::TextRange;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Construct {
    For,
    Repeat,
    Loop,
    Try,
    Par,
    Invariant,
    Function,
}

const KEYWORDS: &[(Construct, &[&str])] = &[
    (Construct::For, &["for"]),
    (Construct::Repeat, &["repeat"]),
    (Construct::Loop, &["loop"]),
    (Construct::Try, &["try"]),
    (Construct::Par, &["par"]),
    (Construct::Invariant, &["invariant", "inv"]),
    (Construct::Function, &["function", "func", "fun", "fn", "def"]),
];

impl Construct {
    fn message(self) -> &'static str {
        match self {
            Self::For => "`for` loops are not supported; write a `while` loop",
            Self::Repeat => "`repeat` loops are not supported; write a `while` loop",
            Self::Loop => "`loop` is not supported; write a `while` loop",
            Self::Try => "`try` and `catch` are not supported",
            Self::Par => "parallel composition with `par` is not supported",
            Self::Invariant => "loop invariants are not supported; write an `assert` or a comment",
            Self::Function => "functions that return a value are not supported; use a `res` parameter",
        }
    }
}

impl Parser<'_> {
    pub(super) fn unsupported_keyword(&self) -> Option<Construct> {
        KEYWORDS.iter().find(|(_, words)| self.at_word(words)).map(|&(construct, _)| construct)
    }

    /// Whether `word(…) {` starts a procedure, and no construct of that name.
    pub(super) fn can_name_procedure(&self) -> bool {
        match self.unsupported_keyword() {
            Some(Construct::For) => false,
            Some(Construct::Loop | Construct::Repeat) => self.names_own_procedure(),
            _ => true,
        }
    }

    /// A word that continues a construct after one of its statements.
    pub(super) fn at_unsupported_infix(&self) -> bool {
        self.at_word(&["par"]) || (self.recovery.muted && self.at_word(&["until", "catch", "finally", "with"]))
    }

    fn unsupported(&mut self, construct: Construct, range: TextRange) {
        self.out.looked_far = true;
        self.out.failures += 1;
        self.recovery.quiet = true;
        self.out.errors.push(SyntaxError::new(ErrorKind::Unsupported, range, construct.message()));
    }

    /// Reports a function once, whether it is met at its definition, a `return` or a call.
    pub(super) fn function(&mut self, name: usize, range: TextRange) {
        if self.reported_functions.insert(self.spelling(name)) {
            self.unsupported(Construct::Function, range);
        } else {
            self.out.failures += 1;
            self.recovery.quiet = true;
        }
    }

    pub(super) fn returned_value(&mut self, keyword: usize) {
        self.function(self.place.procedure.unwrap_or(keyword), self.tokens[keyword].range);
        self.skip_statement();
    }

    /// `f(x)` as an operand.
    pub(super) fn function_call(&mut self) {
        self.function(self.at, self.token(0).range);
        let length = bracketed_length(&self.rest()[1..]).unwrap_or(0);
        (0..=length).for_each(|_| self.bump());
    }

    /// Skips an invariant between a loop's test and its body.
    pub(super) fn invariant(&mut self) -> bool {
        let marker = usize::from(self.spelling(self.at) == "@");
        let found = self.attempt(|parser| {
            (0..marker).for_each(|_| parser.bump());
            parser.unsupported_keyword() == Some(Construct::Invariant) && !is_assigned(parser.rest())
        });
        if found {
            self.unsupported(Construct::Invariant, self.token(0).range);
            while self.unsupported_keyword() == Some(Construct::Invariant) {
                self.bump_as(Foreign);
                let braced = self.at(OpenBrace);
                while !self.on_new_line() && !self.at(Do) && (braced || !self.at(OpenBrace)) {
                    self.bump();
                }
            }
        }
        found
    }

    /// Parses the construct that starts here, if it is one that we do not read.
    pub(super) fn unsupported_statement(&mut self) -> bool {
        let is_definition = self.token(1).kind == Name && self.token(2).kind == OpenParen;
        let construct = match self.unsupported_keyword() {
            None if self.at(Type) && is_definition => Construct::Function,
            Some(Construct::Function) if !is_definition => return false,
            Some(construct) if !is_assigned(self.rest()) && !self.at_call() => construct,
            _ => return false,
        };
        let mark = self.mark();
        match construct {
            Construct::Function => self.function(self.at + 1, self.token(0).range.cover(self.token(1).range)),
            _ => self.unsupported(construct, self.token(0).range),
        }
        let was_muted = std::mem::replace(&mut self.recovery.muted, true);
        self.bump_as(Foreign);
        match construct {
            Construct::For | Construct::Loop => self.counting_loop(mark.token),
            Construct::Repeat => self.two_parts(mark.token, "until"),
            Construct::Try => self.two_parts(mark.token, "catch"),
            Construct::Par => self.parallel(mark.token),
            Construct::Invariant => self.skip_statement(),
            Construct::Function => self.function_definition(mark.token),
        }
        self.recovery.muted = was_muted;
        self.finish(mark, Unreadable);
        true
    }

    /// Whether a word such as `loop` is the name of a procedure here.
    fn at_call(&mut self) -> bool {
        let Some(length) = bracketed_length(&self.rest()[1..]).filter(|_| self.token(1).kind == OpenParen) else {
            return false;
        };
        self.out.looked_far = true;
        length == 2 || (self.token(1 + length).kind != Do && self.names_own_procedure())
    }

    /// Whether the file defines a procedure with the current word as its name. Without `proc`, it has to call it too.
    pub(super) fn names_own_procedure(&self) -> bool {
        let name = self.spelling(self.at);
        let (mut has_body, mut is_called) = (false, false);
        for (index, token) in self.tokens.iter().enumerate().filter(|(_, token)| &self.text[token.range] == name) {
            if index > 0 && self.tokens[index - 1].kind == Proc {
                return true;
            }
            let rest = &self.tokens[index + 1..];
            if let Some(length) = bracketed_length(rest).filter(|_| rest[0].kind == OpenParen) {
                has_body |= rest[length].kind == OpenBrace;
                is_called |= rest[length].kind == Semicolon
                    || rest[length].kind.is_closer()
                    || rest[length].line != token.line && rest[length].kind != OpenBrace;
            }
        }
        has_body && is_called
    }

    fn skip_parentheses(&mut self) {
        let length = parenthesized_length(self.rest());
        (0..length.unwrap_or(0)).for_each(|_| self.bump());
    }

    fn counting_loop(&mut self, keyword: usize) {
        if self.distance_to_opener(self.previous().line).is_none() {
            self.skip_parentheses();
        }
        let distance = self.distance_to_opener(self.previous().line).unwrap_or(0);
        (0..distance).for_each(|_| self.bump());
        self.eat(Do);
        self.foreign_body(keyword);
    }

    /// A body that may or may not have a closer: that is not worth a second error.
    fn foreign_body(&mut self, keyword: usize) {
        let closers = closer_kinds(self.out.reading.loops, EndWhile);
        let header = self.header_at(keyword, &[]);
        if self.out.reading.loops.own && !self.on_new_line() && !self.at(OpenBrace) {
            let header = Header { closers: &closers, ..header };
            if self.body(header) == Ending::Complete {
                return;
            }
        } else if self.on_new_line() && self.indent(self.at) <= self.indent(keyword) && !closers.is_empty() {
            self.body(Header { closers: &closers, ..header });
        } else {
            self.body(header);
        }
        self.attempt(|parser| {
            parser.take_semicolons();
            let is_own = !parser.awaited.contains(&parser.kind()) || parser.indent(parser.at) == parser.indent(keyword);
            let closes =
                matches!(parser.kind(), End | EndWhile) || parser.at_word(&["endfor", "rof", "endloop", "yrt"]);
            parser.take_closer();
            if parser.at_word(&["for", "loop", "try"]) && !parser.on_new_line() {
                parser.bump();
            }
            closes && is_own
        });
    }

    /// `repeat S until b` and `try S catch S`.
    fn two_parts(&mut self, keyword: usize, divider: &str) {
        let has_divider = |token: &crate::syntax::token::Token| self.text[token.range].eq_ignore_ascii_case(divider);
        if !self.rest().iter().take(10_000).any(has_divider) {
            return self.counting_loop(keyword);
        }
        self.sequence(false, |parser| parser.at_word(&[divider]));
        if !self.at_word(&[divider]) {
            return;
        }
        let anchor = self.at;
        self.bump_as(Foreign);
        if divider == "until" {
            return self.expression();
        }
        if self.token(2).kind == CloseParen {
            self.skip_parentheses();
        }
        self.foreign_body(anchor);
    }

    /// `S par S`, whose left side has been read already, and `par { S } { S }`.
    fn parallel(&mut self, keyword: usize) {
        self.out.structure_in_doubt = true;
        self.foreign_body(keyword);
        while self.continues_with(OpenBrace) || self.at_word(&["with", "par"]) || self.at(And) || self.at(Or) {
            if !self.at(OpenBrace) {
                self.bump_as(Foreign);
            }
            self.foreign_body(keyword);
        }
    }

    fn function_definition(&mut self, keyword: usize) {
        let name = self.at;
        self.bump();
        self.skip_parentheses();
        while !self.on_new_line() && !matches!(self.kind(), OpenBrace | Begin | Semicolon) {
            self.bump();
        }
        self.in_place(super::Place { procedure: Some(name), ..self.place }, |parser| parser.foreign_body(keyword));
    }
}
