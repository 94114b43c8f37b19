//! Decides whether braces hold an assertion or a group of statements.
//!
//! ```text
//! { x > 0 }                an assertion, since it is no statement
//! { x = 0 }                depends on how the file assigns, and on whether it has other specifications
//! if (b) { x = 0 }         a group, since it is the whole body
//! ```
//!
//! `formulas` tells what the contents can be. This file adds what the rest of the file and the place say.

use super::Parser;
use super::bodies::BodyOwner;
use crate::AmbiguityKind;
use crate::Kind::*;
use crate::formulas::{self, Braces, Reading};
use crate::kind::{CONTRACT_WORDS, KindSet, LOOP_SPECIFICATION_WORDS};
use crate::token::{Token, is_assigned};

/// A statement that ends in one of these needs a `;` before a group on its line.
const STATEMENT_ENDS: KindSet = KindSet::of(&[Name, Number, True, False, CloseParen, CloseBracket, Skip]);

impl Parser<'_> {
    #[inline]
    pub fn braces_at(&self, token: usize) -> Option<Braces> {
        formulas::braces(&self.tokens[token..])
    }

    #[inline]
    pub fn at_assertion(&self) -> bool {
        self.at(OpenBrace) && self.is_assertion(self.at)
    }

    /// Whether an assertion starts at this token, where a statement could.
    pub fn is_assertion(&self, token: usize) -> bool {
        let Some(braces) = self.braces_at(token) else {
            return false;
        };
        if let Some(owner) = self.owner_of_body_at(token) {
            return self.leads_body(token, braces, owner) && self.holds_condition(token, braces);
        }
        let is_beside_statement = !self.starts_line(token) && STATEMENT_ENDS.contains(self.tokens[token - 1].kind);
        self.holds_condition(token, braces)
            || (is_beside_statement && braces.reading == Reading::Equation && self.has_clear_assignment())
    }

    /// Whether the contents of the braces are a condition, wherever they stand.
    pub fn holds_condition(&self, token: usize, braces: Braces) -> bool {
        let is_arrow = |index: usize| matches!(self.tokens[index].kind, Implies | Consequence);
        if is_arrow(token + braces.length) || is_arrow(token.saturating_sub(1)) {
            return true;
        }
        match braces.reading {
            // One word that the program lacks is a comment, as in Pascal.
            Reading::Formula if braces.length == 3 && self.tokens[token + 1].kind == Name => {
                self.is_repeated(self.spelling(token + 1))
            }
            Reading::Formula => true,
            Reading::Call(name) => self.is_defined_function(self.spelling(token + name)),
            Reading::Equation | Reading::Statement => {
                let is_outermost = self.is_outermost(token, braces);
                let has_others = self.has_specification_besides(token) || braces.depth == 2;
                if self.has_clear_assignment() {
                    has_others || is_outermost
                } else {
                    is_outermost && (has_others || !self.has_several_plain_assignments())
                }
            }
        }
    }

    /// Whether the braces are the first or the last thing of the top level. If they are all of it, they are the program.
    fn is_outermost(&self, token: usize, braces: Braces) -> bool {
        let is_first = token == 0 || (token == self.at && self.just_finished(Procedure));
        // `program p {`, `program p is {`, `program p :: {`
        let is_in_header = |it: &Token| it.kind == Colon || it.word == Is;
        let is_wrapped = (2..=4).contains(&token)
            && self.tokens[0].word == Program
            && self.tokens[2..token].iter().all(is_in_header);
        (is_first || is_wrapped) != self.is_last_thing(token, braces)
    }

    pub fn is_last_thing(&self, token: usize, braces: Braces) -> bool {
        self.tokens[self.skip_semicolons(token + braces.length)].kind == EndOfFile
    }

    /// Whether the body that starts with these braces has more in it. If not, they are the body itself.
    fn leads_body(&self, token: usize, braces: Braces, owner: BodyOwner) -> bool {
        let after = token + braces.length;
        let next = self.skip_semicolons(after);
        let is_formula = braces.reading == Reading::Formula;
        let has_own_line = self.starts_line(token) && self.tokens[after - 1].line == self.tokens[token].line;
        if is_formula && (has_own_line || braces.depth == 2) {
            return true;
        } else if owner.is_bare {
            return false;
        } else if is_formula && !owner.closers.is_empty() {
            return true;
        } else if self.ends_sequence(next) {
            return false;
        }
        if self.starts_line(next) {
            let is_group = matches!(self.tokens[next].kind, Begin | OpenParen) && next == after;
            is_group || !self.is_flush(next, owner.keyword) || self.is_flush(token, owner.keyword)
        } else {
            is_formula || next == after
        }
    }

    /// Whether the braces after a loop's test are its invariant, as in `while b { P } do S`.
    pub fn at_assertion_of_loop(&self) -> bool {
        let Some(braces) = self.braces_at(self.at) else {
            return false;
        };
        let next = self.at + braces.length;
        match self.tokens[next].word {
            Do => {
                braces.reading == Reading::Formula || !self.is_do_while(next) || self.holds_condition(self.at, braces)
            }
            Variant | Implies | Consequence => self.holds_condition(self.at, braces),
            _ if braces.reading != Reading::Formula => false,
            OpenBrace => self
                .braces_at(next)
                .is_none_or(|it| it.reading != Reading::Formula || self.is_before_do(next, it)),
            word => word == Marker || word == Times || LOOP_SPECIFICATION_WORDS.contains(word),
        }
    }

    fn is_before_do(&self, token: usize, braces: Braces) -> bool {
        self.tokens[token + braces.length].kind == Do
    }

    /// Whether the braces after a procedure's parameters are its precondition, as in `proc f(a) { P } is S end`.
    pub fn at_assertion_of_procedure(&self) -> bool {
        let Some(braces) = self.braces_at(self.at) else {
            return false;
        };
        let next = self.at + braces.length;
        let is_clear =
            || braces.reading == Reading::Formula || (self.on_new_line() && self.holds_condition(self.at, braces));
        match self.tokens[next].word {
            Is => !is_assigned(&self.tokens[next..]),
            Begin => is_clear(),
            OpenBrace => is_clear() && !self.braces_at(next).is_some_and(|it| self.holds_condition(next, it)),
            word => CONTRACT_WORDS.contains(word) && !self.is_flush(next, self.at) && is_clear(),
        }
    }

    /// Whether the body of a procedure starts with an assertion on a line of its own, and has no brackets around it.
    pub fn at_assertion_in_body(&self, keyword: usize) -> bool {
        self.braces_at(self.at).is_some_and(|braces| {
            let next = self.skip_semicolons(self.at + braces.length);
            let is_indented = |token| self.starts_line(token) && !self.is_flush(token, keyword);
            is_indented(self.at) && is_indented(next) && self.holds_condition(self.at, braces)
        })
    }

    /// Notes a group that may be meant as an assertion, such as a lone `{ x = 0 }` in a file that assigns with `:=`.
    pub fn note_braces(&mut self) {
        let opener = self.at;
        let Some(braces) = self.braces_at(opener) else { return };
        let is_alone = self.starts_line(opener) || matches!(self.previous().kind, OpenBrace | Semicolon);
        let is_on_one_line = self.token(braces.length - 1).line == self.token(0).line;
        let is_body = self.owner_of_body_at(opener).is_some() || self.procedure_body == Some(opener);
        let follows_opener = self.owner_of_body_at(opener).is_some_and(|owner| !owner.is_bare);
        if !is_on_one_line || !(is_alone || follows_opener) {
            return;
        }
        let may_specify = || {
            !is_body
                && (self.has_specification_besides(opener)
                    || (braces.reading == Reading::Equation && self.is_outermost(opener, braces)))
        };
        match braces.reading {
            Reading::Equation if braces.depth == 1 && self.token(2).kind == Equals => {
                let is_in_doubt = if is_alone {
                    self.has_clear_assignment() || may_specify()
                } else {
                    self.has_clear_assignment() && self.has_specification_besides(opener)
                };
                if is_in_doubt {
                    self.note(AmbiguityKind::Braces, self.token(2).range);
                }
            }
            Reading::Equation if is_alone && may_specify() => {
                self.note(AmbiguityKind::BracedStatement, self.token(0).range);
            }
            Reading::Call(_) if is_alone && may_specify() => {
                self.note(AmbiguityKind::BracedStatement, self.token(0).range);
            }
            _ => {}
        }
    }
}
