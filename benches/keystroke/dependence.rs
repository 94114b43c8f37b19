//! `dominance`, `ssa` and `slice` as whole processes.

use std::process::Command;

use crate::program::{Language, PROBE, Shape, write};
use crate::session::{OURS, median, milliseconds};

pub fn dependence() {
    println!("| Shape | Statements | `dominance` | `ssa` | `slice` | `slice --forward` |\n|---|--:|--:|--:|--:|--:|");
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
            println!();
        }
    }
}
