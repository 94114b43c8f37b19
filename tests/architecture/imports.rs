//! No two files import each other, apart from a module and the files inside it.

use std::collections::{BTreeMap, BTreeSet};

use crate::{Module, source_files};

/// The paths that each module names, such as `super::body::Node`.
struct Sources(BTreeMap<Module, Vec<String>>);

/// `a::{b, c::{d, e}}` gives `a::b`, `a::c::d` and `a::c::e`.
fn expand(tree: &str) -> Vec<String> {
    let (mut paths, mut prefixes, mut current) = (Vec::new(), vec![String::new()], String::new());
    for character in tree.chars().chain([',']).filter(|character| !character.is_whitespace()) {
        if !"{},".contains(character) {
            current.push(character);
            continue;
        }
        let path = format!("{}{current}", prefixes.last().unwrap());
        match character {
            '{' => prefixes.push(path),
            _ if !current.is_empty() => paths.push(path),
            _ => {}
        }
        if character == '}' {
            prefixes.pop();
        }
        current.clear();
    }
    paths
}

fn paths_in(text: &str) -> Vec<String> {
    let code: Vec<_> = text.lines().map(|line| line.split("//").next().unwrap()).collect();
    let code = code.join("\n");
    let imported = code
        .split("use ")
        .skip(1)
        .filter_map(|rest| rest.split_once(';'))
        .flat_map(|(tree, _)| {
            let is_import = tree
                .chars()
                .all(|it| it.is_alphanumeric() || it.is_whitespace() || "_:{},*".contains(it));
            if is_import { expand(tree) } else { Vec::new() }
        });
    let words = code.split(|character: char| !character.is_alphanumeric() && !"_:".contains(character));
    imported
        .chain(
            words
                .filter(|word| word.starts_with("crate::") || word.starts_with("super::"))
                .map(String::from),
        )
        .collect()
}

impl Sources {
    fn read() -> Self {
        let sources = source_files()
            .into_iter()
            .map(|file| (file.module, paths_in(&file.text)));
        Self(sources.collect())
    }

    /// The module that defines what the path names. It follows `pub use`.
    fn resolve(&self, from: &Module, path: &str) -> Module {
        let mut module = from.clone();
        for part in path.split("::") {
            match part {
                "crate" => module.truncate(1),
                "super" => _ = module.pop(),
                "self" => {}
                _ if self.0.contains_key(&[&module[..], &[part.to_owned()]].concat()) => module.push(part.to_owned()),
                _ => {
                    let is_import = |other: &&String| *other != path && other.ends_with(&format!("::{part}"));
                    return self.0[&module]
                        .iter()
                        .find(is_import)
                        .map_or(module.clone(), |it| self.resolve(&module, it));
                }
            }
        }
        module
    }
}

#[test]
fn no_two_files_import_each_other() {
    let (sources, mut imports) = (Sources::read(), BTreeSet::new());
    for (module, paths) in &sources.0 {
        for used in paths.iter().map(|path| sources.resolve(module, path)) {
            if !used.starts_with(module) && !module.starts_with(&used) {
                imports.insert((module.join("/"), used.join("/")));
            }
        }
    }
    assert!(
        imports.contains(&("semantics/ir/blocks".to_owned(), "semantics/ir/body".to_owned())) && imports.len() > 500
    );
    let circles: Vec<_> = imports
        .iter()
        .filter(|(from, to)| from < to && imports.contains(&(to.clone(), from.clone())))
        .collect();
    assert!(circles.is_empty(), "{circles:#?}");
}
