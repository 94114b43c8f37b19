use expect_test::{Expect, expect};
use itertools::Itertools;

use super::each;
use crate::diagnostics::{self, Diagnostic};
use crate::testing::{document, with_flags};

fn check(texts: &[&str], expected: Expect) {
    expected.assert_eq(&each(texts, |text| {
        let document = document(text);
        let line = |it: Diagnostic| {
            let related = it
                .related
                .iter()
                .map(|(range, _)| format!(" [{}]", &text[*range]))
                .join("");
            format!("{} `{}`: {}{related}", it.code.name(), &text[it.range], it.message)
        };
        diagnostics::all(&document).into_iter().map(line).join("\n")
    }));
}

#[track_caller]
fn is_clean(text: &str) {
    assert_eq!(diagnostics::all(&document(text)), []);
}

#[test]
fn a_dead_assignment_names_its_cause() {
    check(
        &[
            "x := 1;\nif * then x := 2\nelse x := 3;\nprint x",
            "x := 1;\nif * then (x := 2; print x)",
            "proc f() { x := 2 }\nx := 1; f(); print x",
            "input a, b; print a",
            "x := 1",
            "// while: live-at-exit = y\nx := 1; y := 2",
        ],
        expect![[r#"
            dead-assignment `x := 1`: the value assigned to `x` is overwritten on line 2 or 3 before it is read [x := 2] [x := 3]
            ---
            dead-assignment `x := 1`: the value assigned to `x` is never read: it is overwritten on line 2, or is still unread when the program ends [x := 2]
            ---
            dead-assignment `x := 1`: the value assigned to `x` is overwritten by the call on line 2 before it is read [f()]
            ---
            dead-assignment `b`: the value that is input to `b` is never read
            ---
            unused-result `x := 1`: the value assigned to `x` is never read, but may be a result of the program
            ---
            dead-assignment `x := 1`: the value assigned to `x` is never read"#]],
    );
}

#[test]
fn an_uninitialized_read_says_which_paths_assign_it() {
    check(
        &[
            "print x + x",
            "read c;\nif c then\n  x := 1;\nprint x",
            "while * do (\n  print x;\n  x := 1\n)",
            "proc f() { print g }\nf(); g := 1; f()",
            "p := &v; print *p",
        ],
        expect![[r#"
            possibly-uninitialized `x`: `x` has no value here: no path assigns it before this read
            ---
            possibly-uninitialized `x`: `x` may have no value here: only some paths assign it, since the test on line 2 can skip line 3; that happens with the input 0 [c] [x := 1]
            ---
            possibly-uninitialized `x`: `x` may have no value here: the first round of the loop reads it before line 3 assigns it; that happens with the choices 1,0 [x := 1]
            ---
            possibly-uninitialized `g`: `g` may have no value here: only some paths are sure to assign it; that happens when the program runs
            ---
            possibly-uninitialized `*p`: `v`, which this pointer may point to, has no value here: no path assigns it before this read"#]],
    );
}

#[test]
fn calls_and_pointers_read_and_assign() {
    is_clean("proc f() { print g } g := 1; f()");
    is_clean("proc f() { g := 1 } f(); print g");
    is_clean("p := &v; v := 10; print *p");
    is_clean("proc show(p) { print *p } proc f() { var v; v := 1; show(&v) } f()");
    is_clean("proc unused(val a, res r) { r := a + g; h := 1 } print 1");
    is_clean("M[0] := 1; M[0] := 2");
}

#[test]
fn constants_and_strong_liveness_find_more() {
    check(
        &[
            "i := 0; while * do i := i + 1; \nprint 1",
            "d := 0; if d != 0 and 1 / d > 0 then print 1 else print 2 % d",
            "goto e; while * do print 1 od; print 2; e: print 3; return; print 4",
        ],
        expect![[r#"
            faint-assignment `i := 0`: the value assigned to `i` is read only to compute values that are never used
            faint-assignment `i := i + 1`: the value assigned to `i` is read only to compute values that are never used
            ---
            unreachable-code `print 1`: no run gets here
            division-by-zero `2 % d`: this divides by zero: `d` is always 0 here
            ---
            unreachable-code `while * do print 1 od; print 2`: no run gets here
            unreachable-code `print 4`: no run gets here"#]],
    );
}

#[test]
fn names_that_do_not_fit() {
    check(
        &[
            "f(1); goto 7; break",
            "proc f(a, res r) { r := a } f(1); f(1, 2); f(1, x;)",
            "f(a, a) { l: skip; l: skip } f() { [skip]^1 } 1. skip",
        ],
        expect![[r#"
            undefined-procedure `f`: there is no procedure `f`
            undefined-label `7`: no statement has the label `7`
            syntax `break`: this `break` is not inside a loop
            ---
            bad-arguments `f(1)`: `f` takes 2 arguments, but this call has 1
            bad-arguments `2`: `r` is a result of `f`, so its argument must be a variable
            bad-arguments `x`: `r` is a result of `f`, so its argument goes after the `;`
            ---
            duplicate-definition `a`: there is already a parameter `a` [a]
            duplicate-definition `l`: there is already a label `l` [l]
            duplicate-definition `f`: there is already a procedure `f` [f]
            duplicate-definition `1`: there is already a label `1` [1]"#]],
    );
}

#[test]
fn an_unreadable_statement_hides_only_the_warnings_that_it_could_explain() {
    check(
        &["a := 1; a := 2; b := 3;\nx := b +;\nprint a + y"],
        expect![[r#"
        dead-assignment `a := 1`: the value assigned to `a` is overwritten on line 1 before it is read [a := 2]
        syntax `+`: expected an expression after `+`"#]],
    );
}

#[test]
fn comments_set_and_silence() {
    is_clean("(* while: inputs = a *) # while: inputs = b\nprint a + b");
    is_clean("// while: allow dead-assignment\n// why\nx := 1;\nprint y -- while: allow possibly-uninitialized");
    check(
        &[
            "// while: input = a\n// while: context = deep\n// while: allow syntax\n// while: help\n",
            "if * then skip; print 1 or 0 and 1",
        ],
        expect![[r#"
            bad-directive `while: input = a`: there is no setting `input`; did you mean `inputs`?
            bad-directive `while: context = deep`: `context` takes `functional`, or `call-strings:K` with a number for K, not `deep`
            bad-directive `while: allow syntax`: `syntax` is an error, which cannot be silenced
            bad-directive `while: help`: after `while:` comes a setting such as `inputs = a, b`, or `allow CODE`, or `expect …`
            ---
            ambiguous-body `print`: this statement is read as following the body after `then`, not as part of it [then]
            mixed-and-or `0 and 1`: `and` is read as binding tighter than `or`; some courses read this differently"#]],
    );
}

#[test]
fn a_flag_beats_the_file_and_the_file_beats_the_editor() {
    let unassigned = |document: &crate::db::Document| {
        diagnostics::all(document)
            .iter()
            .map(|it| document.text()[it.range].to_owned())
            .join("")
    };
    let text = "// while: inputs = b\nprint a + b + c";
    let mut in_editor = document(text);
    in_editor.set_editor_settings(with_flags("", &[("inputs", "c")]).flags().clone());
    assert_eq!(
        [
            unassigned(&with_flags(text, &[("inputs", "a")])),
            unassigned(&in_editor)
        ],
        ["bc", "ac"]
    );
}
