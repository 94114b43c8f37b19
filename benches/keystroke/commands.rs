//! Whole commands: the prover and the interpreter.

use std::process::Command;

use testkit::dialects::{Dialect, PROGRAMS};

use crate::client::Client;
use crate::session::{OURS, median, milliseconds};

pub fn proofs() {
    let (whole, folder) = (include_str!("assertions.while"), tempfile::tempdir().unwrap());
    let linear = whole.replace("square = n * n", "j = n");
    println!("| 50 lines with assertions | `check` | Keystroke |\n|---|--:|--:|");
    for (name, text) in [("all linear", linear.as_str()), ("one nonlinear", whole)] {
        let file = folder.path().join(OURS.file);
        std::fs::write(&file, text).unwrap();
        let check = || Command::new(OURS.command[0]).arg("check").arg(&file).output().unwrap();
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

/// One program in both languages. Python's runs inside a function, where its variables are fastest.
struct Race {
    name: &'static str,
    ours: &'static str,
    python: &'static str,
}

const RACES: [Race; 3] = [
    Race {
        name: "a counting loop",
        ours: "i := 0; s := 0; while i < 5000000 do s := s + i; i := i + 1 od; print s",
        python: "i = 0; s = 0\n while i < 5000000: s = s + i; i = i + 1\n print(s)",
    },
    Race {
        name: "recursive calls",
        ours: "function fib(n) { if (n < 2) { return n; } return fib(n - 1) + fib(n - 2); } print fib(30)",
        python: "def fib(n): return n if n < 2 else fib(n - 1) + fib(n - 2)\n print(fib(30))",
    },
    Race {
        name: "large numbers",
        ours: "f := 1; i := 1; while i < 15000 do f := f * i; i := i + 1 od; print f % 1000003",
        python: "f = 1; i = 1\n while i < 15000: f = f * i; i = i + 1\n print(f % 1000003)",
    },
];

pub fn runs() {
    println!("| Program | while-lsp | CPython |\n|---|--:|--:|");
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join(OURS.file);
    for race in RACES {
        std::fs::write(&file, race.ours).unwrap();
        let script = format!("def main():\n {}\nmain()", race.python);
        let ours = || {
            Command::new(OURS.command[0])
                .arg("run")
                .arg(&file)
                .output()
                .unwrap()
                .stdout
        };
        let python = || {
            Command::new("python3")
                .args(["-c", &script])
                .output()
                .map(|it| it.stdout)
        };
        let Ok(expected) = python() else {
            return println!("python3 is not installed.");
        };
        assert_eq!(ours(), expected);
        let our_time = median(7, |_| milliseconds(|| drop(ours())));
        let their_time = median(7, |_| milliseconds(|| drop(python())));
        println!("| {} | {our_time:.0} | {their_time:.0} |", race.name);
    }
}

/// Times `init` on 100 files, in each of several dialects.
pub fn init() {
    let mut times = Vec::new();
    for seed in 0..11 {
        let (dialect, folder) = (
            Dialect::random(&mut fastrand::Rng::with_seed(seed)),
            tempfile::tempdir().unwrap(),
        );
        for (number, program) in PROGRAMS.iter().cycle().take(100).enumerate() {
            std::fs::write(folder.path().join(format!("{number}.imp")), dialect.respell(program)).unwrap();
        }
        let propose = || {
            Command::new(OURS.command[0])
                .arg("init")
                .arg(folder.path())
                .output()
                .unwrap()
        };
        times.push(milliseconds(|| assert!(!propose().stdout.is_empty())));
    }
    times.sort_by(f64::total_cmp);
    println!(
        "`init` on 100 files: {:.0} in the median dialect, and {:.0} in the slowest.",
        times[5], times[10]
    );
}
