//! Z3 as an oracle.

use std::io::Write;
use std::process::{Command, Stdio};

/// What it prints for each script. One process answers them all.
pub fn answers(scripts: &[String]) -> Vec<String> {
    const SEPARATOR: &str = "end of answer";
    let mut z3 = Command::new("z3");
    // An answer that it has not found after half a second is "unknown", and no test depends on one such answer.
    z3.args(["-in", "-t:500"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut z3 = z3.spawn().expect("the tests need `z3` on PATH");
    let mut input = z3.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || {
            for script in scripts {
                writeln!(input, "{script}(echo \"{SEPARATOR}\")\n(reset)").unwrap();
            }
        });
        String::from_utf8(z3.wait_with_output().unwrap().stdout).unwrap()
    });
    let answers: Vec<_> = output.split(SEPARATOR).map(|it| it.trim().to_owned()).collect();
    assert_eq!(answers.len(), scripts.len() + 1, "Z3 has stopped");
    answers
}
