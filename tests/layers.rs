//! Each layer uses only those that docs/architecture.md allows it.

use std::path::Path;

const BASE: [&str; 6] = ["text", "frames", "platform", "collections", "limits", "cancel"];

const ALLOWED: [(&str, &[&str]); 15] = [
    (
        "debugger",
        &["settings", "ir", "interpreter", "db", "report", "ide", "disk"],
    ),
    ("definitions", &["syntax", "ir", "dataflow", "analyses"]),
    ("syntax", &[]),
    ("settings", &["syntax"]),
    ("ir", &["syntax"]),
    ("dataflow", &["ir"]),
    ("analyses", &["ir", "dataflow", "settings"]),
    ("interpreter", &["ir"]),
    ("prover", &["settings", "ir", "dataflow", "analyses", "interpreter"]),
    (
        "db",
        &[
            "syntax",
            "settings",
            "ir",
            "dataflow",
            "analyses",
            "definitions",
            "prover",
        ],
    ),
    (
        "report",
        &[
            "syntax",
            "settings",
            "ir",
            "dataflow",
            "analyses",
            "interpreter",
            "prover",
            "db",
        ],
    ),
    (
        "ide",
        &[
            "syntax",
            "settings",
            "ir",
            "dataflow",
            "analyses",
            "definitions",
            "interpreter",
            "prover",
            "db",
            "report",
        ],
    ),
    ("disk", &["settings", "db", "ide"]),
    (
        "server",
        &[
            "syntax",
            "settings",
            "ir",
            "dataflow",
            "analyses",
            "definitions",
            "prover",
            "db",
            "report",
            "ide",
            "disk",
        ],
    ),
    (
        "cli",
        &[
            "syntax",
            "settings",
            "ir",
            "dataflow",
            "analyses",
            "definitions",
            "db",
            "report",
            "ide",
            "disk",
        ],
    ),
];

#[test]
fn no_layer_uses_one_that_it_must_not_know() {
    let (source, mut imports) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), 0);
    for file in walkdir::WalkDir::new(&source)
        .into_iter()
        .map(|entry| entry.unwrap().into_path())
        .filter(|it| it.extension().is_some_and(|extension| extension == "rs"))
    {
        let parts: Vec<_> = file
            .strip_prefix(&source)
            .unwrap()
            .with_extension("")
            .iter()
            .map(|it| it.to_str().unwrap().to_owned())
            .collect();
        let layer = parts[0].as_str();
        if ["lib", "main", "bindings", "testing", "fuzzing"].contains(&layer)
            || parts.iter().any(|part| part == "tests")
        {
            continue;
        }
        let allowed = if BASE.contains(&layer) {
            &[]
        } else {
            ALLOWED.iter().find(|it| it.0 == layer).expect("a new layer").1
        };
        let text = std::fs::read_to_string(&file).unwrap();
        assert!(
            layer == "server" || !text.contains("tower_lsp_server"),
            "{} knows LSP",
            file.display()
        );
        assert!(
            layer == "db" || !text.contains("salsa::"),
            "{} knows salsa",
            file.display()
        );
        for path in text.split("crate::").skip(1) {
            let used = path
                .split(|character: char| !character.is_alphanumeric())
                .next()
                .unwrap();
            assert!(
                used == layer || BASE.contains(&used) || allowed.contains(&used),
                "{} uses `{used}`",
                file.display()
            );
            imports += 1;
        }
    }
    assert!(imports > 100);
}
