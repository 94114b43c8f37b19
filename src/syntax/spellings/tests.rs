//! The editors colour and indent without the server, so they have lists of words. These tests keep them in step.

use std::collections::BTreeSet;
use std::path::Path;

use super::{WORDS, each, keyword};

fn read(file: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(file)).unwrap()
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

/// The words of each `(od|done)`, `['od', 'done']` and `{ 'od', 'done' }` that has a keyword among them.
fn lists_of_keywords(source: &str) -> Vec<Vec<&str>> {
    let mut lists = Vec::new();
    for bracketed in source.split(['(', ')', '[', ']', '{', '}']) {
        let words: Vec<_> = bracketed
            .split(['|', ','])
            .map(|item| item.trim().trim_matches('\''))
            .collect();
        let is_list = words.len() > 1
            && words
                .iter()
                .all(|word| word.bytes().all(|byte| byte.is_ascii_lowercase()));
        if is_list && words.iter().any(|word| keyword(word).is_some()) {
            lists.push(words);
        }
    }
    lists
}

#[test]
fn each_list_of_openers_or_closers_has_all_their_spellings() {
    for (file, count) in [
        ("editors/neovim/lua/while-lsp/closers.lua", 11),
        ("editors/neovim/lua/while-lsp/indent.lua", 1),
        ("editors/vscode/src/closers.ts", 11),
        ("editors/vscode/language-configuration.json", 1),
    ] {
        let source = read(file);
        let lists = lists_of_keywords(&source);
        assert_eq!(lists.len(), count, "the lists of {file} are {lists:?}");
        for list in lists {
            let kinds: Vec<_> = list.iter().filter_map(|word| keyword(word)).collect();
            let spellings = each(WORDS)
                .filter(|(kind, _)| kinds.contains(kind))
                .map(|(_, word)| word);
            assert_eq!(BTreeSet::from_iter(list), spellings.collect(), "in {file}");
        }
    }
}
