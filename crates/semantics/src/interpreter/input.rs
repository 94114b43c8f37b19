//! Cuts what the user types or pipes in into numbers.

use std::collections::VecDeque;
use std::io::BufRead;

use base::limits;
use base::text::{abbreviate, is_blank};
use num_bigint::BigInt;

pub(super) const RUN_OUT: &str = "the program needs more input than it was given";

pub struct Numbers<'a> {
    source: &'a mut dyn BufRead,
    words: VecDeque<String>,
    pub has_run_out: bool,
}

impl<'a> Numbers<'a> {
    pub fn new(source: &'a mut dyn BufRead) -> Self {
        Self {
            source,
            words: VecDeque::new(),
            has_run_out: false,
        }
    }

    /// Every number of a text.
    pub fn all_in(text: &str) -> Result<Vec<BigInt>, String> {
        let mut bytes = text.as_bytes();
        let (mut numbers, mut all) = (Numbers::new(&mut bytes), Vec::new());
        loop {
            match numbers.take() {
                Ok(number) => all.push(number),
                Err(_) if numbers.has_run_out => return Ok(all),
                Err(cause) => return Err(cause),
            }
        }
    }

    /// Whether `take` may have to wait for a line.
    pub fn needs_a_line(&self) -> bool {
        self.words.is_empty()
    }

    pub fn take(&mut self) -> Result<BigInt, String> {
        loop {
            if let Some(word) = self.words.pop_front() {
                return number(&word)
                    .ok_or_else(|| format!("the input `{}` is not a whole number", abbreviate(&word, 20)));
            }
            let mut line = Vec::new();
            if self.source.read_until(b'\n', &mut line).unwrap_or(0) == 0 {
                self.has_run_out = true;
                return Err(RUN_OUT.to_owned());
            }
            let line = String::from_utf8_lossy(&line);
            let words = line.split(|character| is_blank(character) || character == ',');
            self.words
                .extend(words.filter(|word| !word.is_empty()).map(String::from));
        }
    }
}

fn number(word: &str) -> Option<BigInt> {
    match word {
        "true" => Some(1.into()),
        "false" => Some(0.into()),
        _ if word.len() > limits::NUMBER_DIGITS => None,
        _ => word.parse().ok(),
    }
}
