//! Someone types a loop, so most states do not parse. Each key is timed until all that an editor shows is right again.

use std::time::Duration;

use serde_json::{Value, json};

use crate::client::Client;
use crate::program::{PROBE, Shape};
use crate::session::{CLANGD, OURS, Server, Session, milliseconds};

const TYPED: &str = "while (v0 < v1) { v0 = v0 + 1; }";
const BETWEEN_KEYS: Duration = Duration::from_millis(50);

/// A place in the procedure that has the probe.
#[derive(Clone, Copy, Debug)]
enum Place {
    Start,
    Middle,
    End,
}

struct Times {
    median: f64,
    slowest_tenth: f64,
}

/// Puts a blank line at the place, and gives the number of that line.
fn make_room(text: &mut String, place: Place) -> usize {
    let probe = text.find(PROBE).unwrap();
    let line_end = match place {
        Place::Start => text[..probe].rfind("\n  v0 = n;"),
        Place::Middle => text[..probe].rfind('\n'),
        Place::End => text[probe..].find("\n}").map(|distance| probe + distance),
    };
    let line_end = line_end.unwrap();
    let line = text[..line_end].lines().count();
    text.insert_str(line_end, "\n  ");
    line
}

/// Asks what an editor asks after a key, one request after the other, and parses each answer. Gives the id of the tokens.
fn refresh_screen(client: &mut Client, line: usize, column: usize, tokens: &Value) -> Value {
    let at = |line: usize, character: usize| json!({"line": line, "character": character});
    let screen = json!({"start": at(line.saturating_sub(48), 0), "end": at(line + 2, 0)});
    let cursor = json!({"start": at(line, column), "end": at(line, column)});
    let mut ask = |provider: &str, method: &str, mut parameters: Value| {
        parameters["textDocument"] = json!({"uri": client.uri});
        let is_offered = client.offer.contains(provider);
        let answer = is_offered.then(|| client.request(&format!("textDocument/{method}"), parameters))?;
        serde_json::from_str::<Value>(&answer).ok()
    };
    ask("inlayHintProvider", "inlayHint", json!({"range": screen}));
    ask("documentSymbolProvider", "documentSymbol", json!({}));
    ask("foldingRangeProvider", "foldingRange", json!({}));
    ask("codeLensProvider", "codeLens", json!({}));
    let context = json!({"diagnostics": [], "triggerKind": 2});
    ask(
        "codeActionProvider",
        "codeAction",
        json!({"range": cursor, "context": context}),
    );
    let method = if tokens.is_null() {
        "semanticTokens/full"
    } else {
        "semanticTokens/full/delta"
    };
    let mut answer = ask("semanticTokensProvider", method, json!({"previousResultId": tokens})).unwrap();
    answer["result"]["resultId"].take()
}

/// `extra` goes into the middle before the typing starts. `None` if the server is not installed.
fn measure(server: &Server, shape: Shape, size: usize, place: Place, extra: &str) -> Option<Times> {
    let mut text = server.program(shape, size);
    let line = make_room(&mut text, place);
    let mut session = Session::with_text(server, text)?;
    let (client, mut tokens, mut times) = (&mut session.client, Value::Null, Vec::new());
    if !extra.is_empty() {
        let version = client.edit(session.line, 2..2, extra);
        client.wait(&["publishDiagnostics", &version]);
    }
    for (column, key) in (2..).zip(TYPED.chars()) {
        std::thread::sleep(BETWEEN_KEYS);
        times.push(milliseconds(|| {
            let version = client.edit(line, column..column, &key.to_string());
            client.wait(&["publishDiagnostics", &version]);
            tokens = refresh_screen(client, line, column + 1, &tokens);
        }));
    }
    times.sort_by(f64::total_cmp);
    Some(Times {
        median: times[times.len() / 2],
        slowest_tenth: times[times.len() * 9 / 10],
    })
}

pub fn typing() {
    println!("| Shape | Statements | Where | while-lsp | clangd | Ratio |\n|---|--:|---|--:|--:|--:|");
    let places = [Place::Middle, Place::End];
    for (size, shape, place) in itertools::iproduct!([1_000, 10_000], [Shape::Flat, Shape::Procs], places) {
        let ours = measure(&OURS, shape, size, place, "").unwrap();
        let theirs = measure(&CLANGD, shape, size, place, "").map_or("– | –".to_owned(), |theirs| {
            let (median, slow) = (theirs.median, theirs.slowest_tenth);
            format!(
                "{median:.0} ({slow:.0}) | {:.1} ({:.1})",
                median / ours.median,
                slow / ours.slowest_tenth
            )
        });
        let (median, slow) = (ours.median, ours.slowest_tenth);
        let row = format!("| {shape:?} | {size} | {place:?} | {median:.1} ({slow:.1}) | {theirs} |");
        println!("{}", row.to_lowercase());
    }
}

pub fn cliffs() {
    println!("| 10,000 statements | flat | procs |\n|---|--:|--:|");
    for (name, place, extra) in [
        ("nothing special", Place::End, ""),
        ("typing at the start", Place::Start, ""),
        ("a pointer", Place::End, "p = &z; "),
        ("a keyword as a name", Place::End, "output = 1; "),
        ("`do … while`", Place::End, "do n = 1; while (n < 0); "),
        (
            "a course's notation",
            Place::End,
            "/* while: spell as long as = while */ /* while: comments = ;; */ /* while: ignore = ^import .* */ ",
        ),
        ("a brace that stays unclosed", Place::End, "if (n < 0) { "),
    ] {
        let [flat, procs] = [Shape::Flat, Shape::Procs].map(|shape| {
            let times = measure(&OURS, shape, 10_000, place, extra).unwrap();
            format!("{:.1} ({:.1})", times.median, times.slowest_tenth)
        });
        println!("| {name} | {flat} | {procs} |");
    }
}
