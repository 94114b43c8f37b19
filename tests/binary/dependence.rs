//! `dominance`, `ssa` and `slice` on the command line. The manual has the ordinary cases.

use expect_test::expect;

use crate::run;

fn printed(commands: &[&str], program: &str) -> String {
    let done = commands.iter().map(|it| run(it, program));
    done.map(|it| format!("{}{}", it.stdout, it.stderr))
        .collect::<Vec<_>>()
        .join("---\n")
}

#[test]
fn a_cycle_with_two_entries_is_irreducible() {
    let program = "if c > 0 then goto b fi; a: x := 1; b: x := 2; if x > c then goto a fi";
    assert!(run("dominance -", program).stdout.contains("The graph is irreducible"));
    assert!(
        !run("dominance -", "a: x := 1; if x > c then goto a fi")
            .stdout
            .contains("irreducible")
    );
}

#[test]
fn ssa_writes_out_what_the_text_only_implies() {
    let program = "x1 := 5;\np := &y;\nfor i := 1 to x1 do\n  x += i * 2;\n  y++\nod;\nx, x1 := x1, x\n";
    expect![[r#"
        x1_1 := 5;
        p1 := &y;
        for i1 := 1 to x1 ⟨i2 := φ(i1, i3); x_1 := φ(x_0, x_2); i2 <= x1_1⟩ do ⟨i3 := i2 + 1⟩
          x_2 := x_1 + (i2 * 2);
          y := y + 1
        od;
        x_3, x1_2 := x1_1, x_1
        ---
        {"phis":[{"label":"4","variable":"i","target":"i2","sources":{"3":"i1","5":"i3"}},{"label":"4","variable":"x","target":"x_1","sources":{"3":"x_0","5":"x_2"}}],"blocks":[{"label":"1","text":"x1_1 := 5"},{"label":"2","text":"p1 := &y"},{"label":"3","text":"i1 := 1"},{"label":"4","text":"i2 <= x1_1"},{"label":"5","text":"i3 := i2 + 1"},{"label":"6","text":"x_2 := x_1 + (i2 * 2)"},{"label":"7","text":"y := y + 1"},{"label":"8","text":"x_3, x1_2 := x1_1, x_1"}],"text":"x1_1 := 5;\np1 := &y;\nfor i1 := 1 to x1 ⟨i2 := φ(i1, i3); x_1 := φ(x_0, x_2); i2 <= x1_1⟩ do ⟨i3 := i2 + 1⟩\n  x_2 := x_1 + (i2 * 2);\n  y := y + 1\nod;\nx_3, x1_2 := x1_1, x_1\n"}
    "#]].assert_eq(&printed(&["ssa -", "ssa - --kind pruned --format json"], program));
}

#[test]
fn a_slice_keeps_the_reads_and_jumps_that_it_needs() {
    let program = "read a;\nread b;\nvar u := 0;\nwhile b > 0 inv u >= 0 do\n  u := u + a;\n  if b = 4 then break fi;\n  b := b - 1\nod;\nprint u + b\n";
    let commands = [
        "slice - --line 9 --variables b",
        "slice - --at 1 --forward --format json",
        "slice - --at 70",
        "slice - --line 8",
        "slice - --at 1 --variables bb",
    ];
    expect![[r#"
        read a;
        read b;
        var u;
        while b > 0 do
          if b = 4 then break fi;
          b := b - 1
        od;
        skip
        ---
        {"labels":["1","5","6","10"],"text":"read a;\nvar u;\nwhile b > 0 do\n  u := u + a\nod;\nprint u + b\n"}
        ---
        error: <stdin>: no block has the label `70`; the nearest are 8, 9 and 10
        ---
        error: <stdin>: no block starts on line 8; the nearest is on line 7
        ---
        error: <stdin>: there is no variable `bb` there; did you mean `b`, `a` or `u`?
    "#]]
    .assert_eq(&printed(&commands, program));
}

#[test]
fn a_slice_in_either_direction_returns_only_to_its_own_call() {
    let program = "fun first(v, w) { return v }\nproc idle() { print 0 }\na := 1;\nb := 2;\nx := first(a, b);\ny := first(b, a);\nidle();\nprint x;\nprint y\n";
    expect![[r#"
        fun first(v, w) { return v }
        a := 1;
        x := first(a, b);
        print x
        ---
        fun first(v, w) { return v }
        a := 1;
        x := first(a, b);
        y := first(b, a);
        print x
    "#]]
    .assert_eq(&printed(&["slice - --line 8", "slice - --line 3 --forward"], program));
}
