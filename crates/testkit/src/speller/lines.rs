//! Words, lines, comments and labels.

use itertools::Itertools;

use super::{LabelStyle, Speller, Spelling};

impl Speller<'_> {
    pub(super) fn word(&self, word: &str) -> String {
        if self.spelling.is_upper_case {
            word.to_uppercase()
        } else {
            word.to_owned()
        }
    }

    pub(super) fn line(&mut self, depth: usize, start: &str) {
        self.line_after(&" ".repeat(self.margin), depth, start);
    }

    pub(super) fn line_after(&mut self, margin: &str, depth: usize, start: &str) {
        if let Some((open, close)) = self.spelling.comment.filter(|_| self.rng.u8(..4) == 0) {
            self.text += &format!(" {open} note {}{close}", self.text.len());
        }
        let Spelling {
            newline,
            indent,
            is_one_line,
            labels,
            ..
        } = self.spelling;
        let indent = if labels == LabelStyle::Numbered { "   " } else { indent }.repeat(depth);
        self.text += &if is_one_line {
            format!(" {start}")
        } else {
            format!("{newline}{margin}{indent}{start}")
        };
    }

    /// Breaks some lines of a test or a call, before or after an operator and after a comma.
    pub(super) fn wrapped(&mut self, text: &str) -> String {
        let mut wrapped = String::new();
        for (word, next) in text.split(' ').chain([""]).tuple_windows() {
            let is_operator = |word: &str| ["+", "<", ">", "&&", "||", "and", "or", "∧", "∨"].contains(&word);
            let can_break = word.ends_with(',') || is_operator(word) || word == "%" || is_operator(next);
            wrapped += word;
            if self.spelling.wraps && can_break && self.rng.u8(..3) == 0 {
                wrapped += &format!("{}{}", self.spelling.newline, " ".repeat(self.rng.usize(..24)));
            } else if !next.is_empty() {
                wrapped += " ";
            }
        }
        wrapped
    }

    pub(super) fn label(&self, label: usize) -> String {
        let stem = if self.spelling.labels == LabelStyle::OnOwnLine {
            "l"
        } else {
            ["again", "l", "at"][label % 3]
        };
        format!("{stem}{label}")
    }

    /// One of several words with the same meaning. A procedure of the file takes a word's meaning away.
    pub(super) fn one_of(&mut self, words: &[&str]) -> String {
        let free: Vec<&str> = words.iter().copied().filter(|word| !self.is_procedure(word)).collect();
        let word = self.rng.choice(free).unwrap_or(words[0]);
        self.word(word)
    }

    pub(super) fn is_procedure(&self, name: &str) -> bool {
        self.model.procedures.iter().any(|it| it.name == name)
    }

    /// Blocks are numbered in text order anyway, so writing the numbers out changes nothing.
    pub(super) fn block(&mut self, text: String) -> String {
        self.blocks += 1;
        if self.spelling.has_brackets {
            format!("[{text}]^{}", self.blocks)
        } else {
            text
        }
    }
}
