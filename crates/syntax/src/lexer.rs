//! Cuts the text into tokens and comments, in one pass that takes the longest match from the tables in `spellings`.
//!
//! Some signs start a comment in one course and are code in another:
//!
//! ```text
//! x := a % 2        % a comment        if a # b then        # a comment        (*p)        (* a comment *)
//! ```
//!
//! For `%` and `#`, the lexer asks `operands` whether an operand has just ended, and may lex ahead to see whether the
//! rest makes sense as code. For `--` and `(*`, it looks at the characters around them.

use crate::Kind::{self, *};
use crate::kind::{COMPARISONS, LOOP_SPECIFICATION_WORDS, SPECIFICATION_WORDS};
use crate::layout::{self, Line};
use crate::spellings::{
    self, BLOCK_COMMENTS, LINE_COMMENTS, QUOTES, SUBSCRIPTS, SUPERSCRIPTS, TokenMeaning, continues_word, starts_word,
};
use crate::token::{LOOKAHEAD, Token};
use crate::vocabulary::Vocabulary;
use crate::{Spellings, formulas, operands, words};

use base::text::{TextRange, indentation, is_blank, line_end, span, width};

#[derive(Default)]
pub(crate) struct Lexed {
    /// The last token is `EndOfFile`, on a line of its own.
    pub tokens: Vec<Token>,
    pub comments: Vec<TextRange>,
    /// The comments that look like specifications, and do not parse.
    pub broken_specifications: Vec<TextRange>,
    /// The lines that have tokens.
    pub lines: Vec<Line>,
    pub unclosed_comment: Option<UnclosedComment>,
    pub vocabulary: Vocabulary,
    /// Telling some keyword from a name has needed more of the file than its vocabulary.
    pub has_distant_words: bool,
    searched_for_names: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct UnclosedComment {
    pub opener: TextRange,
    pub closer: &'static str,
}

impl Lexed {
    /// Whether each token follows from the text near it.
    pub fn is_local(&self) -> bool {
        !self.has_distant_words && !self.searched_for_names && self.unclosed_comment.is_none()
    }

    /// Whether an earlier token spells this word. This is the lexer's only look at distant text, so it is recorded.
    fn has_word(&mut self, text: &str, word: &str) -> bool {
        self.searched_for_names = true;
        self.tokens
            .iter()
            .rev()
            .take(10_000)
            .any(|known| &text[known.range] == word)
    }
}

pub(crate) fn lex(text: &str, own_spellings: &Spellings) -> Lexed {
    lex_part(text, own_spellings, &Vocabulary::default(), &[])
}

/// Lexes all or part of a file that has the vocabulary `of_file`. The comments that start with one of the `markers` are code.
pub(crate) fn lex_part(text: &str, own_spellings: &Spellings, of_file: &Vocabulary, markers: &[TextRange]) -> Lexed {
    let lexed = Lexed {
        tokens: Vec::with_capacity(text.len() / 3),
        ..Lexed::default()
    };
    let mut lexer = Lexer {
        text,
        own_spellings,
        markers,
        at: 0,
        on_new_line: true,
        line_starts: Vec::new(),
        is_looking_ahead: false,
        lexed,
    };
    lexer.run();
    lexer.on_new_line = true;
    lexer.push(EndOfFile, 0);
    // A label has a column of its own, so `post:` is decided before the lines are measured.
    let has_distant_contracts = words::resolve_contracts(text, &mut lexer.lexed.tokens);
    let lines = layout::measure(text, &lexer.lexed.tokens, &lexer.lexed.comments, &lexer.line_starts);
    let words::Resolved {
        vocabulary,
        has_distant_words,
    } = words::resolve_names(text, &mut lexer.lexed.tokens, of_file);
    Lexed {
        lines,
        vocabulary,
        has_distant_words: has_distant_words || has_distant_contracts,
        ..lexer.lexed
    }
}

/// The length of the marker, if the text starts like `@pre` or `//@ loop invariant` with this sign.
pub(crate) fn marker_length(text: &str, sign: &str, own_spellings: &Spellings) -> Option<usize> {
    let word_after = |start: usize| {
        let rest = text[start..].trim_start_matches([' ', '\t']);
        let after = rest.trim_start_matches(continues_word);
        let word = own_spellings.known(&rest[..rest.len() - after.len()]);
        Some((spellings::contextual(word)?, text.len() - after.len()))
    };
    match word_after(sign.len())? {
        (LoopWord, end) if sign != "#" => LOOP_SPECIFICATION_WORDS.contains(word_after(end)?.0).then_some(end),
        (word, _) => SPECIFICATION_WORDS.contains(word).then_some(sign.len()),
    }
}

struct Lexer<'a> {
    text: &'a str,
    own_spellings: &'a Spellings,
    /// The starts of the comments that are specifications, in text order.
    markers: &'a [TextRange],
    at: usize,
    on_new_line: bool,
    /// The index of each line's first token.
    line_starts: Vec<usize>,
    /// The lexer is reading ahead, to see whether a comment would make sense as code.
    is_looking_ahead: bool,
    lexed: Lexed,
}

impl Lexer<'_> {
    fn run(&mut self) {
        let mut ticker = base::cancel::Ticker::default();
        while let Some(&byte) = self.text.as_bytes().get(self.at) {
            match byte {
                b' ' | b'\t' => self.at += 1,
                b'\n' | b'\r' => {
                    ticker.tick();
                    self.on_new_line = true;
                    self.at += 1;
                }
                b'a'..=b'z' | b'A'..=b'Z' | b'_' => self.word(),
                b'0'..=b'9' => self.push(Number, self.length_while(|c| c.is_ascii_digit())),
                _ if !self.own_spellings.is_empty() && self.eat_own_sign() => {}
                b'#' | b'/' if let Some(marker) = self.marker_of_comment() => {
                    // Like the comment that it was, it is no part of the statement before it.
                    self.on_new_line = true;
                    self.marked_keyword(marker.len().into());
                }
                b'@' if let Some(length) = marker_length(self.rest(), "@", self.own_spellings) => {
                    self.marked_keyword(length)
                }
                b'#' if self.hash_is_operator() => self.push(NotEqual, 1),
                b'%' if self.at_remainder_update() => self.push(RemainderBecomes, 2),
                b'%' if self.percent_is_operator() => self.push(Remainder, 1),
                _ => self.comment_or_symbol(byte),
            }
        }
    }

    #[inline]
    fn comment_or_symbol(&mut self, first: u8) {
        if matches!(first, b'/' | b'#' | b'-' | b'%' | b'(' | b'{') && self.eat_comment() {
            return;
        }
        match spellings::symbol(&self.text.as_bytes()[self.at..]) {
            Some((kind, length)) => self.push(kind, length),
            None => self.other_character(),
        }
    }

    fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    fn length_while(&self, wanted: impl Fn(char) -> bool) -> usize {
        self.rest()
            .find(|character| !wanted(character))
            .unwrap_or(self.rest().len())
    }

    #[inline]
    fn push(&mut self, kind: Kind, length: usize) {
        self.push_token(TokenMeaning::Always(kind), length, false);
    }

    #[inline]
    fn push_token(&mut self, meaning: TokenMeaning, length: usize, is_word: bool) {
        let (kind, word) = match meaning {
            TokenMeaning::Always(kind) => (kind, kind),
            TokenMeaning::Contextual(word) => (Name, word),
        };
        if std::mem::take(&mut self.on_new_line) {
            self.line_starts.push(self.lexed.tokens.len());
        }
        let line = self.line_starts.len() as u32 - 1;
        self.lexed.tokens.push(Token {
            kind,
            word,
            is_word,
            line,
            range: span(self.at, self.at + length),
        });
        self.at += length;
    }

    fn word(&mut self) {
        let bytes = &self.text.as_bytes()[self.at..];
        let mut length = bytes.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        if bytes
            .get(length)
            .is_some_and(|&next| next == b'_' || next == b'\'' || !next.is_ascii())
        {
            length = self.length_while(continues_word);
        }
        let meaning = spellings::meaning(self.own_spellings.known(&self.rest()[..length]));
        self.push_token(meaning.unwrap_or(TokenMeaning::Always(Name)), length, true);
    }

    fn marker_of_comment(&self) -> Option<TextRange> {
        let index = self
            .markers
            .binary_search_by_key(&self.at, |marker| marker.start().into());
        Some(self.markers[index.ok()?])
    }

    /// Takes a marker and the word after it, which is then a keyword for certain.
    fn marked_keyword(&mut self, marker_length: usize) {
        self.push(Marker, marker_length);
        self.at += self.length_while(is_blank);
        self.word();
        if let Some(keyword) = self.lexed.tokens.last_mut() {
            keyword.kind = keyword.word;
        }
    }

    /// Takes the sign that starts here, if the course has given it a meaning.
    fn eat_own_sign(&mut self) -> bool {
        let Some(sign) = self.own_spellings.sign_at(self.rest()) else {
            return false;
        };
        // The comment `# while: spell # = !=` has to stay a comment.
        let is_directive = self.rest()[sign.len()..]
            .trim_start_matches([' ', '\t'])
            .starts_with("while:");
        let Some(meaning) = spellings::meaning(self.own_spellings.known(sign)).filter(|_| !is_directive) else {
            return false;
        };
        self.push_token(meaning, sign.len(), false);
        true
    }

    fn other_character(&mut self) {
        let Some(character) = self.rest().chars().next() else {
            return;
        };
        if is_blank(character) {
            self.at += character.len_utf8();
        } else if starts_word(character) {
            self.word();
        } else if let Some(digits) = [SUPERSCRIPTS, SUBSCRIPTS]
            .iter()
            .find(|digits| digits.contains(&character))
        {
            self.push(Script, self.length_while(|next| digits.contains(&next)));
        } else if let Some(&(_, closing)) = QUOTES.iter().find(|&&(opening, _)| opening == character) {
            self.string(closing);
        } else {
            self.push(Unknown, character.len_utf8());
        }
    }

    fn string(&mut self, closing: char) {
        let mut characters = self
            .rest()
            .char_indices()
            .skip(1)
            .take_while(|&(_, c)| c != '\n' && c != '\r');
        while let Some((at, character)) = characters.next() {
            if character == closing {
                return self.push(Text, at + closing.len_utf8());
            } else if character == '\\' {
                characters.next();
            }
        }
        self.push(Unknown, line_end(self.text, self.at) - self.at);
    }

    /// Takes the comment that starts here, if one does.
    fn eat_comment(&mut self) -> bool {
        let rest = self.rest();
        let end = if let Some(&marker) = LINE_COMMENTS.iter().find(|&&marker| rest.starts_with(marker)) {
            if marker == "--" && !self.dashes_stand_alone() {
                return false;
            }
            line_end(self.text, self.at)
        } else if let Some(&(opening, closing)) = BLOCK_COMMENTS.iter().find(|(opening, _)| rest.starts_with(opening)) {
            let inside = &rest[opening.len()..];
            if (opening == "(*" && !is_parenthesized_comment(inside))
                || (opening == "{-" && is_negative_in_braces(inside))
            {
                return false;
            }
            let length = inside
                .find(closing)
                .map(|length| opening.len() + length + closing.len());
            if length.is_none() {
                self.lexed.unclosed_comment = Some(UnclosedComment {
                    opener: span(self.at, self.at + opening.len()),
                    closer: closing,
                });
            }
            let end = length.map_or(self.text.len(), |length| self.at + length);
            self.on_new_line |= self.text[self.at..end].contains(['\n', '\r']);
            end
        } else {
            return false;
        };
        self.lexed.comments.push(span(self.at, end));
        self.at = end;
        true
    }

    fn dashes_stand_alone(&self) -> bool {
        // A whole row of dashes may rule off a part of the file.
        let dashes = if self.on_new_line {
            self.length_while(|c| c == '-')
        } else {
            2
        };
        let before = self.text[..self.at].chars().next_back();
        before.is_none_or(is_blank) && self.rest().chars().nth(dashes).is_none_or(is_blank)
    }

    /// `#` means ≠ between two operands of a test, if `then` or `do` comes after the test.
    fn hash_is_operator(&self) -> bool {
        const LONGEST_TEST: usize = 1_000;
        let before = &self.lexed.tokens;
        if !operands::end_in_operand(before) || !operands::end_before_comparison(before) {
            return false;
        }
        if self.is_looking_ahead {
            return !self.on_new_line;
        }
        let end = if self.on_new_line {
            line_end(self.text, self.at)
        } else {
            self.at + LONGEST_TEST
        };
        let after = self.tokens_after(NotEqual, end);
        let next = operands::rest_of_expression(&after).and_then(|length| after.get(length));
        next.is_some_and(|next| matches!(next.kind, Then | Do))
    }

    /// The `%=` of `x %= 2`
    fn at_remainder_update(&self) -> bool {
        // After `*p` or `i++, j` the target looks like an operand, and no remainder is followed by `=`.
        let tokens = &self.lexed.tokens;
        self.rest().starts_with("%=")
            && !self.on_new_line
            && (operands::end_in_target(tokens) || operands::end_in_operand(tokens))
    }

    /// `%` is the remainder after an operand. At the start of a line, the rest has to look like code too.
    fn percent_is_operator(&mut self) -> bool {
        if !operands::end_in_operand(&self.lexed.tokens) {
            return self.is_in_first_operand() || self.is_in_test_without_keyword() || self.is_in_count();
        }
        if !self.on_new_line || self.is_looking_ahead {
            return !self.on_new_line;
        }
        let after = self.tokens_after(Remainder, line_end(self.text, self.at));
        let Some(length) = operands::rest_of_expression(&after).filter(|&length| length > 0) else {
            return false;
        };
        let (expression, rest) = after.split_at(length);
        let count = |kind| expression.iter().filter(|token| token.kind == kind).count();
        match rest.first().map(|token| token.kind) {
            Some(Then | Do) => true,
            None | Some(Semicolon | OpenBrace) if count(CloseParen) > count(OpenParen) => true,
            None | Some(Semicolon) => self.continues_arithmetic(expression),
            _ => false,
        }
    }

    /// The `%` of `{ x % 2 = 0 }` or of `fun f(n) = n % 2`, where a statement could have started as well.
    fn is_in_first_operand(&mut self) -> bool {
        let Some(operand) = operands::first_operand_of_formula(&self.lexed.tokens).filter(|_| !self.on_new_line) else {
            return false;
        };
        let is_call_or_group = operand.last().is_some_and(|it| it.kind == CloseParen);
        let may_be_statement = is_call_or_group || (operand[0].is_word && formulas::may_be_keyword(operand[0]));
        if !may_be_statement || self.is_looking_ahead {
            return !may_be_statement;
        }
        let follows_brace = self.lexed.tokens[self.lexed.tokens.len() - operand.len() - 1].kind == OpenBrace;
        // A comment can follow a call. The rest of the line is code if it compares, or calculates with known names.
        let mut after = self.tokens_after(Remainder, line_end(self.text, self.at));
        after.pop_if(|last| last.kind == Dot);
        for token in after.iter_mut().filter(|token| matches!(token.kind, Print | Input)) {
            token.kind = Name;
        }
        let (formula, rest) = after.split_at(formulas::formula_length(&after));
        let mut names = formula.iter().filter(|token| token.kind == Name);
        match rest.first().map(|token| token.kind) {
            _ if formula.is_empty() => false,
            Some(CloseBrace) => true,
            None | Some(Semicolon) if formula.iter().any(|token| COMPARISONS.contains(token.kind)) => true,
            None | Some(Semicolon) => {
                !follows_brace && names.all(|name| self.lexed.has_word(self.text, &self.text[name.range]))
            }
            _ => false,
        }
    }

    /// The `%` of `x % 2 = 0 then`, whose `if` is missing or is an unknown word
    fn is_in_test_without_keyword(&self) -> bool {
        if self.on_new_line || self.is_looking_ahead || !operands::end_in_target(&self.lexed.tokens) {
            return false;
        }
        let after = self.tokens_after(Remainder, line_end(self.text, self.at));
        let next = operands::rest_of_expression(&after).and_then(|length| after.get(length));
        let compares = after.iter().any(|token| COMPARISONS.contains(token.kind));
        compares && next.is_some_and(|next| matches!(next.kind, Then | Do))
    }

    /// The `%` of `repeat (a + b) % 2 times` or of `error (a + b) % 2`. After a call it would start a comment.
    fn is_in_count(&self) -> bool {
        if self.on_new_line || self.is_looking_ahead || !operands::end_in_word_with_arguments(&self.lexed.tokens) {
            return false;
        }
        let after = self.tokens_after(Remainder, line_end(self.text, self.at));
        let Some(length) = operands::rest_of_expression(&after) else {
            return false;
        };
        let is_no_prose = after
            .first()
            .is_some_and(|first| matches!(first.kind, Number | OpenParen));
        match after.get(length).map(|next| next.word) {
            Some(Times | Do | Colon | OpenBrace | Invariant | Variant) => true,
            None | Some(Semicolon | CloseBrace) => is_no_prose && operands::end_in_spaced_error(&self.lexed.tokens),
            Some(_) => false,
        }
    }

    /// Whether this line is indented like the rest of a wrapped statement, and calculates with known names.
    fn continues_arithmetic(&mut self, expression: &[Token]) -> bool {
        let Some(above) = self.line_starts.last().map(|&first| self.lexed.tokens[first]) else {
            return false;
        };
        let depth = indentation(self.text, self.at);
        let depth_above = indentation(self.text, above.range.start().into());
        let is_wrapped = width(depth) > width(depth_above) || (depth == depth_above && above.kind.is_binary_operator());
        let compares = expression.iter().any(|token| COMPARISONS.contains(token.kind));
        if !is_wrapped || compares || matches!(above.kind, If | While | Else | CloseBrace) {
            return false;
        }
        let mut names = expression.iter().filter(|token| token.is_word).peekable();
        names.all(|name| self.lexed.has_word(self.text, &self.text[name.range]))
    }

    /// The tokens up to `end` that would follow, if the character here were this operator.
    fn tokens_after(&self, operator: Kind, end: usize) -> Vec<Token> {
        let text = &self.text[..self.text.floor_char_boundary(end)];
        let before = &self.lexed.tokens[self.lexed.tokens.len().saturating_sub(LOOKAHEAD)..];
        let lexed = Lexed {
            tokens: before.to_vec(),
            ..Lexed::default()
        };
        let mut trial = Lexer {
            text,
            own_spellings: self.own_spellings,
            markers: &[],
            at: self.at,
            on_new_line: true,
            line_starts: Vec::new(),
            is_looking_ahead: true,
            lexed,
        };
        trial.push(operator, 1);
        trial.run();
        trial.lexed.tokens.split_off(before.len() + 1)
    }
}

/// Whether `{-` starts an assertion such as `{-1 < x}`, given the text after it.
fn is_negative_in_braces(inside: &str) -> bool {
    let Some(end) = inside.find(['{', '}', '\n', '\r']) else {
        return false;
    };
    let is_closed = inside[end..].starts_with('}') && !inside[..end].ends_with('-');
    is_closed
        && inside.starts_with(|it| it == '(' || continues_word(it))
        && inside[..end].contains(['<', '=', '>', '≤', '≥', '≠'])
}

/// Whether `(*` starts a comment, given the text after it.
fn is_parenthesized_comment(inside: &str) -> bool {
    let after_stars = inside.trim_start_matches('*');
    if after_stars.chars().next().is_none_or(is_blank) {
        return true;
    }
    if after_stars.len() == inside.len() && inside.trim_start_matches(continues_word).starts_with(')') {
        return false;
    }
    let mut pairs = inside.as_bytes().windows(2);
    pairs.find(|pair| matches!(*pair, b"*)" | b"(*" | [b'\n' | b'\r', _])) == Some(b"*)")
}
