//! Z3 as an oracle.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

const SEPARATOR: &str = "end of answer";

/// What it prints for each script. An answer that it has not found in time is "unknown", and no test depends on one
/// such answer.
pub fn answers(scripts: &[String]) -> Vec<String> {
    let (first, second) = scripts.split_at(scripts.len() / 2);
    std::thread::scope(|scope| {
        let later = scope.spawn(|| answers_in_turn(second));
        [answers_in_turn(first), later.join().unwrap()].concat()
    })
}

fn answers_in_turn(scripts: &[String]) -> Vec<String> {
    let mut answers = Vec::new();
    while answers.len() < scripts.len() {
        answers.extend(answers_of_one_process(&scripts[answers.len()..]));
    }
    answers
}

/// Z3 can miss its own time limit. Then it is ended, and the later scripts get no answer.
fn answers_of_one_process(scripts: &[String]) -> Vec<String> {
    let mut z3 = Command::new("z3");
    z3.args(["-in", "-t:500"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut z3 = z3.spawn().expect("the tests need `z3` on PATH");
    let (mut input, output) = (z3.stdin.take().unwrap(), BufReader::new(z3.stdout.take().unwrap()));
    let (sender, lines) = mpsc::channel();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            scripts
                .iter()
                .try_for_each(|it| writeln!(input, "{it}(echo \"{SEPARATOR}\")\n(reset)"))
        });
        scope.spawn(move || output.lines().map_while(Result::ok).try_for_each(|it| sender.send(it)));
        let (mut answers, mut answer) = (Vec::new(), String::new());
        while answers.len() < scripts.len() {
            match lines.recv_timeout(Duration::from_millis(1_500)) {
                Ok(line) if line == SEPARATOR => answers.push(std::mem::take(&mut answer).trim().to_owned()),
                Ok(line) => answer += &(line + "\n"),
                Err(_) => {
                    answers.push("unknown".to_owned());
                    break;
                }
            }
        }
        _ = z3.kill();
        z3.wait().unwrap();
        answers
    })
}
