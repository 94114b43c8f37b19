//! `dominance`, `ssa`, `slice`, information flow and lazy code motion on the command line. The manual has the ordinary cases.

use expect_test::expect;
use itertools::Itertools;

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

fn field(command: &str, program: &str, pick: impl Fn(&serde_json::Value) -> String) -> String {
    pick(&serde_json::from_str(&run(&format!("{command} --format json"), program).stdout).unwrap())
}

/// The running example of Cytron et al., with the numbers of their basic blocks as labels.
#[test]
fn the_example_of_cytron_et_al_has_their_phis() {
    let program = "I := 1; J := 1; K := 1; L := 1;
        repeat
          if [P > 0]^2 then
            J := I;
            if Q > 0 then L := 2 else L := 3 fi;
            [K := K + 1]^6
          else K := K + 2 fi;
          [print I, J, K, L]^8;
          repeat
            if [R > 0]^9 then L := L + 4 fi
          until [S > 0]^11;
          I := I + 6
        until T > 0";
    let phis = field("ssa -", program, |it| {
        let phis = it["phis"].as_array().unwrap().iter();
        phis.map(|it| format!("{}{} ", it["variable"], it["label"]).replace('"', ""))
            .collect()
    });
    assert_eq!(phis, "I2 J2 K2 L2 L6 J8 K8 L8 L9 L11 ");
}

#[test]
fn the_example_of_weiser_has_his_slices() {
    let program = "[read X, Y]^2; [TOTAL := 0]^3; [SUM := 0]^4;
        if [X <= 1]^5 then [SUM := Y]^6 else [read Z]^8; [TOTAL := X * Y]^9 fi;
        [write TOTAL, SUM]^11; [skip]^12";
    let labels = |criterion| {
        field(&format!("slice - {criterion}"), program, |it| {
            it["labels"].to_string().replace('"', "")
        })
    };
    assert_eq!(labels("--at 12 --variables Z"), "[2,5,8]");
    assert_eq!(labels("--at 12 --variables TOTAL"), "[2,3,5,9]");
}

#[test]
fn the_flow_graph_of_the_dragon_book_has_its_dominators() {
    let program = "while true do
          if [*]^1 then [skip]^2 fi;
          3: skip;
          4: if * then [skip]^5 else [skip]^6 fi;
          7: if * then goto 4 fi;
          8: if * then goto 3 fi;
          if * then [skip]^10; goto 7 fi;
          9: skip
        od";
    let table = run("analyze - -a dominators --format json", program).stdout;
    let table: serde_json::Value = serde_json::from_str(&table).unwrap();
    let dominators = |label: &str| {
        let row = table["blocks"]
            .as_array()
            .unwrap()
            .iter()
            .find(|it| it["label"] == label)
            .unwrap();
        let numbers = row["out"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it.as_str().unwrap().parse::<u32>().unwrap());
        numbers.filter(|&it| it <= 10).sorted().collect_vec()
    };
    let parents = field("dominance -", program, |rows| {
        let own = rows.as_array().unwrap().iter().filter(|it| {
            ["2", "3", "4", "5", "6", "7", "8"]
                .iter()
                .any(|&label| it["label"] == label)
        });
        own.map(|it| it["idom"].as_str().unwrap()).collect()
    });
    assert_eq!(parents, "1134447");
    assert_eq!(dominators("10"), [1, 3, 4, 7, 8, 10]);
    assert_eq!(dominators("9"), [1, 3, 4, 7, 8, 9]);
}

#[test]
fn the_example_of_the_dragon_book_is_placed_in_its_blocks_4_and_5() {
    let program = "if [*]^1 then\n  [c := 2]^2;\n  [skip]^3;\n  [skip]^4\nelse\n  [a := b + c]^5;\n  [skip]^6;\n  [d := b + c]^7\nfi;\n[skip]^8;\nrepeat [e := b + c]^9 until [*]^10\n";
    let blocks = |analysis: &str| {
        field(&format!("analyze - -a {analysis}"), program, |table| {
            let rows = table["blocks"]
                .as_array()
                .unwrap()
                .iter()
                .filter(|it| it["in"][0] == "b + c");
            rows.map(|it| it["label"].as_str().unwrap())
                .collect::<Vec<_>>()
                .join(" ")
        })
    };
    assert_eq!(blocks("anticipated"), "3 4 5 6 7 8 9");
    assert_eq!(blocks("will-be-available"), "4 6 7 8 9 10");
    assert_eq!(blocks("earliest"), "3 5");
    assert_eq!(blocks("postponable"), "4");
    assert_eq!(blocks("latest"), "4 5");
    assert_eq!(blocks("used"), "6 7 8 9 10");
    expect![[r#"
        if [*]^1 then
          [c := 2]^2;
          [skip]^3;
          [skip]^4;
          t := b + c
        else
          t := b + c;
          [a := t]^5;
          [skip]^6;
          [d := t]^7
        fi;
        [skip]^8;
        repeat [e := t]^9 until [*]^10
    "#]]
    .assert_eq(&printed(&["rewrite - --pass lazy-code-motion"], program));
}

#[test]
fn code_motion_writes_a_missing_else_as_the_file_would() {
    let programs = [
        "if c > 0 then print a * 3 fi;\nprint a * 3\n",
        "if c > 0 then\n  print a * 3\nfi;\nprint a * 3\n",
        "if (c > 0) {\n    print(a * 3);\n}\nprint(a * 3);\n",
        "if c > 0 then\n  print a * 3;\nprint a * 3\n",
        "while i < a + b do\n  i := i + 1\nod\n",
        "if c > 0 then x := a / b fi;\nprint c;\nprint a / b\n",
    ];
    expect![[r#"
        if c > 0 then t := a * 3; print t else t := a * 3 fi;
        print t
        ---
        if c > 0 then
          t := a * 3;
          print t
        else
          t := a * 3
        fi;
        print t
        ---
        if (c > 0) {
            t = a * 3;
            print(t);
        } else {
            t = a * 3;
        }
        print(t);
        ---
        if c > 0 then (
          t := a * 3;
          print t
        )
        else
          t := a * 3;
        print t
        ---
        t := a + b
        while i < t do
          i := i + 1
        od
        ---
        if c > 0 then x := a / b fi;
        print c;
        print a / b
    "#]]
    .assert_eq(
        &programs
            .map(|it| printed(&["rewrite - --pass lazy-code-motion"], it))
            .join("---\n"),
    );
}

#[test]
fn secrets_are_followed_through_calls_pointers_jumps_and_the_input() {
    let programs = [
        "high int h; int {low} l; read h; l := h + 1",
        "int {high} h; read h; while true do if h > 0 then break fi; print 1 od",
        "high int h; read h; if h > 0 then halt fi; print 1",
        "high int h; read h; while h > 0 do h := h - 1 od; print 1",
        "high int h; fun sign() { if h > 0 then return 1 else return 0 fi } read h; l := sign()",
        "high int h; proc bump() { l := 1 } read h; if h > 0 then bump() fi",
        "high int h; read h; p := &h; print *p",
        "high int h; read h; A[h] := 1",
        "high int h; read h; if h > 0 then read h fi; read l; print l",
        "high int h; read l, h; if h > 0 then read h fi; print l",
        "// while: secret = hh\nread h; print h",
        "read high, low; print high - low",
    ];
    let warnings = |program| {
        field("check -", program, |all| {
            let own = all.as_array().unwrap().iter().filter(|it| {
                it["code"] == "insecure-flow" || it["code"] == "bad-directive" || it["severity"] == "error"
            });
            own.map(|it| format!("{}\n", it["message"].as_str().unwrap())).collect()
        })
    };
    expect![[r#"
        the secret `h` flows to `l`: an explicit flow
        ---
        the secret `h` flows to the output: an implicit flow, since line 1 depends on it and decides what runs
        ---
        the secret `h` flows to the output: an implicit flow, since line 1 depends on it and decides what runs
        ---
        ---
        the secret `h` flows to `l`: an implicit flow, since line 1 depends on it and decides what runs
        ---
        the secret `h` flows to `l`: an implicit flow, since line 1 depends on it and decides what runs
        ---
        the secret `h` flows to the output: an explicit flow
        ---
        the secret `h` flows to `A`: an explicit flow
        ---
        the secret `h` flows to the later input: an implicit flow, since line 1 depends on it and decides what runs
        ---
        ---
        the program has no variable `hh`, so this secret protects nothing
        ---
    "#]]
    .assert_eq(&programs.map(warnings).join("---\n"));
}

#[test]
fn the_two_graphs_tell_control_from_data() {
    let program = "read h;\nA[0] := 1;\nif h > 0 then l := A[0] fi;\nprint l";
    let commands = [
        "graph - --kind dependence --format mermaid",
        "graph - --kind flows --secret h --format mermaid",
    ];
    expect![[r#"
        flowchart TD
          entry0(["entry"])
          b1["1: read h"]
          b2["<div>2: A#91;0#93; := 1</div>"]
          b3["3: h #62; 0"]
          b4["<div>4: l := A#91;0#93;</div>"]
          b5["5: print l"]
          entry0 --> b1
          entry0 --> b2
          entry0 --> b3
          b3 --> b4
          entry0 --> b5
          b1 -.->|"h"| b3
          b2 -.->|"A"| b4
          b4 -.->|"l"| b5
          caption>"Dependence: solid is on control, and dashed on data"]
        ---
        flowchart TD
          v0("A")
          v1("h (secret)")
          style v1 fill:#fdd0a2,color:#000
          v2("l")
          v3["output"]
          v0 --> v2
          v1 -.-> v2
          v2 --> v3
          caption>"Information flow: solid is explicit, and dashed implicit"]
    "#]]
    .assert_eq(&printed(&commands, program));
}

#[test]
fn an_argument_that_decides_whether_input_is_taken_affects_later_input() {
    let program = "proc p(a) { skip }\nh := 1;\np(h > 0 ? input : 0);\nread y;\nprint y";
    let slice = run("slice - --line 2 --forward", program).stdout;
    assert!(slice.contains("print y"), "{slice}");
}
