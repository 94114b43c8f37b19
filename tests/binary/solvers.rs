//! Z3 and cvc5 as processes: the real ones, and scripts that misbehave in their place.

use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use expect_test::expect;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::client::{Client, capable, range};
use crate::{BINARY, finish};

/// Valid, but beyond the built-in procedure.
const HARD: &str = "{ 0 <= x < 200 and 0 <= y < 200 }\nskip\n{ x * y != 19997 }\n";

/// A folder with a script that is called `z3`. It notes the ids of its processes in the file `started`.
fn impostor(script: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let (path, started) = (folder.path().join("z3"), folder.path().join("started"));
    let header = format!(
        "#!/bin/sh\nPATH=/usr/bin:/bin\nsleep 600 >/dev/null &\necho $$ $! >>'{}'\n",
        started.display()
    );
    // A file that this process has open for writing could not be started by another test's child.
    let mut writer = Command::new("tee");
    writer.arg(&path);
    finish(writer, &(header + script));
    std::fs::set_permissions(&path, std::fs::Permissions::from_mode(0o755)).unwrap();
    folder
}

fn with_path(folder: &Path) -> Command {
    let mut command = Command::new(BINARY);
    command.env("PATH", folder);
    command
}

fn condition(mut command: Command, flags: &[&str]) -> Value {
    command.args(["verify", "-", "--format", "json"]).args(flags);
    finish(command, HARD).json()[0].take()
}

fn wait_until(what: &str, holds: impl Fn() -> bool) {
    for _ in 0..3_000 {
        if holds() {
            return;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    panic!("it never happened that {what}");
}

fn started(folder: &TempDir) -> Vec<String> {
    let ids = std::fs::read_to_string(folder.path().join("started")).unwrap_or_default();
    ids.split_whitespace().map(str::to_owned).collect()
}

fn assert_all_end(ids: &[String]) {
    assert!(!ids.is_empty());
    let is_running = |id| std::fs::read_to_string(format!("/proc/{id}/stat")).is_ok_and(|it| !it.contains(") Z "));
    wait_until("the solver's processes ended", || !ids.iter().any(is_running));
}

#[test]
fn each_real_solver_decides_what_stays_unknown() {
    let with = |solver| condition(Command::new(BINARY), &["--smt", solver]);
    assert_eq!(with("off")["verdict"], "unknown");
    for solver in ["z3", "cvc5"] {
        if testkit::lacks(solver) {
            continue;
        }
        let decided = with(solver);
        assert_eq!(
            (&decided["verdict"], &decided["by"]),
            (&json!("valid"), &json!(solver)),
            "{decided}"
        );
    }
}

#[test]
fn a_solver_that_misbehaves_gives_unknown_with_the_cause_and_is_ended() {
    let scripts = [
        "sleep 600",
        "kill -SEGV $$",
        "echo 'to be or not'",
        "echo unknown",
        "yes",
        // The counterexample is evaluated, and is none.
        "echo sat; echo '()'",
        "echo '(error \"bad\")'; echo unsat",
    ];
    let mut causes = String::new();
    for script in scripts {
        let folder = impostor(script);
        let row = condition(with_path(folder.path()), &[]);
        assert_eq!(row["verdict"], "unknown", "{script}");
        assert_all_end(&started(&folder));
        causes += &format!(
            "{}\n",
            row["message"]
                .as_str()
                .unwrap()
                .split_once("; ")
                .unwrap()
                .1
                .replace(" (core dumped)", "")
        );
    }
    expect![[r#"
        z3 reached the time limit of 3 s
        z3 crashed (signal: 11 (SIGSEGV))
        z3 gave no usable answer: its answer `to be or not` cannot be read
        z3 gave no usable answer: it gave up
        z3 printed too much
        z3 gave no usable answer: its counterexample could not be confirmed
        z3 gave no usable answer: it reported `bad`
    "#]]
    .assert_eq(&causes);

    let missing = condition(with_path(tempfile::tempdir().unwrap().path()), &[]);
    assert!(
        missing["message"]
            .as_str()
            .unwrap()
            .ends_with("there is no z3 or cvc5 on the PATH to ask")
    );
}

#[test]
fn a_program_cannot_name_a_solver_by_its_path() {
    let folder = impostor("echo unsat");
    let mut command = with_path(Path::new("."));
    command.current_dir(folder.path()).args(["verify", "-"]);
    let program = format!("// while: smt = {}\n{HARD}", folder.path().join("z3").display());
    assert_ne!(finish(command, &program).status, 0);
    assert_eq!(started(&folder), [] as [String; 0]);
}

#[test]
fn an_edit_ends_the_solver_and_its_answer_reaches_the_editor() {
    let start = |folder: &TempDir| {
        let mut client = Client::of_command(&mut with_path(folder.path()));
        client.request("initialize", json!({"capabilities": capable()}));
        client.notify("initialized", json!({}));
        client.open(HARD);
        client
    };
    let hanging = impostor("sleep 600");
    let mut client = start(&hanging);
    wait_until("the solver started", || !started(&hanging).is_empty());
    client.edit(range((2, 0), (3, 0)), "{ true }\n");
    assert_all_end(&started(&hanging));

    let answering = impostor("cat >/dev/null; echo unsat");
    let mut client = start(&answering);
    let is_undecided = |it: &Value| it["code"] == "undecided-condition";
    while !client.diagnostics().iter().any(is_undecided) {}
    while client.diagnostics().iter().any(is_undecided) {}
    assert!(client.hover(2, 0)["value"].as_str().unwrap().contains("✓"));
}
