//! The cost of one edit, and of the first request after it.

use serde_json::json;

use crate::program::Shape;
use crate::session::{OURS, SHAPES, SIZES, Session, median, milliseconds};

pub fn keystrokes() {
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

pub fn requests() {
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
                        .request(&format!("textDocument/{method}"), parameters.clone());
                })
            })
        });
        println!(
            "| {} | {hover:.1} | {hints:.1} | {actions:.1} |",
            format!("{shape:?}").to_lowercase()
        );
    }
}

/// From an edit to 50 lines of hints. The warnings in between count, because live variables are solved for them.
pub fn definitions() {
    println!("| Analysis | Shape | Built in | Defined | Ratio |\n|---|---|--:|--:|--:|");
    let pairs = [("rd", "reaching"), ("lv", "live"), ("ae", "available"), ("vb", "busy")];
    for ((built_in, defined), &shape) in itertools::iproduct!(pairs, &SHAPES[..3]) {
        let time = |name: &str| {
            let mut session = Session::start(&OURS, shape, 10_000).unwrap();
            let file = format!(
                "{}/crates/analysis/src/definitions/classical/{defined}.analysis",
                env!("CARGO_MANIFEST_DIR")
            );
            if name == defined {
                session.client.edit(0, 0..0, &format!("/* while: use = {file} */ "));
            }
            let settings = json!({"settings": {"while": {"hints": {"analysis": name}}}});
            session.client.notify("workspace/didChangeConfiguration", settings);
            let at = |lines| json!({"line": session.line + lines, "character": 0});
            let parameters =
                json!({"textDocument": {"uri": session.client.uri}, "range": {"start": at(0), "end": at(50)}});
            median(11, |_| {
                milliseconds(|| {
                    let name = session.switch();
                    session.client.wait(&["publishDiagnostics", name]);
                    session.client.request("textDocument/inlayHint", parameters.clone());
                })
            })
        };
        let (fixed, own, shape) = (time(built_in), time(defined), format!("{shape:?}").to_lowercase());
        println!("| {built_in} | {shape} | {fixed:.1} | {own:.1} | {:.1} |", own / fixed);
    }
}
