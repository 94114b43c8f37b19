//! Whether memory grows with use.

use serde_json::json;

use crate::program::{self, Language, Shape};
use crate::session::{OURS, Session};

pub fn memory() {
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

    let mut session = Session::start(&OURS, Shape::Flat, 100_000).unwrap();
    let place = json!({"line": session.line, "character": session.column});
    let parameters = json!({"textDocument": {"uri": session.client.uri}, "position": place});
    session.client.request("textDocument/hover", parameters);
    println!(
        "The peak after a hover in 100,000 statements: {:.0} MB.",
        session.client.megabytes("VmHWM")
    );
}
