use base::text::{line_end, line_start};
use testkit::{Model, Spelling, for_each_seed};

use super::around_edit;
use crate::{Parse, parse, parse_again, parse_sharing_nodes, shared_ends};

/// Like `parse_again`, but tries an excerpt of even the smallest text.
fn reparse(text: &str, old_text: &str, old: &Parse) -> Parse {
    around_edit(text, old_text, old).unwrap_or_else(|| parse_sharing_nodes(text, old))
}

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
        old = reparse(&text, &old_text, &old);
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
            "v = 0; do v = 1; while (a); do { v = 2; } while (a);",
            "while (a < b) { a = a + 1; }",
            "}",
        ],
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
fn typing_a_specification_equals_reading_it_all_again() {
    let lines = "v := 1;\n".repeat(40);
    let distant = "{ v = 1 }\npost: w = 2\n#variant u\nfun f(n) = g(n)\n";
    for typed in [
        "{ v > 0 }",
        "#pre v > 0",
        "goto post",
        "u := f(1) ** 2",
        "inv v > 0",
        "v, w := v > 0 ? w : 1, v",
    ] {
        for far in ["", distant] {
            costly_keys(&format!("{lines}{far}{lines}"), typed, &format!("\n{lines}"));
        }
    }
    let lines = lines.repeat(8);
    assert_eq!(
        costly_keys(&lines, "v, w := v > 0 ? w ^ 2 : 1, v", &format!("\n{lines}")),
        [""; 0]
    );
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
        assert_eq!(&reparse(&new, &old, &parse(&old)), &parse(&new), "for {new:?}");
    }
}

#[test]
fn each_condition_refuses_the_edit_that_it_names() {
    let lines = "v := 1;\n".repeat(300);
    let edits = [
        ("print not;\n", "z := 7", "not := 7"),
        ("x <- 1;\n", "z <- 7", "z := 7"),
        ("", "z := 7", "z := hd y"),
        ("while a do b := 1;\n", "while z do skip", "while z do skip od"),
    ];
    for (distant, before, after) in edits {
        let [old, new] = [before, after].map(|line| format!("{lines}{distant}{lines}{line};\n{lines}"));
        assert_eq!(around_edit(&new, &old, &parse(&old)), None, "for {after:?}");
        assert!(
            around_edit(&old.replace('z', "y"), &old, &parse(&old)).is_some(),
            "for {before:?}"
        );
    }
}

#[test]
fn a_second_ambiguous_line_of_a_body_needs_the_whole_text() {
    let lines = "        v := 1\n".repeat(300);
    let old = format!("    while a do\n{lines}\tv := 2\n{lines}        z := 7\n{lines}");
    let new = old.replace("        z", "\tz");
    assert_eq!(parse(&new).ambiguities.len(), 1);
    assert_eq!(around_edit(&new, &old, &parse(&old)), None);
}

#[test]
fn a_small_file_keeps_the_nodes_of_its_unchanged_statements() {
    let (old_text, text) = ("a := 1; b := 2; c := 3", "a := 1; b := 5; c := 3");
    let old = parse(old_text);
    let new = parse_again(text, old_text, &old);
    assert_eq!(new, parse(text));
    assert_eq!(
        shared_ends(&old.green, &new.green).map(usize::from),
        ["a := 1; ".len(), "; c := 3".len()]
    );
}

#[test]
fn an_edit_that_changes_several_nodes_keeps_the_statements_around_it() {
    let old_text = "while a do x := 1; y := 2 od; while b do z := 3; w := 4 od";
    let text = old_text.replace("2 od; while b do z", "5 od; while c do v");
    let old = parse(old_text);
    let new = parse_again(&text, old_text, &old);
    assert_eq!(new, parse(&text));
    assert_eq!(
        shared_ends(&old.green, &new.green).map(usize::from),
        ["while a do x := 1; ".len(), "; w := 4 od".len()]
    );
}

#[test]
fn typing_and_erasing_lines_equals_reading_it_all_again() {
    for_each_seed(4, |rng| {
        let spelling = Spelling::random(rng);
        let parts = [(); 3].map(|()| spelling.write(&Model::long(rng), rng));
        let mut text = parts.join("\n");
        let mut edited = parse(&text);
        for _ in 0..3 {
            let [from, to] = [(); 2].map(|()| line_start(&text, text.floor_char_boundary(rng.usize(..=text.len()))));
            let line: Vec<_> = text[from..line_end(&text, from)].chars().take(40).collect();
            let (before, after) = (text[..to].to_owned(), text[to..].to_owned());
            let kept = rng.usize(..=line.len());
            for length in (0..=line.len()).chain((kept..line.len()).rev()) {
                let next = format!("{before}{}\n{after}", String::from_iter(&line[..length]));
                edited = reparse(&next, &text, &edited);
                assert_eq!(edited, parse(&next), "for {next:?}");
                text = next;
            }
        }
    });
}
