//! Reports errors so that one mistake gives one error, and finds a place to go on from.

use unicode_width::UnicodeWidthChar;

use super::{Mark, Parser};
use crate::limits;
use crate::syntax::Kind::{self, *};
use crate::syntax::token::is_label;
use crate::syntax::token::{LOOKAHEAD, is_assigned};
use crate::syntax::{ErrorKind, SyntaxError, spellings};
use crate::text::{Edit, abbreviate, one_line, stray_byte};

#[derive(Clone, Copy, Default)]
pub(super) struct State {
    /// The current statement has had its error.
    pub quiet: bool,
    /// Inside a construct that we do not read, whose contents we do not judge.
    pub muted: bool,
    /// How many stray or missing closers the last mistake may still explain.
    pub excuses: u8,
}

pub(super) fn is_else_if(word: &str) -> bool {
    ["elif", "elsif", "elseif"].iter().any(|other| other.eq_ignore_ascii_case(word))
}

impl Parser<'_> {
    pub(super) fn error(&mut self, error: SyntaxError) {
        self.out.failures += 1;
        let was_quiet = std::mem::replace(&mut self.recovery.quiet, true);
        if !was_quiet && !self.recovery.muted {
            self.out.errors.push(error);
        }
        if self.out.errors.len() > limits::SYNTAX_ERRORS {
            self.give_up(format!("a file can have at most {} syntax errors", limits::SYNTAX_ERRORS));
        }
    }

    /// The mistake may have cost an opener, so up to an `else` and a closer can be left over.
    pub(super) fn lose_structure(&mut self) {
        self.out.structure_in_doubt = true;
        self.recovery.excuses = 2;
    }

    /// Reports a stray or missing closer, unless an earlier mistake explains it.
    pub(super) fn unbalanced(&mut self, error: SyntaxError) {
        self.out.unbalanced += 1;
        if self.recovery.excuses > 0 {
            self.recovery.excuses -= 1;
            self.recovery.quiet = true;
        }
        self.error(error);
    }

    /// Ends the parse at a limit.
    pub(super) fn give_up(&mut self, message: String) {
        let error = SyntaxError::new(ErrorKind::Limit, self.token(0).range, message);
        self.out.limit.get_or_insert(error);
        while !self.at(EndOfFile) {
            self.bump();
        }
    }

    /// Reports that `what` should come next.
    pub(super) fn expected(&mut self, what: &str) {
        if self.at(Unknown) {
            return self.unexpected();
        }
        if let Some(error) = self.mistyped_operator() {
            return self.error(error);
        }
        let previous = abbreviate(self.spelling(self.at.saturating_sub(1)), 20);
        self.error(SyntaxError::at(self.previous().range, format!("expected {what} after `{previous}`")));
    }

    /// The mistake, if the last token and this one are an operator with its halves swapped or apart.
    pub(super) fn mistyped_operator(&self) -> Option<SyntaxError> {
        let (first, second) = (self.previous(), self.token(0));
        let meant = match (first.kind, second.kind) {
            (Equals, Greater) | (Greater, Equals) => ">=",
            (Equals, Less) | (Less, Equals) => "<=",
            (Equals, Colon) | (Colon, Equals) => ":=",
            _ => return None,
        };
        let range = first.range.cover(second.range);
        let written = one_line(&self.text[range]);
        let error = SyntaxError::at(range, format!("`{written}` is not an operator; did you mean `{meant}`?"));
        (!self.on_new_line())
            .then(|| error.with_repair(format!("Replace `{written}` with `{meant}`"), Edit::replace(range, meant)))
    }

    /// The mistake, if the current word is one slip away from the keyword.
    pub(super) fn misspelling_of(&self, keyword: &str) -> Option<SyntaxError> {
        let (word, range) = (self.spelling(self.at), self.token(0).range);
        (word.len() > 1 && strsim::osa_distance(&word.to_lowercase(), keyword) == 1).then(|| {
            SyntaxError::at(range, format!("`{word}` is not a keyword; did you mean `{keyword}`?"))
                .with_repair(format!("Replace `{word}` with `{keyword}`"), Edit::replace(range, keyword))
        })
    }

    /// Takes the bracket that closes the one at `opener`, or reports that it is missing.
    pub(super) fn close_bracket(&mut self, opener: usize, closer: Kind) {
        if self.eat(closer) {
            return;
        }
        let is_statement_end = |kind| matches!(kind, Semicolon | Then | Do | OpenBrace | OpenParen | OpenBracket);
        let on_line = self.rest().iter().take(LOOKAHEAD).take_while(|token| token.line == self.previous().line);
        let distance = on_line.take_while(|token| !is_statement_end(token.kind)).position(|token| token.kind == closer);
        match distance.filter(|_| !self.at_clear_statement()) {
            Some(distance) => {
                self.unexpected();
                (0..=distance).for_each(|_| self.bump());
            }
            None => {
                let closer = spellings::usual(closer);
                let message = format!("this `{}` has no `{closer}`", self.spelling(opener));
                let error = SyntaxError::at(self.tokens[opener].range, message);
                self.error(error.with_repair(format!("Insert `{closer}`"), Edit::insert(self.end(), closer)));
            }
        }
    }

    /// Reports that the current token does not belong here.
    pub(super) fn unexpected(&mut self) {
        let (token, text) = (self.token(0), abbreviate(self.spelling(self.at), 20));
        let first = self.spelling(self.at).chars().next().unwrap_or(' ');
        let after_operand = !self.on_new_line() && matches!(self.previous().kind, Name | Number | CloseParen);
        let message = match token.kind {
            Unknown if spellings::QUOTES.iter().any(|&(quote, _)| quote == first) => {
                "this string has no closing quote".to_owned()
            }
            Unknown if let Some(byte) = stray_byte(first) => {
                format!("the byte 0x{byte:02X} is not valid in this file's encoding; save the file as UTF-8")
            }
            Unknown if first.is_ascii_graphic() => format!("`{text}` has no meaning in WHILE"),
            Unknown if first.width().unwrap_or(0) == 0 => {
                format!("the character U+{:04X} has no meaning in WHILE", u32::from(first))
            }
            Unknown => format!("`{first}` (U+{:04X}) has no meaning in WHILE", u32::from(first)),
            Text => "a string can only be printed".to_owned(),
            Name if is_else_if(&text) => format!("WHILE has no `{text}`; write `else if`"),
            Dot if self.previous().kind == Number => "WHILE has only whole numbers".to_owned(),
            Becomes | Arrow if after_operand => format!("`{text}` assigns, and cannot be part of an expression"),
            Name | Number | OpenParen if after_operand => format!("expected an operator or `;` before `{text}`"),
            _ => format!("`{text}` is not expected here"),
        };
        self.error(SyntaxError::at(token.range, message));
    }

    /// Whether a statement starts here, beyond doubt.
    pub(super) fn at_clear_statement(&self) -> bool {
        let is_call = self.at(Name) && self.token(1).kind == OpenParen;
        let is_keyword = crate::syntax::kind::STATEMENT_KEYWORDS.contains(self.kind());
        is_keyword || is_call || self.at(OpenBracket) || is_assigned(self.rest())
    }

    pub(super) fn at_statement_end(&self) -> bool {
        matches!(self.kind(), Semicolon | Else | End | EndIf | EndWhile | CloseBrace)
            || self.on_new_line()
            || self.awaited.contains(&self.kind())
    }

    /// Ends a simple statement. If it has a mistake, it is unreadable as a whole.
    #[inline]
    pub(super) fn finish_statement(&mut self, mark: Mark, kind: Kind) {
        if !self.at(Semicolon) && !self.at_statement_end() {
            let next_follows = self.at_clear_statement() || self.at_unsupported_infix();
            if self.failed_since(mark) || !next_follows {
                self.unexpected();
                self.skip_statement();
            }
        }
        self.join_lines_from(mark.token);
        if !self.failed_since(mark) {
            return self.finish(mark, kind);
        }
        // What looks like a broken statement with lines indented below it was probably a header.
        let next = self.at + usize::from(self.at(Semicolon));
        if self.at(OpenBrace) || (self.starts_line(next) && self.indent(next) > self.indent(mark.token)) {
            self.lose_structure();
        }
        self.finish(mark, Unreadable);
    }

    /// Skips to the end of the statement, or to a word that gives the program structure.
    pub(super) fn skip_statement(&mut self) {
        let mut depth = 0;
        while !self.on_new_line() && !matches!(self.kind(), If | While | Then | Do | Begin | OpenBrace) {
            match self.kind() {
                OpenParen | OpenBracket => depth += 1,
                CloseParen | CloseBracket if depth > 0 => depth -= 1,
                _ if self.at_statement_end() => break,
                CloseParen | Goto => self.lose_structure(),
                _ => {}
            }
            self.bump();
        }
        if depth > 0 {
            self.lose_structure();
        }
    }

    /// How many tokens ahead the `then`, `do` or `{` of a header is, if no statement comes first.
    pub(super) fn distance_to_opener(&self, line: u32) -> Option<usize> {
        let in_header = |kind| !matches!(kind, Semicolon | Skip | If | While | Else | Begin | End | EndOfFile);
        for (distance, token) in self.rest().iter().take(LOOKAHEAD).enumerate() {
            if matches!(token.kind, Then | Do) || (token.kind == OpenBrace && token.line == line) {
                let is_tag = token.kind == OpenBrace && distance > 0 && self.token(distance - 1).kind == Caret;
                return (!is_tag).then_some(distance);
            }
            if token.line != line || !in_header(token.kind) || is_label(&self.rest()[distance..]) {
                break;
            }
        }
        None
    }

    /// Takes a closer or an `else` that nothing waits for.
    pub(super) fn stray(&mut self) {
        let (mark, token, text) = (self.mark(), self.token(0), self.spelling(self.at));
        let lacks = match token.kind {
            Else => "belongs to no `if`; if several statements follow `then`, indent or group them",
            EndIf => "has no `if` to close",
            EndWhile => "has no `while` to close",
            CloseParen => "has no `(`",
            CloseBrace => "has no `{`",
            CloseBracket => "has no `[`",
            _ => "has nothing to close",
        };
        let error = SyntaxError::at(token.range, format!("this `{text}` {lacks}"));
        self.unbalanced(match token.kind {
            Else => error,
            _ => error.with_repair(format!("Remove `{text}`"), Edit::delete(token.range)),
        });
        self.bump();
        self.tag();
        self.finish(mark, Stray);
        self.out.structure_in_doubt = true;
        if token.kind == Else || self.at(Else) {
            self.lose_structure();
        }
    }
}
