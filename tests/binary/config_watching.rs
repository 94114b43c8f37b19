//! The server follows `while.toml`, though the client never says that it has changed.

use std::fs;

use serde_json::{Value, json};

use crate::client::{Client, capable, range};
use crate::config_file::Course;

fn uri(course: &Course, name: &str) -> String {
    format!("file://{}/{name}", course.0.path().display())
}

fn open(client: &mut Client, uri: &str, text: &str) {
    let document = json!({"uri": uri, "languageId": "while", "version": 1, "text": text});
    client.notify("textDocument/didOpen", json!({"textDocument": document}));
}

fn next_diagnostics(client: &mut Client, uri: &str) -> Vec<Value> {
    let message = client.wait(|it| it["method"] == "textDocument/publishDiagnostics" && it["params"]["uri"] == uri);
    message["params"]["diagnostics"].as_array().unwrap().clone()
}

fn next_count(client: &mut Client, uri: &str) -> usize {
    next_diagnostics(client, uri).len()
}

#[test]
fn creating_editing_shadowing_and_deleting_reach_every_document() {
    let course = Course::with(&[("wöche 1/p.while", "")]);
    let (inner, outer) = (
        uri(&course, "w%C3%B6che%201/p.while"),
        uri(&course, "not/yet/saved.while"),
    );
    let mut client = Client::initialized_with(json!({
        "capabilities": capable(),
        "rootUri": uri(&course, "w%C3%B6che%201"),
        "initializationOptions": {"inputs": "a"},
    }));
    for document in [&inner, &outer] {
        open(&mut client, document, "1: print a + b + c");
        assert_eq!(next_count(&mut client, document), 2);
    }
    for (text, count) in [("inputs = []", 3), ("inputs = 'a, b'", 1)] {
        course.write("while.toml", text);
        assert_eq!(next_count(&mut client, &inner), count);
        assert_eq!(next_count(&mut client, &outer), count);
        client.wait(|message| message["method"] == "workspace/inlayHint/refresh");
    }
    course.write("wöche 1/while.toml", "inputs = 'a, b, c'");
    assert_eq!(next_count(&mut client, &inner), 0);
    fs::remove_file(course.0.path().join("while.toml")).unwrap();
    assert_eq!(next_count(&mut client, &outer), 2);
}

#[test]
fn mistakes_are_published_in_the_file_until_they_are_mended() {
    let course = Course::with(&[("while.toml", "inputs = 'a'\nspell = { '𝑥' = 'print', z = 1 }")]);
    let (document, config) = (uri(&course, "p.while"), uri(&course, "while.toml"));
    let mut client = Client::start(capable());
    open(&mut client, &document, "print a");
    assert_eq!(next_count(&mut client, &document), 0);
    let mistake = next_diagnostics(&mut client, &config).pop().unwrap();
    assert_eq!(mistake["code"], "bad-config");
    assert_eq!(mistake["range"], range((1, 26), (1, 31)));
    let warning = client.wait(|message| message["method"] == "window/showMessage");
    assert!(
        warning["params"]["message"]
            .as_str()
            .unwrap()
            .contains("while.toml has a mistake")
    );

    for (text, count) in [("inputs = 'a'", 0), ("inputs = ", 1)] {
        course.write("while.toml", text);
        assert_eq!(next_count(&mut client, &config), count);
    }
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": document}}));
    assert_eq!(next_count(&mut client, &config), 0);
}

#[test]
fn a_new_spelling_changes_how_an_open_document_is_read() {
    let course = Course::with(&[]);
    let document = uri(&course, "p.while");
    let mut client = Client::start(json!({"workspace": {"semanticTokens": {"refreshSupport": true}}}));
    open(&mut client, &document, "zeige 1");
    assert_ne!(next_count(&mut client, &document), 0);
    course.write("while.toml", "[spell]\nzeige = 'print'");
    assert_eq!(next_count(&mut client, &document), 0);
    client.wait(|message| message["method"] == "workspace/semanticTokens/refresh");
    fs::remove_file(course.0.path().join("while.toml")).unwrap();
    assert_ne!(next_count(&mut client, &document), 0);
}

#[cfg(unix)]
#[test]
fn behind_a_link_the_file_has_the_editors_name_for_it() {
    let course = Course::with(&[("real/while.toml", "broken")]);
    std::os::unix::fs::symlink("real", course.0.path().join("link")).unwrap();
    let mut client = Client::start(capable());
    open(&mut client, &uri(&course, "link/p.while"), "skip");
    assert_eq!(next_count(&mut client, &uri(&course, "link/while.toml")), 1);
}
