use expect_test::{Expect, expect};

use super::{after_action, each};
use crate::actions::refactorings::{PASSES, rewrite};
use crate::testing::document;

fn check_pass(names: &str, texts: &[&str], expected: Expect) {
    let passes: Vec<_> = names
        .split(',')
        .map(|name| PASSES.iter().find(|pass| pass.name == name).unwrap())
        .collect();
    expected.assert_eq(&each(texts, |text| rewrite(&document(text), &passes).unwrap()));
}

fn check_action(title: &str, texts: &[&str], expected: Expect) {
    expected.assert_eq(&each(texts, |text| after_action(text, title)));
}

#[test]
fn dead_and_faint_assignments_go() {
    check_pass(
        "dead-assignments",
        &["i := 0;\nwhile * do\n  i := i + 1;\nprint 1", "x := 1; y := x"],
        expect![[r#"
        while * do
          skip;
        print 1
        ---
        x := 1; y := x"#]],
    );
}

#[test]
fn common_subexpressions_use_a_holder_or_a_new_variable() {
    check_pass(
        "common-subexpressions",
        &[
            "x := a+b;\nwhile y > a+b do\n  a := a+1;\n  x := a+b",
            "if (c)\n  print(a * b);\nelse\n  print(a * b + 1);\nprint((a * b) - 1);",
            "while a - b > 0 do (\n  print a - b;\n  a := a - 1\n)",
            "f() {\n  print(A + b);\n  if (A) f();\n  M[0] <- A + b;\n}",
        ],
        expect![[r#"
            x := a+b;
            while y > x do
              a := a+1;
              x := a+b
            ---
            if (c) {
              t = a * b;
              print(t);
            }
            else {
              t = a * b;
              print(t + 1);
            }
            print(t - 1);
            ---
            t := a - b;
            while t > 0 do (
              print t;
              a := a - 1;
              t := a - b
            )
            ---
            f() {
              T <- A + b;
              print(T);
              if (A) f();
              M[0] <- T;
            }"#]],
    );
    check_action(
        "Keep",
        &[
            "if d != 0 and a / d > 1 then skip;\n$0print a / d",
            "proc f() { a := 1 } print a + b; f(); $0print a + b",
            "p := &a; print a + b; *p := 1; $0print a + b",
        ],
        expect![[r#"
            disabled: on some path it is computed only in another procedure, on the right of `and` or `or`, or where a jump leads
            ---
            not offered
            ---
            not offered"#]],
    );
}

#[test]
fn hoisting_computes_once_and_never_fails_early() {
    check_pass(
        "hoist",
        &[
            include_str!("../../../../tests/worked/very-busy.while"),
            "while * do if c then print a / b else print 1 + a / b",
        ],
        expect![[r#"
            t = b - a;
            if (a != b) {
              x = t;
              y = a - b
            } else {
              y = t;
              a = 0;
              x = a - b
            }
            ---
            while * do (t := a / b; if c then print t else print 1 + t)"#]],
    );
    check_action(
        "Compute",
        &[
            "$0if c then (print 1; print a / b) else print a / b",
            "$0if c then print a + b else (if d or a + b > 0 then skip)",
            "if * then goto l;\n$0if c then (l: print a + b) else print a + b",
            "$0if c then print a + b else (a := 1; print a + b)",
        ],
        expect![[r#"
            disabled: it may fail, and would then stop the run before what now comes first
            ---
            disabled: on some path it is computed only in another procedure, or on the right of `and` or `or`
            ---
            disabled: one of its uses can be reached with another value
            ---
            not offered"#]],
    );
}

#[test]
fn constants_fold_and_branches_go() {
    check_pass(
        "constants",
        &[
            "n := 2;\nif n > 0 then // yes\n  x := (n + 1) * y;\n  n -= 5\nelse\n  x := 0 // no\nfi;\nwhile n > 0 do skip od;\nprint y - n",
            "main() {\n  if (0) { print(1); } else { A <- 1; print(A); }\n  print(1 / 0);\n}",
        ],
        expect![[r#"
            n := 2;
            // yes
            x := 3 * y;
            n := -3;
            print y - (-3)
            ---
            main() {
              A <- 1; print(1);
              print(1 / 0);
            }"#]],
    );
    check_action(
        "Remove the branch",
        &[
            "if * then goto l;\n$0if 0 then (l: print 1)",
            "f() { $0if (0) { var x } x = 1 }",
        ],
        expect![[r#"
        disabled: a `goto` leads into the part that would go
        ---
        disabled: the part that would go declares a local variable"#]],
    );
}

#[test]
fn copies_are_followed_across_calls() {
    check_pass(
        "copies",
        &[
            "proc id(v, res r) { r := v }\nread a; b := a; id(b, c); print c + 1",
            "proc f(a) { print g + a }\nread a; g := a; f(1)",
        ],
        expect![[r#"
            proc id(v, res r) { r := a }
            read a; b := a; id(a, c); print a + 1
            ---
            proc f(a) { print g + a }
            read a; g := a; f(1)"#]],
    );
    check_action(
        "Read",
        &["b := a; if * then a := 1;\n$0print b", "b := a; $0b += 1"],
        expect![[r#"
        not offered
        ---
        not offered"#]],
    );
}

#[test]
fn inlining_renames_resets_and_handles_return() {
    check_pass(
        "inline",
        &[
            include_str!("../../../../tests/worked/inline.while"),
            "proc f(val n, res r) is\n  var k;\n  [k := k + n]^1;\n  if [k > 9]^2 then return;\n  again:\n  r := r + 1;\n  if * goto again\nend\nwhile * do [call f(n, x)]^3_4",
        ],
        expect![[r#"
            main() {
              b <- -7;
              b_1 <- b;
              b_2 <- -b;
              if (b_1 < b_2) ret <- b_2;
              else ret <- b_1;
            }
            abs() {
              b_1 <- b;
              b_2 <- -b;
              if (b_1 < b_2) ret <- b_2;
              else ret <- b_1;
            }
            max() {
              if (b_1 < b_2) ret <- b_2;
              else ret <- b_1;
            }
            ---
            proc f(val n, res r) is
              var k;
              [k := k + n]^1;
              if [k > 9]^2 then return;
              again:
              r := r + 1;
              if * goto again
            end
            var k1, n1, r1;
            while * do (
              n1 := n;
              k1 := 0;
              r1 := 0;
              k1 := k1 + n1;
              if k1 > 9 then goto exit;
              again_1:
              r1 := r1 + 1;
              if * goto again_1;
              exit:
              skip;
              x := r1
            )"#]],
    );
    check_action(
        "Inline",
        &[
            "f() { g() } g() { f() } $0f()",
            "f() { var v; p := &v } $0f()",
            "f() { int A[2]; A[0] += 1 } $0f()",
            "f() { x := 1 } g(x) { $0f() } g(1)",
        ],
        expect![[r#"
            disabled: `f` is recursive
            ---
            disabled: a pointer to the local `v` has to tell one call from another
            ---
            disabled: the local array `A` has to be empty in each call
            ---
            disabled: `f` uses the global `x`, which a local hides here"#]],
    );
}

#[test]
fn a_last_call_becomes_a_jump() {
    check_pass(
        "last-calls",
        &[
            include_str!("../../../../tests/worked/last-call.while"),
            "proc gcd(a, b, res r) is\n  var calls;\n  calls += 1;\n  if b = 0 then r := a\n  else gcd(b, a % b, r)\nend",
        ],
        expect![[r#"
            main() {
              b_1 <- 1;
              b_2 <- 25;
              f();
            }
            f() {
              start:
              if (b_2 <= 1) ret <- b_1;
              else {
                b_1 <- b_1 * b_2;
                b_2 <- b_2 - 1;
                goto start;
              }
            }
            ---
            proc gcd(a, b, res r) is
              var calls;
              var next_a;
              start:
              calls += 1;
              if b = 0 then r := a
              else (next_a := b; b := a % b; a := next_a; calls := 0; goto start)
            end"#]],
    );
    check_action(
        "Turn",
        &[
            "f() { $0f(); print 1 }",
            "f(res r) { var t; $0f(t) }",
            "f(p) { var v; $0f(&v) }",
        ],
        expect![[r#"
        disabled: the procedure still has work to do after this call
        ---
        disabled: the call's results are not passed on as the procedure's own
        ---
        disabled: a pointer to the local `v` has to tell one call from another"#]],
    );
}

#[test]
fn a_temporary_is_not_a_result() {
    check_pass(
        "hoist,constants,dead-assignments",
        &["a := 1;\nif * then x := a + 2 else y := a + 2"],
        expect![[r#"
        a := 1;
        if * then x := 3 else y := 3"#]],
    );
}
