//! Decides which keywords are really names, and which names are keywords. A keyword is a variable wherever it cannot
//! be a keyword. A contextual word is a keyword only where it cannot be a variable or a procedure.

use rustc_hash::FxHashSet;

use super::Kind::*;
use super::kind::{CLOSERS, CLOSING_BRACKETS, KindSet, SEQUENCE_ENDS, SIGNS};
use super::operands::{
    Due, NAMING_WORDS, due_after, end_before_test_of_for, end_in_result_type, end_in_stepped_target,
    follows_word_with_operand,
};
use super::token::{LOOKAHEAD, Token, is_assigned, is_label, is_stepped, items_in_brackets, parenthesized_length};

/// The keywords that give a program its structure. They are names only in a file that assigns to them.
const STRUCTURAL: KindSet = KindSet::of(&[If, Then, Else, While, Do, Goto, EndIf, And, Or]);
/// What can follow an operand, apart from an operator.
const AFTER_OPERAND: KindSet = CLOSERS.with(&[Semicolon, Comma, Colon, Then, Do, Else, Goto, OpenBrace]);

/// What starts an operand, and cannot follow one.
const STARTS_OPERAND: KindSet = KindSet::of(&[Name, Number, Not, Question]);

/// The contextual words that can follow an operand.
const AFTER_VALUE: KindSet = KindSet::of(&[To, DownTo, By, Times, In, Until, ElseIf, EndWhile, Invariant]);

/// The contextual words that start or end a body. They are settled here, so that they can be counted before parsing.
const CONTEXTUAL_STRUCTURE: KindSet = KindSet::of(&[ElseIf, Until, EndWhile, For, LoopWord, Repeat, In]);

/// Gives each word its kind, and tells whether that took a look at the whole file.
pub(super) fn resolve_names(text: &str, tokens: &mut [Token]) -> bool {
    for index in 1..tokens.len() {
        if tokens[index].kind == Name && tokens[index].word != Name && is_operand_before_word(tokens, index) {
            tokens[index].word = Name;
        }
    }
    let is_open = |token: &Token| {
        if token.kind == Name {
            CONTEXTUAL_STRUCTURE.contains(token.word)
        } else {
            token.is_word
        }
    };
    let words = (0..tokens.len())
        .filter(|&index| is_open(&tokens[index]))
        .collect::<Vec<_>>();
    let mut assigned = FxHashSet::default();
    for &index in &words {
        let is_type = tokens[index].kind == Type
            && index > 0
            && (tokens[index - 1].kind == Colon || end_in_result_type(&tokens[..=index]));
        let is_compared = matches!(tokens[index].kind, True | False | Read) && wants_operand(tokens, index);
        if tokens[index].kind != Name && is_assigned(&tokens[index..]) && !is_type && !is_compared {
            (tokens[index].kind, tokens[index].word) = (Name, Name);
            assigned.insert(&text[tokens[index].range]);
        }
    }
    let procedures = Procedures::of(text, tokens, &words);
    for &index in &words {
        let spelling = &text[tokens[index].range];
        if tokens[index].kind != Name {
            if is_name(tokens, index, assigned.contains(spelling)) {
                (tokens[index].kind, tokens[index].word) = (Name, Name);
            }
        } else if tokens[index].word != Name
            && is_keyword(tokens, index)
            && !(procedures.contains(spelling) && looks_called(tokens, index))
        {
            tokens[index].kind = tokens[index].word;
        }
    }
    let has_distant_closers = resolve_closers_after_return(text, tokens, &words);
    has_distant_closers || !assigned.is_empty() || !procedures.defined.is_empty() || !procedures.called.is_empty()
}

/// In `return rof`, the word is a value only if the file has a variable of that name. Tells whether there was one
/// to decide.
fn resolve_closers_after_return(text: &str, tokens: &mut [Token], words: &[usize]) -> bool {
    let mut doubtful = Vec::new();
    let mut variables = FxHashSet::default();
    for &index in words {
        let word = tokens[index];
        if word.kind != Name || !SEQUENCE_ENDS.contains(word.word) {
            continue;
        }
        if tokens[..index].last().is_some_and(|it| it.kind == Return) {
            doubtful.push(index);
        } else {
            variables.insert(&text[word.range]);
        }
    }
    for &index in &doubtful {
        if !variables.contains(&text[tokens[index].range]) {
            tokens[index].kind = tokens[index].word;
        }
    }
    !doubtful.is_empty()
}

/// The `step` of `a + step mod 2` or of `let x := step in`. As a keyword, it would take the next word for a name.
fn is_operand_before_word(tokens: &[Token], index: usize) -> bool {
    let (previous, word, next) = (tokens[index - 1], tokens[index], tokens[index + 1]);

    let is_due = match previous.word {
        Return | To | DownTo | By | Until | ElseIf | LoopWord | For | Fail | Invariant | Requires | Ensures | Print
            if previous.kind != Print && previous.line == word.line =>
        {
            // In `to step by 2` the first word is a keyword, and in `:= to step step` the second.
            let may_end_body = SEQUENCE_ENDS.contains(word.word) && !next.kind.is_binary_operator();
            due_after(&tokens[..index - 1]) != Due::Operand && !may_end_body
        }
        Goto | Call => true,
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

/// The contextual words that the file uses like the names of procedures.
#[derive(Default)]
struct Procedures<'a> {
    defined: FxHashSet<&'a str>,
    /// `loop(n) { S }` can be a definition or a loop. It is a definition if there is a call too.
    with_body: FxHashSet<&'a str>,
    called: FxHashSet<&'a str>,
}

impl<'a> Procedures<'a> {
    fn of(text: &'a str, tokens: &[Token], words: &[usize]) -> Self {
        let mut procedures = Self::default();
        for &index in words.iter().filter(|&&index| tokens[index].kind == Name) {
            procedures.note(&text[tokens[index].range], tokens, index);
        }
        procedures
    }

    fn note(&mut self, spelling: &'a str, tokens: &[Token], index: usize) {
        let word = tokens[index];
        let previous = tokens[..index].last().filter(|previous| previous.line == word.line);
        if previous.is_some_and(|it| it.kind == Proc || is_function_header(*it, tokens[index + 1])) {
            self.defined.insert(spelling);
        }
        let Some(length) = parenthesized_length(&tokens[index + 1..]) else {
            return;
        };
        let (close, next) = (tokens[index + length], tokens[index + 1 + length]);
        let ends_line = next.line != close.line && next.kind != OpenBrace;
        let is_call = previous.is_some_and(|it| it.kind == Call)
            || next.kind == Semicolon
            || next.kind.is_closer()
            || (ends_line && word.word != ElseIf);
        let has_several = items_in_brackets(&tokens[index + 1..]) > Some(1);
        let set = match word.word {
            _ if length == 2 => &mut self.defined,
            ElseIf | LoopWord | Repeat if next.kind == OpenBrace && has_several => &mut self.defined,
            Until | EndWhile | In if next.kind == OpenBrace && next.line == close.line => &mut self.defined,
            ElseIf if next.kind == OpenBrace && !tokens[..index].iter().rev().any(|it| it.kind == If) => {
                &mut self.defined
            }
            ElseIf | LoopWord | Repeat if next.kind == OpenBrace => &mut self.with_body,
            ElseIf | LoopWord | Repeat if is_call => &mut self.called,
            _ => return,
        };
        set.insert(spelling);
    }

    fn contains(&self, spelling: &str) -> bool {
        self.defined.contains(spelling) || (self.with_body.contains(spelling) && self.called.contains(spelling))
    }
}

fn looks_called(tokens: &[Token], index: usize) -> bool {
    parenthesized_length(&tokens[index + 1..]).is_some_and(|length| {
        let (close, next) = (tokens[index + length], tokens[index + 1 + length]);
        next.kind != Do || next.line != close.line
    })
}

/// Whether a contextual word stands where no variable could.
fn is_keyword(tokens: &[Token], index: usize) -> bool {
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
    let is_left_operand =
        next.kind.is_binary_operator() && !SIGNS.contains(next.kind) && next.line == word.line && !starts_test;
    let is_variable = is_assigned(rest)
        || is_stepped(rest)
        || is_label(rest)
        || is_in_list
        || is_left_operand
        || is_after_prefix_step(tokens, index)
        || end_before_test_of_for(&tokens[..index]);
    // No operand is followed by another, so in `print until x > 0` the word is none.
    let has_operand = next.line == word.line && STARTS_OPERAND.contains(next.word);
    let is_operand = wants_operand(tokens, index) && !has_operand && (before != Repeat || is_in_count(rest));
    let lacks_declaration = word.word == In && previous.is_none_or(|it| matches!(it.kind, OpenParen | OpenBracket));
    !is_named && !is_variable && !is_operand && !lacks_declaration
}

/// The `step` of `++step`
fn is_after_prefix_step(tokens: &[Token], index: usize) -> bool {
    let [before @ .., sign] = &tokens[..index] else {
        return false;
    };
    let is_postfix = before.last().is_some_and(|it| it.line == sign.line) && end_in_stepped_target(before);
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
    (rest[1].word == Times || rest[1].kind.is_binary_operator()) && !has_sign && header.any(|it| it.word == Times)
}

fn is_name(tokens: &[Token], index: usize, is_assigned_somewhere: bool) -> bool {
    let word = tokens[index];
    let next = tokens[index + 1];
    let previous = index
        .checked_sub(1)
        .map(|index| tokens[index])
        .filter(|previous| previous.line == word.line);
    let next_kind = if next.line == word.line { next.kind } else { Semicolon };
    if previous
        .is_some_and(|previous| matches!(previous.kind, Goto | Call | Proc) || is_function_header(previous, next))
    {
        return is_assigned_somewhere || word.kind == EndIf || !STRUCTURAL.contains(word.kind);
    }
    if end_in_result_type(&tokens[..=index]) {
        return false;
    }
    if previous.is_some_and(|previous| previous.kind == Return) && SEQUENCE_ENDS.contains(word.kind) {
        return is_assigned_somewhere
            && !tokens
                .iter()
                .take(10_000)
                .any(|token| matches!(token.kind, Then | Do | Begin) || token.word == Is);
    }
    if !wants_operand(tokens, index) {
        let after_operand =
            previous.is_some_and(|p| matches!(p.kind, Name | Number | Question | CloseParen | CloseBracket));
        let is_called = matches!(word.kind, Divide | Remainder | Call | Program | Proc) && next_kind == OpenParen;
        return is_label(&tokens[index..])
            || (is_assigned_somewhere && word.touches(next) && is_stepped(&tokens[index..]) && word.kind != Print)
            || (is_called && !after_operand);
    }
    // With a missing operand, as in `if x > then`, the keyword must stay one.
    let could_be_keyword = STRUCTURAL.contains(word.kind) || matches!(word.kind, True | False | Not | Read);
    let is_indexed = next_kind == OpenBracket && word.touches(next);
    let is_called = matches!(word.kind, Divide | Remainder | Input) && next_kind == OpenParen;
    let fits = match previous {
        Some(_) => {
            next_kind.is_binary_operator()
                || AFTER_OPERAND.contains(next_kind)
                || is_indexed
                || is_called
                || (AFTER_VALUE.contains(next.word) && (is_assigned_somewhere || !matches!(word.kind, Type | Var)))
        }
        None => next_kind.is_binary_operator() && !SIGNS.contains(next_kind),
    };
    fits && (is_assigned_somewhere || !could_be_keyword)
}

/// Whether the word between these two is the name in `fun mod(` or `int div(`.
fn is_function_header(previous: Token, next: Token) -> bool {
    matches!(previous.word, Proc | Type) && next.kind == OpenParen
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
