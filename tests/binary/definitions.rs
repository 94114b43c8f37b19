//! Definitions on the disk and in the editor.

use std::fs;

use serde_json::{Value, json};

use crate::client::{Client, capable, range};
use crate::{run, run_in};

const ASSIGNED: &str = "analysis mine\ndirection forward\nfacts variables\njoin intersection\n[_] => gen Defs\n";

#[test]
fn a_path_starts_at_the_file_that_names_it() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    fs::create_dir_all(folder.path().join("course/week")).unwrap();
    write("course/while.toml", "use = ['all.analysis']");
    write("course/all.analysis", &ASSIGNED.replace("mine", "all"));
    write("course/week/own.analysis", &ASSIGNED.replace("mine", "dominators"));
    write("flag.analysis", ASSIGNED);
    write("course/week/a.while", "// while: use = own.analysis\nx := 1; print x");
    for name in ["all", "dominators", "mine"] {
        let done = run_in(
            &folder,
            &format!("analyze course/week/a.while --use flag.analysis -a {name} --format json"),
            "",
        );
        assert_eq!(done.json()["blocks"][0]["out"], json!(["x"]), "{name}");
    }
    assert_eq!(
        run_in(&folder, "check course", "").stdout,
        "Checked 3 files: no problems.\n"
    );
}

#[test]
fn only_a_definition_is_read_and_a_broken_one_gives_no_table() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("secret.txt"), "hidden").unwrap();
    fs::write(folder.path().join("parity.analysis"), "analysis parity\nvalue odd when").unwrap();
    let checked = run_in(
        &folder,
        "check -",
        "// while: use = secret.txt\n// while: use = gone.analysis\nskip",
    )
    .stdout;
    assert!(
        checked.contains("ends in `.analysis`")
            && checked.contains("cannot read `gone.analysis`")
            && !checked.contains("hidden")
    );
    let done = run_in(&folder, "analyze - --use parity.analysis -a parity", "x := 1");
    assert!(
        done.status == 1 && done.stdout.is_empty() && done.stderr.contains("`parity.analysis` has a mistake on line 2")
    );
    assert_eq!(
        run_in(&folder, "analyze - --use parity.analysis -a lv", "x := 1").status,
        0
    );
}

#[test]
fn every_view_takes_a_defined_analysis() {
    let program = "proc f(a, res r) { r := a + 1 }\nread x; while x < 9 do f(x, y); x := y od";
    for (name, fact) in [
        ("dominators", "2"),
        ("tainted", "x"),
        ("parity", "x"),
        ("partially-available-expressions", "x+1"),
    ] {
        let mut commands = ["jacobi", "chaotic", "worklist", "nodes"]
            .map(|it| format!("trace --solver {it}"))
            .to_vec();
        commands.extend(
            [
                "analyze --solution mop",
                "analyze --show-contexts --format latex",
                "equations",
                "graph --kind lattice",
            ]
            .map(String::from),
        );
        commands.push(format!("explain --at 4 --fact {fact}"));
        for command in commands {
            let done = crate::run(&format!("{command} - -a {name}"), &format!("{program}; print x + 1"));
            assert!(
                done.status == 0 && !done.stdout.is_empty(),
                "{command} of {name}: {}",
                done.stderr
            );
        }
    }
}

#[test]
fn a_program_follows_its_definition_saved_or_not() {
    let folder = tempfile::tempdir().unwrap();
    let [program, definition] =
        ["a.while", "my%20own.analysis"].map(|name| format!("file://{}/{name}", folder.path().display()));
    fs::write(folder.path().join("my own.analysis"), ASSIGNED).unwrap();
    let mut client = Client::start(capable());
    let open = |client: &mut Client, uri: &str, text: &str| {
        client.notify(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": uri, "languageId": "", "version": 1, "text": text}}),
        );
    };
    let hint = |client: &mut Client| {
        let hints = client.request(
            "textDocument/inlayHint",
            json!({"textDocument": {"uri": program}, "range": range((0, 0), (9, 0))}),
        );
        hints[2]["label"].as_str().unwrap().trim().to_owned()
    };
    let message = |client: &mut Client, uri: &str| -> Value {
        let has_one = |it: &Value| it["params"]["uri"] == uri && it["params"]["diagnostics"][0].is_object();
        client.wait(has_one)["params"]["diagnostics"][0]["message"].take()
    };
    open(
        &mut client,
        &program,
        "// while: use = ./my own.analysis\nx := 1; print x",
    );
    assert_eq!(hint(&mut client), "mine: {x}");

    open(&mut client, &definition, &ASSIGNED.replace("Defs", "Uses"));
    assert_eq!(hint(&mut client), "mine: ∅");
    let change = json!([{"range": range((4, 11), (4, 15)), "text": "Def"}]);
    client.notify(
        "textDocument/didChange",
        json!({"textDocument": {"uri": definition, "version": 2}, "contentChanges": change}),
    );
    assert_eq!(
        message(&mut client, &definition),
        "`Def` is not defined here; did you mean `Defs`?"
    );
    assert!(
        message(&mut client, &program)
            .as_str()
            .unwrap()
            .contains("has a mistake on line 5")
    );
    assert_eq!(hint(&mut client), "live: {x}");

    client.notify("textDocument/didClose", json!({"textDocument": {"uri": definition}}));
    assert_eq!(hint(&mut client), "mine: {x}");
    fs::remove_file(folder.path().join("my own.analysis")).unwrap();
    assert!(
        message(&mut client, &program)
            .as_str()
            .unwrap()
            .starts_with("cannot read")
    );
}

#[test]
fn names_that_would_mislead_are_refused() {
    assert_eq!(run("template parity --name a+b", "").status, 2);
    let mut client = Client::start(capable());
    let id = client.ask("while/templates", json!({"name": "a+b"}));
    assert_eq!(
        client.response(id)["error"]["message"],
        "`a+b` cannot be a name: use a letter, and then letters, digits, `_` and `-`"
    );
    let checked = run("check -", "// while: use = //host/share/a.analysis\nskip");
    assert!(checked.stdout.contains("a file on a network"), "{}", checked.stdout);

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.analysis"), "analysis a\nvalue top when n > 0\n").unwrap();
    assert!(
        run_in(&folder, "check a.analysis", "")
            .stdout
            .contains("`top` has a meaning already")
    );
}

/// 20 variables make 160,000 tuples, and all the sets of 200 blocks would take about ten gigabytes.
#[cfg(target_os = "linux")]
#[test]
fn the_limit_on_facts_comes_before_their_memory() {
    let folder = tempfile::tempdir().unwrap();
    let definition = "analysis four\ndirection forward\nfacts (variables, variables, variables, variables)\njoin intersection\n\
                      boundary Var times Var times Var times Var\n";
    let program: String = (0..200).map(|line| format!("x{} := 1;\n", line % 20)).collect();
    fs::write(folder.path().join("four.analysis"), definition).unwrap();
    fs::write(folder.path().join("a.while"), program).unwrap();
    for command in ["analyze", "trace", "graph"] {
        let script = format!("ulimit -v 1500000; exec \"$0\" {command} -a four --use four.analysis a.while");
        let mut shell = std::process::Command::new("sh");
        let done = shell
            .args(["-c", &script, crate::BINARY])
            .current_dir(&folder)
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&done.stderr);
        assert!(said.contains("limit: a table or a trace can have"), "{command}: {said}");
    }
}
