//! Runs every command, pass and request on several shapes of program, at one size and at ten times that. It prints those
//! whose time grows more than the program and the answer explain.
//!
//! `WHILE_ONLY=copies` keeps to the rows that have this text, and `WHILE_SIZE` changes the smaller size.

mod shapes;

use std::io;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::client::Client;
use crate::session::{OURS, milliseconds};
use shapes::SHAPES;

const USUAL_SIZE: usize = 300;
const FACTOR: f64 = 10.0;
/// Caches and sorting make large inputs dearer for each byte. A quadratic cost would make this 10.
const TOLERANCE: f64 = 4.0;
/// A shorter time is too noisy to judge, and nobody waits for it.
const NOTICEABLE_MILLISECONDS: f64 = 250.0;
/// A trial that explodes must not take the machine with it.
const GUARD: [&str; 4] = ["timeout", "20", "prlimit", "--as=8000000000"];

const ANALYSES: &str = "rd lv ae vb slv const copy pt sign intervals octagons parity tainted dominators";
const PASSES: &str = "dead-assignments common-subexpressions hoist constants copies inline last-calls";
const GRAPHS: &str = "cfg basic-blocks calls super lattice interference points-to";
const SOLVERS: &str = "jacobi chaotic worklist nodes";
const OTHER_COMMANDS: &[&str] = &[
    "check",
    "check --fix",
    "fmt",
    "fmt --statement-per-line",
    "prove",
    "run",
    "equations -a lv",
    "explain -a rd --at 1 --fact (x0,1) --side out",
    "analyze -a lv --solution mop",
    "analyze -a const --context call-strings:1",
];
const REQUESTS: &str = "hover inlayHint codeAction codeLens definition references documentHighlight prepareRename rename \
    semanticTokens/full semanticTokens/range completion signatureHelp documentSymbol foldingRange selectionRange formatting \
    prepareCallHierarchy";

enum Operation {
    Command(String),
    /// The method, without `textDocument/`.
    Request(&'static str),
}

#[derive(Clone, Copy)]
struct Cost {
    milliseconds: f64,
    answer_bytes: usize,
}

pub fn growth() {
    let size = std::env::var("WHILE_SIZE").map_or(USUAL_SIZE, |size| size.parse().unwrap());
    let only = std::env::var("WHILE_ONLY").unwrap_or_default();
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join(OURS.file);
    let (mut tried, mut flagged) = (0, 0);
    println!(
        "| Shape | Operation | {size} statements | Ten times that | Growth of the answer |\n|---|---|--:|--:|--:|"
    );
    for shape in SHAPES {
        let texts = [size, size * FACTOR as usize].map(shape.write);
        for operation in operations() {
            let row = format!("| {} | `{}` |", shape.name, operation.name());
            if !row.contains(&only) {
                continue;
            }
            tried += 1;
            let small = operation.measure(&file, &texts[0]);
            let large = small.and_then(|_| operation.measure(&file, &texts[1]));
            if let Some(cells) = complaint(small, large) {
                flagged += 1;
                println!("{row} {cells} |");
            }
        }
    }
    println!("\n{flagged} of {tried} grow too fast.");
}

/// The rest of a row, unless the costs are as they should be. A cost is `None` if the guard has ended the trial.
fn complaint(small: Option<Cost>, large: Option<Cost>) -> Option<String> {
    let (small, large) = match (small, large) {
        (Some(small), Some(large)) => (small, large),
        (Some(small), None) => return Some(format!("{:.0} | not done |", small.milliseconds)),
        (None, _) => return Some("not done | |".to_owned()),
    };
    let answer_growth = large.answer_bytes as f64 / small.answer_bytes.max(1) as f64;
    let explained = small.milliseconds * answer_growth.max(FACTOR) * TOLERANCE;
    (large.milliseconds > explained.max(NOTICEABLE_MILLISECONDS)).then(|| {
        format!(
            "{:.0} | {:.0} | {answer_growth:.0}",
            small.milliseconds, large.milliseconds
        )
    })
}

fn operations() -> Vec<Operation> {
    let mut all: Vec<_> = OTHER_COMMANDS
        .iter()
        .map(|&it| Operation::Command(it.to_owned()))
        .collect();
    for (command, choices) in [
        ("analyze -a", ANALYSES),
        ("rewrite --pass", PASSES),
        ("graph --at 1 --kind", GRAPHS),
        ("trace -a lv --solver", SOLVERS),
    ] {
        all.extend(
            choices
                .split(' ')
                .map(|choice| Operation::Command(format!("{command} {choice}"))),
        );
    }
    all.extend(REQUESTS.split(' ').map(Operation::Request));
    all
}

impl Operation {
    fn name(&self) -> &str {
        match self {
            Self::Command(words) => words,
            Self::Request(method) => method,
        }
    }

    fn measure(&self, file: &Path, text: &str) -> Option<Cost> {
        std::fs::write(file, text).unwrap();
        match self {
            Self::Command(words) => run_command(words, file),
            // The client panics if the guard ends the server.
            Self::Request(method) => std::panic::catch_unwind(|| send_request(method, file, text)).ok(),
        }
    }
}

fn run_command(words: &str, file: &Path) -> Option<Cost> {
    let input = file.with_extension("input");
    std::fs::write(&input, "3").unwrap();
    let mut command = Command::new(GUARD[0]);
    command
        .args(&GUARD[1..])
        .arg(OURS.command[0])
        .args(words.split(' '))
        .arg(file);
    command.stdin(std::fs::File::open(input).unwrap());
    let (mut answer_bytes, mut status) = (0, None);
    let milliseconds = milliseconds(|| {
        let mut process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        answer_bytes = io::copy(process.stdout.as_mut().unwrap(), &mut io::sink()).unwrap() as usize;
        status = process.wait().unwrap().code();
    });
    assert_ne!(status, Some(2), "`{words}` is no valid command");
    // A program with a warning, or one past a limit, gives 1.
    matches!(status, Some(0 | 1)).then_some(Cost {
        milliseconds,
        answer_bytes,
    })
}

/// The time counts from the opening of the file, so that it has all the work that the answer needs.
fn send_request(method: &str, file: &Path, text: &str) -> Cost {
    let mut client = Client::start(&[&GUARD[..], OURS.command].concat(), file).unwrap();
    let parameters = parameters(&client.uri, text);
    let mut answer_bytes = 0;
    let milliseconds = milliseconds(|| {
        client.open("while", text);
        answer_bytes = client.answer(&format!("textDocument/{method}"), parameters).len();
    });
    Cost {
        milliseconds,
        answer_bytes,
    }
}

/// What any request needs, for the last `x` in the first half of the program. A server ignores the other fields.
fn parameters(uri: &str, text: &str) -> Value {
    let before = &text[..text[..text.len() / 2].rfind('x').unwrap()];
    let (line, character) = (before.matches('\n').count(), before.rsplit('\n').next().unwrap().len());
    let position = json!({"line": line, "character": character});
    json!({
        "textDocument": {"uri": uri},
        "position": position,
        "positions": [position],
        "range": {"start": position, "end": {"line": line + 50, "character": 0}},
        "context": {"diagnostics": [], "includeDeclaration": true, "triggerKind": 1, "isRetrigger": false},
        "newName": "renamed",
        "options": {"tabSize": 4, "insertSpaces": true},
    })
}
