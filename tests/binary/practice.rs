//! An exercise in an editor, and a course's own tables.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, URI, capable, range};
use crate::run;

fn shown(client: &mut Client, options: Value) -> Value {
    let id = client.ask(
        "workspace/executeCommand",
        json!({"command": "while.show", "arguments": [URI, options]}),
    );
    client.response(id)
}

#[test]
fn no_hint_hover_or_view_gives_an_answer_away_until_it_is_right() {
    for (answer, is_withheld) in [
        ("= ?", true),
        ("= ", true),
        ("= {", true),
        ("", true),
        ("= {a}", true),
        ("= {kept}", false),
    ] {
        let mut client = Client::start(capable());
        client.open(&format!("kept := 1; // while: expect lv out {answer}\nprint kept"));
        let hints = client
            .about("inlayHint", json!({"range": range((0, 0), (2, 0))}))
            .to_string();
        let (hover, graph) = (
            client.hover(0, 6).to_string(),
            shown(&mut client, json!({"view": "cfg"})).to_string(),
        );
        for text in [&hints, &hover, &graph] {
            assert_eq!(text.contains("{kept}"), !is_withheld, "for `{answer}`: {text}");
        }
        assert_eq!(hints.contains('✓'), !is_withheld);
        let count = if is_withheld { "0 of 1 right" } else { "1 of 1 right" };
        assert!(client.about("codeLens", json!({})).to_string().contains(count));
        assert!(
            shown(&mut client, json!({"view": "table", "reveal": true}))
                .to_string()
                .contains("{kept}")
        );
    }
}

#[test]
fn a_view_is_withheld_if_its_analysis_tells_the_answer() {
    for (question, options) in [
        ("lv", json!({"view": "lattice", "analysis": "none"})),
        ("parity", json!({"view": "table", "analysis": "const"})),
    ] {
        let mut client = Client::start(capable());
        client.open("x := 2; print x");
        assert!(shown(&mut client, options.clone()).get("error").is_none());
        let mut client = Client::start(capable());
        client.open(&format!("x := 2; print x // while: expect {question} in = ?"));
        assert!(shown(&mut client, options).get("error").is_some(), "for {question}");
    }
}

#[test]
fn check_lists_open_questions_in_json() {
    let found = run("check - --format json", "print 1 // while: expect lv out = ?");
    assert_eq!(
        (found.status, &found.json()[0]["code"], &found.json()[0]["severity"]),
        (0, &json!("open-question"), &json!("hint"))
    );
}

#[test]
fn a_jump_can_be_one_block_and_sets_can_have_the_books_names() {
    let listing = "1: x := x + 1\n2: if x < n goto 1\n3: print x";
    let commands = [
        "analyze - -a lv --conditional-jumps one-block --set-names circles",
        "equations - -a rd --conditional-jumps one-block --set-names entry-exit --only equations --no-caption",
    ];
    expect![[r#"
        Live variables

        label  block            LV•     LV∘
        1      x := x + 1       {n, x}  {n, x}
        2      if x < n goto 1  {n, x}  {n, x}
        3      print x          {x}     ∅
        label  equation                      transfer
        1      RD_entry(1) = ι ∪ RD_exit(2)  RD_exit(1) = (RD_entry(1) ∖ {(x,?), (x,1)}) ∪ {(x,1)}
        2      RD_entry(2) = RD_exit(1)      RD_exit(2) = RD_entry(2)
        3      RD_entry(3) = RD_exit(2)      RD_exit(3) = RD_entry(3)
    "#]]
    .assert_eq(&commands.map(|it| run(it, listing).stdout).concat());
    let json = |flags: &str| run(&format!("equations - -a rd --format json {flags}"), listing).stdout;
    assert_eq!(json("--set-names circles"), json(""));
}

#[test]
fn a_solver_takes_the_order_and_the_start_of_the_course() {
    let program = "x := 1; while x < 9 do x := x + y od; halt; print z";
    let commands = [
        "trace - -a lv --solver nodes --start entry --layout steps --no-caption",
        "trace - -a lv --solver chaotic --order 3,2 --no-caption",
        "trace - -a lv --order 3,3",
        "trace - -a lv --order 9",
        "trace - -a lv --solver jacobi --start entry",
        "analyze - -a lv --columns variables",
    ];
    expect![[r#"
        step  takes  changes                   worklist
        0            OUT(1) = … = OUT(5) = ∅   4 5
        1     4      nothing                   5 2
        2     5      nothing                   2
        3     2      OUT(1) = OUT(3) = {x}     1 3
        4     1      nothing                   3
        5     3      OUT(2) = {x, y}           2
        6     2      OUT(1) = OUT(3) = {x, y}  1 3
        7     1      nothing                   3
        8     3      nothing                   empty
        round  1       2       3       4  5
        0      ∅       ∅       ∅       ∅  ∅
        1      {x, y}  {x, y}  {x}     ∅  ∅
        2      {x, y}  {x, y}  {x, y}  ∅  ∅
        3      {x, y}  {x, y}  {x, y}  ∅  ∅
        error: <stdin>: `--order`: the order has label 3 twice
        error: <stdin>: `--order`: no block has the label `9`; the nearest are 3, 4 and 5
        error: <stdin>: `--start entry` is for the solvers with a worklist: `worklist` and `nodes`
        error: <stdin>: `--columns variables`: Live variables gives no value to each variable, as constants, signs and intervals do
    "#]].assert_eq(
        &commands
            .map(|it| run(it, program))
            .map(|it| it.stdout + &it.stderr)
            .concat(),
    );
}
