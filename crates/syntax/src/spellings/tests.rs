//! The editors colour words, and VS Code indents after Enter, without the server, so they have lists of words.
//! These tests keep them in step.

use std::collections::BTreeSet;
use std::path::Path;

use super::{CONTEXTUAL_WORDS, Kind, WORDS, each, keyword};

/// The words of constructs that we do not read.
const UNCOLOURED: [&str; 6] = ["try", "catch", "finally", "yrt", "par", "with"];

fn read(file: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(file)).unwrap()
}

/// All words that are keywords wherever they stand, and the given ones.
fn keywords_and(contextual: &[&'static str]) -> BTreeSet<&'static str> {
    let keywords = each(WORDS).map(|(_, word)| word).filter(|word| keyword(word).is_some());
    keywords.chain(contextual.iter().copied()).collect()
}

#[test]
fn neovim_colours_every_keyword() {
    let syntax = read("editors/neovim/syntax/while.vim");
    let lists = syntax.lines().filter_map(|line| line.strip_prefix("syntax keyword "));
    let words: BTreeSet<_> = lists.flat_map(|list| list.split(' ').skip(1)).collect();
    assert_eq!(words, keywords_and(&["is"]));
}

#[test]
fn the_textmate_grammar_colours_every_keyword() {
    let grammar: serde_json::Value = serde_json::from_str(&read("syntaxes/while.tmLanguage.json")).unwrap();
    let mut words = BTreeSet::new();
    for pattern in grammar["repository"]["keywords"]["patterns"].as_array().unwrap() {
        let (_, list) = pattern["match"].as_str().unwrap().split_once("(?:").unwrap();
        words.extend(list.split_once(')').unwrap().0.split('|'));
    }
    assert_eq!(words, keywords_and(&["is", "val", "res"]));
}

/// Checks that some pattern has each contextual word, apart from the given ones.
fn assert_has_contextual_words(patterns: &str, apart_from: &[&str]) {
    let patterns = patterns.replace(r"\b", " ");
    let found: BTreeSet<_> = patterns
        .split(|it: char| !it.is_ascii_lowercase() && it != '_')
        .collect();
    let mut missing = Vec::new();
    for (_, word) in each(CONTEXTUAL_WORDS) {
        if !found.contains(word) && !apart_from.contains(&word) && !UNCOLOURED.contains(&word) {
            missing.push(word);
        }
    }
    assert!(missing.is_empty(), "no pattern colours {missing:?}");
}

#[test]
fn neovim_has_a_pattern_for_every_contextual_word() {
    let syntax = read("editors/neovim/syntax/while.vim");
    let patterns: String = syntax
        .lines()
        .filter(|line| line.starts_with("call s:contextual"))
        .collect();
    assert_has_contextual_words(&patterns, &["is", "val", "res"]);
}

#[test]
fn the_textmate_grammar_has_a_pattern_for_every_contextual_word() {
    let grammar: serde_json::Value = serde_json::from_str(&read("syntaxes/while.tmLanguage.json")).unwrap();
    let mut patterns = String::new();
    for pattern in grammar["repository"]["contextual"]["patterns"].as_array().unwrap() {
        for field in ["match", "begin", "end"] {
            // The words in a `(?!…)` are those that must not follow.
            patterns.extend(pattern[field].as_str().and_then(|it| it.split("(?!").next()));
        }
    }
    assert_has_contextual_words(&patterns, &["is", "val", "res"]);
}

fn all_words() -> impl Iterator<Item = (Kind, &'static str)> {
    each(WORDS).chain(each(CONTEXTUAL_WORDS))
}

fn kind_of(word: &str) -> Option<Kind> {
    all_words().find(|&(_, known)| known == word).map(|(kind, _)| kind)
}

/// The words of each `(then|else)` that has a keyword among them.
fn lists_of_keywords(source: &str) -> Vec<Vec<&str>> {
    let mut lists = Vec::new();
    for bracketed in source.split(['(', ')', '[', ']', '{', '}']) {
        let words: Vec<_> = bracketed.split('|').collect();
        let is_list = words.len() > 1
            && words
                .iter()
                .all(|word| word.bytes().all(|byte| byte.is_ascii_lowercase()));
        if is_list && words.iter().any(|word| kind_of(word).is_some()) {
            lists.push(words);
        }
    }
    lists
}

#[test]
fn each_list_of_openers_has_all_their_spellings() {
    let file = "editors/vscode/language-configuration.json";
    let source = read(file);
    let lists = lists_of_keywords(&source);
    assert!(lists.len() >= 4, "the lists of {file} are only {lists:?}");
    for list in lists {
        let kinds: Vec<_> = list.iter().filter_map(|word| kind_of(word)).collect();
        for (kind, word) in all_words() {
            // `module` has a pattern of its own, because it needs a name after it.
            let is_needed = kinds.contains(&kind) && word != "module" && !UNCOLOURED.contains(&word);
            assert!(!is_needed || list.contains(&word), "{list:?} in {file} lacks `{word}`");
        }
    }
}
