//! What a name stands for: inner declarations, procedures without globals, and predefined words.

use expect_test::expect;

use super::{after_action, each, listed, printed, rewritten};
use crate::actions::fixes::remove_all_dead;
use crate::navigation::rename::rename;
use crate::testing::{document, with_cursor};

#[test]
fn an_inner_declaration_hides_what_is_known_further_out() {
    for (text, output) in [
        ("{ int x; x = 1; { int x; x = 2; print(x); } print(x); }", "2 1"),
        (
            "x := 1; begin var x := x + 1; y := x end; z := x",
            "x = 1, y = 2, z = 1",
        ),
        (
            "if true then x := 1 fi; { var x := 2; { var x := 3 }; print x }; print x",
            "2 1",
        ),
        ("proc f(a) { { var a := 2 }; print a } f(1)", "1"),
        ("g := 1; proc f() { { var g := 2 }; print g } f()", "1"),
        (
            "x := 1; begin var x := 2; proc p() is print x end; call p() end; print x",
            "2 1",
        ),
        ("int A[2]; A[0] = 1; { int A[2]; A[0] = 2; }", "A[0] = 1"),
        ("x := 1; { var x := M[0]; print x }; print x", "0 1"),
        // These hide nothing, and belong to their whole procedure.
        (
            "proc f() { if true then { var t := 1 } else { var t := 2 }; print t } f()",
            "1",
        ),
        ("proc f(a) { var a; print a } f(1)", "1"),
    ] {
        assert_eq!(printed(text), output, "{text}");
        assert_eq!(printed(&remove_all_dead(&document(text))), output, "{text}");
    }
}

#[test]
fn an_inner_variable_has_its_own_warnings_answers_and_name() {
    let text = "x := 1;\n{ var x; print x; x := 2 };\nprint x\n// while: expect lv in 2 = {x, x#2}";
    expect![[r#"
        2 possibly-uninitialized: `x#2` has no value here: no path assigns it before this read; its declaration hides the outer `x`
        2 dead-assignment: the value assigned to `x#2` is never read"#]].assert_eq(&listed(text));
    let (document, at) = with_cursor(&text.replace("var x", "var $0x"));
    expect![[r#"
        x := 1;
        { var y; print y; y := 2 };
        print x
        // while: expect lv in 2 = {x, y}"#]]
    .assert_eq(&rename(&document, at, "y").unwrap().apply(text));
}

#[test]
fn no_edit_lets_a_name_cross_a_declaration() {
    let actions = [
        ("read x; y := x; { var x := 2; print $0y + x }", "Read `x`"),
        (
            "read x; { var x := 2; if true then { var y := x }; y := x; print $0y }",
            "Read `x",
        ),
        ("proc f() { print x } x := 1; { var x := 2; $0f(); print x }", "Inline"),
        ("$0x := 1; { var x := 2; print x }; x := 3; print x", "Remove the dead"),
        ("x := 1; { var x; print $0x }; print x", "Initialize"),
    ];
    expect![[r#"
        disabled: an inner declaration hides `x`; rename the inner variable first
        disabled: an inner declaration hides `x`; rename the inner variable first
        disabled: an inner declaration hides `x`; rename the inner variable first
        disabled: the `x` on line 1 would then mean something else
        x := 1; { var x := 0; print x }; print x"#]]
    .assert_eq(&actions.map(|(text, title)| after_action(text, title)).join("\n"));
}

#[test]
fn procedures_with_results_after_a_semicolon_have_only_locals_unless_a_value_passes() {
    let fib = "procedure fib(n; r) begin if n < 2 then r := n else fib(n - 1; a); fib(n - 2; b); r := a + b end end;";
    for (text, output) in [
        (&*format!("{fib} a := 7; fib(10; y)"), "a = 7, y = 55"),
        (&format!("{fib} fib(4; y); print y // while: locals = declared"), "2"),
        ("procedure tick(;) begin c := c + 1 end; c := 0; tick(;); print c", "1"),
        ("procedure set(v;) begin g := v end; g := 0; set(5;); print g", "5"),
        (
            "var t; procedure f(; r) begin t := 1; r := t end; f(; y)",
            "t = 1, y = 1",
        ),
        (
            "proc f() { t := 1; print t } t := 2; f(); print t // while: locals = all",
            "1 2",
        ),
    ] {
        assert_eq!(printed(text), output, "{text}");
    }
}

#[test]
fn an_edit_that_would_change_the_rule_for_locals_writes_the_rule_down() {
    let text = "procedure f(a;) begin\n  u := g;\n  if a then t := 1; print t fi\nend;\ng := 1; f(1;)";
    let fixed = remove_all_dead(&document(text));
    assert!(
        fixed.starts_with("// while: locals = declared\n") && printed(&fixed) == "1",
        "{fixed}"
    );
    let in_doubt = text.replace("f(1;)", "t := 5; f(1;); print t");
    assert_eq!(remove_all_dead(&document(&in_doubt)), in_doubt);
}

#[test]
fn predefined_words_are_variables_once_the_file_has_them() {
    let texts = [
        "x = input + 1; y = input + 1; output x * y;",
        "if tt then print 1; if FF then print 2",
        "input := 7; tt := 0; print input, tt",
        "proc f(ff) { print ff } f(4)",
        "// while: inputs = input\nprint input",
    ];
    expect![[r#"
        6
        ---
        1
        ---
        7 0
        ---
        4
        ---
        0"#]]
    .assert_eq(&each(&texts, printed));
    assert_eq!(rewritten(texts[0], "common-subexpressions"), texts[0]);
    expect!["disabled: the `input` on line 1 would then mean something else"]
        .assert_eq(&after_action("print input; $0input := 1", "Remove the dead"));
}

#[test]
fn a_namesake_is_no_evidence_of_a_global() {
    let fib = "procedure fib(n; r) begin if n < 2 then r := n else fib(n - 1; a); fib(n - 2; b); r := a + b end end;";
    for rest in [
        "procedure show(v) begin print v end; fib(10; y); show(y)",
        "var a; fib(10; a); print a",
        "var a := 10; fib(a; y); print y + a - 10",
    ] {
        let text = format!("{fib}\n{rest}");
        assert_eq!(
            (printed(&text), listed(&text)),
            ("55".to_owned(), String::new()),
            "{rest}"
        );
    }
    let forgotten = "procedure f(n; r) begin s := s + n; r := s end;\nprocedure g(n; r) begin s := n; r := s end;\n\
                     g(1; x); f(x; y); print y";
    expect!["1 possibly-uninitialized: `s` has no value here: no path assigns it before this read"]
        .assert_eq(&listed(forgotten));
}

#[test]
fn a_guess_about_locals_gets_a_note_where_it_changes_the_result() {
    let set = "procedure set(v;) begin m := v; print m end;\nm := 0; $0set(5;); print m";
    let texts = [
        &set.replace("$0", ""),
        "procedure f(n; r) begin t := n; r := t + g end;\ng := 1; t := 2; f(3; y); print t + y",
        "procedure sum(n; s) begin s := 0; while k < n do k := k + 1; s := s + k end end;\nk := 5; sum(k; y); print y",
        // These leave no doubt.
        "procedure f(n; r) begin i := n; r := i end;\ni := 0; while i < 3 do f(2; y); print y; i := i + 1 end",
        "procedure next(; r) begin c := c + 1; r := c end;\nc := 0; next(; y); print y, c",
    ];
    expect![[r#"
        2 ambiguous-scope: the variables of procedures are read as local, so this call of `set` leaves `m` as it is; some courses make them global
        ---
        2 dead-assignment: the value assigned to `t` is overwritten by the call on line 2 before it is read; this depends on how line 2 is read: see the note there
        2 ambiguous-scope: undeclared variables are read as global, since `g` seems to be shared, so this call of `f` can change `t`; some courses make them local
        ---
        2 ambiguous-scope: undeclared variables are read as global, since `k` seems to be shared, so this call of `sum` can change `k`; some courses make them local
        ---

        ---
    "#]].assert_eq(&each(&texts, listed));
    assert_eq!(printed(&after_action(set, "Make all variables")), "5 0");
    assert_eq!(printed(&after_action(set, "Make the undeclared")), "5 5");
    assert_eq!(listed(&after_action(set, "Make all variables")), "");
    assert_eq!(remove_all_dead(&document(texts[1])), texts[1]);
    assert!(rewritten(texts[0], "constants").ends_with("print m"));
}
