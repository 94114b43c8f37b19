use base::text::{TextRange, TextSize};
use expect_test::expect;
use itertools::Itertools;

use super::each;
use crate::annotations::semantic_tokens::tokens;
use crate::testing::{document, with_cursor};
use crate::typing::completion::complete;
use crate::typing::signature_help::signature_help;

#[test]
fn completion_offers_what_fits_here() {
    let texts = [
        "g := 1; proc f(n) { var t; t := $0 } proc h(m) { skip }",
        "count := 1; print co$0",
        "l: skip; 3. goto $0",
        "proc f(n) { skip } call $0",
        "x := 1 // while: $0",
        "x := 1 // while: live-at-exit = $0",
        "x := 1 // plain $0",
    ];
    expect![[r#"
        g n t
        ---
        count
        ---
        l 3
        ---
        f
        ---
        live-at-exit inputs secret track-conditions prune-branches capitalized-locals locals context widening widen-at widening-delay narrowing refine-tests refine-warnings frame smt conditional-jumps set-names show-answers starts-at-zero parameters external comments ignore allow expect use spell
        ---
        all none x
        ---
    "#]]
    .assert_eq(&each(&texts, |text| {
        let (document, at) = with_cursor(text);
        complete(&document, at).1.into_iter().map(|item| item.label).join(" ")
    }));
}

#[test]
fn snippets_use_the_spelling_of_the_file() {
    let texts = [
        "IF a THEN SKIP FI\nwh$0",
        "if (a) { x = 1; }\nwh$0",
        "while a do\n  skip\ndone;\nwh$0",
        "wh$0",
    ];
    expect![[r#"
        WHILE ${1:test} DO
        	$2
        OD
        ---
        while (${1:test}) {
        	$2
        }
        ---
        while ${1:test} do
        	$2
        done
        ---
        while ${1:test} do
        	$2"#]]
    .assert_eq(&each(&texts, |text| {
        let (document, at) = with_cursor(text);
        complete(&document, at)
            .1
            .into_iter()
            .find(|item| item.detail == "loop")
            .unwrap()
            .snippet
            .unwrap()
    }));
}

#[test]
fn signature_help_follows_the_arguments() {
    let active = |call: &str| {
        let (document, at) = with_cursor(&format!("proc f(a, b; r) begin skip end\n{call}"));
        signature_help(&document, at).map(|help| help.text[help.parameters[help.active].clone()].to_owned())
    };
    let calls = ["f($0", "f(1, (2 + $0", "f(1, 2; $0)", "f(1, 2; x)$0"];
    assert_eq!(
        calls.map(active),
        [Some("a".to_owned()), Some("b".to_owned()), Some("r".to_owned()), None]
    );
}

#[test]
fn semantic_tokens_agree_with_the_parser() {
    let text = "proc f(n) { var t; end := n mod t } % c\nl: f(2) /* a\n b */";
    let tokens = tokens(&document(text), TextRange::up_to(TextSize::of(text)));
    expect!["proc=Keyword f=Procedure n=Parameter var=Keyword t=Local end=Global :==Operator n=Parameter mod=Keyword t=Local % c=Comment l=Label f=Procedure 2=Number /* a=Comment b */=Comment"].assert_eq(&tokens.iter().map(|token| format!("{}={:?}", &text[token.range], token.class)).join(" "));
}

#[test]
fn an_operand_can_be_completed_to_a_function() {
    let texts = [
        "fun f(n) { return n } proc p() { skip } x := 1; y := $0",
        "fun f(n) { return $0 }",
        "n := 1; for i := 1 to $0",
    ];
    expect![[r#"
        x f
        ---
        n
        ---
        n"#]]
    .assert_eq(&each(&texts, |text| {
        let (document, at) = with_cursor(text);
        complete(&document, at).1.into_iter().map(|item| item.label).join(" ")
    }));
}

#[test]
fn signature_help_works_inside_an_expression() {
    let texts = ["x := 1 + f($0", "while f(g(1), $0", "print f(1, g($0"];
    expect![[r#"
        f(a, b) at 0
        ---
        f(a, b) at 1
        ---
        g(c) returns (r) at 0"#]]
    .assert_eq(&each(&texts, |call| {
        let (document, at) = with_cursor(&format!(
            "fun f(a, b) {{ return a }} proc g(c) returns (r) {{ r := c }}\n{call}"
        ));
        signature_help(&document, at).map_or_else(String::new, |help| format!("{} at {}", help.text, help.active))
    }));
}

#[test]
fn a_contextual_word_is_coloured_by_its_use() {
    let texts = ["for loop := 1 to to do error error + random"];
    expect!["for=Keyword loop=Global :==Operator 1=Number to=Keyword to=Global do=Keyword error=Keyword error=Global +=Operator random=Keyword"].assert_eq(
        &tokens(&document(texts[0]), TextRange::up_to(TextSize::of(texts[0])))
            .iter()
            .map(|token| format!("{}={:?}", &texts[0][token.range], token.class))
            .join(" "),
    );
}
