//! Cuts the text into tokens and comments. What lies between them is white space.

use super::Kind::{self, *};
use super::spellings::{self, BLOCK_COMMENTS, LINE_COMMENTS, PRIMES, QUOTES, SUBSCRIPTS, SUPERSCRIPTS};
use crate::text::{TextRange, is_blank, line_end, line_start, span, width};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Token {
    pub kind: Kind,
    /// Made of letters, so that it could be a name.
    pub is_word: bool,
    /// Counts only the lines that have tokens.
    pub line: u32,
    pub range: TextRange,
}

#[derive(Default)]
pub(super) struct Lexed {
    /// The last one is `EndOfFile`, on a line of its own.
    pub tokens: Vec<Token>,
    pub comments: Vec<TextRange>,
    /// For each line with tokens, the column of its first word.
    pub indents: Vec<u32>,
    /// The start of a comment that never ends, and what would end it.
    pub unclosed_comment: Option<(TextRange, &'static str)>,
    /// Some keyword is assigned to, which makes it a name all over the file.
    pub assigns_keywords: bool,
}

pub(super) fn lex(text: &str) -> Lexed {
    let mut lexer = Lexer { text, at: 0, on_new_line: true, line_starts: Vec::new(), lexed: Lexed::default() };
    lexer.lexed.tokens.reserve(text.len() / 3);
    lexer.run();
    lexer.measure_indents();
    lexer.lexed
}

/// Whether the text is one word, which may be a keyword.
pub(crate) fn is_word(text: &str) -> bool {
    text.starts_with(starts_word) && text.chars().all(continues_word)
}

fn starts_word(character: char) -> bool {
    character == '_' || (character.is_alphabetic() && character != 'ˆ')
}

pub(crate) fn continues_word(character: char) -> bool {
    let is_accent = ('\u{300}'..'\u{338}').contains(&character);
    starts_word(character)
        || character.is_ascii_digit()
        || is_accent
        || PRIMES.contains(&character)
        || SUBSCRIPTS.contains(&character)
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    on_new_line: bool,
    /// The index of each line's first token.
    line_starts: Vec<usize>,
    lexed: Lexed,
}

impl Lexer<'_> {
    fn run(&mut self) {
        let mut ticker = crate::cancel::Ticker::default();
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
                b'/' | b'#' | b'-' | b'%' | b'(' | b'{' if self.comment() => {}
                _ => match spellings::symbol(&self.text.as_bytes()[self.at..]) {
                    Some((kind, length)) => self.push(kind, length),
                    None => self.other_character(),
                },
            }
        }
        self.on_new_line = true;
        self.push(EndOfFile, 0);
    }

    fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    fn length_while(&self, wanted: impl Fn(char) -> bool) -> usize {
        self.rest().find(|character| !wanted(character)).unwrap_or(self.rest().len())
    }

    #[inline]
    fn push(&mut self, kind: Kind, length: usize) {
        self.push_token(kind, length, false);
    }

    #[inline]
    fn push_token(&mut self, kind: Kind, length: usize, is_word: bool) {
        if std::mem::take(&mut self.on_new_line) {
            self.line_starts.push(self.lexed.tokens.len());
        }
        let line = self.line_starts.len() as u32 - 1;
        self.lexed.tokens.push(Token { kind, is_word, line, range: span(self.at, self.at + length) });
        self.at += length;
    }

    fn word(&mut self) {
        let bytes = &self.text.as_bytes()[self.at..];
        let mut length = bytes.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        if bytes.get(length).is_some_and(|&next| next == b'_' || next == b'\'' || !next.is_ascii()) {
            length = self.length_while(continues_word);
        }
        let kind = spellings::keyword(&self.rest()[..length]).unwrap_or(Name);
        self.push_token(kind, length, true);
    }

    fn other_character(&mut self) {
        let Some(character) = self.rest().chars().next() else { return };
        if is_blank(character) {
            self.at += character.len_utf8();
        } else if starts_word(character) {
            self.word();
        } else if let Some(digits) = [SUPERSCRIPTS, SUBSCRIPTS].iter().find(|digits| digits.contains(&character)) {
            self.push(Script, self.length_while(|next| digits.contains(&next)));
        } else if let Some(&(_, closing)) = QUOTES.iter().find(|&&(opening, _)| opening == character) {
            self.string(closing);
        } else {
            self.push(Unknown, character.len_utf8());
        }
    }

    fn string(&mut self, closing: char) {
        let mut characters = self.rest().char_indices().skip(1).take_while(|&(_, c)| c != '\n' && c != '\r');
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
    fn comment(&mut self) -> bool {
        let rest = self.rest();
        let end = if let Some(&marker) = LINE_COMMENTS.iter().find(|&&marker| rest.starts_with(marker)) {
            if (marker == "%" && self.after_operand()) || (marker == "--" && !self.dashes_stand_alone()) {
                return false;
            }
            line_end(self.text, self.at)
        } else if let Some(&(opening, closing)) = BLOCK_COMMENTS.iter().find(|(opening, _)| rest.starts_with(opening)) {
            let inside = &rest[opening.len()..];
            if opening == "(*" && !is_parenthesized_comment(inside) {
                return false;
            }
            let length = inside.find(closing).map(|length| opening.len() + length + closing.len());
            if length.is_none() {
                self.lexed.unclosed_comment = Some((span(self.at, self.at + opening.len()), closing));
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
        let dashes = if self.on_new_line { self.length_while(|c| c == '-') } else { 2 };
        let mut neighbours =
            self.text[..self.at].chars().next_back().into_iter().chain(self.rest().chars().nth(dashes));
        neighbours.all(is_blank)
    }

    fn after_operand(&self) -> bool {
        let tokens = &self.lexed.tokens;
        let back = |steps: usize| tokens.len().checked_sub(steps).map_or(Semicolon, |index| tokens[index].kind);
        let wants_operand = |kind: Kind| {
            kind.is_binary_operator()
                || kind.is_assignment_operator()
                || matches!(kind, Not | Comma | OpenParen | OpenBracket | If | While | Print | Assert | Assume)
        };
        !self.on_new_line
            && match back(1) {
                CloseParen => back(2) != OpenParen,
                CloseBracket => [back(4), back(3), back(2)] != [CloseBracket, OpenBracket, Number],
                True | False => true,
                Then | Do | Else | Skip => false,
                // `goto 3`, `read x` and `]^1` end in something other than an operand.
                _ => tokens.last().is_some_and(|last| last.is_word || last.kind == Number) && wants_operand(back(2)),
            }
    }

    /// A leading label counts as white space, and a line with nothing else is as deep as the next.
    fn measure_indents(&mut self) {
        let tokens = &self.lexed.tokens;
        let mut indents = vec![0; self.line_starts.len()];
        for (line, &first) in self.line_starts.iter().enumerate().rev().skip(1) {
            let mut word = first;
            while is_label(&tokens[word..]) && tokens[word].line == line as u32 {
                word += 2;
            }
            let start = tokens[word].range.start().into();
            indents[line] = match tokens[word].line as usize {
                same if same == line => width(&self.text[line_start(self.text, start)..start]),
                next => indents[next],
            };
        }
        self.lexed.indents = indents;
    }
}

/// Whether the tokens start with `name:`, `1:` or `1.`.
pub(super) fn is_label(tokens: &[Token]) -> bool {
    let [name, mark, ..] = tokens else { return false };
    match mark.kind {
        Colon => name.kind == Number || (name.is_word && !matches!(name.kind, Then | Else | Do)),
        Dot => name.kind == Number,
        _ => false,
    }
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
