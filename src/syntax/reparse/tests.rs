use super::around_edit;
use crate::fuzzing::assert_read_alike;
use crate::syntax::{parse, parse_again};

/// Whether an excerpt is enough to read the text with its `7` replaced.
fn is_read_apart(before: &str, after: &str, replacement: &str) -> bool {
    let old = format!("{before}z := 7\n{after}");
    let new = old.replace('7', replacement);
    around_edit(&new, &old, &parse(&old))
        .inspect(|edited| assert_read_alike(edited, &parse(&new), &new))
        .is_some()
}

#[test]
fn ordinary_typing_needs_only_an_excerpt() {
    let lines = "  v := 1;\n".repeat(100);
    let (before, after) = (format!("proc f() {{\n{lines}  "), format!("{lines}}}\nf()"));
    let edits = [
        "8",
        "7 +",
        "(7",
        "7; print z",
        "7 // why",
        "7; if z then skip",
        "7 }",
        "7 /*",
    ];
    assert_eq!(
        edits.map(|new| is_read_apart(&before, &after, new)),
        [true, true, true, true, true, true, false, false]
    );
}

#[test]
fn a_note_that_reaches_into_the_margin_stays_in_place() {
    assert!(is_read_apart(
        "while c do a := 1\n  b := 1+2+3+4+5\n  ",
        "  d := 1+2+3+4+5\n  e := 1",
        "100"
    ));
}

#[test]
fn a_mistake_in_the_margin_needs_the_whole_text() {
    let lines = "v := 1\n".repeat(66);
    assert!(!is_read_apart(&lines, &format!("{lines}x := 1 +\n$\n{lines}"), "8"));
}

#[test]
fn a_branch_that_moves_to_the_left_takes_the_lines_below_it() {
    let lines = "    v := 1\n".repeat(9);
    let old = format!("{lines}    if a + b + c + d > 0 then\n        v := 2\n{lines}");
    for start in ["  if", "  ; if"] {
        let new = old.replace("    if", start);
        assert_read_alike(&parse_again(&new, &old, &parse(&old)), &parse(&new), &new);
    }
}
