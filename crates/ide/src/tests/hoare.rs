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
    let document = document(text);
    let all = conditions::report(&document, document.verification()).text(None);
    all.split("\n\n").filter(|it| it.contains(": invalid: ")).join("\n")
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
    expect![[r#"
        line 1: valid: post
          x = 1 => x + 1 = 2
          the postcondition holds at the end
        1 condition: 1 valid. Termination is shown too: this is total correctness.
        ---
        line 1: invalid: post
          x > 0 => x - 1 > 0
          from `x` = 1, the code gives `y` = 0, which breaks the postcondition
        1 condition: 1 invalid. Termination is not shown.
        ---
        line 1: valid: post
          (x < 0 => -x >= 0) and (x >= 0 => x >= 0)
          the postcondition holds at the end
        1 condition: 1 valid. Termination is shown too: this is total correctness.
        ---
        line 1: invalid: post
          k + 1 > 1
          from `k` = 0, the code gives `y` = 1, which breaks the postcondition
        1 condition: 1 invalid. Termination is not shown.
        ---
        line 1: valid: post
          x = X and y = Y => y = Y and x = X
          the postcondition holds at the end
        1 condition: 1 valid. Termination is shown too: this is total correctness."#]]
    .assert_eq(&each(&programs, verified));
}

#[test]
fn a_loop_is_known_only_by_its_invariant() {
    let programs = [
        "{ n >= 0 } i := 0;\nwhile i < n inv i <= n decreases n - i do i := i + 1 od\n{ i = n }",
        "{ n >= 0 } i := 0;\nwhile i < n inv true do i := i + 1 od\n{ i = n }",
        "{ n >= 0 } i := 0;\nwhile i < n do i := i + 1 od\n{ i = n }",
    ];
    expect![[r#"
        line 2: valid: initially
          n >= 0 => 0 <= n
          the invariant holds when the loop is reached
        line 2: valid: preserved
          i <= n and i < n => i + 1 <= n
          a round of the loop keeps the invariant
        line 2: valid: bounded
          i <= n and i < n => n - i >= 0
          the variant is not negative when a round starts
        line 2: valid: decreases
          i <= n and i < n => n - (i + 1) < n - i
          a round of the loop makes the variant smaller
        line 3: valid: post
          i <= n and i >= n => i = n
          the postcondition holds at the end
        5 conditions: 5 valid. Termination is shown too: this is total correctness.
        ---
        line 2: valid: initially
          n >= 0 => true
          the invariant holds when the loop is reached
        line 2: valid: preserved
          i < n => true
          a round of the loop keeps the invariant
        line 3: invalid: post
          i >= n => i = n
          `i` = 1 and `n` = 0 would break the postcondition, and the loop's invariant does not rule that out
        3 conditions: 2 valid and 1 invalid. Termination is not shown, since line 2 has no variant.
        ---
        line 2: valid: initially
          n >= 0 => true
          the invariant holds when the loop is reached; the loop on line 2 has no invariant, so it has `true`
        line 2: valid: preserved
          i < n => true
          a round of the loop keeps the invariant; the loop on line 2 has no invariant, so it has `true`
        line 3: invalid: post
          i >= n => i = n
          `i` = 1 and `n` = 0 would break the postcondition, and the loop's invariant does not rule that out; the loop on line 2 has no invariant, so it has `true`
        3 conditions: 2 valid and 1 invalid. Termination is not shown, since line 2 has no variant."#]].assert_eq(&each(&programs, verified));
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
    expect![[r#"
        line 2: invalid: preserved
          i != 5 and i < n => i + 2 != 5
          from `i` = 3, one round gives `i` = 5, which breaks the invariant (with `n` = 4)
        ---
        line 2: invalid: initially
          1 % 2 = 0
          the code gives `i` = 1, which breaks the invariant before the first round
        ---
        line 1: invalid: decreases
          i < n => n - i * 2 < n - i
          from `n` = 1 and `i` = 0, one round takes the variant from 1 to 1, which is not smaller
        ---
        line 1: invalid: bounded
          i != n => n - i >= 0
          with `n` = 0 and `i` = 1, a round starts although the variant is -1
        ---
        line 1: invalid: safe
          b != 0
          from `b` = 0, the divisor is 0
        ---
        line 2: invalid: safe
          0 <= i => 0 <= i < 4
          from `i` = 4, the index is out of bounds
        ---
        line 1: invalid: post
          A[j] = 0 => (i = i ? 1 : A[i]) = 1 and (j = i ? 1 : A[j]) = 0
          from `i` = 0, `j` = 0 and 0 in all of `A`, the code gives `A[0]` = 1, which breaks the postcondition: `A[j] = 0` is false"#]].assert_eq(&each(&programs, faults));
}

#[test]
fn a_postcondition_holds_at_every_exit_and_is_about_what_the_call_passed() {
    let programs = [
        "function f(n) ensures result > 0 {\n if (n < 0) { return 0; }\n return 1; }",
        "{ true } if x < 0 then halt fi; x := 1 { x = 1 }",
        "proc down(n) requires n >= 0 ensures n = 0 is\n while n > 0 inv n >= 0 do n := n - 1 od\nend",
    ];
    expect![[r#"
        line 1: invalid: post
          (n < 0 => 0 > 0) and (n >= 0 => 1 > 0)
          from `n` = -1, the code gives `result` = 0, which breaks the postcondition
        ---
        line 1: invalid: post
          (x < 0 => x = 1) and (x >= 0 => 1 = 1)
          `x` = -1 would break the postcondition
        ---
        line 1: invalid: post
          n >= 0 and n <= 0 => n' = 0
          `n` = 0 and `n'` = 1 would break the postcondition, and the loop's invariant does not rule that out"#]]
    .assert_eq(&each(&programs, faults));
}

#[test]
fn a_call_is_known_only_by_its_contract() {
    let programs = [
        "function half(n) requires n >= 0 ensures 2 * result <= n { return n / 2; }\nread k;\nprint half(k)",
        "function one() { return 1; }\nx := one();\nassert x = 1",
        "proc tick() ensures g = old(g) + 1 is g := g + 1 end\n{ g = 0 and h = 0 } tick(); tick() { g = 2 and h = 0 }",
        "function sum(n) requires n >= 0 ensures 2 * result = n * (n + 1) decreases n {\n if (n = 0) { return 0; }\n return n + sum(n - 1); }",
    ];
    expect![[r#"
        line 1: valid: post
          n >= 0 => 2 * (n / 2) <= n
          the postcondition holds at the end
        line 3: invalid: requires
          k >= 0
          `k` = -1 would break the precondition of `half`
        2 conditions: 1 valid and 1 invalid. Termination is not shown.
        ---
        line 3: invalid: assert
          one_result = 1
          from `one_result` = 0, the code gives `x` = 0, which breaks the assertion
        1 condition: 1 invalid. Termination is not shown.
        ---
        line 1: valid: post
          g + 1 = g + 1
          the postcondition holds at the end
        line 2: valid: post
          g = 0 and h = 0 and g' = g + 1 and g'' = g' + 1 => g'' = 2 and h = 0
          the postcondition holds at the end
        A name with a prime is the value of that variable at another time.
        2 conditions: 2 valid. Termination is shown too: this is total correctness.
        ---
        line 1: valid: post
          n >= 0 => (n = 0 => 2 * 0 = n * (n + 1)) and (n != 0 and n - 1 >= 0 and 2 * sum_result = (n - 1) * (n - 1 + 1) => 2 * (n + sum_result) = n * (n + 1))
          the postcondition holds at the end
        line 1: valid: bounded
          n >= 0 and n != 0 and n - 1 >= 0 => n >= 0
          the variant is not negative when a recursive call is made
        line 1: valid: decreases
          n >= 0 and n != 0 and n - 1 >= 0 => n - 1 < n
          the recursive call has a smaller variant
        line 3: valid: requires
          n >= 0 and n != 0 => n - 1 >= 0
          the call meets the precondition of `sum`
        4 conditions: 4 valid. Termination is shown too: this is total correctness."#]].assert_eq(&each(&programs, verified));
}

#[test]
fn facts_from_before_a_loop_are_named_unless_the_frame_is_off() {
    let text = "{ k > 0 and m = 7 } s := 0;\nwhile s < 9 inv s >= 0 do s := s + k od\n{ s >= 0 }";
    expect![[r#"
        line 2: valid: initially
          k > 0 and m = 7 => 0 >= 0
          the invariant holds when the loop is reached
        line 2: valid: preserved
          k > 0 and s >= 0 and s < 9 => s + k >= 0
          a round of the loop keeps the invariant, but only with `k > 0` from before the loop, which a textbook proof would add to the invariant
        line 3: valid: post
          s >= 0 and s >= 9 => s >= 0
          the postcondition holds at the end
        3 conditions: 3 valid. Termination is not shown, since line 2 has no variant: this is partial correctness.
    "#]].assert_eq(&verified(text));
    expect![[r#"
        line 2: valid: initially
          k > 0 and m = 7 => 0 >= 0
          the invariant holds when the loop is reached
        line 2: invalid: preserved
          s >= 0 and s < 9 => s + k >= 0
          from `s` = 0, one round gives `s` = -1, which breaks the invariant (with `k` = -1)
        line 3: valid: post
          s >= 0 and s >= 9 => s >= 0
          the postcondition holds at the end
        3 conditions: 2 valid and 1 invalid. Termination is not shown, since line 2 has no variant.
    "#]]
    .assert_eq(&report(&with_flags(text, &[("frame", "off")])));
}

#[test]
fn what_makes_a_proof_empty_is_pointed_out() {
    let programs = [
        "{ x > 0 and x < 0 } skip { x = 7 }",
        "fun f(n) = f(n) + 1\n{ true } skip { f(0) = f(0) + 1 }",
        "p := &x; { x = 0 } *p := 1 { x = 0 }",
    ];
    expect![[r#"
        line 1: valid: post
          x > 0 and x < 0 => x = 7
          the postcondition holds at the end; but nothing satisfies the precondition on line 1, so anything follows from it
        Nothing satisfies the precondition on line 1, so anything follows from it.
        1 condition: 1 valid. Termination is shown too: this is total correctness.
        ---
        line 2: unknown: post
          f(0) = f(0) + 1
          it is not known whether the postcondition holds at the end: the built-in procedure found neither a proof nor a counterexample; `f` is not shown to end for all arguments
        `f` is not shown to end, so no proof uses its definition; a `requires` and a `decreases` can help.
        1 condition: 1 unknown. Termination is not shown.
        ---
        line 1: unknown: post
          x = 0
          it is not known whether the postcondition holds at the end: Hoare's rules do not follow pointers
        1 condition: 1 unknown. Termination is not shown."#]].assert_eq(&each(&programs, verified));
}

#[test]
fn a_formula_that_is_too_large_names_the_limit() {
    let sum = (0..900).map(|index| format!("x{index}")).join(" + ");
    let last = |text: &str| verified(text).lines().rev().nth(1).unwrap().to_owned();
    expect!["  it is not known whether the postcondition holds at the end: the built-in procedure reached the limit of 500 operators inside one another"].assert_eq(&last(&format!("{{ true }} skip {{ {sum} > 0 }}")));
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
    expect![[r#"
        { b <= 0 } => { 2 * b + 1 - 3 < 0 }
        a := 2 * b + 1;
        { a < 3 } => { a - 3 < 0 }
        b := a - 3
        { b < 0 }
        ---
        { true } => { forall x. (x < y => y >= y) and (x >= y => x >= y) }
        read x;
        { true } => { (x < y => y >= y) and (x >= y => x >= y) }
        if x < y then
          { true } => { y >= y }
          m := y
        else
          { x >= y }
          m := x
        fi
        { m >= y }
        ---
        { 0 <= n }
        i := 0;
        { i <= n }
        while i < n inv i <= n do
          { i < n } => { i + 1 <= n }
          i := i + 1
          { i <= n }
        od
        { i = n }
        ---
        { (j = i ? 1 : A[j]) = 1 }
        A[i] := 1
        { A[j] = 1 }
        ---
        there is no weakest precondition: Hoare's rules do not follow pointers"#]]
    .assert_eq(&each(&programs, outline));
}

#[test]
fn the_action_writes_the_outline_once() {
    let once = after_action("{ x > 0 }\n$0y := x;\ny := y + 1\n{ y > 1 }", "Write the proof outline");
    expect![[r#"
        { x > 0 }
        { x + 1 > 1 }
        y := x;
        { y > 0 } => { y + 1 > 1 }
        y := y + 1
        { y > 1 }"#]]
    .assert_eq(&once);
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
    expect![[r#"
        { n >= 0 } i := 0; while i < n inv i <= n ✓ decreases n - i ✓ do i := i + 1 od { i = n } ✓
        ---
        i := 0; while i < n inv i != 5 do i := i + 2 od"#]]
    .assert_eq(&each(&programs, ticked));
}

#[test]
fn the_hover_on_an_annotation_has_its_conditions() {
    let (document, at) = with_cursor("{ true } i := 0; while i < n { i !$0= 5 } do i := i + 2 od");
    let (_, page) = hover(&document, at, None, CellSize::NARROW).unwrap();
    expect![[r#"
        **preserved: invalid** `i != 5 and i < n => i + 2 != 5`

        From `i` = 3, one round gives `i` = 5, which breaks the invariant (with `n` = 4).

        **initially: ✓** `0 != 5`

        The invariant holds when the loop is reached.
    "#]]
    .assert_eq(&page.write(Format::Markdown));
}

#[test]
fn the_hints_can_be_weakest_preconditions() {
    let document = document("a := 2 * b + 1;\nb := a - 3\n{ b < 0 }");
    let settings = HintSettings {
        other: Some(crate::annotations::hints::OtherHint::Preconditions),
        labels: false,
        ..HintSettings::default()
    };
    let all = hints(
        &document,
        TextRange::up_to(base::text::TextSize::of(document.text())),
        settings,
        &[],
    );
    expect![[r#"
        wp: b <= 0
        wp: a < 3"#]]
    .assert_eq(&all.iter().map(|hint| hint.text.trim()).join("\n"));
}

#[test]
fn what_a_test_does_to_the_variant_counts() {
    let procedure = "proc bump() ensures n = old(n) + 1 and result = 1 { n := n + 1; return 1 }\nn := 5;\n";
    for (lowering, is_smaller) in [("n := n - 1", false), ("n := n - 2", true)] {
        for repetition in [
            format!("while bump() > 0 and n > 3 inv true decreases n do {lowering} od"),
            format!("do {{ {lowering}; inv true; decreases n }} while (bump() > 0 and n > 3);"),
        ] {
            let faults = faults(&format!("{procedure}{repetition}"));
            assert_eq!(faults.is_empty(), is_smaller, "{repetition}: {faults}");
            assert_eq!(
                faults.contains("invalid: decreases"),
                !is_smaller,
                "{repetition}: {faults}"
            );
        }
    }
}
