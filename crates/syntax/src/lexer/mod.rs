//! Cuts the text into tokens and comments, in one pass that takes the longest match from the tables in `spellings`. It
//! then has `layout` measure the columns of each line, and `words` tell keywords from names.
//!
//! Some signs start a comment in one course and are code in another. `comments` and `operators` tell which.

mod comments;
mod operators;

use base::text::{TextRange, is_blank, line_end, span};
use smol_str::SmolStr;

use crate::Kind::{self, *};
use crate::kind::{LOOP_SPECIFICATION_WORDS, SPECIFICATION_WORDS};
use crate::layout::{self, Line};
use crate::spellings::{self, QUOTES, SUBSCRIPTS, SUPERSCRIPTS, TokenMeaning, continues_word, starts_word};
use crate::token::Token;
use crate::vocabulary::Vocabulary;
use crate::{Spellings, words};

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
    /// Those that it was lexed with.
    pub spellings: Spellings,
    /// Telling some keyword from a name has needed more of the file than its vocabulary.
    pub has_distant_words: bool,
    searched_for_names: bool,
}

#[derive(Clone)]
pub(crate) struct UnclosedComment {
    pub opener: TextRange,
    pub closer: SmolStr,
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
    let ignored = own_spellings.ignored_in(text).into_iter().rev().collect();
    let mut lexer = Lexer {
        markers,
        ignored,
        lexed,
        ..Lexer::new(text, own_spellings)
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
    } = words::resolve_names(text, &mut lexer.lexed.tokens, own_spellings, of_file);
    Lexed {
        lines,
        vocabulary,
        spellings: own_spellings.clone(),
        has_distant_words: has_distant_words || has_distant_contracts || lexer.lexed.has_distant_words,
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
    /// What the patterns of `ignore` match and is still to come, the next one last.
    ignored: Vec<TextRange>,
    /// The bytes with which a spelling or a comment of the course can start.
    starts_own: [bool; 256],
    may_nest: bool,
    at: usize,
    on_new_line: bool,
    /// The index of each line's first token.
    line_starts: Vec<usize>,
    /// The lexer is reading ahead, to see whether a comment would make sense as code.
    is_looking_ahead: bool,
    lexed: Lexed,
}

impl<'a> Lexer<'a> {
    fn new(text: &'a str, own_spellings: &'a Spellings) -> Self {
        Self {
            text,
            own_spellings,
            markers: &[],
            ignored: Vec::new(),
            starts_own: own_spellings.first_bytes(),
            may_nest: true,
            at: 0,
            on_new_line: true,
            line_starts: Vec::new(),
            is_looking_ahead: false,
            lexed: Lexed::default(),
        }
    }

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
                _ if !self.ignored.is_empty() && self.eat_ignored() => {}
                _ if self.starts_own[usize::from(byte)]
                    && self.marker_of_comment().is_none()
                    && (self.eat_own_comment() || self.eat_own_token()) => {}
                b'a'..=b'z' | b'A'..=b'Z' | b'_' => self.word(),
                b'0'..=b'9' => self.number(),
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

    fn rest(&self) -> &'a str {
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
        let meaning = spellings::meaning(&self.rest()[..length]);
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
        if !self.eat_own_token() {
            self.word();
        }
        if let Some(keyword) = self.lexed.tokens.last_mut() {
            keyword.kind = keyword.word;
        }
    }

    /// In `3x`, a `*` without any text follows the number. `0x1F`, `1e5` and `10L` are numbers of other languages.
    fn number(&mut self) {
        let is_zero = self.rest().starts_with('0');
        self.push(Number, self.length_while(|c| c.is_ascii_digit()));
        if !self.rest().starts_with(|it: char| it != '_' && starts_word(it)) || is_zero {
            return;
        }
        let word = &self.rest()[..self.length_while(continues_word)];
        let is_exponent = word
            .strip_prefix(['e', 'E'])
            .is_some_and(|it| it.starts_with(|it: char| it.is_ascii_digit()));
        if !is_exponent
            && word != "L"
            && spellings::meaning(word).is_none()
            && self.own_spellings.token_at(self.rest()).is_none()
        {
            self.push(Star, 0);
        }
    }

    /// Takes the words or signs that start here, if the course has given them a meaning.
    fn eat_own_token(&mut self) -> bool {
        let Some((length, known)) = self.own_spellings.token_at(self.rest()) else {
            return false;
        };
        let (written, after) = self.rest().split_at(length);
        let is_word = spellings::is_word(written);
        // The comment `# while: spell # = !=` has to stay a comment.
        if !is_word && after.trim_start_matches([' ', '\t']).starts_with("while:") {
            return false;
        }
        let meanings = known.split(' ').filter_map(spellings::meaning);
        // Of several tokens, one has the text and the others are empty. It is the last that could be a part of a block.
        let in_block = meanings
            .clone()
            .enumerate()
            .filter(|(_, it)| !matches!(it.kind(), Semicolon | Then | Do | OpenParen | CloseParen));
        let with_text = in_block.last().map_or(0, |(index, _)| index);
        for (index, meaning) in meanings.enumerate() {
            self.push_token(
                meaning,
                if index == with_text { length } else { 0 },
                is_word && !known.contains(' '),
            );
        }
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
}
