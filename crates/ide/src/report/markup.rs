//! Escapes text from the user's program, so that Markdown does not read it as markup, nor a terminal as commands.

use base::text::stray_byte;
use itertools::Itertools;

/// Whether the character could command a terminal, break a line, reorder the text around it, or is no text at all.
pub fn is_unprintable(character: char) -> bool {
    let is_separator = matches!(character, '\u{2028}' | '\u{2029}');
    let sets_direction = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    character.is_control() || is_separator || sets_direction || stray_byte(character).is_some()
}

/// What is shown for the character within one line.
pub(super) fn printable(character: char) -> char {
    if !is_unprintable(character) {
        character
    } else if character.is_whitespace() {
        ' '
    } else {
        char::REPLACEMENT_CHARACTER
    }
}

/// Escapes only where Markdown needs it, because some editors show the backslashes.
pub fn markdown(text: &str) -> String {
    let padded = std::iter::once(' ').chain(text.chars().map(printable)).chain([' ']);
    let mut escaped = String::with_capacity(text.len());
    for (before, character, after) in padded.tuple_windows() {
        let is_markup = match character {
            '*' => before != ' ' || after != ' ',
            '_' => !before.is_alphanumeric() || !after.is_alphanumeric(),
            '<' => after != ' ' && after != '=',
            '&' => after.is_alphabetic() || after == '#',
            other => "\\`|[]~$#".contains(other),
        };
        if is_markup {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// A Markdown code span, with a fence longer than any run of backticks inside.
pub(crate) fn markdown_code(text: &str) -> String {
    let text: String = text.chars().map(printable).collect();
    let longest = text
        .split(|character| character != '`')
        .map(str::len)
        .max()
        .unwrap_or(0);
    let fence = "`".repeat(longest + 1);
    // Markdown takes one space off each end, if both have one.
    let has_spaces_around = text.starts_with(' ') && text.ends_with(' ') && !text.trim().is_empty();
    let pad = if longest > 0 || has_spaces_around { " " } else { "" };
    format!("{fence}{pad}{text}{pad}{fence}")
}

/// A fenced block of Markdown, which no line inside can end.
pub(super) fn markdown_listing(text: &str) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max();
    let fence = "`".repeat(longest.unwrap_or(0).max(2) + 1);
    format!("{fence}while\n{}\n{fence}", terminal(text))
}

/// Code in the cell of a Markdown table, which a `|` would end even inside a code span.
pub(super) fn markdown_code_in_cell(text: &str) -> String {
    // Parsers disagree on whether the `|` of `\\|` is escaped, so a span ends between a backslash and a `|`.
    let mut cell = String::new();
    let mut rest = text;
    while let Some(at) = rest.find(r"\|") {
        cell += &markdown_code(&rest[..=at]).replace('|', r"\|");
        cell += r"\|";
        rest = &rest[at + 2..];
    }
    if !rest.is_empty() {
        cell += &markdown_code(rest).replace('|', r"\|");
    }
    cell
}

/// Text for a terminal, which must not be able to send it commands.
pub fn terminal(text: &str) -> String {
    text.replace(
        |character| is_unprintable(character) && character != '\n' && character != '\t',
        "\u{fffd}",
    )
}

/// Lines of a program for a terminal, with one character for each of the program's.
pub fn terminal_source(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        shown.push(match character {
            // After a lone CR, a terminal would write the next line over this one.
            '\r' if !text[at..].starts_with("\r\n") => '\n',
            '\r' | '\n' | '\t' => character,
            _ if is_unprintable(character) => char::REPLACEMENT_CHARACTER,
            _ => character,
        });
    }
    shown
}

/// A file's name for a terminal: on one line, and with escapes such as `\u{1b}`, by which the file can be found.
pub fn terminal_name(name: &str) -> String {
    let mut shown = String::with_capacity(name.len());
    for character in name.chars() {
        if is_unprintable(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_users_text_is_escaped_and_facts_are_left_alone() {
        assert_eq!(
            markdown("a * b, a < b, b_1, (x,?), p->x"),
            "a * b, a < b, b_1, (x,?), p->x"
        );
        assert_eq!(
            markdown("_x_ || *p* <b> [a](u) &lt;"),
            r"\_x\_ \|\| \*p\* \<b> \[a\](u) \&lt;"
        );
        assert_eq!(markdown_code("print \"`x`\""), "`` print \"`x`\" ``");
    }
}
