//! `verify` as a whole process, beside Z3 on the same conditions.

use std::path::Path;
use std::process::Command;

use crate::session::{OURS, median, milliseconds};

/// The medians for `verify`, and for Z3 if it is installed.
fn times(program: &Path) -> (f64, Option<f64>) {
    let verify = |format| {
        let mut command = Command::new(OURS.command[0]);
        command
            .arg("verify")
            .arg(program)
            .args(["--smt", "off", "--format", format]);
        command.output().unwrap()
    };
    let script = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&script, verify("smtlib").stdout).unwrap();
    let z3 = || {
        Command::new("z3")
            .args(["-smt2", "-t:1000"])
            .arg(script.path())
            .output()
    };
    (
        median(11, |_| milliseconds(|| assert!(verify("text").status.success()))),
        z3().is_ok().then(|| median(3, |_| milliseconds(|| drop(z3())))),
    )
}

pub fn verification() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let row = |name: &str, (ours, z3): (f64, Option<f64>)| {
        println!(
            "| {name} | {ours:.1} | {} |",
            z3.map_or(String::new(), |it| format!("{it:.0}"))
        );
    };
    println!("| Program | `verify` | Z3 |\n|---|--:|--:|");
    row("30 lines", times(&root.join("benches/keystroke/annotated.while")));
    let exercises = root.join("crates/verifier/tests/exercises").read_dir().unwrap();
    let (mut ours, mut z3): (Vec<_>, Vec<_>) = exercises.map(|entry| times(&entry.unwrap().path())).unzip();
    ours.sort_by(f64::total_cmp);
    z3.sort_by(|a, b| a.partial_cmp(b).unwrap());
    for (name, index) in [
        ("the median exercise", ours.len() / 2),
        ("the slowest exercise", ours.len() - 1),
    ] {
        row(name, (ours[index], z3[index]));
    }
}
