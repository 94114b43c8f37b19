//! Decides for each word whether it is a keyword or a name. One course's keyword is another's variable, so few words
//! are reserved:
//!
//! ```text
//! end := 100; print end            a keyword, such as `end`, is a name where no keyword could stand
//! for := 1; for i := 1 to for      a contextual word, such as `for`, is a keyword only where no name could
//! ```
//!
//! This runs between the lexer and the parser. A first pass collects the keywords that the file assigns to, and the
//! procedures that are named like a contextual word. A second decides each word from those and the tokens beside it.

mod contextual;
mod contracts;
mod keywords;
mod procedures;

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use contextual::{is_keyword, is_operand_before_word, resolve_closers_after_return};
pub(crate) use contracts::resolve_contracts;
use keywords::{is_closer_after_return, is_name};
use procedures::{KeywordProcedures, looks_called};

use crate::Kind::*;
use crate::kind::{CLOSERS, KindSet, SEQUENCE_ENDS, SPECIFICATION_WORDS};
use crate::operands::{Due, due_after, end_in_result_type, follows_word_with_operand, may_start_formula};
use crate::token::{Token, is_assigned, parenthesized_length};
use crate::vocabulary::{Vocabulary, WordUse};
use crate::{Spellings, other_languages, spellings};

/// What can follow an operand, apart from an operator.
const AFTER_OPERAND: KindSet = CLOSERS.with(&[Semicolon, Comma, Colon, Then, Do, Else, Goto, OpenBrace]);

/// The contextual words that can follow an operand.
const AFTER_VALUE: KindSet = KindSet::of(&[To, DownTo, By, Times, In, Until, ElseIf, EndWhile, Invariant, Variant]);

/// The contextual words that start or end a body. They are decided here, because `best_convention` counts them before
/// parsing. The parser decides the others.
const CONTEXTUAL_STRUCTURE: KindSet = KindSet::of(&[ElseIf, Until, EndWhile, For, LoopWord, Repeat, In]);

pub(crate) struct Resolved {
    pub vocabulary: Vocabulary,
    /// The kind of some word depends on more of the file than its vocabulary.
    pub has_distant_words: bool,
}

/// Gives each word its kind. The text is all or part of a file with the vocabulary `of_file`.
pub(crate) fn resolve_names(
    text: &str,
    tokens: &mut [Token],
    own_spellings: &Spellings,
    of_file: &Vocabulary,
) -> Resolved {
    for index in 1..tokens.len() {
        if tokens[index].kind == Name && tokens[index].word != Name && is_operand_before_word(tokens, index) {
            tokens[index].word = Name;
        }
    }
    let is_open = |token: &Token| {
        if token.kind == Name {
            CONTEXTUAL_STRUCTURE.contains(token.word)
        } else {
            token.is_word && !SPECIFICATION_WORDS.contains(token.kind)
        }
    };
    let words = (0..tokens.len())
        .filter(|&index| is_open(&tokens[index]))
        .collect::<Vec<_>>();
    let mut vocabulary = Vocabulary::default();
    for &index in &words {
        let is_type = tokens[index].kind == Type
            && index > 0
            && (tokens[index - 1].kind == Colon || end_in_result_type(&tokens[..=index]));
        let is_compared = matches!(tokens[index].kind, True | False | Read)
            && (wants_operand(tokens, index) || starts_formula(tokens, index));
        if tokens[index].kind != Name && is_assigned(&tokens[index..]) && !is_type && !is_compared {
            (tokens[index].kind, tokens[index].word) = (Name, Name);
            vocabulary.add(WordUse::Assigned(text[tokens[index].range].into()));
        }
    }
    note_printing_procedures(text, tokens, &mut vocabulary);
    let assigned: FxHashSet<SmolStr> = vocabulary
        .assigned()
        .chain(of_file.assigned())
        .map(SmolStr::from)
        .collect();
    let procedures = KeywordProcedures::of(text, tokens, &words);
    let mut has_distant_words = !procedures.is_empty();
    for &index in &words {
        let spelling = &text[tokens[index].range];
        if tokens[index].kind != Name {
            let is_assigned_somewhere = assigned.contains(spelling);
            has_distant_words |= is_assigned_somewhere && is_closer_after_return(tokens, index);
            if is_name(tokens, index, is_assigned_somewhere) {
                (tokens[index].kind, tokens[index].word) = (Name, Name);
            }
        } else if tokens[index].word != Name
            && is_keyword(tokens, index)
            && !(procedures.contains(spelling) && looks_called(tokens, index))
        {
            tokens[index].kind = tokens[index].word;
        }
    }
    has_distant_words |= resolve_closers_after_return(text, tokens, &words);
    let (mut previous, mut indexed) = (EndOfFile, 0);
    for token in tokens {
        if token.kind == Name
            && token.word == Print
            && spellings::prints_by_rule(&text[token.range])
            && assigned.contains(&text[token.range])
        {
            token.word = Name;
        } else if token.kind == EndWhile
            && let Some(closer) = spellings::closer_by_rule(own_spellings.known(&text[token.range]))
        {
            (token.kind, token.word) = (closer, closer);
        }
        if std::mem::replace(&mut previous, token.kind) == Name && token.kind == OpenBracket {
            indexed += 1;
        }
        if token.is_word && token.kind.is_closer() {
            vocabulary.add(WordUse::Closer(token.kind, text[token.range].into()));
        } else if token.kind == Name && other_languages::is_keyword(&text[token.range]) {
            vocabulary.add(WordUse::Foreign);
        }
    }
    vocabulary.add_times(WordUse::Indexed, indexed);
    Resolved {
        vocabulary,
        has_distant_words,
    }
}

/// A word such as `printAll` is no keyword in a file that defines a procedure of that name.
fn note_printing_procedures(text: &str, tokens: &[Token], vocabulary: &mut Vocabulary) {
    for (index, word) in tokens
        .iter()
        .enumerate()
        .filter(|(_, it)| it.kind == Name && it.word == Print)
    {
        let has_keyword = tokens[..index].last().is_some_and(|it| matches!(it.word, Proc | Type));
        let has_body =
            parenthesized_length(&tokens[index + 1..]).is_some_and(|it| tokens[index + 1 + it].kind == OpenBrace);
        if (has_keyword || has_body) && spellings::prints_by_rule(&text[word.range]) {
            vocabulary.add(WordUse::Assigned(text[word.range].into()));
        }
    }
}

/// Whether the word at `index` is the left side of a comparison that starts a formula, as in `{ false = b }`.
fn starts_formula(tokens: &[Token], index: usize) -> bool {
    tokens[index + 1].kind == Equals && may_start_formula(&tokens[..index])
}

/// Whether an operand or a name must come at `index`.
fn wants_operand(tokens: &[Token], index: usize) -> bool {
    // The `*` of `until *` is a whole test.
    if let [.., keyword, star] = tokens[..index]
        && matches!(keyword.kind, Until | While)
        && star.kind == Star
        && (star.line != tokens[index].line || SEQUENCE_ENDS.contains(tokens[index].word))
        && !star.touches(tokens[index])
    {
        return false;
    }
    // These two words need no operand, so a keyword after them may well be one.
    let may_go_without = index > 0 && matches!(tokens[index - 1].word, Fail | Repeat) && tokens[index].kind != Name;
    matches!(due_after(&tokens[..index]), Due::Operand | Due::Variable)
        || (follows_word_with_operand(tokens, index) && !may_go_without)
}
