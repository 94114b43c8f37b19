use base::text::{TextRange, TextSize};
use expect_test::{Expect, expect};
use itertools::Itertools;

use super::{each, marked};
use crate::db::Document;
use crate::navigation::{self, call_hierarchy, rename, structure};
use crate::testing::{document, with_cursor};

fn check(find: fn(&Document, TextSize) -> Vec<TextRange>, texts: &[&str], expected: Expect) {
    expected.assert_eq(&each(texts, |text| {
        let (document, at) = with_cursor(text);
        marked(document.text(), find(&document, at))
    }));
}

#[test]
fn a_definition_is_an_assignment_that_reaches_the_read() {
    check(
        navigation::definitions,
        &[
            "x := 1; x := 2; if * then x := 3; print $0x; x := 4",
            "x := 1; x += 1; $0x += 2",
            "proc f(n) { print $0n } f(1 + 2); f(3)",
            "var x; print $0x",
            "$0f(); f() { skip }",
            "goto $0l; l: skip; f() { l: skip }",
        ],
        expect![[r#"
            x := 1; «x» := 2; if * then «x» := 3; print x; x := 4
            ---
            x := 1; «x» += 1; x += 2
            ---
            proc f(n) { print n } f(«1 + 2»); f(«3»)
            ---
            var «x»; print x
            ---
            f(); «f»() { skip }
            ---
            goto l; «l»: skip; f() { l: skip }"#]],
    );
}

#[test]
fn references_of_an_assignment_are_the_reads_that_it_reaches() {
    check(
        |document, at| navigation::references(document, at, false),
        &[
            "proc f() { print x } $0x := 1; p := &x; f(); print *p; x := x + 1; print x",
            "x := 1; print $0x; proc f(x) { print x }",
            "proc $0f() { f() } call f()",
            "[skip]³; goto $03",
        ],
        expect![[r#"
            proc f() { print «x» } x := 1; p := &x; f(); print «*p»; x := «x» + 1; print x
            ---
            «x» := 1; print «x»; proc f(x) { print x }
            ---
            proc f() { «f»() } call «f»()
            ---
            [skip]³; goto «3»"#]],
    );
}

#[test]
fn highlights_tell_reads_from_writes() {
    let (document, at) = with_cursor("proc f(a, res r) { r := a } var $0x; read x; f(x, x); M[x] := 1; p := &x");
    let roles = navigation::highlights(&document, at)
        .into_iter()
        .map(|(_, role)| format!("{role:?}"))
        .join(" ");
    assert_eq!(roles, "Definition Write Read Write Read Mention");
}

#[test]
fn rename_respects_scopes_and_comments_and_refuses_a_capture() {
    let cases = [
        (
            "// while: inputs = a, x\nproc f(x) { print x }\nprint $0x // while: expect rd in = {(x,?)}",
            "y",
        ),
        ("proc f($0n) { print n } y := 1; f(y)", "y"),
        ("[skip]² ; goto $02", "15"),
        ("$0A[1] := 2; print A[1]", "B"),
        ("proc f($0n) { print n + y }", "y"),
        ("$0x := 1; y := 2", "y"),
        ("$0x := 1", "While"),
        ("$0x := 1", "a b"),
        ("f() { $0A <- 1 }", "a"),
        ("$0main() { skip }", "start"),
        ("$0f() { skip } g() { skip }", "g"),
        ("$0x := 1; y := x +", "z"),
    ];
    let renamed = cases.map(|(text, name)| {
        let (document, at) = with_cursor(text);
        rename::rename(&document, at, name).map_or_else(
            |reason| format!("refused: {reason}"),
            |edits| edits.apply(document.text()),
        )
    });
    expect![[r#"
        // while: inputs = a, y
        proc f(x) { print x }
        print y // while: expect rd in = {(y,?)}
        proc f(y) { print y } y := 1; f(y)
        [skip]¹⁵ ; goto 15
        B[1] := 2; print B[1]
        refused: `y` is already in use, and the name on line 1 would change its meaning
        refused: `y` is already in use, and the name on line 1 would change its meaning
        refused: `While` is a keyword
        refused: `a b` is not a name: a name starts with a letter, and has letters, digits and `_`
        refused: in this file a capital letter makes a variable local, so the name has to keep its case
        refused: this would change what the program runs, because it starts `main` by that name
        refused: `g` cannot be used here: there is already a procedure `g`
        refused: line 1 has an error that may hide a use of the name; mend that first"#]]
    .assert_eq(&renamed.join("\n"));
}

#[test]
fn the_call_hierarchy_goes_both_ways() {
    let (document, at) = with_cursor("f() { g(); g() } $0g() { g() } f()");
    let item = call_hierarchy::prepare(&document, at);
    let show = |calls: Vec<(call_hierarchy::ProcedureItem, Vec<_>)>| {
        calls
            .iter()
            .map(|(it, at)| format!("{} ×{}", it.detail, at.len()))
            .join("; ")
    };
    assert_eq!(
        show(call_hierarchy::incoming(&document, item.name_range)),
        "f() ×2; g(), recursive ×1"
    );
    assert_eq!(
        show(call_hierarchy::outgoing(&document, TextRange::default())),
        "f() ×1"
    );
}

#[test]
fn symbols_folds_and_selections_follow_the_structure() {
    let text = "// a\n// b\nproc f(n) {\n  if n > 0 then\n    l: g := n + 1\n  else\n    skip\n}";
    let document = document(text);
    let symbols = structure::symbols(&document);
    let names = symbols
        .iter()
        .map(|it| format!("{}[{}]", it.name, it.children.iter().map(|child| &child.name).join(" ")));
    assert_eq!(names.collect_vec(), ["f[n l]", "g[]"]);
    assert_eq!(
        structure::folds(&document)
            .iter()
            .map(|fold| (fold.first, fold.last))
            .collect_vec(),
        [(0, 1), (2, 6), (3, 4), (5, 6)]
    );
    let selections = structure::selections(&document, base::text::offset(text.find("n + 1").unwrap()));
    assert_eq!(
        selections[..4].iter().map(|&range| &text[range]).collect_vec(),
        ["n", "n + 1", "g := n + 1", "l: g := n + 1"]
    );
}

#[test]
fn definitions_reach_through_headers_and_calls_in_expressions() {
    check(
        navigation::definitions,
        &[
            "for i := 1 to 9 by 2 do print $0i",
            "fun f(n) { return $0n } x := f(1) + f(x + 2)",
            "x := $0f(1) + 1; fun f(n) { return n }",
            "x := 1; let x := 2 in print $0x",
            "proc d() returns (q, r) { q := 1; r := 2 } (a, b) = d(); b++; print $0b, a",
        ],
        expect![[r#"
            for «i» := 1 to 9 «by 2» do print i
            ---
            fun f(n) { return n } «x := f(1) + f(x + 2)»
            ---
            x := f(1) + 1; fun «f»(n) { return n }
            ---
            x := 1; let «x» := 2 in print x
            ---
            proc d() returns (q, r) { q := 1; r := 2 } (a, b) = d(); «b»++; print b, a"#]],
    );
}

#[test]
fn highlights_find_counters_and_named_results() {
    check(
        |document, at| {
            navigation::highlights(document, at)
                .into_iter()
                .map(|(range, _)| range)
                .collect()
        },
        &[
            "for $0i := 1 to 9 do print i; i--",
            "proc d() returns ($0q) { q := 1 } q := d()",
        ],
        expect![[r#"
            for «i» := 1 to 9 do print «i»; «i»--
            ---
            proc d() returns («q») { «q» := 1 } q := d()"#]],
    );
}

#[test]
fn rename_knows_the_new_constructs() {
    let texts = [
        "fun $0f(n) { return f(n - 1) + rand(0, 1) } print f(2)",
        "for (int $0i = 0; i < 2; i++) print(i); i = 5;",
        "proc d() returns ($0q, r) { q := 1; r := q } (q, r) = d()",
    ];
    expect![[r#"
        fun z(n) { return z(n - 1) + rand(0, 1) } print z(2)
        `rand` cannot be used here: `rand` takes 1 argument, but this call has 2
        ---
        for (int z = 0; z < 2; z++) print(z); i = 5;
        for (int rand = 0; rand < 2; rand++) print(rand); i = 5;
        ---
        proc d() returns (z, r) { z := 1; r := z } (q, r) = d()
        proc d() returns (rand, r) { rand := 1; r := rand } (q, r) = d()"#]]
    .assert_eq(&each(&texts, |text| {
        let (document, at) = with_cursor(text);
        ["z", "rand"]
            .map(|name| {
                rename::rename(&document, at, name).map_or_else(|reason| reason, |edits| edits.apply(document.text()))
            })
            .join("\n")
    }));
}

#[test]
fn every_new_body_folds() {
    let texts = [
        "fun f(a) =\n  repeat\n    a--\n  until a < 0\n  return a.\nif a then\n  skip\nelif b then\n  skip\nelse\n  for i := 1 to 2 do\n    skip\n  od\nfi",
    ];
    expect!["1-5 2-3 6-7 8-9 10-13 11-12"].assert_eq(
        &structure::folds(&document(texts[0]))
            .iter()
            .map(|fold| format!("{}-{}", fold.first + 1, fold.last + 1))
            .join(" "),
    );
}
