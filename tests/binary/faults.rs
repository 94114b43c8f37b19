use std::process::Command;

use serde_json::{Value, json};

use crate::client::{Client, URI, capable, range};

fn error_code(client: &mut Client, method: &str, parameters: Value) -> Value {
    let id = client.ask(method, parameters);
    client.response(id)["error"]["code"].take()
}

#[test]
fn bad_messages_get_errors_and_the_server_goes_on() {
    let mut client = Client::start(capable());
    client.open("x := 1; print x");
    for (body, code) in [
        ("{not json", -32700),
        ("[1, 2]", -32600),
        (r#"{"jsonrpc": "2.0", "id": 900}"#, -32600),
    ] {
        client.send_body(body);
        client.wait(|message| message["error"]["code"] == code);
    }
    client.send_bytes(b"Content-Length: many\r\n\r\n{}\xff\r\n");
    assert_eq!(error_code(&mut client, "no/suchMethod", json!({})), -32601);
    assert_eq!(error_code(&mut client, "$/noSuchRequest", json!({})), -32601);
    assert_eq!(
        error_code(&mut client, "textDocument/hover", json!({"position": "here"})),
        -32602
    );
    client.notify(
        "textDocument/didChange",
        json!({"textDocument": {"uri": "file:///unopened", "version": 2}, "contentChanges": [{"text": ""}]}),
    );
    client.notify("textDocument/didChange", json!(7));
    assert!(client.hover(0, 0)["value"].as_str().unwrap().contains("is live"));
}

#[cfg(debug_assertions)]
#[test]
fn a_panic_costs_one_request() {
    let mut client = Client::start(capable());
    client.open("print x");
    for uri in [URI, "file:///unopened"] {
        assert_eq!(error_code(&mut client, "while/panic", json!({"uri": uri})), -32603);
    }
    client.edit(range((0, 6), (0, 7)), "1");
    assert_eq!(client.codes(), [""; 0]);
}

#[test]
fn odd_positions_and_texts_are_taken_as_they_come() {
    let mut client = Client::start(capable());
    client.open("print \"😀\", x");
    assert!(client.hover(0, 8).is_object() && client.hover(99, 99).is_object());
    client.edit(range((0, 8), (0, 8)), "a");
    client.edit(range((9, 9), (5, 0)), " + y");
    assert_eq!(
        client.diagnostics()[0]["relatedInformation"][0]["location"]["range"],
        range((0, 17), (0, 18))
    );

    client.version += 1;
    let change = json!({"textDocument": {"uri": URI, "version": client.version}, "contentChanges": [{"text": "print \"LONE\", z"}]});
    client.send_body(
        &json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": change})
            .to_string()
            .replace("LONE", r"\ud83d"),
    );
    assert_eq!(client.diagnostics()[0]["range"], range((0, 11), (0, 12)));

    for uri in ["file:///a b/[1] ü.while", "not a uri", ""] {
        client.notify(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": uri, "languageId": "while", "version": 1, "text": "print x"}}),
        );
        client.wait(|message| message["params"]["uri"] == uri && message["params"]["diagnostics"][0].is_object());
    }
}

#[test]
fn a_burst_keeps_its_order_and_every_request_is_answered_once() {
    let mut client = Client::start(capable());
    client.open("print v0000");
    let mut ids = Vec::new();
    for number in 1..=1000 {
        client.edit(range((0, 7), (0, 11)), &format!("{number:04}"));
        if number % 5 == 0 {
            ids.push((
                number,
                client.ask(
                    "textDocument/hover",
                    json!({"textDocument": {"uri": URI}, "position": {"line": 0, "character": 7}}),
                ),
            ));
        }
    }
    assert!(client.diagnostics()[0]["message"].as_str().unwrap().contains("v1000"));
    for (number, id) in ids {
        let response = client.response(id);
        assert!(
            response["error"]["code"] == -32801 || response["result"].to_string().contains(&format!("v{number:04}")),
            "{response}"
        );
    }
    client.hover(0, 0);
    let versions: Vec<_> = client
        .backlog
        .iter()
        .filter_map(|message| message["params"]["version"].as_i64())
        .collect();
    assert!(versions.is_sorted() && client.backlog.iter().all(|message| message.get("method").is_some()));
}

#[test]
fn long_work_reports_progress_and_stops_for_an_edit_or_a_cancellation() {
    let mut client = Client::start(capable());
    client.open(&format!("while true do x := x{}", " + 1 - 1".repeat(200)));
    let run = json!({"command": "while.run", "arguments": [URI]});
    let id = client.ask("workspace/executeCommand", run.clone());
    client.wait(|message| message["params"]["value"]["kind"] == "begin");
    client.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(client.response(id)["error"]["code"], -32800);
    client.wait(|message| message["params"]["value"]["kind"] == "end");

    let id = client.ask("workspace/executeCommand", run);
    client.edit(range((0, 0), (0, 0)), " ");
    assert_eq!(client.response(id)["error"]["code"], -32801);
}

#[test]
fn the_exit_status_tells_whether_shutdown_came_first() {
    for (shuts_down, sends_exit, status) in [(true, true, 0), (false, true, 1), (true, false, 0), (false, false, 1)] {
        let mut client = Client::start(capable());
        if shuts_down {
            client.request("shutdown", json!({}));
        }
        if sends_exit {
            client.notify("exit", Value::Null);
        }
        let _still_open = client.process.stdin.take().filter(|_| sends_exit);
        assert_eq!(client.process.wait().unwrap().code(), Some(status));
    }
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_the_editor() {
    let mut editor = Command::new("sleep").arg("600").spawn().unwrap();
    let mut client = Client::initialized_with(json!({"processId": editor.id(), "capabilities": {}}));
    let _still_open = client.process.stdin.take();
    editor.kill().unwrap();
    editor.wait().unwrap();
    assert_eq!(client.process.wait().unwrap().code(), Some(1));
}
