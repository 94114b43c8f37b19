//! A warning about a value comes once, and names its true cause.

use expect_test::expect;

use super::{after_action, each, listed};

#[test]
fn a_variable_without_a_value_is_reported_once_on_each_path() {
    let texts = [
        "print a;\nprint a + b;\nif c then\n  print a",
        "read c\nif c then\n  print a\nprint a",
        "proc f() { print a }\nprint a\nf()",
        "print a // while: allow possibly-uninitialized\nprint a\nprint a",
    ];
    expect![[r#"
        1 possibly-uninitialized: `a`, `b` and `c` are read before anything assigns them; they may be meant as inputs, or to start at 0
        ---
        3 possibly-uninitialized: `a` has no value here: no path assigns it before this read
        4 possibly-uninitialized: `a` has no value here: no path assigns it before this read
        ---
        2 possibly-uninitialized: `a` has no value here: no path assigns it before this read (and 1 later read)
        ---
        2 possibly-uninitialized: `a` has no value here: no path assigns it before this read (and 1 later read)"#]]
    .assert_eq(&each(&texts, listed));
}

#[test]
fn an_uninitialized_read_names_its_true_cause() {
    let texts = [
        "read n\nwhile n > 0 do\n  s := s + n\n  n := n - 1",
        "read c\nl: if c goto out\nx := 1\ngoto l\nout: print x",
        "count := 1; print cuont, Count, count",
        "x1 := 1; x := 2; print x1, x2, y, х, x",
        "proc f(res r) { read a; if a then r := 1 }\nf(y); print y",
        "proc f(res r) { skip }\nf(y); print 1",
        "g := 1; proc f() { var g; print g } f(); print g",
    ];
    expect![[r#"
        3 possibly-uninitialized: `s` may have no value here: the first round of the loop reads it before assigning it; that happens with the input 1
        ---
        5 possibly-uninitialized: `x` may have no value here: only some paths assign it, since the test on line 2 can skip line 3; that happens with the input 1
        ---
        1 possibly-uninitialized: `cuont` has no value here: no path assigns it before this read; did you mean `count`?
        1 possibly-uninitialized: `Count` has no value here: no path assigns it before this read; did you mean `count`?
        ---
        1 possibly-uninitialized: `x2` and `y` are read before anything assigns them; they may be meant as inputs, or to start at 0
        1 possibly-uninitialized: `х` has no value here: no path assigns it before this read; did you mean `x`?
        ---
        1 possibly-uninitialized: the result `r` may have no value when `f` returns: only some paths assign it, since the test on line 1 can skip the assignment; that happens with the input 0
        ---

        ---
        1 possibly-uninitialized: `g` has no value here: no path assigns it before this read; it is a local of `f`, and not the global `g`"#]].assert_eq(&each(&texts, listed));
    assert_eq!(
        after_action("count := 1; print $0cuont + cuont", "Replace `cuont`"),
        "count := 1; print count + count"
    );
}

#[test]
fn a_division_that_no_run_gets_to_is_no_warning() {
    let with_zero = |text: &str| listed(&format!("n := 0; read s;\n{text}"));
    for guarded in [
        "if s > 0 and n > 0 then print s / n",
        "if s > 0 or n = 0 then skip else print s / n",
        "if s > 0 and n > 0 and s / n > 1 then skip",
        "if s * n > 0 then print s / n",
        "assume n != 0; print s / n",
        "proc check(a) { assert a } check(n); print s / n",
        "// while: prune-branches = off\nif n > 0 then print s / n",
    ] {
        assert!(!with_zero(guarded).contains("division-by-zero"), "{guarded}");
    }
    assert!(with_zero("if s > 0 or n > 0 then print s / n").contains("division-by-zero"));
}

#[test]
fn a_test_that_cannot_fail_is_not_said_to_skip() {
    expect!["5 possibly-uninitialized: `x` may have no value here: the analysis follows both ways from the test on line 2, although it is always true, and one of them misses the assignment on line 3"].assert_eq(&listed("// while: refine-warnings = off\nwhile true do\n  read x\n  if x > 0 then break\nprint x"));
}
