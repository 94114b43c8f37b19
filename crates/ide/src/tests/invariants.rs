//! The invariants that `prove` finds. `loops/` has programs whose claims hold, with an empty line between them.

use base::text::{TextRange, offset};
use expect_test::expect;
use itertools::Itertools;
use testkit::z3;

use super::proofs::verdicts;
use super::{after_action, each};
use crate::actions::action::Effect;
use crate::actions::{ActionFilter, actions};
use crate::annotations::hover::{CellSize, hover};
use crate::db::Document;
use crate::report::{Format, invariants};
use crate::testing::{document, with_cursor, with_flags};

fn loops() -> impl Iterator<Item = &'static str> {
    let files = [include_str!("loops/linear.txt"), include_str!("loops/polynomial.txt")];
    files.into_iter().flat_map(|it| it.split("\n\n"))
}

fn found(text: &str) -> String {
    invariants::text(&document(text), "")
}

/// The program after the action on its first loop.
fn annotated(plain: &Document) -> Document {
    let text = plain.text();
    let keywords = ["\nwhile ", "\nfor ", "\nrepeat ", " while "];
    let at = keywords
        .iter()
        .filter_map(|it| text[text.find('\n').unwrap()..].find(it))
        .min()
        .unwrap()
        + text.find('\n').unwrap()
        + 1;
    let all = actions(plain, TextRange::empty(offset(at)), ActionFilter::default());
    match all
        .iter()
        .find(|it| it.title.starts_with("Insert the inv"))
        .map(|it| &it.effect)
    {
        Some(Effect::Edit(edits)) => document(&edits.apply(text)),
        Some(Effect::Disabled(cause)) => panic!("{cause} in\n{text}"),
        _ => panic!("no invariant is offered in\n{text}"),
    }
}

#[test]
fn each_loop_is_proved_and_verify_and_z3_accept_what_the_action_inserts() {
    let (mut scripts, mut shown) = (Vec::new(), String::new());
    for text in loops() {
        let plain = document(text);
        let is_proved = |it: &prover::Judged| matches!(it.verdict, prover::Verdict::Proved(_));
        assert!(plain.verdicts().iter().all(is_proved), "{text}");
        shown += &format!("{}\n{}", text.lines().next().unwrap(), invariants::text(&plain, "line"));
        let proof = annotated(&plain);
        for condition in proof.verification_with_scripts().conditions {
            assert!(condition.verdict.is_valid(), "{condition:?} in\n{}", proof.text());
            scripts.push(condition.script.unwrap());
        }
    }
    expect_test::expect_file!["loops/invariants.txt"].assert_eq(&shown);
    if testkit::lacks("z3") {
        return;
    }
    let answers = z3::answers(&scripts);
    for (script, answer) in scripts.iter().zip(&answers) {
        assert!(
            answer.starts_with("unsat") || answer.starts_with("unknown"),
            "{answer}: {script}"
        );
    }
    let confirmed = answers.iter().filter(|it| it.starts_with("unsat")).count();
    assert!(20 * confirmed >= 19 * scripts.len(), "{confirmed} of {}", scripts.len());
}

#[test]
fn a_guess_that_only_short_runs_support_is_no_proof() {
    let programs = [
        "read n; assume n >= 0; s := 0; for i := 1 to n do if i != 123456789 then s := s + 2 * i fi od; assert s = n * (n + 1)",
        "x := 0; while x < 900000000 do if x = 777777776 then x := x + 1 else x := x + 2 fi od; assert x % 2 = 0",
        "i := 0; s := 0; while * do i := i + 1; s := s + i + i / 5000000 od; assert 2 * s = i * (i + 1)",
        // The first claim would help the second, but does not hold.
        "i := 0; s := 0; while * do assert i < 999999999; i := i + 1; s := s + i + i / 1000000000 od; assert 2 * s = i * (i + 1)",
        "i := 0; s := 0; while * inv forall k. s = k do i := i + 1; s := s + i + i / 5000000 od; assert 2 * s = i * (i + 1)",
    ];
    for text in programs {
        assert!(!verdicts(text).contains("proved assert"), "{}", verdicts(text));
    }
}

#[test]
fn a_proof_names_its_invariant_or_the_claim_that_it_rests_on() {
    let programs = [
        "read n; i := 0; s := 0;\nwhile i < n do i := i + 1; s := s + i od;\nassert 2 * s = i * (i + 1)",
        "read x; assert (x + 1) * (x - 1) < x * x",
        "{ n >= 0 } i := 0; while i < n inv forall k. 0 <= k < i => A[k] = k do A[i] := i; i := i + 1 od { n > 0 => A[0] = 0 }",
        "read x, y;\nassert x > 5;\nassert x > 0;\nassert y - y = 0",
    ];
    expect![[r#"
        proved assert 2 * s = i * (i + 1): this always holds, by the invariant `2 * s = i * (i + 1)` of the loop on line 2
        ---
        proved assert (x + 1) * (x - 1) < x * x: this always holds, by the rules of Hoare logic
        ---
        proved inv forall k. 0 <= k < i => A[k] = k: this always holds, by the rules of Hoare logic
        proved { n > 0 => A[0] = 0 }: this always holds, by the rules of Hoare logic
        ---
        fails assert x > 5: this assertion fails with the input 0 0: `x` is 0
        proved assert x > 0: this always holds, since here `x:[6,+inf]`; but the proof rests on the claim on line 2, which is not proved
        proved assert y - y = 0: this always holds"#]].assert_eq(&each(&programs, verdicts));
}

#[test]
fn a_loop_without_a_claim_is_described_only_on_request() {
    let text = "read n; i := 0; s := 0;\n$0while i < n do s := s + 2 * i + 1; i := i + 1 od; print s";
    expect![[r#"
        :2: inv s = i * i and i >= 0
        :2: decreases n - i
    "#]]
    .assert_eq(&found(&text.replace("$0", "")));
    assert_eq!(after_action(text, "Insert the inv"), "not offered");
    assert_eq!(found("print 1"), "No invariant was found.\n");
}

#[test]
fn without_the_frame_an_invariant_repeats_what_was_known_before() {
    let text = "read k; assume k > 0; s := 0; while s < 9 do s := s + k od; assert s < 9 + k";
    let texts = ["on", "off"].map(|frame| invariants::text(&with_flags(text, &[("frame", frame)]), frame));
    expect![[r#"
        on:1: inv s < k + 9
        on:1: decreases 9 - s
        off:1: inv s < k + 9 and k > 0
        off:1: decreases 9 - s
    "#]]
    .assert_eq(&texts.concat());
}

#[test]
fn the_hover_on_a_loop_has_its_invariant() {
    let (document, at) = with_cursor("read n; assume n > 0; i := 0; wh$0ile i < n do i := i + 1 od; assert i = n");
    let (_, page) = hover(&document, at, None, CellSize::NARROW).unwrap();
    expect!["The loop has the invariant `i <= n`, and the variant `n - i`."]
        .assert_eq(page.write(Format::Markdown).lines().next().unwrap());
}

#[test]
fn the_action_keeps_the_style_of_the_loop() {
    let loops = [
        "$0while i < n do\n  i := i + 1\nod;",
        "$0while i < n do i := i + 1 od;",
        "$0while (i < n) {\n\ti := i + 1;\n}",
        "$0while (i < n) i := i + 1;",
        "$0while i < n:\n  i := i + 1",
        "$0while i < n do // counts\r\n  i := i + 1\r\nod;",
        "$0repeat\n  i := i + 1\nuntil i >= n;",
        "$0while i < n inv i >= 0 do i := i + 1 od;",
        "$0while i < n inv i <= n do i := i + 1 od;",
        "$0while i < n inv i <= n decreases n - i do i := i + 1 od;",
        "$0while i < n inv i != 77777 do i := i + 1 od;",
    ];
    let inserted = |repetition: &str| {
        let title = if repetition.contains("inv i <= n") {
            "Insert the variant"
        } else {
            "Insert the invariant"
        };
        let text = after_action(
            &format!("read n; assume n > 0; i := 0;\n{repetition}\nassert i = n"),
            title,
        );
        text.lines()
            .filter(|it| !it.starts_with("read") && !it.starts_with("assert"))
            .join("\n")
    };
    expect![[r#"
        while i < n
          inv i <= n
          decreases n - i
        do
          i := i + 1
        od;
        ---
        while i < n inv i <= n decreases n - i do i := i + 1 od;
        ---
        while (i < n)
        	inv i <= n
        	decreases n - i
        {
        	i := i + 1;
        }
        ---
        while (i < n) inv i <= n decreases n - i i := i + 1;
        ---
        while i < n inv i <= n decreases n - i:
          i := i + 1
        ---
        while i < n
          inv i <= n
          decreases n - i
        do // counts
          i := i + 1
        od;
        ---
        inv i < n;
        decreases n - i;
        repeat
          i := i + 1
        until i >= n;
        ---
        while i < n inv i >= 0 inv i <= n decreases n - i do i := i + 1 od;
        ---
        while i < n inv i <= n decreases n - i do i := i + 1 od;
        ---
        not offered
        ---
        disabled: it would not be enough for `verify` to pass"#]]
    .assert_eq(&each(&loops, inserted));
}

#[test]
fn a_witness_fills_cells() {
    let programs = [
        "read i; assert A[i] <= A[i + 1]",
        "s := A[0] + A[1]; assert s != 7",
        "x := 1 / A[0]",
    ];
    expect![[r#"
        fails assert A[i] <= A[i + 1]: this assertion fails with A[0] = 1 at the start and the input 0: `i` is 0
        ---
        fails assert s != 7: this assertion fails with A[0] = 7 at the start: `s` is 7
        ---
        fails 1 / A[0]: this divides by zero when the program runs"#]]
    .assert_eq(&each(&programs, verdicts));
}
