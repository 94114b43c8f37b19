use super::around_edit;
use crate::{parse, parse_again};

/// Whether an excerpt is enough to read the text with its `7` replaced.
fn is_read_apart(before: &str, after: &str, replacement: &str) -> bool {
    let old = format!("{before}z := 7\n{after}");
    let new = old.replace('7', replacement);
    around_edit(&new, &old, &parse(&old))
        .inspect(|edited| assert_eq!(*edited, parse(&new), "for {new:?}"))
        .is_some()
}

/// The keys of a statement, typed between two texts, after which an excerpt is not enough.
fn costly_keys(before: &str, statement: &str, after: &str) -> Vec<String> {
    let mut costly = Vec::new();
    let mut old_text = format!("{before}{after}");
    let mut old = parse(&old_text);
    for length in 1..=statement.len() {
        let text = format!("{before}{}{after}", &statement[..length]);
        if around_edit(&text, &old_text, &old).is_none() {
            costly.push(statement[..length].to_owned());
        }
        old = parse_again(&text, &old_text, &old);
        assert_eq!(old, parse(&text), "for {text:?}");
        old_text = text;
    }
    costly
}

#[test]
fn typing_a_loop_needs_only_an_excerpt() {
    let styles = [
        [
            "proc f() {",
            "if (a) { v = 1; } while (a) { v = 2; }",
            "while (a < b) { a = a + 1; }",
            "}",
        ],
        [
            "proc f() is",
            "if a then v := 1 fi; while a do v := 2 od;",
            "while a < b do a := a + 1 od;",
            "end",
        ],
        [
            "proc f() is",
            "if a then v := 1 end; while a do v := 2 end;",
            "while a < b do a := a + 1 end;",
            "end",
        ],
    ];
    for [header, line, typed, closer] in styles {
        let lines = format!("  {line}\n").repeat(40);
        let places = [
            (format!("{header}\n  "), format!("\n{lines}{closer}\nf()")),
            (format!("{header}\n{lines}  "), format!("\n{lines}{closer}\nf()")),
            (format!("{header}\n{lines}  "), format!("\n{closer}\nf()")),
            (format!("output := 1;\n{header}\n{lines}{closer}\n"), "\n".to_owned()),
        ];
        for (before, after) in places {
            assert_eq!(costly_keys(&before, typed, &after), [""; 0], "at {}", before.len());
        }
    }
}

#[test]
fn a_mistake_elsewhere_does_not_need_the_whole_text() {
    let lines = "  v = 1;\n".repeat(300);
    for mistake in ["if (v) {", "x = 1 +;"] {
        let before = format!("proc f() {{\n{lines}  {mistake}\n{lines}  ");
        assert_eq!(costly_keys(&before, "z = 1 + v;", &format!("\n{lines}}}")), [""; 0]);
    }
}

#[test]
fn an_edit_that_changes_distant_lines_needs_the_whole_text() {
    let lines = "  v := 1;\n".repeat(300);
    let (before, after) = (format!("proc f() {{\n{lines}  "), format!("{lines}}}\nf()"));
    let edits = ["7 // why", "7 }", "7 /*", "7; end := 1"];
    assert_eq!(
        edits.map(|new| is_read_apart(&before, &after, new)),
        [true, false, false, false]
    );
}

#[test]
fn a_note_that_reaches_into_the_margin_stays_in_place() {
    let after = format!("  d := 1+2+3+4+5\n{}", "  e := 1\n".repeat(20));
    assert!(is_read_apart("while c do a := 1\n  b := 1+2+3+4+5\n  ", &after, "100"));
}

#[test]
fn a_branch_that_moves_to_the_left_takes_the_lines_below_it() {
    let lines = "    v := 1\n".repeat(9);
    let old = format!("{lines}    if a + b + c + d > 0 then\n        v := 2\n{lines}");
    for start in ["  if", "  ; if"] {
        let new = old.replace("    if", start);
        assert_eq!(&parse_again(&new, &old, &parse(&old)), &parse(&new), "for {new:?}");
    }
}
