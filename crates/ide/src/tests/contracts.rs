//! What runs, proofs and warnings make of specifications.

use expect_test::expect;
use itertools::Itertools;

use super::proofs::verdicts;
use super::{each, listed, printed, rewritten};
use crate::report::run::{Options, run};
use crate::testing::document;

/// The output, the warnings and the error of a run with the input `1 2 3`.
fn outcome(text: &str) -> String {
    let options = Options {
        max_steps: 10_000,
        ..Options::default()
    };
    let outcome = run(&document(text), &options, &mut "1 2 3".as_bytes(), None);
    let mut lines = outcome.output.iter().chain(&outcome.warnings).chain(&outcome.error);
    lines.join("\n")
}

#[test]
fn conditionals_powers_and_simultaneous_assignments_run() {
    assert_eq!(
        printed("x := 3; print x ** 2, -x ^ 2, 0 ^ 0, min(x, abs(-1))"),
        "9 -9 1 1"
    );
    assert_eq!(printed("x := 0; print x = 0 ? 7 : 1 / x, x != 0 ==> 1 / x > 0"), "7 1");
    assert_eq!(printed("i := 0; i, A[i] := 5, i + 1; print i, A[0]"), "5 1");
    assert_eq!(
        printed("fun fact(n) = n <= 0 ? 1 : n * fact(n - 1);\nprint fact(5)"),
        "120"
    );
    assert_eq!(printed("fun abs(n) = 4;\nprint abs(1)"), "4");
    expect![[r#"
        line 1: negative exponent
          at `print 2 ^ -1`
          in main, line 1
        ---
        line 1: the run was stopped because a number grew past 262144 bits
          at `print 2 ^ 10 ^ 30`
          in main, line 1"#]]
    .assert_eq(&each(&["print 2 ^ -1", "print 2 ^ 10 ^ 30"], outcome));
}

#[test]
fn a_run_names_the_specification_that_fails() {
    let programs = [
        "{ n > 0 }\nprint n",
        "i := 0;\n{ i < 2 }\nwhile i < 3 do i := i + 1 od",
        "read x;\nif x > 0 then halt fi;\nx := 0\n{ x = 0 }",
        "proc down(n) ensures n = 0 { n := 0 }\ndown(1)",
        "fun share(d) requires d != 0 { return 6 / d }\nprint share(0)",
        "A[0] := 2; A[1] := 1;\nassert forall j, k. 0 <= j <= k < 2 => A[j] <= A[k]",
        "proc clear() ensures exists j. 0 <= j < 2 and A[j] != old(A[j]) { A[0] := 0 }\nA[0] := 1; clear(); print 1; clear()",
        "x := 1;\n{ x = a and x < 0 }",
    ];
    expect![[r#"
        line 1: assumption failed: the precondition does not hold
          at `{ n > 0 }`
          in main, line 1
        ---
        line 2: assertion failed: the invariant does not hold
          at `{ i < 2 }`
          in main, line 2
        ---
        line 4: assertion failed: the postcondition does not hold
          at `{ x = 0 }`
          in main, line 4
        ---
        line 1: assertion failed: the postcondition does not hold
          at `ensures n = 0`
          in down, line 1
          in main, line 2
        ---
        line 2: assertion failed: this call breaks the precondition of `share`
          at `print share(0)`
          against `requires d != 0` on line 1
          in main, line 2
        ---
        line 2: the assertion does not hold
          at `assert forall j, k. 0 <= j <= k < 2 => A[j] <= A[k]`
          in main, line 2
        ---
        1
        line 1: assertion failed: the postcondition does not hold
          at `ensures exists j. 0 <= j < 2 and A[j] != old(A[j])`
          in clear, line 1
          in main, line 2
        ---
        line 2: assertion failed: the postcondition does not hold
          at `{ x = a and x < 0 }`
          in main, line 2"#]]
    .assert_eq(&each(&programs, outcome));
}

#[test]
fn a_run_passes_over_what_it_cannot_evaluate() {
    let programs = [
        "x := 1; { x > a } print x",
        "x := 1; requires x > a; print x; ensures B[0] = 5",
        "x := 0; { 1 / x > 0 } print x",
        "x := 0; { forall j. j > x } print x",
        "x := 0; { forall j. 0 <= j < 10 ^ 12 => j >= x } print x",
        "fun up(n) = up(n + 1);\nx := 0; { up(x) > 0 } print x",
        "fun next() { g := g + 1; return g }\ng := 0; { next() > 5 or read() > 5 } read x; print g, x",
    ];
    expect![[r#"
        1
        ---
        1
        ---
        0
        line 1: this was not checked, since it divides by zero
        ---
        0
        line 1: this was not checked, since a quantifier has no finite range
        ---
        0
        line 1: this was not checked, since it takes too much work
        ---
        0
        line 2: this was not checked, since it takes too much work
        ---
        0 1
        line 2: this was not checked, since it calls a procedure that has an effect"#]]
    .assert_eq(&each(&programs, outcome));
}

#[test]
fn a_postcondition_is_proved_only_if_it_holds_at_every_exit() {
    let programs = [
        "fun f(a) { if (a = 3) return a; return a + 1; ensures result > a }\nread x; print f(x)",
        "proc f(n) ensures n = 0 { while n != 0 do n := n - 1 od }\nread x; assume x >= 0; f(x)",
        "proc stop() { halt }\nread x; if x > 5 then stop() fi; x := 0; ensures x = 0",
        "read x; if x > 5 then x := 0; halt fi; x := 0\n{ x = 0 }",
        "fun f(n) requires n >= 0 ensures result = 2 * n { var s := 0; while n != 0 { n--; s += 2 }; return s }",
        "proc tick() ensures g = old(g) + 1 { g := g + 1 }\nread g; tick()",
        "read n; assert forall j. j * n = n * j",
    ];
    expect![[r#"
        fails ensures result > a: this assertion fails with the input 3: `result` is 3 and `a` is 3
        ---
        fails ensures n = 0: this assertion fails with the input 1
        ---
        fails ensures x = 0: this assertion fails with the input 6: `x` is 6
        ---
        proved { x = 0 }: this always holds, since here `x:[0,0]`
        ---
        proved ensures result = 2 * n: this always holds, since here `result = 2 * old(n)` and `old(n) >= 0`
        ---
        proved ensures g = old(g) + 1: this always holds, since here `g = old(g) + 1`
        ---
        proved assert forall j. j * n = n * j: this always holds, by the rules of Hoare logic"#]]
    .assert_eq(&each(&programs, verdicts));
}

#[test]
fn a_precondition_is_assumed_inside_and_claimed_at_each_call() {
    let programs = [
        "{ y > 0 and x = a } q := x / y; x := x + 1 { x = a + 1 }",
        "{ x > 1 } x := x + 1 { x > 3 }",
        "proc f(n) { { n >= 0 } print 2 ^ n }\nread k; f(abs(k)); f(k)",
        "function main(n) requires n > 0 { print 1 / n }",
        "{ forall j. j * j != n } x := n { x != 4 }",
    ];
    expect![[r#"
        proved x / y: the divisor is never 0, since here `y:[1,+inf]`
        proved { x = a + 1 }: this always holds, since here `a = x - 1`
        ---
        fails { x > 3 }: this assertion fails with x = 2 at the start: `x` is 3
        ---
        proved 2 ^ n: the exponent is never negative, since here `n:[0,+inf]`
        proved f(abs(k)): this call always meets the precondition `n >= 0` of `f`, since here `n:[0,+inf]`
        fails f(k): this call breaks the precondition `n >= 0` of `f` with the input -1: `k` is -1
        ---
        proved 1 / n: the divisor is never 0, since here `n:[1,+inf]`
        ---
        unknown { x != 4 }: no proof was found, and no run on which this fails"#]]
    .assert_eq(&each(&programs, verdicts));
}

#[test]
fn what_specifications_name_gets_no_warning() {
    for text in [
        "{ m >= 0 } r := 1; for i := 1 to m inv 1 <= i <= m + 1 and r = b ^ (i - 1) do r := r * b od { r = b ^ m }",
        "{ x = a } t := x + 1; y := t; print 1 { y = a + 1 }",
        "program turn(p q) pre true is p, q := q, p end",
    ] {
        assert_eq!(listed(text), "", "in {text}");
    }
    expect![[r#"
        1 possibly-uninitialized: `z` has no value here: no path assigns it before this read
        1 dead-assignment: the value assigned to `u` is never read
        1 assertion-fails: this assertion fails with x = 1, z = 0 at the start: `y` is 0
        1 invalid-condition: from `x` = 1 and `z` = 0, the code gives `y` = 0, which breaks the postcondition"#]]
    .assert_eq(&listed("{ x > 0 } y := z; u := 1; print 1 { y > 0 }"));
}

#[test]
fn rewrites_keep_what_specifications_need() {
    let text = "read x; t := x + 1; y := t; u := 1; print 1 { y > x }";
    expect!["read x; t := x + 1; y := t; print 1 { y > x }"].assert_eq(&rewritten(text, "dead-assignments"));
    expect!["read n; i := 1; assert 0 <= 1 < n"]
        .assert_eq(&rewritten("read n; i := 1; assert 0 <= i < n", "constants"));
}
