//! A block of several nodes looks like any other, and facts are told apart by more than their names.

use analysis::analyses::BUILT_IN;
use analysis::dataflow::Side;
use expect_test::expect;
use itertools::Itertools;

use super::{listed, printed, rewritten};
use crate::diagnostics;
use crate::report::explanation::{SetAt, explain_typed};
use crate::report::graphs::{GraphKind, graph};
use crate::report::{Format, equations, run, table};
use crate::testing::document;

const SEVERAL_TARGETS: &str = "i := 0; x := 0; p := &x;\nread i, A[i], p, *p;\nprint i, A[0], x";

fn explained(text: &str, analysis: &str, label: u32, fact: &str) -> Result<String, String> {
    let document = document(text);
    let block = document.labels().find(label).unwrap();
    let at = SetAt {
        analysis: BUILT_IN.named(analysis).unwrap(),
        block,
        side: Side::In,
    };
    explain_typed(&document, at, fact).map(|explanation| explanation.message)
}

#[test]
fn an_input_finds_all_its_places_first_and_is_one_step() {
    assert_eq!(printed("i := 0; read i, A[i]; print i, A[0]"), "1 2");
    assert_eq!(printed("proc f(n) { read n, A[n]; print n, A[7] }\nf(7)"), "1 2");
    let options = run::Options {
        trace: true,
        ..Default::default()
    };
    let outcome = run::run(&document(SEVERAL_TARGETS), &options, &mut "1 2 3 4".as_bytes(), None);
    assert_eq!((outcome.steps, &outcome.output[..]), (5, &["1 2 4".to_owned()][..]));
    let changes = &serde_json::json!(outcome.trace)[3]["changes"];
    assert_eq!(*changes, serde_json::json!({"i": "1", "A[0]": "2", "p": "3", "x": "4"}));
}

#[test]
fn no_view_shows_a_temporary_or_a_second_row_for_a_block() {
    let document = document(SEVERAL_TARGETS);
    for analysis in BUILT_IN.ids() {
        let table = table::table(&document, analysis, table::Options::default()).unwrap();
        assert_eq!(table.blocks.iter().map(|row| &row.block.label).join(" "), "1 2 3 4 5");
        let equations = equations::equations(&document, analysis).unwrap();
        for text in [table.page().write(Format::Text), equations.page().write(Format::Text)] {
            assert!(!text.contains('#'), "{text}");
        }
    }
    let nodes = |kind| graph(&document, kind, None, None).unwrap().nodes.len();
    assert_eq!([GraphKind::Cfg, GraphKind::Interference].map(nodes), [7, 3]);
    expect!["`i` is strongly live before block 4. It is needed on line 2 (block 4)."]
        .assert_eq(&explained(SEVERAL_TARGETS, "slv", 4, "i").unwrap());
}

#[test]
fn warnings_and_rewrites_reach_every_node_of_a_block() {
    let text = "read r, r; print r";
    let ranges = diagnostics::all(&document(text))
        .into_iter()
        .map(|it| usize::from(it.range.start()))
        .collect_vec();
    assert_eq!(ranges, [5]);
    expect!["1 possibly-uninitialized: `i` has no value here: no path assigns it before this read"]
        .assert_eq(&listed("read i, A[i]; print i"));
    assert_eq!(
        rewritten("i := 4; read i, A[i], B[i]", "constants"),
        "i := 4; read i, A[4], B[4]"
    );
    assert_eq!(
        rewritten("read j; i := j; read j, A[i]", "copies"),
        "read j; i := j; read j, A[j]"
    );
}

#[test]
fn an_explanation_tells_a_global_from_a_callers_local_of_the_same_name() {
    let text = "proc g() { print x }\nproc f(x) { g() }\nx := 1; f(2)";
    expect!["`x=1` holds before block 1. Every path brings `x=1` from line 3 (block 3)."]
        .assert_eq(&explained(text, "const", 1, "x").unwrap());
    let text = "proc g() { print *p }\nproc f(x) { p := &x; g() }\nx := 1; q := &x; f(2)";
    expect![[r#"
        `p->f.x` may hold before block 1. It is established on line 2 (block 2), which leads here by 2 → 3 → 1 (lines 2, 2, 1), and nothing on the way assigns the pointer.
        `p → x` does not hold before block 1. On every path to here it is ended by an assignment to the pointer, on line 2 (block 2)."#]].assert_eq(&["p->f.x", "p → x"].map(|fact| explained(text, "pt", 1, fact).unwrap()).join("\n"));
}

#[test]
fn a_typed_fact_may_be_spelled_in_any_usual_way() {
    let text = "x := 0 - 2; y := x; z := (x + 1) * y; print z";
    for (analysis, facts) in [
        ("const", ["x=-2", "x ↦ −2", "x == (-2)"]),
        ("sign", ["x:{-}", "x : { − }", "x ↦ {-,-}"]),
        ("rd", ["(x,1)", "( x , 1 )", " (x, 1) "]),
        ("ae", ["(x+1)*y", "((x + 1)) × y", "(x + 1) * (y)"]),
    ] {
        let document = document(text);
        let block = document.labels().find(4).unwrap();
        let at = SetAt {
            analysis: BUILT_IN.named(analysis).unwrap(),
            block,
            side: Side::In,
        };
        for fact in facts {
            assert!(explain_typed(&document, at, fact).unwrap().holds, "{fact}");
        }
    }
    assert!(
        explained(text, "ae", 4, "x + 1 * y")
            .unwrap_err()
            .starts_with("`x + 1 * y` is not a fact")
    );
}
