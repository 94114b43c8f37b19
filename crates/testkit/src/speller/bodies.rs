//! Writes bodies, and the branches and scopes that have them.

use super::{BodyStyle, ElseIfStyle, Speller};
use crate::model::{Expr, Form, Name, Statement};

impl Speller<'_> {
    pub(super) fn group(&self) -> Option<(&'static str, &'static str)> {
        match self.spelling.bodies {
            BodyStyle::Groups(open, close) => Some((open, close)),
            BodyStyle::LikeC => Some(("{", "}")),
            _ => None,
        }
    }

    /// Without a closer such as `od`. An invariant is written as its first statement.
    pub(super) fn body(&mut self, invariant: Option<&Expr>, body: &[Statement], depth: usize) {
        let is_simple = invariant.is_none()
            && matches!(
                body,
                [Statement::Assign(..)
                    | Statement::Update(..)
                    | Statement::Print(_)
                    | Statement::Call(..)
                    | Statement::Goto(_)
                    | Statement::Return(Some(_))
                    | Statement::Halt
                    | Statement::Fail(_)]
            );
        let is_one_do_while = invariant.is_none()
            && self.spelling.bodies == BodyStyle::LikeC
            && matches!(body, [Statement::Loop(only)] if matches!(only.form, Form::DoWhile(_)));
        let group = self
            .group()
            .filter(|_| !(is_simple || is_one_do_while) || self.rng.bool());
        if group.is_none() && is_simple && self.rng.bool() {
            self.text += " ";
            return self.statement(&body[0], depth);
        }
        if let Some((open, _)) = group {
            self.text += &format!(" {}", self.word(open));
        }
        if let Some(invariant) = invariant {
            self.check_on_line(&["invariant", "inv", "Inv"], invariant, depth + 1);
        }
        self.sequence(body, depth + 1);
        if let Some((_, close)) = group {
            self.line(depth, &self.word(close));
        }
    }

    /// A test as a block, in parentheses if the file is like C.
    pub(super) fn test(&mut self, test: &Expr) -> String {
        let test = self.expression(test);
        let test = self.wrapped(&test);
        let test = self.block(test);
        if self.spelling.bodies == BodyStyle::LikeC {
            format!("({test})")
        } else {
            test
        }
    }

    /// `then` or `do`, unless the file is like C.
    pub(super) fn opener(&mut self, word: &str) {
        if self.spelling.has_colons {
            self.text += ":";
        } else if self.spelling.bodies != BodyStyle::LikeC {
            self.text += &format!(" {}", self.word(word));
        }
    }

    pub(super) fn branch(&mut self, test: &Expr, then: &[Statement], otherwise: &[Statement], depth: usize) {
        self.text += &self.word("if");
        self.link(test, then, otherwise, depth);
        if let BodyStyle::Closers(closer, _) = self.spelling.bodies {
            self.line(depth, &self.word(closer));
        }
    }

    /// All of a branch between its keyword and its closer.
    fn link(&mut self, test: &Expr, then: &[Statement], otherwise: &[Statement], depth: usize) {
        let test = self.test(test);
        self.text += &format!(" {test}");
        self.opener("then");
        self.body(None, then, depth);
        match (otherwise, self.spelling.else_ifs) {
            ([], _) => {}
            ([Statement::If(test, then, otherwise)], ElseIfStyle::Linked(word)) => {
                let word = if self.is_procedure(word) { "elsif" } else { word };
                self.line(depth, &self.word(word));
                self.link(test, then, otherwise, depth);
            }
            _ => {
                self.line(depth, &self.word("else"));
                if self.spelling.has_colons {
                    self.text += ":";
                }
                self.body(None, otherwise, depth);
            }
        }
    }

    pub(super) fn scope(&mut self, name: Name, value: &Expr, body: &[Statement], depth: usize) {
        let (word, assignment) = (self.one_of(&["let", "var", "local"]), self.assignment(name, value));
        self.blocks += 1;
        self.text += &format!("{word} {assignment} {}", self.word("in"));
        if self.spelling.closes_scopes {
            self.sequence(body, depth + 1);
            self.line(depth, &self.word("end"));
        } else if matches!(self.spelling.bodies, BodyStyle::Closers(..)) {
            self.text += " (";
            self.sequence(body, depth + 1);
            self.line(depth, ")");
        } else {
            self.body(None, body, depth);
        }
    }
}
