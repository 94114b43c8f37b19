//! Indentation while the user types: whether a line opens a body, and where a closer such as `od` or `else` belongs.
//!
//! ```text
//! while a do            while a do
//!   if b then    =>       if b then
//!     skip                  skip
//!     od;               od;
//! ```
//!
//! From the closer, the search goes up through the lines that enclose it, until one of them opens what it closes. It
//! reads tokens and not the tree, since the parser would take the closer's wrong indentation for what the author means.
//! Indentation can decide where a body ends, so in any doubt a closer stays where it is. See `docs/editors.md`.

mod keywords;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use base::cancel::Ticker;
use base::limits;
use base::text::{Edit, Edits, indentation, line_break, line_end, offset};

use crate::Kind::*;
use crate::token::{Token, is_label};
use crate::{Spellings, lexer};
use keywords::Closer;

/// The lines, counted from 0, that one cursor has typed in a row. Enter has finished all but the last.
#[derive(Clone, Copy)]
pub struct TypedLines {
    pub first: usize,
    pub last: usize,
    /// Until its line is finished, `fi` may still become `first` or `fi := 1`.
    pub is_last_finished: bool,
}

#[derive(Default)]
pub struct LineRole {
    /// The next line is the first of a body.
    pub opens_body: bool,
    pub starts_with_closer: bool,
}

struct SourceLine<'a> {
    /// Where its indentation starts.
    start: usize,
    /// As it is after the moves so far.
    indentation: Cow<'a, str>,
    tokens: &'a [Token],
}

pub fn role_of_line(text: &str, spellings: &Spellings, number: usize) -> LineRole {
    let tokens = tokens_of(text, spellings);
    match source_lines(text, &tokens).get(number) {
        Some(line) => LineRole {
            opens_body: keywords::opens_body(line.tokens),
            starts_with_closer: Closer::at_start_of(line.tokens).is_some(),
        },
        None => LineRole::default(),
    }
}

/// Moves each finished closer among the typed lines to the left, under the line that opens what it closes.
///
/// What was typed after a closer moves with it, so the result is the same whether an editor asks after each line or
/// only after several.
pub fn outdent_closers(text: &str, spellings: &Spellings, typed: &[TypedLines]) -> Edits {
    let tokens = tokens_of(text, spellings);
    let mut lines = source_lines(text, &tokens);
    let mut ticker = Ticker::default();
    for typed in typed {
        if typed.last >= lines.len() {
            continue;
        }
        for number in typed.first..typed.last + usize::from(typed.is_last_finished) {
            ticker.tick();
            let Some(new) = new_indentation(&lines, number, typed.last) else {
                continue;
            };
            let old = lines[number].indentation.clone();
            for line in &mut lines[number..=typed.last] {
                if let Some(rest) = line.indentation.strip_prefix(&*old) {
                    line.indentation = format!("{new}{rest}").into();
                }
            }
        }
    }

    let mut edits = Vec::new();
    for line in &lines {
        if let Cow::Owned(new) = &line.indentation {
            let edit = Edit::between(indentation(text, line.start), new);
            edits.push(Edit::replace(edit.range + offset(line.start), edit.text));
        }
    }
    Edits::from_iter(edits)
}

fn tokens_of(text: &str, spellings: &Spellings) -> Vec<Token> {
    if text.len() > limits::FILE_BYTES {
        return Vec::new();
    }
    let mut tokens = lexer::lex(text, spellings).tokens;
    tokens.pop_if(|last| last.kind == EndOfFile);
    tokens
}

fn source_lines<'a>(text: &'a str, mut tokens: &'a [Token]) -> Vec<SourceLine<'a>> {
    let (mut lines, mut start) = (Vec::new(), 0);
    loop {
        let end = line_end(text, start);
        let count = tokens.iter().take_while(|it| it.range.start() < offset(end)).count();
        lines.push(SourceLine {
            start: end - text[start..end].trim_start_matches('\u{feff}').len(),
            indentation: indentation(text, start).into(),
            tokens: &tokens[..count],
        });
        tokens = &tokens[count..];
        match line_break(&text[end..]) {
            Some(line_break) => start = end + line_break.len(),
            None => return lines,
        }
    }
}

/// Where line `number` belongs, if it starts with a closer that is too deep. The lines up to `last` will move with it.
fn new_indentation(lines: &[SourceLine], number: usize, last: usize) -> Option<String> {
    let has_code = |line: &&SourceLine| !line.tokens.is_empty();
    let (line, above) = (&lines[number], lines[..number].iter().rev().filter(has_code));
    let opener = match Closer::at_start_of(line.tokens)? {
        Closer::Bracket => line_of_opening_bracket(above)?,
        closer => line_of_opening_word(above, closer, &line.indentation)?,
    };
    // A line that stays behind, deeper than the closer's new place, could fall into another body.
    let next = lines[last + 1..].iter().find(has_code);
    let leaves_line_behind = next.is_some_and(|next| !opener.indentation.starts_with(&*next.indentation));
    (is_deeper(&line.indentation, &opener.indentation) && !leaves_line_behind).then(|| opener.indentation.to_string())
}

/// Where tabs and spaces are mixed, neither of two lines may be deeper than the other.
fn is_deeper(indentation: &str, other: &str) -> bool {
    indentation.len() > other.len() && indentation.starts_with(other)
}

/// `above` has the lines with code, from the closer upwards.
fn line_of_opening_word<'a>(
    above: impl Iterator<Item = &'a SourceLine<'a>>,
    closer: Closer,
    indentation_of_closer: &'a str,
) -> Option<&'a SourceLine<'a>> {
    // The least indentation so far. Only a line with less encloses the closer.
    let mut least = indentation_of_closer;
    let mut below: Option<&SourceLine> = None;
    for line in above {
        let is_nearest = below.is_none();
        let is_level_with_next = below.is_some_and(|below| below.indentation == line.indentation);
        below = Some(line);
        if is_deeper(&line.indentation, least) && !is_nearest {
            continue;
        }
        // The user has put the closer left of the line above it, or a label or a mix of tabs and spaces hides a depth.
        if !least.starts_with(&*line.indentation) || is_label(line.tokens) {
            return None;
        }
        let words = keywords::plain_words(line.tokens);
        // A body that is not indented hides where it ends.
        if is_level_with_next && keywords::end_before_body(&words) {
            return None;
        }
        if is_nearest || line.indentation != least {
            if closer.is_left_open_by(&words) {
                return Some(line);
            }
            // With several headers on a line, the closer may belong to an inner one.
            if words.iter().filter(|word| matches!(word, If | While | Repeat)).count() > 1 {
                return None;
            }
        }
        least = &line.indentation;
        if least.is_empty() {
            break;
        }
    }
    None
}

fn line_of_opening_bracket<'a>(above: impl Iterator<Item = &'a SourceLine<'a>>) -> Option<&'a SourceLine<'a>> {
    let mut unmatched = 1;
    for line in above {
        for token in line.tokens.iter().rev() {
            match token.kind {
                CloseParen | CloseBrace => unmatched += 1,
                OpenParen | OpenBrace if unmatched == 1 => return Some(line),
                OpenParen | OpenBrace => unmatched -= 1,
                _ => {}
            }
        }
    }
    None
}
