//! Neither a file's name nor its text can send commands to a terminal.

use std::fs::{self, File};
use std::io::Read;
use std::process::{Command, Stdio};

use rustix::pty::{self, OpenptFlags};

use crate::BINARY;

/// Sets the window's title, clears the screen with a C1 control, and turns the text around.
const CODES: &str = "\u{1b}]0;title\u{7}\u{9b}2J\u{7f}\u{202e}\u{2066}";

/// Standard output and standard error together, as a terminal gets them.
fn on_terminal(mut command: Command) -> String {
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let screen = pty::openpt(flags).unwrap();
    pty::unlockpt(&screen).unwrap();
    let terminal = pty::ioctl_tiocgptpeer(&screen, flags).unwrap();
    let mut child = command
        .stdout(terminal.try_clone().unwrap())
        .stderr(terminal)
        .spawn()
        .unwrap();
    // Reading ends, with an error, once no one holds the terminal open.
    drop(command);
    let mut shown = Vec::new();
    _ = File::from(screen).read_to_end(&mut shown);
    child.wait().unwrap();
    String::from_utf8(shown).unwrap().replace("\r\n", "\n")
}

fn piped(mut command: Command) -> String {
    let output = command.stdout(Stdio::piped()).output().unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

/// The text without our own colours, which are sequences such as `ESC [ 1 m`.
fn without_colours(text: &str) -> String {
    let mut pieces = text.split("\u{1b}[");
    let mut plain = pieces.next().unwrap().to_owned();
    for piece in pieces {
        plain += piece
            .trim_start_matches(|c: char| c.is_ascii_digit() || c == ';')
            .strip_prefix('m')
            .unwrap();
    }
    plain
}

#[test]
fn no_command_passes_on_control_codes() {
    let folder = tempfile::tempdir().unwrap();
    let name = format!("a{CODES}\nforged.while");
    let path = folder.path().join(&name);
    let padding = " ".repeat(80);
    let valid = format!("d  := /*{CODES}*/ u; print \"{CODES}\"; // {CODES}\n{padding}print 1 / /*{CODES}*/ 0");
    let commands = [
        "check FILE",
        "check . --format json",
        "check FILE/missing",
        "analyze FILE",
        "analyze FILE --format markdown",
        "analyze FILE --format latex",
        "analyze FILE --format json",
        "analyze FILE FILE",
        "FILE",
        "equations FILE -a lv",
        "explain FILE -a const --at 2 --fact d",
        "graph FILE",
        "graph FILE --format mermaid",
        "run FILE --trace",
        "run FILE --format json",
        "fmt --check .",
    ];
    // Into a pipe, these print the program's exact bytes.
    let filters = ["fmt -", "rewrite FILE --pass constants"];
    for program in [valid, format!("x := \"{CODES}\" {CODES}")] {
        fs::write(&path, format!("{program}\n// {}", "text ".repeat(100))).unwrap();
        let command = |arguments: &str| {
            let mut command = Command::new(BINARY);
            command.args(arguments.split(' ').map(|argument| argument.replace("FILE", &name)));
            command
                .current_dir(&folder)
                .env("TERM", "xterm")
                .stdin(File::open(&path).unwrap());
            command
        };
        for arguments in commands.iter().chain(&filters) {
            let mut shown = without_colours(&on_terminal(command(arguments)));
            if !filters.contains(arguments) {
                shown += &piped(command(arguments));
            }
            let is_code = |c: char| (c.is_control() && c != '\n') || c == '\u{202e}' || c == '\u{2066}';
            assert!(
                !shown.is_empty() && !shown.contains("binary file"),
                "{arguments}: {shown:?}"
            );
            assert!(!shown.contains(is_code), "{arguments}: {shown:?}");
            assert!(!shown.contains("\nforged.while"), "{arguments}: {shown:?}");
        }
    }
}

#[test]
fn json_has_the_exact_name_of_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let name = format!("a{CODES}\n.while");
    fs::write(folder.path().join(&name), "print x").unwrap();
    assert_eq!(
        crate::run_in(&folder, "check . --format json", "").json()[0]["file"],
        format!("./{name}")
    );
}
