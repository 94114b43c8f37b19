use expect_test::expect;
use serde_json::json;

use crate::{Run, run, run_in};

fn worked(command: &str) -> Run {
    run_in(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/worked"), command, "")
}

#[test]
fn the_four_solvers_take_their_textbook_steps() {
    let traces = ["jacobi", "chaotic", "worklist", "nodes"]
        .map(|it| worked(&format!("trace available-labelled.while -a ae --solver {it}")).stdout);
    expect![[r#"
        Available expressions: the IN sets under the jacobi solver, in which each round recomputes every label from the round before

        round  1                      2                      3                      4                      5
        0      {a * b, a + 1, a + b}  {a * b, a + 1, a + b}  {a * b, a + 1, a + b}  {a * b, a + 1, a + b}  {a * b, a + 1, a + b}
        1      ∅                      {a * b, a + 1, a + b}  {a * b, a + 1, a + b}  {a * b, a + 1, a + b}  ∅
        2      ∅                      {a + b}                {a + b}                {a * b, a + 1, a + b}  ∅
        3      ∅                      {a + b}                {a + b}                {a + b}                ∅
        4      ∅                      {a + b}                {a + b}                {a + b}                ∅

        Available expressions: the IN sets under the chaotic solver, in which each pass goes through the labels in order and uses new values at once

        round  1                      2                      3                      4                      5
        0      {a * b, a + 1, a + b}  {a * b, a + 1, a + b}  {a * b, a + 1, a + b}  {a * b, a + 1, a + b}  {a * b, a + 1, a + b}
        1      ∅                      {a + b}                {a * b, a + b}         {a * b, a + b}         ∅
        2      ∅                      {a + b}                {a + b}                {a + b}                ∅
        3      ∅                      {a + b}                {a + b}                {a + b}                ∅

        Available expressions: the IN sets under the worklist solver, in which each step takes the first edge of a list, and adds edges in front

        step  takes  worklist                       1  2                      3                      4                      5
        0            (1,2) (2,3) (3,4) (4,5) (5,3)  ∅  {a * b, a + 1, a + b}  {a * b, a + 1, a + b}  {a * b, a + 1, a + b}  {a * b, a + 1, a + b}
        1     (1,2)  (2,3) (2,3) (3,4) (4,5) (5,3)  ·  {a + b}                ·                      ·                      ·
        2     (2,3)  (3,4) (2,3) (3,4) (4,5) (5,3)  ·  ·                      {a * b, a + b}         ·                      ·
        3     (3,4)  (4,5) (2,3) (3,4) (4,5) (5,3)  ·  ·                      ·                      {a * b, a + b}         ·
        4     (4,5)  (5,3) (2,3) (3,4) (4,5) (5,3)  ·  ·                      ·                      ·                      ∅
        5     (5,3)  (3,4) (2,3) (3,4) (4,5) (5,3)  ·  ·                      {a + b}                ·                      ·
        6     (3,4)  (4,5) (2,3) (3,4) (4,5) (5,3)  ·  ·                      ·                      {a + b}                ·
        7     (4,5)  (2,3) (3,4) (4,5) (5,3)        ·  ·                      ·                      ·                      ·
        8     (2,3)  (3,4) (4,5) (5,3)              ·  ·                      ·                      ·                      ·
        9     (3,4)  (4,5) (5,3)                    ·  ·                      ·                      ·                      ·
        10    (4,5)  (5,3)                          ·  ·                      ·                      ·                      ·
        11    (5,3)                                 ∅  {a + b}                {a + b}                {a + b}                ∅

        Available expressions: the IN sets under the nodes solver, in which each step takes the first label of a queue, and passes its value on

        step  takes  worklist   1  2                      3                      4                      5
        0            1 2 3 4 5  ∅  {a * b, a + 1, a + b}  {a * b, a + 1, a + b}  {a * b, a + 1, a + b}  {a * b, a + 1, a + b}
        1     1      2 3 4 5    ·  {a + b}                ·                      ·                      ·
        2     2      3 4 5      ·  ·                      {a * b, a + b}         ·                      ·
        3     3      4 5        ·  ·                      ·                      {a * b, a + b}         ·
        4     4      5          ·  ·                      ·                      ·                      ∅
        5     5      3          ·  ·                      {a + b}                ·                      ·
        6     3      4          ·  ·                      ·                      {a + b}                ·
        7     4                 ∅  {a + b}                {a + b}                {a + b}                ∅
    "#]].assert_eq(&traces.join("\n"));
    let steps = &worked("trace live-labelled.while -a lv --solver worklist --format json").json()["steps"];
    assert_eq!(
        (&steps[0]["worklist"][0], &steps[0]["values"]["7"]),
        (&json!(["2", "1"]), &json!(["x", "y", "z"]))
    );
}

#[test]
fn equations_show_the_system_and_the_summaries() {
    expect![[r#"
        Live variables, a backward analysis

        The system of `main`

        labels            {4, 5}
        extremal labels   {4}
        flow (reversed)   {(4,5), (5,4)}
        lattice           the subsets of {g, h}
        order             ⊆
        join              ∪
        bottom ⊥          ∅
        boundary value ι  ∅
        summary           f(X) = X ∪ {g, h}

        label  block  kill  gen
        4      *      ∅     ∅
        5      f()    ∅     {g, h}

        label  equation            transfer
        4      OUT(4) = ι ∪ IN(5)  IN(4) = OUT(4)
        5      OUT(5) = IN(4)      IN(5) = OUT(5) ∪ {g, h}

        The system of `f`

        labels            {1, 2, 3}
        extremal labels   {1, 3}
        flow (reversed)   {(2,1), (3,2)}
        lattice           the subsets of {g, h}
        order             ⊆
        join              ∪
        bottom ⊥          ∅
        boundary value ι  {g, h}
        summary           f(X) = X ∪ {g, h}

        label  block   kill  gen
        1      g > 0   ∅     {g}
        2      g := h  {g}   {h}
        3      f()     ∅     {g, h}

        label  equation            transfer
        1      OUT(1) = ι ∪ IN(2)  IN(1) = OUT(1) ∪ {g}
        2      OUT(2) = IN(3)      IN(2) = (OUT(2) ∖ {g}) ∪ {h}
        3      OUT(3) = ι          IN(3) = OUT(3) ∪ {g, h}

        How the summaries settle

        round  new summary
        0      f(X) = ∅
        1      f(X) = X ∪ {g, h}
    "#]]
    .assert_eq(
        &run(
            "equations - -a lv",
            "proc f() { if g > 0 then (g := h; f()) }\nwhile * do f()",
        )
        .stdout,
    );
}

#[test]
fn mop_marks_what_it_knows_better_and_never_prints_part_of_an_answer() {
    let last =
        |command: &str| worked(&format!("analyze {command} --solution mop --format json")).json()["blocks"][5].take();
    let block = last("constants-mop.while -a const");
    assert_eq!(
        (&block["out"], &block["morePrecise"]),
        (&json!(["z=5"]), &json!(["out"]))
    );
    assert_eq!(
        last("points-to.while -a pt")["out"],
        json!(["p->x", "p->z", "q->w", "q->y", "x->y", "z->w"])
    );
    let endless = run("analyze - -a const --solution mop", "x := 0; while * do x := x + 1");
    assert!(endless.status == 1 && endless.stdout.is_empty() && endless.stderr.contains("did not finish"));
}

#[test]
fn explanations_name_a_path_or_the_deciding_blocks() {
    let questions = [
        "factorial.while -a lv --at 4 --side out --fact y",
        "factorial.while -a lv --at 2 --fact y",
        "available.while -a ae --at 3 --fact a-b",
        "available.while -a ae --at 3 --fact a*b",
        "two-callers.while -a rd --at 6 --fact (ret,7)",
        "constants-mop.while -a const --at 6 --side out --fact z",
    ];
    let answers = questions.map(|it| {
        worked(&format!("explain {it} --format json")).json()["message"]
            .as_str()
            .unwrap()
            .to_owned()
    });
    expect![[r#"
        `y` is live after block 4. It is read on line 4 (block 4), reached by 4 → 5 → 3 → 4 (lines 4, 5, 3, 4), and nothing on the way assigns it.
        `y` is not live before block 2. On every path from here it is assigned before any read, on line 2 (block 2).
        `a-b` is available before block 3. On every path to here it is computed, on line 1 (block 1) or line 5 (block 5).
        `a*b` is not available before block 3. It loses an operand to an assignment on line 4 (block 4), which leads here by 4 → 5 → 3 (lines 4, 5, 3), and nothing on the way computes it.
        `(ret,7)` reaches the point before block 6. It is made on line 10 (block 7), which leads here by 7 → 5 → 6 (lines 10, 6, 7), and nothing on the way assigns the variable.
        `z` is unknown after block 6. `z := x + y` on line 2 (block 6) computes it from `x`, which is unknown there. Different values meet: `x=2` from line 1 (block 2) and `x=3` from line 1 (block 4)."#]].assert_eq(&answers.join("\n"));
}

#[test]
fn graphs_keep_users_text_as_text() {
    let program = r#"if a < b then print "\"<i>&lt;\\""#;
    let graphs = ["dot", "mermaid"].map(|format| run(&format!("graph - -a lv --format {format}"), program).stdout);
    expect![[r#"
        digraph {
          graph [fontname="Helvetica", fontsize=12, nodesep=0.4, ranksep=0.3, label="Live variables"];
          node [fontname="Courier", fontsize=12, shape=box, height=0.3, margin="0.12,0.05"];
          edge [fontname="Helvetica", fontsize=11, arrowsize=0.7];
          entry0 [id="entry0", label="entry", shape=plaintext, fontname="Helvetica", height=0.2];
          b1 [id="b1", label="IN  {a, b}\l1: a < b\lOUT ∅\l", style=diagonals, margin="0.2,0.07"];
          b2 [id="b2", label="IN  ∅\l2: print \"\\\"<i>&amp;lt;\\\\\"\lOUT ∅\l"];
          exit0 [id="exit0", label="exit", shape=plaintext, fontname="Helvetica", height=0.2];
          entry0 -> b1 [id="entry0-b1"];
          b1 -> b2 [id="b1-b2", label=" true"];
          b1 -> exit0 [id="b1-exit0", label=" false"];
          b2 -> exit0 [id="b2-exit0"];
        }
        flowchart TD
          entry0(["entry"])
          b1{{"IN  {a, b}<br>1: a #60; b<br>OUT ∅"}}
          b2["<div>IN  ∅<br>2: print #34;#92;#34;#60;i#62;#38;lt;#92;#92;#34;<br>OUT ∅</div>"]
          exit0(["exit"])
          entry0 --> b1
          b1 -->|"true"| b2
          b1 -->|"false"| exit0
          b2 --> exit0
          caption>"Live variables"]
    "#]]
    .assert_eq(&graphs.join(""));
}

#[test]
fn the_other_graphs() {
    let captions = [
        "two-registers.while --kind interference",
        "available.while --kind lattice -a ae",
        "factorial.while --kind lattice -a rd",
    ];
    let graphs = captions.map(|it| worked(&format!("graph {it} --format json")).json());
    assert_eq!(
        graphs.each_ref().map(|it| it["caption"].clone()),
        [
            "2 registers",
            "height 3, size 8",
            "the sets of the solution; the whole has height 6, size 64"
        ]
    );
    assert_eq!(graphs.map(|it| it["edges"].as_array().unwrap().len()), [1, 12, 7]);
    let calls = worked("graph last-call.while --kind calls").stdout;
    assert!(
        calls.contains(r"f\n(recursive)") && calls.contains("8 (last call)"),
        "{calls}"
    );
    assert!(
        worked("graph two-callers.while --kind super")
            .stdout
            .contains("exit2 -> b6")
    );
    assert_eq!(
        worked("graph points-to.while --kind points-to --at 3 --format json").json()["edges"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
}

#[test]
fn a_last_call_becomes_a_loop_with_a_stack_of_constant_depth() {
    let rewritten = worked("rewrite last-call.while --pass last-calls").stdout;
    let ran = run("run - --trace --format json", &rewritten).json();
    assert_eq!(ran["variables"]["ret"], "15511210043330985984000000");
    assert_eq!(
        ran["trace"]
            .as_array()
            .unwrap()
            .iter()
            .map(|step| step["depth"].as_u64())
            .max(),
        Some(Some(2))
    );
}

#[test]
fn signs_work_in_every_view() {
    let branches = "read a; if a > 0 then x := 1 else x := -1; y := x * x; z := -y / 2; w := y / 0";
    let contexts = "proc twice(val n, res r) is r := n + n end; twice(1, a); twice(-1, b); print a * b";
    let views = [
        run("analyze - -a signs", branches),
        run("explain - -a signs --at 6 --side out --fact z:{-,0}", branches),
        run(
            "analyze - -a signs --solution mop",
            "if * then (x := 1; y := 1) else (x := -1; y := -1); z := x * y",
        ),
        run("analyze - -a signs --show-contexts", contexts),
        run("trace - -a signs --solver chaotic", "x := 0; while * do x := x + 1"),
        run("graph - --kind lattice -a signs --format mermaid", "x := 0"),
    ];
    expect![[r#"
        Detection of signs

        label  block        IN                  OUT
        1      read a       ∅                   ∅
        2      a > 0        ∅                   ∅
        3      x := 1       ∅                   {x:{+}}
        4      x := -1      ∅                   {x:{-}}
        5      y := x * x   {x:{-,+}}           {x:{-,+}, y:{-,+}}
        6      z := -y / 2  {x:{-,+}, y:{-,+}}  {x:{-,+}, y:{-,+}}
        7      w := y / 0   {x:{-,+}, y:{-,+}}  {w:{}, x:{-,+}, y:{-,+}}

        `z` is unknown after block 6. `z := -y / 2` on line 1 (block 6) has a result that the analysis cannot tell from what it knows of the operands.

        label  line  block
        6      1     z := -y / 2

        Detection of signs, joined over all paths (MOP)

        label  block       IN                  OUT
        1      *           ∅                   ∅
        2      x := 1      ∅                   {x:{+}}
        3      y := 1      {x:{+}}             {x:{+}, y:{+}}
        4      x := -1     ∅                   {x:{-}}
        5      y := -1     {x:{-}}             {x:{-}, y:{-}}
        6      z := x * y  {x:{-,+}, y:{-,+}}  {x:{-,+}, y:{-,+}, z:{+}} *

        * is more precise than the fixed point (MFP).

        Detection of signs

        procedure  label  block         IN              OUT
        twice      1      r := n + n    {n:{-,+}}       {n:{-,+}, r:{-,+}}
                            from 2      {n:{+}}         {n:{+}, r:{+}}
                            from 3      {a:{+}, n:{-}}  {a:{+}, n:{-}, r:{-}}
        main       2      twice(1, a)   ∅               {a:{+}}
                   3      twice(-1, b)  {a:{+}}         {a:{+}, b:{-}}
                   4      print a * b   {a:{+}, b:{-}}  {a:{+}, b:{-}}

        Detection of signs: the IN sets under the chaotic solver, in which each pass goes through the labels in order and uses new values at once

        round  1            2            3
        0      unreachable  unreachable  unreachable
        1      ∅            {x:{0}}      {x:{0}}
        2      ∅            {x:{0,+}}    {x:{0,+}}
        3      ∅            {x:{0,+}}    {x:{0,+}}

        flowchart BT
          e0("{}")
          e1("{-}")
          e2("{0}")
          e3("{+}")
          e4("{-,0}")
          e5("{-,+}")
          e6("{0,+}")
          e7("{-,0,+}")
          e0 --- e1
          e0 --- e2
          e0 --- e3
          e1 --- e4
          e1 --- e5
          e2 --- e4
          e2 --- e6
          e4 --- e7
          e3 --- e5
          e3 --- e6
          e5 --- e7
          e6 --- e7
          caption>"one variable; the whole has height 4, size 9"]
    "#]].assert_eq(&views.map(|view| view.stdout).join("\n"));
}

#[test]
fn an_unknown_value_is_not_explained_by_itself() {
    let factorial = "y := x;\nz := 1;\nwhile y > 1 do (z := z * y; y := y - 1)";
    let answer = run("explain - -a const --at 4 --fact z --format json", factorial).json();
    expect!["`z` is unknown before block 4. `z := z * y` on line 3 (block 4) computes it from `y`, which is unknown there. `y := x` on line 1 (block 1) computes it from `x`, which is unknown there. On some path nothing assigns `x`, and its value at the start is unknown. `y := y - 1` on line 3 (block 5) computes it from `y`, which is unknown there."].assert_eq(answer["message"].as_str().unwrap());
}

#[test]
fn views_that_would_be_too_large_name_their_limit() {
    let assignments: String = (0..4_000).map(|n| format!("x{n} := 1;\n")).collect();
    let table = run("analyze - -a rd", &assignments);
    assert_eq!((table.status, table.stdout.as_str()), (1, ""));
    assert!(
        table.stderr.contains("can have about 10000000 facts"),
        "{}",
        table.stderr
    );

    // Each procedure's definition reaches one caller further in each round.
    let link = |n: usize| format!("proc p{n}() {{ if (x < 0) {{ x := 1; }} else {{ p{}(); }} }}\n", n + 1);
    let chain = (0..400).map(link).collect::<String>() + "proc p400() { skip; }\nread x; p0()";
    let trace = run("trace - -a rd", &chain);
    assert!(
        trace.stderr.contains("the rounds of the summaries can take"),
        "{}",
        trace.stderr
    );
    assert_eq!(run("analyze - -a rd", &chain).status, 0);
}
