//! Cargo keeps the crates in their order. These tests do the same for the layers inside a crate.

use crate::imports::paths_in;
use crate::source_files;

/// From the bottom up. A module that is not listed is above all that are.
const LAYERS: [(&str, &[&str]); 4] = [
    ("semantics", &["hir", "ir"]),
    ("analysis", &["dataflow", "analyses"]),
    (
        "ide",
        &[
            "db",
            "report",
            "cursor",
            "diagnostic",
            "errors",
            "ambiguities",
            "exercises",
            "occurrences",
            "editing",
            "readings",
        ],
    ),
    ("fronts", &["platform", "frames", "disk"]),
];

/// No other module of their crate uses these, apart from the ones that start them.
const TOPS: [&str; 5] = ["server", "debugger", "cli", "debugging", "interpreter"];

#[test]
fn no_layer_uses_one_above_it() {
    let mut imports = 0;
    for file in source_files() {
        let [crate_name, layer, ..] = &file.module[..] else {
            continue;
        };
        if layer == "bindings" || file.module.iter().any(|part| part == "tests") {
            continue;
        }
        let order = LAYERS.iter().find(|it| it.0 == crate_name).map_or(&[][..], |it| it.1);
        let height = |name: &str| order.iter().position(|&it| it == name).unwrap_or(order.len());
        for path in paths_in(&file.text) {
            let Some(used) = path.strip_prefix("crate::").and_then(|it| it.split("::").next()) else {
                continue;
            };
            let is_allowed = used == layer || (height(used) <= height(layer) && !TOPS.contains(&used));
            assert!(is_allowed, "{} uses `{used}`", file.module.join("/"));
            imports += 1;
        }
    }
    assert!(imports > 100);
}

#[test]
fn one_layer_knows_lsp_and_one_salsa() {
    for file in source_files() {
        let path = file.module.join("/");
        let knows_lsp = file.text.contains("tower_lsp_server");
        assert!(path.starts_with("fronts/server") || !knows_lsp, "{path} knows LSP");
        assert!(
            path.starts_with("ide/db") || !file.text.contains("salsa::"),
            "{path} knows salsa"
        );
    }
}
