//! Verification conditions and weakest preconditions, as the user sees them.

use base::text::{Edit, TextRange};
use expect_test::expect;
use itertools::Itertools;

use super::{after_action, each};
use crate::annotations::hints::{HintSettings, hints};
use crate::annotations::hover::{CellSize, hover};
use crate::annotations::ticks::ticks;
use crate::db::Document;
use crate::report::{Format, conditions, preconditions};
use crate::testing::{document, with_cursor, with_flags};

fn report(document: &Document) -> String {
    assert_eq!(crate::diagnostics::errors(document), [], "in {}", document.text());
    let report = conditions::report(document, document.verification());
    report.text(None).replace("\n\n", "\n")
}

fn verified(text: &str) -> String {
    report(&document(text))
}

/// Without the conditions that are valid.
fn faults(text: &str) -> String {
    let all = verified(text);
    let mut entries = all.split("line ").filter(|it| !it.contains(": valid: "));
    entries.join("line ")
}

fn outline(text: &str) -> String {
    match preconditions::report(&document(text)) {
        Ok(report) => report.page().write(Format::Text),
        Err(cause) => cause,
    }
}

#[test]
fn a_triple_has_one_condition() {
    let programs = [
        "{ x = 1 } x := x + 1 { x = 2 }",
        "{ x > 0 } y := x - 1 { y > 0 }",
        "{ true } if x < 0 then y := -x else y := x fi { y >= 0 }",
        "{ true } read k; y := k + 1 { y > 1 }",
        "{ x = X and y = Y } x, y := y, x { x = Y and y = X }",
    ];
    expect![[""]].assert_eq(&each(&programs, verified));
}

#[test]
fn a_loop_is_known_only_by_its_invariant() {
    let programs = [
        "{ n >= 0 } i := 0;\nwhile i < n inv i <= n decreases n - i do i := i + 1 od\n{ i = n }",
        "{ n >= 0 } i := 0;\nwhile i < n inv true do i := i + 1 od\n{ i = n }",
        "{ n >= 0 } i := 0;\nwhile i < n do i := i + 1 od\n{ i = n }",
    ];
    expect![[""]].assert_eq(&each(&programs, verified));
}

#[test]
fn an_invalid_condition_is_told_as_a_step() {
    let programs = [
        "i := 0;\nwhile i < n inv i != 5 do i := i + 2 od",
        "i := 1;\nwhile i < n inv i % 2 = 0 do i := i + 2 od",
        "while i < n inv true decreases n - i do i := i * 2 od",
        "while i != n inv true decreases n - i do i := i + 1 od",
        "{ true } q := a / b { true }",
        "int A[4];\n{ 0 <= i } A[i] := 1 { A[i] = 1 }",
        "{ A[j] = 0 } A[i] := 1 { A[i] = 1 and A[j] = 0 }",
    ];
    expect![[""]].assert_eq(&each(&programs, faults));
}

#[test]
fn a_postcondition_holds_at_every_exit_and_is_about_what_the_call_passed() {
    let programs = [
        "function f(n) ensures result > 0 {\n if (n < 0) { return 0; }\n return 1; }",
        "{ true } if x < 0 then halt fi; x := 1 { x = 1 }",
        "proc down(n) requires n >= 0 ensures n = 0 is\n while n > 0 inv n >= 0 do n := n - 1 od\nend",
    ];
    expect![[""]].assert_eq(&each(&programs, faults));
}

#[test]
fn a_call_is_known_only_by_its_contract() {
    let programs = [
        "function half(n) requires n >= 0 ensures 2 * result <= n { return n / 2; }\nread k;\nprint half(k)",
        "function one() { return 1; }\nx := one();\nassert x = 1",
        "proc tick() ensures g = old(g) + 1 is g := g + 1 end\n{ g = 0 and h = 0 } tick(); tick() { g = 2 and h = 0 }",
        "function sum(n) requires n >= 0 ensures 2 * result = n * (n + 1) decreases n {\n if (n = 0) { return 0; }\n return n + sum(n - 1); }",
    ];
    expect![[""]].assert_eq(&each(&programs, verified));
}

#[test]
fn facts_from_before_a_loop_are_named_unless_the_frame_is_off() {
    let text = "{ k > 0 and m = 7 } s := 0;\nwhile s < 9 inv s >= 0 do s := s + k od\n{ s >= 0 }";
    expect![[""]].assert_eq(&verified(text));
    expect![[""]].assert_eq(&report(&with_flags(text, &[("frame", "off")])));
}

#[test]
fn what_makes_a_proof_empty_is_pointed_out() {
    let programs = [
        "{ x > 0 and x < 0 } skip { x = 7 }",
        "fun f(n) = f(n) + 1\n{ true } skip { f(0) = f(0) + 1 }",
        "p := &x; { x = 0 } *p := 1 { x = 0 }",
    ];
    expect![[""]].assert_eq(&each(&programs, verified));
}

#[test]
fn a_formula_that_is_too_large_names_the_limit() {
    let sum = (0..900).map(|index| format!("x{index}")).join(" + ");
    let last = |text: &str| verified(text).lines().rev().nth(1).unwrap().to_owned();
    expect![[""]].assert_eq(&last(&format!("{{ true }} skip {{ {sum} > 0 }}")));
}

#[test]
fn an_edit_decides_only_the_conditions_that_have_changed() {
    let text = "{ n >= 0 } i := 0;\nwhile i < n inv i <= n do i := i + 1 od\n{ i = n }";
    let mut document = document(text);
    let mut decided_after = |old: &str, new: &str| {
        let (before, text) = (document.formulas_decided(), document.text().replace(old, new));
        document.set_text(text);
        assert_eq!(document.verification().conditions.len(), 3);
        document.formulas_decided() - before
    };
    assert!(decided_after("", "") >= 3);
    assert_eq!(decided_after("i := 0;", "unused := 1;\n i := 0;"), 0);
    assert_eq!(decided_after("i = n", "i >= n"), 1);
}

#[test]
fn an_outline_has_each_precondition_simplified_and_as_substitution_gives_it() {
    let programs = [
        "a := 2 * b + 1;\nb := a - 3\n{ b < 0 }",
        "read x;\nif x < y then\n  m := y\nelse\n  m := x\nfi\n{ m >= y }",
        "i := 0;\nwhile i < n inv i <= n do\n  i := i + 1\nod\n{ i = n }",
        "A[i] := 1\n{ A[j] = 1 }",
        "p := &x; *p := 1 { x = 1 }",
    ];
    expect![[""]].assert_eq(&each(&programs, outline));
}

#[test]
fn the_action_writes_the_outline_once() {
    let once = after_action("{ x > 0 }\n$0y := x;\ny := y + 1\n{ y > 1 }", "Write the proof outline");
    expect![[""]].assert_eq(&once);
    assert_eq!(
        after_action(&format!("$0{once}"), "Write the proof outline"),
        "not offered"
    );
}

#[test]
fn only_an_annotation_whose_conditions_are_valid_has_a_tick() {
    let ticked = |text: &str| {
        let marks = ticks(&document(text)).into_iter();
        let marks = marks.map(|tick| Edit::insert(tick.range.end(), " ✓"));
        marks.collect::<base::text::Edits>().apply(text)
    };
    let programs = [
        "{ n >= 0 } i := 0; while i < n inv i <= n decreases n - i do i := i + 1 od { i = n }",
        "i := 0; while i < n inv i != 5 do i := i + 2 od",
    ];
    expect![[""]].assert_eq(&each(&programs, ticked));
}

#[test]
fn the_hover_on_an_annotation_has_its_conditions() {
    let (document, at) = with_cursor("{ true } i := 0; while i < n { i !$0= 5 } do i := i + 2 od");
    let (_, page) = hover(&document, at, None, CellSize::NARROW).unwrap();
    expect![[""]].assert_eq(&page.write(Format::Markdown));
}

#[test]
fn the_hints_can_be_weakest_preconditions() {
    let document = document("a := 2 * b + 1;\nb := a - 3\n{ b < 0 }");
    let settings = HintSettings {
        preconditions: true,
        labels: false,
        ..HintSettings::default()
    };
    let all = hints(
        &document,
        TextRange::up_to(base::text::TextSize::of(document.text())),
        settings,
        &[],
    );
    expect![[""]].assert_eq(&all.iter().map(|hint| hint.text.trim()).join("\n"));
}
