use crate::report::run::{Options, run};
use crate::testing::document;
use expect_test::expect;

fn transcript(text: &str, input: &str) -> String {
    run(
        &document(text),
        &Options {
            max_steps: 100_000,
            ..Options::default()
        },
        &mut input.as_bytes(),
        None,
    )
    .transcript()
}

fn output(text: &str) -> Vec<String> {
    let outcome = run(&document(text), &Options::default(), &mut "".as_bytes(), None);
    assert_eq!(outcome.error, None);
    outcome.output
}

#[test]
fn arithmetic_is_unbounded_and_truncates_toward_zero() {
    assert_eq!(
        output("print -7 / 2, -7 % 2, 7 % -2, 2 < 3, 4294967296 * 4294967296 * 2"),
        ["-3 -1 1 1 36893488147419103232"]
    );
    assert_eq!(
        output("print 0 and 1 / 0, 5 or 1 / 0; print(); print \"a\\\"b\""),
        ["0 1", "", "a\"b"]
    );
}

#[test]
fn locals_are_fresh_in_each_call_and_results_are_copied_out() {
    let text = "proc f(n, res r) { var t; int A[2]; t += n; A[0] += 1; if n > 0 then f(n - 1, r); \nr += t + A[0] } f(2, x); print x";
    assert_eq!(output(text), ["6"]);
    assert_eq!(
        output("proc f() { x := 1; A[0] := 1; var x; int A[1] } x := 5; f(); print x, A[0]"),
        ["5 0"]
    );
    assert_eq!(output("print 1; main() { print 2 }"), ["1", "2"]);
    assert_eq!(
        output("proc set(p) { *p := 7 } proc f() { var v; set(&v); print v } f()"),
        ["7"]
    );
}

#[test]
fn deep_recursion_does_not_use_the_native_stack() {
    assert_eq!(output("proc f(n) { if n > 0 then f(n - 1) } f(200000); print 1"), ["1"]);
}

#[test]
fn a_run_that_fails_says_where_and_why() {
    let runs = [
        ("proc f(d) {\n  x := 1 / d\n}\nf(0)", ""),
        ("print y + y; assert y > 0", ""),
        ("input a, b", "4"),
        ("read a", "four"),
        ("proc f() { var v; p := &v } proc g() { var w; w := *p } f(); g()", ""),
        ("p := &v; M[0] := p", ""),
        ("p := &v; q := p + 1", ""),
        ("while true do skip", ""),
    ];
    expect![[r#"
        error: line 2: division by zero
          at `x := 1 / d`
          in f, line 2
          in main, line 4
        ---
        0

        warning: line 1: `y` has no value yet, so it is read as 0
        error: line 1: the assertion does not hold
          at `assert y > 0`
          in main, line 1
        ---
        error: line 1: the program needs more input than it was given
          at `input a, b`
          in main, line 1
        a = 4
        ---
        error: line 1: the input `four` is not a whole number
          at `read a`
          in main, line 1
        ---
        error: line 1: this pointer points to `v`, a local of a call that has returned
          at `w := *p`
          in g, line 1
          in main, line 1
        p = &v
        ---
        error: line 1: a pointer cannot be stored in the array `M`
          at `M[0] := p`
          in main, line 1
        p = &v
        ---
        error: line 1: a pointer cannot be used in arithmetic
          at `q := p + 1`
          in main, line 1
        p = &v
        ---
        error: line 1: the run was stopped after 100000 steps; it may never end
          at `true`
          in main, line 1
        A loop or a recursion may be endless.
    "#]]
    .assert_eq(&runs.map(|(text, input)| transcript(text, input)).join("---\n"));
    assert!(transcript("x := 2; while true do x := x * x", "").contains("a number grew past 262144 bits"));
}

#[test]
fn the_shortcut_ends_as_a_run_by_single_steps_does() {
    testkit::for_each_seed(150, |rng| {
        let document = document(&testkit::random_text(rng, testkit::Features::ALL));
        let max_steps = rng.u64(1..400);
        let [quick, traced] = [false, true].map(|trace| {
            let options = Options {
                max_steps,
                trace,
                ..Options::default()
            };
            let outcome = run(&document, &options, &mut "3 -2 7 1 0 5".as_bytes(), None);
            (outcome.steps, outcome.transcript())
        });
        assert_eq!(quick, traced, "in\n{}", document.text());
    });
}
