use analysis::analyses::BUILT_IN;
use analysis::dataflow::Side;
use analysis::dataflow::teaching::Algorithm;
use expect_test::expect;
use itertools::Itertools;

use super::each;
use crate::annotations::hover;
use crate::diagnostics;
use crate::report::explanation::{self, SetAt};
use crate::report::{Format, sets, table, trace};
use crate::testing::{document, with_cursor};

/// The IN of each `skip`, and the table's notes.
fn at_skips(analysis: &str, text: &str) -> String {
    let table = table::table(
        &document(text),
        BUILT_IN.named(analysis).unwrap(),
        table::Options::default(),
    )
    .unwrap();
    let rows = table.blocks.iter().filter(|row| row.block.text == "skip");
    rows.map(|row| sets::brief(&row.entry.0, 100))
        .chain(table.notes.clone())
        .join("\n")
}

/// Why the last line, which is a comment, has its range before the `skip`.
fn explained(analysis: &str, text: &str) -> String {
    let (document, (_, quantity)) = (document(text), text.rsplit_once("// ").unwrap());
    let is_skip = |&block: &_| crate::report::block_text(&document, block) == "skip";
    let block = document.labels().blocks.iter().copied().find(is_skip).unwrap();
    let at = SetAt {
        analysis: BUILT_IN.named(analysis).unwrap(),
        block,
        side: Side::In,
    };
    explanation::explain_typed(&document, at, quantity)
        .unwrap()
        .message
        .replace(". ", ".\n")
}

#[test]
fn tests_refine_intervals() {
    let programs = [
        "read x; if x < 5 then skip else skip",
        "x := [0, 9]; if x != 0 and not (x >= 9) then skip else skip",
        "read x; y := [0, 3]; assume 2 * x + y <= 9 and 0 <= x - y; skip",
        "x := [0, 9]; if x < 2 or x = 4 then skip fi; assert x > 6; skip",
        "x := [0, 9]; y := 7 / x; z := x % 4; skip; y := x / 0; skip",
    ];
    expect![[r#"
        {x:[-inf,4]}
        {x:[5,+inf]}
        ---
        {x:[1,8]}
        {x:[0,9]}
        ---
        {x:[0,4], y:[0,3]}
        ---
        {x:[0,4]}
        {x:[7,9]}
        ---
        {x:[0,9], y:[0,7], z:[0,3]}
        unreachable"#]]
    .assert_eq(&each(&programs, |text| at_skips("int", text)));
}

#[test]
fn loops_keep_their_bounds_by_default() {
    let programs = [
        "i := 0; while i < 100 do j := 0; while j < i do skip; j := j + 1 od; i := i + 1 od; skip",
        "x := 0; while x < 100 do x := x + 7 od; y := 0; while y < x do y := y + 5 od; skip",
        "k := 0; while * do if k <= 7 then k := k + 1 fi od; skip",
        "n := 40; k := 0; while * do if k != n then k := k + 1 else k := 0 fi od; skip",
        "x := 0; if * then goto b fi; a: x := x + 1; b: x := x + 2; if x < 20 then goto a fi; skip",
        "for i := 1 to 10 do skip od; loop 3 do skip od",
    ];
    expect![[r#"
        {i:[1,99], j:[0,98]}
        {i:[100,100]}
        ---
        {x:[100,106], y:[100,110]}
        ---
        {k:[0,8]}
        ---
        {k:[0,40], n:[40,40]}
        ---
        {x:[20,22]}
        ---
        {i:[1,10]}
        {i:[11,11]}"#]]
    .assert_eq(&each(&programs, |text| at_skips("int", text)));
}

#[test]
fn the_settings_give_the_tables_of_the_books() {
    let programs = [
        "// while: widening = plain\ni := 0; while i < 100 do j := 0; while j < 10 do j := j + 1 od; skip; i := i + 1 od",
        "// while: widening = plain\n// while: narrowing = 0\nx := 0; while x < 9 do skip; x := x + 1 od; skip",
        "// while: widening = plain\n// while: narrowing = 0\n// while: widen-at = every-block\nx := 0; while x < 9 do skip; x := x + 1 od",
        "// while: widening = plain\nx := 0; while * do if x = 0 then x := x + 1 fi od; skip",
        "// while: widening = plain\n// while: widening-delay = 1\nx := 0; while * do if x = 0 then x := x + 1 fi od; skip",
        "// while: refine-tests = off\nx := 0; while x < 9 do x := x + 1 od; assume x < 20; skip",
    ];
    expect![[r#"
        {i:[0,+inf], j:[10,10]}
        ---
        {x:[0,8]}
        {x:[9,+inf]}
        ---
        {x:[0,+inf]}
        ---
        {x:[0,+inf]}
        ---
        {x:[0,1]}
        ---
        {x:[0,+inf]}"#]]
    .assert_eq(&each(&programs, |text| at_skips("int", text)));
}

#[test]
fn intervals_pass_through_calls_and_pointers() {
    let programs = [
        "fun f(n) { if (n > 100) { return n - 10 } return f(f(n + 11)) } read x; y := f(x); skip",
        "proc count(n) { skip; if (n < 500) { count(n + 1) } } count(0)",
        "// while: context = call-strings:0\nproc f() { g := g + 1 } k := 5; g := 0; f(); k := 6; f(); skip",
        "x := 1; y := 2; p := &x; *p := 9; skip",
    ];
    expect![[r#"
        {y:[91,+inf]}
        ---
        {n:[0,500]}
        `count` has more than 64 entry states. The others were merged, so the result is safe but may be less precise.
        ---
        {g:[1,+inf], k:[6,6]}
        ---
        {y:[2,2]}"#]]
    .assert_eq(&each(&programs, |text| at_skips("int", text)));
}

#[test]
fn octagons_relate_two_variables() {
    let programs = [
        "x := [-100, 100]; y := x; if y <= 0 then y := -y fi; if y <= 69 then skip fi",
        "i := 0; j := 10; while i < j do i := i + 1; j := j - 1 od; skip",
        "y := 0; while * do x := [-128, 128]; d := [0, 16]; s := y; r := x - s; y := x;\nif r <= -d then y := s - d else if r >= d then y := s + d fi fi od; skip",
        "proc both() { a := a + 1; b := b + 1 } read a; b := a; c := a; both(); skip",
        "read n; assume n >= 2; middle := n / 2 + 1; skip",
        "proc f(p, q) { skip } read x; f(x, x + 3)",
        "read x10; x9 := x10 + 1; Z := 2 - x9; skip",
    ];
    expect![[r#"
        {x:[-69,69], y:[0,69], x-y:[-138,0], x+y:[0,138]}
        ---
        {i:[5,5], j:[5,5]}
        ---
        {y:[-128,128]}
        ---
        {a-b:[0,0], a-c:[1,1], b-c:[1,1]}
        ---
        {middle:[2,+inf], n:[2,+inf], middle-n:[-inf,0]}
        ---
        {p-q:[-3,-3], p-x:[0,0], q-x:[3,3]}
        ---
        {Z+x9:[2,2], Z+x10:[1,1], x10-x9:[-1,-1]}"#]]
    .assert_eq(&each(&programs, |text| at_skips("oct", text)));
}

#[test]
fn octagons_relate_a_result_to_its_arguments() {
    let programs = [
        "fun next(p) { return p + 1 }\nproc main() { var x := read, y := next(x); skip }",
        "fun larger(p, q) { if (p < q) { return q } return p }\nproc main() { var a := read, b := read, m := larger(a, b + 2); skip }",
        "proc negate(p, res r) { r := -p }\nproc main() { var x := read, y := x; negate(x, x); skip }",
        "fun changed(p) { p := p + 5; return p }\nproc main() { var x := read, y := changed(x); skip }",
    ];
    expect![[r#"
        {x-y:[-1,-1]}
        ---
        {a-m:[-inf,0], b-m:[-inf,-2]}
        ---
        {x+y:[0,0]}
        ---
        ∅"#]]
    .assert_eq(&each(&programs, |text| at_skips("oct", text)));
}

#[test]
fn among_many_variables_octagons_keep_unrelated_ones_apart() {
    let with_others = |count: usize| {
        let others: String = (0..count).map(|index| format!("read v{index}; ")).collect();
        let loop_text = "a := 0; b := 0; c := 0; while * do a := a + 1; b := b + 1; c := c + 1 od; print a - b; skip";
        at_skips("oct", &format!("{others}{loop_text}"))
    };
    expect![[r#"
        {a:[0,+inf], b:[0,+inf], c:[0,+inf], a-b:[0,0], a-c:[0,0], b-c:[0,0]}
        Precision was given up on line 1: from there on, the variables are related only within groups of at most 20. The result is still safe.
        {a:[0,+inf], b:[0,+inf], c:[0,+inf], a-b:[0,0]}
        Precision was given up on line 1: from there on, the variables are related only within groups of at most 20. The result is still safe."#]].assert_eq(&[37, 38].map(with_others).join("\n"));
}

#[test]
fn constants_and_signs_are_refined_on_request() {
    let programs = [
        "// while: refine-tests = on\nread x; if x != 0 then skip else skip fi; if x + 1 > 1 then skip fi",
        "read x; if x = 0 then skip fi",
    ];
    expect![[r#"
        {x:{-,+}}
        {x:{0}}
        {x:{+}}
        ∅
        {x=0}
        ∅
        ---
        ∅
        ∅"#]]
    .assert_eq(&each(&programs, |text| {
        at_skips("sign", text) + "\n" + &at_skips("const", text)
    }));
}

#[test]
fn an_explanation_says_where_a_bound_comes_from() {
    let programs = [
        "x := 1;\nwhile x < 100 do\n  x := x + 1\nod;\nskip // x",
        "x := 0;\nwhile * do\n  x := x + 1\nod;\nskip // x",
        "x := [0, 9];\nskip // x:[0,5]",
        "read n;\nassume n >= 2;\ny := 5 - n;\nskip // y",
        "// while: widening = plain\n// while: narrowing = 0\nx := 1;\nwhile x < 100 do x := x + 1 od;\nskip // x",
        "read n;\nassume n >= 0;\ni := 0;\nwhile i < n do i := i + 1 od;\nskip // n - i",
    ];
    expect![[r#"
        `x:[100,100]` holds before block 4.
        The lower bound 100 comes from the test `x < 100` on line 2 (block 2), which is false on the way.
        The upper bound 100 comes from `x := x + 1` on line 3 (block 3).
        There, the upper bound 99 of `x` comes from the test `x < 100` on line 2 (block 2), which is true on the way.
        ---
        `x:[0,+inf]` holds before block 4.
        The lower bound 0 comes from `x := 0` on line 1 (block 1).
        The upper bound is lost at widening before `*` on line 2 (block 2): the bound keeps moving on from 0, and narrowing does not bring it back.
        ---
        `x:[0,5]` is not what the analysis finds.
        `x:[0,9]` holds before block 2.
        The bounds come from `x := [0, 9]` on line 1 (block 1).
        ---
        `y:[-inf,3]` holds before block 4.
        The lower bound is lost at `y := 5 - n` on line 3 (block 3).
        There, the upper bound of `n` is lost at `read n` on line 1 (block 1), which takes it from the input.
        The upper bound 3 comes from `y := 5 - n` on line 3 (block 3).
        There, the lower bound 2 of `n` comes from `assume n >= 2` on line 2 (block 2).
        ---
        `x:[100,+inf]` holds before block 4.
        The lower bound 100 comes from the test `x < 100` on line 4 (block 2), which is false on the way.
        The upper bound is lost at widening before `x < 100` on line 4 (block 2): the bound keeps moving on from 1, and narrowing is off.
        ---
        `n-i:[0,0]` holds before block 6.
        The lower bound 0 comes from `i := 0` on line 3 (block 3) and `i := i + 1` on line 4 (block 5).
        The upper bound 0 comes from the test `i < n` on line 4 (block 4), which is false on the way."#]].assert_eq(&each(&programs, |text| explained("oct", text)));
}

#[test]
fn a_limit_says_where_it_cost_precision() {
    let tests = (1..200)
        .map(|step| format!("if x = {} then y := 0 fi", 10 * step))
        .join("; ");
    let counters = |update: &dyn Fn(usize) -> String| (0..30).map(update).join("; ");
    let programs = [
        format!("x := 0;\nwhile * do if x != 5000 then x := x + 1 fi; {tests} od; skip"),
        format!("x := 3;\n{} skip", "x := x * x;\n".repeat(13)),
        format!(
            "{};\nwhile * do {} od",
            counters(&|it| format!("v{it} := 0")),
            counters(&|it| format!("v{it}++"))
        ),
    ];
    expect![[r#"
        {x:[0,+inf]}
        Precision was given up on line 2: after many steps, a bound that still grew went straight to infinity. The result is still safe.
        ---
        {x:[1,+inf]}
        Precision was given up on line 13: a bound of more than 4096 bits was dropped. The result is still safe.
        ---
        Precision was given up on line 1: from there on, the variables are related only within groups of at most 20. The result is still safe."#]].assert_eq(&each(&programs.each_ref().map(String::as_str), |text| {
        at_skips("oct", text)
    }));
}

#[test]
fn each_solver_marks_its_widening_and_ends_in_the_table_on_ordinary_loops() {
    let text = "x := 0; while x < 100 do x := x + 7 od; y := 0; while y < x do j := 0; while j < 5 do j := j + 2 od; y := y + 5 od";
    for (analysis, algorithm) in ["int", "oct"].into_iter().cartesian_product(Algorithm::ALL) {
        let trace = trace::trace(&document(text), BUILT_IN.named(analysis).unwrap(), algorithm).unwrap();
        let page = trace.page().write(Format::Text);
        assert!(
            page.contains("widens 2") && page.contains("narrows 2") && !page.contains("differs"),
            "{page}"
        );
    }
}

#[test]
fn an_exercise_takes_the_usual_ways_to_write_a_range() {
    let is_right = |answer: &str| {
        let text = format!("read y; assume y >= 0; x := y + 1; read z;\nprint x, z // while: expect oct in = {answer}");
        diagnostics::all(&document(&text)).is_empty()
    };
    assert!(is_right("{x:[1,+inf], y:[0,+inf], x-y:[1,1]}"));
    assert!(is_right("{y ∈ [0, ∞), y - x = -1, x ↦ [1, +oo[, z: ]-inf, inf[}"));
    assert!(is_right("{x:[1,+inf], y:[0,+inf], x-y:[1,1], x+y:[1,+inf]}"));
    assert!(!is_right("{x:[1,+inf], y:[0,+inf], x-y:[0,1]}"));
    assert!(!is_right("{x:[-inf,+inf], y:[0,+inf], x-y:[1,1]}"));
}

#[test]
fn a_hover_has_the_range_and_leaves_relations_to_the_hinted_analysis() {
    let (document, at) = with_cursor("i := 0; j := 0; while i < 10 do i := i + 1; j := $0j + 1 od");
    let shown = |hinted| {
        hover::hover(&document, at, BUILT_IN.named(hinted), hover::CellSize::NARROW)
            .unwrap()
            .1
            .write(Format::Text)
    };
    assert!(
        shown("lv").contains("It lies in `[0,+inf]`.") && !shown("lv").contains("i-j"),
        "{}",
        shown("lv")
    );
    assert!(shown("oct").contains("i-j:[1,1]"), "{}", shown("oct"));
}
