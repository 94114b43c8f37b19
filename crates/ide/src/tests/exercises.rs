use expect_test::expect;
use itertools::Itertools;

use super::after_action;
use crate::diagnostics::{self, Code};
use crate::exercises::reveal;
use crate::testing::document;

const PROGRAM: &str = "read a; read b;\nx := a * b + 1; // ANSWER\nprint x + a";

fn graded(answer: &str) -> String {
    let document = document(&PROGRAM.replace("ANSWER", &format!("while: expect {answer}")));
    let found = diagnostics::all(&document).into_iter().map(|it| {
        let facts = (it.code == Code::WrongAnswer)
            .then(|| reveal(&document, it.range.start()))
            .flatten();
        format!(
            "{}{}",
            it.message,
            facts.map_or(String::new(), |facts| format!(" ({facts})"))
        )
    });
    found.collect_vec().join("\n")
}

#[test]
fn right_and_open_answers_pass_in_any_spelling() {
    for answer in [
        "lv in = {b,a}",
        "lv OUT 4 = {}",
        "rd out 1 = {(a, 1), (b,?), (x,?)}",
        "ae out = {a×b, (a*b)+1}",
        "const in = ∅",
        "vb in = ?",
    ] {
        assert_eq!(graded(answer), "", "{answer}");
    }
}

#[test]
fn a_wrong_answer_gets_numbers_and_the_facts_only_on_request() {
    let answers = [
        "lv out = {b, x}",
        "ae out = {b*a}",
        "const in = unreachable",
        "lv up = {}",
        "lv in 9 = {}",
        "lv in = a",
        "lv = {}",
    ];
    expect![[r#"
        this is not the OUT of block 3: 1 fact is missing and 1 fact is extra (missing: a; extra: b)
        this is not the OUT of block 3: 2 facts are missing and 1 fact is extra (missing: a * b, a * b + 1; extra: b*a)
        this is not the IN of block 3: a run can get here (The set is {}.)
        a side is `in` or `out`, not `up`
        no block has the label `9`; the nearest are 2, 3 and 4
        an answer is a set such as `{x, y}` or `{}`, `unreachable`, or `?`
        an answer is written like `while: expect lv in = {x, y}`"#]]
    .assert_eq(&answers.map(graded).join("\n"));
}

#[test]
fn source_actions_pose_and_solve() {
    let blank = after_action("$0read a; print a", "Insert a blank exercise");
    expect![[r#"
        read a; print a

        // while: expect lv in 1 = ?
        // while: expect lv out 1 = ?
        // while: expect lv in 2 = ?
        // while: expect lv out 2 = ?
    "#]]
    .assert_eq(&blank);
    let solved = after_action(&format!("$0{blank}"), "Insert the solution");
    assert_eq!(solved, after_action("$0read a; print a", "Insert the solution"));
    assert!(solved.contains("lv out 1 = {a}") && diagnostics::all(&document(&solved)).is_empty());
}

#[test]
fn the_signs_of_a_variable_may_come_in_any_order() {
    let is_wrong = |signs: &str| {
        let text =
            format!("read a; x := a < 1; y := -1; print x * y // while: expect signs in 4 = {{y:{{-}}, x: {signs}}}");
        !diagnostics::all(&document(&text)).is_empty()
    };
    assert_eq!(["{0,+}", "{+, 0}", "{+}"].map(is_wrong), [false, false, true]);
}
