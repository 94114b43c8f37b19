//! Reads the settings that describe a course's notation, and so are needed before a text can be parsed: `spell`,
//! `comments`, `ignore` and `external`.

use base::text::{line_end, line_start};
use toml::de::DeValue;

use super::{DirectiveKind, directives, directives_in_raw_text};
use crate::Spellings;

const NAMES: [&str; 3] = ["comments", "ignore", "external"];

/// Takes the value of a comment or a flag. That is one item, or an array as `while.toml` has it.
pub(super) fn add(spellings: &mut Spellings, name: &str, value: &str) -> Result<(), String> {
    match DeValue::parse(value).as_ref().map(toml::Spanned::get_ref) {
        // A pattern such as `[0-9]+` or `[1]` is no array of patterns.
        Ok(DeValue::Array(items)) if items.iter().all(|it| it.get_ref().is_str() || it.get_ref().is_array()) => {
            return items
                .iter()
                .try_for_each(|item| add_item(spellings, name, item.get_ref()));
        }
        Ok(DeValue::String(text)) if name == "ignore" => return spellings.add_ignored(text),
        _ => {}
    }
    match (name, &value.split_whitespace().collect::<Vec<_>>()[..]) {
        ("comments", [opener]) => spellings.add_comment(opener, ""),
        ("comments", [opener, closer]) => spellings.add_comment(opener, closer),
        ("comments", _) => Err("`comments` takes what starts a comment and what ends it, as in `{ }`".to_owned()),
        ("ignore", _) => spellings.add_ignored(value),
        _ => value
            .split(',')
            .try_for_each(|name| spellings.add_external(name.trim())),
    }
}

/// Takes one item of an array.
pub(super) fn add_item(spellings: &mut Spellings, name: &str, item: &DeValue) -> Result<(), String> {
    let pair: Option<Vec<&str>> = item
        .as_array()
        .and_then(|it| it.iter().map(|part| part.get_ref().as_str()).collect());
    match (name, item.as_str(), pair.as_deref()) {
        ("comments", _, Some([opener, closer])) => spellings.add_comment(opener, closer),
        ("comments", ..) => {
            Err(r#"each comment is a pair such as `["{", "}"]`, with `""` for the end of the line"#.to_owned())
        }
        ("ignore", Some(pattern), _) => spellings.add_ignored(pattern),
        ("external", Some(procedure), _) => spellings.add_external(procedure),
        _ => Err(format!("`{name}` takes an array of texts in quotes")),
    }
}

/// What the text's own `while:` comments add. They are needed before it can be parsed, so the comments are found with the
/// spellings that are known from elsewhere. A bad one is left out here, and gets a diagnostic later.
pub fn spellings_in_comments(text: &str, known: &Spellings) -> Spellings {
    let (mut own, mut end) = (Spellings::default(), 0);
    for word in NAMES.iter().chain(&["spell"]) {
        let mut from = 0;
        while let Some(at) = memchr::memmem::find(&text.as_bytes()[from..], word.as_bytes()).map(|it| from + it) {
            from = line_end(text, at);
            if !directives_in_raw_text(&text[line_start(text, at)..from], known).is_empty() {
                end = end.max(from);
            }
        }
    }
    // Such comments mostly stand at the top, so the rest of a long file need not be lexed at each keystroke.
    let start = &text[..if text.len() > base::limits::FILE_BYTES { 0 } else { end }];
    let comments = match crate::lexer::lex(start, known) {
        lexed if lexed.unclosed_comment.is_some() => crate::comments(text, known),
        lexed => lexed.comments,
    };
    for directive in directives(text, &comments, known) {
        let value = &text[directive.value];
        _ = match directive.kind {
            DirectiveKind::Spell { word } => own.add(&text[word], value),
            DirectiveKind::Setting { name } if NAMES.contains(&&text[name]) => add(&mut own, &text[name], value),
            _ => Ok(()),
        };
    }
    own
}
