//! Textbook examples, with the answers that the textbooks give. Each is `tests/worked/NAME.while`.

use itertools::Itertools;
use serde_json::Value;

use crate::run_in;

fn answer(command: &str) -> Value {
    run_in(
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/worked"),
        &format!("{command} --format json"),
        "",
    )
    .json()
}

/// A set as its facts without their spaces, sorted, or `-` where it is unreachable.
fn facts(set: &Value, keep: impl Fn(&str) -> bool) -> String {
    let facts = |set: &Vec<Value>| {
        set.iter()
            .map(|it| it.as_str().unwrap().replace(' ', ""))
            .filter(|it| keep(it))
            .sorted()
            .join(" ")
    };
    set.as_array().map_or("-".to_owned(), facts)
}

/// `sets` holds the blocks in order, with `|` between them. `_` is a set that is not checked.
#[track_caller]
fn table_of(command: &str, side: &str, keep: fn(&str) -> bool, sets: &str) {
    let table = answer(&format!("analyze {command}"));
    let blocks = table["blocks"]
        .as_array()
        .unwrap()
        .iter()
        .sorted_by_key(|block| block["label"].as_str().unwrap().parse::<u32>().unwrap());
    for (block, expected) in blocks
        .zip_eq(sets.split('|'))
        .filter(|(_, expected)| expected.trim() != "_")
    {
        assert_eq!(
            facts(&block[side], keep),
            expected.split_whitespace().sorted().join(" "),
            "{side} of {}",
            block["label"]
        );
    }
}

#[track_caller]
fn table(command: &str, side: &str, sets: &str) {
    table_of(command, side, |_| true, sets);
}

#[test]
fn available_expressions() {
    table("available-labelled.while -a ae", "in", "| a+b | a+b | a+b |");
    table("available-labelled.while -a ae", "gen", "a+b | a*b | a+b | | a+b");
    table("available-labelled.while -a ae", "kill", "| | | a+b a*b a+1 |");
    table("available.while -a ae", "out", "a-b | a-b a*b | a-b | | a-b");
    table("greatest-solution.while -a ae", "in", "| x+y | x+y");
    table("numbered-goto.while -a ae", "in", "| a*b | a*b | | a*b | a*b | a*b");
}

#[test]
fn live_variables() {
    table(
        "live-labelled.while -a lv",
        "out",
        "| y | x y | x y | y z | y z | x y z",
    );
    table(
        "live-labelled.while -a lv --live-at-exit none",
        "out",
        "| y | x y | x y | z | z |",
    );
    table("least-solution.while -a lv", "out", "x | x | x | x y");
    table("loop-first.while -a lv", "out", "x y | x y");
    table("two-registers.while -a lv", "in", "| y | x y | y | y | z");
}

#[test]
fn reaching_definitions() {
    table("loop-first.while -a rd", "in", "(x,?) (y,?) (x,2) | _");
    table(
        "factorial.while -a rd",
        "in",
        "(x,?) (y,?) | (x,1) (y,?) | (x,1) (x,5) (y,2) (y,4) | _ | _",
    );
    table(
        "factorial.while -a rd",
        "out",
        "_ | (x,1) (y,2) | _ | (x,1) (x,5) (y,4) | (x,5) (y,4)",
    );
    table(
        "numbered-goto.while -a rd",
        "in",
        "_ | (x,1) (x,4) (a,3) (a,?) (b,?) (y,?) | _ | _ | _ | _ | _",
    );
}

#[test]
fn very_busy_expressions() {
    table("very-busy.while -a vb", "in", "b-a | a-b b-a | a-b | b-a | | a-b");
    table("very-busy.while -a vb", "out", "b-a | a-b | | | a-b |");
    table(
        "very-busy.while -a vb --track-conditions on",
        "in",
        "b-a a!=b | _ | _ | _ | _ | _",
    );
}

#[test]
fn warnings() {
    let found = |file: &str, code: &str| {
        let all = answer(&format!("check {file}"));
        all.as_array()
            .unwrap()
            .iter()
            .filter(|it| it["code"] == code)
            .map(|it| format!("{}@{}", it["variable"], it["label"]).replace('"', ""))
            .join(" ")
    };
    assert_eq!(found("factorial.while", "possibly-uninitialized"), "y@1");
    assert_eq!(found("live-labelled.while", "dead-assignment"), "x@1");
    assert_eq!(
        [
            found("two-registers.while", "unused-result"),
            found("two-registers.while", "dead-assignment")
        ],
        ["x@6", ""]
    );
}

#[test]
fn runs() {
    assert_eq!(answer("run recursive-factorial.while")["memory"]["M[17]"], "6");
    assert_eq!(
        answer("run last-call.while")["variables"]["ret"],
        "15511210043330985984000000"
    );
    assert_eq!(answer("run factorial.while --var y=5")["variables"]["y"], "120");
}

#[test]
fn copies_across_calls() {
    let of_b = |fact: &str| fact.ends_with("=b");
    table_of(
        "copies.while -a copy",
        "in",
        of_b,
        "| | | | | ret=b | | A=b | A=b | A=b",
    );
    table_of(
        "copies.while -a copy",
        "out",
        of_b,
        "| | | | ret=b | | A=b | A=b | A=b ret=b | A=b ret=b",
    );
    table_of(
        "copies.while -a copy --context call-strings:0",
        "in",
        of_b,
        "| | | | | ret=b | | A=b | A=b | A=b",
    );
}

#[test]
fn constants_across_calls() {
    table(
        "constants.while -a const",
        "in",
        "| A=0 | - | A=0 | A=0 b=0 | _ | b=0 | _ | - | A=0 b=0",
    );
    table("constants-mop.while -a const", "out", "_ | _ | _ | _ | _ |");
    table(
        "recursive-factorial.while -a const",
        "in",
        "_ | _ | b=1 ret=6 | _ | _ | _ | _ | _ | _",
    );
    for (context, known) in [
        ("functional", "x=1 y=2"),
        ("call-strings:1", "x=1 y=2"),
        ("call-strings:0", ""),
    ] {
        let command = format!("two-callers.while -a const --context {context}");
        table_of(
            &command,
            "out",
            |fact| fact.starts_with(['x', 'y']),
            &format!("_ | _ | _ | _ | _ | {known} | _"),
        );
    }
}

#[test]
fn points_to() {
    table(
        "points-to.while -a pt",
        "out",
        "_ | _ | _ | _ | _ | p->x p->z q->y q->w x->y x->w z->y z->w",
    );
}
