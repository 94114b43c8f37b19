//! The servers that are measured, and the ways to time them.

use std::time::{Duration, Instant};

use crate::client::Client;
use crate::program::{self, Language, PROBE, Shape};

pub struct Server {
    pub command: &'static [&'static str],
    language: (Language, &'static str),
    pub file: &'static str,
    configuration: (&'static str, &'static str),
}

impl Server {
    pub fn program(&self, shape: Shape, size: usize) -> String {
        program::write(self.language.0, shape, size)
    }
}

pub const OURS: Server = Server {
    command: &[env!("CARGO_BIN_EXE_while-lsp")],
    language: (Language::While, "while"),
    file: "a.while",
    configuration: ("unused", ""),
};
pub const CLANGD: Server = Server {
    command: &["clangd", "--background-index=false"],
    language: (Language::C, "c"),
    file: "a.c",
    configuration: ("compile_flags.txt", "-Wconditional-uninitialized"),
};

pub const SIZES: [usize; 3] = [1_000, 10_000, 100_000];
pub const SHAPES: [Shape; 5] = [Shape::Flat, Shape::Wide, Shape::Procs, Shape::Warnings, Shape::Nested];

/// A server with the program open, and its first warning in.
pub struct Session {
    pub client: Client,
    /// Where the `a` of the probe's `maybe_a` is.
    pub line: usize,
    pub column: usize,
    is_b: bool,
    pub opening: f64,
    _folder: tempfile::TempDir,
}

pub fn milliseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e3
}

/// With a pause before each time, as between keystrokes.
pub fn median(times: usize, mut measure: impl FnMut(usize) -> f64) -> f64 {
    let pause = |_: &usize| std::thread::sleep(Duration::from_millis(30));
    let mut all: Vec<_> = (0..times).inspect(pause).map(&mut measure).collect();
    all.sort_by(f64::total_cmp);
    all[times / 2]
}

impl Session {
    pub fn start(server: &Server, shape: Shape, size: usize) -> Option<Self> {
        Self::with_text(server, server.program(shape, size))
    }

    pub fn with_text(server: &Server, text: String) -> Option<Self> {
        let folder = tempfile::tempdir().ok()?;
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
    pub fn switch(&mut self) -> &'static str {
        self.is_b = !self.is_b;
        let name = if self.is_b { "maybe_b" } else { "maybe_a" };
        self.client.edit(self.line, self.column..self.column + 1, &name[6..]);
        name
    }

    pub fn keystroke(&mut self, times: usize) -> f64 {
        median(times, |_| {
            milliseconds(|| {
                let name = self.switch();
                self.client.wait(&["publishDiagnostics", name]);
            })
        })
    }

    /// Inserts a text before the probe and takes it out again, and times the insertions.
    pub fn insertion(&mut self, text: &str) -> f64 {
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
