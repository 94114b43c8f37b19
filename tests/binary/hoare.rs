//! `verify` and `wp` on the command line, and their results over the protocol.

use std::process::Command;

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, URI, capable, range};
use crate::{BINARY, finish, run};

const WRONG: &str = "{ x > 0 }\ny := x - 1\n{ y > 0 }\n";

#[test]
fn verify_succeeds_only_if_all_conditions_are_valid_and_check_does_not_mind() {
    assert_eq!(run("verify examples/hoare-logic.while", "").status, 0);
    assert_eq!(run("verify -", WRONG).status, 1);
    assert_eq!(run("verify -", "{ x > 0 } y := ").status, 1);
    let checked = run(
        "check - --format json",
        "i := 0; while i < 9 inv i != 5 do i := i + 2 od; print i",
    );
    assert_eq!(checked.status, 0);
    assert_eq!(checked.json()[0]["code"], "invalid-condition");
}

#[test]
fn each_format_keeps_names_as_text() {
    let program = "{ a_b > 0 } assert' := a_b % 2 { assert' < 2 }";
    let printed = [
        "verify - --format markdown",
        "verify - --format latex",
        "wp - --format latex",
        "verify - --format smtlib",
    ];
    expect![[r#"
        **Line 1: valid: post**

        ```while
        a_b > 0 => a_b % 2 < 2
        ```

        The postcondition holds at the end.

        1 condition: 1 valid. Termination is shown too: this is total correctness.
        ---
        \noindent\textbf{Line 1: valid: post}\par\nopagebreak

        {\raggedright\setlength{\parskip}{0pt}
        \noindent\hangindent=2em\hspace*{0em}\texttt{a\_b \ensuremath{>} 0 =\ensuremath{>} a\_b \% 2 \ensuremath{<} 2}\par}

        \noindent The postc\penalty99{}onditi\penalty99{}on holds at the end.

        \noindent 1 condition: 1 valid. Termination is shown too: this is total correctness.
        ---
        {\raggedright\setlength{\parskip}{0pt}
        \noindent\hangindent=2em\hspace*{0em}\texttt{\{ a\_b \ensuremath{>} 0 \} \{ true \} =\ensuremath{>} \{ a\_b \% 2 \ensuremath{<} 2 \} assert\ensuremath{'} := a\_b \% 2 \{ assert\ensuremath{'} \ensuremath{<} 2 \}}\par}
        ---
        ; line 1: post
        (set-option :produce-models true)
        (set-logic ALL)
        (declare-fun undefined-quotient (Int) Int)
        (declare-fun undefined-remainder (Int) Int)
        (define-fun quotient ((a Int) (b Int)) Int
          (ite (= b 0) (undefined-quotient a) (ite (>= a 0) (div a b) (- (div (- a) b)))))
        (define-fun remainder ((a Int) (b Int)) Int
          (ite (= b 0) (undefined-remainder a) (ite (>= a 0) (mod a b) (- (mod (- a) b)))))
        (declare-const $a_b Int)
        (assert (not (=> (> $a_b 0) (< (remainder $a_b 2) 2))))
        (check-sat)
    "#]].assert_eq(&printed.map(|command| run(command, program).stdout).join("---\n"));
}

#[test]
fn wp_takes_a_postcondition_and_refuses_what_is_none() {
    let with_post = |formula: &str| {
        let mut command = Command::new(BINARY);
        command.args(["wp", "-", "--post", formula]);
        let done = finish(command, "x := x + 1\n");
        format!("{}: {}{}", done.status, done.stdout, done.stderr)
    };
    expect![[r#"
        0: { x > 2 } => { x + 1 > 3 }
        x := x + 1
        { x > 3 }
        2: error: <stdin>: `--post x >` is no formula: expected an expression after `>`
        2: error: <stdin>: `--post true } x := 1 { true` is no formula
    "#]]
    .assert_eq(&["x > 3", "x >", "true } x := 1 { true"].map(with_post).concat());
    assert_eq!(run("wp -", "x := 1").status, 2);
}

#[test]
fn an_edit_turns_an_invalid_condition_into_a_tick() {
    let mut client = Client::start(capable());
    client.open(WRONG);
    let is_invalid = |it: &Value| it["code"] == "invalid-condition" && it["severity"] == 3;
    while !client.diagnostics().iter().any(is_invalid) {}
    let shown = client.request(
        "workspace/executeCommand",
        json!({"command": "while.show", "arguments": [URI, {"view": "conditions"}]}),
    );
    assert_eq!(shown["data"][0]["counterexample"], json!({"x": "1"}));

    client.edit(range((1, 7), (1, 8)), "+");
    loop {
        client.wait(|message| message["method"] == "workspace/inlayHint/refresh");
        let hints = client.about("inlayHint", json!({"range": range((0, 0), (3, 0))}));
        if let Some(tick) = hints.as_array().unwrap().iter().find(|it| it["label"] == "✓") {
            assert_eq!(tick["position"], json!({"line": 2, "character": 9}));
            break;
        }
    }
}
