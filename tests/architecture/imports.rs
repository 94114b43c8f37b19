//! No two files import each other, apart from a module and the files inside it. The top modules of a crate form no
//! circle of any length.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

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

/// The paths that the code imports, and those that it writes out from `crate` or `super` on.
pub fn paths_in(text: &str) -> Vec<String> {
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
                .filter(|word| !word.ends_with("::"))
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
        imports.contains(&("semantics/ir/blocks".to_owned(), "semantics/ir/node".to_owned())) && imports.len() > 500
    );
    let circles: Vec<_> = imports
        .iter()
        .filter(|(from, to)| from < to && imports.contains(&(to.clone(), from.clone())))
        .collect();
    assert!(circles.is_empty(), "{circles:#?}");
}

/// For each module, those that it uses.
type Uses = BTreeMap<String, BTreeSet<String>>;

/// What the top modules of each crate use of each other, as in `ide/actions`. Tests may use anything.
fn uses_among_top_modules(sources: &Sources) -> Uses {
    let mut uses = Uses::new();
    for (module, paths) in &sources.0 {
        if module.len() < 2 || module.iter().any(|part| part == "tests") {
            continue;
        }
        for path in paths {
            // An item that another top module passes on with `pub use` counts as a use of both.
            let named: Vec<_> = path.split("::").take(2).collect();
            for used in [
                sources.resolve(module, path),
                sources.resolve(module, &named.join("::")),
            ] {
                if used.len() >= 2 && used[1] != module[1] {
                    uses.entry(module[..2].join("/"))
                        .or_default()
                        .insert(used[..2].join("/"));
                }
            }
        }
    }
    uses
}

/// The shortest circle through `start`, by breadth-first search.
fn circle_through<'a>(uses: &'a Uses, start: &'a str) -> Option<Vec<&'a str>> {
    let (mut paths, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(path) = paths.pop_front() {
        for next in uses.get(*path.last()?).into_iter().flatten() {
            if next == start {
                return Some(path);
            }
            if seen.insert(next) {
                paths.push_back([&path[..], &[next]].concat());
            }
        }
    }
    None
}

#[test]
fn the_top_modules_of_a_crate_form_no_circle() {
    let uses = uses_among_top_modules(&Sources::read());
    assert!(uses["ide/diagnostics"].contains("ide/readings") && uses["ide/readings"].contains("ide/editing"));
    let circles: Vec<_> = uses.keys().filter_map(|start| circle_through(&uses, start)).collect();
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn a_circle_of_three_is_found() {
    let module = |name: &str, text| (vec!["ide".to_owned(), name.to_owned()], paths_in(text));
    let mut sources = Sources(BTreeMap::from([
        (vec!["ide".to_owned()], Vec::new()),
        module("a", "use crate::{b, d};"),
        module("b", "use super::c::Item;"),
        module("c", "fn f() { crate::a::g() }"),
        module("d", ""),
    ]));
    let uses = uses_among_top_modules(&sources);
    assert_eq!(circle_through(&uses, "ide/a"), Some(vec!["ide/a", "ide/b", "ide/c"]));
    assert_eq!(circle_through(&uses, "ide/d"), None);

    sources.0.extend([module("c", "use crate::d;")]);
    assert_eq!(circle_through(&uses_among_top_modules(&sources), "ide/a"), None);
}
