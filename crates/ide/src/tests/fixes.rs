use expect_test::{Expect, expect};

use super::{after_action, each};

fn check(title: &str, texts: &[&str], expected: Expect) {
    expected.assert_eq(&each(texts, |text| after_action(text, title)));
}

#[test]
fn removal_keeps_separators_comments_and_jump_targets() {
    check(
        "Remove the dead",
        &[
            "$0x := 1; y := 2; print y",
            "print 1;\n$0x := 1",
            "print 1; $0x := 1 // why\nprint 2",
            "print 1;\n$0x := /* one */ 1;\nprint 2",
            "while * do (\n  print 1;\n  $0x := 1);\nprint 2",
            "if * then $0x := 1 else print 1",
            "IF (*) {\n  $0x = 1;\n}\nPRINT(1);",
            "[$0x := 1]^1; [print 2]^2",
            "1. $0x = 1\n2. print 2\n3. goto 1",
            "int $0x = 1, y = 2; print(y);",
            "while * do\n  print 1\n$0x := 1\n  print 2",
            "main() { $0A <- 1; read B; print B }",
        ],
        expect![[r#"
            y := 2; print y
            ---
            print 1
            ---
            print 1; // why
            print 2
            ---
            print 1;
            /* one */
            print 2
            ---
            while * do (
              print 1);
            print 2
            ---
            if * then skip else print 1
            ---
            IF (*) {
              SKIP;
            }
            PRINT(1);
            ---
            [print 2]^2
            ---
            1. skip
            2. print 2
            3. goto 1
            ---
            int x, y = 2; print(y);
            ---
            while * do
              print 1
            skip
              print 2
            ---
            // while: capitalized-locals = on
            main() { read B; print B }"#]],
    );
    assert_eq!(
        after_action("$0x := 1;\r\nprint 2\r\n", "Remove the dead"),
        "print 2\r\n"
    );
}

#[test]
fn removal_never_drops_input_or_a_failure() {
    check(
        "Remove the dead",
        &[
            "$0x := read; print 1",
            "read d; $0x := 1 / d; print 1",
            "read p; $0x := *p; print 1",
            "p := &v; $0x := p + 1; print 1",
            "$0x := 1",
            "read d; $0x := d / -2; print 1",
        ],
        expect![[r#"
            disabled: it takes input, which the next read would get instead
            ---
            disabled: it divides, which may fail
            ---
            disabled: it follows a pointer, which may fail
            ---
            disabled: it may calculate with a pointer, which fails
            ---
            not offered
            ---
            read d; print 1"#]],
    );
}

#[test]
fn a_faint_assignment_stays_if_an_argument_reads_it() {
    check(
        "Remove all faint",
        &[
            "proc f(val a) is skip end; b := &v; $0b := 2; call f(b - 1); print 1",
            "proc f(val a) is skip end; b := &v; $0d := 1; b := 2; e := d; c := b; call f(c - 1); print 1",
        ],
        expect![[r#"
            disabled: a call still evaluates it, as an argument
            ---
            proc f(val a) is skip end; b := 2; c := b; call f(c - 1); print 1"#]],
    );
}

#[test]
fn removing_all_repeats_and_spares_results_and_silenced_lines() {
    check(
        "Remove all dead",
        &[
            "$0a := 1;\nif * then b := a;\nc := b;\nc := 2;\nb := 0;\na := 0",
            "$0a := 1;\nb := a; // while: allow dead-assignment\nc := 2;\nprint 0",
        ],
        expect![[r#"
            if * then skip;
            c := 2;
            b := 0;
            a := 0
            ---
            a := 1;
            b := a; // while: allow dead-assignment
            print 0"#]],
    );
}

#[test]
fn initializing_happens_once_and_first() {
    check(
        "Initialize",
        &[
            "l: print $0x;\ngoto l",
            "f() {\n  int t;\n  print($0t);\n}\nf();",
            "read n;\nvar x;\nprint $0x + n",
            "main() {\n  M[0] <- $0b;\n}",
        ],
        expect![[r#"
            x := 0;
            l: print x;
            goto l
            ---
            f() {
              int t;
              t = 0;
              print(t);
            }
            f();
            ---
            read n;
            var x := 0;
            print x + n
            ---
            main() {
              b <- 0;
              M[0] <- b;
            }"#]],
    );
}

#[test]
fn declarations_go_into_comments() {
    check(
        "Declare",
        &[
            "# sum\nprint $0a",
            "/* while: inputs = b */ print $0a + b",
            "$0x := 1; print 2",
            "$0x := 1; x := 2; print x",
        ],
        expect![[r#"
        # while: inputs = a
        # sum
        print a
        ---
        /* while: inputs = b, a */ print a + b
        ---
        // while: live-at-exit = x
        x := 1; print 2
        ---
        not offered"#]],
    );
    check(
        "Silence",
        &["if * then\n  $0x := 1;\nprint 2"],
        expect![[r#"
        if * then
          // while: allow dead-assignment
          x := 1;
        print 2"#]],
    );
}

#[test]
fn either_reading_can_be_written_out() {
    let bodies = [
        "while * do print 1; $0print 2; print 3",
        "while (*) print(1);\n  $0print(2);",
    ];
    check(
        "End the body",
        &bodies,
        expect![[r#"
        while * do (print 1); print 2; print 3
        ---
        while (*) { print(1); }
        print(2);"#]],
    );
    check(
        "Group this",
        &bodies,
        expect![[r#"
        while * do (print 1; print 2; print 3)
        ---
        while (*) { print(1);
          print(2); }"#]],
    );
    check("Write `(1", &["print 1 or $00 and 2"], expect!["print (1 or 0) and 2"]);
}

#[test]
fn a_long_chain_of_dead_assignments_is_found_at_once() {
    let text = format!("x := 0;\n{}print 1", "x := x + 1;\n".repeat(3_000));
    let edits = crate::actions::fixes::remove_dead_once(&crate::testing::document(&text)).unwrap();
    assert_eq!(
        text.matches(":=").count() - edits.apply(&text).matches(":=").count(),
        3_001
    );
}

#[test]
fn one_fix_declares_all_inputs() {
    assert_eq!(
        after_action("print $0b + a * b", "Declare `a` and `b` inputs"),
        "// while: inputs = a, b\nprint b + a * b"
    );
}
