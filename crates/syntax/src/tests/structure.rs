//! Which statements a body holds, and how operators and words are read.

use itertools::Itertools;

use super::{explicit, reads};
use crate::{Kind, Label, parse};

#[test]
fn a_group_ends_its_body_unless_a_closer_follows() {
    reads("while b do (x := 1)\n  y := 2", "while b {x := 1}; y := 2");
    reads(
        "while b do (x := 1) od; while c do {y := 2}; z := 3",
        "while b {x := 1}; while c {y := 2}; z := 3",
    );
    reads("while b do (x := 1); y := 2 od", "while b {x := 1; y := 2}");
    reads("while a do\n  while b do {skip}\nod", "while a {while b {skip}}");
}

#[test]
fn end_closes_what_makes_the_file_balance() {
    reads("begin while b do x := 1; y := 2 end", "while b {x := 1}; y := 2");
    reads("begin while b do x := 1; y := 2 end end", "while b {x := 1; y := 2}");
    reads(
        "while a do\n  if b then x := 1\n  y := 2\nend",
        "while a {if b {x := 1}; y := 2}",
    );
    reads(
        "while a do if b then x := 1; y := 2 end od",
        "while a {if b {x := 1; y := 2}}",
    );
    reads(
        "program p var x : int; begin while b do skip end while\nend.",
        "var x : int; while b {skip}",
    );
}

#[test]
fn an_open_body_follows_indentation() {
    reads(
        "while b do\n  x := 1; y := 2\n  z := 3\nw := 4",
        "while b {x := 1; y := 2; z := 3}; w := 4",
    );
    reads("while b do\nx := 1;\ny := 2", "while b {x := 1}; y := 2");
    reads(
        "    while b do\n\tx := 1\n     y := 2\n    z := 3",
        "while b {x := 1; y := 2}; z := 3",
    );
    reads(
        "1. while b do\n2.   x := 1\n3.   y := 2\n4. z := 3",
        "while b {x := 1; y := 2}; z := 3",
    );
    reads("9. if b goto 9\n10. x := 1", "if b {goto 9}; x := 1");
}

#[test]
fn a_wrapped_header_is_measured_at_its_first_line() {
    reads(
        "while a and\n      b do\n  x := 1\n  y := 2\nz := 3",
        "while (a && b) {x := 1; y := 2}; z := 3",
    );
    reads(
        "if a and\n   b\n   then\n  x := 1\n  y := 2\nelse z := 3",
        "if (a && b) {x := 1; y := 2} else {z := 3}",
    );
    reads(
        "if a or\n   b then x := 1 else\n  y := 2\n  z := 3",
        "if (a || b) {x := 1} else {y := 2; z := 3}",
    );
    reads(
        "while a do\n  x := 1 +\n2; y := 2\nz := 3",
        "while a {x := (1 + 2); y := 2}; z := 3",
    );
}

#[test]
fn the_width_of_a_label_or_a_comment_is_no_indentation() {
    for text in [
        "while a do\n  x := 1\n  y := 2\nout: z := 3",
        "while a do\n  x := 1\n  y := 2\n/* then */ z := 3",
        "while a do\n  x := 1\n  y := 2\n  next:\nz := 3",
        "again: while a do\n  x := 1\n  y := 2\nz := 3",
        "/* go */ while a do\n  x := 1\n  inner: y := 2\nz := 3",
        "8. while a do\n9.   x := 1\n10.   y := 2\n11. z := 3",
        " 8. while a do\n 9.   x := 1\n10.   y := 2\n11. z := 3",
        "    while a do\n      x := 1\nl:    y := 2\nend: z := 3",
    ] {
        let parsed = parse(text);
        assert_eq!(
            explicit(text, parsed.root()).replace("; }", "}"),
            "while a {x := 1; y := 2}; z := 3",
            "{text}"
        );
        assert_eq!((parsed.errors, parsed.ambiguities), (vec![], vec![]), "{text}");
    }
}

#[test]
fn else_belongs_to_the_if_that_it_lines_up_with() {
    reads(
        "if a then\n  if b then x := 1\nelse x := 2",
        "if a {if b {x := 1}} else {x := 2}",
    );
    reads(
        "if a then\n  if b then x := 1\n else x := 2",
        "if a {if b {x := 1} else {x := 2}}",
    );
    reads(
        "if a then if b then x := 1; else x := 2",
        "if a {if b {x := 1} else {x := 2}}",
    );
    reads(
        "if (a) x = 1;\nelse if (b) x = 2;\nelse x = 3;",
        "if a {x := 1} else {if b {x := 2} else {x := 3}}",
    );
}

#[test]
fn a_test_is_the_longest_expression_only_before_an_opener() {
    reads("while (a + 1) * 2 < b do skip", "while (((a + 1) * 2) < b) {skip}");
    reads("if (c) *p = q", "if c {*p := q}");
    reads(
        "if (*) skip; while * do skip; print (a + 1) * 2",
        "if * {skip}; while * {skip}; print ((a + 1) * 2)",
    );
}

#[test]
fn operators_bind_as_documented() {
    reads("x := a or b and not c = 0", "x := (a || (b && !(c == 0)))");
    reads(
        "x <- 1; if x<-1 then y ← 3*q--r",
        "x := 1; if (x < -1) {y := ((3 * q) - -r)}",
    );
    reads("x = y\n*p = q\nz = a\n  * b", "x := y; *p := q; z := (a * b)");
    reads(
        "x\u{a0}:=\u{200b} a × b − c DIV 2 ≤ größe' ∧ ¬d",
        "x := ((((a * b) - (c / 2)) <= größe') && !d)",
    );
}

#[test]
fn a_word_is_a_variable_wherever_it_cannot_be_a_keyword() {
    reads(
        "end := 100; while i < end do output := mod mod val od",
        "end := 100; while (i < end) {output := (mod % val)}",
    );
    reads(
        "done = 0\nwhile not done do\n  done = input[1]\ndone",
        "done := 0; while !done {done := input[1]}",
    );
    reads("proc f() is [skip]^1 end", "proc {skip}");
    reads(
        "proc loop(val res) is goto end; end: skip end; loop(1)",
        "proc {goto end; skip}; loop(1)",
    );
}

#[test]
fn comment_markers_that_can_be_code() {
    reads(
        "x := a % b; % c\ny := 1 -- c\n[skip]^1 % c",
        "x := (a % b); y := 1; skip",
    );
    reads(
        "x := read() % 2 + read % 2 + M[1] % 2",
        "x := (((read() % 2) + (read % 2)) + (M[1] % 2))",
    );
    reads(
        "read a, b % c\nf(1) % c\ngoto l % c\nvar x, y % c",
        "read a, b; f(1); goto l; var x, y",
    );
    reads(
        "a := 1\nx := a\n  % a\ny := 2\n  % todo\n% 2",
        "a := 1; x := (a % a); y := 2",
    );
    reads(
        "if (a\n% 2) = 0 then skip\nif (c)\n  % 2\n  skip",
        "if ((a % 2) == 0) {skip}; if c {skip}",
    );
    reads(
        "while x # 2 and (y # 1) # c\ndo x := x # 1",
        "while ((x != 2) && (y != 1)) {x := x}",
    );
    reads(
        "if x > 0 # done\nthen skip\nwhile b # not yet done\ndo skip",
        "if (x > 0) {skip}; while b {skip}",
    );
    reads("(* c *) x := (*p) (*c d*) {- c -} /* c */ # c\n(** c\n*)", "x := *p");
}

#[test]
fn labels_in_every_spelling() {
    let text =
        "[a := 1]^1; [a := 1]^{2}; [a := 1]³; [a := 1]4; [a := 1] [5]; 6. skip; 7: skip; [call f()]^8_9; [f()]₁₁¹⁰";
    let parsed = parse(text);
    let labels = parsed.root().tokens().filter(|token| token.kind() == Kind::LabelName);
    assert_eq!(
        labels.map(|token| Label::new(token.text())).join(" "),
        "1 2 3 4 5 6 7 8 9 11 10"
    );
    assert_eq!(parsed.errors, []);
}

#[test]
fn a_procedure_may_be_named_like_a_construct_that_we_do_not_read() {
    reads(
        "func(a) { skip } loop(n) { skip } func(1); loop(2)",
        "proc {skip}; proc {skip}; func(1); loop(2)",
    );
}

#[test]
fn a_last_test_ends_before_the_next_statement() {
    reads("repeat skip until a\n*p = 1", "do {skip} until a; *p := 1");
    reads("do skip while (a)\n*p = 1", "do {skip} while a; *p := 1");
    reads("do skip while a inv b;\ninv c", "do {skip} while a");
    reads("do skip while a; inv c", "do {skip} while a; inv c");
    reads(
        "do skip while a\ninv c\nloop 1 do skip",
        "do {skip} while a; inv c; loop 1 {skip}",
    );
}

#[test]
fn indentation_tells_whether_an_else_if_has_its_own_end() {
    let chain = "if a then\n  x := 1\nelse if b then\n  x := 2\nend\n";
    reads(
        &format!("{chain}while c do\n  x := 3\nend"),
        "if a {x := 1} else {if b {x := 2}}; while c {x := 3}",
    );
    reads(
        "while c do\n  if a then\n    x := 1\n  else if b then\n    x := 2\n  end\n  x := 3\nend",
        "while c {if a {x := 1} else {if b {x := 2}}; x := 3}",
    );
    reads(
        &format!("{chain}x := 3\nend"),
        "if a {x := 1} else {if b {x := 2}; x := 3}",
    );
}

#[test]
fn a_colon_can_end_a_header() {
    reads(
        "while a > 1:\n  if b: x := 1\n  elif c:\n    x := 2\n  else:\n    x := 3\ny := 4",
        "while (a > 1) {if b {x := 1} else {if c {x := 2} else {x := 3}}}; y := 4",
    );
}

#[test]
fn a_remainder_can_follow_brackets_after_a_contextual_word() {
    reads("repeat (a + b) % 2 times skip", "loop ((a + b) % 2) {skip}");
    reads("repeat skip until [0, 9] % 2 > 0", "do {skip} until (([0, 9] % 2) > 0)");
    reads("z := input() % 2", "z := (input() % 2)");
}
