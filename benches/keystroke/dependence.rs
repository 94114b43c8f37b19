//! `dominance`, `ssa` and `slice` as whole processes, and a slice in an editor.

use std::process::Command;

use serde_json::json;

use crate::program::{Language, PROBE, Shape, write};
use crate::session::{OURS, Session, median, milliseconds};

pub fn dependence() {
    println!(
        "| Shape | Statements | `dominance` | `ssa` | `slice` | `slice --forward` | Slice in an editor |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    for (name, shape) in [("flat", Shape::Flat), ("wide", Shape::Wide), ("procs", Shape::Procs)] {
        for statements in [10_000, 100_000] {
            let (file, text) = (
                tempfile::NamedTempFile::new().unwrap(),
                write(Language::While, shape, statements),
            );
            std::fs::write(&file, &text).unwrap();
            let last = text
                .lines()
                .collect::<Vec<_>>()
                .iter()
                .rposition(|it| it.contains("print") && !it.contains(PROBE))
                .unwrap()
                + 1;
            print!("| {name} | {statements} |");
            for arguments in [
                "dominance",
                "ssa",
                &format!("slice --line {last}"),
                "slice --at 1 --forward",
            ] {
                let run = || {
                    Command::new(OURS.command[0])
                        .args(arguments.split(' '))
                        .arg(file.path())
                        .output()
                        .unwrap()
                };
                print!(
                    " {:.0} |",
                    median(3, |_| milliseconds(|| assert!(run().status.success())))
                );
            }
            let mut session = Session::start(&OURS, shape, statements).unwrap();
            let options = json!({"position": {"line": last - 1, "character": 0}});
            let command = json!({"command": "while.slice", "arguments": [session.client.uri, options]});
            let slice = |_| {
                milliseconds(|| {
                    assert!(
                        session
                            .client
                            .request("workspace/executeCommand", command.clone())
                            .contains("faded")
                    )
                })
            };
            println!(" {:.0} |", median(5, slice));
        }
    }
}
