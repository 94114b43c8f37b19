//! Functions, loops and words of other courses, judged by what a run prints.

use expect_test::expect;

use super::{after_action, each, listed, printed};

#[test]
fn a_function_can_have_any_header_and_any_body() {
    let texts = [
        "fun f(a) { return a + 1 } print f(1)",
        "int f(int a) { return a + 1; }\nprint(f(1));",
        "f(a): int { return a + 1 } print f(1)",
        "function f(a: int): int begin return a + 1 end; print f(1)",
        "fn f(a: nat) -> nat { return a + 1 } print f(1)",
        "def f(a) = b := a; return b + 1.\nprint f(1)",
        "def f(a):\n  b := a\n  return b + 1\nprint f(1)",
        "function f(a)\n  return a + 1\nend\nprint f(1)",
        "func f(a) b := a; return b + 1 end\nprint f(1)",
        "proc f(a) is return a + 1 end; print f(1)",
        "proc f(a: int) returns (r: int)\nvar b: int; c: int;\nbegin b = a; r = b + 1; end\nprint f(1)",
        "def f(a) = return -a + 3.\nprint f(1)",
        "def f(a): int =\n  repeat\n    a++\n  until true\n  return a.\nprint f(1)",
        "void main(void) { print(2); }",
        "fun f(a) returns int = { return a + 1 } print f(1)",
        "function f(a)\n  return a + 1\nend function\nprint f(1)",
    ];
    expect![[r#"
        2
        2
        2
        2
        2
        2
        2
        2
        2
        2
        2
        2
        2
        2
        2
        2"#]]
    .assert_eq(&texts.map(printed).join("\n"));
}

#[test]
fn calls_run_from_left_to_right_and_short_circuit() {
    let texts = [
        "fun f() { g := g + 1; return g } g := 1; print g, f(), g + f() * 10 + g",
        "fun f(a) { print a; return a } x := f(0) and f(1); y := f(2) or f(3); z := f(4) and f(5); print x, y, z",
        "fun f() { i := i + 1; return i } i := 0; A[1] := 5; A[f()] += f(); print i, A[1]",
        "proc d(a) returns (q, r) { q := a / 4; r := a % 4 } (x, y) = d(9); y, x := d(x + 5); print x, y",
        "fun f(n) { if (n = 0) { return 0 } return 1 + f(n - 1) } print f(50000)",
        "fun f() { print 1; halt } print f() + 1; print 2",
        "main(a, b) { return a * 10 + b }",
    ];
    expect![[r#"
        1 2 35
        0 2 4 5 0 1 1
        2 7
        3 1
        50000
        1
        returned 12"#]]
    .assert_eq(&texts.map(printed).join("\n"));
}

#[test]
fn every_kind_of_loop_makes_its_rounds() {
    let texts = [
        "for i := 1 to 7 by 3 do print i",
        "for i := 3 downto 1 do print i",
        "for i := 3 to 1 step -1 do print i",
        "for i := 2 upto 1 do print i; print 0",
        "for (int i = 0, j = 4; i < j; i++, --j) print(i, j);",
        "for i := 0, i < 2, i := i + 1 do print i od",
        "for (i = 0; i % 3 != 2; i++) { if (i == 0) continue; print(i); }",
        "n := 2; loop n do n := n + 1 end; print n",
        "repeat 2 times print 1",
        "for 0 do print 1 rof; print 0",
        "i := 0; repeat i++; if i = 1 then continue; print i until (i + 1) % 4 = 0",
        "i = 0\ndo\n  while (i < 2) i++;\n  i++;\nwhile (i < 4)\nprint i",
        "x := 3; do x-- while x > 5; print x",
        "x := 0; repeat do x++ until x > 2; x++ until x > 4; print x",
    ];
    expect![[r#"
        1 4 7
        3 2 1
        3 2 1
        0
        0 4 1 3
        0 1
        1
        4
        1 1
        0
        2 3
        4
        2
        6"#]]
    .assert_eq(&texts.map(printed).join("\n"));
}

#[test]
fn a_chain_takes_one_branch() {
    let texts = [
        "x := 2; if x = 1 then print 1 elif x # 3 then print 2 else print 3 fi",
        "x = 3; if (x == 1) { print 1 } elsif (x == 2) { print 2 } else { print 3 }",
        "x := 1; if x = 1 then print 1 else if x = 2 then print 2 else print 3 fi; print 4",
        "x := 1; if x = 1 then print 1 else if x = 2 then print 2 fi; print 3 fi; print 4",
    ];
    expect![[r#"
        2
        3
        1 4
        1 4"#]]
    .assert_eq(&texts.map(printed).join("\n"));
}

#[test]
fn a_bound_variable_ends_with_its_body() {
    let texts = [
        "t := 1; let t := t + 1 in print t\nprint t",
        "for (int i = 0; i < 2; i++) print(i); i = 7; for (int i = 0; i < 1; i++) skip; print(i);",
        "var t := 1 in x := t end",
        "proc f() { var g := 1 in print g end; g := 2 } f(); print g",
    ];
    expect![[r#"
        2 1
        0 1 7
        x = 1
        1 2"#]]
    .assert_eq(&texts.map(printed).join("\n"));
}

#[test]
fn new_words_stay_names_where_they_were() {
    let texts = [
        "loop := 1; step := 2; to := 3; for i := loop to to step step do print i",
        "until := 2; in := 0; repeat until--; in++ until until = 0; print in",
        "error := 1; halt := error + 1; goto fail; print 0; fail: print halt",
        "proc error(a) { print a } error(1); error (2) % a comment",
        "loop(n) { print n } loop(1); loop(2)",
        "proc f(a; error) begin error := a end; f(1; times); print times",
        "fun rand(a, b) { return a + b } print rand(1, 2)",
        "step := 1; to := 2; if true then x := step fi; begin read pre end; begin print to end",
        "elif(a) { print a } elif(1)",
        "random := 4; null := 5; print random, null",
        "fun f(n) { done := n; return done; } print f(1)",
        "fun mod(a, b) { return a - b } print mod(5, 3)",
        "until := 1; in[until] := 2; is [0] := 3; print in [until], is[0]",
        "if true then skip\nelsif(a, b) { print a }\nelsif(1, 2)",
        "fun f(loop) { return (loop - 1) * 2 } print f(3)",
        "for := 2; x := for * 3; for i := 1 to for do print x",
        "int f(int nat) { return nat } print f(1)",
    ];
    expect![[r#"
        1 3
        2
        2
        1 2
        1 2
        1
        3
        2
        1
        4 5
        1
        2
        2 3
        1
        4
        6 6
        1"#]]
    .assert_eq(&texts.map(printed).join("\n"));
}

#[test]
fn small_spellings_have_their_meaning() {
    let texts = [
        "x ::= 7; x /= 2; x %= 2; if x /= 0 /\\ (false \\/ true) then export x",
        "module m nat[2] A; A[0] := [4; 4]; A[0]++; print A[0], null end",
        "b := 2; a := 1; print; a := 3; print_state()",
        "fun f(n) { return n % 2 } print f(3), rand(2, 2)",
        "program p\npre true\npost x = 1\nis\n  x := 1; print x\nend",
    ];
    expect![[r#"
        1
        5 0
        a = 1, b = 2 a = 3, b = 2
        1 2
        1"#]]
    .assert_eq(&texts.map(printed).join("\n"));
}

#[test]
fn a_comment_can_add_spellings() {
    let texts = [
        "// while: spell ПОКА = while\n// while: spell =/= = !=\nx := 2; пока x =/= 0 do x--\nprint x",
        "# while: spell bis=to\n# while: spell sei = :=\nfor i sei 1 bis 2 do print i",
        "# while: spell # = !=\nprint 1 # 2",
        "// while: spell eingabe = input\nx := eingabe + 1; print x",
    ];
    expect![[r#"
        0
        1 2
        1
        2"#]]
    .assert_eq(&texts.map(printed).join("\n"));
}

#[test]
fn a_bad_spelling_is_reported() {
    let texts = [
        "// while: spell a = b\nskip",
        "// while: spell 1a = if\nskip",
        "// while: spell a\nskip",
    ];
    expect![[r#"
        1 bad-directive: `b` is not a keyword or an operator that while-lsp knows
        ---
        1 bad-directive: `1a` cannot be a spelling: it has to be words or signs on one line
        ---
        1 bad-directive: a spelling is written like `while: spell solange = while`"#]]
    .assert_eq(&each(&texts, listed));
}

#[test]
fn what_is_not_read_gets_at_most_three_errors_that_name_it() {
    let texts = [
        "x := 1;\nemit x;\nemit x + 1;\nx\n",
        "if x > 0 -> y := 1\n[] x <= 0 -> y := 2\nfi;\ndo x > 0 -> x := x - 1 od",
        "{ {int a; int b} R;\nR.a := 1;\nR := (0, 1);\nwrite R.b; }",
        "foo 1;\nbar 2;\nbaz;\nx := 1.5;\nqux",
        "f(g) { return g(1) }\np := malloc(1);\nq := malloc(2)",
        "unless x > 0 do\n  x := 1\nod",
    ];
    expect![[r#"
        2 unsupported: `emit` is not a keyword that while-lsp knows, and no `:=` follows it
        4 syntax: expected `:=` after `x`
        ---
        1 unsupported: guarded commands (`b -> S`) are not supported; write `if` and `while`
        ---
        1 unsupported: records are not supported; use a variable for each field
        3 unsupported: tuples are not supported; assign several variables with `x, y := a, b` or `(x, y) = f(a)`
        ---
        1 unsupported: `foo` is not a keyword that while-lsp knows, and no `:=` follows it
        2 unsupported: `bar` is not a keyword that while-lsp knows, and no `:=` follows it
        3 unsupported: `baz` is not a keyword that while-lsp knows, and no `:=` follows it; also not read: real numbers, `qux`
        ---
        1 unsupported: function values are not supported; a call has to name its procedure
        2 unsupported: heap allocation is not supported; a pointer can only point to a variable, as `&x` does
        ---
        1 unsupported: `unless` is not a keyword that while-lsp knows, and no `:=` follows it"#]].assert_eq(&each(&texts, listed));
}

#[test]
fn the_error_names_what_another_language_has() {
    let texts = [
        "{ set n to 0 }\nskip",
        "print [0, +oo]",
        "procedure f(var a) begin skip end; f(A[1])",
        "for i in range(3): skip",
        "print ++n",
        "while (n-- > 0) skip",
        "for 1 < 2 { skip }",
    ];
    expect![[r#"
        1 unsupported: a comment in braces is not supported without the setting `comments = { }`
        ---
        1 unsupported: an infinite bound is not supported; draw any number with `?`, and `assume` its bound
        ---
        1 unsupported: a cell as the argument of a reference parameter is not supported; pass a variable, and assign that to the cell
        ---
        1 unsupported: a loop over a list is not supported; write `for i in a .. b` or `for i := a to b do`
        ---
        1 syntax: `++` is a statement of its own, and cannot be part of an expression
        ---
        1 syntax: `--` is a statement of its own, and cannot be part of an expression
        ---
        1 syntax: `for` takes a number of rounds; a loop with a test is written `while`"#]]
    .assert_eq(&each(&texts, listed));
}

#[test]
fn braces_and_dashes_that_keep_their_meaning_get_a_note() {
    let texts = ["x := 1;\n{ x = 2 }\nprint x", "x := 1\ny := 2\n--x\nprint y"];
    expect![[r#"
        1 dead-assignment: the value assigned to `x` is overwritten on line 2 before it is read; this depends on how line 2 is read: see the note there
        2 ambiguous-operator: this `=` is read as an assignment; in Hoare logic, braces hold a condition
        ---
        3 ambiguous-operator: `--` is read as two minus signs that go on with the line above; a statement needs a `;` before it"#]].assert_eq(&each(&texts, listed));
    let rewritten = [
        after_action("x := 1;\n{ x $0= 2 }\nprint x", "Write `assert`"),
        after_action("x := 1\ny := 2\n$0--x\nprint y", "End the statement above"),
    ];
    expect![[r#"
        x := 1;
        assert { x = 2 }
        print x
        ---
        x := 1
        y := 2;
        --x
        print y"#]]
    .assert_eq(&rewritten.join("\n---\n"));
}

#[test]
fn initializing_a_variable_says_that_print_state_will_show_it() {
    let title = "Initialize `x` to 0, which changes the meaning";
    assert_eq!(
        after_action("print_state;\nprint $0x", title),
        "x := 0;\nprint_state;\nprint x"
    );
}

#[test]
fn an_update_draws_its_index_once() {
    let text = "M[0] := 0; M[1] := 0; loop 50 do M[brandom]++ od; print M[0] + M[1]";
    assert_eq!(printed(text), "50");
}

#[test]
fn an_unknown_word_can_be_made_a_keyword() {
    let texts = ["x := 1;\n$0emit x"];
    expect![[r#"
        // while: spell emit = print
        x := 1;
        emit x"#]]
    .assert_eq(&each(&texts, |text| after_action(text, "Read `emit` as `print`")));
}

#[test]
fn two_values_in_brackets_are_no_range_for_an_array() {
    let texts = ["A := [1, 2];\nprint A[0], A"];
    expect!["1 unsupported: an array as a value is not supported; assign and pass its cells"]
        .assert_eq(&each(&texts, listed));
}
