//! The prover on the command line and over the protocol.

use serde_json::{Value, json};

use crate::client::{Client, URI, capable, range};
use crate::run;

const FALSE_ALARM: &str = "read n;\nif n > 0 then step := 2 fi;\nskip;\nwhile n > 0 do n := n - step od\n";
const HINT: u64 = 4;

fn with_code<'a>(diagnostics: &'a [Value], code: &str) -> Option<&'a Value> {
    diagnostics.iter().find(|it| it["code"] == code)
}

fn await_code(client: &mut Client, code: &str) -> Value {
    loop {
        if let Some(found) = with_code(&client.diagnostics(), code) {
            return found.clone();
        }
    }
}

fn ticks(client: &mut Client) -> Vec<Value> {
    let hints = client.about("inlayHint", json!({"range": range((0, 0), (9, 0))}));
    hints
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| it["label"] == "✓")
        .cloned()
        .collect()
}

#[test]
fn prove_succeeds_only_if_all_is_proved_and_run_repeats_its_witness() {
    assert_eq!(run("prove -", "read x; assume x > 0; assert 10 / x >= 0").status, 0);
    assert_eq!(
        run("prove -", "read x, y; assert x * x != 2 * y * y or y = 0").status,
        1
    );
    let program = "read a; k := 0; while * do k := k + 1 od; assert a != n + 1 or k != 9";
    let proved = run("prove - --format json", program);
    assert_eq!(proved.status, 1);

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.while"), program).unwrap();
    let witness = &proved.json()[0]["witness"];
    let arguments: Vec<_> = witness["args"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it.as_str().unwrap())
        .collect();
    let command = format!("run a.while {}", arguments.join(" "));
    let repeated = crate::run_in(folder.path(), &command, witness["input"].as_str().unwrap());
    assert!(
        repeated.stderr.contains("the assertion does not hold"),
        "{command}: {}",
        repeated.stderr
    );
}

#[test]
fn run_takes_the_cells_of_a_witness() {
    let program = "assert A[-1] != 4";
    let witness = run("prove - --format json", program).json()[0]["witness"]["args"].take();
    assert_eq!(witness, json!(["--var", "A[-1]=4"]));
    assert!(
        run("run - --var A[-1]=4", program)
            .stderr
            .contains("the assertion does not hold")
    );
    assert_eq!(run("run - --var A[i]=4", program).status, 2);
}

#[test]
fn a_run_warns_of_an_index_and_refuses_a_choice_outside_its_range() {
    let beyond = run("run -", "int A[2]; A[2] := 7; print A[2]");
    assert_eq!((beyond.status, beyond.stdout.as_str()), (0, "7\n"));
    assert_eq!(
        beyond.stderr,
        "warning: <stdin>, line 1: the index 2 is outside `A`, which has the cells 0 to 1\n"
    );
    assert!(
        run("run - --choices -1", "x := [0, 5]")
            .stderr
            .contains("the given choice -1 is not in this range")
    );
    assert_eq!(run("run - --choices 1x", "skip").status, 2);
}

#[test]
fn a_failing_assertion_comes_after_the_main_warnings_and_has_an_action_that_runs_it() {
    let mut client = Client::start(capable());
    client.open("read n; x := 1;\nassert n != 731;\nprint n\n");
    assert_eq!(client.codes(), ["dead-assignment"]);
    let failure = await_code(&mut client, "assertion-fails");
    assert_eq!(
        failure["message"],
        "this assertion fails with the input 731: `n` is 731"
    );

    let actions = client.about(
        "codeAction",
        json!({"range": failure["range"], "context": {"diagnostics": []}}),
    );
    let action = actions
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["title"] == "Run with the input 731")
        .unwrap();
    assert_eq!(action["command"]["arguments"][0], URI);
    let outcome = client.request("workspace/executeCommand", action["command"].clone());
    assert!(
        outcome["error"]
            .as_str()
            .unwrap()
            .starts_with("line 2: the assertion does not hold")
    );
}

#[test]
fn a_tick_comes_and_goes_with_its_proof() {
    let mut capabilities = capable();
    capabilities["workspace"]["inlayHint"] = json!({"refreshSupport": true});
    let mut client = Client::start(capabilities);
    let is_refresh = |message: &Value| message["method"] == "workspace/inlayHint/refresh";
    client.open("x := 1;\nassert x > 0\n");
    client.wait(is_refresh);
    let [tick] = &ticks(&mut client)[..] else {
        panic!("there is not one tick")
    };
    assert_eq!(tick["position"], json!({"line": 1, "character": 12}));
    assert_eq!(tick["tooltip"], "Proved: this always holds, since here `x:[1,1]`.");

    client.edit(range((0, 5), (0, 6)), "0");
    client.wait(is_refresh);
    assert_eq!(ticks(&mut client), [] as [Value; 0]);
}

#[test]
fn a_false_alarm_is_never_a_warning_while_someone_types() {
    let mut client = Client::start(capable());
    client.open(FALSE_ALARM);
    let severity = |client: &mut Client| {
        with_code(&client.diagnostics(), "possibly-uninitialized").map(|it| it["severity"].clone())
    };
    assert_eq!(severity(&mut client), Some(json!(HINT)));
    for (column, key) in (5..).zip(" if n > 3 then print n fi;".chars()) {
        client.edit(range((2, column), (2, column)), &key.to_string());
        assert!(
            severity(&mut client).is_none_or(|it| it == HINT),
            "after {key:?} in column {column}"
        );
    }

    client.edit(range((1, 7), (1, 8)), "1");
    let is_real = |it: &Value| it["severity"] == 2 && it["message"].as_str().unwrap().ends_with("with the input 1");
    while !is_real(&await_code(&mut client, "possibly-uninitialized")) {}
}

#[test]
fn the_hint_for_one_variable_does_not_pass_to_another() {
    let mut client = Client::start(capable());
    client.open("read n;\nif n > 0 then a := 1 else b := 1 fi;\nif n > 0 then print a fi\n");
    assert_eq!(await_code(&mut client, "possibly-uninitialized")["severity"], HINT);
    // The prover has finished once a request that needs it is answered.
    client.about(
        "codeAction",
        json!({"range": range((2, 20), (2, 20)), "context": {"diagnostics": []}}),
    );
    client.edit(range((2, 20), (2, 21)), "b");
    let read = await_code(&mut client, "possibly-uninitialized");
    assert!(
        read["message"].as_str().unwrap().starts_with("`b` may have no value"),
        "{read}"
    );
}
