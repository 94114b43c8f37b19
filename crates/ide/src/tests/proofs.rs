use expect_test::expect;
use itertools::Itertools;

use super::each;
use crate::diagnostics::{self, Code};
use crate::report::verdicts;
use crate::testing::document;

pub(super) fn verdicts(text: &str) -> String {
    let rows = verdicts::rows(&document(text));
    rows.iter()
        .map(|row| format!("{} {}: {}", row.verdict, row.code, row.message))
        .join("\n")
}

/// The diagnostics that the prover has a say in.
fn refined(text: &str) -> String {
    use Code::*;
    let document = document(text);
    let mut all = diagnostics::grouped(&document, diagnostics::all(&document));
    all.retain(|it| {
        matches!(
            it.code,
            PossiblyUninitialized | DivisionByZero | IndexOutOfBounds | AssertionFails | AssertionUnproved
        )
    });
    all.iter()
        .map(|it| format!("{} {}: {}", it.severity.name(), it.code.name(), it.message))
        .join("\n")
}

#[test]
fn linear_loops_are_proved() {
    let programs = [
        "read n; assume n >= 0; left := n; paid := 0; while left > 0 do left := left - 1; paid := paid + 5 od; assert paid = 5 * n",
        "read n; i := n; while i < 50 do i := i + 1 od; if i != 50 then assert n > 50 fi",
        "read top; assume top > 2; k := 0; while * do if k != top then k := k + 1 else k := 1 fi od; assert k <= top",
        "lo := 0; hi := 31; while lo <= hi do lo := lo + 3; hi := hi - 1; read unused od; assert hi = 23",
        "x := 1; while * do if * then x := x + 4 else x := x - 8 fi od; assert x != 3",
        "read n; assume n >= 0; i := 0; s := 0; while i < n do i++; if * then s += 1 else s += 2 fi od; assert n <= s and s <= 2 * n",
        "read n; assume n > 0; t := 0; h := n; while t < 2 * n do t++; if t > n then h-- fi od; assert h = 0",
        "read fast; if fast > 0 then d := 2 else d := 1 fi; i := 0; x := 0; while * do i++; x += d od; if fast > 0 then assert x = 2 * i fi",
        "read n; assume n >= 0; r := n; q := 0; while r >= 3 do r -= 3; q++ od; assert q = n / 3",
        "read n; i := 0; s := 0; while i < n invariant s = 2 * i do i++; s += 2 od",
        "read n; assume n >= 0; r := n; q := 0; while r >= 2 do r -= 2; q++ od; assert q = n / 2 and r = n % 2",
        "read a, b; x := a; y := b; while * do t := x; x := y; y := t od; assert x = a or x = b",
        "k := 0; while * do k++ od; if k < 0 then assert false fi",
        "fun f(a) requires a > 0 { assert a > 5; return a } print f(0)",
        "s := 0; for i := 1 to 10 do s := s + i * i od; assert s = 385",
    ];
    expect![[r#"
        proved assert paid = 5 * n: this always holds, since here `paid = 5 * n` and `n >= 0`
        ---
        proved assert n > 50: this always holds, since here `n >= 51`
        ---
        proved assert k <= top: this always holds, since here `top >= 3`, `k <= top` and `k >= 0`
        ---
        proved assert hi = 23: this always holds, since here `hi = 23`
        ---
        proved assert x != 3: this always holds, since here `x ≡ 1 (mod 4)`
        ---
        proved assert n <= s and s <= 2 * n: this always holds, since here `s <= 2 * n` and `n <= s`
        ---
        proved assert h = 0: this always holds, since here `h = 0`
        ---
        proved assert x = 2 * i: this always holds, since here `x = 2 * i` and `i >= 0`
        ---
        proved assert q = n / 3: this always holds, since here `3 * q <= n`, `n <= 3 * q + 2` and `q >= 0`
        proved n / 3: the divisor is never 0
        ---
        proved invariant s = 2 * i: this always holds, since here `s = 2 * i` and `i >= 0`
        ---
        proved assert q = n / 2 and r = n % 2: this always holds, since here `r + 2 * q = n`, `r <= n`, `r >= 0` and `r <= 1`
        proved n / 2: the divisor is never 0
        proved n % 2: the divisor is never 0
        ---
        proved assert x = a or x = b: this always holds, since here either `x = a`; or `x = b`
        ---
        proved assert false: this never fails, since no run gets here
        ---
        proved assert a > 5: this never fails, but only because no run gets past `requires a > 0` on line 1
        fails f(0): this call breaks the precondition `a > 0` of `f` when the program runs
        ---
        proved assert s = 385: this always holds: the program has only one run, and that was tried"#]]
    .assert_eq(&each(&programs, verdicts));
}

#[test]
fn proofs_pass_through_calls_pointers_and_arrays() {
    let programs = [
        "fun max(a, b) { if (a > b) { return a } return b } read x, y; m := max(x, y); assert m >= x and m >= y",
        "fun add(a, b) { if (a = 0) { return b } return add(a - 1, b) + 1 } read x, y; assert add(x, y) = x + y",
        "proc bump(p) { *p := *p + 1 } read x; y := x; bump(&x); assert x = y + 1",
        "read i; A[i] := 5; B[i] := 6; assert A[i] = 5",
        "read i, j; A[i] := 5; A[j] := 6; assert A[i] = 5",
        "read n; assume n > 0; int A[n]; lo := 0; hi := n - 1; while lo < hi do mid := (lo + hi) / 2; if A[mid] < 0 then lo := mid + 1 else hi := mid fi od",
        "fun half(n) requires n >= 0 { r := n / 2; assert r <= n; return r }",
    ];
    expect![[r#"
        proved assert m >= x and m >= y: this always holds, since here `x <= m` and `y <= m`
        ---
        proved assert add(x, y) = x + y: this always holds, since here `add(x, y) = x + y` and `x >= 0`
        ---
        proved assert x = y + 1: this always holds, since here `y = x - 1`
        ---
        proved assert A[i] = 5: this always holds, since here `A[i] = 5`
        ---
        fails assert A[i] = 5: this assertion fails with the input 0 0: `i` is 0
        ---
        proved (lo + hi) / 2: the divisor is never 0
        proved A[mid]: the index is always within bounds, since here `mid <= n - 2` and `mid >= 0`
        ---
        proved n / 2: the divisor is never 0
        proved assert r <= n: this always holds, since here `2 * r <= n`, `n <= 2 * r + 1` and `r >= 0`"#]]
    .assert_eq(&each(&programs, verdicts));
}

#[test]
fn a_failure_comes_with_the_simplest_run_that_was_found() {
    let programs = [
        "i := 0; while i <= 10 do i := i + 1 od; assert i = 10",
        "read n; assert 3 * n + 7 != 2200",
        "read a, b; assume a + b = 1000; assert b != 123",
        "k := 0; while * do k := k + 3 od; assert k != 120",
        "x := [0, 1000]; y := ?; assert x != 777 or y != -5",
        "assume n >= 127; assert 36 * n < 4608",
        "void main(int n) { assert n != 5; }",
        "int[3] A; read i; if i <= 3 then print A[i] fi; A[3] := 1",
    ];
    expect![[r#"
        fails assert i = 10: this assertion fails when the program runs: `i` is 11
        ---
        fails assert 3 * n + 7 != 2200: this assertion fails with the input 731: `n` is 731
        ---
        fails assert b != 123: this assertion fails with the input 877 123: `b` is 123
        ---
        fails assert k != 120: this assertion fails with the choices 1x40,0: `k` is 120
        ---
        fails assert x != 777 or y != -5: this assertion fails with the choices 777,-5: `x` is 777 and `y` is -5
        ---
        fails assert 36 * n < 4608: this assertion fails with n = 128 at the start: `n` is 128
        ---
        fails assert n != 5: this assertion fails with the input 5: `n` is 5
        ---
        fails A[i]: with the input -1, the index -1 is outside `A`, which has the cells 0 to 2
        fails A[3]: with the input 0, the index 3 is outside `A`, which has the cells 0 to 2"#]]
    .assert_eq(&each(&programs, verdicts));
}

#[test]
fn what_is_unknown_says_why() {
    let programs = [
        "read n; assume n >= 0; i := 0; s := 0; while i < n do s := s + 2 * i + 1; i := i + 1 od; assert s = n * n",
        "read n; assume n >= 0; assert 7 / n >= 0",
        "read n; int A[n]; n := n + 1; A[0] := 1",
        "fun f(n) { assert n > 0; return n }",
        "fun f(p) { var x; x := 1; q := &x; *p := 2; assert x = 2 }",
    ];
    expect![[r#"
        proved assert s = n * n: this always holds, by the invariant `s = i * i and i <= n` of the loop on line 1
        ---
        unknown assert 7 / n >= 0: this holds whenever it has a value, but a division in it may fail
        fails 7 / n: this divides by zero with the input 0
        ---
        unknown A[0]: the size of the array is neither a number nor a variable that keeps its value
        ---
        unknown assert n > 0: no proof was found, and since nothing calls this procedure, no run can show a failure
        ---
        unknown assert x = 2: no proof was found, and since nothing calls this procedure, no run can show a failure"#]]
    .assert_eq(&each(&programs, verdicts));
}

#[test]
fn a_read_that_no_run_performs_is_a_hint() {
    let programs = [
        "read n;\nif n > 0 then step := 2 fi;\nwhile n > 0 do n := n - step od",
        "read a;\nif a % 2 = 0 then x := 1 fi;\nif a % 2 != 0 then skip else print x fi",
        "read i;\nif A[i] > 0 then x := 1 fi;\nif A[i] > 0 then print x fi",
        "read a, b;\nfound := a < b;\nif found then x := 1 fi;\nif found and x > 0 then skip fi",
        "for i := 1 to 3 do x := i od;\nprint x",
        "read a;\nif a > 0 then x := 1 fi;\nassume a > 5;\nprint x",
        "proc init(p) { *p := 3 }\nproc main() { var x, y; init(&x); init(&y); print x + y }",
        "proc show() { print x }\nread a;\nif a > 0 then x := 1 fi;\nif a > 0 then show() fi",
        "proc sign(n, res r) { if (n >= 0) { r := 1 } if (n < 0) { r := -1 } }\nread a;\nsign(a, s);\nprint s",
    ];
    expect![[r#"
        hint possibly-uninitialized: `(step,?)` reaches this point in the equations, but no run reads `step` here without a value: as long as it has none, `n > 0` on line 3 is never true
        ---
        hint possibly-uninitialized: `(x,?)` reaches this point in the equations, but no run reads `x` here without a value: as long as it has none, `a % 2 != 0` on line 3 is never false
        ---
        hint possibly-uninitialized: `(x,?)` reaches this point in the equations, but no run reads `x` here without a value: as long as it has none, `A[i] > 0` on line 3 is never true
        ---
        hint possibly-uninitialized: `(x,?)` reaches this point in the equations, but no run reads `x` here without a value: as long as it has none, `found` is never true
        ---
        hint possibly-uninitialized: `(x,?)` reaches this point in the equations, but no run reads `x` here without a value: as long as it has none, `i <= 3` on line 1 is never false
        ---
        hint possibly-uninitialized: `(x,?)` reaches this point in the equations, but no run reads `x` here without a value: `assume a > 5` on line 3 stops every run in which it has none
        ---
        hint possibly-uninitialized: `(x,?)` reaches this point in the equations, but no run reads `x` here without a value: `init(&x)` on line 2 returns only once it has one
        hint possibly-uninitialized: `(y,?)` reaches this point in the equations, but no run reads `y` here without a value: `init(&y)` on line 2 returns only once it has one
        ---
        hint possibly-uninitialized: `(x,?)` reaches this point in the equations, but no run reads `x` here without a value: no run calls `show` before it has one
        ---
        hint possibly-uninitialized: `(r,?)` reaches this point in the equations, but no run reads `r` here without a value: as long as it has none, `n < 0` on line 1 is never false"#]].assert_eq(&each(&programs, refined));
}

#[test]
fn a_read_that_a_run_performs_stays_a_warning() {
    let programs = [
        "read a;\nif a > 0 then x := 1 fi;\na := a + 1;\nif a > 0 then print x fi",
        "read i;\nif A[i] > 0 then x := 1 fi;\nA[0] := 1;\nif A[i] > 0 then print x fi",
        "read a;\nif a > 0 then x := 1 fi;\nif a > 0 and x > 0 then skip fi;\nprint x",
        "if * then p := &x else p := &y fi;\n*p := 1;\nprint x",
        "// while: inputs = n\nif n != 41 then x := 1 fi;\nprint x",
        "// while: refine-warnings = off\nread a;\nif a > 0 then x := 1 fi;\nif a > 0 then print x fi",
    ];
    expect![[r#"
        warning possibly-uninitialized: `x` may have no value here: only some paths assign it, since the test on line 2 can skip the assignment; that happens with the input 0
        ---
        warning possibly-uninitialized: `x` may have no value here: only some paths assign it, since the test on line 2 can skip the assignment; that happens with the input 0
        ---
        hint possibly-uninitialized: `(x,?)` reaches this point in the equations, but no run reads `x` here without a value: as long as it has none, `a > 0` is never true
        warning possibly-uninitialized: `x` may have no value here: only some paths assign it, since the test on line 2 can skip the assignment; that happens with the input 0
        ---
        warning possibly-uninitialized: `x` may have no value here: only some paths are sure to assign it; that happens with the choice 0
        ---
        warning possibly-uninitialized: `x` may have no value here: only some paths assign it, since the test on line 2 can skip the assignment; that happens with n = 41 at the start
        ---
        warning possibly-uninitialized: `x` may have no value here: only some paths assign it, since the test on line 3 can skip the assignment"#]].assert_eq(&each(&programs, refined));
}

#[test]
fn only_a_division_that_fails_without_input_is_a_warning() {
    let programs = [
        "read a, b; print a / b",
        "read a, b; if b != 0 and a / b > 1 then print a % b fi",
        "i := 3; while i >= 0 do print 6 / i; i := i - 1 od",
        "x := 0; print 1 / x",
        "int A[2]; read i; A[i] += 1 // while: allow index-out-of-bounds",
    ];
    expect![[r#"
        hint division-by-zero: this divides by zero with the input 0 0
        ---

        ---
        warning division-by-zero: this divides by zero when the program runs
        ---
        warning division-by-zero: this divides by zero: `x` is always 0 here
        ---
    "#]]
    .assert_eq(&each(&programs, refined));
}

#[test]
fn a_proof_can_rest_on_an_assertion_of_an_earlier_call() {
    let procedure = "proc p() {\nassert g > 0;\nread g;\nassert g > 5 }\ng := 1;";
    let rests = |calls: &str| verdicts(&format!("{procedure} {calls}")).contains("rests on the claim on line 4");
    assert_eq!(["p()", "p(); p()", "while * do p() od"].map(rests), [false, true, true]);
}
