//! Tells which words of one line open or close a body. The lexer has told most keywords from variables already.

use crate::Kind::{self, *};
use crate::kind::KindSet;
use crate::token::{Token, is_assigned, is_stepped, parenthesized_length};

/// The words that can follow `end`, as in `end while`.
const LOOP_WORDS: KindSet = KindSet::of(&[While, For, LoopWord, Repeat]);
const OPERAND_ENDS: KindSet = KindSet::of(&[Name, Number, Question, CloseParen, CloseBracket]);

#[derive(Clone, Copy)]
pub(super) enum Closer {
    /// `else` or `elif`
    OfThenPart,
    /// `fi`
    OfBranch,
    /// `od`
    OfLoop,
    /// `until`
    OfRepeat,
    /// `end`
    OfAnything,
    /// `)` or `}`
    Bracket,
}

impl Closer {
    /// The closer that a finished line starts with.
    pub fn at_start_of(line: &[Token]) -> Option<Self> {
        let kinds: Vec<Kind> = line.iter().map(|token| token.kind).collect();
        let (closer, rest) = match &kinds[..] {
            [Else | ElseIf | Until, Colon | Semicolon, ..] => return None,
            [Else, ..] if !is_stepped(line) => return Some(Self::OfThenPart),
            [ElseIf, _, ..] => return Some(Self::OfThenPart),
            [Until, _, ..] => return Some(Self::OfRepeat),
            [End, Dot] => return Some(Self::OfAnything),
            [CloseParen | CloseBrace, ElseIf | Until, ..] => return Some(Self::Bracket),
            // This is the test of `do { S } while b;`.
            [CloseParen | CloseBrace, While, test @ .., Semicolon] if !test.contains(&OpenBrace) => {
                return Some(Self::Bracket);
            }
            [CloseParen | CloseBrace, rest @ ..] => (Self::Bracket, rest),
            [EndIf, rest @ ..] | [End, If, rest @ ..] => (Self::OfBranch, rest),
            [EndWhile, rest @ ..] => (Self::OfLoop, rest),
            [End, _, rest @ ..] if LOOP_WORDS.contains(line[1].word) => (Self::OfLoop, rest),
            [End, rest @ ..] => (Self::OfAnything, rest),
            _ => return None,
        };
        // A statement after the closer would move with it, perhaps into another body.
        matches!(rest, [] | [Semicolon] | [Else, ..]).then_some(closer)
    }

    /// Whether a line with these plain words begins what this closes, and does not end it too.
    pub fn is_left_open_by(self, words: &[Kind]) -> bool {
        let (beginnings, ends): (&[Kind], &[Kind]) = match self {
            Self::OfThenPart => (&[If, Then], &[Else, EndIf, End]),
            Self::OfBranch => (&[If, Then, Else], &[EndIf, End]),
            Self::OfLoop => (&[While, Do], &[EndWhile, End]),
            Self::OfRepeat => (&[Repeat], &[Until]),
            Self::OfAnything => (&[If, Then, Else, While, Do, Begin, Program], &[EndIf, EndWhile, End]),
            Self::Bracket => return false,
        };
        let last = words.iter().rfind(|it| beginnings.contains(it) || ends.contains(it));
        last.is_some_and(|last| beginnings.contains(last))
    }
}

/// Whether the line after this one is the first of a body. VS Code cannot wait for an answer when Enter is pressed, so
/// its `language-configuration.json` says the same in regular expressions.
pub(super) fn opens_body(line: &[Token]) -> bool {
    let after_header = after_function_header(line);
    match after_header.unwrap_or(line).last() {
        Some(last) if last.is_word => end_before_body(&plain_words(line)),
        Some(last) if matches!(last.kind, Equals | Colon) => after_header.is_some(),
        Some(last) => matches!(last.kind, OpenParen | OpenBrace),
        None => false,
    }
}

/// Whether a body starts after these plain words.
pub(super) fn end_before_body(words: &[Kind]) -> bool {
    matches!(words.last(), Some(Then | Else | Do | Begin | Repeat))
}

/// The words of a line, with each construct put as the plainest one that opens or closes a body in the same way.
///
/// ```text
/// repeat n times    =>  While Name Do
/// def f(a):         =>  Begin
/// ```
pub(super) fn plain_words(line: &[Token]) -> Vec<Kind> {
    let after_header = after_function_header(line).or_else(|| after_module_header(line));
    let mut words = Vec::from_iter(after_header.map(|_| Begin));
    let line = after_header.unwrap_or(line);
    for (index, token) in line.iter().enumerate() {
        let before = index.checked_sub(1).map(|before| line[before].kind);
        let follows_operand = before.is_some_and(|before| OPERAND_ENDS.contains(before));
        let ends_statement = line.get(index + 1).is_none_or(|next| next.kind == Semicolon);
        let is_keyword = follows_operand && !is_assigned(&line[index..]);
        match token.word {
            word if before == Some(End) && ends_statement && (word == If || LOOP_WORDS.contains(word)) => {
                words.pop();
                words.push(if word == If { EndIf } else { EndWhile });
            }
            Times if is_keyword && let Some(repeat) = words.iter().rposition(|&word| word == Repeat) => {
                words[repeat] = While;
                words.push(Do);
            }
            In if is_keyword && line[..index].iter().any(|it| it.word == Var) => words.push(Begin),
            Is if is_keyword || before.is_none() => words.push(Begin),
            _ => match token.kind {
                ElseIf => words.extend([Else, If]),
                For | LoopWord => words.push(While),
                kind if token.is_word || kind == Number => words.push(kind),
                _ => {}
            },
        }
    }
    words
}

/// The tokens after `module M`.
fn after_module_header(line: &[Token]) -> Option<&[Token]> {
    match line {
        [word, name, rest @ ..] if (word.kind, word.word) == (Name, Program) && name.is_word => Some(rest),
        _ => None,
    }
}

/// The tokens after a header such as `def f(a) -> int`, or after the `f(a)` of `f(a) =`. A body in braces does not count.
fn after_function_header(line: &[Token]) -> Option<&[Token]> {
    let has_keyword = matches!(line, [word, name, ..] if matches!(word.word, Proc | Type) && name.is_word);
    let (name, parameters) = line[usize::from(has_keyword)..].split_first()?;
    let rest = match &parameters[parenthesized_length(parameters)?..] {
        [colon, result, rest @ ..] if colon.kind == Colon && result.is_word => rest,
        [minus, greater, _, rest @ ..] if (minus.kind, greater.kind) == (Minus, Greater) => rest,
        [word, results @ ..] if word.word == Returns => &results[parenthesized_length(results)?..],
        rest => rest,
    };
    let is_header = if has_keyword {
        line.iter().all(|token| token.kind != OpenBrace)
    } else {
        name.is_word && matches!(rest, [sign] if matches!(sign.kind, Equals | Colon))
    };
    is_header.then_some(rest)
}
