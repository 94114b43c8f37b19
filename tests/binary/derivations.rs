//! `derive` and `paths` on the command line. The manual has the ordinary cases.

use expect_test::expect;
use serde_json::json;

use crate::latex::compile;
use crate::run;

const FACTORIAL: &str = "y := 1; while x != 1 do (y := y * x; x := x - 1)";
const TRIPLE: &str = "{ n >= 0 } i := 0; while i < n inv i <= n do i := i + 1 od { i = n }";

#[test]
fn json_has_every_statement_and_state_written_out() {
    let printed = [
        run("derive - --format json", "x := 1; A[x] := 2"),
        run("derive - --semantics structural --format json", "x := 1; y := x"),
        run(
            "derive - --semantics structural --step 1 --expressions --format json",
            "x := 1; y := x",
        ),
        run(
            "derive - --semantics axiomatic --format json",
            "{ k > -2 } k := k + 1 { k > 0 }",
        ),
        run("paths - --format json", "if x > 0 then read y else y := x + 1"),
    ];
    expect![[r#"
        {"after":{"A[1]":"2","x":"1"},"before":{},"premises":[{"after":{"x":"1"},"before":{},"premises":[],"rule":"ass","statement":"x := 1"},{"after":{"A[1]":"2","x":"1"},"before":{"x":"1"},"premises":[],"rule":"ass","statement":"A[x] := 2"}],"rule":"comp","statement":"x := 1; A[x] := 2"}
        [{"state":{},"statement":"x := 1; y := x"},{"state":{"x":"1"},"statement":"y := x"},{"state":{"x":"1","y":"1"},"statement":null}]
        {"after":{"x":"1"},"before":{},"premises":[{"after":{"x":"1"},"before":{},"premises":[{"after":{},"before":{},"expression":"1","premises":[],"rule":"num","value":"1"}],"rule":"ass","statement":"x := 1"}],"rest":"y := x","rule":"comp-2","statement":"x := 1; y := x"}
        {"conditions":[{"counterexample":"k = -1","formula":"k > -2 => k + 1 > 0","verdict":"invalid"}],"post":"k > 0","pre":"k > -2","premises":[{"conditions":[],"post":"k > 0","pre":"k + 1 > 0","premises":[],"rule":"ass","statement":"k := k + 1"}],"rule":"cons","statement":"k := k + 1"}
        [{"condition":"x > 0","labels":["1","2"],"state":{"y":"y"},"status":"ends","witness":{"args":["--var","x=1"],"input":"0"}},{"condition":"not x > 0","labels":["1","3"],"state":{"y":"x + 1"},"status":"ends","witness":{"args":["--var","x=0"],"input":""}}]"#]].assert_eq(&printed.map(|it| it.json().to_string()).join("\n"));
}

#[test]
fn a_run_without_an_end_is_shown_so_far_and_gets_one_sentence() {
    let programs = [
        "x := 1; y := 1 / (x - 1)",
        "x := 1; assert x > 1",
        "x := 1; read y",
        "x := 1; while x < 3 do x := 1 - x",
        "x := 1; while true do x := x + 1",
    ];
    let mut sentences = String::new();
    for semantics in ["natural", "structural"] {
        for program in programs {
            let done = run(&format!("derive - --semantics {semantics} --max-steps 30"), program);
            assert!(done.status == 1 && done.stdout.contains("⟨x := 1"), "{}", done.stdout);
            sentences += &format!("{}\n", done.stdout.lines().last().unwrap());
        }
    }
    expect![[r#"
        The run is stuck at `1 / (x - 1)` on line 1: it divides by zero.
        The run is stuck at `assert x > 1` on line 1: its condition is false.
        The run is stuck at `read y` on line 1: the program needs more input than it was given.
        The run never ends, since the configuration `⟨while x < 3 do x := 1 - x, [x ↦ 1]⟩` comes round again.
        The run is shown up to the limit of 30 steps, and may have no end.
        The run is stuck at `1 / (x - 1)` on line 1: it divides by zero.
        The run is stuck at `assert x > 1` on line 1: its condition is false.
        The run is stuck at `read y` on line 1: the program needs more input than it was given.
        The run never ends, since the configuration `⟨while x < 3 do x := 1 - x, [x ↦ 1]⟩` comes round again.
        The run is shown up to the limit of 30 steps, and may have no end.
    "#]]
    .assert_eq(&sentences);
}

#[test]
fn a_derivation_that_explodes_ends_at_a_limit() {
    let squares = run("derive -", "x := 2; while true do x := x * x");
    assert!(squares.status == 1 && squares.stdout.contains("the limit of 16384 bits"));
    let calls = run("derive - --semantics structural", "proc f(n) { f(n + 1) } f(0)");
    assert!(calls.status == 1 && calls.stdout.contains("the limit of size"));
}

#[test]
fn what_cannot_be_derived_gets_one_message() {
    let refusals = [
        run("derive -", "a: x := 1; goto a"),
        run("derive - --semantics structural --step 9", "x := 1"),
        run("derive - --step 1", "x := 1"),
        run("derive - --semantics axiomatic", "x := 1"),
        run("derive - --semantics axiomatic --procedure f", TRIPLE),
        run("derive - --semantics axiomatic", "p := &x; *p := 1 { x = 1 }"),
    ];
    expect![[r#"
        1 error: <stdin>: the rules do not cover the `goto` on line 1; `while-lsp run --trace` shows the steps of such a program
        1 error: <stdin>: there is no step 9: the sequence has 1 step
        2 error: `--step` and `--unfold` need `--semantics structural`
        1 error: <stdin>: there is no triple to derive; end the program with a postcondition, as in `{ x > 0 }`
        2 error: <stdin>: there is no procedure `f`
        1 error: <stdin>: there is no weakest precondition: Hoare's rules do not follow pointers
    "#]].assert_eq(
        &refusals
            .map(|it| format!("{} {}{}", it.status, it.stdout, it.stderr))
            .concat(),
    );
}

#[test]
fn a_tree_of_triples_says_what_it_carries_past_a_loop() {
    let looping = "while i < 9 inv true do i := i + 1 od { k = 1 }";
    let [constant, assigned] = ["{ k = 1 } ", "k := 1; "].map(|it| format!("{it}{looping}"));
    for (flags, program, status, words) in [
        ("", &constant, 0, "They have been extended by `k = 1`"),
        ("--frame off", &constant, 1, "The triple is not derived"),
        ("", &assigned, 1, "`verify` accepts the proof"),
    ] {
        let done = run(&format!("derive - --semantics axiomatic {flags}"), program);
        assert!(done.status == status && done.stdout.contains(words), "{}", done.stdout);
    }
}

#[test]
fn too_many_paths_are_listed_up_to_the_limit() {
    let program: String = (0..12).map(|it| format!("if x{it} > 0 then y := {it} fi;\n")).collect();
    let done = run("paths - --format json", &program);
    assert_eq!((done.status, done.json().as_array().unwrap().len()), (1, 200));
    assert!(done.stderr.contains("too many paths"), "{}", done.stderr);
}

#[test]
fn given_values_and_input_take_the_place_of_symbols() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.while"), "read a; read b; c := a + b + d + e").unwrap();
    let paths = crate::run_in(&folder, "paths a.while --var d=10 --format json", "5").json();
    assert_eq!(paths[0]["state"]["a"], json!("5"));
    assert_eq!(paths[0]["state"]["c"], json!("b + 15 + e"));
    assert_eq!(crate::run_in(&folder, "paths a.while", "five").status, 1);
}

#[test]
fn a_deep_derivation_needs_no_deep_stack() {
    let looping = "i := 0; while i < 9000 do i := i + 1";
    let recursive = "proc f(n) { if n > 0 then f(n - 1) fi } f(5000)";
    for (program, format) in [(looping, "text"), (looping, "json"), (recursive, "latex")] {
        assert_eq!(run(&format!("derive - --format {format}"), program).status, 0);
    }
}

#[test]
fn the_latex_compiles_and_the_factorial_of_three_fits_one_page() {
    if testkit::lacks("pdflatex") {
        return;
    }
    assert!(compile("article", &run("derive - --var x=3 --format latex", FACTORIAL).stdout).contains("(1 page"));
    let odd = "a_b' := 7 % 2; while a_b' < 3 do { if a_b' = 2 then break; a_b' := a_b' + 1 }; print \"$\\end{#}\"";
    let others = [
        run("derive - --var x=9 --expressions --format latex", FACTORIAL),
        run("derive - --var x=3 --semantics structural --format latex", FACTORIAL),
        run("derive - --semantics axiomatic --format latex", TRIPLE),
        run("paths - --format latex", FACTORIAL),
        run("derive - --format latex", odd),
        run("derive - --semantics structural --format latex", odd),
    ];
    assert!(others.iter().all(|it| it.status == 0));
    compile("article", &others.map(|it| it.stdout).join("\n"));
}

#[test]
fn a_state_may_come_again_with_another_step_of_a_for() {
    let program = "fun f() = g;\ng := 0;\nfor i := 0 to 1 step f() do g := 1 od;\nprint i";
    let sequence = run("derive - --semantics structural", program).stdout;
    assert!(
        sequence.contains("i ↦ 2") && !sequence.contains("never ends"),
        "{sequence}"
    );
}
