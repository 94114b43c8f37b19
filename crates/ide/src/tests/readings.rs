//! Text that courses read differently, and warnings that name their true cause.

use expect_test::expect;
use itertools::Itertools;

use super::{after_action, each, listed, printed, rewritten};
use crate::actions::action::Effect;
use crate::actions::fixes::remove_all_dead;
use crate::actions::{ActionFilter, actions};
use crate::navigation::rename::rename;
use crate::testing::{document, with_cursor};

/// Each fix of the file's first note, with the text that it gives.
fn written_out(text: &str) -> String {
    let document = document(text);
    let all = actions(
        &document,
        document.parse().ambiguities[0].range,
        ActionFilter {
            only: Some(&["quickfix".to_owned()]),
            ..ActionFilter::default()
        },
    );
    let readings = all
        .iter()
        .filter(|action| action.title.ends_with("read now") || action.title.ends_with("meaning"));
    let show = |action: &crate::actions::action::CodeAction| {
        let Effect::Edit(edits) = &action.effect else {
            panic!("{action:?}")
        };
        assert_eq!(
            syntax::parse(&edits.apply(text)).ambiguities,
            [],
            "after {}",
            action.title
        );
        format!("» {}\n{}", action.title, edits.apply(text))
    };
    readings.map(show).join("\n")
}

#[test]
fn each_reading_of_a_body_can_be_written_out() {
    let texts = [
        "while (i < 3)\n  i = i + 1;\n  s = s + 1; // sum\nprint(s);",
        "while (i < 3);\n  i = i + 1;",
        "if (a)\n  if (b) x = 1;\nelse\n  x = 2;",
        "while n > 0 do\nprint n;\nn := n - 1;\nprint 0",
        "while a do\n    x := 1\nL1: y := 2",
        "    while a do\n\t\tx := 1\n\ty := 2",
    ];
    expect![[r#"
        » Group this statement with the body, as it is read now
        while (i < 3) {
          i = i + 1;
          s = s + 1; // sum
        }
        print(s);
        » End the body before this statement, which changes the meaning
        while (i < 3) {
          i = i + 1;
        }
        s = s + 1; // sum
        print(s);
        ---
        » Group this statement with the body, as it is read now
        while (i < 3) {
          i = i + 1;
        }
        » End the body before this statement, which changes the meaning
        while (i < 3) { };
        i = i + 1;
        ---
        » Give the `else` to the outer `if`, as it is read now
        if (a) {
          if (b) x = 1;
        }
        else
          x = 2;
        » Give the `else` to the nearest `if`, which changes the meaning
        if (a) {
          if (b) x = 1;
          else
            x = 2;
        }
        ---
        » End the body before this statement, as it is read now
        while n > 0 do (
        print n
        );
        n := n - 1;
        print 0
        » Group this statement with the body, which changes the meaning
        while n > 0 do (
          print n;
          n := n - 1
        );
        print 0
        » Group all that follows with the body, which changes the meaning
        while n > 0 do (
          print n;
          n := n - 1;
          print 0
        )
        ---
        » End the body before this statement, as it is read now
        while a do (
            x := 1
        )
        L1: y := 2
        » Group this statement with the body, which changes the meaning
        while a do (
            x := 1
        L1: y := 2
        )
        ---
        » Group this statement with the body, as it is read now
            while a do (
        		x := 1
        	y := 2
            )
        » End the body before this statement, which changes the meaning
            while a do (
        		x := 1
            )
            y := 2"#]]
    .assert_eq(&each(&texts, written_out));
}

#[test]
fn each_reading_of_an_operator_can_be_written_out() {
    let texts = [
        "x := ~3 + 5",
        "y := --x",
        "x := 1 --one",
        "if not 0 < x < 5 <= y then skip",
        "a = b = 0;",
    ];
    expect![[r#"
        » Write `~(3 + 5)`, as it is read now
        x := ~(3 + 5)
        » Write `-3`, which changes the meaning
        x := -3 + 5
        ---
        » Write `-(-x)`, as it is read now
        y := -(-x)
        » Write `x := x - 1` first, which changes the meaning
        x := x - 1;
        y := x
        ---
        » Write `- -`, as it is read now
        x := 1 - -one
        » Start a comment here, which changes the meaning
        x := 1 -- one
        ---
        » Write `(0 < x)`, as it is read now
        if not ((0 < x) < 5) <= y then skip
        » Write `0 < x and x < 5 and 5 <= y`, which changes the meaning
        if not (0 < x and x < 5 and 5 <= y) then skip
        ---
        » Write `(b = 0)`, as it is read now
        a = (b = 0);
        » Assign each variable in turn, which changes the meaning
        b = 0;
        a = b;"#]]
    .assert_eq(&each(&texts, written_out));
}

#[test]
fn conventional_layouts_get_no_note() {
    for text in [
        "while (a)\n  x = 1;\ny = 2;",
        "if (a)\n  if (b) x = 1;\n  else x = 2;",
        "if a then\n  if b then x := 1\nelse x := 2",
        "if a\nthen\n  x := 1\n  y := 2\nelse\nif b then\n  x := 2\ny := 3",
        "while a do\nx := 1\nod\ny := 2",
        "if a then\ngoto l\nx := 1\nl: skip",
        "\twhile a do\n\t\tx := 1\n\t\ty := 2\n\tz := 3",
        "x := ~(a = 0) and 3*q--r < 1 and -(-q) > 0",
    ] {
        assert_eq!(document(text).parse().ambiguities, [], "{text}");
    }
}

#[test]
fn automatic_edits_spare_what_the_other_reading_needs() {
    let texts = [
        "read n;\nk := 1;\nwhile n > 0 do print n; n := n - 1",
        "read n;\nwhile n > 0 do\nprint n;\nk := 1;\nn := n - 1",
        "read(c);\nwhile (c)\n  k = 1;\n  c = c - 1;\nprint(c);",
        "read c; x := 0; if c then print 1; x := 1; print x",
        "y = 1; x = y = 0; z = 2; print(y);",
    ];
    let both = |text: &str| {
        assert_eq!(rewritten(text, "dead-assignments"), remove_all_dead(&document(text)));
        remove_all_dead(&document(text))
    };
    expect![[r#"
        read n;
        while n > 0 do print n; n := n - 1
        ---
        read n;
        while n > 0 do
        print n;
        n := n - 1
        ---
        read(c);
        while (c)
          k = 1;
          c = c - 1;
        print(c);
        ---
        read c; if c then print 1; x := 1; print x
        ---
        y = 1; x = y = 0; print(y);"#]]
    .assert_eq(&each(&texts, both));
}

#[test]
fn only_a_warning_that_needs_one_reading_points_to_the_note() {
    let texts = [
        "read n; k := 1;\nwhile n > 0 do print n; n := n - 1",
        "x = y = 0; print(x);",
    ];
    expect![[r#"
        1 dead-assignment: the value assigned to `k` is never read
        2 dead-assignment: the value assigned to `n` is never read; this depends on how line 2 is read: see the note there
        2 ambiguous-body: this statement is read as following the body after `do`, not as part of it
        ---
        1 possibly-uninitialized: `y` has no value here: no path assigns it before this read; this depends on how line 1 is read: see the note there
        1 ambiguous-operator: this `=` is read as a comparison; in C it would assign"#]].assert_eq(&each(&texts, listed));
}

#[test]
fn the_marks_of_a_call_must_match_the_procedure() {
    let call = |arguments: &str| format!("proc f(val a, res r) is r := a end\nread x; call f({arguments}); print y");
    expect![[r#"
        2 bad-arguments: `a` is not a result of `f`, so its argument cannot be `res`
        ---
        2 bad-arguments: `r` is a result of `f`, so its argument cannot be `val`"#]]
    .assert_eq(&each(&["res x, val y", "val x, val y"], |arguments| {
        listed(&call(arguments))
    }));
    assert_eq!(
        ["val -7 % 2, res y", "val (x + 1), res y"].map(|it| printed(&call(it))),
        ["-1", "2"]
    );
}

#[test]
fn rename_says_when_the_layout_is_in_its_way() {
    let (document, at) = with_cursor("if a then\n  $0x := 1; if b then if c then y := 1\n          else y := 2");
    expect!["a name as long as `longer` would shift the code after it, and here its column decides which body it is in; put that body in a group, or the name on a line of its own"].assert_eq(&rename(&document, at, "longer").unwrap_err());
}

#[test]
fn refactorings_spare_what_the_other_reading_needs() {
    for (text, pass) in [
        ("x := 3; while x > 0 do print x; x := x - 1", "constants"),
        ("if false then print 1; print 2", "constants"),
        ("print ~3 + 5", "constants"),
        ("read x; y := x; while y > 0 do print 1; y := y - 1", "copies"),
        (
            "read a; t := a + 1; while a + 1 > 0 do print t; a := a - 1",
            "common-subexpressions",
        ),
    ] {
        assert_eq!(rewritten(text, pass), text, "{pass}");
    }
    let text = "n := 2; x := 3; while $0x > 0 do print n; x := x - 1";
    assert_eq!(
        after_action(text, "Replace"),
        "disabled: it depends on how line 1 is read: see the note there"
    );
    assert_eq!(
        rewritten(&text.replace("$0", ""), "constants"),
        "n := 2; x := 3; while x > 0 do print 2; x := x - 1"
    );
}

#[test]
fn new_code_has_one_reading() {
    let texts = [
        "proc f(a) { while a > 0 do a := a - 1 }\nf(3); print 1",
        "proc f(a, res r) { if a > 0 then r := 1 else r := 2 }\nread c\nwhile c do f(3, c)",
        "proc f(a) is if a then print a end\ncall f(1); call f(2)",
    ];
    for text in texts {
        assert_eq!(document(&rewritten(text, "inline")).parse().ambiguities, [], "{text}");
    }
    expect![[r#"
        proc f(a) { while a > 0 do a := a - 1 }
        a1 := 3
        { while a1 > 0 do a1 := a1 - 1 }; print 1
        ---
        proc f(a, res r) { if a > 0 then r := 1 else r := 2 }
        read c
        while c do { a1 := 3; { if a1 > 0 then r1 := 1 else r1 := 2 }; c := r1 }
        ---
        proc f(a) is if a then print a end
        a1 := 1;
        (if a1 then print a1); a2 := 2; (if a2 then print a2)"#]]
    .assert_eq(&each(&texts, |text| rewritten(text, "inline")));
}

#[test]
fn no_automatic_edit_removes_the_only_update_of_a_loop() {
    let text = "read x\nwhile x > 0 do print x;\nt := x - 1\nx := t";
    assert_eq!(remove_all_dead(&document(text)), text);
    assert_eq!(rewritten(text, "dead-assignments"), text);
    expect!["4 dead-assignment: the value assigned to `x` is never read; it is read as following the loop on line 2, whose body never assigns `x`"].assert_eq(&listed(text));
    let ends = "read x\nwhile x > 0 do x := x - 1\nprint x";
    assert_eq!(remove_all_dead(&document(&format!("{ends}\nx := 5"))), ends);
}

#[test]
fn a_word_after_a_percent_sign_is_said_to_be_an_operand() {
    expect!["1 possibly-uninitialized: `result` has no value here: no path assigns it before this read; the `%` before it is read as the remainder, not as the start of a comment"].assert_eq(&listed("r := 1 % result\nprint r"));
}

#[test]
fn a_prefix_in_the_margin_does_not_end_a_body_that_goes_on() {
    let start = "a := 3\nwhile a > 0 do\n  if a = 2 goto next\n  print a\n";
    for (rest, output) in [
        ("next: a := a - 1\n  print 5\nprint 9", "3 5 5 1 5 9"),
        ("next: skip\n/* step */ a := a - 1\n  print 5\nprint 9", "3 5 5 1 5 9"),
        ("next: if a = 1 then\n    print 5\n  a := a - 1\nprint 9", "3 1 5 9"),
        // These labels come after the loop.
        ("  a := a - 1\nnext: print 9", "3 9"),
        ("  a := a - 1\nnext: if a = 0 then\n  print 5\nprint 9", "3 9"),
        ("  a := a - 1\nnext: print 4 +\n  5", "3 9"),
        ("  a := a - 1\nnext: print 8\n      print 9", "3 8 9"),
    ] {
        let text = format!("{start}{rest}");
        assert_eq!(
            (printed(&text), listed(&text)),
            (output.to_owned(), String::new()),
            "{rest}"
        );
    }
    let step = format!("{start}next: a := a - 1\nprint 9");
    assert_eq!(printed(&step), "3 1 9");
    expect![[r#"
        5 ambiguous-body: this statement is read as part of the body after `do`; a label or a comment hides how deep it is meant to be
        » Group this statement with the body, as it is read now
        a := 3
        while a > 0 do (
          if a = 2 goto next
          print a
        next: a := a - 1
        )
        print 9
        » End the body before this statement, which changes the meaning
        a := 3
        while a > 0 do (
          if a = 2 goto next
          print a
        )
        next: a := a - 1
        print 9"#]].assert_eq(&format!("{}\n{}", listed(&step), written_out(&step)));
}

#[test]
fn lines_that_are_indented_under_a_group_get_a_note() {
    let texts = [
        "read a\nwhile a > 0 do\n  (print a; print 1)\n  print 2\n  a := a - 1\nprint 9",
        "read a\nwhile a > 0 do begin print a end;\n  a := a - 1\nprint 9",
    ];
    for text in texts {
        assert_eq!(remove_all_dead(&document(text)), text);
    }
    expect![[r#"
        » End the body before this statement, as it is read now
        read a
        while a > 0 do
          (print a; print 1)
        print 2
        a := a - 1
        print 9
        » Group this statement with the body, which changes the meaning
        read a
        while a > 0 do (
          (print a; print 1)
          print 2
          a := a - 1
        )
        print 9
        ---
        » End the body before this statement, as it is read now
        read a
        while a > 0 do begin print a end;
        a := a - 1
        print 9
        » Group this statement with the body, which changes the meaning
        read a
        while a > 0 do begin begin print a end;
          a := a - 1 end
        print 9"#]]
    .assert_eq(&each(&texts, written_out));
    assert_eq!(document("while (a) {\n  x = 1;\n}\n  y = 2;").parse().ambiguities, []);
}

#[test]
fn signs_that_other_courses_read_differently_get_a_note() {
    let texts = [
        "read x, z\nassert x # z",
        "read x, y\nb := x # y + 1",
        "if (!x == 2) { y = 1; }",
        "x := 7\n  % x",
    ];
    expect![[r#"
        » Start the comment with `//`, as it is read now
        read x, z
        assert x // z
        » Write `!=`, which changes the meaning
        read x, z
        assert x != z
        ---
        » Start the comment with `//`, as it is read now
        read x, y
        b := x // y + 1
        » Write `!=`, which changes the meaning
        read x, y
        b := x != y + 1
        ---
        » Write `!(x == 2)`, as it is read now
        if (!(x == 2)) { y = 1; }
        » Write `(!x)`, which changes the meaning
        if ((!x) == 2) { y = 1; }
        ---
        » Write `mod`, as it is read now
        x := 7
          mod x
        » Start a comment with `//`, which changes the meaning
        x := 7
          // x"#]]
    .assert_eq(&each(&texts, written_out));
    for text in [
        "n := 5\ni := 0 # n\ns := s + i # add i\nprint s # s",
        "# swap\nt := a # b\nb := t",
        "y := x # copy\nassert x > 0 # y",
        "if !x = 2 then skip\nif (!(x == 2) && !y) { skip }",
        "x = a\n  % a;\ny := a\n  * a\n  % a",
    ] {
        assert_eq!(document(text).parse().ambiguities, [], "{text}");
    }
}

#[test]
fn a_numbered_line_may_hold_an_else_or_a_closer() {
    let nested = "7: if a then\n8:   if 1 then\n9:     print 1\n10: else\n11:   print 2\n12: print 3";
    assert_eq!(printed(&format!("6: a := 0\n{nested}")), "2 3");
    assert_eq!(printed(&format!("6: a := 1\n{nested}")), "1 3");
    let texts = [
        "$010. while x > 0 do\n11.   y := x; x := x - 1\n12. od",
        "$01: if a then\n2:   x := 1; y := 1\n3: else\n4:   y := 2",
    ];
    expect![[r#"
        10. while x > 0 do
        11.   y := x;
              x := x - 1
        12. od
        ---
        1: if a then
        2:   x := 1;
             y := 1
        3: else
        4:   y := 2"#]]
    .assert_eq(&each(&texts, |text| after_action(text, "Put each statement")));
}
