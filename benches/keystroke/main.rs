//! Prints the tables of docs/performance.md: `cargo bench`, or `cargo bench -- PART` with `keystroke`, `requests`,
//! `memory`, `proofs` or `peers`.

mod client;
mod program;

use std::time::{Duration, Instant};

use serde_json::json;

use client::Client;
use program::{Language, PROBE, Shape};

struct Server {
    command: &'static [&'static str],
    language: (Language, &'static str),
    file: &'static str,
    configuration: (&'static str, &'static str),
}

const OURS: Server = Server {
    command: &[env!("CARGO_BIN_EXE_while-lsp")],
    language: (Language::While, "while"),
    file: "a.while",
    configuration: ("unused", ""),
};
const PEERS: [Server; 2] = [
    Server {
        command: &["clangd", "--background-index=false"],
        language: (Language::C, "c"),
        file: "a.c",
        configuration: ("compile_flags.txt", "-Wconditional-uninitialized"),
    },
    Server {
        command: &["ty", "server"],
        language: (Language::Python, "python"),
        file: "a.py",
        configuration: ("ty.toml", "rules.possibly-unresolved-reference = 'warn'"),
    },
];

const SIZES: [usize; 3] = [1_000, 10_000, 100_000];
const SHAPES: [Shape; 5] = [Shape::Flat, Shape::Wide, Shape::Procs, Shape::Warnings, Shape::Nested];

/// A server with the program open, and its first warning in.
struct Session {
    client: Client,
    /// Where the `a` of the probe's `maybe_a` is.
    line: usize,
    column: usize,
    is_b: bool,
    opening: f64,
    _folder: tempfile::TempDir,
}

fn milliseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e3
}

/// With a pause before each time, as between keystrokes.
fn median(times: usize, mut measure: impl FnMut(usize) -> f64) -> f64 {
    let pause = |_: &usize| std::thread::sleep(Duration::from_millis(30));
    let mut all: Vec<_> = (0..times).inspect(pause).map(&mut measure).collect();
    all.sort_by(f64::total_cmp);
    all[times / 2]
}

impl Session {
    fn start(server: &Server, shape: Shape, size: usize) -> Option<Self> {
        let (folder, text) = (
            tempfile::tempdir().ok()?,
            program::write(server.language.0, shape, size),
        );
        std::fs::write(folder.path().join(server.configuration.0), server.configuration.1).ok()?;
        std::fs::write(folder.path().join(server.file), &text).ok()?;
        let (line, column) = text
            .lines()
            .enumerate()
            .find_map(|(line, text)| Some((line, text.find(PROBE)? + PROBE.len() - 2)))?;
        let start = Instant::now();
        let mut client = Client::start(server.command, &folder.path().join(server.file))?;
        client.open(server.language.1, &text);
        client.wait(&["publishDiagnostics", "maybe_a"]);
        Some(Self {
            client,
            line,
            column,
            is_b: false,
            opening: start.elapsed().as_secs_f64() * 1e3,
            _folder: folder,
        })
    }

    /// Switches the probe to the other variable, and gives that one's name.
    fn switch(&mut self) -> &'static str {
        self.is_b = !self.is_b;
        let name = if self.is_b { "maybe_b" } else { "maybe_a" };
        self.client.edit(self.line, self.column..self.column + 1, &name[6..]);
        name
    }

    fn keystroke(&mut self, times: usize) -> f64 {
        median(times, |_| {
            milliseconds(|| {
                let name = self.switch();
                self.client.wait(&["publishDiagnostics", name]);
            })
        })
    }

    /// Inserts a text before the probe and takes it out again, and times the insertions.
    fn insertion(&mut self, text: &str) -> f64 {
        median(7, |_| {
            let mut edit = |length, text| {
                let version = self.client.edit(self.line, 0..length, text);
                self.client.wait(&["publishDiagnostics", &version]);
            };
            let time = milliseconds(|| edit(0, text));
            edit(text.len(), "");
            time
        })
    }
}

fn keystrokes() {
    println!(
        "| Shape | Statements | Open | Keystroke | New statement | Syntax error | Peak MB |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    for (shape, size) in itertools::iproduct!(SHAPES, SIZES) {
        let mut session = Session::start(&OURS, shape, size).unwrap();
        let [key, added, broken] = [
            session.keystroke(11),
            session.insertion("print(v1);"),
            session.insertion("v1 = ;"),
        ];
        let (name, peak) = (format!("{shape:?}").to_lowercase(), session.client.megabytes("VmHWM"));
        println!(
            "| {name} | {size} | {:.1} | {key:.1} | {added:.1} | {broken:.1} | {peak:.0} |",
            session.opening
        );
    }
    let first = median(11, |_| Session::start(&OURS, Shape::Flat, 100).unwrap().opening);
    println!("\nFrom the start of the process to the first warning of 100 statements: {first:.1} ms.");
}

fn requests() {
    println!("| Shape | Hover | 50 lines of hints | Code actions |\n|---|--:|--:|--:|");
    for &shape in &SHAPES[..3] {
        let mut session = Session::start(&OURS, shape, 10_000).unwrap();
        let at = |lines| json!({"line": session.line + lines, "character": session.column});
        let parameters = [
            ("hover", json!({"position": at(0)})),
            ("inlayHint", json!({"range": {"start": at(0), "end": at(50)}})),
            (
                "codeAction",
                json!({"range": {"start": at(0), "end": at(0)}, "context": {"diagnostics": []}}),
            ),
        ];
        let [hover, hints, actions] = parameters.map(|(method, mut parameters)| {
            parameters["textDocument"] = json!({"uri": session.client.uri});
            median(11, |_| {
                let name = session.switch();
                session.client.wait(&["publishDiagnostics", name]);
                milliseconds(|| {
                    session
                        .client
                        .request(&format!("textDocument/{method}"), parameters.clone())
                })
            })
        });
        println!(
            "| {} | {hover:.1} | {hints:.1} | {actions:.1} |",
            format!("{shape:?}").to_lowercase()
        );
    }
}

fn memory() {
    let mut session = Session::start(&OURS, Shape::Procs, 1_000).unwrap();
    let client = &mut session.client;
    // Each edit brings a name that the file has never had.
    let mut edits = |numbers: std::ops::Range<usize>| {
        for number in numbers {
            let version = client.edit(
                session.line,
                0..usize::from(number > 0) * 15,
                &format!("print(w{number:06});"),
            );
            client.wait(&["publishDiagnostics", &version]);
        }
        client.megabytes("VmRSS")
    };
    println!(
        "After 1,000 edits: {:.1} MB. After 10,000: {:.1} MB.",
        edits(0..1_000),
        edits(1_000..10_000)
    );
    let text = program::write(Language::While, Shape::Flat, 1_000);
    let mut files = |numbers: std::ops::Range<usize>| {
        for number in numbers {
            client.uri = format!("file:///{number}.while");
            client.open("while", &text);
            client.wait(&[&format!("/{number}.while"), "maybe_a"]);
            client.notify("textDocument/didClose", json!({"textDocument": {"uri": client.uri}}));
        }
        client.megabytes("VmRSS")
    };
    println!(
        "After opening and closing 100 files: {:.1} MB. After 1,000: {:.1} MB.",
        files(0..100),
        files(100..1_000)
    );
}

fn proofs() {
    let (whole, folder) = (include_str!("assertions.while"), tempfile::tempdir().unwrap());
    let linear = whole.replace("square = n * n", "j = n");
    println!("| 50 lines with assertions | `check` | Keystroke |\n|---|--:|--:|");
    for (name, text) in [("all linear", linear.as_str()), ("one unknown", whole)] {
        let file = folder.path().join(OURS.file);
        std::fs::write(&file, text).unwrap();
        let check = || {
            std::process::Command::new(OURS.command[0])
                .arg("check")
                .arg(&file)
                .output()
                .unwrap()
        };
        let checking = median(21, |_| milliseconds(|| assert!(check().status.success())));

        let mut client = Client::start(OURS.command, &file).unwrap();
        client.open("while", &format!("a := 1;\n{text}"));
        let keystroke = median(21, |round| {
            let name = ["b", "c"][round % 2];
            milliseconds(|| {
                client.edit(0, 0..1, name);
                client.wait(&["publishDiagnostics", &format!("assigned to `{name}`")]);
            })
        });
        println!("| {name} | {checking:.1} | {keystroke:.1} |");
    }
}

/// From an edit to 50 lines of hints, which takes solving the analysis for the whole program.
fn definitions() {
    println!("| Analysis | Shape | Built in | Defined | Ratio |\n|---|---|--:|--:|--:|");
    let pairs = [("rd", "reaching"), ("lv", "live"), ("ae", "available"), ("vb", "busy")];
    for ((built_in, defined), &shape) in itertools::iproduct!(pairs, &SHAPES[..3]) {
        let time = |name: &str| {
            let mut session = Session::start(&OURS, shape, 10_000).unwrap();
            let file = format!("{}/examples/definitions/{defined}.analysis", env!("CARGO_MANIFEST_DIR"));
            if name == defined {
                session.client.edit(0, 0..0, &format!("/* while: use = {file} */ "));
            }
            let settings = json!({"settings": {"while": {"hints": {"analysis": name}}}});
            session.client.notify("workspace/didChangeConfiguration", settings);
            let at = |lines| json!({"line": session.line + lines, "character": 0});
            let parameters =
                json!({"textDocument": {"uri": session.client.uri}, "range": {"start": at(0), "end": at(50)}});
            median(11, |_| {
                let name = session.switch();
                session.client.wait(&["publishDiagnostics", name]);
                milliseconds(|| session.client.request("textDocument/inlayHint", parameters.clone()))
            })
        };
        let (fixed, own, shape) = (time(built_in), time(defined), format!("{shape:?}").to_lowercase());
        println!("| {built_in} | {shape} | {fixed:.1} | {own:.1} | {:.1} |", own / fixed);
    }
}

fn peers() {
    println!("| Shape | Statements | while-lsp | clangd | ty | Ratio to the faster |\n|---|--:|--:|--:|--:|--:|");
    for (&shape, size) in itertools::iproduct!(&SHAPES[..3], SIZES) {
        let time = |server: &Server| {
            Session::start(server, shape, size)
                .map_or(f64::NAN, |mut it| it.keystroke(if size < 100_000 { 7 } else { 3 }))
        };
        // ty takes minutes for the largest programs.
        let (ours, clangd, ty) = (
            time(&OURS),
            time(&PEERS[0]),
            if size < 100_000 { time(&PEERS[1]) } else { f64::NAN },
        );
        let row = format!(
            "| {shape:?} | {size} | {ours:.1} | {clangd:.0} | {ty:.0} | {:.0} |",
            clangd.min(ty) / ours
        );
        println!("{}", row.replace("NaN", "–").to_lowercase());
    }
}

fn main() {
    let wanted: Vec<_> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    for (name, part) in [
        ("keystroke", keystrokes as fn()),
        ("requests", requests),
        ("memory", memory),
        ("proofs", proofs),
        ("definitions", definitions),
        ("peers", peers),
    ] {
        if wanted.is_empty() || wanted.iter().any(|it| it == name) {
            part();
            println!();
        }
    }
}
