//! Writes a set or an equation in LaTeX's math mode. It splits the text into words and symbols, translates each, and
//! allows a line break after each comma, so that a long set fits a column.

use itertools::Itertools;

use super::glyphs::glyphs;
use super::text;
use crate::report::Cell;

/// A longer name or number is cut, so that it fits any column.
const LONGEST_PIECE: usize = 8;
/// The English in equations and sets.
const WORDS: [&str; 9] = ["unreachable", "where", "is", "if", "can", "be", "else", "true", "false"];

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || unicode_normalization::char::is_combining_mark(character)
}

pub(super) fn formula(source: &str) -> String {
    let mut latex = String::new();
    let runs = source.chars().chunk_by(|&it| is_in_word(it));
    let runs = runs.into_iter().map(|(_, run)| run.collect::<String>()).collect_vec();
    for (index, run) in runs.iter().enumerate() {
        let is_english = |run: Option<&String>| run.is_some_and(|it| WORDS.contains(&it.as_str()));
        if run.starts_with(is_in_word) {
            latex += &word(run);
            continue;
        }
        // Mathematics ignores spaces, and words need them.
        if run.starts_with(' ') && (run.trim().is_empty() || is_english(runs.get(index.wrapping_sub(1)))) {
            latex += r"\ ";
        }
        for (at, character) in run.char_indices() {
            latex += &symbol(character, run[at + character.len_utf8()..].starts_with(' '));
        }
        if run.ends_with(' ') && !run.trim().is_empty() && is_english(runs.get(index + 1)) {
            latex += r"\ ";
        }
    }
    if latex.is_empty() { latex } else { format!("${latex}$") }
}

fn word(word: &str) -> String {
    let is_capitals = |name: &str| name.len() > 1 && name.chars().all(|it| it.is_ascii_uppercase());
    match word.rsplit_once('_') {
        Some((name, side @ ("entry" | "exit"))) if is_capitals(name) => {
            return format!(r"\mathsf{{{name}}}_{{\mathit{{{side}}}}}");
        }
        _ if is_capitals(word) && word.len() <= LONGEST_PIECE => return format!(r"\mathsf{{{word}}}"),
        _ if WORDS.contains(&word) => return format!(r"\mbox{{{word}}}"),
        _ => {}
    }
    let letters = glyphs(word, false);
    let piece = |letters: &[super::glyphs::Glyph]| {
        let latex = letters.iter().map(|it| &it.latex).join("");
        match word {
            _ if word.is_ascii() && (word.len() == 1 || word.chars().all(|it| it.is_ascii_digit())) => latex,
            _ => format!(r"\mbox{{\itshape {latex}}}"),
        }
    };
    letters.chunks(LONGEST_PIECE).map(piece).join(r"\penalty999 ")
}

fn symbol(character: char, is_before_space: bool) -> String {
    match character {
        ' ' => String::new(),
        ',' | ';' if is_before_space => format!(r"{character}\allowbreak "),
        ',' => r",\penalty999 ".to_owned(),
        '{' | '}' => format!(r"\{character}"),
        ':' | '?' | '!' => format!("{{{character}}}"),
        '(' | ')' | '[' | ']' | '+' | '-' | '*' | '/' | '=' | '<' | '>' | '|' | '.' => character.to_string(),
        '\'' => "{}'".to_owned(),
        _ => match text(&Cell::from(character.to_string())) {
            latex if latex.starts_with(r"\ensuremath") => latex,
            latex => format!(r"\mbox{{{latex}}}"),
        },
    }
}
