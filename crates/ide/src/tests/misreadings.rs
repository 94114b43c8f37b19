//! Programs that are easy to misread, to refuse for no reason, or to break with a fix.

use base::text::TextRange;
use expect_test::expect;
use syntax::{Breaks, Indent};

use super::{after_action, each, listed, printed, rewritten};
use crate::actions::action::Effect;
use crate::actions::fixes::{remove_all_dead, remove_all_overwritten};
use crate::actions::{ActionFilter, actions};
use crate::diagnostics::{self, Code, Severity};
use crate::navigation::rename::rename;
use crate::testing::{document, with_cursor};

/// The program has no error, and prints this. Its input is `1 2 3`.
#[track_caller]
fn prints(text: &str, output: &str) {
    assert_eq!(diagnostics::errors(&document(text)), [], "in {text}");
    assert_eq!(printed(text), output, "in {text}");
}

#[test]
fn an_index_that_takes_input_is_evaluated_once() {
    for update in ["A[read()] += 1", "A[input]++", "A[read + 0] -= -1", "++A[input()]"] {
        prints(&format!("A[1] := 10; {update}; read x; print A[1], x"), "11 2");
    }
}

#[test]
fn a_loop_with_its_test_last_can_be_a_whole_body() {
    for inner in [
        "do { t++; } while (t < 3);",
        "do t++; while (t < 3);",
        "do { t++ } until t >= 3;",
    ] {
        for gap in [" ", "\n  "] {
            prints(
                &format!("t = 0;\nfor (i = 0; i < 2; i++){gap}{inner}\nprint(i, t)"),
                "2 4",
            );
            prints(&format!("t = 0; i = 0;\nwhile (t < 1){gap}{inner}\nprint(i, t)"), "0 3");
            prints(&format!("t = 0;\nif (t < 1){gap}{inner}\nelse t = 9;\nprint(t)"), "3");
        }
    }
    prints(
        "t = 0;\nloop (2)\n  do\n    t++;\n    t++;\n  while (t < 3);\nprint t",
        "6",
    );
    prints("t := 0; repeat 2 times do t++ while t < 3 od; print t", "4");
    // Here each `do` ends its header.
    prints("x = 1; while (x > 0) do { x-- } while (x < 2) do { x++ } print x", "2");
    prints("x = 1;\nwhile (x > 0) do { x-- }\nwhile (x < 2)\n  x++\nprint x", "2");
    for second in [
        "while (y > 0)\n  invariant y >= 0\n{ y-- }",
        "while (y > 0)\n  invariant y >= 0\ndo\n  y--",
        "while (y > 0)\ny--",
        "while (read() < 2);\ny = 0",
    ] {
        for first in ["while (x > 0) do { x-- }", "while (x > 0) do\n  x--;"] {
            prints(&format!("x = 3; y = 2;\n{first}\n{second}\nprint x, y"), "0 0");
        }
    }
    let wrapped = "fun f(a, b) { return a < b }\nx := 0;\n   do\n2.   while f(x,\n       2) do\n3.     x++;\n     print x\n   while x < 2";
    prints(wrapped, "2");
    prints("s := 0\nfor i := 1 to 3\n  do { s++ } while (s % 2 = 1);\nprint s", "6");
    prints(
        "x = 3; y = 0; do while (x > 0) do x-- od; y++ while (y < 2); print x, y",
        "0 2",
    );
}

#[test]
fn a_line_under_a_header_that_stands_in_mid_line_is_outside_its_body() {
    for body in [
        "\n  { if i = 1 then s := 1 else s := 2;\n    i := i + 1 };",
        " (if i = 1 then s := 1 else s := 2;\n                i := i + 1);",
        "\n  begin if i = 1 then s := 1 else if i = 7 then s := 3 else s := 2;\n        i := i + 1 end;",
        "\n  { while s != 2 do\n      s := 2;\n    i := i + 1 };",
    ] {
        let text = format!("i := 0; s := 0;\nwhile i < 3 do{body}\nprint i, s");
        prints(&text, "3 2");
        assert!(document(&text).parse().ambiguities.is_empty(), "in {text}");
        for indent in [Indent::Spaces(2), Indent::Spaces(4), Indent::Tab] {
            let formatted = syntax::format(&text, document(&text).parse(), indent, Breaks::AsWritten);
            prints(&formatted.unwrap(), "3 2");
        }
    }
    prints(
        "i := 0;\nwhile i < 3 do if i = 1 then skip;\n               i++\nprint i",
        "3",
    );
    prints("i := 0;\n{ if i = 1 then\n  i++;\n  i++ }\nprint i", "0");
}

#[test]
fn the_value_of_a_step_decides_the_direction() {
    for (start, header, output) in [
        ("k := -1", "3 to 1 step k", "3 2 1"),
        ("k := -1", "1 to 3 step k", ""),
        ("k := -2", "1 to 3 step -k", "1 3"),
        ("k := 1", "3 to 1 step 0 - k", "3 2 1"),
        ("k := 2", "3 downto 1 step k", "3 1"),
        ("k := -2", "3 downto 1 step k", "3 1"),
        ("k := 0", "1 to 9 step i", "1 2 4 8"),
        ("k := 0", "3 to 1 step -read", "3 2"),
    ] {
        let text = format!("{start}; print k - k; for i := {header} do print i od");
        for text in [rewritten(&text, "constants"), rewritten(&text, "copies"), text] {
            prints(&text, format!("0 {output}").trim_end());
        }
    }
    // The step is 1 whenever it is taken, but not when the loop starts.
    let text = "read k; k := -k; print k; for i := 1 to 3 by k do k := 1; print i od";
    prints(&rewritten(text, "constants"), "-1");
    assert!(rewritten("k := 2; for i := 1 to 9 by k do print i od", "constants").contains("by 2"));
}

#[test]
fn a_whole_array_is_an_error_and_no_fix_removes_it() {
    for text in [
        "A[0] := 1; C := A; print C[0]",
        "int A[3]; int B[3]; B = A; print 1",
        "A[0] := 1; B[0] := 2; T := A; A := B; B := T; print A[0]",
        "proc first(B) { print B[0] }\nA[0] := 5; first(A)",
        "proc show(B) { print B }\nA[0] := 5; show(A)",
        "proc fill(res B) { B[0] := 1 }",
        "fun f() { int A[2]; A[0] := 1; return A }\nprint f()",
        "A[0] := 1; p := &A; print *p",
        "read A; print A[0]",
        "int A[2]; A[0] := 4; A := A * 2; print A[0]",
        "A[0] := 4; A++; print A[0]",
    ] {
        let found = listed(text);
        assert!(
            found.contains("unsupported: an array as a value") && found.lines().count() == 1,
            "{found} in {text}"
        );
        assert_eq!(remove_all_dead(&document(text)), text);
    }
    prints("a := 1; a[0] := a + 1; print a, a[0]", "1 2");
    prints("proc f(M) { print M }\nM[0] := 1; f(M[0])", "1");
}

#[test]
fn a_pointer_can_be_a_typed_parameter_and_has_no_index() {
    let swap = "void swap(int *a, int* b) { int t = *a; *a = *b; *b = t; }";
    prints(&format!("{swap}\nx = 1; y = 2; swap(&x, &y); print(x, y);"), "2 1");
    let found = listed("int x = 4; int *p = &x; p[0] = 7; print(x);");
    assert!(found.contains("unsupported: an index on a pointer"), "{found}");
}

#[test]
fn what_we_do_not_read_is_named() {
    let texts = [
        "x := 3; x **= 2",
        "x := 3; p := &x; print x**p",
        "M[0][1] := 2; print M[0] [1]",
        "print M[0, 1]",
        "read c; if (c) { print 1 } { print 2 }",
        "read c; if (c) { print 1 }; { print 2 }",
    ];
    expect![[r#"
        1 syntax: expected `:=` after `x`
        ---
        1 ambiguous-operator: `**` is read as a product with what a pointer points to; a power is `^`
        ---
        1 unsupported: a second index is not supported; compute one index, as in `M[i * width + j]`
        ---
        1 unsupported: a second index is not supported; compute one index, as in `M[i * width + j]`
        ---
        1 ambiguous-body: this group is read as following the `if`, so it always runs; some courses leave the word `else` out
        ---
    "#]].assert_eq(&each(&texts, listed));
    let text = "read c; if (c) { print 1 } $0{ print 2 }";
    assert_eq!(
        after_action(text, "Insert `else`"),
        "read c; if (c) { print 1 } else { print 2 }"
    );
    assert_eq!(
        after_action(text, "End the branch"),
        "read c; if (c) { print 1 }; { print 2 }"
    );
}

#[test]
fn an_else_if_chain_on_one_line_leaves_the_end_to_what_is_around_it() {
    let chain = "if i = 0 then print 1 else if i = 1 then print 2 end";
    prints(&format!("i := 0; while i < 2 do {chain}; i++ end; print 9"), "1 2 9");
    prints(&format!("i := -1; while i < 1 do i++; {chain} end; print 9"), "1 2 9");
    prints(&format!("let i := 0 in {chain}; print 3 end; print 9"), "1 3 9");
    prints(
        &format!("i := 0\nwhile i < 2 do\n  {chain} end\n  i++\nprint 9"),
        "1 2 9",
    );
}

#[test]
fn correct_programs_with_rare_words_and_forms_are_read() {
    for (text, output) in [
        ("f() { return rof + 1 }\nprint f()", "1"),
        ("proc f(res r) is ++rof end; rof := 1; f(x); print rof", "2"),
        ("until := 2; for i := 1 to until step until do print i", "1"),
        (
            "proc f(a) { [ensures a > 0]^1 } do [x := 1]^2 while [x < 0]^3; print x",
            "1",
        ),
        ("proc f(a) ensures a > 0\n  do a++ while a < 3\n  print a\nf(1)", "3"),
        ("proc f(a) ensures a > 0 do print a end\nf(1)", "1"),
        (
            "x := 0; while x < 1 do x++ od\ndo { x++ } while (x < 3) inv x > 0\nprint x",
            "3",
        ),
        ("if 1 > 0 then print 1\nelif(a) { print a }\nelif(2)", "1 2"),
        ("fn f(a) =\n  a %= 2\n  return a\nprint f(7)", "1"),
        ("for (7) % [2, 2] do print 1", "1"),
    ] {
        prints(text, output);
    }
}

#[test]
fn an_invariant_belongs_where_its_names_are_known() {
    for inner in [
        "b := 0;\n  repeat b++ until b >= 2\n  inv b >= 1",
        "b := 0;\n  do { b++ } while (b < 2);\n  inv b >= 1",
        "var k := a + 1;\n  inv k > a",
        "{ var a := 5; inv a = 5 }",
        "let k := a + 1 in inv k > a end",
    ] {
        let text = format!("a := 0;\nwhile a < 2 do\n  {inner}\n  a := a + 1\nod\nprint a");
        assert_eq!(listed(&text), "", "in {text}");
        prints(&text, "2");
    }
    // It is checked in each round, and not just after the last.
    assert!(listed("b := 0;\nrepeat b++ until b >= 2\ninv b = 2\nprint b").contains("assertion-fails"));
}

#[test]
fn a_variable_whose_let_has_ended_holds_no_expression() {
    let text = "read a; let y := a * 2 in print y + a * 2 end; let z := a * 2 in print z end";
    assert_eq!(
        rewritten(text, "common-subexpressions"),
        "let t;\nread a; t := a * 2; let y := t in print y + y end; let z := t in print z end"
    );
}

#[test]
fn a_missing_return_that_no_run_meets_is_a_hint() {
    let severities = |function: &str| {
        let all = diagnostics::all(&document(&format!("fun f(n) {{ {function} }}\nread k; print f(k)")));
        Vec::from_iter(
            all.iter()
                .filter(|it| it.code == Code::MissingReturn)
                .map(|it| it.severity),
        )
    };
    assert_eq!(
        severities("if n > 0 then return 1 fi; if n <= 0 then return 2 fi"),
        [Severity::Hint]
    );
    assert_eq!(
        severities("for i := 0 to 4 do if i = 2 then return n fi od"),
        [Severity::Hint]
    );
    assert_eq!(
        severities("if n > 0 then return 1 fi; if n < 0 then return 2 fi"),
        [Severity::Warning]
    );
    assert_eq!(
        severities("if n > 0 then f(n - 1) else return 1 fi"),
        [Severity::Warning]
    );
}

#[test]
fn on_saving_only_what_is_overwritten_on_every_path_goes() {
    let texts = [
        "read n; x := 1; x := 2; new := n * 2; print x",
        "read n; x := 1; if n > 0 then x := 2; print x fi",
        "read n; x := 1; x := x + 1; if n > 0 then x := 3 else x := 4 fi; print x",
        "read n; a := n; b := a; b := 2; print b",
        "print 1; again: t := 1; goto again",
        "proc f(a) { var t := a; print a }\nf(1)",
    ];
    expect![[r#"
        read n; x := 2; new := n * 2; print x
        ---
        read n; x := 1; if n > 0 then x := 2; print x fi
        ---
        read n; if n > 0 then x := 3 else x := 4 fi; print x
        ---
        read n; a := n; b := 2; print b
        ---
        print 1; again: t := 1; goto again
        ---
        proc f(a) { var t := a; print a }
        f(1)"#]]
    .assert_eq(&each(&texts, |text| remove_all_overwritten(&document(text))));
}

#[test]
fn no_edit_rests_on_a_comment_that_cannot_be_read() {
    let edits = |comment: &str| {
        let (document, at) = with_cursor(&format!("{comment}\n$0x := 1; y := 2; print y"));
        let all = actions(&document, TextRange::empty(at), ActionFilter::default());
        let has_edit = all.iter().any(|action| matches!(action.effect, Effect::Edit(_)));
        (has_edit, rename(&document, at, "z").is_ok())
    };
    for broken in [
        "live-at-exti = x",
        "live-at-exit x",
        "allow dead-asignment",
        "spell = skip",
    ] {
        assert_eq!(edits(&format!("// while: {broken}")), (false, false), "{broken}");
    }
    assert_eq!(edits("// while: expect lv"), (true, true));
    assert_eq!(
        edits("// while: allow bad-directive\n// while: it goes on"),
        (true, true)
    );
}

#[test]
fn a_conditional_in_the_start_of_a_for_does_not_make_a_comment_of_a_remainder() {
    prints("c = 5; for (b = c < 9 ? 1 : 2; c % 3 > b; b++) { print(b); }", "1");
}

#[test]
fn a_semicolon_only_separates_the_parameters_of_a_header_that_must_be_pascal() {
    let add = "function add(a: integer; b: integer): integer;\nbegin add := a + b end;\n";
    prints(&format!("{add}y := 2; print add(1, y) * 10 + y"), "32");
    prints(
        "procedure p(a: integer; b: integer; c: integer);\nbegin print a + b + c end;\np(1, 2, 3)",
        "6",
    );
    prints(
        "procedure p(a: integer; r: integer) begin r := a + 1 end;\np(1; x); print x",
        "2",
    );
}

#[test]
fn the_length_of_an_array_is_not_that_of_another_with_its_name() {
    let local = "proc f() { int A[5]; n := len(A) }";
    prints(&format!("{local} A := [7, 8]; f(); print n * 10 + len(A)"), "52");
    prints(&format!("{local} int A[2]; f(); print n * 10 + len(A)"), "52");
    let inner = "A := [7, 8]; { int A[5]; n := len(A) };";
    prints(&format!("{inner} print n * 10 + len(A)"), "52");
    prints(&format!("proc g() {{ print n * 10 + len(A) }} {inner} g()"), "52");
}
