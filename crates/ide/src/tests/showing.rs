use analysis::analyses::BUILT_IN;
use analysis::dataflow::Side;
use base::text::{Edit, Edits, TextRange, TextSize};
use expect_test::{Expect, expect};

use super::each;
use crate::annotations::hints::{HintSettings, hints};
use crate::annotations::hover::{CellSize, hover};
use crate::report::Format;
use crate::testing::{document, with_cursor};

fn check_hover(hinted: &str, texts: &[&str], expected: Expect) {
    expected.assert_eq(&each(texts, |text| {
        let (document, at) = with_cursor(text);
        hover(&document, at, BUILT_IN.named(hinted), CellSize::NARROW)
            .map_or("nothing".to_owned(), |(_, page)| page.write(Format::Markdown))
    }));
}

#[test]
fn hover_shows_the_variable_first_and_then_the_block() {
    check_hover(
        "lv",
        &[
            "x := 5; p := &x; y := x;\nif * then z := x + 1;\nprint $0y + (x + 1)",
            "$0while a || b do skip",
            "// $0comment",
        ],
        expect![[r#"
            `y` is not live after this block. Reaching definitions: (y,3) on line 1. It is always 5 and holds a copy of `x`.

            **Block 6** `print y + (x + 1)`

            |             | IN                    | OUT                   |
            |:------------|:----------------------|:----------------------|
            | live        | {x, y}                | ∅                     |
            | reaching    | {(p,2), (x,1), (y,3), | {(p,2), (x,1), (y,3), |
            |             |  (z,?), (z,5)}        |  (z,?), (z,5)}        |
            | available   | ∅                     | {x + 1, y + (x + 1)}  |
            | very busy   | {x + 1, y + (x + 1)}  | ∅                     |
            | constants   | {x=5, y=5}            | {x=5, y=5}            |
            | copies      | {y=x}                 | {y=x}                 |
            | points to   | {p->x}                | {p->x}                |
            | known signs | {x:{+}, y:{+}}        | {x:{+}, y:{+}}        |
            ---
            **Block 1** `a || b`

            |          | IN             | OUT            |
            |:---------|:---------------|:---------------|
            | live     | {a, b}         | {a, b}         |
            | reaching | {(a,?), (b,?)} | {(a,?), (b,?)} |

            Empty on both sides: available, very busy.
            ---
            nothing"#]],
    );
}

#[test]
fn hover_tells_a_reference_parameter_from_a_value_parameter() {
    check_hover(
        "lv",
        &["proc f(var $0x) { x := 1 }", "proc f($0x) { print x }"],
        expect![[r#"
            `x` is a reference parameter.
            ---
            `x` is a value parameter."#]],
    );
}

#[test]
fn hover_shows_summaries_and_contexts() {
    let program = "proc f(val n, res r) { r := n + g; if * then h := 1 }\ng := 1; f(1, x); f(2, y); print x + y + h";
    check_hover(
        "lv",
        &[&program.replace("proc f", "proc $0f")],
        expect![[r#"
        **Procedure** `f(n, res r)`

        | summary     |        |
        |:------------|:-------|
        | reads       | {g, n} |
        | may assign  | {h, r} |
        | must assign | {r}    |
        | live: gen   | {g}    |
        | live: kill  | ∅      |"#]],
    );
    check_hover(
        "const",
        &[&program.replace("r :=", "r :$0=")],
        expect![[r#"
            **Block 1** `r := n + g`

            |             | IN                    | OUT                   |
            |:------------|:----------------------|:----------------------|
            | constants   | {g=1}                 | {g=1}                 |
            | reaching    | {(g,4), (h,?), (h,3), | {(g,4), (h,?), (h,3), |
            |             |  (n,5), (n,6), (r,?), |  (n,5), (n,6), (r,1), |
            |             |  (x,?), (x,5), (y,?)} |  (x,?), (x,5), (y,?)} |
            | live        | {g, h, n, x}          | {g, h, r, x}          |
            | available   | ∅                     | {n + g}               |
            | very busy   | {n + g}               | ∅                     |
            | known signs | {g:{+}, n:{+}}        | {g:{+}, n:{+}, r:{+}} |

            | constants | IN              | OUT                  |
            |:----------|:----------------|:---------------------|
            | from 5    | {g=1, n=1}      | {g=1, n=1, r=2}      |
            | from 6    | {g=1, n=2, x=2} | {g=1, n=2, r=3, x=2} |"#]],
    );
}

#[test]
fn a_large_set_is_cut_short() {
    let names = (1..=40)
        .map(|number| format!("v{number}"))
        .collect::<Vec<_>>()
        .join(", ");
    check_hover(
        "lv",
        &[&format!("input {names}; $0skip; print {names}")],
        expect![[r#"
            **Block 2** `skip`

            |          | IN                          | OUT                         |
            |:---------|:----------------------------|:----------------------------|
            | live     | {v1, v2, v3, v4, v5, v6,    | {v1, v2, v3, v4, v5, v6,    |
            |          |  v7, v8, v9, v10, v11, v12, |  v7, v8, v9, v10, v11, v12, |
            |          |  v13, v14, v15, +25 more}   |  v13, v14, v15, +25 more}   |
            | reaching | {(v1,1), (v2,1), (v3,1),    | {(v1,1), (v2,1), (v3,1),    |
            |          |  (v4,1), (v5,1), (v6,1),    |  (v4,1), (v5,1), (v6,1),    |
            |          |  (v7,1), (v8,1), +32 more}  |  (v7,1), (v8,1), +32 more}  |

            Empty on both sides: available, very busy."#]],
    );
}

#[test]
fn hints_give_labels_and_one_set() {
    let with_hints = |text: &str, settings| {
        let hints = hints(&document(text), TextRange::up_to(TextSize::of(text)), settings, &[]);
        hints
            .into_iter()
            .map(|hint| Edit::insert(hint.at, format!("‹{}›", hint.text)))
            .collect::<Edits>()
            .apply(text)
    };
    let text = "[x := 1]^7; y := 2; // why\nwhile (x < y) {\n  x := x + 1\n}";
    expect![[r#"
        [x := 1]^7;‹live: {x}› ‹[›y := 2‹]¹›;‹live: {x, y}› // why
        while (‹[›x < y‹]²›) {‹live: {x, y}›
          ‹[›x := x + 1‹]³›‹live: {x, y}›
        }"#]]
    .assert_eq(&with_hints(text, HintSettings::default()));
    expect![[r#"
        [x := 1]^7;‹constants before: ∅› y := 2;‹constants before: {x=1}› // why
        while (x < y) {‹constants before: {y=2}›
          x := x + 1‹constants before: {y=2}›
        }"#]]
    .assert_eq(&with_hints(
        text,
        HintSettings {
            analysis: BUILT_IN.named("const"),
            side: Side::In,
            labels: false,
            other: None,
        },
    ));
}

#[test]
fn hints_keep_behind_the_cursor_and_out_of_an_open_exercise() {
    let sets = |text: &str| {
        let all = hints(
            &document(text),
            TextRange::up_to(TextSize::of(text)),
            HintSettings::default(),
            &[],
        );
        Vec::from_iter(
            all.into_iter()
                .filter(|hint| hint.kind == crate::annotations::hints::HintKind::Fact)
                .map(|hint| usize::from(hint.at)),
        )
    };
    assert_eq!([sets("x := 1;  \n"), sets("x := ")], [[9], [5]]);
    assert_eq!(
        ["lv in = ?", "rd in = ?", "lv in = {}"].map(|it| sets(&format!("skip // while: expect {it}")).len()),
        [0, 1, 1]
    );
}
