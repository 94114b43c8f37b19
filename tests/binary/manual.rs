//! Runs the examples in the README and in `docs/`. `UPDATE_EXPECT=1` writes their output anew.
//!
//! A `console` block holds one command and its output. Its standard input is what it echoes, or else the `while` block before it. A page can also
//! name files, by a fence such as ` ```while a.while `. Its commands then run in a folder that has only those.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{run, run_in};

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|it| it == "md"))
        .chain([root.join("README.md")])
        .collect()
}

#[test]
fn the_examples_in_the_manual_print_what_it_says() {
    let mut commands = 0;
    for path in pages() {
        let (page, mut program) = (fs::read_to_string(&path).unwrap(), String::new());
        let (own_folder, mut folder) = (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")));
        let rerun = |block: &str| {
            let (fence, text) = block.split_once('\n').unwrap_or_default();
            if let Some(("while" | "text" | "toml", name)) = fence.split_once(' ') {
                folder = own_folder.path();
                fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
                fs::write(folder.join(name), text).unwrap();
            }
            if let Some(text) = block.strip_prefix("while\n") {
                program = text.to_owned();
                assert_eq!(run("analyze - -a lv", text).stderr, "", "in {}", path.display());
            }
            let line = block.strip_prefix("console\n$ ").and_then(|it| it.lines().next());
            let Some((pipe, arguments)) = line.and_then(|it| it.split_once("while-lsp ")) else {
                return block.to_owned();
            };
            let echoed = pipe.strip_prefix("echo ").and_then(|it| it.strip_suffix(" | "));
            let command = arguments.split_once(" > ");
            let mut done = run_in(
                folder,
                command.map_or(arguments, |(command, _)| command),
                echoed.unwrap_or(&program),
            );
            if let Some((_, file)) = command {
                assert_eq!(folder, own_folder.path());
                fs::write(folder.join(file), std::mem::take(&mut done.stdout)).unwrap();
            }
            commands += 1;
            format!("console\n$ {pipe}while-lsp {arguments}\n{}{}", done.stdout, done.stderr)
        };
        expect_test::expect_file![&path].assert_eq(&page.split("```").map(rerun).collect::<Vec<_>>().join("```"));
    }
    assert!(commands > 10);
}

#[test]
fn the_example_programs_have_no_errors_and_are_formatted() {
    let formatted = run("fmt --check examples", "");
    assert_eq!(
        (formatted.status, formatted.stdout + &formatted.stderr),
        (0, String::new())
    );
    assert!(
        run("check examples --format json", "")
            .json()
            .as_array()
            .unwrap()
            .iter()
            .all(|it| it["severity"] != "error")
    );
}
