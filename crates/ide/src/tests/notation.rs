//! The rules that read other courses' programs, and the settings with which a course says the rest.

use expect_test::expect;
use itertools::Itertools;
use syntax::{Breaks, Indent};

use super::{after_action, each, listed, printed};
use crate::actions::refactorings::{PASSES, rewrite};
use crate::testing::document;

/// The warnings, and then the output of a run.
fn read(text: &str) -> String {
    let document = document(text);
    if !crate::errors::errors(&document).is_empty() {
        return listed(text);
    }
    let formatted = syntax::format(text, document.parse(), Indent::Spaces(2), Breaks::AsWritten).unwrap();
    let output = printed(text);
    assert_eq!(output, printed(&formatted));
    [listed(text), format!("prints {output}")]
        .iter()
        .filter(|it| !it.is_empty())
        .join("\n")
}

#[test]
fn a_closer_or_a_word_that_prints_is_known_by_its_form_and_can_still_be_a_name() {
    let texts = [
        "func f(n)\n  return n + 1\ncnuf\nfor i := 1 to 2 do writeln(f(i)) end for",
        "k := 2; while k > 0 do k := k - 1; if k = 1 then println \"k\", k endi ENDW",
        "pool := 3; endp := pool; printer := endp; print_int(printer); writeln; print pool",
        "proc printAll(n) { print n + 1 }\nprintAll(1)",
        "proc printAll(n) { print n + 1 }\nprintAll 1",
        "program p;\nprocedure q; begin print 1 end q;\nbegin q() end p.",
    ];
    expect![[r#"
        prints 2 3
        ---
        prints k 1
        ---
        prints 3  3
        ---
        prints 2
        ---
        2 unsupported: `printAll` is not a keyword that while-lsp knows, and no `:=` follows it
        ---
        prints 1"#]]
    .assert_eq(&each(&texts, read));
}

#[test]
fn a_rare_way_to_end_a_body_counts_only_if_the_whole_file_then_reads() {
    let texts = [
        "proc p is\n  print 1;\n  print 2;\nproc q is print 3;\ncall p; call q",
        "x := 0; repeat x := x + 1 until x = 2 end; while x > 0 do x := x - 1 end; print x",
        "x := 0; while x < 1 do repeat x := x + 1 until x = 2 done; print x",
        "proc p is print 1 end;\nproc q is\n  print 2\nprint 3;\ncall p",
        "/* a /* b */ c */ print 1; (* a (* b *) *) print 2; /* a /* b */ print 3 // */",
    ];
    expect![[r#"
        prints 1 2 3
        ---
        prints 0
        ---
        prints 2
        ---
        2 syntax: this `proc` has no `end`
        ---
        prints 1 2 3"#]]
    .assert_eq(&each(&texts, read));
}

#[test]
fn further_statements_and_expressions() {
    let texts = [
        "int f(int);\nint main() { print(f(2)); return 0; }\nint f(int a) { return a * 2; }",
        "function fact(n: integer): integer;\nbegin if n = 0 then fact := 1 else fact := n * fact(n - 1) end;\nprint fact(5)",
        "proc total(n) { total := n }\ntotal(4); print total",
        "for i in 1..2 do print i od; for j from 3 to 3 do print j od",
        "int A[3] = {1, 2, 3}; B := [4, 5]; x := [7, 7]; print len(A), len(B), A[1] + B[1], x",
        "A := [1, 2, 3]; A := [4]; print len(A)",
        "x := 2; print 3x + 1",
        "x := *; if x > 1000 then abort fi; print x - x",
        "x := 0x1F",
    ];
    expect![[r#"
        prints 4
        ---
        prints 120
        ---
        prints 4
        ---
        prints 1 2 3
        ---
        prints 3 2 7 7
        ---
        1 unsupported: the length of `A` is not supported, since no size or list gives it one fixed length; keep it in a variable
        ---
        1 ambiguous-operator: a number with a name right after it is read as their product
        prints 7
        ---
        prints 0
        ---
        1 syntax: expected an operator or `;` before `x1F`"#]].assert_eq(&each(&texts, read));
}

#[test]
fn a_reference_parameter_is_the_callers_variable() {
    let texts = [
        "procedure swap(var a, b: integer);\nvar t: integer;\nbegin t := a; a := b; b := t end;\nx := 1; y := 2; swap(x, y); print x, y",
        "void add(int &a, int b) { a = a + b; b = 0; print(b); }\nx = 1; y = 2; add(x, y); print(x, y);",
        "proc both(var a, var b) { a := 1; b := 2; print a }\nx := 0; both(x, x)",
        "proc p(var a, b) { b := a }\nx := 1; y := 2; p(x, y); print y",
        "// while: parameters = reference\nproc inc(a, d) { a := a + d }\nproc twice(a) { inc(a, 1); inc(a, 1) }\nx := 1; y := 5; inc(x, y + 1); twice(x); print x",
        "// while: parameters = value\nfunction f(var a) { a := a + 1; return a }\nx := 1; print f(x), x",
        "proc inc(a) { a := a + 1 }\nx := 1; inc(x); print x",
    ];
    expect![[r#"
        prints 2 1
        ---
        prints 0 3 2
        ---
        prints 2
        ---
        1 ambiguous-scope: the `var` before this parameter is read as making it a reference too; some courses pass it by value
        prints 1
        ---
        prints 9
        ---
        prints 2 1
        ---
        1 dead-assignment: the value assigned to `a` is never read; a parameter is a copy, unless it is marked `var` or the setting `parameters` is `reference`
        prints 1"#]].assert_eq(&each(&texts, read));
}

#[test]
fn no_pass_changes_what_a_program_with_references_lists_or_external_procedures_does() {
    let texts = [
        "// while: parameters = reference\nproc inc(a, d) { a := a + d; print g }\ng := 1; y := 5; z := y; inc(g, z + 1); inc(g, g); print g + y",
        "function f(n: int): int; begin f := n + 1; f := f * 2 end;\nx := 2; y := x; print f(y), 3y + 2x",
        "n := 4; V := [n, n + 1]; m := n; V[0] := m; print V[0] + V[1] + len(V)",
        "// while: spell unless = if not\nread x; k := 5; unless k > x then print k else print x fi",
    ];
    for (text, pass) in texts.into_iter().cartesian_product(PASSES.iter()) {
        let rewritten = rewrite(&document(text), &[pass]).unwrap_or_else(|_| text.to_owned());
        assert_eq!(printed(&rewritten), printed(text), "{} gives\n{rewritten}", pass.name);
    }
}

#[test]
fn a_course_says_the_rest_in_comments() {
    let texts = [
        "// while: spell as long as = while\n// while: spell with input = ; read\nskip with input k; As  Long as k < 5 do k := k + 1 od; print k",
        "// while: comments = { }\n// while: comments = ;;\n{ it's x := 2 } x := 1; ;; x := 3\n{ while: starts-at-zero = on }\nprint x + y",
        "// while: ignore = ['^import .*', '@\\w+']\nbegin\nimport a.b\n  @pure x := 1; reimport := x;\n  print reimport\nend",
        "// while: external = put, get\nx := get(); y := x + 1; put(y, \"!\"); put(get(y) * 0)",
        "// while: starts-at-zero = on\nx := y + 1; assert x = 1; print x",
        "// while: ignore = (\n// while: ignore = a*\n// while: comments = a b c\n// while: external = if\nskip",
    ];
    expect![[r#"
        prints 5
        ---
        prints 1
        ---
        prints 1
        ---
        prints x = -100, y = -99
        ---
        prints 1
        ---
        1 bad-directive: this is no regular expression that can be used: found open group without closing ')'
        2 bad-directive: this pattern matches an empty text; use `+` in the place of `*`
        3 bad-directive: `comments` takes what starts a comment and what ends it, as in `{ }`
        4 bad-directive: `if` cannot be the name of a procedure
        prints"#]]
    .assert_eq(&each(&texts, read));
}

#[test]
fn fixes_write_the_courses_words_and_its_settings() {
    let fixed = [
        after_action(
            "// while: spell nada = skip\n// while: spell << = :=\nif * then $0x << 1 else print 2 fi; x << 3; print x",
            "Remove",
        ),
        after_action("$0beep(1)", "Declare `beep` external"),
        after_action("print $0a + b", "Let all variables start at 0"),
        after_action(
            "proc inc(a) { $0a := a + 1 }\nx := 1; inc(x); print x",
            "Pass parameters",
        ),
        after_action("read x; print $03x", "Write"),
        after_action("$0{ count down }\nskip", "Read braces"),
    ];
    expect![[r#"
        // while: spell nada = skip
        // while: spell << = :=
        if * then nada else print 2 fi; x << 3; print x
        ---
        // while: external = beep
        beep(1)
        ---
        // while: starts-at-zero = on
        print a + b
        ---
        // while: parameters = reference
        proc inc(a) { a := a + 1 }
        x := 1; inc(x); print x
        ---
        read x; print 3 * x
        ---
        // while: comments = { }
        { count down }
        skip"#]]
    .assert_eq(&fixed.join("\n---\n"));
}

#[test]
fn variables_that_are_read_first_get_one_warning_and_a_filler_is_a_hint() {
    let texts = [
        "while a != b do if a > b then a := a - b else b := b - a fi od; print a + c",
        "read n; if n > 0 then x := 1 fi; print x + a + b",
        "int n := 0; read n; print n",
        "int m; int n := 0; read n, m; print n + m",
    ];
    expect![[r#"
        1 possibly-uninitialized: `a`, `b` and `c` are read before anything assigns them; they may be meant as inputs, or to start at 0
        ---
        1 possibly-uninitialized: `x` may have no value here: only some paths assign it, since the test on line 1 can skip the assignment; that happens with the input 0
        1 possibly-uninitialized: `a` and `b` are read before anything assigns them; they may be meant as inputs, or to start at 0
        ---

        ---
        1 dead-assignment: the value assigned to `n` is overwritten on line 1 before it is read"#]].assert_eq(&each(&texts, listed));
}
