//! Edits keep each comment with the code that it is about.

use expect_test::expect;

use super::{each, rewritten};
use crate::actions::fixes::remove_all_dead;
use crate::report::run;
use crate::testing::document;

#[test]
fn a_directive_goes_with_its_statement() {
    let texts = [
        "x := u // while: allow possibly-uninitialized\nprint v",
        "// while: allow possibly-uninitialized\nx := u // why\nprint v",
        "x := u; print w // while: allow possibly-uninitialized\nprint v",
        "x := 1 // while: expect lv in = {v}\nprint v // while: inputs = v\n// while: expect lv in 1 = ?\n// while: expect lv in 2 = ?",
        "read a\nif a > 0 then\n  print 1\n  x := 1;\nprint a",
    ];
    expect![[r#"
        print v
        ---
        // why
        print v
        ---
        print w // while: allow possibly-uninitialized
        print v
        ---
        print v // while: inputs = v
        // while: expect lv in 1 = ?
        ---
        read a
        if a > 0 then
          print 1
        print a"#]]
    .assert_eq(&each(&texts, |text| remove_all_dead(&document(text))));
}

#[test]
fn a_directive_stays_with_its_statement_and_its_read() {
    let texts = [
        "read a, b\n// while: allow possibly-uninitialized\nprint (a + b) * u\nprint a + b",
        "read b\nprint (a + b) * 2 // while: allow possibly-uninitialized\nprint a + b",
    ];
    expect![[r#"
        read a, b
        t := a + b;
        // while: allow possibly-uninitialized
        print t * u
        print t
        ---
        read b
        // while: allow possibly-uninitialized
        t := a + b;
        print t * 2 // while: allow possibly-uninitialized
        print t"#]]
    .assert_eq(&each(&texts, |text| rewritten(text, "common-subexpressions")));
}

#[test]
fn the_comments_of_a_removed_branch_go_with_it() {
    let texts = [
        "if true then\n  // yes\n  print 1 // one\n  // still yes\n// otherwise\nelse\n  print 2 // two\n  // still no\n// next\nprint 3",
        "if (0) {\n  print(1); // one\n} else {\n  print(2); // two\n}\nwhile (0) {\n  // while: inputs = a\n  // never\n  skip;\n}",
    ];
    expect![[r#"
        // yes
        print 1 // one
        // still yes
        // next
        print 3
        ---
        print(2); // two
        // while: inputs = a"#]]
    .assert_eq(&each(&texts, |text| rewritten(text, "constants")));
}

#[test]
fn inlining_keeps_every_comment_of_the_body() {
    let texts = [
        "proc f(a) { // doc\n  var t := a /* inside */ + 1;\n  [print t /* label */]^7; // last\n  // after\n}\nif c then f(1 + // one\n 2);\nprint 0",
        "proc f() {\n  // nothing yet\n}\nf()",
    ];
    expect![[r#"
        proc f(a) { // doc
          var t := a /* inside */ + 1;
          [print t /* label */]^7; // last
          // after
        }
        var a1, t1;
        if c then {
          // one
          a1 := 1 + 2;
          // doc
          /* inside */
          t1 := a1 + 1;
          print t1; /* label */ // last
          // after
        }
        print 0
        ---
        proc f() {
          // nothing yet
        }
        // nothing yet
        skip"#]]
    .assert_eq(&each(&texts, |text| rewritten(text, "inline")));
}

#[test]
fn constants_keep_truth_values_and_the_setting_for_branches() {
    let texts = [
        "read a; b := true; c := b; n := 1; if n and a > 0 then print c, n",
        "read a; b := tt; if b or a then print 1 fi",
        "// while: prune-branches = off\nx := 1; if x > 0 then y := 0 else y := 1; print y",
    ];
    expect![[r#"
        read a; b := true; c := true; n := 1; if true and a > 0 then print true, 1
        ---
        read a; b := tt; print 1
        ---
        // while: prune-branches = off
        x := 1; if true then y := 0 else y := 1; print y"#]]
    .assert_eq(&each(&texts, |text| rewritten(text, "constants")));
}

#[test]
fn no_rewrite_makes_a_run_warn() {
    for (text, pass) in [
        ("proc f(a) { print 1 } x := 1; f(x + 1)", "dead-assignments"),
        ("proc f(res r) { r := 1 } f(y); print 2", "dead-assignments"),
        (
            "read c; if c then (assert false; print a + 1) else print a + 1",
            "hoist",
        ),
    ] {
        let text = rewritten(text, pass);
        let outcome = run::run(&document(&text), &run::Options::default(), &mut "1".as_bytes(), None);
        assert_eq!(outcome.warnings, [""; 0], "{text}");
    }
}

#[test]
fn no_rewrite_brings_a_silenced_warning_back() {
    for (text, pass) in [
        ("y := x // while: allow possibly-uninitialized\nprint y", "copies"),
        (
            "read c\nif c then\n  print x + 1 // while: allow possibly-uninitialized\n\
             else\n  print x + 1 // while: allow possibly-uninitialized",
            "hoist",
        ),
    ] {
        assert_eq!(super::listed(&rewritten(text, pass)), "", "{pass}");
    }
}

#[test]
fn the_last_output_statement_stays() {
    assert_eq!(
        rewritten("x := 1; if x > 1 then print x fi", "constants"),
        "x := 1; if false then print x fi"
    );
    assert_eq!(
        rewritten("x := 1; if x > 1 then print x fi; print 2", "constants"),
        "x := 1; print 2"
    );
}

#[test]
fn comments_follow_their_statements_onto_new_lines() {
    let texts = [
        "x := 1; y := 2; print q // while: allow dead-assignment, possibly-uninitialized",
        "// while: allow dead-assignment\nx := 1; print 1; y := 2",
        "x := 1; print x // while: expect lv out = {x}",
    ];
    let split = |text: &str| super::after_action(&format!("$0{text}"), "Put each statement");
    for text in texts {
        assert_eq!(super::listed(&split(text)), "", "{text}");
    }
    expect![[r#"
        // while: allow dead-assignment, possibly-uninitialized
        x := 1;
        // while: allow dead-assignment, possibly-uninitialized
        y := 2;
        print q // while: allow dead-assignment, possibly-uninitialized
        ---
        // while: allow dead-assignment
        x := 1;
        print 1;
        // while: allow dead-assignment
        y := 2
        ---
        // while: expect lv out = {x}
        x := 1;
        print x"#]]
    .assert_eq(&each(&texts, split));
}

#[test]
fn a_comment_about_the_whole_file_outlasts_the_branch_that_holds_it() {
    for directive in ["inputs = a", "use = mine.analysis"] {
        let text = format!("read a\n$0if false then\n  // while: {directive}\n  print 1 // one\nfi\nprint a");
        let new = super::after_action(&text, "Remove the branch that is never taken");
        assert_eq!(new, format!("read a\n// while: {directive}\nprint a"));
    }
}
