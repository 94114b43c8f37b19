//! `derive` and `paths` as whole processes, at two sizes.

use std::process::Command;

use crate::session::{OURS, median, milliseconds};

fn row(name: &str, program: &str, arguments: &str) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, program).unwrap();
    let mut cells = String::new();
    for format in ["text", "json", "latex"] {
        let mut bytes = 0;
        let mut run = || {
            let mut command = Command::new(OURS.command[0]);
            let done = command
                .args(arguments.split(' '))
                .arg(file.path())
                .args(["--format", format])
                .output()
                .unwrap();
            assert!(done.status.success(), "{name}");
            bytes = done.stdout.len();
        };
        let time = median(3, |_| milliseconds(&mut run));
        cells += &format!(" {time:.0} ({:.1}) |", bytes as f64 / 1e6);
    }
    println!("| {name} |{cells}");
}

pub fn derivations() {
    println!("| Derivation | Text | JSON | LaTeX |\n|---|--:|--:|--:|");
    let looping = |rounds| format!("i := 0; s := 0; while i < {rounds} do (i := i + 1; s := s + i)");
    for steps in [10_000, 100_000] {
        for semantics in ["natural", "structural"] {
            let arguments = format!("derive --max-steps 200000 --semantics {semantics}");
            row(
                &format!("{semantics}, {steps} steps of a loop"),
                &looping(steps / 4),
                &arguments,
            );
        }
    }
    row(
        "natural, 5000 calls deep",
        "proc f(n) { if n > 0 then f(n - 1) fi } f(5000)",
        "derive",
    );
    let branches: String = (0..7)
        .map(|it| format!("if x{it} > y then y := y + x{it} fi;\n"))
        .collect();
    row("128 paths", &branches, "paths");
}
