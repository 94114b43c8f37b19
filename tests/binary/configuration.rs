//! How `initializationOptions`, later changes and the settings of single documents add up.

use serde_json::{Value, json};

use crate::client::{Client, URI, range};

const PROGRAM: &str = "x := a + b; 2: print x";
const OTHER_URI: &str = "file:///other/program.while";

fn start(options: Value, can_be_asked: bool) -> Client {
    let refreshes = json!({"refreshSupport": can_be_asked});
    let capabilities = json!({"workspace": {"configuration": can_be_asked, "inlayHint": refreshes}});
    let mut client = Client::initialized_with(json!({"capabilities": capabilities, "initializationOptions": options}));
    if can_be_asked {
        answer_next(&mut client, |_| Value::Null);
    }
    client.open(PROGRAM);
    client
}

fn push(client: &mut Client, settings: Value) {
    client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
}

fn next_question(client: &mut Client) -> Value {
    client.wait(|message| message["method"] == "workspace/configuration")
}

/// Answers each item of a question with the settings of its scope.
fn answer(client: &mut Client, question: &Value, settings: impl Fn(Option<&str>) -> Value) {
    let items = question["params"]["items"].as_array().unwrap();
    let result: Vec<Value> = items.iter().map(|item| settings(item["scopeUri"].as_str())).collect();
    client.send_body(&json!({"jsonrpc": "2.0", "id": question["id"], "result": result}).to_string());
    // The server takes an answer in a task of its own, which has run once a worker has answered.
    // What the worker says does not matter: the new settings may cancel it.
    let id = client.ask("textDocument/inlayHint", first_line(URI));
    client.response(id);
}

fn answer_next(client: &mut Client, settings: impl Fn(Option<&str>) -> Value) {
    let question = next_question(client);
    answer(client, &question, settings);
}

fn first_line(uri: &str) -> Value {
    json!({"textDocument": {"uri": uri}, "range": range((0, 0), (1, 0))})
}

fn first_hint(client: &mut Client, uri: &str) -> Value {
    client.request("textDocument/inlayHint", first_line(uri))[0]["label"].clone()
}

fn wait_for_warnings(client: &mut Client, uri: &str, count: usize) {
    client.wait(|message| {
        let diagnostics = message["params"]["diagnostics"].as_array();
        message["params"]["uri"] == uri && diagnostics.is_some_and(|all| all.len() == count)
    });
}

#[test]
fn initial_options_stay_under_later_changes() {
    let mut client = start(json!({"inputs": "a", "hints": {"labels": false}}), false);
    assert_eq!(client.codes().len(), 1);
    push(
        &mut client,
        json!({"while": {"hints": {"side": "in"}, "inputs": null, "trackConditions": true}}),
    );
    assert_eq!(client.codes().len(), 1);
    assert_eq!(first_hint(&mut client, URI), "live before: {a, b}");

    push(&mut client, json!({"while": {"inputs": "a, b"}}));
    assert_eq!(client.codes().len(), 0);
    assert_eq!(first_hint(&mut client, URI), "live: {x}");
    push(&mut client, json!({"while": {}}));
    assert_eq!(client.codes().len(), 1);
}

#[test]
fn an_initial_option_can_be_reset_to_its_default() {
    for default in [json!(""), json!("auto"), json!([])] {
        let mut client = start(json!({"inputs": "a, b"}), false);
        assert_eq!(client.codes().len(), 0);
        push(&mut client, json!({"while": {"inputs": default}}));
        assert_eq!(client.codes().len(), 2);
    }
}

#[test]
fn initial_options_stay_under_pulled_settings() {
    let mut client = start(json!({"hints": {"labels": false}}), true);
    answer_next(&mut client, |_| json!({}));
    push(&mut client, Value::Null);
    answer_next(&mut client, |_| json!({"hints": {"side": "in"}}));
    client.wait(|message| message["method"] == "workspace/inlayHint/refresh");
    assert_eq!(first_hint(&mut client, URI), "live before: {a, b}");
}

#[test]
fn each_document_has_the_settings_of_its_scope() {
    let settings = |scope: Option<&str>| match scope {
        Some(OTHER_URI) => json!({"inputs": "a, b", "hints": {"labels": false}}),
        _ => json!({"inputs": "", "hints": {"labels": true}}),
    };
    let mut client = start(Value::Null, true);
    answer_next(&mut client, settings);
    let other = json!({"uri": OTHER_URI, "languageId": "while", "version": 1, "text": PROGRAM});
    client.notify("textDocument/didOpen", json!({"textDocument": other}));
    answer_next(&mut client, settings);
    wait_for_warnings(&mut client, URI, 2);
    wait_for_warnings(&mut client, OTHER_URI, 0);
    assert_eq!(first_hint(&mut client, URI), "[");
    assert_eq!(first_hint(&mut client, OTHER_URI), "live: {x}");

    push(&mut client, json!({"while": {"inputs": "a"}}));
    answer_next(&mut client, |_| json!({"inputs": "a"}));
    wait_for_warnings(&mut client, URI, 1);
    wait_for_warnings(&mut client, OTHER_URI, 1);
}

#[test]
fn pushed_settings_count_at_once_and_whatever_the_client_answers() {
    let unchanged = |_: Option<&str>| json!({"hints": {"labels": true}});
    let mut client = start(Value::Null, true);
    answer_next(&mut client, unchanged);
    push(&mut client, json!({"while": {"hints": {"labels": false}}}));
    assert_eq!(first_hint(&mut client, URI), "live: {x}");
    answer_next(&mut client, unchanged);
    assert_eq!(first_hint(&mut client, URI), "live: {x}");
}

#[test]
fn a_late_answer_does_not_undo_a_change() {
    let mut client = start(Value::Null, true);
    let early = next_question(&mut client);
    push(&mut client, Value::Null);
    answer_next(&mut client, |_| json!({"hints": {"labels": false}}));
    answer(
        &mut client,
        &early,
        |scope| json!({"hints": {"labels": scope.is_some()}}),
    );
    assert_eq!(first_hint(&mut client, URI), "live: {x}");
}

#[test]
fn a_bad_setting_is_reported_once() {
    let is_message = |message: &Value| message["method"] == "window/showMessage";
    let mut client = start(json!({"context": "deep"}), true);
    answer_next(
        &mut client,
        |scope| json!({"context": "deep", "inputs": scope.map(|_| "1")}),
    );
    for setting in ["while.context", "while.inputs"] {
        let message = client.wait(is_message);
        assert!(
            message["params"]["message"].as_str().unwrap().contains(setting),
            "{message}"
        );
    }
    first_hint(&mut client, URI);
    assert!(!client.backlog.iter().any(is_message));
}

#[test]
fn formatting_a_file_with_an_error_is_refused_with_the_reason() {
    let mut client = Client::start(json!({}));
    client.open("x := ");
    let parameters = json!({"textDocument": {"uri": URI}, "options": {"tabSize": 2, "insertSpaces": true}});
    let id = client.ask("textDocument/formatting", parameters);
    let error = client.response(id)["error"].take();
    assert_eq!(error["code"], -32803);
    assert!(
        error["message"].as_str().unwrap().contains("line 1 has an error"),
        "{error}"
    );
}

#[test]
fn each_folder_in_vs_code_can_have_its_own_settings() {
    let manifest: Value = serde_json::from_str(include_str!("../../editors/vscode/package.json")).unwrap();
    for (name, setting) in manifest["contributes"]["configuration"]["properties"]
        .as_object()
        .unwrap()
    {
        assert!(name == "while.server.path" || setting["scope"] == "resource", "{name}");
    }
}
