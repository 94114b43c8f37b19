//! Decides whether a contextual word, such as `for` or `until`, is a keyword at one place.
//!
//! ```text
//! until := 1        x := until + 1        f(a, until)        a name
//! until x > 0                                                a keyword
//! ```
//!
//! It checks the tokens beside the word for each way in which a name can be used, and takes a keyword if none fits.

use rustc_hash::FxHashSet;

use super::{AFTER_OPERAND, AFTER_VALUE, wants_operand};
use crate::Kind::*;
use crate::formulas;
use crate::kind::{CLOSING_BRACKETS, KindSet, OPENING_BRACKETS, SEQUENCE_ENDS, SIGNS};
use crate::operands::{
    Due, NAMING_WORDS, due_after, end_before_test_of_for, end_in_operand, end_in_stepped_target, may_start_formula,
};
use crate::token::{LOOKAHEAD, Token, is_assigned, is_label, is_stepped};

/// What starts an operand, and cannot follow one.
const STARTS_OPERAND: KindSet = KindSet::of(&[Name, Number, Not, Question]);

/// Whether a contextual word stands where no variable could.
pub(super) fn is_keyword(tokens: &[Token], index: usize) -> bool {
    let (rest, word, next) = (&tokens[index..], tokens[index], tokens[index + 1]);
    let previous = tokens[..index].last();
    let before = previous
        .filter(|it| it.line == word.line)
        .map_or(Semicolon, |it| it.word);
    let is_named =
        NAMING_WORDS.contains(before) || matches!(before, Val | Res | Var) || (before == Type && word.word != In);
    let is_in_list = next.kind == Comma
        || (CLOSING_BRACKETS.contains(next.kind)
            && previous.is_some_and(|it| matches!(it.kind, OpenParen | OpenBracket)))
        || (next.kind == CloseParen && previous.is_some_and(|it| it.kind == Semicolon));
    // No statement starts with an operand, so `until > 0` has lost its own.
    let starts_test =
        matches!(word.word, Until | ElseIf) && before == Semicolon && due_after(&tokens[..index]) == Due::Nothing;
    let multiplies = before == OpenParen && next.kind == Star && !next.touches(rest[2]) && !is_assigned(&rest[2..]);
    let is_left_operand = next.kind.is_binary_operator()
        && (!SIGNS.contains(next.kind) || multiplies)
        && next.line == word.line
        && !starts_test;
    let is_variable = is_assigned(rest)
        || is_stepped(rest)
        || is_label(rest)
        || is_in_list
        || is_left_operand
        || (formulas::is_left_operand(word, &rest[1..]) && may_start_formula(&tokens[..index]))
        || is_after_prefix_step(tokens, index)
        || end_before_test_of_for(&tokens[..index]);
    // No operand is followed by another, so in `print until x > 0` the word is none.
    let is_conditional = next.kind == Question && !matches!(before, Print | Repeat) && wants_operand(tokens, index);
    let has_operand = next.line == word.line && STARTS_OPERAND.contains(next.word) && !is_conditional;
    let is_operand = wants_operand(tokens, index) && !has_operand && (before != Repeat || is_in_count(rest));
    let lacks_declaration = word.word == In && previous.is_none_or(|it| matches!(it.kind, OpenParen | OpenBracket));
    !is_named && !is_variable && !is_operand && !lacks_declaration
}

/// Whether the word is an operand that another word follows, like the `step` of `a + step mod 2` or of
/// `let x := step in`. If it counted as a keyword, the next word would be taken for its operand.
pub(super) fn is_operand_before_word(tokens: &[Token], index: usize) -> bool {
    let (previous, word, next) = (tokens[index - 1], tokens[index], tokens[index + 1]);
    let is_due = match previous.word {
        // In `repeat loop times`, the count is a variable.
        LoopWord | For if word.word == Times && tokens[..index - 1].last().is_some_and(|it| it.word == Repeat) => false,
        Return | To | DownTo | By | Until | ElseIf | LoopWord | For | Fail | Invariant | Requires | Ensures
        | Variant | Print
            if previous.kind != Print && previous.line == word.line =>
        {
            // In `to step by 2` the first word is a keyword, and in `:= to step step` the second.
            let is_in_header = matches!(previous.word, To | DownTo | By) && end_in_operand(&tokens[..index - 1]);
            let may_end_body = SEQUENCE_ENDS.contains(word.word) && !next.kind.is_binary_operator() && !is_in_header;
            due_after(&tokens[..index - 1]) != Due::Operand && !may_end_body
        }
        Goto | Call => true,
        OpenParen if previous.line != word.line && tokens[..index - 1].last().is_some_and(|it| it.word == Repeat) => {
            false
        }
        Increment => is_after_prefix_step(tokens, index),
        Semicolon => end_before_test_of_for(&tokens[..index]),
        _ => matches!(due_after(&tokens[..index]), Due::Operand | Due::Variable),
    };
    let is_declaring = matches!(word.word, Val | Res | Type | Var) && matches!(previous.kind, OpenParen | Comma);
    let can_follow = next.kind.is_binary_operator()
        || AFTER_OPERAND.contains(next.kind)
        || (AFTER_VALUE.contains(next.word) && !is_declaring && !is_assigned(&tokens[index + 1..]));
    is_due && next.line == word.line && next.is_word && can_follow
}

/// In `return rof`, the word is a value only if the file has a variable of that name, and otherwise a closer. Decides
/// each such word, and tells whether there was any.
pub(super) fn resolve_closers_after_return(text: &str, tokens: &mut [Token], words: &[usize]) -> bool {
    let mut undecided = Vec::new();
    let mut variables = FxHashSet::default();
    for &index in words {
        let word = tokens[index];
        if word.kind != Name || !SEQUENCE_ENDS.contains(word.word) {
            continue;
        }
        let next = tokens[index + 1];
        // The test after `until` or `elif` can start with a sign or a bracket, but nothing starts so after `rof`.
        let may_start_test = SIGNS.contains(next.kind) || OPENING_BRACKETS.contains(next.kind);
        let goes_on = if may_start_test {
            word.word == EndWhile
        } else {
            next.kind.is_binary_operator()
        };
        let is_operand = goes_on && next.line == word.line;
        if !is_operand && tokens[..index].last().is_some_and(|it| it.kind == Return) {
            undecided.push(index);
        } else {
            variables.insert(&text[word.range]);
        }
    }
    let has_loop = !undecided.is_empty()
        && tokens
            .iter()
            .any(|it| matches!(it.kind, While | For | LoopWord | Repeat));
    for &index in &undecided {
        let closes_other =
            crate::spellings::closer_by_rule(&text[tokens[index].range]).is_some_and(|it| it != EndWhile);
        let can_close = has_loop || closes_other || tokens[index].word != EndWhile;
        if can_close && !variables.contains(&text[tokens[index].range]) {
            tokens[index].kind = tokens[index].word;
        }
    }
    !undecided.is_empty()
}

/// The `step` of `++step`
fn is_after_prefix_step(tokens: &[Token], index: usize) -> bool {
    let [before @ .., sign] = &tokens[..index] else {
        return false;
    };
    let leans_right = |it: &Token| !it.touches(*sign) && sign.touches(tokens[index]);
    let is_postfix =
        before.last().is_some_and(|it| it.line == sign.line && !leans_right(it)) && end_in_stepped_target(before);
    sign.kind == Increment && sign.line == tokens[index].line && !is_postfix
}

/// Whether the word after `repeat` starts a count such as `loop - 1 times`, and no statement.
fn is_in_count(rest: &[Token]) -> bool {
    let on_line = rest.iter().take(LOOKAHEAD).take_while(|it| it.line == rest[0].line);
    let mut header = on_line
        .skip(1)
        .take_while(|it| !matches!(it.kind, Do | OpenBrace | Semicolon));
    // In `repeat repeat -1 times` the sign starts the count of an inner loop.
    let has_sign = rest[0].word == Repeat && SIGNS.contains(rest[1].kind) && rest[1].touches(rest[2]);
    (rest[1].word == Times || rest[1].kind == Caret || rest[1].kind.is_binary_operator())
        && !has_sign
        && header.any(|it| it.word == Times)
}
