//! No front answers under a doubtful reading without saying so, and none edits on a guess.

use serde_json::{Value, json};

use crate::client::{Client, URI, capable, range};
use crate::config_file::Course;
use crate::{run, run_in};

#[test]
fn every_command_tells_of_a_doubtful_reading() {
    let text = "i := 9;\nif 0 <= i <= 5 then assert i > 0";
    for command in [
        "prove",
        "run",
        "analyze",
        "equations -a lv",
        "trace -a lv",
        "graph",
        "explain -a lv --at 2 --fact i",
        "rewrite --pass constants",
        "prove --format json",
    ] {
        let done = run(&format!("{command} -"), text);
        assert!(
            done.stderr.starts_with("note: <stdin>, line 2: this is read as"),
            "{command}: {}",
            done.stderr
        );
        assert!(
            done.status == 0 && !done.stdout.contains("read as"),
            "{command}: {}",
            done.stdout
        );
    }
    assert_eq!(
        run("prove -", &format!("{text} // while: allow ambiguous-operator")).stderr,
        ""
    );
    let many = run("analyze -a lv -", &"print 0 < 1 < 2;\n".repeat(9)).stderr;
    assert!(
        many.lines().count() == 6 && many.contains("line 6 and on: 4 more places"),
        "{many}"
    );
}

#[test]
fn the_command_that_repeats_a_failure_names_no_pipe() {
    let answer = run("prove -", "read n; assert n != 3").stdout;
    assert!(
        answer.contains("save the program as program.while and run: echo 3 | while-lsp run program.while"),
        "{answer}"
    );
}

#[test]
fn a_mistyped_comment_keeps_the_command_line_from_editing() {
    let text = "// while: live-at-exti = x\nx := 1; print 2\n";
    let course = Course::with(&[("p.while", text)]);
    for command in ["check --fix", "rewrite --write --pass dead-assignments"] {
        let done = run_in(course.0.path(), &format!("{command} p.while"), "");
        assert!(
            done.status == 1 && done.stderr.contains("comment on line 1 has a mistake"),
            "{}",
            done.stderr
        );
        assert_eq!(std::fs::read_to_string(course.0.path().join("p.while")).unwrap(), text);
    }
}

fn actions(client: &mut Client, uri: &str, context: Value) -> Vec<Value> {
    let parameters = json!({"textDocument": {"uri": uri}, "range": range((0, 0), (0, 0)), "context": context});
    client
        .request("textDocument/codeAction", parameters)
        .as_array()
        .unwrap()
        .clone()
}

#[test]
fn no_edit_rests_on_settings_that_cannot_be_read() {
    for (config, editor, cause) in [
        ("live-at-exit = [\"x\"", json!({}), "while.toml has a mistake"),
        ("live-at-exti = [\"x\"]", json!({}), "while.toml has a mistake"),
        ("", json!({"locals": "some"}), "the setting while.locals has a mistake"),
    ] {
        let course = Course::with(&[("while.toml", config)]);
        let uri = format!("file://{}/p.while", course.0.path().display());
        let mut client = Client::initialized_with(json!({"capabilities": capable(), "initializationOptions": editor}));
        let document = json!({"uri": uri, "languageId": "while", "version": 1, "text": "x := 1; print  2"});
        client.notify("textDocument/didOpen", json!({"textDocument": document}));

        let all = actions(&mut client, &uri, json!({"diagnostics": []}));
        let fix_all = all.iter().find(|it| it["kind"] == "source.fixAll.while").unwrap();
        assert!(
            fix_all["disabled"]["reason"].as_str().unwrap().ends_with(cause),
            "{fix_all}"
        );
        assert!(all.iter().all(|action| action.get("edit").is_none()), "{all:?}");
        for method in ["textDocument/rename", "textDocument/formatting"] {
            let parameters = json!({
                "textDocument": {"uri": uri},
                "position": {"line": 0, "character": 0},
                "newName": "y",
                "options": {"tabSize": 2, "insertSpaces": true},
            });
            let id = client.ask(method, parameters);
            assert!(
                client.response(id)["error"]["message"]
                    .as_str()
                    .unwrap()
                    .contains(cause)
            );
        }
    }
}

#[test]
fn saving_keeps_a_line_that_is_not_used_yet() {
    let mut client = Client::start(capable());
    client.open("x := 1;\nx := 2;\nprint x;\nnew := 3");
    let mut changed_lines = |trigger: u8| {
        let context = json!({"diagnostics": [], "only": ["source.fixAll"], "triggerKind": trigger});
        let edits = actions(&mut client, URI, context)[0]["edit"]["documentChanges"][0]["edits"].clone();
        edits
            .as_array()
            .unwrap()
            .iter()
            .map(|edit| edit["range"]["end"]["line"].as_u64().unwrap())
            .max()
    };
    assert!(changed_lines(2) <= Some(1));
    assert_eq!(changed_lines(1), Some(3));
}

#[test]
fn a_message_of_several_lines_shows_where_each_ends() {
    let mut client = Client::start(capable());
    client.open("print 1; print 2");
    client.request(
        "workspace/executeCommand",
        json!({"command": "while.run", "arguments": [URI]}),
    );
    let mut text_of = |method: &str| client.wait(|it| it["method"] == method)["params"]["message"].take();
    assert!(
        text_of("window/showMessage")
            .as_str()
            .unwrap()
            .starts_with("1 ¦ 2 ¦ Finished")
    );
    assert!(text_of("window/logMessage").as_str().unwrap().starts_with("1\n2\n"));
}

#[test]
fn neovim_gets_an_empty_answer_in_place_of_content_modified() {
    let mut client = Client::initialized_with(json!({"capabilities": capable(), "clientInfo": {"name": "Neovim"}}));
    client.open(&"x := x + 1;\n".repeat(3_000));
    let mut ids = Vec::new();
    for _ in 0..20 {
        ids.push(client.ask("textDocument/codeLens", json!({"textDocument": {"uri": URI}})));
        client.edit(range((0, 0), (0, 0)), "y");
    }
    let responses = Vec::from_iter(ids.into_iter().map(|id| client.response(id)));
    assert!(responses.iter().all(|it| it.get("error").is_none()), "{responses:?}");
    assert!(responses.iter().any(|it| it["result"].is_null()));
}
