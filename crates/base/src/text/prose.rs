//! Small helpers for writing sentences.

use std::fmt::Display;

use itertools::Itertools;

/// "1 argument", "2 arguments".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "a", "a and b", "a, b and c", where `conjunction` is "and".
pub fn listing(items: impl IntoIterator<Item = impl Display>, conjunction: &str) -> String {
    let mut items = items.into_iter().map(|item| item.to_string()).collect_vec();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} {conjunction} {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// The text with every run of white space turned into one space.
pub fn one_line(text: &str) -> String {
    text.split_whitespace().join(" ")
}

/// The text on one line of at most `limit` characters.
pub fn abbreviate(text: &str, limit: usize) -> String {
    let line = one_line(text);
    if line.chars().count() <= limit {
        line
    } else {
        line.chars().take(limit - 1).chain(['…']).collect()
    }
}

/// As in `S₁₂`.
pub fn subscript(number: usize) -> String {
    let lowered = |digit: char| char::from_u32(u32::from('₀') + digit.to_digit(10)?);
    number.to_string().chars().filter_map(lowered).collect()
}

/// As in `[x := 1]¹²`.
pub fn superscript(number: u32) -> String {
    let raised = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit.to_digit(10)? as usize);
    number.to_string().chars().filter_map(raised).collect()
}
