//! Recognizes the two other languages whose files end in `.while`, so that such a file gets one error that says so.
//!
//! Jones's list-based WHILE shows itself by `cons`, `hd` or `tl` before an operand, or by a first line `name read x {`.
//! Pearce's typed While has `type T is`.

use crate::Kind::*;
use crate::error::{Problem, SyntaxError};
use crate::token::{Token, is_assigned};
use crate::vocabulary::{Vocabulary, WordUse};

const LIST_WORDS: [&str; 3] = ["cons", "hd", "tl"];

/// Whether one of those languages has this keyword.
pub(crate) fn is_keyword(word: &str) -> bool {
    word == "type" || LIST_WORDS.contains(&word)
}

/// A quick test that passes whenever `recognize` would, for a file that starts with these tokens.
pub(crate) fn might_recognize(vocabulary: &Vocabulary, start: &[Token]) -> bool {
    has_list_header(start) || vocabulary.has(&WordUse::Foreign)
}

/// `name read x {`
fn has_list_header(tokens: &[Token]) -> bool {
    tokens
        .iter()
        .map(|token| token.kind)
        .take(4)
        .eq([Name, Read, Name, OpenBrace])
}

/// The one message for a file that does not parse because it is in another language.
pub(crate) fn recognize(text: &str, tokens: &[Token]) -> Option<SyntaxError> {
    let spells = |token: &Token, words: &[&str]| token.kind == Name && words.contains(&&text[token.range]);
    let found = |token: &Token, language| Some(SyntaxError::new(language, token.range, text));

    if let Some(header) = tokens
        .windows(3)
        .find(|t| spells(&t[0], &["type"]) && t[1].kind == Name && t[2].word == Is)
    {
        return found(&header[0], Problem::TypedLanguage);
    }
    if has_list_header(tokens) {
        return found(&tokens[0], Problem::ListLanguage);
    }
    let is_own_name = |t: &[Token]| spells(&t[0], &LIST_WORDS) && is_assigned(t);
    let is_own_procedure = |t: &[Token]| matches!(t[0].word, Proc | Type) && spells(&t[1], &LIST_WORDS);
    if tokens.windows(3).any(|t| is_own_name(t) || is_own_procedure(t)) {
        return None;
    }
    let applied = tokens.windows(3).find(|t| {
        let takes_operand = t[1].line == t[2].line
            && (t[2].is_word || t[2].kind == Number || (t[2].kind == OpenParen && !t[1].touches(t[2])));
        spells(&t[1], &LIST_WORDS) && takes_operand && !matches!(t[0].kind, Semicolon | CloseBrace | Call)
    })?;
    found(&applied[1], Problem::ListLanguage)
}
