//! Parses declarations, such as `var x, y : int` and `int A[10]`: a keyword or a type, and then a list of names, each
//! with an optional size, type and first value. If `in` follows, as in `let x := e in S`, the declaration and the body
//! become one `Scope` node.

use super::Parser;
use crate::Kind::{self, *};
use crate::error::Wanted;
use crate::spellings::is_level;
use crate::token::{LOOKAHEAD, bracketed_length, is_assignment_operator};

impl Parser<'_> {
    /// `var x, y`, `var x := e in S end`, `let x := e in S`
    #[inline(never)]
    pub(super) fn declaration_or_scope(&mut self) {
        let mark = self.mark();
        self.simple(Declaration, Self::declaration);
        if self.eat(In) {
            let closers: &[Kind] = if self.out.convention.scopes_end { &[End] } else { &[] };
            let body = self.loop_body(self.owner(mark.token, closers));
            self.close(body);
            self.finish(mark, Scope);
        }
    }

    /// `var x, y`, `int x = 1`, `var int x`, `int[3] A`, `var x : int; y : bool`
    pub(super) fn declaration(&mut self) {
        if self.at_level() {
            self.bump_as(Level);
        }
        let has_var = self.eat_word(Var);
        // After `var`, the word `nat` is a type only before a name.
        let is_before_name = self.followed_by(Name);
        let has_type = self.at(Type) || (self.word() == Type && (!has_var || is_before_name));
        let is_array = has_type && self.type_name();
        if self.at_braced_level() {
            let mark = self.mark();
            [OpenBrace, Level, CloseBrace]
                .into_iter()
                .for_each(|kind| self.bump_as(kind));
            self.finish(mark, BracedLevel);
        }
        self.comma_separated(|parser| parser.declarator(is_array));
        while has_var && self.out.kinds.last() == Some(&Type) && self.at_more_typed_names() {
            self.eat(Semicolon);
            self.comma_separated(|parser| parser.declarator(false));
        }
    }

    /// The `high` of `high int h`. Anywhere else, the word is a name.
    pub(super) fn at_level(&self) -> bool {
        let (keyword, name) = (self.token(1), self.token(2));
        self.at(Name)
            && matches!(keyword.word, Type | Var)
            && name.line == self.token(0).line
            && matches!(name.kind, Name | OpenBracket | Star)
            && is_level(self.spelling(self.at))
    }

    /// The `{high}` of `int {high} h`
    fn at_braced_level(&self) -> bool {
        self.continues_with(OpenBrace) && self.token(2).kind == CloseBrace && is_level(self.spelling(self.at + 1))
    }

    /// `; y, z : int`, which goes on with a list of variables as in Pascal
    fn at_more_typed_names(&self) -> bool {
        let rest = &self.rest()[usize::from(self.at(Semicolon))..];
        let names = rest
            .iter()
            .take(LOOKAHEAD)
            .take_while(|token| matches!(token.kind, Name | Comma))
            .count();
        let [colon, name, after, ..] = &rest[names..] else {
            return false;
        };
        names > 0 && colon.kind == Colon && name.word == Type && (after.kind == Semicolon || after.kind == Begin)
    }

    /// `int`, `int[3]`, `int[]`. Tells whether it is an array's.
    pub(super) fn type_name(&mut self) -> bool {
        self.bump_as(Type);
        let size = [1, 2].map(|ahead| self.token(ahead).kind);
        let length = match size {
            _ if !self.continues_with(OpenBracket) => 0,
            [CloseBracket, _] => 2,
            [Number, CloseBracket] => 3,
            _ => 0,
        };
        self.bump_many(length);
        length > 0
    }

    /// `x : int := e`, `*p`, `A[10]`, `A[] = {1, 2}`
    fn declarator(&mut self, has_array_type: bool) {
        while self.eat_on_line(Star) {}
        let mark = self.mark();
        if !self.at(Name) || (self.at_statement_below() && self.previous().kind != Comma) {
            return self.expected(Wanted::Name);
        }
        let mut is_array = self.followed_by(OpenBracket);
        if is_array && bracketed_length(&self.rest()[1..]) == Some(2) {
            self.bump_as(ArrayName);
            self.bump_many(2);
        } else {
            self.target();
        }
        is_array |= self.type_annotation() || has_array_type;
        let has_list = self.at_list_after(mark.token, is_array);
        if is_array || has_list {
            self.out.kinds[mark.token] = ArrayName;
        }
        if has_list {
            self.assignment_operator();
            self.list();
        } else if !is_array && !self.on_new_line() && is_assignment_operator(self.rest()) {
            self.assignment_operator();
            self.expression();
        }
        self.finish(mark, Declarator);
    }

    /// `: int`, or nothing. Tells whether the type is an array's.
    pub(super) fn type_annotation(&mut self) -> bool {
        if !self.eat(Colon) {
            return false;
        }
        if self.word() != Type {
            self.expected(Wanted::Type);
            return false;
        }
        self.type_name()
    }
}
