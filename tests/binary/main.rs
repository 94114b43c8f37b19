//! Tests of the real binary: its command line, and the protocol over its standard input and output.

mod caution;
mod client;
mod command_line;
mod config_file;
mod config_watching;
mod configuration;
mod debugger;
mod definitions;
mod dependence;
mod derivations;
mod editing_session;
mod encodings;
mod escaping;
mod faults;
#[cfg(target_os = "linux")]
mod files;
mod hoare;
mod homework;
mod incremental;
mod indentation;
mod init;
mod latex;
mod lessons;
mod manual;
mod practice;
mod proofs;
#[cfg(target_os = "linux")]
mod solvers;
#[cfg(target_os = "linux")]
mod terminal;
mod worked_examples;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

const BINARY: &str = env!("CARGO_BIN_EXE_while-lsp");

struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Run {
    fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {}{}", self.stdout, self.stderr))
    }
}

fn run_in(folder: impl AsRef<Path>, arguments: &str, input: &str) -> Run {
    let mut command = Command::new(BINARY);
    command.args(arguments.split_whitespace()).current_dir(folder);
    finish(command, input)
}

fn finish(mut command: Command, input: &str) -> Run {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A command that fails early closes its input.
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

fn run(arguments: &str, input: &str) -> Run {
    run_in(env!("CARGO_MANIFEST_DIR"), arguments, input)
}
