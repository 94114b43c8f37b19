//! `prove` on loops whose invariants it has to find, and octagons on many counters. Each is a whole process.

use std::process::Command;

use itertools::Itertools;

use crate::session::{OURS, median, milliseconds};

fn time(arguments: &[&str], program: &str) -> f64 {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, program).unwrap();
    let run = || {
        Command::new(OURS.command[0])
            .args(arguments)
            .arg(file.path())
            .output()
            .unwrap()
    };
    median(3, |_| milliseconds(|| assert!(run().status.success(), "{program}")))
}

pub fn invariants() {
    println!("| Loops | Number | `prove` | `prove --invariants` |\n|---|--:|--:|--:|");
    for (name, file) in [
        ("linear", include_str!("../../crates/ide/src/tests/loops/linear.txt")),
        (
            "polynomial",
            include_str!("../../crates/ide/src/tests/loops/polynomial.txt"),
        ),
    ] {
        let column = |arguments: &[&str]| {
            let times = file
                .split("\n\n")
                .map(|it| time(arguments, it))
                .sorted_by(f64::total_cmp)
                .collect_vec();
            format!("{:.0} ({:.0})", times[times.len() / 2], times[times.len() - 1])
        };
        let (count, proving) = (file.split("\n\n").count(), column(&["prove"]));
        println!(
            "| {name} | {count} | {proving} | {} |",
            column(&["prove", "--invariants"])
        );
    }
    println!("\n| 200 counters in a loop | Intervals | Octagons |\n|---|--:|--:|");
    for (name, step) in [
        ("all count", "c# := c# + 1;"),
        ("each has its own test", "if c# < 1# then c# := c# + 1 fi;"),
    ] {
        let each = |line: &str| (0..200).map(|index| line.replace('#', &index.to_string())).join("\n");
        let program = format!(
            "read n; i := 0;\n{}\nwhile i < n do\n{}\ni := i + 1 od",
            each("c# := 0;"),
            each(step)
        );
        let [intervals, octagons] = ["intervals", "octagons"].map(|it| time(&["analyze", "-a", it], &program));
        println!("| {name} | {intervals:.0} | {octagons:.0} |");
    }
}
