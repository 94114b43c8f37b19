use serde_json::{Value, json};

use crate::client::{Client, URI, capable, range};

fn hint_labels(client: &mut Client) -> Vec<Value> {
    let hints = client.about("inlayHint", json!({"range": range((0, 0), (99, 0))}));
    hints
        .as_array()
        .unwrap()
        .iter()
        .map(|hint| hint["label"].clone())
        .collect()
}

#[test]
fn a_warning_is_shown_fixed_and_cleared() {
    let mut client = Client::start(capable());
    client.open("x := 1;\r\nx := 2;\r\nprint x + y\r\n");
    let diagnostics = client.diagnostics();
    assert_eq!(
        diagnostics[0]["relatedInformation"][0]["location"]["range"],
        range((1, 0), (1, 6))
    );

    let actions = client.about(
        "codeAction",
        json!({"range": range((0, 0), (0, 0)), "context": {"diagnostics": []}}),
    );
    let (fix, change) = (&actions[0], &actions[0]["edit"]["documentChanges"][0]);
    assert_eq!(
        (&fix["isPreferred"], &change["textDocument"]["version"]),
        (&json!(true), &json!(1))
    );
    assert_eq!(
        change["edits"],
        json!([{"range": range((0, 0), (1, 0)), "newText": ""}])
    );
    let all = client.about(
        "codeAction",
        json!({"range": range((2, 0), (2, 0)), "context": {"diagnostics": [], "only": ["source.fixAll"]}}),
    );
    assert_eq!(
        (all.as_array().unwrap().len(), &all[0]["kind"]),
        (1, &json!("source.fixAll.while"))
    );

    client.edit(range((0, 0), (1, 0)), "");
    assert_eq!(client.codes(), ["possibly-uninitialized"]);
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    client.wait(|message| message["params"]["diagnostics"] == json!([]));
}

#[test]
fn columns_follow_the_agreed_encoding() {
    for (encodings, column) in [(json!(["utf-16"]), 12), (json!(["utf-8", "utf-16"]), 14)] {
        let mut client = Client::start(json!({"general": {"positionEncodings": encodings}}));
        assert_eq!(client.offered["positionEncoding"], encodings[0]);
        client.open("print \"😀\", x");
        assert_eq!(client.diagnostics()[0]["range"], range((0, column), (0, column + 1)));
        client.edit(range((0, column), (0, column + 1)), "1");
        assert_eq!(client.codes(), [""; 0]);
    }
}

#[test]
fn settings_take_effect_without_a_restart() {
    let mut client = Client::start(capable());
    client.open("x := a + 1; print x");
    assert_eq!(client.codes(), ["possibly-uninitialized"]);
    assert_eq!(hint_labels(&mut client), ["[", "]¹", "live: {x}", "[", "]²", "live: ∅"]);

    let settings =
        json!({"inputs": ["a"], "context": "deep", "hints": {"analysis": "ae", "side": "in", "labels": false}});
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"while": settings}}),
    );
    assert_eq!(client.codes(), [""; 0]);
    assert_eq!(
        client
            .wait(|message| message["method"] == "workspace/inlayHint/refresh")
            .get("params"),
        None
    );
    client.wait(|message| {
        message["params"]["message"]
            .as_str()
            .is_some_and(|text| text.contains("while.context is ignored"))
    });
    for foreign in [json!({"python": {"inputs": []}}), Value::Null] {
        client.notify("workspace/didChangeConfiguration", json!({"settings": foreign}));
    }
    assert_eq!(
        hint_labels(&mut client),
        ["available before: ∅", "available before: {a + 1}"]
    );
}

#[test]
fn a_client_without_capabilities_gets_plain_answers() {
    let mut client = Client::start(json!({}));
    client.open("x := 1; x := 2; print x");
    assert!(client.diagnostics()[0].get("relatedInformation").is_none());
    let hover = client.hover(0, 3);
    assert!(
        hover["kind"] == "plaintext" && !hover["value"].as_str().unwrap().contains(['|', '*']),
        "{hover}"
    );
    let renamed = client.about(
        "rename",
        json!({"position": {"line": 0, "character": 0}, "newName": "y"}),
    );
    assert_eq!(renamed["changes"][URI].as_array().unwrap().len(), 3);
    let actions = client.about(
        "codeAction",
        json!({"range": range((0, 0), (0, 0)), "context": {"diagnostics": []}}),
    );
    assert!(
        actions
            .as_array()
            .unwrap()
            .iter()
            .all(|action| action["command"].is_string()),
        "{actions}"
    );
    assert!(client.backlog.is_empty(), "{:?}", client.backlog);
}

#[test]
fn every_feature_answers() {
    let mut client = Client::start(capable());
    client.open("proc f(n) {\n      print n\n}\nf(3)");
    let at = |line, character| json!({"position": {"line": line, "character": character}, "context": {"includeDeclaration": false, "triggerKind": 1, "isRetrigger": false}});
    assert_eq!(client.about("definition", at(1, 12))[0]["range"], range((3, 2), (3, 3)));
    assert_eq!(client.about("references", at(0, 5))[0]["range"], range((3, 0), (3, 1)));
    assert_eq!(client.about("documentHighlight", at(0, 7))[1]["kind"], 2);
    assert_eq!(client.about("completion", at(1, 12))[0]["label"], "n");
    assert_eq!(
        client.about("signatureHelp", at(3, 2))["signatures"][0]["label"],
        "f(n)"
    );
    assert_eq!(client.about("documentSymbol", json!({}))[0]["name"], "f");
    assert_eq!(
        client.about("foldingRange", json!({})),
        json!([{"startLine": 0, "endLine": 1}])
    );
    assert_eq!(
        client.about("selectionRange", json!({"positions": [{"line": 1, "character": 12}]}))[0]["parent"]["range"],
        range((1, 6), (1, 13))
    );
    assert_eq!(
        client.about("semanticTokens/full", json!({}))["data"]
            .as_array()
            .unwrap()[..10],
        [0, 0, 4, 0, 0, 0, 5, 1, 8, 1]
    );
    let formatted = client.about("formatting", json!({"options": {"tabSize": 2, "insertSpaces": true}}));
    assert_eq!(formatted[0]["newText"], "print n\n");
    let item = client.about("prepareCallHierarchy", at(3, 0))[0].take();
    assert_eq!(
        client.request("callHierarchy/incomingCalls", json!({"item": item}))[0]["from"]["detail"],
        "top level"
    );
    let lens = client.about("codeLens", json!({}))[0]["command"].take();
    assert_eq!(client.request("workspace/executeCommand", lens)["output"], json!(["3"]));
}

#[test]
fn the_settings_page_of_vs_code_offers_every_analysis() {
    let manifest: Value = serde_json::from_str(include_str!("../../editors/vscode/package.json")).unwrap();
    let offered = manifest["contributes"]["configuration"]["properties"]["while.hints.analysis"]["enum"].as_array();
    let analyses = Client::start(capable()).request("while/analyses", json!({}));
    let names = analyses.as_array().unwrap().iter().map(|analysis| &analysis["name"]);
    let (others, offered) = offered.unwrap().split_at(4);
    assert_eq!(others, ["auto", "none", "wp", "ssa"]);
    assert_eq!(Vec::from_iter(offered), Vec::from_iter(names));
}
